"""The figure that a paper would print for each method."""

import io
import textwrap
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure

from bagdad.analysis.estimate import Estimate
from bagdad.errors import UsageError
from bagdad.export.writers import write_file
from bagdad.report.figures import fertility, indicators, marriages, mortality, projection, quality, regions
from bagdad.report.filled_years import name_filled_years

_FORMATS = ("png", "pdf", "svg")
_DPI_IN_PRINT = 300
_LETTERS_TO_AN_INCH = 10.5
_FAMILIES = (mortality, projection, fertility, marriages, regions, quality, indicators)
_FIGURES = {method: figure for family in _FAMILIES for method, figure in family.FIGURES.items()}


def draw(estimate: Estimate, *, title: bool = True) -> Figure:
    """Return the figure of a result, to save or to change."""
    if not isinstance(estimate, Estimate):
        raise UsageError(f"Only a method's result can be drawn, not a {type(estimate).__name__}.", code="no-figure")
    if estimate.method not in _FIGURES:
        raise UsageError(f"{estimate.method} has no figure. Draw one from its table.", code="no-figure")
    figure: Figure = _FIGURES[estimate.method](estimate)
    if title:
        # A place's name is text, even with a dollar sign in it.
        figure.suptitle(_wrapped(estimate.figure_title or estimate.title, figure), parse_math=False)
    name_filled_years(figure, estimate)
    for axes in figure.axes:
        axes.spines[["top", "right"]].set_visible(False)
        axes.grid(axis="y", color="#e5e5e5")
        axes.set_axisbelow(True)
    # A notebook knows how to show a figure only once pyplot has made one, and this one is not pyplot's.
    figure._repr_png_ = partial(_image, figure, "png", dpi=100)  # type: ignore[attr-defined]
    return figure


def save_plot(estimate: Estimate, path: Path, *, force: bool = False, title: bool = True) -> Figure:
    """Write the figure as PNG, PDF or SVG, by the file's ending, and return it."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in _FORMATS:
        raise UsageError(f"{path} cannot be drawn. End its name in .png, .pdf or .svg.")
    figure = draw(estimate, title=title)
    write_file(path, _image(figure, kind, dpi=_DPI_IN_PRINT), force=force)
    return figure


def _wrapped(title: str, figure: Figure) -> str:
    """Matplotlib's own wrapping would read a name between dollar signs as a formula."""
    return textwrap.fill(title, int(_LETTERS_TO_AN_INCH * figure.get_figwidth()), break_on_hyphens=False)


def _image(figure: Figure, kind: str, *, dpi: int) -> bytes:
    image = io.BytesIO()
    figure.savefig(image, format=kind, dpi=dpi)
    return image.getvalue()
