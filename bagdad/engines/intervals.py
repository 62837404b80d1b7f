"""95% intervals of counts, shares, means and medians. Each function returns the value, then its two ends."""

import math

import numpy as np
from scipy.special import bdtr, gammaincinv, ndtri, stdtrit

from bagdad.engines.arrays import FloatArray

Interval = tuple[float, float, float]

TAIL = 0.025
Z = float(ndtri(1 - TAIL))


def poisson(events: float) -> Interval:
    """Garwood's exact interval of the expectation behind a count."""
    low = gammaincinv(events, TAIL) if events > 0 else 0.0
    return events, float(low), float(gammaincinv(events + 1, 1 - TAIL))


def wilson(share: float, among: float) -> Interval:
    """Wilson's score interval of a share. One above 1 is no share, and has none."""
    if share > 1:
        return share, math.nan, math.nan
    centre = share + Z**2 / (2 * among)
    margin = Z * math.sqrt(share * (1 - share) / among + Z**2 / (4 * among**2))
    scale = 1 + Z**2 / among
    return share, min(max((centre - margin) / scale, 0.0), share), max(min((centre + margin) / scale, 1.0), share)


def odds(these: float, those: float) -> Interval:
    """The ratio of two counts, from Wilson's interval of the first one's share in both. `those` is above zero."""
    _, low, high = wilson(these / (these + those), these + those)
    return these / those, low / (1 - low), high / (1 - high)


def normal(value: float, variance: float) -> Interval:
    margin = Z * math.sqrt(variance)
    return value, value - margin, value + margin


def mean(values: FloatArray, weights: FloatArray) -> Interval:
    """Student's interval. Each value stands for `weights` observations."""
    size = float(weights.sum())
    centre = float(values @ weights) / size
    if size < 2:
        return centre, math.nan, math.nan
    variance = float((values - centre) ** 2 @ weights) / (size - 1)
    margin = float(stdtrit(size - 1, 1 - TAIL)) * math.sqrt(variance / size)
    return centre, centre - margin, centre + margin


def median(values: FloatArray) -> Interval:
    """The interval is that of the order statistics, which assumes no shape. It takes six values."""
    ordered = np.sort(values)
    centre = float(np.median(ordered))
    rank = int((bdtr(np.arange(len(ordered)), len(ordered), 0.5) <= TAIL).sum())
    if not rank:
        return centre, math.nan, math.nan
    return centre, float(ordered[rank - 1]), float(ordered[-rank])
