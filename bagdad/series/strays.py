"""A few acts at an end of a series, beyond empty years that the acts beside them make improbable."""

import numpy as np

from bagdad.coding.spans import spans_without
from bagdad.engines.arrays import BoolArray, IntArray
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo

_YEARS_FOR_A_RATE = 10
_ACTS_EXPECTED_IN_THE_EMPTY_YEARS = 20  # luck leaves out so many once in 100,000 times, if the rate is 30% uncertain


def beyond_empty_years(rows: Rows, series: SeriesInfo, chosen: BoolArray, *, most: int, outnumbered: int) -> BoolArray:
    """Mark, at each end, up to `most` of the chosen acts, which the rest outnumber so many times.

    Acts in a file of their own are no strays, and neither are those beyond a gap that the researcher has settled.
    """
    strays = np.zeros(len(rows), dtype=np.bool_)
    if not chosen.any():
        return strays
    origin = int(rows.year[chosen].min())
    totals = np.bincount(rows.year[chosen] - origin)
    if totals.all():
        return strays
    years = origin + np.arange(len(totals))
    decided = [(months.first_year, months.last_year) for months in series.decided]
    most = min(most, int(totals.sum()) // (outnumbered + 1))
    for direction in (1, -1):
        for edge, inner in _improbable_voids(years[::direction], totals[::direction], most):
            beyond = chosen & (direction * rows.year <= direction * edge)
            in_a_file_of_the_rest = beyond & np.isin(rows.file_id, rows.file_id[chosen & ~beyond])
            if spans_without([(min(edge, inner) + 1, max(edge, inner) - 1)], decided):
                strays |= in_a_file_of_the_rest
    return strays


def _improbable_voids(years: IntArray, totals: IntArray, most: int) -> list[tuple[int, int]]:
    """Return the years on the outer and the inner side of each, counting from the start of the arrays."""
    occupied = np.flatnonzero(totals)
    voids = []
    for at in range(int((totals[occupied].cumsum() <= most).sum())):
        outer, inner = occupied[at], occupied[at + 1]
        beside = totals[inner : inner + _YEARS_FOR_A_RATE]
        # A single year is no rate. The empty years beside one are left to the detector of gaps.
        if len(beside) > 1 and beside.mean() * (inner - outer - 1) >= _ACTS_EXPECTED_IN_THE_EMPTY_YEARS:
            voids.append((int(years[outer]), int(years[inner])))
    return voids
