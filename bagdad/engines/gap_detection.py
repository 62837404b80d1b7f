"""Find runs of months or years that hold improbably few events, after the idea of Wrigley and Schofield (1981)."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy.special import betainc, xlogy

from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.engines.baseline import YEARS_FOR_A_SEASON, Baseline, fit_baseline, generous_baseline, seasonal_shares

Run = tuple[int, int]  # the first period, counted from the start of the first year, and the one after the last

_MOST_REFITS = 40
_LONGER_THAN_LENT = 3  # months
_WINDOW_GROWTH = 1.3
_EVENTS_TO_VOUCH_FOR = 10
_EVENTS_IN_A_YEAR_TO_ROUND = 2


@dataclass(frozen=True)
class GapScan:
    """The runs found, in order, and the events expected by year and period."""

    runs: list[Run]
    expected: FloatArray
    year_scatter: float = 0.0  # the squared coefficient of variation of a year's total, beyond Poisson's


def find_gaps(
    counts: FloatArray,
    known: BoolArray | None = None,
    year_only: FloatArray | None = None,
    *,
    false_alarm: float = 0.05,
    share_lost: float = 0.5,
) -> GapScan:
    """Scan `counts`, a row of twelve months or of one total for each year, for gaps.

    A gap has lost at least `share_lost` of its expected events, and a negative binomial total as low as its own has a
    chance under `false_alarm` divided by the number of months. Periods that are not `known` are neither evidence nor
    gaps. `year_only` events, whose month is unknown, all count against any run that touches their year.

    The baseline is refitted outside the runs, and the series scanned afresh, until the runs no longer change.
    """
    known = np.ones(counts.shape, dtype=bool) if known is None else known
    year_only = np.zeros(len(counts)) if year_only is None else year_only
    counts = counts * known
    if not known.any() or counts.sum() + year_only.sum() == 0:
        return GapScan([], np.zeros(counts.shape))

    season = seasonal_shares(counts, known)
    shares = known * season
    spread = counts + year_only[:, None] * shares / np.maximum(shares.sum(axis=1, keepdims=True), 1e-12)
    monthly = counts.shape[1] > 1
    # Too short a series cannot tell Lent from a loss, so there only a longer run counts.
    shortest = _LONGER_THAN_LENT if monthly and known.all(axis=1).sum() < YEARS_FOR_A_SEASON else 1

    chance = false_alarm / (12 * known.mean(axis=1).sum())

    baseline = generous_baseline(spread, known, season)
    tried: set[bytes] = set()
    while True:
        runs = _Scanner(counts, known, year_only, baseline, chance, 1 - share_lost, shortest).runs()
        sound = known.copy()
        for start, stop in runs:
            # A month or two stay in the fit: if they recur every year, they are scatter that it has to learn.
            if not monthly or stop - start >= _LONGER_THAN_LENT:
                sound.ravel()[start:stop] = False
        if not sound.any() and baseline.expected.sum(axis=1).max() < _EVENTS_IN_A_YEAR_TO_ROUND:
            sound = known.copy()  # the generous level rounded a fraction of an event up, so the whole series fell short
        if sound.tobytes() in tried or len(tried) == _MOST_REFITS or not sound.any():
            return GapScan(runs, baseline.expected, baseline.year_scatter + float(baseline.period_scatter @ season**2))
        tried.add(sound.tobytes())
        baseline = fit_baseline(spread, sound, season)


class _Scanner:
    """Scores any runs of periods against one baseline, from running totals."""

    def __init__(
        self,
        counts: FloatArray,
        known: BoolArray,
        year_only: FloatArray,
        baseline: Baseline,
        chance: float,
        share_kept: float,
        shortest: int,
    ) -> None:
        expected = baseline.expected * known
        self._baseline, self._chance, self._share_kept, self._shortest = baseline, chance, share_kept, shortest
        self._periods, self._size = counts.shape[1], counts.size
        self._known = known.ravel()
        self._recorded, self._expected = _running_total(counts), _running_total(expected)
        self._own_variance = _running_total(baseline.period_scatter * expected**2)
        self._year_only = _running_total(year_only)

    def runs(self) -> list[Run]:
        """Take the most telling window, move its ends to where they fit best, and repeat on what is left."""
        starts, stops, scores = self._improbable_windows()
        runs: list[Run] = []
        while len(scores):
            best = scores.argmax()
            floor = max((stop for _, stop in runs if stop <= starts[best]), default=0)
            ceiling = min((start for start, _ in runs if start >= stops[best]), default=self._size)
            start, stop = self._best_ends(int(starts[best]), int(stops[best]), floor, ceiling)
            runs.append((start, stop))
            left = (stops <= start) | (starts >= stop)
            left[best] = False
            starts, stops, scores = starts[left], stops[left], scores[left]
        return self._joined(sorted(runs))

    def _improbable_windows(self) -> tuple[IntArray, IntArray, FloatArray]:
        # Two cheap conditions that every gap meets: it falls short, and even Poisson's chance of nothing in it,
        # exp(-expected), is small. `_scores` makes the first test again without the rounding of a difference.
        surplus = self._recorded - self._share_kept * self._expected
        generous = surplus + 1e-9 * (self._recorded[-1] + self._expected[-1])
        lengths = _window_lengths(self._size)
        starts = [(surplus[length:] <= generous[:-length]).nonzero()[0] for length in lengths]
        start = np.concatenate(starts)
        stop = start + np.repeat(lengths, [len(some) for some in starts])
        telling = self._expected[stop] - self._expected[start] >= -np.log(self._chance)
        start, stop = start[telling], stop[telling]
        scores = self._scores(start, stop)
        return start[scores > 0], stop[scores > 0], scores[scores > 0]

    def _best_ends(self, start: int, stop: int, floor: int, ceiling: int) -> Run:
        for _ in range(3):
            reach = max(stop - start, self._periods)
            starts = np.arange(max(floor, start - reach), stop)
            start = int(starts[self._scores(starts, np.full_like(starts, stop)).argmax()])
            stops = np.arange(start + 1, min(ceiling, stop + reach) + 1)
            stop = int(stops[self._scores(np.full_like(stops, start), stops).argmax()])
        known = np.flatnonzero(self._known[start:stop])
        return start + int(known[0]), start + int(known[-1]) + 1

    def _joined(self, runs: list[Run]) -> list[Run]:
        """Absorb each stretch between two runs, or between a run and an end of the series, that is not sound either."""
        known = np.flatnonzero(self._known)
        first, end = int(known[0]), int(known[-1]) + 1
        joined = [(first, first)]
        for start, stop in [*runs, (end, end)]:
            if runs and self._nothing_sound_between(joined[-1], (start, stop)):
                start = joined.pop()[0]
            joined.append((start, stop))
        return [(start, stop) for start, stop in joined if stop > start]

    def _nothing_sound_between(self, left: Run, right: Run) -> bool:
        """It has lost as much as a gap, or is a scrap: too few acts to vouch for, between longer gaps."""
        if left[1] == right[0]:
            return True
        recorded, expected = self._totals(np.array([left[1], left[0]]), np.array([right[0], right[1]]))
        thin, thin_together = recorded <= self._share_kept * expected
        shorter_neighbour = min(stop - start for start, stop in (left, right) if stop > start)
        scrap = recorded[0] < _EVENTS_TO_VOUCH_FOR and right[0] - left[1] < shorter_neighbour
        return bool(thin or (scrap and thin_together))

    def _totals(self, start: IntArray, stop: IntArray) -> tuple[FloatArray, FloatArray]:
        undated = self._year_only[(stop - 1) // self._periods + 1] - self._year_only[start // self._periods]
        return self._recorded[stop] - self._recorded[start] + undated, self._expected[stop] - self._expected[start]

    def _scores(self, start: IntArray, stop: IntArray) -> FloatArray:
        """Return the log likelihood ratio of a loss for each run that is a gap, and 0 for the others."""
        recorded, expected = self._totals(start, stop)
        recorded, expected = np.maximum(recorded, 0), np.maximum(expected, 1e-9)
        years = np.maximum((stop - start) / self._periods, 1)
        own = (self._own_variance[stop] - self._own_variance[start]) / expected**2
        shape = 1 / (own + self._baseline.year_scatter / years + self._baseline.level_scatter)
        gap = (recorded <= self._share_kept * expected) & (stop - start >= self._shortest)
        gap[gap] = betainc(shape[gap], recorded[gap] + 1, (shape / (shape + expected))[gap]) < self._chance
        recorded, expected, shape, scores = recorded[gap], expected[gap], shape[gap], np.zeros(len(gap))
        scores[gap] = xlogy(recorded, recorded / expected) - (recorded + shape) * np.log(
            (recorded + shape) / (expected + shape)
        )
        return scores


@lru_cache(maxsize=64)
def _window_lengths(size: int) -> list[int]:
    steps = np.arange(np.log(size) / np.log(_WINDOW_GROWTH) + 1)
    return sorted({int(length) for length in np.round(_WINDOW_GROWTH**steps) if length <= size})


def _running_total(values: FloatArray) -> FloatArray:
    return np.concatenate([[0.0], np.cumsum(values)])
