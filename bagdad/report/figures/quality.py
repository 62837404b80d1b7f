"""The figures of crises, seasons and age heaping."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.quality.heaping import Heaping
from bagdad.report.style import BLUE, GREY, RED, panels, plain_numbers, years_across

MONTH_LETTERS = list("JFMAMJJASOND")

_MOST_CRISES_NAMED = 8


def crises(estimate: Estimate) -> Figure:
    table = estimate.table.set_index("year")
    figure = Figure(figsize=(10, 4.5), layout="constrained")
    (axes,) = panels(figure, 1, ["Deaths a year"])
    axes.plot(table["deaths"].where(table["status"] == "observed"), color=GREY, linewidth=1, label="Recorded")
    axes.plot(table["normal"], color=BLUE, label="Normal")
    if len(filled := table[table["status"] == "filled"]):
        reach = [filled["deaths"] - filled["low"], filled["high"] - filled["deaths"]]
        axes.errorbar(filled.index, filled["deaths"], reach, fmt=".", color=BLUE, linewidth=0.6, label="Filled, 95%")
    mark_crises(axes, table.loc[table["crisis"].fillna(False), "deaths"])
    axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
    years_across(axes)
    plain_numbers(axes)
    figure.legend(frameon=False, loc="outside lower center", ncols=4)
    return figure


def mark_crises(axes: Axes, deaths: pd.Series) -> None:
    """`deaths` is by year. Only the worst are named, and of two close together only the worse."""
    if len(deaths):
        axes.plot(deaths, "^", color=RED, markersize=6, label="Crisis")
    named: list[int] = []
    room = (axes.get_xlim()[1] - axes.get_xlim()[0]) / 25
    for year in deaths.nlargest(_MOST_CRISES_NAMED).index.tolist():
        if all(abs(year - other) > room for other in named):
            named.append(year)
            axes.annotate(str(year), (year, deaths[year]), (0, 5), textcoords="offset points", ha="center", size=8)


def seasons(estimate: Estimate) -> Figure:
    each = list(estimate.table.groupby("series", sort=False))
    figure = Figure(figsize=(7, 1 + 2.2 * len(each)), layout="constrained")
    for axes, (_, table) in zip(panels(figure, len(each), [str(name) for name, _ in each]), each, strict=True):
        draw_season(axes, table)
    return figure


def draw_season(axes: Axes, table: pd.DataFrame) -> None:
    axes.axhline(100, color=GREY, linewidth=0.8)
    axes.fill_between(table["month"], table["low"], table["high"], color=BLUE, alpha=0.15, linewidth=0)
    axes.plot(table["month"], table["index"], color=BLUE, marker="o", markersize=3)
    axes.set_xticks(range(1, 13), MONTH_LETTERS)
    axes.set_ylim(bottom=0)


def heaping(estimate: Heaping) -> Figure:
    figure = Figure(figsize=(10, 4.5), layout="constrained")
    ages, digits = figure.subplots(1, 2, width_ratios=(3, 1))
    ages.set_title(f"By age as stated. Whipple's index: {estimate.summary['whipple']:.0f}", loc="left", size="medium")
    draw_ages(ages, estimate.table)
    digits.set_title("Final digits, ages 8-77 (%)", loc="left", size="medium")
    digits.bar(estimate.digits["digit"], estimate.digits["share"], color=[RED, *[GREY] * 4] * 2)
    digits.axhline(10, color="black", linewidth=0.8)
    digits.set_xticks(range(10))
    digits.set_axisbelow(True)
    return figure


def draw_ages(axes: Axes, table: pd.DataFrame) -> None:
    """Infants can outnumber any other age twenty times, so their bars are cut and their number is written."""
    is_round = (table["age"] % 5 == 0) & (table["age"] >= 10)
    for chosen, colour, label in ((is_round, RED, "Ages ending in 0 or 5"), (~is_round, GREY, "Other ages")):
        axes.bar(table.loc[chosen, "age"], table.loc[chosen, "count"], 0.8, color=colour, label=label)
    if "corrected" in table:
        axes.plot(table["age"], table["corrected"], color=BLUE, label="Corrected")
    top = 1.6 * table.loc[table["age"] >= 5, "count"].max()
    if len(cut := table[table["count"] > top]):
        axes.set_ylim(0, top)
        text = "; ".join(f"age {age}: {count:,.0f}" for age, count in zip(cut["age"], cut["count"], strict=True))
        axes.text(cut["age"].max() + 1.5, top, f"Cut off: {text}", va="top", size=8)
    axes.set_xlabel("Age")
    axes.set_axisbelow(True)
    plain_numbers(axes)
    axes.legend(frameon=False, loc="upper right", fontsize="small")


FIGURES: dict[str, Callable[[Any], Figure]] = {"crises": crises, "seasonality": seasons, "heaping": heaping}
