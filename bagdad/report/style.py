"""What all figures share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, StrMethodFormatter
from matplotlib.transforms import ScaledTranslation

BLUE, RED, GREY = "#0072b2", "#d55e00", "#999999"  # apart to colour-blind readers, but not in grey
COLOURS = (BLUE, RED, "#009e73", "#e69f00", "#cc79a7", "#56b4e9")
# For bars and areas. Each has a grey of its own, far from that of the next.
SHADES = ("#0b4f80", "#f2c166", "#2f9e7d", "#e3f0f9", "#2b1608", "#c98fb0")
DARK, LIGHT = SHADES[:2]

_DASHES = ("-", "--", ":", "-.", (0, (7, 2)), (0, (4, 1.5, 1, 1.5, 1, 1.5)))
_MARKERS = "osD^vPX"


@dataclass(frozen=True)
class Panel:
    """A panel's title, and what its two axes measure."""

    title: str
    across: str = ""
    up: str = ""


def panels(figure: Figure, rows: int, titles: Sequence[Panel | str]) -> list[Axes]:
    added = [figure.add_subplot(rows, len(titles) // rows, number + 1) for number in range(len(titles))]
    for axes, title in zip(added, titles, strict=True):
        name_panel(axes, Panel(title) if isinstance(title, str) else title)
    return added


def name_panel(axes: Axes, panel: Panel) -> None:
    """A place's name is text, even with a dollar sign in it."""
    axes.set_title(panel.title, loc="left", fontsize="medium", parse_math=False)
    axes.set_xlabel(panel.across, parse_math=False)
    axes.set_ylabel(panel.up, parse_math=False)


def nth_line(number: int) -> dict[str, Any]:
    """Return the look of one of several lines. Its dashes and its marker tell it apart in grey."""
    return {
        "color": COLOURS[number % len(COLOURS)],
        "linestyle": _DASHES[number % len(_DASHES)],
        "marker": _MARKERS[number % len(_MARKERS)],
    }


def legend_below(axes: Axes, *, columns: int) -> None:
    """Put the legend under the axis's label, where it hides nothing."""
    if axes.get_legend_handles_labels()[0]:
        below = axes.transAxes + ScaledTranslation(0, -0.6, axes.figure.dpi_scale_trans)
        axes.legend(
            frameon=False,
            ncols=columns,
            fontsize="small",
            loc="upper center",
            bbox_to_anchor=(0.5, 0),
            bbox_transform=below,
        )


def years_across(axes: Axes) -> None:
    axes.xaxis.set_major_locator(MaxNLocator(7, integer=True, steps=[1, 2, 2.5, 5, 10], min_n_ticks=1))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:.0f}"))


def plain_numbers(axes: Axes) -> None:
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
