"""The figures of stable populations and of fertility from a census."""

from collections.abc import Callable
from typing import Any

from matplotlib.figure import Figure

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.fertility.own_children import OwnChildren
from bagdad.analysis.fertility.stable import StableFit
from bagdad.report.filled_years import hatch_filled_years, is_filled
from bagdad.report.style import BLUE, GREY, RED, Panel, legend_below, nth_line, panels, years_across


def stable(estimate: StableFit) -> Figure:
    table, figure = estimate.table, Figure(figsize=(11, 4.5), layout="constrained")
    titles = [
        Panel("Life expectancy at birth", "Year", "Years"),
        Panel("Gross reproduction rate", "Year", "Daughters per woman"),
        Panel("Age structure", "Age (years)", "Per cent in each five-year class"),
    ]
    *series, ages = panels(figure, 1, titles if len(table) > 1 else titles[-1:])
    if series:
        middle = (table["year"] + table["last_year"] + 1) / 2
        series[0].plot(middle, table["e0"], color=BLUE, marker="o", label="Continuous level")
        series[0].plot(middle, table["whole_e0"], color=GREY, marker="s", linestyle="", label="Nearest whole level")
        for axes in series:
            hatch_filled_years(axes, table, shift=0.5)
        legend_below(series[0], columns=1)
        series[1].plot(middle, table["grr"], color=BLUE, marker="o")
    for row, colour, dashes in zip(dict.fromkeys([0, len(table) - 1]), (BLUE, RED), ("-", "--"), strict=False):
        shares = estimate.ages[estimate.ages["year"] == table["year"][row]] if "year" in table else estimate.ages
        label = f"{table['year'][row]}-{table['last_year'][row]}" if "year" in table else "Both sexes"
        if is_filled(table)[row]:
            label += " (filled)"
        ages.stairs(
            100 * shares["share"], [*shares["age"], 95], color=colour, linestyle=dashes, linewidth=1.8, label=label
        )
    ages.legend(frameon=False)
    for axes in series:
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        years_across(axes)
    return figure


def own_children(estimate: OwnChildren) -> Figure:
    table, figure = estimate.table.set_index("year"), Figure(figsize=(10, 4.5), layout="constrained")
    titles = [
        Panel("Total fertility", "Year", "Children per woman"),
        Panel("Fertility by age, all years", "Mother's age (years)", "Births a year per woman"),
    ]
    total, by_age = panels(figure, 1, titles)
    others = table.filter(like="tfr")
    ends = others.min(axis=1), others.max(axis=1)
    total.fill_between(table.index, *ends, color=BLUE, alpha=0.18, linewidth=0, label="Other families, or e0 ± 5")
    total.plot(table["tfr"], color=BLUE, marker="o", label="Estimate")
    total.plot(table["uncorrected"], color=GREY, linestyle="--", label="Not corrected for mortality")
    total.set_ylim(0, 1.05 * total.get_ylim()[1])
    total.legend(frameon=False, loc="lower right")
    years_across(total)
    rates = estimate.rates.groupby("age")["rate"].mean()
    by_age.bar([f"{age}-{age + 4}" for age in rates.index], rates, color=BLUE, zorder=2)
    return figure


def factors(estimate: Estimate) -> Figure:
    table, figure = estimate.table.set_index("years_back"), Figure(figsize=(8, 5), layout="constrained")
    title = Panel("The correction for mortality, K", "Years before the census", "Total fertility ÷ uncorrected total")
    (axes,) = panels(figure, 1, [title])
    axes.plot(table.pop("k"), color="black", linewidth=2.5, label="Chosen")
    labels = {"k_minus_5": "e0 - 5", "k_plus_5": "e0 + 5"}
    for number, column in enumerate(table.columns):
        axes.plot(
            table[column], linewidth=1, markersize=4, label=labels.get(column, column[2:].title()), **nth_line(number)
        )
    legend_below(axes, columns=7)
    return figure


FIGURES: dict[str, Callable[[Any], Figure]] = {
    "stable": stable,
    "own-children": own_children,
    "own-children-factors": factors,
}
