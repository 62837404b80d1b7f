"""Parishes as evidence for each other.

Expected events = a parish's slowly changing size × a factor for the year that all share. The sizes and the factors are
fitted in turn to the observed cells as Poisson counts, a size from the years near it. Tables are by parish and year,
with NaN where a year is not observed.
"""

from dataclasses import dataclass
from typing import Self

import numpy as np

from bagdad.engines.arrays import BoolArray, FloatArray, ratio

MEMORY_OF_A_SIZE = 4  # years; at this distance a year counts for 1/e. Chosen on Finland, where 2 to 8 differ little.
PRESUMED_SCATTER = 0.15**2  # of a parish's year about its expectation, until the parishes show their own

_ROUNDS_WITH_CONSTANT_SIZES = 100
_SETTLED = 1e-5
_ROUNDS_WITH_CHANGING_SIZES = 10  # more would only trade slow change between the sizes and the factors
_PARISHES_BEHIND_A_PRESUMPTION = 3


@dataclass(frozen=True)
class SharedYears:
    """`factor` is NaN in a year that no parish observed."""

    counts: FloatArray
    size: FloatArray
    factor: FloatArray
    pull: FloatArray  # each year's weight in its parish's size for that year

    @classmethod
    def fit(cls, counts: FloatArray) -> Self:
        seen = (~np.isnan(counts)).astype(np.float64)
        events = np.nan_to_num(counts)
        by_parish = events.sum(axis=1)
        by_year = events.sum(axis=0)
        # Constant sizes come first, so that the change which the parishes share goes into the factors.
        factor = np.ones(len(by_year))
        for _ in range(_ROUNDS_WITH_CONSTANT_SIZES):
            before = factor
            factor = ratio(by_year, ratio(by_parish, seen @ factor) @ seen)
            if (np.abs(factor - before) <= _SETTLED * before).all():
                break
        weights = nearness(len(by_year), MEMORY_OF_A_SIZE)
        # A crisis strikes unevenly, so its many events say no more of a parish's size than an ordinary year's do.
        norm = ratio(factor @ weights, (factor > 0) @ weights)
        weights = weights * np.minimum(ratio(norm, factor, otherwise=1.0), 1)[:, None]
        nearby_events = events @ weights
        for _ in range(_ROUNDS_WITH_CHANGING_SIZES):
            size = ratio(nearby_events, (seen * factor) @ weights)
            factor = ratio(by_year, (seen * size).sum(axis=0))
        pull = ratio(seen * factor * np.diag(weights), (seen * factor) @ weights)
        return cls(counts, size, np.where((seen * size).any(axis=0), factor, np.nan), pull)

    @property
    def seen(self) -> BoolArray:
        return ~np.isnan(self.counts)

    @property
    def expected(self) -> FloatArray:
        return self.size * self.factor

    @property
    def shares(self) -> FloatArray:
        """Each observed parish's weight in its year's factor."""
        size = self.size * self.seen
        return ratio(size, size.sum(axis=0))

    def scatter(self) -> tuple[FloatArray, float]:
        """Return the relative variance of a parish about its expectation, beyond Poisson's: by year, and as a rule.

        It is wide in a crisis, which strikes some parishes and spares others.
        """
        shares = self.shares
        expected = np.nan_to_num(self.expected) * self.seen
        squares = ((np.nan_to_num(self.counts) - expected) ** 2).sum(axis=0)
        # A count pulls its year's factor and its parish's size towards itself. The only one of a year leaves nothing.
        left = (1 - self.pull) ** 2
        squared = expected**2
        room = (left * ((1 - shares) ** 2 * squared + shares**2 * (squared.sum(axis=0) - squared))).sum(axis=0)
        found = np.maximum(ratio(squares - (left * expected * (1 - shares)).sum(axis=0), room), 0)
        freedom = np.maximum(ratio(np.ones(len(found)), (shares**2).sum(axis=0)) - 1, 0)
        prior = _PARISHES_BEHIND_A_PRESUMPTION
        usual = float((freedom @ found + prior * PRESUMED_SCATTER) / (freedom.sum() + prior))
        return (freedom * found + prior * usual) / (freedom + prior), usual


def nearness(years: int, memory: float) -> FloatArray:
    """Return the weight of each year for each other. It never quite vanishes, so it reaches across any gap."""
    each = np.arange(years)
    return np.asarray(np.exp(-np.abs(each - each[:, None]) / memory))
