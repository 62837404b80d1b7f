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
_PERSISTENCE_OF_A_CRISIS = 0.5  # a judgement: a parish that is struck harder than the rest often is so next year too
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
    years = _years_around(sound, first, last)
    recorded = counts[years] * sound[years]
    trimmed = without_crises(recorded, sound[years], season).sum(axis=1)
    kept = trimmed / np.maximum(recorded.sum(axis=1), 1e-12) + (trimmed == 0)
    # Even cut down, an epidemic next to the gap would pass for a rise of the level.
    ordinary = kept >= min(_KEPT_OF_AN_ORDINARY_YEAR, np.median(kept))
    years, exposure = years[ordinary], sound[years[ordinary]] @ season
    yearly, covariance, dispersion = _level(years, trimmed[ordinary], exposure, np.arange(first, last + 1))
    return Expectation(np.outer(yearly, season), covariance, dispersion)


def expect_beside(
    counts: FloatArray, sound: BoolArray, exposure: FloatArray, doubt: FloatArray, first: int, last: int
) -> Expectation:
    """As `expect`, where other parishes give each month's `exposure`, and each year's added relative variance."""
    years = _years_around(sound, first, last)
    wanted = np.arange(first, last + 1)
    exposure = exposure / exposure[years].sum(axis=1).mean()
    events, exposed = ((values * sound)[years].sum(axis=1) for values in (counts, exposure))
    size, covariance, dispersion = _level(years, events, exposed, wanted)
    factor = exposure[wanted].sum(axis=1)
    spread = size * factor * np.sqrt(doubt[wanted])
    lasting = _PERSISTENCE_OF_A_CRISIS ** np.abs(wanted - wanted[:, None])
    covariance = np.outer(factor, factor) * covariance + np.outer(spread, spread) * lasting
    return Expectation(size[:, None] * exposure[wanted], covariance, dispersion)


def _years_around(sound: BoolArray, first: int, last: int) -> IntArray:
    years = np.flatnonzero(sound.any(axis=1))
    before, after = np.searchsorted(years, [first, last + 1])
    return years[max(0, before - _YEARS_ON_EACH_SIDE) : after + _YEARS_ON_EACH_SIDE]


def _level(
    years: IntArray, events: FloatArray, exposure: FloatArray, wanted: IntArray
) -> tuple[FloatArray, FloatArray, float]:
    """Return the events for a unit of exposure in the wanted years, their covariance, and the dispersion of a count."""
    root = np.sqrt(events / exposure)
    presumed = _POISSON_LUCK * (1 + _PRESUMED_SCATTER * np.mean(root**2))
    fits = [_local_level(years, root, exposure, wanted, wandering, presumed) for wandering in _WANDERINGS]
    likelihood, levels, covariances, lucks = (np.array(part) for part in zip(*fits, strict=True))

    weights = np.exp(likelihood - likelihood.max())
    weights /= weights.sum()
    level, luck = weights @ levels, float(weights @ lucks)
    covariance = np.tensordot(weights, covariances, 1) + (weights * (levels - level).T) @ (levels - level)
    # The mean of a square exceeds the square of the mean by the scatter, of which a nearly empty series has less.
    yearly = level**2 + min(luck, float(np.var(root)))
    return yearly, 4 * np.outer(level, level) * covariance, 4 * luck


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
