"""What a series of counts may not hold: negative figures, and anything counted twice."""

from bisect import bisect
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import accumulate, chain

import numpy as np

from bagdad.coding.ages import Age
from bagdad.coding.codes import Term
from bagdad.coding.dates import WrittenDate
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, Months
from bagdad.engines.arrays import IntArray
from bagdad.ingest.faults import Faults, lines_text
from bagdad.series.coverage import Coverage, month_numbers, months_with_a_figure
from bagdad.series.short_periods import WEEK, absent_days, day_numbers, step_of
from bagdad.store.rows import UNREAD_COUNT, UNREAD_PERIOD, Rows

_MOST_CLASHES_NAMED = 20
_LARGEST_COUNT = 1e12
_SHORTEST_WEEK = 4  # days, where the weekday changes. Of two runs of weeks side by side, some end closer than this.
_CLASH_REMEDY = (
    "Remove one. If they are two surveys, give one a --label; if one file corrects the other, add --replace."
)


def refuse_impossible_counts(file: str, rows: Rows, event: str, faults: Faults) -> None:
    if event != "indicator" and (wrong := (rows.value < 0) | (rows.value > _LARGEST_COUNT)).any():
        what = f"{file}, {lines_text(rows.line[wrong])}: {rows.value[wrong][0]:g} cannot be a count."
        faults.add(what, "Correct it, or leave the cell blank if the figure is missing.")
    if event == "indicator" and (daily := rows.day != UNKNOWN).any():
        faults.add(
            f"{file}, {lines_text(rows.line[daily])}: an indicator has one value a month at most.",
            "Give its mean for each month or year.",
        )


def refuse_clashes(name: str, event: str, sources: Sequence[tuple[str, Rows]], faults: Faults) -> None:
    """Add a fault for each two rows, of any of the files, that count the same people."""
    rows = Rows.joined([rows for _, rows in sources])
    ends = list(accumulate(len(rows) for _, rows in sources))

    def where(row: int) -> str:
        line = "a zero for an absent period" if rows.line[row] == UNKNOWN else f"line {rows.line[row]}"
        return f"{sources[bisect(ends, row)][0]}, {line}"

    for number, (first, second, how) in enumerate(chain(_clashes(rows, event), _weeks_overlapping(rows, event, ends))):
        if number == _MOST_CLASHES_NAMED:
            faults.add(f"More rows of {name} clash in the same way.", _CLASH_REMEDY)
            break
        first, second = sorted((first, second))
        faults.add(f"{where(first)} and {where(second)} {how} in {name}, in {rows.year[second]}.", _CLASH_REMEDY)


def with_absent_as_zero(rows: Rows, event: str, covers: Months | None) -> Rows:
    """Make each blank figure 0, and add a 0 for each month or year that the file passes over."""
    unread = rows.column(UNREAD_COUNT).where(bool)
    rows = replace(rows, value=np.where(np.isnan(rows.value) & ~unread, 0.0, rows.value))
    rows = Rows.joined([rows, _zeros(*absent_days(rows))]) if (rows.day != UNKNOWN).any() else rows
    coverage = Coverage.of(rows, event, covers)
    if coverage.months is None:
        return rows
    months = month_numbers(coverage.months)
    absent = ~months_with_a_figure(
        replace(rows, value=np.ones(len(rows))), "counts", replace(coverage, counted=rows.dated), months
    )
    months = months[absent & coverage.months.holds(months)]
    if (rows.month > WHOLE_YEAR).any():
        year, month = months // 12, months % 12 + 1
    else:
        year = np.unique(months // 12)
        month = np.full(len(year), WHOLE_YEAR)
    unset = np.full(len(year), UNKNOWN)
    return Rows.joined([rows, Rows(unset, unset, unset, year, year, month, unset, np.zeros(len(year)), {})])


def _zeros(months: IntArray, days: IntArray) -> Rows:
    unset = np.full(len(days), UNKNOWN)
    return Rows(unset, unset, unset, months // 12, months // 12, months % 12 + 1, days, np.zeros(len(days)), {})


def _clashes(rows: Rows, event: str) -> Iterator[tuple[int, int, str]]:
    if event != "population" and (rows.first_month[1:] > rows.last_month[:-1]).all() and rows.dated.all():
        return  # each period starts after the one before it
    dated = np.flatnonzero(rows.dated)
    period = (((rows.year << 12 | rows.last_year) << 4 | rows.month + 1) << 6 | rows.day + 1)[dated]
    variables = [column for name, column in rows.columns.items() if name not in (UNREAD_PERIOD, UNREAD_COUNT)]
    cells = [column.map(_meaning).numbered()[dated] for column in variables]
    order = np.lexsort([*cells, period])
    same_period = np.diff(period[order]) == 0
    same_cell = np.all([same_period, *(np.diff(cell[order]) == 0 for cell in cells)], axis=0)
    for i in np.flatnonzero(same_cell):
        yield dated[order[i]], dated[order[i + 1]], "count the same cell"

    # A total for a period cannot stand beside its parts by sex or age.
    divided_by = [column.where(bool)[dated[order]] for column in variables]
    for i in np.flatnonzero(same_period & np.any([np.zeros_like(same_period), *map(np.diff, divided_by)], axis=0)):
        yield dated[order[i]], dated[order[i + 1]], "divide the same period in different ways"

    one_a_period = dated[order[np.append(True, ~same_period)]] if len(dated) else dated
    if event == "population":  # a year has one snapshot
        yield from _overlaps(one_a_period, 12 * rows.year, 12 * rows.last_year)
        return
    # The days of one month do not overlap, so the first of them stands for all.
    by_day = rows.day[one_a_period] != UNKNOWN
    _, one_a_month = np.unique(rows.first_month[one_a_period[by_day]], return_index=True)
    one_a_period = np.concatenate([one_a_period[~by_day], one_a_period[by_day][one_a_month]])
    month = rows.month[one_a_period]
    yield from _overlaps(one_a_period[month != UNKNOWN], rows.first_month, rows.last_month)
    if (month == UNKNOWN).any():  # events of unknown month lie beside the months, but not beside a whole year's count
        yield from _overlaps(one_a_period[month <= WHOLE_YEAR], rows.first_month, rows.last_month)


def _weeks_overlapping(rows: Rows, event: str, ends: Sequence[int]) -> Iterator[tuple[int, int, str]]:
    """A week is stored as its last day, so another file's count may fall inside it. `ends` are those of the files."""
    if len(ends) < 2 or event == "population":
        return
    by_day = np.flatnonzero(rows.dated & (rows.day != UNKNOWN))
    days = day_numbers(rows.first_month[by_day], rows.day[by_day])
    files = np.searchsorted(ends, by_day, side="right")
    is_weekly = np.zeros(len(by_day), dtype=np.bool_)
    for file in np.unique(files):
        is_weekly[files == file] = step_of(np.unique(days[files == file])) == WEEK
    counted = np.flatnonzero(~np.isnan(rows.value[by_day]))
    order = counted[np.argsort(days[counted], kind="stable")]
    earlier = order[:-1]
    later = order[1:]
    apart = days[later] - days[earlier]
    too_close = (apart > 0) & (apart < np.where(is_weekly[earlier], _SHORTEST_WEEK, WEEK - 1))
    for at in np.flatnonzero(too_close & is_weekly[later] & (files[earlier] != files[later])):
        yield by_day[earlier[at]], by_day[later[at]], "count overlapping periods"


def _overlaps(chosen: IntArray, first: IntArray, last: IntArray) -> Iterator[tuple[int, int, str]]:
    chosen = chosen[np.argsort(first[chosen], kind="stable")]
    for i in np.flatnonzero(first[chosen][1:] <= np.maximum.accumulate(last[chosen])[:-1]):
        yield chosen[last[chosen[: i + 1]].argmax()], chosen[i + 1], "count overlapping periods"


def _meaning(reading: Age | Term | WrittenDate | None) -> object:
    """`M` and `male` are one cell; two texts that could not be read are two."""
    if reading is None or reading.problem == "unread":
        return reading
    if isinstance(reading, Age):
        return reading.min_days, reading.max_days, reading.stillborn
    if isinstance(reading, Term):
        return reading.code or reading.written, reading.local_code
    return reading.earliest, reading.latest
