"""The figures of a reconstructed population."""

from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from bagdad.analysis.estimate import Estimate
from bagdad.report.style import BLUE, GREY, RED, panels, plain_numbers, years_across

_MEAN_OF_YEARS = 5


def reconstruction(estimate: Estimate) -> Figure:
    table = estimate.table.set_index("year")
    marker = "o" if len(table) < _MEAN_OF_YEARS else None
    figure = Figure(figsize=(10, 7), layout="constrained")
    size, events, mortality, fertility = every_panel = panels(
        figure,
        2,
        [
            "Population on 1 January",
            "Births and deaths",
            "Life expectancy at birth (years)",
            "Total fertility (children per woman)",
        ],
    )
    size.plot(table["population"], color=BLUE, marker=marker)
    events.plot(table["births"], color=BLUE, marker=marker, linewidth=1.2, label="Births")
    events.plot(table["deaths"], color=RED, marker=marker, linewidth=1.2, linestyle="--", label="Deaths")
    for axes, column in ((mortality, "e0"), (fertility, "tfr")):
        if f"{column}_low" in table:
            ends = table[f"{column}_low"], table[f"{column}_high"]
            axes.fill_between(table.index, *ends, color=BLUE, alpha=0.18, linewidth=0, label="95% interval")
        axes.plot(table[column], color=GREY, marker=marker, linewidth=0.9, label="Each year")
        axes.plot(
            table[column].rolling(_MEAN_OF_YEARS, center=True).mean(), color=BLUE, linewidth=2, label="Five-year mean"
        )
    for axes in every_panel:
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        years_across(axes)
        plain_numbers(axes)
    for axes in (events, mortality, fertility):
        axes.legend(frameon=False, loc="lower right", ncols=3, fontsize="small")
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
        for sex, side, colour in (("men", -100, BLUE), ("women", 100, RED)):
            axes.barh(table["age"], side * table[sex] / people, 4.6, align="edge", color=colour, label=sex.title())
        axes.set_title(f"{year}: {people:,.0f} people", loc="left", fontsize="medium")
        axes.set(xlim=(-105 * shares.max(), 105 * shares.max()), ylim=(0, 95), xlabel="Per cent of the population")
        axes.set_axisbelow(True)
        axes.xaxis.set_major_formatter(FuncFormatter(lambda share, _: f"{abs(share):g}"))
    figure.axes[0].set_ylabel("Age")
    figure.axes[0].legend(frameon=False, loc="upper left", fontsize="small")
    return figure


FIGURES: dict[str, Callable[[Any], Figure]] = {"inverse-projection": reconstruction, "age-pyramids": pyramids}
