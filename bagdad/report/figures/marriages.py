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
from bagdad.report.style import (
    DARK,
    GREY,
    LIGHT,
    RED,
    SHADES,
    Panel,
    legend_below,
    nth_line,
    panels,
    plain_numbers,
)

_MOST_PERIODS_NAMED = 8
_MOST_ORIGINS_NAMED = 8
_LONGEST_NAME = 24
_BIRTH_AND_RESIDENCE = ((-0.2, "birth", DARK), (0.2, "residence", LIGHT))  # where each bar stands, and its shade


def endogamy(estimate: Endogamy) -> Figure:
    """Distances and directions are drawn only if some outsider's place has coordinates."""
    directions = estimate.directions.assign(people=estimate.directions["grooms"] + estimate.directions["brides"])
    is_located = directions.loc[directions["direction"] != "unknown", "people"].any()
    figure = Figure(figsize=(10, 8 if is_located else 4.6), layout="constrained")
    titles = [
        Panel("Both spouses local", "Period", "Per cent of marriages"),
        Panel("Outsiders' commonest places, all years", "Place", "Grooms and brides"),
    ]
    if is_located:
        titles += [
            Panel("Distance between the spouses' places, all years", "Distance", "Marriages"),
            Panel("Where outsiders came from, all years", "Direction from the parish", "Grooms and brides"),
        ]
    rates, *counts = panels(figure, len(titles) // 2, titles)
    # Bars, since the lines by birth and by residence often coincide.
    for shift, by, shade in _BIRTH_AND_RESIDENCE:
        shares = estimate.table.loc[estimate.table["by"] == by, "endogamy"]
        bars = rates.bar(np.arange(len(shares)) + shift, shares, 0.4, color=shade, label=f"By place of {by}")
        if len(shares) <= _MOST_PERIODS_NAMED:
            rates.bar_label(bars, fmt=lambda share: f"{100 * share:.0f}", fontsize="small")
    _periods_across(rates, estimate.table)
    rates.set(ylim=(0, 1.08), yticks=np.linspace(0, 1, 6))
    rates.yaxis.set_major_formatter(PercentFormatter(1, symbol=""))
    _paired_bars(counts[0], _commonest_origins(estimate.origins), "origin", "people")
    if is_located:
        _paired_bars(counts[1], estimate.distances, "distance", "marriages")
        _paired_bars(counts[2], directions, "direction", "people")
    figure.legend(frameon=False, loc="outside lower center", ncols=2)
    return figure


def _commonest_origins(origins: pd.DataFrame) -> pd.DataFrame:
    outsiders = origins[~origins["local"].astype(bool)]
    outsiders = outsiders.assign(people=outsiders["grooms"] + outsiders["brides"])
    commonest = outsiders.groupby("origin")["people"].sum().nlargest(_MOST_ORIGINS_NAMED)
    return pd.DataFrame({"origin": commonest.index}).merge(outsiders)


def _paired_bars(axes: Axes, table: pd.DataFrame, across: str, up: str) -> None:
    names = table[across].unique().tolist()
    for shift, by, shade in _BIRTH_AND_RESIDENCE:
        numbers = table[table["by"] == by].groupby(across)[up].sum().reindex(names, fill_value=0)
        axes.bar(np.arange(len(names)) + shift, numbers, 0.4, color=shade)
    labels = [name if len(name) <= _LONGEST_NAME else f"{name[: _LONGEST_NAME - 1]}…" for name in names]
    axes.set_xticks(range(len(names)), labels, rotation=40, ha="right", rotation_mode="anchor", parse_math=False)
    axes.yaxis.set_major_locator(MaxNLocator(integer=True, steps=[1, 2, 5, 10]))
    axes.set_ylim(0, max(1, axes.get_ylim()[1]))


def consanguinity(estimate: Consanguinity) -> Figure:
    figure, table = Figure(figsize=(10, 4.6), layout="constrained"), estimate.table
    titles = [
        Panel("Marriages between blood relations", "Period", "Per cent of marriages"),
        Panel("Mean inbreeding", "Period", "Alpha (per 1,000)"),
    ]
    shares, alpha = panels(figure, 1, titles)
    periods = np.arange(len(table))
    shares.bar(periods, table["share"], 0.6, color=DARK, zorder=2, label="Read")
    alpha.bar(periods, 1000 * table["alpha"], 0.6, color=DARK, zorder=2)
    if table["unread"].any():
        unread = table["unread"] / table["marriages"]
        shares.bar(periods, unread, 0.6, bottom=table["share"], color=LIGHT, zorder=2, label="Could not be read")
        shares.set_ylim(0, 1.2 * (unread + table["share"]).max())
        shares.legend(frameon=False, ncols=2, loc="upper left")
    shares.yaxis.set_major_formatter(PercentFormatter(1, symbol=""))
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
    titles = [
        Panel("Inbreeding by isonymy", "Period", "Coefficient of inbreeding"),
        Panel("Repeated pairs of surnames", "Period", "Index of repeated pairs"),
    ]
    for axes, names in zip(panels(figure, 1, titles), lines, strict=True):
        for number, (column, label) in enumerate(names.items()):
            axes.plot(versions[-1][column].to_numpy(), label=label, **nth_line(number))
            for written in versions[:-1]:
                axes.plot(written[column].to_numpy(), linewidth=0.6, fillstyle="none", **nth_line(number))
        if len(versions) > 1:
            axes.plot(
                [], "-o", color=GREY, linewidth=0.6, fillstyle="none", markersize=9, label="Hollow: before merges"
            )
        axes.axhline(0, color=GREY, linewidth=0.8)
        _periods_across(axes, estimate.table)
        legend_below(axes, columns=2)
    return figure


def affinity(estimate: Affinity) -> Figure:
    versions = list(estimate.map.groupby("surnames", sort=False))
    figure = Figure(figsize=(2 + 5 * len(versions), 6), layout="constrained")
    titles = [
        Panel(
            f"Surnames as {name} (the map keeps {estimate.summary[f'map_fit_{name}']:.0%})", "First axis", "Second axis"
        )
        for name, _ in versions
    ]
    named = [column for column in ("place", "period") if estimate.map[column].nunique() > 1]
    for axes, (_, points) in zip(panels(figure, 1, titles), versions, strict=True):
        for number, (_, path) in enumerate(points.groupby("place", sort=False)):
            axes.plot(path["x"], path["y"], linewidth=0.8, **nth_line(number))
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
    return figure


def marriage_cohort(estimate: MarriageCohort) -> Figure:
    figure = Figure(figsize=(10, 8.5), layout="constrained")
    titles = [
        Panel("Marriages by state", "Years since marriage", "Marriages"),
        Panel("Marital fertility by age at marriage", "Wife's age (years)", "Births per year married"),
        Panel("Living widows", "Age (years)", "Widows"),
        Panel("Orphans", "Child's age (years)", "Per cent of children"),
    ]
    states, fertility, widows, orphans = panels(figure, 2, titles)
    names = ["couples", "widows", "widowers", "extinct"]
    states.stackplot(
        estimate.table["duration"],
        estimate.table[names].T,
        labels=[name.title() for name in names],
        colors=SHADES,
        zorder=2,
    )
    for number, (label, rates) in enumerate(estimate.fertility.groupby("age_at_marriage")):
        style: dict[str, Any] = {"color": "black", "linewidth": 2.2} if label == "all" else nth_line(number)
        fertility.plot(rates["age"] + 2.5, rates["rate"], markersize=4, label=str(label).title(), **style)
    by_age = estimate.widows.set_index("age")
    widows.plot(by_age["widows"], color=RED, label="All")
    if by_age["remarried"].any():
        widows.plot(by_age["widows"] - by_age["remarried"], "--", color=RED, label="Not remarried")
    lost = {"mother_only": "Father dead", "father_only": "Mother dead", "neither_parent": "Both dead"}
    shares = estimate.orphans[list(lost)].div(estimate.orphans["children"], axis=0).fillna(0)
    orphans.stackplot(estimate.orphans["age"] + 0.5, shares.T, labels=lost.values(), colors=SHADES, zorder=2)
    orphans.yaxis.set_major_formatter(PercentFormatter(1, symbol=""))
    for axes in figure.axes:
        axes.set_ylim(bottom=0)
        legend_below(axes, columns=4)
    states.margins(0)
    for axes in (states, widows):
        plain_numbers(axes)
    return figure


def _no_figure(estimate: Estimate) -> Figure:
    raise UsageError(f"{estimate.method} is a list, and has no figure. Use its table.")


def _periods_across(axes: Axes, table: pd.DataFrame) -> None:
    periods = table["period"].unique().tolist()
    step = -(-len(periods) // _MOST_PERIODS_NAMED)
    named = periods[::step]
    if len(named) > 4:
        named = [period.replace("-", "-\n") for period in named]
    axes.set_xticks(range(0, len(periods), step), named)
    axes.set_xlim(-0.6, len(periods) - 0.4)


FIGURES: dict[str, Callable[[Any], Figure]] = {
    "endogamy": endogamy,
    "consanguinity": consanguinity,
    "isonymy": isonymy,
    "affinity": affinity,
    "surname-variants": _no_figure,
    "marriage-cohort": marriage_cohort,
}
