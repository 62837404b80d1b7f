"""Intervals from resampled deaths."""

import numpy as np

from bagdad.engines.arrays import FloatArray

_INTERVAL = (0.025, 0.975)
_LEAST_SHARE_KEPT = 1e-9


def resampled(
    deaths: FloatArray, draws: int, seed: int, *, share_with_an_age: float = 1.0, error_of_the_total: float = 0.0
) -> FloatArray:
    """Return many versions of the deaths, on a new first axis, each cell with the mean and variance of a Poisson count.

    They are gamma variates, so fractions of a death can be drawn, and a class with deaths never comes out empty.
    Deaths of unknown age were only shared out, and add no precision. `error_of_the_total` is a relative
    standard error that moves all the cells together.
    """
    random = np.random.default_rng(seed)
    drawn = random.gamma(deaths * share_with_an_age, size=(draws, *deaths.shape))
    if error_of_the_total:
        variance = error_of_the_total**2
        drawn *= random.gamma(1 / variance, variance, size=(draws, *[1] * deaths.ndim))
    return np.maximum(drawn / share_with_an_age, _LEAST_SHARE_KEPT * deaths)


def interval(drawn: FloatArray) -> FloatArray:
    """Return the two ends of the central 95% along the first axis."""
    return np.asarray(np.quantile(drawn, _INTERVAL, axis=0))
