"""The figures of life tables, their comparisons, crude rates and lags."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.mortality.comparisons import StandardTable
from bagdad.analysis.mortality.lags import LagModel
from bagdad.coding.phrases import counted
from bagdad.coding.spans import spans_text
from bagdad.report.filled_years import hatch_filled_years, is_filled
from bagdad.report.style import (
    BLUE,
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
    years_across,
)

_FEW_POINTS = 25
_MOST_PERIODS_NAMED = 7
_AGE = "Age (years)"


def life_table(estimate: Estimate) -> Figure:
    table = estimate.table[estimate.table["width"].fillna(1) > 0]  # without a first row for the stillborn
    closed = _closed(table)
    figure = Figure(figsize=(10, 4), layout="constrained")
    both = panels(
        figure,
        1,
        [_survivors_panel(table), Panel("Death rate, on a logarithmic scale", _AGE, "Deaths per 1,000 years lived")],
    )
    survivors, rates = both
    survivors.plot(table["age"], table["lx"], color=BLUE)
    if "lx_low" in table:
        label = _range_of(estimate)
        survivors.fill_between(table["age"], table["lx_low"], table["lx_high"], color=BLUE, alpha=0.2, label=label)
        survivors.legend(frameon=False)
    survivors.set_ylim(bottom=0)
    rate = (1000 * closed["dx"] / closed["Lx"]).where(closed["dx"] > 0)  # a logarithmic scale has no zero
    rates.plot(closed["middle"], rate, color=RED, marker="." if len(closed) < _FEW_POINTS or rate.hasnans else None)
    if rate.count():
        rates.set_yscale("log")
        rates.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        rates.yaxis.set_minor_formatter(NullFormatter())
        rates.set_ylim(10 ** np.floor(np.log10(rate.min()) - 0.01), 10 ** np.ceil(np.log10(rate.max())))
    _plain_numbers(*both)
    return figure


def life_tables(estimate: Estimate) -> Figure:
    """Life expectancy and the first class's q, period by period."""
    table = estimate.table[estimate.table["width"].fillna(1) > 0].groupby("year").head(1)
    middle = (table["year"] + table["last_year"]) / 2
    start = table["age"].iloc[0]
    is_named = len(table) <= _MOST_PERIODS_NAMED
    across = "Period" if is_named else "Year"
    titles = [
        Panel(f"Life expectancy at {f'age {start}' if start else 'birth'}", across, "Years"),
        Panel(_dying_in_the_first_class(table), across, "Probability"),
    ]
    figure = Figure(figsize=(10, 4.4), layout="constrained")
    for axes, column in zip(panels(figure, 1, titles), ("ex", "qx"), strict=True):
        axes.plot(middle, table[column], color=BLUE, marker="o" if len(table) < _FEW_POINTS else None)
        if f"{column}_low" in table:
            ends = table[f"{column}_low"], table[f"{column}_high"]
            axes.vlines(middle, *ends, color=BLUE, alpha=0.4, linewidth=3, label=_range_of(estimate))
        hatch_filled_years(axes, table)
        axes.set(xlim=(table["year"].min() - 0.5, table["last_year"].max() + 0.5), ylim=(0, 1.1 * axes.get_ylim()[1]))
        if is_named:
            periods = [spans_text([span]) for span in zip(table["year"], table["last_year"], strict=True)]
            axes.set_xticks(middle, [period.replace("-", "-\n") if len(table) > 4 else period for period in periods])
        else:
            years_across(axes)
    handles, labels = figure.axes[0].get_legend_handles_labels()
    if handles:
        figure.legend(handles, labels, frameon=False, loc="outside lower center", ncols=2)
    return figure


def _dying_in_the_first_class(table: pd.DataFrame) -> str:
    """Periods may differ in their classes of age."""
    classes = set(_class_labels(table))
    if len(classes) > 1:
        return "Dying in each period's first class of age"
    (ages,) = classes
    return "Dying in the first year of life" if ages == "0" else f"Dying at ages {ages}"


def _range_of(estimate: Estimate) -> str:
    is_drawn = any(getattr(note, "code", "") == "resampling" for note in estimate.assumptions)
    return "95% interval" if is_drawn else "Stated range"


def brass(estimate: Estimate) -> Figure:
    table, summary = estimate.table, estimate.summary
    figure = Figure(figsize=(10, 4), layout="constrained")
    alpha = float(summary["alpha"])
    beta = float(summary["beta"])
    line = Panel(f"Alpha {alpha:z.3f}, beta {beta:.3f}", "Logit of the standard's survivors", "Logit of the survivors")
    logits, survivors = panels(figure, 1, [line, _survivors_panel(table)])
    logits.plot(table["logit_standard"], table["logit_observed"], "o", color=RED, markersize=4)
    logits.plot(table["logit_standard"], alpha + beta * table["logit_standard"], color=BLUE)
    survivors.plot(table["age"], table["lx_observed"], "o", color=RED, markersize=4, label="Observed")
    survivors.plot(table["age"], table["lx"], color=BLUE, label="Fitted")
    survivors.set_ylim(bottom=0)
    survivors.legend(frameon=False)
    _plain_numbers(survivors)
    return figure


def decomposition(estimate: Estimate) -> Figure:
    table = estimate.table
    figure = Figure(figsize=(10, 4), layout="constrained")
    title = f"Each class's part in a difference of {estimate.summary['difference']:z.2f} years"
    (axes,) = panels(figure, 1, [Panel(title, _AGE, "Years of life expectancy")])
    parts = table["contribution"]
    axes.bar(range(len(table)), parts, color=[DARK if part >= 0 else LIGHT for part in parts])
    step = 1 + len(table) // _FEW_POINTS
    axes.set_xticks(range(0, len(table), step), _class_labels(table)[::step], rotation=45)
    axes.axhline(0, color="black", linewidth=0.8)
    return figure


def standard(estimate: Estimate) -> Figure:
    assert isinstance(estimate, StandardTable)
    closed = _closed(estimate.table)
    figure = Figure(figsize=(10, 4), layout="constrained")
    titles = [
        Panel("The places and their median", _AGE, "Probability of dying in the class"),
        Panel("Groups of places", _AGE, "Index (standard = 100)"),
    ]
    both = panels(figure, 1, titles)
    levels, shapes = both
    for _, place in estimate.indices.groupby("place", sort=False):
        levels.plot(closed["middle"], place["qx"], color=GREY, linewidth=0.5, alpha=0.5)
    levels.fill_between(
        closed["middle"], closed["lower_quartile"], closed["upper_quartile"], color=BLUE, alpha=0.25, label="Quartiles"
    )
    levels.plot(closed["middle"], closed["median"], color=BLUE, linewidth=2, label="Median")
    grouped = estimate.indices.merge(estimate.places[["place", "group"]])
    for number, (group, members) in enumerate(grouped.groupby("group")):
        label = f"Group {group} ({counted(members['place'].nunique(), 'place')})"
        shapes.plot(
            closed["middle"], members.groupby("age")["index"].mean(), markersize=4, label=label, **nth_line(number)
        )
    shapes.axhline(100, color="black", linewidth=0.8)
    for axes in both:
        axes.set_ylim(0, 1.1 * axes.get_ylim()[1])
        if axes.get_legend_handles_labels()[0]:
            axes.legend(frameon=False)
    _plain_numbers(*both)
    return figure


def crude_rates(estimate: Estimate) -> Figure:
    table = estimate.table
    figure = Figure(figsize=(10, 4.5), layout="constrained")
    titles = [Panel("Death rate", "Year", "Deaths per 1,000 people")]
    if "q0" in table:
        titles.append(Panel("Infant mortality", "Births per 1,000 people", "Deaths under 1 per 1,000 births"))
    parts, *infants = panels(figure, 1, titles)
    length = table["last_year"] + 1 - table["year"]
    middle, width = table["year"] + (length - 1) / 2, length * (0.9 if len(table) < 2 * _FEW_POINTS else 1)
    outline: dict[str, Any] = {"edgecolor": "#555555", "linewidth": 0.4 if len(table) < 2 * _FEW_POINTS else 0}
    parts.bar(middle, table["m_per_1000"], width, color=GREY, **outline)
    below = 0 * table["m_per_1000"]
    for number, (column, label) in enumerate(_parts_of_the_rate(table).items()):
        shade = SHADES[number % len(SHADES)]
        parts.bar(middle, table[column].fillna(0), width, below, color=shade, label=label, **outline)
        below = below + table[column].fillna(0)
    if "m_low_per_1000" in table:
        parts.vlines(middle, table["m_low_per_1000"], table["m_high_per_1000"], color="black", linewidth=0.8)
    hatch_filled_years(parts, table, zorder=2)
    parts.set_ylim(0, 1.08 * table.filter(items=["m_per_1000", "m_high_per_1000"]).max().max() or 1)
    legend_below(parts, columns=4)
    years_across(parts)
    for axes in infants:
        _infants_against_births(axes, table.dropna(subset="q0"))
    return figure


def lags(estimate: LagModel) -> Figure:
    figure = Figure(figsize=(10, 7.5), layout="constrained")
    years = estimate.years.set_index("year")
    of_y, of_x = (f"log of {measure}" if estimate.logarithms else measure for measure in estimate.measures)
    titles = [
        Panel("The series (Y)", "Year", of_y[0].upper() + of_y[1:]),
        Panel("The indicator (X)", "Year", of_x[0].upper() + of_x[1:]),
        Panel("Yearly change in Y", "Year", f"Change in {of_y}"),
        Panel("Effect of X by lag, with 95% intervals", "Years earlier", "Coefficient"),
    ]
    y, x, fit, effects = panels(figure, 2, titles)
    for axes, column in ((y, "y"), (x, "x")):
        axes.plot(years[column], color=BLUE, linewidth=1.2)
        if column == "y":
            hatch_filled_years(axes, estimate.years)
        if "crisis" in years:
            band = axes.get_xaxis_transform()
            axes.bar(years.index[years["crisis"]], 1, 1, transform=band, color="#eeeeee", zorder=0, label="Crisis")
        legend_below(axes, columns=2)
    fit.plot(years["change"], color=GREY, linewidth=0.8, label="Observed")
    fit.plot(years["fitted"], color=DARK, linewidth=1.8, label="Fitted")
    hatch_filled_years(fit, estimate.years)
    legend_below(fit, columns=3)
    for axes in (y, x, fit):
        years_across(axes)
        plain_numbers(axes)
    terms = estimate.table[estimate.table["term"].str.match(r"(S|dX)\(")]
    effects.errorbar(
        range(len(terms)), terms["coefficient"], terms["high"] - terms["coefficient"], fmt="o", color=BLUE, capsize=4
    )
    effects.axhline(0, color=GREY, linewidth=0.8)
    effects.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    effects.set_xlim(-0.5, len(terms) - 0.5)
    return figure


def _infants_against_births(axes: Axes, table: pd.DataFrame) -> None:
    """Along each curve, infants' deaths are the same part of the death rate."""
    birth_rate, mortality = table["n_per_1000"], 1000 * table["q0"]
    filled = is_filled(table)
    axes.plot(birth_rate[~filled], mortality[~filled], "o", color=BLUE, markersize=4)
    if filled.any():
        axes.plot(birth_rate[filled], mortality[filled], "o", color="black", markerfacecolor="white", label="Filled")
        axes.legend(frameon=False, loc="lower left")
    if not (mortality > 0).any():
        return
    if len(table) < _FEW_POINTS:
        for year, point in zip(table["year"], zip(birth_rate, mortality, strict=True), strict=True):
            axes.annotate(str(year), point, xytext=(4, 3), textcoords="offset points", fontsize="x-small")
    across, top = np.linspace(0.85 * birth_rate.min(), 1.15 * birth_rate.max()), 1.25 * mortality.max()
    for part in MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, top * across[-1] / 1000):
        if 0 < (end := 1000 * part / across[-1]) < 0.97 * top:
            axes.plot(across, 1000 * part / across, color=GREY, linewidth=0.8, linestyle="--")
            axes.annotate(f" m(0) = {part:g}", (across[-1], end), color=GREY, fontsize="small", annotation_clip=False)
    axes.set(xlim=(across[0], across[-1]), ylim=(0, top))


def _parts_of_the_rate(table: pd.DataFrame) -> dict[str, str]:
    """Return the columns of the classes, which end with the open one, and a label for each."""
    labels = {}
    for column in table.columns:
        if found := re.fullmatch(r"m_(\d.*)_per_1000", column):
            labels[column] = "Age " + found[1].replace("_plus", "+").replace("_", "-")
            if found[1].endswith("plus"):
                break
    return labels


def _closed(table: pd.DataFrame) -> pd.DataFrame:
    closed = table.dropna(subset="width").astype({"width": float})
    return closed.assign(middle=closed["age"] + closed["width"] / 2)


def _class_labels(table: pd.DataFrame) -> list[str]:
    return [
        f"{age}+" if pd.isna(width) else str(age) if width == 1 else f"{age}-{age + width - 1}"
        for age, width in zip(table["age"], table["width"], strict=True)
    ]


def _survivors_panel(table: pd.DataFrame) -> Panel:
    start = table["age"].iloc[0]
    return Panel("Survivors", _AGE, f"Alive, of 100,000 {f'at age {start}' if start else 'born'}")


def _plain_numbers(*every_panel: Axes) -> None:
    for axes in every_panel:
        plain_numbers(axes)


FIGURES: dict[str, Callable[[Any], Figure]] = {
    "lags": lags,
    "model-table": life_table,
    "life-table": life_table,
    "life-tables": life_tables,
    "brass": brass,
    "decompose": decomposition,
    "standard-table": standard,
    "crude-rates": crude_rates,
}
