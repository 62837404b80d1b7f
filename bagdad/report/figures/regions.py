"""The figures of a region's totals, and of the plan of its sample."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.regions.sample_plan import SamplePlan
from bagdad.report.style import BLUE, COLOURS, RED, Panel, nth_line, panels, plain_numbers, years_across

_FEW_POINTS = 15


def totals(estimate: Estimate) -> Figure:
    events = list(estimate.table.groupby("event", sort=False))
    figure = Figure(figsize=(9, 2.6 * (len(events) + 1)), layout="constrained")
    has_souls = "souls" in estimate.table
    is_yearly = (estimate.table["year"] == estimate.table.get("last_year", estimate.table["year"])).all()
    unit = "Events a year" if is_yearly else "Events in the period"
    titles = [Panel(str(event).title(), "Year", unit) for event, _ in events]
    if has_souls:
        titles.append(Panel("The sample's share", "Year", "Per cent of the souls"))
    else:
        titles.append(Panel("The share that is recorded", "Year", "Per cent of the total"))
    *each, sampled = every_panel = panels(figure, len(titles), titles)
    for number, (axes, (event, table)) in enumerate(zip(each, events, strict=True)):
        colour = COLOURS[number]
        year = (table["year"] + table.get("last_year", table["year"])) / 2
        marker = "o" if len(table) < _FEW_POINTS else None
        axes.fill_between(year, table["low"], table["high"], color=colour, alpha=0.2, linewidth=0, label="95% interval")
        axes.plot(year, table["total"], color=colour, marker=marker, label="Estimate")
        axes.plot(
            year,
            table["recorded"],
            color="#555555",
            linestyle="--",
            marker=marker,
            linewidth=1,
            label="In the sample" if has_souls else "Recorded",
        )
        share = 100 * (table["sample_souls"] / table["souls"] if has_souls else table["recorded"] / table["total"])
        look = nth_line(number) if marker else nth_line(number) | {"marker": None}
        sampled.step(year, share, where="mid", label=str(event).title(), **look)
    for axes in every_panel:
        axes.set_ylim(0, 1.2 * axes.get_ylim()[1])
        axes.legend(frameon=False, ncols=3, loc="upper right", fontsize="small")
        years_across(axes)
        plain_numbers(axes)
    return figure


def plan(estimate: SamplePlan) -> Figure:
    table, summary, figure = estimate.table, estimate.summary, Figure(figsize=(10, 4.5), layout="constrained")
    titles = {
        "parish_cv": Panel("Precision of the total", "Parishes in the sample", "Coefficient of variation (per cent)"),
        "parishes": Panel("The parishes", "Souls", "Chance of being drawn"),
    }
    shown = [name for name in titles if name in summary]
    axes = dict(zip(shown, panels(figure, 1, [titles[name] for name in shown]), strict=True))
    if curve := axes.get("parish_cv"):
        needed = int(estimate.sizes["parishes"].iloc[0])
        size = np.unique(np.linspace(1, 2 * needed + 2, 200).round())
        curve.plot(size, 100 * float(summary["parish_cv"]) / np.sqrt(size), color=BLUE, label="A random sample")
        curve.plot(needed, 100 * float(summary["target_cv"]), "o", color=RED, label=f"The target: {needed} parishes")
        curve.set_ylim(bottom=0)
        curve.xaxis.set_major_locator(MaxNLocator(integer=True))
        curve.legend(frameon=False)
    if drawn := axes.get("parishes"):
        for selected, colour, fill, label in ((False, "#555555", "none", "Not drawn"), (True, RED, "full", "Drawn")):
            rows = table[table["selected"] == selected]
            drawn.plot(rows["souls"], rows["probability"], "o", color=colour, fillstyle=fill, label=label)
        drawn.set(xlim=(0, None), ylim=(0, 1.05))
        drawn.legend(frameon=False, loc="lower right")
    return figure


FIGURES: dict[str, Callable[[Any], Figure]] = {"regional-total": totals, "sample-plan": plan}
