"""Which months a series covers, and which of them have a figure."""

from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Self

import numpy as np

from bagdad.coding.names import FLOW_EVENTS
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, Months
from bagdad.engines.arrays import BoolArray, IntArray
from bagdad.series.searched import searched_spans
from bagdad.series.short_periods import partial_months
from bagdad.series.strays import beyond_empty_years
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo

STRAY_DISTANCE_YEARS = 50
STRAY_MOST_DATES = 10
STRAYS_OUTNUMBERED_BY = 4


@dataclass(frozen=True)
class Coverage:
    """`months` is None if nothing is dated. `strays` marks a few rows too far from the rest to count."""

    months: Months | None
    strays: BoolArray
    counted: BoolArray  # the rows that are dated, have a figure, and are no strays
    copied: Months | None = None  # the months that were gone through, where the registers have more
    searched: tuple[Months, ...] | None = None  # of acts: the spans within those months, in order
    partial: tuple[int, ...] = ()  # the months of daily or weekly counts that lack some days or weeks

    @classmethod
    def of(cls, rows: Rows, event: str, stated: Months | None) -> Self:
        with_figure = rows.dated & ~np.isnan(rows.value)
        in_the_body = with_figure & ~_in_a_remote_handful(rows, with_figure) if event in FLOW_EVENTS else with_figure
        return cls._around(rows, with_figure, in_the_body, stated)

    @classmethod
    def _around(cls, rows: Rows, with_figure: BoolArray, in_the_body: BoolArray, stated: Months | None) -> Self:
        months = _extent(rows, in_the_body)
        if months is None:
            return cls(stated, with_figure, with_figure)
        months = months.joined(stated)
        strays = with_figure & ((rows.last_year < months.first_year) | (rows.year > months.last_year))
        counted = with_figure & ~strays
        if (counted != in_the_body).any():
            months = months.joined(_extent(rows, counted))
        return cls(months, strays, counted)

    @classmethod
    def of_series(cls, rows: Rows, series: SeriesInfo) -> Self:
        """Whole years that the registers have beyond the rows are covered, but have no figure: none is a zero."""
        coverage = cls.of(rows, series.event, series.stated_coverage)
        if series.holds == "records" and series.can_have_gaps:
            coverage = coverage._of_acts(rows, series)
        if series.holds == "counts" and series.event in FLOW_EVENTS:
            coverage = replace(coverage, partial=tuple(partial_months(rows).tolist()))
        ends = [year for register in series.registers for year in (register.first_year, register.last_year) if year]
        if not (ends and series.can_have_gaps and (copied := coverage.months)):
            return coverage
        first = 12 * min(ends) if min(ends) < copied.first_year else copied.first
        last = 12 * max(ends) + 11 if max(ends) > copied.last_year else copied.last
        return replace(coverage, months=Months(first, last), copied=copied)

    def _of_acts(self, rows: Rows, series: SeriesInfo) -> Self:
        """A count says which period it is for. Acts say nothing of the months without any, so their files must."""
        coverage = self
        beyond = beyond_empty_years(
            rows, series, self.counted, most=STRAY_MOST_DATES, outnumbered=STRAYS_OUTNUMBERED_BY
        )
        if beyond.any():
            coverage = self._around(rows, self.counted | self.strays, self.counted & ~beyond, series.stated_coverage)
        counted = coverage.counted
        return replace(coverage, searched=searched_spans(rows, series, counted, _telling(rows, counted)))

    @property
    def holes(self) -> list[Months]:
        """The months between the spans that were searched."""
        return [Months(before.last + 1, after.first - 1) for before, after in pairwise(self.searched or ())]

    def years_with_data(self, rows: Rows) -> list[tuple[int, int]]:
        if self.months is None:
            return []
        years = np.arange(self.months.first_year, self.months.last_year + 1)
        return spans_of(touched(rows.year[self.counted], rows.last_year[self.counted], years), int(years[0]))


def months_with_a_figure(rows: Rows, holds: str, coverage: Coverage, months: IntArray) -> BoolArray:
    """Records give a figure for every month searched. Counts give one where they have a row and no blank cell."""
    if coverage.months is None:
        return np.zeros(len(months), dtype=np.bool_)
    if coverage.searched is not None:
        ends = np.array([(span.first, span.last) for span in coverage.searched], dtype=np.int64).reshape(-1, 2)
        return touched(ends[:, 0], ends[:, 1], months)
    if holds == "records":
        return (coverage.copied or coverage.months).holds(months)
    first, last = rows.first_month, rows.last_month
    given, blank = (cells & (rows.month != UNKNOWN) for cells in (coverage.counted, rows.dated & np.isnan(rows.value)))
    whole = touched(first[given], last[given], months) & ~touched(first[blank], last[blank], months)
    return np.asarray(whole & ~np.isin(months, coverage.partial) if coverage.partial else whole)


def touched(first: IntArray, last: IntArray, points: IntArray) -> BoolArray:
    """Return whether each point lies in any of the closed intervals."""
    if not len(first) or not len(points):
        return np.zeros(len(points), dtype=np.bool_)
    low, size = points.min(), np.ptp(points) + 1
    begun, ended = (
        np.bincount(np.minimum(np.maximum(ends - low, 0), size), minlength=size + 1) for ends in (first, last + 1)
    )
    return np.asarray(((begun - ended).cumsum() > 0)[points - low])


def spans_of(flags: BoolArray, origin: int = 0) -> list[tuple[int, int]]:
    """Return the first and last position of each run of True, counted from `origin`."""
    padded = np.zeros(len(flags) + 2, dtype=np.bool_)
    padded[1:-1] = flags
    edges = ((padded[1:] != padded[:-1]).nonzero()[0] + origin).tolist()
    return [(start, stop - 1) for start, stop in zip(edges[::2], edges[1::2], strict=True)]


def month_numbers(months: Months) -> IntArray:
    """Return every month of the years that a run touches."""
    return np.arange(12 * months.first_year, 12 * months.last_year + 12)


def _telling(rows: Rows, chosen: BoolArray) -> BoolArray:
    """An event of unknown month says nothing about where its year starts, if others of that year have a month."""
    if (unknown := rows.month == UNKNOWN).any():
        chosen = chosen & ~(unknown & np.isin(rows.year, rows.year[chosen & (rows.month > WHOLE_YEAR)]))
    return chosen


def _extent(rows: Rows, chosen: BoolArray) -> Months | None:
    chosen = _telling(rows, chosen)
    return Months(int(rows.first_month[chosen].min()), int(rows.last_month[chosen].max())) if chosen.any() else None


def _in_a_remote_handful(rows: Rows, chosen: BoolArray) -> BoolArray:
    """Cut the series wherever half a century is empty, and mark the pieces with very few dates."""
    if not chosen.any():
        return chosen
    first, last = rows.year[chosen], rows.last_year[chosen]
    if np.abs(first[1:] - first[:-1]).max(initial=0) <= STRAY_DISTANCE_YEARS:  # no row leaps over half a century
        return np.zeros(len(rows), dtype=np.bool_)
    years = np.arange(first.min(), last.max() + 1)
    occupied = years[touched(first, last, years)]
    cuts = occupied[1:][np.diff(occupied) > STRAY_DISTANCE_YEARS]
    if not len(cuts):
        return np.zeros(len(rows), dtype=np.bool_)
    _, one_of_each = np.unique((32 * rows.first_month + rows.day)[chosen], return_index=True)
    piece = np.searchsorted(cuts, rows.year, side="right")
    dates = np.bincount(piece[chosen][one_of_each])
    handful = (dates <= STRAY_MOST_DATES) & (STRAYS_OUTNUMBERED_BY * dates <= dates.max())
    return np.asarray(handful[piece] & (rows.year == rows.last_year))
