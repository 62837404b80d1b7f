"""The figures of a reconstructed population."""

from collections.abc import Callable
from typing import Any

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.projection.reconstruct import PopulationHistory
from bagdad.report.style import (
    BLUE,
    DARK,
    GREY,
    LIGHT,
    RED,
    Panel,
    legend_below,
    name_panel,
    panels,
    plain_numbers,
    years_across,
)
from bagdad.series.coverage import spans_of

_MEAN_OF_YEARS = 5
_MOST_LARGE_MARKERS = 50


def history(estimate: PopulationHistory) -> Figure:
    table = estimate.table
    figure = Figure(figsize=(9, 9), layout="constrained")
    measures = {"population": "People", "e0": "Life expectancy at birth (years)", "tfr": "Children per woman"}
    every_panel = panels(figure, 3, ["Population on 1 January", "Life expectancy", "Total fertility"])
    for axes, (measure, label) in zip(every_panel, measures.items(), strict=True):
        time = table["year"] if measure == "population" else (table["year"] + table["last_year"] + 1) / 2
        ends = table[f"{measure}_low"], table[f"{measure}_high"]
        axes.fill_between(time, *ends, color=BLUE, alpha=0.2, linewidth=0, label="95% interval")
        axes.plot(time, table[measure], color=BLUE, linewidth=1, linestyle=":")
        axes.plot(time, table[measure].where(table["verdict"] == "sound"), color=BLUE, linewidth=2)
        for verdict, face in (("sound", BLUE), ("doubtful", "white")):
            if (rows := table["verdict"] == verdict).any():
                size = 5 if len(table) <= _MOST_LARGE_MARKERS else 2.5
                axes.plot(time[rows], table[measure][rows], "o", color=BLUE, mfc=face, ms=size, label=verdict.title())
        _shade(axes, table, table["verdict"] == "doubtful", "Doubtful years", color="#f0f0f0")
        _shade(axes, table, table["verdict"] == "unsupported", "No estimate", color="#c8c8c8")
        _mark_filled(axes, table)
        axes.set(xlim=(table["year"].min(), table["last_year"].max() + 1), xlabel="Year", ylabel=label)
        years_across(axes)
        plain_numbers(axes)
    counts = estimate.counts
    every_panel[0].plot(counts["year"], counts["population"], "s", color=RED, ms=6, label="Count", zorder=1.5)
    for axes in every_panel:
        axes.set_ylim(0, 1.08 * axes.get_ylim()[1])
    figure.legend(*every_panel[0].get_legend_handles_labels(), frameon=False, loc="outside lower center", ncols=4)
    return figure


def _shade(axes: Axes, table: pd.DataFrame, rows: pd.Series, label: str, **style: Any) -> None:
    """Set the years of some rows apart, as one band for each run of them."""
    last = table["last_year"] if "last_year" in table else table["year"]
    for number, (start, end) in enumerate(spans_of(rows.to_numpy())):
        span = table["year"].iloc[start], last.iloc[end] + 1
        axes.axvspan(*span, linewidth=0, zorder=0, label=None if number else label, **style)


def _mark_filled(axes: Axes, table: pd.DataFrame) -> None:
    if "status" in table:
        _shade(
            axes, table, table["status"] == "filled", "With filled gaps", fill=False, hatch="///", edgecolor="#999999"
        )


def reconstruction(estimate: Estimate) -> Figure:
    table = estimate.table.set_index("year")
    marker = "o" if len(table) < _MEAN_OF_YEARS else None
    figure = Figure(figsize=(10, 10), layout="constrained")
    every_panel = list(figure.subplot_mosaic("PP;EE;MF", height_ratios=(2, 3, 3)).values())
    titles = [
        Panel("Population on 1 January", "Year", "People"),
        Panel("Births and deaths", "Year", "Events a year"),
        Panel("Life expectancy at birth", "Year", "Years"),
        Panel("Total fertility", "Year", "Children per woman"),
    ]
    for axes, title in zip(every_panel, titles, strict=True):
        name_panel(axes, title)
    size, events, mortality, fertility = every_panel
    size.plot(table["population"], color=BLUE, marker=marker)
    middle = table.index + 0.5  # the population is of the year's start, and the rest is of the whole year
    events.plot(middle, table["births"], color=DARK, marker=marker, linewidth=1.6, label="Births")
    # Two jagged lines tangle, so the deaths are an area.
    edges = [*table.index, table.index[-1] + 1]
    events.stairs(table["deaths"], edges, fill=True, color=LIGHT, zorder=-1, label="Deaths")
    size.sharex(events)
    for axes, column in ((mortality, "e0"), (fertility, "tfr")):
        if f"{column}_low" in table:
            ends = table[f"{column}_low"], table[f"{column}_high"]
            axes.fill_between(middle, *ends, color=BLUE, alpha=0.18, linewidth=0, label="95% interval")
        axes.plot(middle, table[column], color=GREY, marker=marker, linewidth=0.9, label="Each year")
        mean = table[column].rolling(_MEAN_OF_YEARS, center=True).mean()
        axes.plot(middle, mean, color=BLUE, linewidth=2, label="Five-year mean")
    for axes in every_panel:
        _mark_filled(axes, estimate.table)
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        years_across(axes)
        plain_numbers(axes)
    for axes in (events, mortality, fertility):
        legend_below(axes, columns=3)
    return figure


def pyramids(estimate: Estimate) -> Figure:
    years = list(estimate.table.groupby("year"))
    columns = min(len(years), 4)
    rows = -(-len(years) // columns)
    figure = Figure(figsize=(max(8, 2.8 * columns), 4.2 * rows), layout="constrained")
    shares = estimate.table[["men", "women"]].max(axis=1) / estimate.table.groupby("year")["population"].transform(
        "sum"
    )
    for number, (year, table) in enumerate(years, 1):
        axes, people = figure.add_subplot(rows, columns, number), table["population"].sum()
        for sex, side, colour in (("men", -100, DARK), ("women", 100, LIGHT)):
            axes.barh(table["age"], side * table[sex] / people, 4.6, align="edge", color=colour, label=sex.title())
        name_panel(axes, Panel(f"{year}: {people:,.0f} people", "Per cent of the population", "Age (years)"))
        axes.set(xlim=(-105 * shares.max(), 105 * shares.max()), ylim=(0, 95))
        axes.xaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{abs(share):g}"))
    figure.axes[0].legend(frameon=False, loc="upper left", fontsize="small")
    return figure


FIGURES: dict[str, Callable[[Any], Figure]] = {
    "reconstruct": history,
    "inverse-projection": reconstruction,
    "age-pyramids": pyramids,
}
