"""Rules that judge a row by the rows around it."""

from collections.abc import Iterator, Mapping

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bagdad.coding.column import combine
from bagdad.coding.periods import UNKNOWN, years_text
from bagdad.engines.arrays import IntArray
from bagdad.series.coverage import spans_of
from bagdad.series.held import HeldSeries
from bagdad.store.rows import Rows
from bagdad.validation import checks
from bagdad.validation.checks import Hit
from bagdad.validation.sequence import Misplaced, misplaced_acts
from bagdad.validation.thresholds import Thresholds

_DATES_IN_A_TELLING_RUN = 4  # a run of acts from a few days can repeat by chance


def series_hits(series: HeldSeries, limits: Thresholds) -> Iterator[Hit]:
    misplaced = {act.row: act for act in misplaced_acts(series, limits)}
    yield from _stray_years(series, misplaced)
    for row, act in misplaced.items():
        if not series.coverage.strays[row]:
            message = f'The date "{act.date.written}" stands {act.where}.{act.suggestion}'
            yield Hit(checks.OUT_OF_SEQUENCE, row, (f"date={act.date.written}",), message)
    if series.info.holds == "records" and series.info.can_have_gaps and len(series.rows):
        yield from _double_entries(series.rows, limits)


def _stray_years(series: HeldSeries, misplaced: Mapping[int, Misplaced]) -> Iterator[Hit]:
    covered = series.coverage.months
    if covered is None:
        return
    rest = years_text(covered.first_year, covered.last_year)
    for row in np.flatnonzero(series.coverage.strays).tolist():
        year = series.rows.year[row]
        message = f"The year {year} is far from the rest, {rest}."
        if (act := misplaced.get(row)) and act.proposed:
            message += f' "{act.date.written}" stands {act.where}.{act.suggestion}'
        yield Hit(checks.STRAY_YEAR, row, (f"year={year}",), message)


def _double_entries(rows: Rows, limits: Thresholds) -> Iterator[Hit]:
    """Anonymous acts often look alike, so only a long run that is the same in date, sex and age tells."""
    length = limits.repeated_acts
    if len(rows) < 2 * length:
        return
    dates = rows.columns["date"]
    day = dates.array(lambda date: date.earliest if date.day and date.month and date.year else UNKNOWN, np.int64)
    people = combine(
        rows.column("sex").map(lambda term: term and term.code),
        rows.column("age").map(lambda age: age and age.min_days),
    )
    acts = day * len(people.values) + people.numbered()

    changes_of_date = sliding_window_view(np.diff(day) != 0, length - 1).sum(axis=1)
    repeats = (_first_occurrence(acts, length) <= np.arange(len(changes_of_date)) - length) & (
        changes_of_date >= _DATES_IN_A_TELLING_RUN - 1
    )
    in_a_repeat = np.convolve(repeats, np.ones(length)) > 0
    for first, last in spans_of(in_a_repeat):
        start, end = dates[first].written, dates[last].written
        message = f'{last - first + 1:,} acts from "{start}" to "{end}" repeat an earlier run of acts.'
        yield Hit(checks.DOUBLE_ENTRY, first, (f"date={start}", f"date={end}"), message)


def _first_occurrence(values: IntArray, length: int) -> IntArray:
    """Return, for each window of the values, where the first equal window starts."""
    windows = np.ascontiguousarray(sliding_window_view(values, length)).view(np.dtype((np.void, 8 * length))).ravel()
    _, first, same_as = np.unique(windows, return_index=True, return_inverse=True)
    return first[same_as]
