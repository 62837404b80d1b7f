"""Intervals from resampled deaths."""

import numpy as np

from bagdad.engines.arrays import FloatArray

_INTERVAL = (0.025, 0.975)
_LEAST_SHARE_KEPT = 1e-9


def resampled(deaths: FloatArray, draws: int, seed: int, *, share_with_an_age: float = 1.0) -> FloatArray:
    """Return many versions of the deaths, on a new first axis, each cell with the mean and variance of a Poisson count.

    They are gamma variates, so fractions of a death can be drawn, and a class with deaths never comes out empty.
    Deaths of unknown age were only shared out, and add no precision.
    """
    drawn = np.random.default_rng(seed).gamma(deaths * share_with_an_age, size=(draws, *deaths.shape))
    return np.maximum(drawn / share_with_an_age, _LEAST_SHARE_KEPT * deaths)


def interval(drawn: FloatArray) -> FloatArray:
    """Return the two ends of the central 95% along the first axis."""
    return np.asarray(np.quantile(drawn, _INTERVAL, axis=0))
