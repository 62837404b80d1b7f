"""The figure that a paper would print for each method."""

import io
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from bagdad.analysis.estimate import Estimate
from bagdad.errors import UsageError
from bagdad.export.writers import write_file
from bagdad.report.figures import fertility, indicators, marriages, mortality, projection, quality, regions
from bagdad.report.filled_years import name_filled_years

_FORMATS = ("png", "pdf", "svg")
_FAMILIES = (mortality, projection, fertility, marriages, regions, quality, indicators)
_FIGURES = {method: figure for family in _FAMILIES for method, figure in family.FIGURES.items()}


def draw(estimate: Estimate) -> Figure:
    """Return the figure of a result, to save or to change."""
    if not isinstance(estimate, Estimate):
        raise UsageError(f"Only a method's result can be drawn, not a {type(estimate).__name__}.", code="no-figure")
    if estimate.method not in _FIGURES:
        raise UsageError(f"{estimate.method} has no figure. Draw one from its table.", code="no-figure")
    figure: Figure = _FIGURES[estimate.method](estimate)
    figure.suptitle(estimate.title, parse_math=False)  # a place's name is text, even with a dollar sign in it
    name_filled_years(figure, estimate)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="#e5e5e5")
    # A notebook knows how to show a figure only once pyplot has made one, and this one is not pyplot's.
    figure._repr_png_ = partial(_image, figure, "png", dpi=100)  # type: ignore[attr-defined]
    return figure


def save_plot(estimate: Estimate, path: Path, *, force: bool = False) -> Figure:
    """Write the figure as PNG, PDF or SVG, by the file's ending, and return it."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise UsageError(f"{path} cannot be drawn. End its name in .png, .pdf or .svg.")
    figure = draw(estimate)
    write_file(path, _image(figure, kind, dpi=150), force=force)
    return figure


def _image(figure: Figure, kind: str, *, dpi: int) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=dpi)
    return image.getvalue()
