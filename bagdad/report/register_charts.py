"""The charts of the quality report. Hatching and shapes carry each meaning too, so they survive a grey print."""

import math
from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap, Normalize
from matplotlib.figure import Figure
from matplotlib.patches import Patch, Rectangle

from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray
from bagdad.report.figures.quality import MONTH_LETTERS, draw_ages, draw_season, mark_crises
from bagdad.report.quality_facts import SeriesFacts
from bagdad.report.style import BLUE, COLOURS, GREY, RED, plain_numbers, years_across
from bagdad.series.coverage import month_numbers, spans_of

_WIDTH = 9
_SUSPECTED = {"facecolor": "#fdf0d5", "edgecolor": "#e69f00", "hatch": "\\\\\\", "linewidth": 0}
_MISSING = {"facecolor": "#e4e4e4", "edgecolor": "#a0a0a0", "hatch": "///", "linewidth": 0}
_BLUES = LinearSegmentedColormap.from_list("events", ["#cfe3f3", BLUE, "#02243a"]).with_extremes(under="white")
_LINES = ("-", "--", ":", "-.")


def overview(series: Sequence[SeriesFacts], years: Months) -> Figure:
    """One bar for each series: its sound years and its gaps."""
    figure, axes = figure_of_years(0.85 + 0.32 * len(series), years)
    for row, one in enumerate(series):
        if one.tally is None:
            counts = [year for first, last in one.sound for year in range(first, last + 1)]
            axes.plot(counts, [row] * len(counts), "D", color=BLUE, markersize=4, label="Count or value")
            continue
        bars = [(first - 0.5, last + 1 - first) for first, last in one.sound]
        axes.broken_barh(bars, (row - 0.3, 0.6), color=BLUE, linewidth=0, label="Sound" if bars else None)
        for gap in (gap for gap in one.held.gaps if gap.state != "dismissed"):
            style, label = (_SUSPECTED, "Suspected gap") if gap.state == "suspected" else (_MISSING, "Confirmed gap")
            start, end = _ends(gap.months)
            axes.add_patch(Rectangle((start, row - 0.3), end - start, 0.6, label=label, **style))  # type: ignore[arg-type]
    axes.set_yticks(range(len(series)), [short_name(one) for one in series])
    axes.set_ylim(len(series) - 0.5, -0.5)
    axes.tick_params(axis="y", length=0)
    axes.grid(False, axis="y")
    axes.grid(axis="x", color="#e5e5e5")
    add_legend(figure, axes)
    return figure


def annual_curve(one: SeriesFacts, years: Months) -> Figure:
    figure, axes = figure_of_years(2.7, years)
    table = one.years.set_index("year")
    length = table.get("last_year", table.index.to_series()) + 1 - table.index
    observed = table["recorded"].where(table["status"] == "observed")
    axes.plot(observed.where(length == 1), color=BLUE, linewidth=1.1, marker=".", markersize=2.5, label="Recorded")
    if len(spans := observed[length > 1].dropna()):
        ends = spans.index - 0.5, spans.index + length[spans.index] - 0.5
        axes.hlines(spans / length[spans.index], *ends, color=BLUE, label="Yearly mean of a span")
    if len(part := table.loc[(table["status"] != "observed") & (table["recorded"] > 0) & (length == 1), "recorded"]):
        axes.plot(part, "x", color="#555555", markersize=4, label="Incomplete year")
    for gap in (gap for gap in one.held.gaps if gap.state != "dismissed"):
        style, label = (_SUSPECTED, "Suspected gap") if gap.state == "suspected" else (_MISSING, "Confirmed gap")
        axes.axvspan(*_ends(gap.months), label=label, zorder=0, **style)  # type: ignore[arg-type]
    if len(filled := table[table["status"] == "filled"]):
        reach = [filled["count"] - filled["low"], filled["high"] - filled["count"]]
        axes.errorbar(
            filled.index,
            filled["count"],
            reach,
            fmt="o",
            color=COLOURS[2],
            markersize=3,
            linewidth=0.8,
            label="Filled, 95%",
        )
    mark_crises(axes, table["recorded"].reindex([crisis.first_year for crisis in one.crises]))
    axes.set_ylim(0, 1.12 * max(axes.get_ylim()[1], 1))
    for change in (change for change in one.keepers if years.first_year <= change.year <= years.last_year):
        axes.axvline(change.year - 0.5, color="black", linestyle=":", linewidth=0.9, label="New keeper")
        top = (change.year - 0.5, axes.get_ylim()[1])
        axes.annotate(
            change.keeper[:24], top, (2, 0), textcoords="offset points", rotation=90, va="top", size=7, parse_math=False
        )
    axes.set_ylabel(f"{one.held.info.term.capitalize()} a year")
    plain_numbers(axes)
    add_legend(figure, axes)
    return figure


def heat_map(one: SeriesFacts, years: Months) -> Figure:
    """A month without events is white. A missing one is hatched."""
    tally, held = one.tally, one.held
    assert tally is not None
    figure, axes = figure_of_years(2.7, years)
    months = month_numbers(Months.of_years(int(tally.years[0]), int(tally.years[-1])))
    by_month = ~(tally.annual | tally.spanned)[:, None]
    suspected = held.in_gaps(months, "suspected").reshape(-1, 12)
    seen = held.observed(months).reshape(-1, 12) & by_month
    top = max(float(np.quantile(tally.monthly[seen], 0.995)) if seen.any() else 1, 2)
    image = axes.imshow(
        np.ma.masked_array(tally.monthly, ~seen | (suspected & (tally.monthly == 0))).T,
        _BLUES,
        Normalize(1e-6, math.ceil(top)),
        aspect="auto",
        interpolation="none",
        extent=(tally.years[0] - 0.5, tally.years[-1] + 0.5, 12.5, 0.5),
        zorder=2,
    )
    axes.add_patch(Rectangle((years.first_year - 0.5, 0.5), years.last_year + 1 - years.first_year, 12, **_MISSING))  # type: ignore[arg-type]
    _cells(axes, suspected, int(tally.years[0]))
    axes.set_xlim(years.first_year - 1, years.last_year + 1)
    axes.set_yticks(range(1, 13), MONTH_LETTERS, size=7)
    axes.grid(False)
    keys = [
        Patch(facecolor="white", edgecolor=GREY, label="No event (a true zero)"),
        Patch(label="Missing, or not by month", **_MISSING),  # type: ignore[arg-type]
        *([Patch(label="Suspected gap", **_SUSPECTED)] if suspected.any() else []),  # type: ignore[arg-type]
    ]
    figure.legend(handles=keys, frameon=False, loc="outside lower left", ncols=3, fontsize="small")
    scale = figure.colorbar(image, ax=axes, pad=0.01, aspect=12, fraction=0.02, extend="max")
    scale.set_label(f"{held.info.term.capitalize()} a month", size="small")
    return figure


def seasons(series: Sequence[SeriesFacts]) -> Figure:
    rows = math.ceil(len(series) / 3)
    figure = Figure(figsize=(_WIDTH, 2.3 * rows), layout="constrained")
    top = max(one.seasons["high"].max() for one in series if one.seasons is not None)
    for number, one in enumerate(series, 1):
        assert one.seasons is not None
        axes = _tidied(figure.add_subplot(rows, 3, number))
        axes.set_title(f"{short_name(one)} ({one.seasons['events'].sum():,.0f})", loc="left", size="medium")
        draw_season(axes, one.seasons)
        axes.set_ylim(0, 1.05 * top)
    return figure


def ages(one: SeriesFacts) -> Figure:
    assert one.ages is not None
    figure, counts = Figure(figsize=(_WIDTH, 2.7), layout="constrained"), np.trim_zeros(one.ages, "b")
    draw_ages(_tidied(figure.add_subplot()), pd.DataFrame({"age": np.arange(len(counts)), "count": counts}))
    return figure


def unknowns(one: SeriesFacts, years: Months) -> Figure:
    figure, axes = figure_of_years(1.8, years)
    for number, (name, shares) in enumerate(one.unknowns.items()):
        style = {"color": (BLUE, RED, COLOURS[2], GREY)[number], "linestyle": _LINES[number], "marker": "."}
        middles = np.clip(shares.index + 2, years.first_year, years.last_year)
        axes.plot(middles, shares.to_numpy(), markersize=3, label=name.replace("_", " ").capitalize(), **style)  # type: ignore[arg-type]
    axes.set_ylim(-5, 105)
    axes.set_ylabel("% unknown")
    add_legend(figure, axes)
    return figure


def short_name(one: SeriesFacts) -> str:
    info = one.held.info
    return info.term.capitalize() + (f" ({info.label})" if info.label else "")


def _cells(axes: Axes, marked: BoolArray, first_year: int) -> None:
    for month, by_year in enumerate(marked.T, 1):
        bars = [(first - 0.5, last + 1 - first) for first, last in spans_of(by_year, first_year)]
        axes.broken_barh(bars, (month - 0.5, 1), zorder=1.5, **_SUSPECTED)  # type: ignore[arg-type]


def _ends(months: Months) -> tuple[float, float]:
    """A year's figure is drawn at its number, so the year itself runs from half a unit before."""
    return months.first / 12 - 0.5, (months.last + 1) / 12 - 0.5


def figure_of_years(height: float, years: Months) -> tuple[Figure, Axes]:
    figure = Figure(figsize=(_WIDTH, height), layout="constrained")
    axes = _tidied(figure.add_subplot())
    axes.set_xlim(years.first_year - 1, years.last_year + 1)
    years_across(axes)
    return figure, axes


def _tidied(axes: Axes) -> Axes:
    axes.spines[["top", "right"]].set_visible(False)
    axes.grid(axis="y", color="#e5e5e5")
    axes.set_axisbelow(True)
    return axes


def add_legend(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    if once := dict(zip(labels, handles, strict=True)):
        figure.legend(
            list(once.values()), list(once), frameon=False, loc="outside lower left", ncols=7, fontsize="small"
        )
