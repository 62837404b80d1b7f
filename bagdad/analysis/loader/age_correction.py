"""Rossi's correction of heaped ages, for the living and for the dead. Stored ages never change."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.register import Register
from bagdad.coding.notes import Note
from bagdad.coding.periods import UNKNOWN, Months
from bagdad.engines import heaping
from bagdad.engines.age_classes import AGES
from bagdad.engines.arrays import FloatArray, IntArray
from bagdad.engines.coale_demeny import FAMILIES
from bagdad.errors import UsageError, one_of
from bagdad.series.aged_rows import AgedRows

DECENNIAL_CLASSES = range(8, 89, 10)  # as stated, so that each holds the ages that are drawn to its 0 and its 5
_YEARS_THAT_STAND_IN = 10
_AGES = AGES[: heaping.OLDEST_CORRECTED + 1]


def corrected_rows(
    rows: AgedRows,
    births: Register,
    *,
    time: float | None,
    classes: Sequence[int] | None = None,
    family: str = "west",
    ahead: int = 0,
) -> tuple[AgedRows, list[str]]:
    """Share each class's single ages out as its cohorts' births and a model table would. Class totals are kept.

    `time` is that of a count of the living, and None for deaths. `classes` start at completed ages; by default they
    are decennial, and follow the round ages of a register that states them `ahead` by a year.
    """
    starts = [age - ahead for age in DECENNIAL_CLASSES] if classes is None else list(classes)
    if not starts or starts != sorted(set(starts)) or starts[0] < 0 or starts[-1] > _AGES[-1]:
        raise UsageError(f"Give the first age of each class in rising order, up to {_AGES[-1]}, as in 8,18,28.")
    by_level = heaping.patterns(one_of(family, FAMILIES, "family"), of_deaths=time is None)
    single = (rows.first == rows.last) & (rows.first != UNKNOWN) & ~rows.stillborn
    # No single age may be put inside an open class, or beyond the end of a table.
    end = len(_AGES) - ahead * (classes is None)
    if single.any() and not rows.is_act.any():
        starts[0], end = max(starts[0], int(rows.first[single].min())), min(end, int(rows.first[single].max()) + 1)
    single &= rows.first < end
    heaped = single & (rows.first >= starts[0]) & (rows.birthday == UNKNOWN) & (rows.value > 0)
    if not heaped.any():
        text = f"No single age from {starts[0]} on is stated without a date of birth, so none is corrected."
        return rows, [Note("ages-not-corrected", text)]

    years, year = np.unique(rows.year, return_inverse=True)
    born = (1.0 * years if time is None else np.full(len(years), time - 1))[:, None] - _AGES
    cohorts, notes = _cohorts(births, born, slice(starts[0], int(rows.first[heaped].max()) + 1))
    observed = np.bincount(rows.first[single], rows.value[single], len(_AGES)).astype(np.float64)
    likeliest = heaping.level_by_shape(observed, cohorts.sum(axis=0), by_level)
    # Those of unknown or vague age are of the same cohorts, so only a part of each cohort can be among these.
    cohorts_seen = cohorts.sum(axis=0) * rows.value[single].sum() / rows.value[~rows.stillborn].sum()

    parts, unmatched = [rows.take(~heaped)], []
    for first, after in pairwise([starts[0], *(age for age in starts if starts[0] < age < end), end]):
        ages, within = _AGES[first:after], heaped & (rows.first >= first) & (rows.first < after)
        if not within.any():
            continue
        level, matched = likeliest, True
        if np.ptp(cohorts) or cohorts.max() > 1:  # the births are known
            level, matched = heaping.level_by_sum(observed[ages].sum(), cohorts_seen[ages], by_level[:, ages], level)
        if not matched:
            unmatched.append(f"{first}-{after - 1}")
        parts.append(
            _shared(rows.take(within), year[within], ages, np.maximum(cohorts, 1e-9)[:, ages] * by_level[level, ages])
        )
    if unmatched:
        text = (
            f"At ages {', '.join(unmatched)} no model table gives the number observed, through migration or "
            "under-registration. The nearest was scaled to it."
        )
        notes.append(Note("ages-scaled", text))
    whose = "of the dead" if time is None else "of the living"
    done = (
        f"Ages {starts[0]}-{end - 1} {whose}, in completed years, are corrected for heaping (Rossi; {family.title()})."
    )
    return AgedRows.joined(parts), [Note("ages-corrected", done), *notes]


def _shared(rows: AgedRows, year: IntArray, ages: IntArray, expected: FloatArray) -> AgedRows:
    """Each year and sex keeps its total."""
    _, one_of_each, group = np.unique(3 * year + rows.sex, return_index=True, return_inverse=True)
    shares = (expected / expected.sum(axis=1, keepdims=True))[year[one_of_each]]
    value, age = (np.bincount(group, rows.value)[:, None] * shares).ravel(), np.tile(ages, len(one_of_each))
    kept = {name: getattr(rows, name)[one_of_each].repeat(len(ages)) for name in vars(rows)}
    return replace(AgedRows(**kept), value=value, first=age, last=age)


def _cohorts(births: Register, born: FloatArray, used: slice) -> tuple[FloatArray, list[str]]:
    """Return the live births of the twelve months from each time `born`, and notes."""
    account = Account()
    years = _years_drawn_on(births, born)
    if years is None:
        account.note(
            "equal-cohorts", "Without sound births, all cohorts are taken as equal, so ages are only smoothed."
        )
        return np.ones(born.shape), account.fallbacks
    totals = births.yearly(years, account)
    known = years.first_year + np.flatnonzero(~np.isnan(totals))
    counts = totals[~np.isnan(totals)]
    earlier = counts[:_YEARS_THAT_STAND_IN].mean()
    later = counts[-_YEARS_THAT_STAND_IN:].mean()
    needed = Months.of_years(int(born[:, used].min()), int(np.ceil(born[:, used].max())))
    lacking = ~np.isin(np.arange(needed.first_year, needed.last_year + 1), known)
    text = births.names + " has no sound figure for {}, so the nearest years stand in."
    account.note_years("cohorts-stand-in", text, lacking, needed)
    return np.interp(born, known, counts, left=earlier, right=later), account.fallbacks


def _years_drawn_on(births: Register, born: FloatArray) -> Months | None:
    """Return the years of the cohorts, widened to those that stand in for any without a figure."""
    if not any(series.coverage.months for series in births):
        return None
    covered = Months.of_years(births.covered.first_year, births.covered.last_year)
    known = covered.first_year + np.flatnonzero(births.years_with_a_figure(covered))
    if not len(known):
        return None
    first = int(np.searchsorted(known, born.min(), side="right")) - 1
    last = int(np.searchsorted(known, born.max()))
    if first < 0:
        last = max(last, _YEARS_THAT_STAND_IN - 1)
    if last >= len(known):
        first = min(first, len(known) - _YEARS_THAT_STAND_IN)
    return Months.of_years(*known.take([first, last], mode="clip").tolist())
