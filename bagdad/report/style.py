"""What all figures share."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

BLUE, RED, GREY = "#0072b2", "#d55e00", "#999999"  # apart in print, and to colour-blind readers
COLOURS = (BLUE, RED, "#009e73", "#e69f00", "#cc79a7", "#56b4e9")


def panels(figure: Figure, rows: int, titles: Sequence[str]) -> list[Axes]:
    added = [figure.add_subplot(rows, len(titles) // rows, number + 1) for number in range(len(titles))]
    for axes, title in zip(added, titles, strict=True):
        axes.set_title(title, loc="left", fontsize="medium")
    return added


def years_across(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 2.5, 5, 10], min_n_ticks=1))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))


def plain_numbers(axes: Axes) -> None:
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
