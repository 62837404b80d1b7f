"""The figures of life tables, their comparisons, crude rates and lags."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.mortality.comparisons import StandardTable
from bagdad.analysis.mortality.lags import LagModel
from bagdad.report.filled_years import hatch_filled_years, is_filled
from bagdad.report.style import BLUE, COLOURS, GREY, RED, panels, plain_numbers, years_across

_FEW_POINTS = 25


def life_table(estimate: Estimate) -> Figure:
    table = estimate.table[estimate.table["width"].fillna(1) > 0]  # without a first row for the stillborn
    closed = _closed(table)
    figure = Figure(figsize=(10, 4), layout="constrained")
    survivors, rates = both = panels(figure, 1, [_survivors_of(table), "Death rate (per thousand)"])
    survivors.plot(table["age"], table["lx"], color=BLUE)
    if "lx_low" in table:
        is_drawn = any(getattr(note, "code", "") == "resampling" for note in estimate.assumptions)
        label = "95%" if is_drawn else "Stated range"
        survivors.fill_between(table["age"], table["lx_low"], table["lx_high"], color=BLUE, alpha=0.2, label=label)
        survivors.legend(frameon=False)
    survivors.set_ylim(bottom=0)
    rate = (1000 * closed["dx"] / closed["Lx"]).where(closed["dx"] > 0)  # a logarithmic scale has no zero
    rates.plot(closed["middle"], rate, color=RED, marker="." if len(closed) < _FEW_POINTS or rate.hasnans else None)
    if rate.count():
        rates.set_yscale("log")
        rates.set_ylim(10 ** np.floor(np.log10(rate.min()) - 0.01), 10 ** np.ceil(np.log10(rate.max())))
    _ages_across(*both)
    return figure


def life_tables(estimate: Estimate) -> Figure:
    """Life expectancy and the first class's q, period by period."""
    table = estimate.table[estimate.table["width"].fillna(1) > 0].groupby("year").head(1)
    middle, start = (table["year"] + table["last_year"]) / 2, table["age"].iloc[0]
    figure = Figure(figsize=(10, 4), layout="constrained")
    titles = [f"Life expectancy at age {start} (years)", "Probability of dying in the first class of age"]
    for axes, column in zip(panels(figure, 1, titles), ("ex", "qx"), strict=True):
        axes.plot(middle, table[column], color=BLUE, marker="o" if len(table) < _FEW_POINTS else None)
        if f"{column}_low" in table:
            axes.fill_between(middle, table[f"{column}_low"], table[f"{column}_high"], color=BLUE, alpha=0.2)
        hatch_filled_years(axes, table)
        if is_filled(table).any():
            axes.legend(loc="lower right", framealpha=1)
        axes.set_ylim(0, 1.05 * axes.get_ylim()[1])
        years_across(axes)
    return figure


def brass(estimate: Estimate) -> Figure:
    table, summary = estimate.table, estimate.summary
    figure = Figure(figsize=(10, 4), layout="constrained")
    logits, survivors = panels(figure, 1, ["Logit of survivors", _survivors_of(table)])
    alpha, beta = float(summary["alpha"]), float(summary["beta"])
    logits.plot(table["logit_standard"], table["logit_observed"], "o", color=RED, markersize=4)
    logits.plot(table["logit_standard"], alpha + beta * table["logit_standard"], color=BLUE)
    logits.set_xlabel(f"Logit of the standard (alpha {alpha:z.3f}, beta {beta:.3f})")
    survivors.plot(table["age"], table["lx_observed"], "o", color=RED, markersize=4, label="Observed")
    survivors.plot(table["age"], table["lx"], color=BLUE, label="Fitted")
    survivors.set_ylim(bottom=0)
    survivors.legend(frameon=False)
    _ages_across(survivors)
    return figure


def decomposition(estimate: Estimate) -> Figure:
    table = estimate.table
    figure = Figure(figsize=(10, 4), layout="constrained")
    (axes,) = panels(figure, 1, [f"Each class's part in a difference of {estimate.summary['difference']:z.2f} years"])
    parts = table["contribution"]
    axes.bar(range(len(table)), parts, color=[BLUE if part >= 0 else RED for part in parts])
    step = 1 + len(table) // _FEW_POINTS
    axes.set_xticks(range(0, len(table), step), _class_labels(table)[::step], rotation=45)
    axes.axhline(0, color="black", linewidth=0.8)
    axes.set_axisbelow(True)
    axes.set_xlabel("Age")
    return figure


def standard(estimate: Estimate) -> Figure:
    assert isinstance(estimate, StandardTable)
    closed = _closed(estimate.table)
    figure = Figure(figsize=(10, 4), layout="constrained")
    levels, shapes = both = panels(figure, 1, ["Probability of dying in the class", "Index (standard = 100)"])
    for _, place in estimate.indices.groupby("place", sort=False):
        levels.plot(closed["middle"], place["qx"], color=GREY, linewidth=0.5, alpha=0.5)
    levels.fill_between(
        closed["middle"], closed["lower_quartile"], closed["upper_quartile"], color=BLUE, alpha=0.25, label="Quartiles"
    )
    levels.plot(closed["middle"], closed["median"], color=BLUE, linewidth=2, label="Median")
    grouped = estimate.indices.merge(estimate.places[["place", "group"]])
    for number, (group, members) in enumerate(grouped.groupby("group")):
        label = f"Group {group} ({members['place'].nunique()})"
        colour = COLOURS[number % len(COLOURS)]
        shapes.plot(closed["middle"], members.groupby("age")["index"].mean(), color=colour, marker=".", label=label)
    shapes.axhline(100, color="black", linewidth=0.8)
    for axes in both:
        axes.set_ylim(bottom=0)
        if axes.get_legend_handles_labels()[0]:
            axes.legend(frameon=False)
    _ages_across(*both)
    return figure


def crude_rates(estimate: Estimate) -> Figure:
    table = estimate.table
    figure = Figure(figsize=(10, 4.5), layout="constrained")
    titles = ["Death rate (per thousand)", *(["Infant mortality (per thousand births)"] if "q0" in table else [])]
    parts, *infants = panels(figure, 1, titles)
    length = table["last_year"] + 1 - table["year"]
    middle, width = table["year"] + (length - 1) / 2, length * (0.9 if len(table) < 2 * _FEW_POINTS else 1)
    parts.bar(middle, table["m_per_1000"], width, color=GREY)
    below = 0 * table["m_per_1000"]
    for number, (column, label) in enumerate(_parts_of_the_rate(table).items()):
        parts.bar(middle, table[column].fillna(0), width, below, color=COLOURS[number % len(COLOURS)], label=label)
        below = below + table[column].fillna(0)
    if "m_low_per_1000" in table:
        parts.vlines(middle, table["m_low_per_1000"], table["m_high_per_1000"], color="black", linewidth=0.8)
    hatch_filled_years(parts, table, zorder=2)
    parts.set_ylim(0, 1.2 * table.filter(items=["m_per_1000", "m_high_per_1000"]).max().max() or 1)
    if parts.get_legend_handles_labels()[0]:
        parts.legend(framealpha=1, edgecolor="none", ncols=4, loc="upper right")
    parts.set_axisbelow(True)
    years_across(parts)
    for axes in infants:
        _infants_against_births(axes, table.dropna(subset="q0"))
    return figure


def lags(estimate: LagModel) -> Figure:
    figure, years = Figure(figsize=(10, 7), layout="constrained"), estimate.years.set_index("year")
    titles = ["Y", "X", "Yearly change in Y", "Effect of X by lag, with 95% intervals"]
    y, x, fit, effects = panels(figure, 2, titles)
    for axes, column, name in ((y, "y", estimate.series), (x, "x", estimate.indicator)):
        axes.plot(years[column], color=BLUE, linewidth=1.2)
        axes.set_title(f"{column.upper()}: {name}", loc="left", fontsize="medium", parse_math=False)
        if column == "y":
            hatch_filled_years(axes, estimate.years)
        if "crisis" in years:
            band = axes.get_xaxis_transform()
            axes.bar(years.index[years["crisis"]], 1, 1, transform=band, color="#eeeeee", zorder=0, label="Crisis")
        if axes.get_legend_handles_labels()[0]:
            axes.legend(frameon=False)
    fit.plot(years["change"], color=GREY, linewidth=0.9, label="Observed")
    fit.plot(years["fitted"], color=RED, linewidth=1.2, label="Fitted")
    hatch_filled_years(fit, estimate.years)
    fit.legend(frameon=False, ncols=3)
    for axes in (y, x, fit):
        years_across(axes)
        plain_numbers(axes)
    terms = estimate.table[estimate.table["term"].str.match(r"(S|dX)\(")]
    effects.errorbar(
        range(len(terms)), terms["coefficient"], terms["high"] - terms["coefficient"], fmt="o", color=BLUE, capsize=4
    )
    effects.axhline(0, color=GREY, linewidth=0.8)
    effects.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    effects.set(xlabel="Years earlier", xlim=(-0.5, len(terms) - 0.5))
    return figure


def _infants_against_births(axes: Axes, table: pd.DataFrame) -> None:
    """Along each curve, infants' deaths are the same part of the death rate."""
    birth_rate, mortality = table["n_per_1000"], 1000 * table["q0"]
    filled = is_filled(table)
    axes.plot(birth_rate[~filled], mortality[~filled], "o", color=BLUE, markersize=4)
    if filled.any():
        axes.plot(birth_rate[filled], mortality[filled], "o", color="black", markerfacecolor="white", label="Filled")
        axes.legend(frameon=False, loc="lower left")
    axes.set_xlabel("Birth rate (per thousand)")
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


def _survivors_of(table: pd.DataFrame) -> str:
    start = table["age"].iloc[0]
    return f"Survivors of 100,000 {f'at age {start}' if start else 'births'}"


def _ages_across(*every_panel: Axes) -> None:
    for axes in every_panel:
        axes.set_xlabel("Age")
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
