"""The heaping of one series' ages, and their correction."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.age_correction import corrected_rows
from bagdad.analysis.loader.ages import SEX_CODES, AgedRows
from bagdad.analysis.loader.place import Account, years_of
from bagdad.analysis.loader.register import choose_series, flagged_years, population_counts
from bagdad.coding.periods import Months, years_asked
from bagdad.coding.phrases import counted
from bagdad.engines import heaping as engine
from bagdad.engines.age_classes import AGES
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.coale_demeny import SEXES
from bagdad.errors import MethodError, UsageError, one_of
from bagdad.export.gate import pass_gate
from bagdad.series.held import HeldSeries
from bagdad.series.stated_ages import stated_ages, years_ahead
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo, one_series
from bagdad.validation.checking import freshly_checked

_FEWEST_FOR_AN_INDEX = 200


@dataclass(frozen=True)
class Heaping(Estimate):
    """`table` is by age as stated, `digits` by final digit, and `classes` by five years centred on a round age."""

    digits: pd.DataFrame
    classes: pd.DataFrame


@dataclass(frozen=True)
class HeapingRequest:
    series: str
    first: int | None
    last: int | None
    sex: str
    correct: bool
    births: Sequence[str]
    age_classes: Sequence[int] | None
    family: str
    unchecked: bool


def heaping(database: Database, request: HeapingRequest) -> Heaping:
    asked, sex, account = years_asked(request.first, request.last), one_of(request.sex, SEXES, "sex"), Account()
    if not request.correct and (request.births or request.age_classes):
        raise UsageError("--births and --age-classes belong to the correction. Add --correct, or leave them out.")
    with freshly_checked(database, lambda connection: _series_needed(connection, request)) as (connection, infos):
        account.fallbacks += pass_gate(connection, infos[:1], asked, unchecked=request.unchecked)
        series, *births = (HeldSeries.load(connection, info) for info in infos)
    account.series += infos
    rows, aged = series.rows, AgedRows.of(series)
    within = series.coverage.counted & rows.touching(asked)
    chosen = within if sex == "both" else within & (aged.sex == SEX_CODES[sex])
    counts = stated_ages(series, chosen)
    if np.isnan(engine.whipple(counts)):
        whose = "" if sex == "both" else f"{sex} "
        raise MethodError(
            f"{series.info.name} has no {whose}ages from 23 to 62 in single years there, so no heaping is measured. "
            "Choose other years, or a series with such ages."
        )
    years = Months.of_years(int(rows.year[chosen].min()), int(rows.last_year[chosen].max()))
    table = pd.DataFrame({"age": AGES, "count": counts})
    summary = {"whipple": engine.whipple(counts), "myers": engine.myers(counts), "ages": float(counts.sum())}
    summary["digit_0"], summary["digit_5"] = engine.digit_shares(counts)[[0, 5]].tolist()
    if request.correct:
        table["corrected"] = corrected = _corrected(series, within, births, request, account)
        summary |= {"whipple_corrected": engine.whipple(corrected), "myers_corrected": engine.myers(corrected)}
    account.assumptions.append(
        "Ages are as stated. Whipple's index is of ages 23-62, Myers' of 10-89, and the digits' shares of 8-77."
    )
    if (left_out := rows.value[chosen].sum() - counts.sum()) >= 0.5:
        account.fallbacks.append(f"Left out, for being vague or unknown: {counted(left_out, 'age')}.")
    if counts.sum() < _FEWEST_FOR_AN_INDEX:
        account.fallbacks.append(
            f"Warning: with under {_FEWEST_FOR_AN_INDEX} ages, chance alone moves the indices far."
        )
    table = table.iloc[: np.flatnonzero(table.drop(columns="age").any(axis=1))[-1] + 1]
    digits = {"digit": np.arange(10), "share": engine.digit_shares(counts), "blended": engine.blended_shares(counts)}
    title = f"{series.info.place}, {series.info.term} of {years_of(years)}: age heaping"
    return Heaping(
        "heaping",
        title,
        table,
        *account.labels(),
        summary=summary,
        digits=pd.DataFrame(digits),
        classes=_centred(table),
    )


def _series_needed(connection: Connection, request: HeapingRequest) -> list[SeriesInfo]:
    info = one_series(connection, request.series)
    if info.event not in ("deaths", "population"):
        raise MethodError(f"{info.name} holds {info.term}. Heaping is measured on deaths or on a population.")
    place = info.name.partition("/")[0]
    return [info, *(choose_series(connection, place, "births", request.births) if request.correct else [])]


def _corrected(
    series: HeldSeries, within: BoolArray, births: Sequence[HeldSeries], request: HeapingRequest, account: Account
) -> FloatArray:
    """Return the corrected counts by age as stated. Each census is corrected by itself, with both sexes together."""
    rows, ahead = series.rows, years_ahead(series, within)
    parts: list[tuple[BoolArray, float | None]] = [(within, None)]
    if series.info.event == "population":
        times = {count.year: count.time for count in population_counts([series])}
        years = np.unique(rows.year[within]).tolist()
        parts = [(within & (rows.year == year), times.get(year, year)) for year in years]
        if len(years) > 1:
            listed = flagged_years(np.bincount(years) > 0, 0)
            account.fallbacks.append(f"The counts of {listed} are added up. Choose one with --from and --to.")
    classes = request.age_classes and [max(age - ahead, 0) for age in request.age_classes]
    aged, counts = AgedRows.as_stated(series), np.zeros(len(AGES))
    for chosen, time in parts:
        done, notes = corrected_rows(
            aged.take(chosen), births, time=time, classes=classes, family=request.family, ahead=ahead
        )
        account.assumptions += notes[:1]
        account.fallbacks += notes[1:]
        wanted = (done.first == done.last) & ~done.stillborn & (done.first + ahead < len(AGES))
        if (sex := request.sex.lower()) != "both":
            wanted &= done.sex == SEX_CODES[sex]
        counts += np.bincount(done.first[wanted] + ahead, done.value[wanted], len(AGES))
    return counts


def _centred(table: pd.DataFrame) -> pd.DataFrame:
    centres = 5 * ((table["age"] + 2) // 5)
    classes = table.drop(columns="age").groupby(centres).sum().reset_index(names="centre")
    classes.insert(0, "age", [f"{max(centre - 2, 0)}-{centre + 2}" for centre in classes["centre"]])
    return classes
