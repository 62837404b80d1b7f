"""The figures of crises, seasons and age heaping."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.quality.heaping import Heaping
from bagdad.analysis.quality.seasonality import Seasons
from bagdad.report.style import BLUE, DARK, RED, Panel, name_panel, panels, plain_numbers, years_across

MONTH_LETTERS = list("JFMAMJJASOND")

_MONTH_NAMES = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"]
_PALE = "#bbbbbb"
_MOST_CRISES_NAMED = 8


def crises(estimate: Estimate) -> Figure:
    table = estimate.table.set_index("year")
    figure = Figure(figsize=(10, 4.5), layout="constrained")
    (axes,) = panels(figure, 1, [Panel("", "Year", "Deaths a year")])
    axes.plot(table["deaths"].where(table["status"] == "observed"), color="#555555", linewidth=1, label="Recorded")
    axes.plot(table["normal"], color=BLUE, linestyle="--", label="Normal")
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


def seasons(estimate: Seasons) -> Figure:
    """The panels share one scale, so that the swings of the series can be compared."""
    each = list(estimate.table.groupby("series", sort=False))
    figure = Figure(figsize=(7, 1 + 2.4 * len(each)), layout="constrained")
    month = "Month of conception" if estimate.conceptions else "Month"
    titles = [Panel(estimate.headings[str(name)], month, "Index (mean = 100)") for name, _ in each]
    for axes, (_, table) in zip(panels(figure, len(each), titles), each, strict=True):
        draw_season(axes, table)
        axes.set_xticks(range(1, 13), _MONTH_NAMES)
        axes.set_ylim(0, 1.08 * estimate.table["high"].max())
    figure.legend(*figure.axes[0].get_legend_handles_labels(), frameon=False, loc="outside lower center", ncols=3)
    return figure


def draw_season(axes: Axes, table: pd.DataFrame) -> None:
    axes.axhline(100, color="#555555", linewidth=0.8, linestyle="--", label="Mean of the months")
    axes.plot(table["month"], table["index"], color=BLUE, marker="o", markersize=3, label="Events a day")
    ends = table["low"], table["high"]
    axes.fill_between(table["month"], *ends, color=BLUE, alpha=0.2, linewidth=0, label="95% interval")
    axes.set_xticks(range(1, 13), MONTH_LETTERS)
    axes.set_ylim(bottom=0)


def heaping(estimate: Heaping) -> Figure:
    figure = Figure(figsize=(10, 4.5), layout="constrained")
    ages, digits = figure.subplots(1, 2, width_ratios=(3, 1))
    ages.set_title(f"By age as stated. Whipple's index: {estimate.summary['whipple']:.0f}", loc="left", size="medium")
    draw_ages(ages, estimate.table)
    name_panel(digits, Panel("Ages 8-77", "Final digit", "Per cent"))
    digits.bar(estimate.digits["digit"], estimate.digits["share"], color=[DARK, *[_PALE] * 4] * 2)
    digits.axhline(10, color="black", linewidth=0.8)
    digits.set_xticks(range(10))
    return figure


def draw_ages(axes: Axes, table: pd.DataFrame) -> None:
    """Infants can outnumber any other age twenty times, so their bars are cut and their number is written."""
    is_round = (table["age"] % 5 == 0) & (table["age"] >= 10)
    for chosen, colour, label in ((is_round, DARK, "Ages ending in 0 or 5"), (~is_round, _PALE, "Other ages")):
        axes.bar(table.loc[chosen, "age"], table.loc[chosen, "count"], 0.8, color=colour, label=label)
    if "corrected" in table:
        axes.plot(table["age"], table["corrected"], color=RED, label="Corrected")
    top = 1.6 * table.loc[table["age"] >= 5, "count"].max()
    if len(cut := table[table["count"] > top]):
        axes.set_ylim(0, top)
        text = "; ".join(f"age {age}: {count:,.0f}" for age, count in zip(cut["age"], cut["count"], strict=True))
        axes.text(cut["age"].max() + 1.5, top, f"Cut off: {text}", va="top", size=8)
    axes.set(xlabel="Age (years)", ylabel="People")
    axes.set_axisbelow(True)
    plain_numbers(axes)
    axes.legend(frameon=False, loc="upper right", fontsize="small")


FIGURES: dict[str, Callable[[Any], Figure]] = {"crises": crises, "seasonality": seasons, "heaping": heaping}
