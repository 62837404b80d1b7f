"""The spans of months that were searched for acts. Between them, no act is no zero."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from bagdad.coding.periods import Months
from bagdad.coding.spans import Span, merged_spans, spans_without
from bagdad.engines.arrays import BoolArray
from bagdad.store.links import Register
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo

# A file's first and last acts seldom fall in the first and last month that it searched. The months between two files
# count as searched, unless they hold a whole year, or are too many to be empty by chance.
_SHORTEST_HOLE = 3  # months, so that Lent is none
_ACTS_EXPECTED_IN_A_HOLE = 7


def searched_spans(rows: Rows, series: SeriesInfo, counted: BoolArray, telling: BoolArray) -> tuple[Months, ...]:
    """Each file or sitting searched from its first `telling` act to its last, and whatever `--covers` says."""
    stated = [(months.first, months.last) for months in series.stated_spans]
    spans = _bridged(merged_spans([*_of_each_file(rows, telling), *stated]), rows, counted)
    if series.registers and spans:
        years = _years_in_no_copied_register(rows, series.registers, counted, stated)
        spans = spans_without(spans, [(12 * first, 12 * last + 11) for first, last in years])
    return tuple(Months(*span) for span in spans)


def whole_years_of(months: Months) -> Months | None:
    first = (months.first + 11) // 12
    last = (months.last + 1) // 12 - 1
    return Months.of_years(first, last) if first <= last else None


def _of_each_file(rows: Rows, chosen: BoolArray) -> list[Span]:
    files = rows.file_id[chosen]
    if not len(files):
        return []
    order = np.argsort(files, kind="stable")
    starts = np.flatnonzero(np.diff(files[order], prepend=files.min() - 1))
    first = np.minimum.reduceat(rows.first_month[chosen][order], starts)
    last = np.maximum.reduceat(rows.last_month[chosen][order], starts)
    return list(zip(first.tolist(), last.tolist(), strict=True))


def _bridged(spans: list[Span], rows: Rows, counted: BoolArray) -> list[Span]:
    if len(spans) < 2:
        return spans
    months = np.sort(rows.last_month[counted])
    bridges = []
    for before, after in pairwise(spans):
        hole = Months(before[1] + 1, after[0] - 1)
        if whole_years_of(hole):
            continue
        length = hole.last + 1 - hole.first
        # The rate is that of the year before the hole and the year after it.
        start, stop = np.searchsorted(months, [hole.first - 12, hole.last + 13])
        expected = length * (stop - start) / 24
        if length < _SHORTEST_HOLE or expected < _ACTS_EXPECTED_IN_A_HOLE:
            bridges.append((hole.first, hole.last))
    return merged_spans([*spans, *bridges])


def _years_in_no_copied_register(
    rows: Rows, registers: Sequence[Register], counted: BoolArray, stated: Sequence[Span]
) -> list[Span]:
    """Return the years without acts that the registers skip, and those of a register from which nothing was copied."""
    with_acts = merged_spans((year, year) for year in np.unique(rows.year[counted]).tolist())
    books = [(register.months.first_year, register.months.last_year) for register in registers]
    every_year = (min(first for first, _ in books), max(last for _, last in books))
    skipped = spans_without([every_year], [*books, *with_acts])
    said_to_be_searched = [(first // 12, last // 12) for first, last in stated]
    not_copied = []
    for book in set(books):
        # In a year that two books share, an act may be from either.
        its_own = spans_without([book], set(books) - {book})
        if spans_without(its_own, with_acts) == its_own:
            not_copied += spans_without(its_own, said_to_be_searched)
    return [*skipped, *not_copied]
