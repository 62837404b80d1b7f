"""A region's yearly total from parishes that start, stop and break off at different times."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse.csgraph import connected_components

from bagdad.engines.arrays import BoolArray, FloatArray, ratio
from bagdad.engines.intervals import Z
from bagdad.engines.shared_years import MEMORY_OF_A_SIZE, PRESUMED_SCATTER, SharedYears, nearness

_LONGEST_LAG = 60
_FEWEST_LAGS = 10


@dataclass(frozen=True)
class Chained:
    """`cells` has the counts, and each missing one's expectation. The rest is by year, and NaN without data."""

    cells: FloatArray
    luck: FloatArray  # the variance of the total that is the year's own
    level: FloatArray  # that which it shares with the years around it

    @property
    def totals(self) -> FloatArray:
        return np.asarray(self.cells.sum(axis=0))


def linked(counts: FloatArray) -> BoolArray:
    """Return the parishes of the largest group that years in common tie together. No other has a size beside them."""
    recorded = (counts > 0).astype(np.float64)
    _, group = connected_components(recorded @ recorded.T > 0, directed=False)
    return np.asarray(group == np.bincount(group, np.nansum(counts, axis=1)).argmax())


def chained(counts: FloatArray) -> Chained:
    """Estimate the missing cells of `linked` parishes. Assumes that each shared the others' fortunes in those years."""
    fit = SharedYears.fit(counts)
    lacking = np.where(fit.seen, 0, fit.expected)
    lost = lacking.sum(axis=0)
    scatter, usual = fit.scatter()
    concentration = (fit.shares**2).sum(axis=0)
    of_the_factor = 1 / np.maximum(np.nansum(counts, axis=0), 1) + scatter * concentration
    luck = lost + scatter * (lacking**2).sum(axis=0) + lost**2 * of_the_factor

    # A size rests on a few years, which may be far off. Meanwhile the parish drifted, and so did those observed.
    years = np.arange(counts.shape[1])
    weights = nearness(len(years), MEMORY_OF_A_SIZE)
    weight = fit.seen @ weights
    drift = _drift_a_year(fit) * ratio(fit.seen @ (weights * np.abs(years - years[:, None])), weight)
    nearby_events = ratio(np.nan_to_num(counts) @ weights, weight)
    noise = (usual + 1 / np.maximum(nearby_events, 1)) / (2 * MEMORY_OF_A_SIZE)
    level = (lacking**2 * (drift + noise)).sum(axis=0) + lost * (lacking * drift).sum(axis=0) * concentration
    return Chained(np.where(fit.seen, counts, fit.expected), luck, level)


def _drift_a_year(fit: SharedYears) -> float:
    """Return how fast the variance of the change in the logarithm of a parish's size grows with time."""
    shares = fit.shares
    usable = (shares > 0) & (shares < 1) & (fit.factor > 0)
    level = np.log(ratio(np.where(usable, fit.counts, 0) + 0.5, np.nan_to_num(fit.factor), otherwise=1.0))
    # A large parish moves the factor with it, which hides that share of its own drift.
    room = np.where(usable, 1 - shares, 1)
    weight = fit.size * usable
    lags = []
    changes = []
    weights = []
    for lag in range(1, min(_LONGEST_LAG, level.shape[1])):
        both = np.minimum(weight[:, lag:], weight[:, :-lag])
        if both.any():
            lags.append(lag)
            changes.append(np.average((level[:, lag:] - level[:, :-lag]) ** 2 / room[:, lag:], weights=both))
            weights.append(both.sum())
    if len(lags) < _FEWEST_LAGS:
        return PRESUMED_SCATTER / _LONGEST_LAG
    return max(float(np.polyfit(lags, changes, 1, w=np.sqrt(weights))[0]), 0.0)


def lognormal_interval(mean: FloatArray, variance: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the ends of the 95% interval of the events that are missing, which cannot be under zero."""
    spread = np.sqrt(np.log1p(ratio(variance, mean**2)))
    median = mean * np.exp(-(spread**2) / 2)
    return median * np.exp(-Z * spread), median * np.exp(Z * spread)
