"""The figure that a paper would print for each method."""

import io
from pathlib import Path

from matplotlib.figure import Figure

from bagdad.analysis.estimate import Estimate
from bagdad.errors import UsageError
from bagdad.export.writers import write_file
from bagdad.report.figures import fertility, marriages, mortality, projection, quality, regions

_FORMATS = ("png", "pdf", "svg")
_FAMILIES = (mortality, projection, fertility, marriages, regions, quality)
_FIGURES = {method: figure for family in _FAMILIES for method, figure in family.FIGURES.items()}


def draw(estimate: Estimate) -> Figure:
    """Return the figure of a result, to save or to change."""
    figure: Figure = _FIGURES[estimate.method](estimate)
    figure.suptitle(estimate.title, parse_math=False)  # a place's name is text, even with a dollar sign in it
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="#e5e5e5")
    return figure


def save_plot(estimate: Estimate, path: Path, *, force: bool = False) -> None:
    """Write the figure as PNG, PDF or SVG, by the file's ending."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise UsageError(f"{path} cannot be drawn. End its name in .png, .pdf or .svg.")
    image = io.BytesIO()
    draw(estimate).savefig(image, format=kind, dpi=150)
    write_file(path, image.getvalue(), force=force)
