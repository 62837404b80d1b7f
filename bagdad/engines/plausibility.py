"""Whether figures lie outside the historical ranges by more than chance or a crisis would put them."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import gammaincinv, ndtr

from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, ratio
from bagdad.engines.historical_ranges import RANGES

# A result may have hundreds of rows, so a 95% margin would be crossed by chance.
_STANDARD_ERRORS = 3.0
_SPREAD_OF_AGES_AT_DEATH = 30.0  # years; it is at its widest where many children die
DECADE = 10


@dataclass(frozen=True)
class Figures:
    """A value of one of the `RANGES` for each period, or NaN. It rests on `events`, of which each adds `per_event`."""

    measure: str
    values: FloatArray
    events: FloatArray
    per_event: FloatArray

    @classmethod
    def of(cls, measure: str, values: ArrayLike, events: ArrayLike = np.inf) -> Self:
        """`events` are the registered deaths behind an e0, or the births behind a TFR. Without them it is exact."""
        each = np.atleast_1d(np.asarray(values, dtype=np.float64))
        counts = np.broadcast_to(np.asarray(events, dtype=np.float64), each.shape)
        return cls(measure, each, counts, ratio(each, counts, otherwise=np.inf))

    @classmethod
    def rate(cls, measure: str, events: ArrayLike, base: ArrayLike) -> Self:
        """The events divided by `base`: thousands of person-years, or the births for q0."""
        counts = np.atleast_1d(np.asarray(events, dtype=np.float64))
        per_event = ratio(np.ones(len(counts)), np.atleast_1d(np.asarray(base, dtype=np.float64)), otherwise=np.nan)
        return cls(measure, counts * per_event, counts, per_event)

    def margins(self) -> tuple[FloatArray, FloatArray]:
        """Return the least and the most that each true value could be, for all that chance can do."""
        exact = np.isinf(self.events) | (self.measure == "growth")
        events = np.where(exact, 1.0, self.events)
        if self.measure == "e0":
            spread = np.full(len(events), _STANDARD_ERRORS * _SPREAD_OF_AGES_AT_DEATH)
            margin = ratio(spread, np.sqrt(events), otherwise=np.inf)
            low = self.values - margin
            high = self.values + margin
        else:  # Garwood's limits for a Poisson count
            tail = ndtr(-_STANDARD_ERRORS)
            some = events > 0
            low = np.where(some, gammaincinv(events, tail) * self.per_event, 0.0)
            high = gammaincinv(events + 1, 1 - tail) * self.per_event
        unknown = np.isnan(self.values)
        return np.where(exact | unknown, self.values, low), np.where(exact | unknown, self.values, high)

    def pooled(self, starts: IntArray, lengths: FloatArray) -> Self:
        """Return the mean of each run of periods, which begin at `starts`."""
        known = np.isfinite(self.values)

        def summed(each: FloatArray) -> FloatArray:
            return np.add.reduceat(np.where(known, each, 0.0), starts)

        values = ratio(summed(self.values * lengths), summed(lengths), otherwise=np.nan)
        events = summed(self.events)
        # A run without events has the exposure of all its periods.
        exposure = summed(ratio(np.ones(len(known)), self.per_event))
        without_events = ratio(np.ones(len(starts)), exposure, otherwise=np.inf)
        per_event = np.where(events > 0, ratio(values, events), without_events)
        return replace(self, values=values, events=events, per_event=per_event)


def sides_outside(figures: Figures, first_year: IntArray, last_year: IntArray) -> IntArray:
    """Return -1 for each period that is too low, 1 for one that is too high, and else 0.

    Short periods are judged by themselves, and again by decades: a hamlet's year proves nothing, but ten may.
    """
    lengths = (last_year + 1 - first_year).astype(np.float64)
    alone = _sides(figures, last_year, lengths)
    starts = decades(np.where(np.isfinite(figures.values), lengths, 0.0))
    ends = np.append(starts[1:], len(lengths))
    known_years = np.add.reduceat(np.where(np.isfinite(figures.values), lengths, 0.0), starts)
    together = _sides(figures.pooled(starts, lengths), last_year[ends - 1], known_years)
    least, most = RANGES[figures.measure].limits(last_year.astype(np.float64), np.full(len(lengths), np.inf))
    beyond = (figures.values > most).astype(np.int64) - (figures.values < least)
    sides = alone.copy()
    for side, start, end in zip(together, starts, ends, strict=True):
        own = slice(start, end)
        known = np.isfinite(figures.values[own])
        # One plague can carry its decade's mean over the limit, so most of the periods must agree.
        if side and (beyond[own] == side).sum() > known.sum() / 2:
            sides[own] = np.where(beyond[own] == side, side, sides[own])
    return sides


def differs(figure: Figures, other: float | FloatArray, *, factor: float) -> BoolArray:
    """Whether `other` is over `factor` times each figure, or as far under it, even allowing for chance."""
    low, high = figure.margins()
    return np.asarray((other > factor * high) | (other < low / factor))


def _sides(figures: Figures, last_year: IntArray, lengths: FloatArray) -> IntArray:
    low, high = figures.margins()
    least, most = RANGES[figures.measure].limits(last_year.astype(np.float64), lengths)
    return np.asarray((low > most).astype(np.int64) - (high < least))


def decades(lengths: FloatArray) -> IntArray:
    """Return where each run of ten years or more begins. A shorter remainder joins the last."""
    starts = [0]
    years = 0.0
    for number, length in enumerate(lengths):
        if years >= DECADE and lengths[number:].sum() >= DECADE:
            starts.append(number)
            years = 0.0
        years += length
    return np.array(starts)
