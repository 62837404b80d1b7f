"""Daily and weekly counts. Each goes to the month of its date, and a month that lacks some of them is partial."""

from collections.abc import Iterator

import numpy as np

from bagdad.coding.periods import UNKNOWN
from bagdad.engines.arrays import IntArray
from bagdad.store.rows import Rows

WEEK = 7

_SLACK = 3  # days by which a week may be longer, as when its day changes
_NEARLY_ALL = 0.8
_EPOCH = 12 * 1970
# England went from 2 to 14 September 1752. A series with no count between them is taken to have done so too.
_FIRST_DROPPED = np.datetime64("1752-09-03").astype(np.int64)
_DAYS_DROPPED = 11


def day_numbers(months: IntArray, days: IntArray) -> IntArray:
    """Number the days as if they were Gregorian. Within a few weeks, every calendar gives the same distances."""
    return np.asarray((months - _EPOCH).astype("datetime64[M]").astype("datetime64[D]").astype(np.int64) + days - 1)


def step_of(days: IntArray) -> int:
    """Return `WEEK` if distinct days in order lie whole weeks apart, give or take a day; and otherwise 1."""
    gaps = np.diff(days)
    weekly = (gaps >= WEEK - 1) & ((gaps + 1) % WEEK <= 2)
    return WEEK if len(gaps) and weekly.mean() >= _NEARLY_ALL else 1


def absent_days(rows: Rows) -> tuple[IntArray, IntArray]:
    """Return the month and the day of each day or week that has no row, from the first month with one to the last."""
    by_day = rows.dated & (rows.day != UNKNOWN)
    if not by_day.any():
        return np.empty(0, np.int64), np.empty(0, np.int64)
    months = rows.first_month[by_day]
    numbers = day_numbers(months, rows.day[by_day])
    days, position = np.unique(numbers, return_inverse=True)
    ends = day_numbers(np.array([months.min(), months.max() + 1]), np.ones(2, dtype=np.int64))
    dropped = 0 if ((days >= _FIRST_DROPPED) & (days < _FIRST_DROPPED + _DAYS_DROPPED)).any() else _DAYS_DROPPED
    days, (start, stop) = (np.where(some >= _FIRST_DROPPED, some - dropped, some) for some in (days, ends))
    steps = np.ones(len(days), dtype=np.int64)
    for file in np.unique(rows.file_id[by_day]):  # one file may be daily, and the next weekly
        own = np.unique(position[rows.file_id[by_day] == file])
        steps[own] = step_of(days[own])
    before = np.arange(days[0] - steps[0], start - 1, -steps[0])
    after = np.arange(days[-1] + steps[-1], stop, steps[-1])
    absent = np.concatenate([before, *_holes(days, steps), after])
    absent[absent >= _FIRST_DROPPED] += dropped
    absent_months = absent.astype("datetime64[D]").astype("datetime64[M]").astype(np.int64) + _EPOCH
    return absent_months, absent - day_numbers(absent_months, np.zeros_like(absent))


def _holes(days: IntArray, steps: IntArray) -> Iterator[IntArray]:
    for at in np.flatnonzero(np.diff(days) > steps[1:]).tolist():
        step = steps[at + 1]
        yield np.arange(days[at] + step, days[at + 1] - (_SLACK if step == WEEK else 0), step)


def partial_months(rows: Rows) -> IntArray:
    """Return the months that have a figure for some of their days or weeks, but not for all."""
    by_day = rows.dated & (rows.day != UNKNOWN)
    if not by_day.any():
        return np.empty(0, np.int64)
    blank = np.isnan(rows.value)
    lacking = np.union1d(absent_days(rows)[0], rows.first_month[by_day & blank])
    return np.intersect1d(rows.first_month[by_day & ~blank], lacking)
