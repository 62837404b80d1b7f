"""What a gap should have held, and how sure that is, from the sound years on each side.

The square root of a year's events is a level plus that year's luck, and the level wanders as a random walk: the local
level model. The sound years show how far it wanders, so a steady parish is filled from many years and a changing one
from the nearest.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import nbdtrik

from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.engines.baseline import without_crises

_YEARS_ON_EACH_SIDE = 30
_WANDERINGS = np.geomspace(0.003, 3, 10)  # the variance of the level's yearly step, over that of a year's luck
_KEPT_OF_AN_ORDINARY_YEAR = 0.95
_POISSON_LUCK = 0.25  # the variance of the square root of a Poisson count
_PRESUMED_SCATTER, _PRESUMED_YEARS = 0.15**2, 3  # until the series shows its own


@dataclass(frozen=True)
class Expectation:
    """`expected` is by year and month. `level_covariance` is that of the years' totals, apart from their luck."""

    expected: FloatArray
    level_covariance: FloatArray
    dispersion: float  # the variance of a count around its level, over its mean

    def variance(self, months: BoolArray) -> float:
        """Return that of the total of some months."""
        events = (self.expected * months).sum(axis=1)
        shares = events / np.maximum(self.expected.sum(axis=1), 1e-12)
        return float(shares @ self.level_covariance @ shares + self.dispersion * events.sum())


def expect(counts: FloatArray, sound: BoolArray, season: FloatArray, first: int, last: int) -> Expectation:
    """Estimate the rows `first` to `last` of `counts`, which is by year and month, from its sound cells."""
    years = np.flatnonzero(sound.any(axis=1))
    before, after = np.searchsorted(years, [first, last + 1])
    years = years[max(0, before - _YEARS_ON_EACH_SIDE) : after + _YEARS_ON_EACH_SIDE]
    recorded = counts[years] * sound[years]
    trimmed = without_crises(recorded, sound[years], season).sum(axis=1)
    kept = trimmed / np.maximum(recorded.sum(axis=1), 1e-12) + (trimmed == 0)
    # Even cut down, an epidemic next to the gap would pass for a rise of the level.
    ordinary = kept >= min(_KEPT_OF_AN_ORDINARY_YEAR, np.median(kept))
    years, exposure = years[ordinary], sound[years[ordinary]] @ season
    root = np.sqrt(trimmed[ordinary] / exposure)
    wanted = np.arange(first, last + 1)
    presumed = _POISSON_LUCK * (1 + _PRESUMED_SCATTER * np.mean(root**2))
    fits = [_local_level(years, root, exposure, wanted, wandering, presumed) for wandering in _WANDERINGS]
    likelihood, levels, covariances, lucks = (np.array(part) for part in zip(*fits, strict=True))

    weights = np.exp(likelihood - likelihood.max())
    weights /= weights.sum()
    level, luck = weights @ levels, float(weights @ lucks)
    covariance = np.tensordot(weights, covariances, 1) + (weights * (levels - level).T) @ (levels - level)
    # The mean of a square exceeds the square of the mean by the scatter, of which a nearly empty series has less.
    yearly = level**2 + min(luck, float(np.var(root)))
    return Expectation(np.outer(yearly, season), 4 * np.outer(level, level) * covariance, 4 * luck)


def _local_level(
    years: IntArray, root: FloatArray, exposure: FloatArray, wanted: IntArray, wandering: float, presumed: float
) -> tuple[float, FloatArray, FloatArray, float]:
    """Return the restricted log likelihood, the level of the wanted years, its covariance, and the variance of luck."""

    def walk(rows: IntArray, columns: IntArray) -> FloatArray:
        return np.asarray(wandering * (np.minimum.outer(rows, columns) - min(years[0], wanted[0])))

    covariance = walk(years, years) + np.diag(1 / exposure)
    precision, across = np.linalg.inv(covariance), walk(wanted, years)
    to_the_mean = precision.sum(axis=0)
    residuals = root - (mean := to_the_mean @ root / to_the_mean.sum())
    freedom = len(years) - 1 + _PRESUMED_YEARS
    luck = (residuals @ precision @ residuals + _PRESUMED_YEARS * presumed) / freedom
    likelihood = -(np.linalg.slogdet(covariance)[1] + np.log(to_the_mean.sum()) + freedom * np.log(luck)) / 2
    luck, unexplained = max(luck, _POISSON_LUCK), 1 - across @ to_the_mean
    left = walk(wanted, wanted) - across @ precision @ across.T + np.outer(unexplained, unexplained) / to_the_mean.sum()
    return float(likelihood), mean + across @ precision @ residuals, luck * left, float(luck)


def count_interval(mean: FloatArray, variance: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the ends of the 95% interval of a negative binomial count."""
    mean = np.maximum(mean, 1e-9)
    chance = np.minimum(mean / np.maximum(variance, mean), 1 - 1e-6)
    size = mean * chance / (1 - chance)
    low, high = (np.ceil(np.nan_to_num(nbdtrik(tail, size, chance)) - 1e-9).clip(0) + 0.0 for tail in (0.025, 0.975))
    return low, high
