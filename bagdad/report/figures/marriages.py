"""The figures of marriages and surnames, and of a marriage cohort."""

from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator, PercentFormatter

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.marriages.consanguinity import Consanguinity
from bagdad.analysis.marriages.endogamy import Endogamy
from bagdad.analysis.marriages.isonymy import Affinity
from bagdad.analysis.marriages.marriage_cohort import MarriageCohort
from bagdad.errors import UsageError
from bagdad.report.style import BLUE, COLOURS, GREY, RED, panels, plain_numbers

_MOST_PERIODS_NAMED = 8
_MARKERS = "osD^vP"


def endogamy(estimate: Endogamy) -> Figure:
    figure = Figure(figsize=(13, 4.6), layout="constrained")
    titles = [
        "Both spouses local",
        "Marriages by distance between the spouses",
        "Outsiders by direction from the parish",
    ]
    rates, distances, directions = panels(figure, 1, titles)
    for shift, by, colour, marker, size in ((-0.2, "birth", BLUE, "o", 9), (0.2, "residence", RED, "s", 4)):
        table = estimate.table[estimate.table["by"] == by]
        rates.plot(
            table["endogamy"].to_numpy(), color=colour, marker=marker, markersize=size, label=f"By {by}", clip_on=False
        )
        far = estimate.distances[estimate.distances["by"] == by].groupby("distance", sort=False)["marriages"].sum()
        ways = estimate.directions[estimate.directions["by"] == by].groupby("direction", sort=False)
        for axes, numbers in ((distances, far), (directions, ways[["grooms", "brides"]].sum().sum(axis=1))):
            axes.bar(np.arange(len(numbers)) + shift, numbers, 0.4, color=colour, zorder=2)
            axes.set_xticks(range(len(numbers)), numbers.index, rotation=45, ha="right", rotation_mode="anchor")
            axes.yaxis.set_major_locator(MaxNLocator(integer=True))
            axes.set_ylim(0, max(1, axes.get_ylim()[1], 1.05 * numbers.max()))
    _periods_across(rates, estimate.table)
    rates.set_ylim(0, 1)
    rates.yaxis.set_major_formatter(PercentFormatter(1))
    rates.legend(frameon=False)
    return figure


def consanguinity(estimate: Consanguinity) -> Figure:
    figure, table = Figure(figsize=(10, 4.6), layout="constrained"), estimate.table
    shares, alpha = panels(figure, 1, ["Marriages between blood relations", "Mean inbreeding, alpha (per thousand)"])
    periods = np.arange(len(table))
    shares.bar(periods, table["share"], 0.6, color=BLUE, zorder=2, label="Read")
    alpha.bar(periods, 1000 * table["alpha"], 0.6, color=BLUE, zorder=2)
    if table["unread"].any():
        unread = table["unread"] / table["marriages"]
        shares.bar(periods, unread, 0.6, bottom=table["share"], color=GREY, zorder=2, label="Could not be read")
        shares.set_ylim(0, 1.2 * (unread + table["share"]).max())
        shares.legend(frameon=False, ncols=2, loc="upper left")
    shares.yaxis.set_major_formatter(PercentFormatter(1))
    for axes in (shares, alpha):
        _periods_across(axes, table)
        axes.set_ylim(bottom=0)
    return figure


def isonymy(estimate: Estimate) -> Figure:
    figure = Figure(figsize=(10, 4.8), layout="constrained")
    lines = (
        {"f": "F, total", "fr": "Fr, random", "fn": "Fn, non-random"},
        {"rp": "RP", "rp_random": "RP at random", "rp2": "RP2", "rp2_random": "RP2 at random"},
    )
    versions = [table for _, table in estimate.table.groupby("surnames", sort=False)]
    for axes, names in zip(panels(figure, 1, ["Inbreeding by isonymy", "Repeated pairs"]), lines, strict=True):
        for (column, label), colour, marker in zip(names.items(), COLOURS, _MARKERS, strict=False):
            axes.plot(versions[-1][column].to_numpy(), color=colour, marker=marker, label=label)
            for written in versions[:-1]:
                axes.plot(written[column].to_numpy(), ":", color=colour, marker=marker, fillstyle="none")
        if len(versions) > 1:
            axes.plot([], ":o", color=GREY, fillstyle="none", label="Before merges")
        axes.axhline(0, color=GREY, linewidth=0.8)
        _periods_across(axes, estimate.table)
        axes.legend(frameon=False, ncols=2, loc="upper center", bbox_to_anchor=(0.5, -0.16), fontsize="small")
    return figure


def affinity(estimate: Affinity) -> Figure:
    versions = list(estimate.map.groupby("surnames", sort=False))
    figure = Figure(figsize=(2 + 5 * len(versions), 6), layout="constrained")
    titles = [f"Surnames as {name} (the map keeps {estimate.summary[f'map_fit_{name}']:.0%})" for name, _ in versions]
    named = [column for column in ("place", "period") if estimate.map[column].nunique() > 1]
    for axes, (_, points) in zip(panels(figure, 1, titles), versions, strict=True):
        for number, (_, path) in enumerate(points.groupby("place", sort=False)):
            colour = COLOURS[number % len(COLOURS)]
            axes.plot(path["x"], path["y"], color=colour, marker=_MARKERS[number % len(_MARKERS)], linewidth=0.8)
            for _, point in path.iterrows():
                axes.annotate(
                    ", ".join(point[named]),
                    (point["x"], point["y"]),
                    xytext=(0, -13 if point["y"] < path["y"].mean() else 7),  # a place's periods lie close together
                    textcoords="offset points",
                    ha="center",
                    fontsize="small",
                    parse_math=False,
                )
        axes.update_datalim(estimate.map[["x", "y"]].to_numpy())
        axes.margins(0.18)
        axes.set_aspect("equal", adjustable="datalim")
        axes.set(xlabel="First axis", ylabel="Second axis")
    return figure


def marriage_cohort(estimate: MarriageCohort) -> Figure:
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    titles = ["Marriages by state", "Marital fertility by age at marriage", "Living widows", "Orphans among children"]
    states, fertility, widows, orphans = panels(figure, 2, titles)
    names = ["couples", "widows", "widowers", "extinct"]
    states.stackplot(
        estimate.table["duration"],
        estimate.table[names].T,
        labels=[name.title() for name in names],
        colors=[*COLOURS[:3], "#cccccc"],
        zorder=2,
    )
    for number, (label, rates) in enumerate(estimate.fertility.groupby("age_at_marriage")):
        style: dict[str, Any] = {"color": COLOURS[number % len(COLOURS)], "marker": _MARKERS[number // len(COLOURS)]}
        style = {"color": "black", "linestyle": "--"} if label == "all" else style
        fertility.plot(rates["age"] + 2.5, rates["rate"], markersize=3, label=str(label).title(), **style)
    by_age = estimate.widows.set_index("age")
    widows.plot(by_age["widows"], color=RED, label="All")
    if by_age["remarried"].any():
        widows.plot(by_age["widows"] - by_age["remarried"], "--", color=RED, label="Not remarried")
    lost = {"mother_only": "Father dead", "father_only": "Mother dead", "neither_parent": "Both dead"}
    shares = estimate.orphans[list(lost)].div(estimate.orphans["children"], axis=0).fillna(0)
    orphans.stackplot(
        estimate.orphans["age"] + 0.5, shares.T, labels=lost.values(), colors=[*COLOURS[1:3], GREY], zorder=2
    )
    orphans.yaxis.set_major_formatter(PercentFormatter(1, decimals=0))
    across = {states: "Years since marriage", fertility: "Wife's age", widows: "Age", orphans: "Child's age"}
    for axes, label in across.items():
        axes.set(xlabel=label, ylim=(0, None))
        axes.legend(edgecolor="none", framealpha=1, fontsize="small", ncols=2 if axes is fertility else 1)
    fertility.set(ylabel="Births per year married", ylim=(0, 1.3 * fertility.get_ylim()[1]))
    states.margins(0)
    states.legend(edgecolor="none", framealpha=1, fontsize="small", loc="upper right")
    for axes in (states, widows):
        plain_numbers(axes)
    return figure


def _no_figure(estimate: Estimate) -> Figure:
    raise UsageError(f"{estimate.method} is a list, and has no figure. Use its table.")


def _periods_across(axes: Axes, table: pd.DataFrame) -> None:
    periods = table["period"].unique().tolist()
    step = -(-len(periods) // _MOST_PERIODS_NAMED)
    slanted: dict[str, Any] = {"rotation": 30, "ha": "right", "rotation_mode": "anchor"} if len(periods) > 3 else {}
    axes.set_xticks(range(0, len(periods), step), periods[::step], **slanted)
    axes.set_xlim(-0.6, len(periods) - 0.4)


FIGURES: dict[str, Callable[[Any], Figure]] = {
    "endogamy": endogamy,
    "consanguinity": consanguinity,
    "isonymy": isonymy,
    "affinity": affinity,
    "surname-variants": _no_figure,
    "marriage-cohort": marriage_cohort,
}
