"""The figure that a paper would print for each method."""

import io
from collections.abc import Sequence
from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from bagdad.analysis.estimate import Estimate
from bagdad.errors import UsageError
from bagdad.export.writers import write_file

_FORMATS = ("png", "pdf", "svg")
_BLUE, _RED, _GREY = "#0072b2", "#d55e00", "#999999"  # apart in print, and to colour-blind readers
_MEAN_OF_YEARS = 5


def draw(estimate: Estimate) -> Figure:
    """Return the figure of a result, to save or to change."""
    figure = {"inverse-projection": _reconstruction, "model-table": _life_table}[estimate.method](estimate)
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


def _reconstruction(estimate: Estimate) -> Figure:
    table = estimate.table.set_index("year")
    marker = "o" if len(table) < _MEAN_OF_YEARS else None
    figure = Figure(figsize=(10, 7), layout="constrained")
    size, events, mortality, fertility = panels = _panels(
        figure,
        2,
        [
            "Population on 1 January",
            "Births and deaths",
            "Life expectancy at birth (years)",
            "Total fertility (children per woman)",
        ],
    )
    size.plot(table["population"], color=_BLUE, marker=marker)
    events.plot(table["births"], color=_BLUE, marker=marker, linewidth=1.2, label="Births")
    events.plot(table["deaths"], color=_RED, marker=marker, linewidth=1.2, linestyle="--", label="Deaths")
    for axes, column in ((mortality, "e0"), (fertility, "tfr")):
        axes.plot(table[column], color=_GREY, marker=marker, linewidth=0.9, label="Each year")
        axes.plot(
            table[column].rolling(_MEAN_OF_YEARS, center=True).mean(), color=_BLUE, linewidth=2, label="Five-year mean"
        )
    for axes in panels:
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 2.5, 5, 10], min_n_ticks=1))
        axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    for axes in (events, mortality, fertility):
        axes.legend(frameon=False, loc="lower right", ncols=2)
    return figure


def _life_table(estimate: Estimate) -> Figure:
    table = estimate.table
    closed = table.dropna(subset="width").astype({"width": float})
    figure = Figure(figsize=(10, 4), layout="constrained")
    survivors, rates = panels = _panels(figure, 1, ["Survivors of 100,000 births", "Death rate (per thousand)"])
    survivors.plot(table["age"], table["lx"], color=_BLUE)
    survivors.set_ylim(bottom=0)
    rates.semilogy(closed["age"] + closed["width"] / 2, 1000 * closed["dx"] / closed["Lx"], color=_RED)
    for axes in panels:
        axes.set_xlabel("Age")
        axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    return figure


def _panels(figure: Figure, rows: int, titles: Sequence[str]) -> list[Axes]:
    panels = [figure.add_subplot(rows, len(titles) // rows, number + 1) for number in range(len(titles))]
    for axes, title in zip(panels, titles, strict=True):
        axes.set_title(title, loc="left", fontsize="medium")
    return panels
