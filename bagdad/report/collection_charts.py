"""The charts of a collection's report. The states differ in lightness too, so they survive a grey print."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from bagdad.coding.periods import Months
from bagdad.report.collection_facts import CollectionFacts, Line, State
from bagdad.report.register_charts import add_legend, figure_of_years
from bagdad.report.style import BLUE, COLOURS, GREY, RED, plain_numbers

_STATES = {
    State.NO_REGISTER: ("No register", "white"),
    State.SOUND: ("Sound", BLUE),
    State.MISSING: ("Missing, or partly", "#d4d4d4"),
    State.OPEN: ("Awaits a decision", "#f0a202"),
}
_MOST_NAMED = 250
_LINES = ("-", "--", ":")


def parishes_by_year(lines: Sequence[Line], years: Months) -> Figure:
    """A row for each series, with the earliest at the top."""
    lines = sorted(lines, key=lambda line: (np.argmax(line.states != State.NO_REGISTER), line.info.name))
    row_height = float(np.clip(6 / len(lines), 0.075, 0.25))
    figure, axes = figure_of_years(1.1 + row_height * min(len(lines), _MOST_NAMED), years)
    axes.imshow(
        np.array([line.states for line in lines]),
        ListedColormap([colour for _, colour in _STATES.values()]),
        vmin=-0.5,
        vmax=len(_STATES) - 0.5,
        aspect="auto",
        interpolation="none",
        extent=(years.first_year - 0.5, years.last_year + 0.5, len(lines) - 0.5, -0.5),
    )
    named = lines if len(lines) <= _MOST_NAMED else []
    names = [line.info.place[:30] + (f" ({line.info.label})" if line.info.label else "") for line in named]
    axes.set_yticks(range(len(names)), names, size=min(9, 70 * row_height), parse_math=False)
    axes.tick_params(axis="y", length=0)
    axes.tick_params(axis="x", labeltop=len(lines) > 40)
    axes.grid(False)
    keys = [Patch(facecolor=colour, edgecolor=GREY, label=label) for label, colour in _STATES.values()]
    figure.legend(handles=keys, frameon=False, loc="outside upper left", ncols=4, fontsize="small")
    return figure


def parishes_observed(facts: CollectionFacts) -> Figure:
    figure, axes = figure_of_years(2.5, facts.years)
    each = np.arange(facts.years.first_year, facts.years.last_year + 1)
    for (event, lines), colour, style in zip(facts.lines.items(), COLOURS, _LINES, strict=False):
        sound: dict[str, np.ndarray] = {}
        for line in lines:
            sound[line.info.place_key] = sound.get(line.info.place_key, False) | (line.states == State.SOUND)
        label = f"{event.title()}, of {len(sound):,}"
        axes.step(each, np.sum(list(sound.values()), axis=0), where="mid", color=colour, linestyle=style, label=label)
    axes.set_ylim(0, 1.05 * max(axes.get_ylim()[1], 1))
    axes.yaxis.set_major_locator(MaxNLocator(5, integer=True))
    axes.set_ylabel("Parishes with a sound year")
    add_legend(figure, axes)
    return figure


def regional_curve(event: str, table: pd.DataFrame, years: Months) -> Figure:
    figure, axes = figure_of_years(2.7, years)
    colour = RED if event == "deaths" else BLUE
    axes.fill_between(table["year"], table["low"], table["high"], color=colour, alpha=0.2, lw=0, label="95% interval")
    axes.plot(table["year"], table["total"], color=colour, linewidth=1.2, label="With the missing years filled")
    axes.plot(table["year"], table["recorded"], color=GREY, linewidth=0.9, label="Recorded in sound years")
    axes.set_ylim(bottom=0)
    axes.set_ylabel(f"{event.title()} a year")
    plain_numbers(axes)
    add_legend(figure, axes)
    return figure


def reach_of_crises(facts: CollectionFacts) -> Figure:
    figure, axes = figure_of_years(2.5, facts.years)
    shares = facts.reach["struck"] / facts.reach["judged"]
    axes.bar(shares.index, shares, width=1, color=RED, linewidth=0)
    named: list[int] = []
    room = (facts.years.last_year - facts.years.first_year) / 25
    for year in shares[[crisis.year for crisis in facts.crises]].sort_values(ascending=False).index.tolist():
        if all(abs(year - other) > room for other in named):
            named.append(year)
            axes.annotate(str(year), (year, shares[year]), (0, 2), textcoords="offset points", ha="center", size=8)
    axes.set_ylim(0, 1.1)
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    axes.set_ylabel("Parishes in crisis")
    return figure
