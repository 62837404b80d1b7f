"""Rules that judge a row by the rows around it."""

from collections.abc import Iterator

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
from bagdad.validation.thresholds import Thresholds

_SHARE_OF_STEPS_BACK_IN_A_SORTED_FILE = 0.2
_DATES_IN_A_TELLING_RUN = 4  # a run of acts from a few days can repeat by chance


def series_hits(series: HeldSeries, limits: Thresholds) -> Iterator[Hit]:
    yield from _stray_years(series)
    if series.info.holds == "records" and series.info.can_have_gaps and len(series.rows):
        yield from _out_of_sequence(series, limits)
        yield from _double_entries(series.rows, limits)


def _stray_years(series: HeldSeries) -> Iterator[Hit]:
    covered = series.coverage.months
    if covered is None:
        return
    rest = years_text(covered.first_year, covered.last_year)
    for row in np.flatnonzero(series.coverage.strays).tolist():
        year = series.rows.year[row]
        yield Hit(checks.STRAY_YEAR, row, (f"year={year}",), f"The year {year} is far from the rest, {rest}.")


def _out_of_sequence(series: HeldSeries, limits: Thresholds) -> Iterator[Hit]:
    rows, dates = series.rows, series.rows.columns["date"]
    earliest = dates.array(lambda date: date.earliest or UNKNOWN, np.int64)
    latest = dates.array(lambda date: date.latest or UNKNOWN, np.int64)
    for file_id in np.unique(rows.file_id):
        acts = np.flatnonzero((rows.file_id == file_id) & series.coverage.counted)
        steps_back = (latest[acts[1:]] < earliest[acts[:-1]]).sum()
        if steps_back > max(1, _SHARE_OF_STEPS_BACK_IN_A_SORTED_FILE * len(acts)):
            continue
        before, act, after = acts[:-2], acts[1:-1], acts[2:]
        too_early = latest[act] + limits.sequence_slack_days < earliest[before]
        too_late = earliest[act] - limits.sequence_slack_days > latest[after]
        for i in np.flatnonzero((earliest[before] <= latest[after]) & (too_early | too_late)):
            date, previous, following = (dates[position[i]].written for position in (act, before, after))
            message = f'The date "{date}" stands between "{previous}" and "{following}".'
            yield Hit(checks.OUT_OF_SEQUENCE, int(act[i]), (f"date={date}",), message)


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
