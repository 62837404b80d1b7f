"""Runs of empty years, judged by the busy years beside them and not by the level of the whole series."""

from dataclasses import dataclass

import numpy as np

from bagdad.engines.arrays import FloatArray
from bagdad.engines.low_counts import chance_of_so_few

_BUSY_YEARS_BESIDE = 5
_SCRAP = 0.1  # a year with this share of the usual events does not break a run
_LEVEL_SCATTER = 0.1**2
_YEAR_SCATTER = 0.3**2


@dataclass(frozen=True)
class EmptyRun:
    start: int
    stop: int  # the year after the last
    rate: float  # the events expected in a year


def empty_runs(
    totals: FloatArray, known: FloatArray, *, false_alarm: float = 0.05, share_lost: float = 0.5
) -> list[EmptyRun]:
    """Find the runs that a moving level misses when they are most of the series. They may overlap.

    `known` is the share of each year that has figures. The chance allowed is `false_alarm` divided by the months known.
    """
    years = np.flatnonzero(known > 0)
    totals, known = totals[years], known[years]
    if totals.all() or not totals.any():
        return []
    chance = false_alarm / (12 * known.sum())
    usual = totals @ totals / totals.sum()  # the size of the year in which the average event falls
    found = []
    for floor in (0, _SCRAP * usual):
        busy = np.flatnonzero(totals > floor)
        edges = [-1, *busy.tolist(), len(totals)]
        for at in np.flatnonzero(np.diff(edges) > 1).tolist():
            run = slice(edges[at] + 1, edges[at + 1])
            before = totals[busy[max(at - _BUSY_YEARS_BESIDE, 0) : at]]
            after = totals[busy[at : at + _BUSY_YEARS_BESIDE]]
            sides = [side for side in (before, after) if len(side)]
            # At an end, thin years may be the small beginnings of a parish.
            if totals[run].all() or (floor > 0 and len(sides) == 1):
                continue
            # Less one, since these years were picked for having at least one event.
            rate = max(float(np.mean([np.median(side) for side in sides])) - 1, 0)
            recorded, length = totals[run].sum(), known[run].sum()
            if rate == 0 or recorded > (1 - share_lost) * rate * length:
                continue
            beside = np.concatenate(sides)
            scatter = _LEVEL_SCATTER + _YEAR_SCATTER / max(length, 1) + 1 / beside.sum()
            if chance_of_so_few(recorded, rate * length, scatter) < chance:
                found.append(EmptyRun(int(years[run][0]), int(years[run][-1]) + 1, rate))
    return found
