"""The best population history that a place's data allows, with an interval and a verdict for each period."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.balance import VITAL_EVENTS
from bagdad.analysis.loader.place import PlaceData, load_place
from bagdad.analysis.loader.register import common_years, pass_together
from bagdad.analysis.loader.selection import Selection, flagged_runs, flagged_years, periods_of, years_of
from bagdad.analysis.loader.stretches import FEWEST_YEARS, Stretch, stretch_of, unbroken_runs
from bagdad.analysis.projection.history import DRAWS, history_of
from bagdad.analysis.projection.inverse_projection import require_draws
from bagdad.analysis.projection.own_model import models_for
from bagdad.analysis.projection.verdicts import Verdict, judge
from bagdad.coding.periods import Months
from bagdad.coding.progress import Progress, silently
from bagdad.engines.calibration import CALIBRATED, ModelErrors
from bagdad.engines.population_history import History, Period
from bagdad.engines.resampling import interval
from bagdad.errors import MethodError, NotValidatedError
from bagdad.store.database import Database

MEASURES = ("population", "e0", "q0", "tfr", "completeness")
COLUMNS = (
    "year",
    "last_year",
    *(f"{measure}{end}" for measure in MEASURES for end in ("", "_low", "_high")),
    *("status", "verdict", "reason", "births", "deaths", "births_completeness", "deaths_completeness"),
)

_LACKS = {
    "births": "births or baptisms. Import them, or name their series with --births.",
    "deaths": "deaths or burials. Import them, or name their series with --deaths.",
    "population": "a count of its people. Import one, with the columns year and count and the event population; "
    "or give the people of the first year with --population N.",
}


@dataclass(frozen=True)
class PopulationHistory(Estimate):
    """`table` has a row for each period, and `counts` the population counts that were used."""

    counts: pd.DataFrame


@dataclass(frozen=True)
class HistoryOptions:
    period: int = 10
    family: str = "west"
    childbearing_age: float = 32.0
    starting_population: float | None = None
    draws: int = DRAWS
    seed: int = 0
    errors: ModelErrors = CALIBRATED


def reconstruct(
    database: Database, selection: Selection, options: HistoryOptions, progress: Progress | None = None
) -> PopulationHistory:
    progress = progress or silently
    require_draws(options.draws or -1, options.seed)
    models, model_name, notes = models_for(options.family, None)
    account = Account(fallbacks=notes)
    data = load_place(database, selection, events=(*VITAL_EVENTS, "population"), needed=())
    _require_all(data, options)
    asked = common_years([data.series[event] for event in VITAL_EVENTS], selection)
    periods_of(asked, options.period)
    runs = unbroken_runs(data, asked, account)
    stretches = [stretch_of(data, run, asked, account, start=options.starting_population) for run in runs]
    if not any(stretches):
        raise _nothing_to_go_by(data, runs, asked)

    random = np.random.default_rng(options.seed)
    rows = [row for run, stretch in zip(runs, stretches, strict=True) if not stretch for row in _uncounted(run, asked)]
    rows += _broken(runs, asked)
    for stretch in filter(None, stretches):
        progress("Judging the registers", 0)
        history = history_of(stretch, models, account, childbearing_age=options.childbearing_age, errors=options.errors)
        shown = periods_of(_within(stretch.years, asked), options.period)
        edges = [
            year - stretch.years.first_year for year in (*(one.first_year for one in shown), shown[-1].last_year + 1)
        ]
        periods = []
        for period in history.periods(edges, options.draws, random, errors=options.errors):
            periods.append(period.without_tables())
            progress("Drawing the intervals", len(periods) / len(shown))
        rows += _rows(stretch, history, edges, periods)

    table = pd.DataFrame(rows, columns=list(COLUMNS)).sort_values("year", ignore_index=True)
    _note_choices(table, model_name, options, account)
    counts = {
        "year": [count.time for count in account.counts],
        "population": [count.people for count in account.counts],
    }
    title = f"{data.place}, {years_of(asked)}: population history"
    return PopulationHistory("reconstruct", title, table, *account.labels(), counts=pd.DataFrame(counts))


def _require_all(data: PlaceData, options: HistoryOptions) -> None:
    """Name everything that is lacking at once, and with it whatever awaits a decision."""
    lacking = [event for event in VITAL_EVENTS if not data.series[event]]
    if not data.counts and options.starting_population is None:
        lacking.append("population")
    if not lacking:
        return
    lines = [f"A population history of {data.place} lacks:", *(f"  - {_LACKS[event]}" for event in lacking)]
    try:
        pass_together([one for one in data.series.values() if one], data.selection.asked, Account(), unbroken=False)
    except NotValidatedError as refusal:
        lines.append(f"Besides, {refusal}")
    raise MethodError("\n".join(lines), code="no-series")


def _nothing_to_go_by(data: PlaceData, runs: Sequence[Months], asked: Months) -> MethodError:
    if not runs:
        return MethodError(
            f"{data.place} has no {FEWEST_YEARS} unbroken years of births and deaths in {years_of(asked)}. "
            "Choose other years, or fill long gaps too with --fill-anyway.",
            code="broken-years",
        )
    return MethodError(
        f"The births and deaths of {data.place} are unbroken in {', '.join(map(years_of, runs))}, but its population "
        f"was counted in {', '.join(str(count.year) for count in data.counts)}. Import a count from those years, or "
        "give the people of the first year with --population N.",
        code="no-population",
    )


def _within(years: Months, asked: Months) -> Months:
    return Months(max(years.first, asked.first), min(years.last, asked.last))


def _empty_row(years: Months, status: str, reason: str) -> dict[str, Any]:
    row = {"year": years.first_year, "last_year": years.last_year}
    return row | {"status": status, "verdict": "unsupported", "reason": reason}


def _uncounted(run: Months, asked: Months) -> list[dict[str, Any]]:
    return [_empty_row(_within(run, asked), "observed", "no unbroken years lead to a count")]


def _broken(runs: Sequence[Months], asked: Months) -> list[dict[str, Any]]:
    months = 12 * np.arange(asked.first_year, asked.last_year + 1)
    broken = ~np.any([run.holds(months) for run in runs], axis=0)
    reason = "births or deaths are missing, and cannot be filled"
    return [_empty_row(years, "missing", reason) for years in flagged_runs(broken, asked.first_year)]


def _rows(
    stretch: Stretch, history: History, edges: Sequence[int], periods: Sequence[Period]
) -> Iterator[dict[str, Any]]:
    verdicts: list[Verdict] = judge(stretch, history, edges, periods)
    for (first, end), period, verdict in zip(pairwise(edges), periods, verdicts, strict=True):
        years = Months.of_years(stretch.years.first_year + first, stretch.years.first_year + end - 1)
        row = _empty_row(years, "filled" if stretch.filled[first:end].any() else "observed", verdict.reason)
        if verdict.word != "unsupported":
            row |= _figures(period) | {"verdict": verdict.word}
            row |= {event: getattr(history.flows, event)[first:end].sum() for event in VITAL_EVENTS}
        yield row


def _figures(period: Period) -> dict[str, float]:
    figures = dict(zip(("births_completeness", "deaths_completeness"), period.completeness[0], strict=True))
    for measure in MEASURES:
        values = period.completeness.mean(axis=1) if measure == "completeness" else getattr(period, measure)
        low, high = interval(values[1:])
        figures |= {measure: values[0], f"{measure}_low": min(low, values[0]), f"{measure}_high": max(high, values[0])}
    return figures


def _note_choices(table: pd.DataFrame, model_name: str, options: HistoryOptions, account: Account) -> None:
    account.assume("model", f"The model tables are {model_name}. Within a class of ages the choice hardly matters.")
    account.assume(
        "fertility-pattern",
        f"Fertility has a fixed age pattern, with a mean age at childbearing of {options.childbearing_age:g}.",
    )
    account.assume(
        "intervals",
        f"The 95% intervals come from {options.draws:,} draws, with seed {options.seed}. They cover chance, fills, "
        "completeness, migration, the first age structure and the model's own error. They leave out wrong counts or "
        "ages, and births and deaths missed unequally.",
    )
    for verdict, text in (("doubtful", "is doubtful"), ("unsupported", "has no estimate")):
        rows = table[table["verdict"] == verdict]
        years = [
            year for first, last in zip(rows["year"], rows["last_year"], strict=True) for year in range(first, last + 1)
        ]
        if years:
            account.warn(verdict, f"{flagged_years(np.bincount(years) > 0, 0)} {text}. Each row has its reason.")
