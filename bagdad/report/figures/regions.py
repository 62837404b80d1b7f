"""The figures of a region's totals, and of the plan of its sample."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.regions.sample_plan import SamplePlan
from bagdad.report.style import BLUE, COLOURS, GREY, RED, panels, plain_numbers, years_across

_FEW_POINTS = 15


def totals(estimate: Estimate) -> Figure:
    events = list(estimate.table.groupby("event", sort=False))
    figure = Figure(figsize=(9, 2.6 * (len(events) + 1)), layout="constrained")
    has_souls = "souls" in estimate.table
    share_title = "Per cent of the region's souls in the sample" if has_souls else "Per cent of the total recorded"
    titles = [*(str(event).title() for event, _ in events), share_title]
    *each, sampled = every_panel = panels(figure, len(titles), titles)
    for axes, (event, table), colour in zip(each, events, COLOURS, strict=False):
        year, marker = table["year"], "o" if len(table) < _FEW_POINTS else None
        axes.fill_between(year, table["low"], table["high"], color=colour, alpha=0.2, linewidth=0, label="95% interval")
        axes.plot(year, table["total"], color=colour, marker=marker, label="Estimate")
        axes.plot(
            year,
            table["recorded"],
            color=GREY,
            marker=marker,
            linewidth=1,
            label="In the sample" if has_souls else "Recorded",
        )
        share = 100 * (table["sample_souls"] / table["souls"] if has_souls else table["recorded"] / table["total"])
        sampled.step(year, share, where="mid", color=colour, marker=marker, label=str(event).title())
    for axes in every_panel:
        axes.set_ylim(0, 1.2 * axes.get_ylim()[1])
        axes.legend(frameon=False, ncols=3, loc="upper right", fontsize="small")
        years_across(axes)
        plain_numbers(axes)
    return figure


def plan(estimate: SamplePlan) -> Figure:
    table, summary, figure = estimate.table, estimate.summary, Figure(figsize=(10, 4.5), layout="constrained")
    titles = {"parish_cv": "Coefficient of variation of the total (per cent)", "parishes": "Chance of being drawn"}
    shown = [name for name in titles if name in summary]
    axes = dict(zip(shown, panels(figure, 1, [titles[name] for name in shown]), strict=True))
    if curve := axes.get("parish_cv"):
        needed = int(estimate.sizes["parishes"].iloc[0])
        size = np.unique(np.linspace(1, 2 * needed + 2, 200).round())
        curve.plot(size, 100 * float(summary["parish_cv"]) / np.sqrt(size), color=BLUE, label="A random sample")
        curve.plot(needed, 100 * float(summary["target_cv"]), "o", color=RED, label=f"The target: {needed} parishes")
        curve.set(xlabel="Parishes", ylim=(0, None))
        curve.xaxis.set_major_locator(MaxNLocator(integer=True))
        curve.legend(frameon=False)
    if drawn := axes.get("parishes"):
        for selected, colour, label in ((False, GREY, "Not drawn"), (True, RED, "Drawn")):
            rows = table[table["selected"] == selected]
            drawn.plot(rows["souls"], rows["probability"], "o", color=colour, label=label)
        drawn.set(xlabel="Souls", xlim=(0, None), ylim=(0, 1.05))
        drawn.legend(frameon=False, loc="lower right")
    return figure


FIGURES: dict[str, Callable[[Any], Figure]] = {"regional-total": totals, "sample-plan": plan}
