"""The figure of the standard indicators: a panel for each."""

import math
from collections.abc import Callable, Sequence
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.indicators.definitions import DEFINITIONS
from bagdad.report.style import BLUE, COLOURS, GREY, nth_line

_COLUMNS = 3
_MOST_PLACES_NAMED = 25
_FILLED: dict[str, Any] = {"marker": "o", "markerfacecolor": "white", "markersize": 5, "linestyle": ""}
_DOUBTFUL: dict[str, Any] = {"marker": "x", "color": "black", "markersize": 7, "linestyle": ""}


def indicators(estimate: Estimate) -> Figure:
    """Over time if there are several periods. Otherwise the places stand side by side."""
    table = estimate.table
    places = table["place"].unique().tolist()
    names = [name for name in DEFINITIONS if name in set(table["indicator"])]
    over_time = bool(table.duplicated(["place", "indicator"]).any())
    height = 2.2 if over_time else 1.0 + 0.2 * min(len(places), _MOST_PLACES_NAMED)
    columns = min(len(names), _COLUMNS)
    rows = math.ceil(len(names) / columns)
    figure = Figure(figsize=(max(3.4 * columns, 6.5), 0.9 + height * rows), layout="constrained")
    for number, name in enumerate(names):
        axes = figure.add_subplot(rows, columns, number + 1)
        axes.set_title(DEFINITIONS[name].label, loc="left", fontsize="medium")
        axes.tick_params(labelsize="small")
        own = table[table["indicator"] == name]
        if over_time:
            _over_time(axes, own, places)
            axes.set_xlim(table["year"].min() - 1, table["last_year"].max() + 1)
            axes.set_xlabel("Year", fontsize="small")
            axes.set_ylabel(DEFINITIONS[name].unit, fontsize="small")
        else:
            _side_by_side(axes, own, places, named=number % columns == 0)
            axes.set_xlabel(DEFINITIONS[name].unit, fontsize="small")
    _legend(figure, table, places, over_time=over_time)
    return figure


def _over_time(axes: Axes, table: pd.DataFrame, places: Sequence[str]) -> None:
    table = table.assign(time=(table["year"] + table["last_year"]) / 2)
    axes.xaxis.set_major_locator(MaxNLocator(4, integer=True, steps=[1, 2, 2.5, 5, 10]))
    axes.ticklabel_format(useOffset=False)
    if len(places) > len(COLOURS):
        axes.plot(table["time"], table["value"], ".", color=GREY, markersize=2)
        axes.plot(table.groupby("time")["value"].median(), color=BLUE, marker=".")
        _mark(axes, table, "time", "value", GREY, doubts=False)
        return
    for number, place in enumerate(places):
        colour = COLOURS[number]
        own = table[table["place"] == place]
        axes.vlines(own["time"], own["low"], own["high"], color=colour, alpha=0.35, linewidth=2)
        # The line breaks where a period has no figure.
        for _, run in own.groupby((own["year"] != own["last_year"].shift() + 1).cumsum()):
            axes.plot(run["time"], run["value"], markersize=3.5, linewidth=1.2, **nth_line(number))
        _mark(axes, own, "time", "value", colour)


def _side_by_side(axes: Axes, table: pd.DataFrame, places: Sequence[str], *, named: bool) -> None:
    many = len(places) > _MOST_PLACES_NAMED
    table = table.assign(row=table["value"].rank(method="first") - 1 if many else table["place"].map(places.index))
    axes.hlines(table["row"], table["low"], table["high"], color=BLUE, alpha=0.35, linewidth=1 if many else 2)
    axes.plot(table["value"], table["row"], ".", color=BLUE, markersize=3 if many else 8)
    _mark(axes, table, "value", "row", BLUE)
    axes.set_ylim((len(table) if many else len(places)) - 0.5, -0.5)
    axes.xaxis.set_major_locator(MaxNLocator(4))
    if many:
        axes.set_yticks([])
        axes.set_ylabel(f"{len(table)} places, in order", fontsize="small")
    else:
        axes.set_yticks(range(len(places)), places if named else [""] * len(places), parse_math=False)
        axes.set_ylabel("Place", fontsize="small")


def _mark(axes: Axes, table: pd.DataFrame, across: str, up: str, colour: str, *, doubts: bool = True) -> None:
    filled = table[table["status"] == "filled"]
    axes.plot(filled[across], filled[up], color=colour, **_FILLED)
    if doubts:
        doubtful = table[table["doubt"] != ""]
        axes.plot(doubtful[across], doubtful[up], **_DOUBTFUL)


def _legend(figure: Figure, table: pd.DataFrame, places: Sequence[str], *, over_time: bool) -> None:
    crowded = over_time and len(places) > len(COLOURS)
    if crowded:
        keys = {"A place": Line2D([], [], color=GREY, marker=".", linestyle=""), "Median": Line2D([], [], color=BLUE)}
    else:
        keys = {"95% interval": Line2D([], [], color=BLUE, alpha=0.35, linewidth=2)}
    if over_time and not crowded and len(places) > 1:
        keys |= {place: Line2D([], [], markersize=4, **nth_line(number)) for number, place in enumerate(places)}
    if (table["status"] == "filled").any():
        keys["With filled years"] = Line2D([], [], color=BLUE, **_FILLED)
    if (table["doubt"] != "").any() and not crowded:
        keys["Doubtful"] = Line2D([], [], **_DOUBTFUL)
    legend = figure.legend(list(keys.values()), list(keys), frameon=False, loc="outside lower center", ncols=5)
    for text in legend.get_texts():
        text.set_parse_math(False)


FIGURES: dict[str, Callable[[Any], Figure]] = {"indicators": indicators}
