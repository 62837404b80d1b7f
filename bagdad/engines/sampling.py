"""A region's events from a sample of its parishes (Montanari and Bussini 1993)."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import stdtrit

from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, ratio

_CERTAIN = 1 - 1e-9
_HIGHEST_CORRELATION = 0.95


@dataclass(frozen=True)
class Total:
    """`variance` is NaN where the sample is too small to show it."""

    total: float
    variance: float
    degrees_of_freedom: float

    @property
    def standard_error(self) -> float:
        return math.sqrt(self.variance)

    @property
    def interval(self) -> tuple[float, float]:
        """At 95%, by Student's t."""
        margin = self.standard_error and self.standard_error * float(stdtrit(self.degrees_of_freedom, 0.975))
        return self.total - margin, self.total + margin

    def __add__(self, other: "Total") -> "Total":
        """Add an independent stratum, with Satterthwaite's degrees of freedom."""
        variance = self.variance + other.variance
        spread = sum(part.variance**2 / part.degrees_of_freedom for part in (self, other) if part.variance > 0)
        return Total(self.total + other.total, variance, variance**2 / spread if spread else 0)


NOTHING = Total(0, 0, 0)


def inclusion_probabilities(souls: FloatArray, size: int, all_souls: float | None = None) -> FloatArray:
    """Return chances in proportion to souls. A parish too large for that is certain, and the others share the rest.

    `souls` may be those of only some parishes, if they include every certain one, and `all_souls` is given.
    """
    certain, total = np.zeros(len(souls), np.bool_), all_souls or souls.sum()
    while True:
        rest = total - souls[certain].sum()
        chances = np.where(certain, 1.0, (size - certain.sum()) * souls / rest if rest > 0 else 1.0)
        if not (chances[~certain] >= _CERTAIN).any():
            return chances
        certain = chances >= _CERTAIN


def draw_sample(chances: FloatArray, random: np.random.Generator) -> BoolArray:
    """Draw a sample of fixed size with exactly these chances, by Sampford's design.

    Parishes are taken independently, until a sample has the right size and passes a test of its sum of 1 - chance.
    """
    size, doubt = round(float(chances.sum())), _doubt(chances)
    most = np.sort(doubt)[len(doubt) - size :].sum()
    while True:
        drawn = random.random(len(chances)) < chances
        if drawn.sum() == size and (drawn.all() or doubt[drawn].sum() >= most * random.random()):
            return drawn


def joint_chances(chances: FloatArray, drawn: BoolArray, strata: IntArray | None = None) -> FloatArray:
    """Return the chance of each pair of `drawn` parishes under `draw_sample`. It needs the `chances` of all parishes.

    The sums over every sample are coefficients of a polynomial, which are read off at roots of unity.
    """
    pairs, strata = np.outer(chances[drawn], chances[drawn]), np.zeros(len(chances), int) if strata is None else strata
    for stratum in set(strata):
        within = (strata == stratum) & (chances < _CERTAIN)
        if (size := int((within & drawn).sum())) < 2:
            continue
        points = 2 * size + 41  # odd, so that no factor is zero; and enough for no other power to be taken for `size`
        roots, chance = np.exp(2j * np.pi * np.arange(points) / points), chances[within, None]
        factors = 1 - chance + chance * roots
        taken, weights = chance * roots / factors, factors.prod(axis=0) / roots**size
        doubts = ((1 - chance) * taken).sum(axis=0)
        taken, chance = taken[drawn[within]], chance[drawn[within]]
        half = (taken * weights * (doubts / 2 + (1 - chance) * (1 - taken))) @ taken.T
        pairs[np.ix_(within[drawn], within[drawn])] = ((half + half.T) / (weights @ doubts)).real
    np.fill_diagonal(pairs, chances[drawn])
    return pairs


def horvitz_thompson(
    events: FloatArray, chances: FloatArray, strata: IntArray | None = None, pairs: FloatArray | None = None
) -> Total:
    """Return the unbiased total of a random sample.

    Given the joint chances of its `pairs`, the variance is Sen, Yates and Grundy's, which is unbiased. Otherwise it is
    Deville's, which is unbiased at equal chances only.
    """
    if strata is not None:
        parts = [strata == one for one in set(strata)]
        return sum(
            (
                horvitz_thompson(events[at], chances[at], None, None if pairs is None else pairs[at][:, at])
                for at in parts
            ),
            NOTHING,
        )
    expanded, doubt = events / chances, _doubt(chances)
    drawn = int(np.count_nonzero(doubt))
    if drawn < 2:
        return Total(float(expanded.sum()), math.nan if drawn else 0, 0)
    if pairs is None:
        shares = doubt / doubt.sum()
        variance = doubt @ (expanded - shares @ expanded) ** 2 / (1 - shares @ shares)
    else:
        variance = ((np.outer(chances, chances) / pairs - 1) * (expanded[:, None] - expanded) ** 2).sum() / 2
    return Total(float(expanded.sum()), max(float(variance), 0), drawn - 1)


def _doubt(chances: FloatArray) -> FloatArray:
    return np.where(chances < _CERTAIN, 1 - chances, 0)


def ratio_total(
    events: FloatArray,
    souls: FloatArray,
    chances: FloatArray,
    all_souls: float,
    strata: IntArray | None = None,
    pairs: FloatArray | None = None,
) -> Total:
    """Apply the sample's rate to all souls. With `strata` this is the combined ratio."""
    expanded_souls = float((souls / chances).sum())
    rate = float((events / chances).sum()) / expanded_souls
    residual = horvitz_thompson(events - rate * souls, chances, strata, pairs)
    return Total(rate * all_souls, residual.variance * (all_souls / expanded_souls) ** 2, residual.degrees_of_freedom)


def dispersion(events: FloatArray, souls: FloatArray) -> float:
    """Return the variance of a parish's events for each of its souls."""
    residuals = events - souls * events.sum() / souls.sum()
    return float((residuals**2 / souls).sum()) / (len(souls) - 1) if len(souls) > 1 else math.nan


def prediction_error(variance_per_soul: float, sample_souls: float, all_souls: float) -> float:
    """Return the mean squared error of the predicted total."""
    outside = all_souls - sample_souls
    return variance_per_soul * all_souls * outside / sample_souls if outside > 1e-9 * all_souls else 0.0


def predicted_total(events: FloatArray, souls: FloatArray, all_souls: float) -> Total:
    """Predict the total from any parishes. Assumes one rate for all, and variances in proportion to souls."""
    error = prediction_error(dispersion(events, souls), float(souls.sum()), all_souls)
    return Total(float(events.sum() / souls.sum()) * all_souls, error, len(souls) - 1)


def combined_panels(estimates: FloatArray, spread: FloatArray, correlation: float) -> tuple[FloatArray, FloatArray]:
    """Return each time's total and its variance, by generalised least squares.

    `estimates` are by independent subsample and time, and NaN where it was not observed. `spread` is their standard
    deviation at each time. Those of one subsample have the same `correlation` at any distance.
    """
    seen = ~np.isnan(estimates)
    weights, scaled = seen / spread, np.nan_to_num(estimates) / spread
    shared = correlation / (1 + (seen.sum(axis=1) - 1) * correlation)  # from the inverse of such a matrix
    normal = np.diag((weights**2).sum(axis=0)) - (weights.T * shared) @ weights
    right = (weights * (scaled - (shared * scaled.sum(axis=1))[:, None])).sum(axis=0)
    inverse = np.linalg.inv(normal)
    return inverse @ right, (1 - correlation) * np.diag(inverse)


def persistence(rates: FloatArray) -> float:
    """Return the correlation of a parish's departures from the mean at two times, from rates by parish and time."""
    rates = rates[:, (~np.isnan(rates)).sum(axis=0) > 1]
    if not rates.size:
        return 0.0
    scores = np.nan_to_num(ratio(rates - np.nanmean(rates, axis=0), np.nanstd(rates, axis=0)))
    times = (~np.isnan(rates)).sum(axis=1)
    products, pairs = (scores.sum(axis=1) ** 2 - (scores**2).sum(axis=1)).sum(), (times * (times - 1)).sum()
    return float(np.clip(products / pairs, 0, _HIGHEST_CORRELATION)) if pairs else 0.0


def rotating_totals(events: FloatArray, souls: FloatArray, all_souls: FloatArray, correlation: float) -> list[Total]:
    """Return a total for each time from parishes drawn in proportion to souls, which enter and leave the sample.

    Each parish is a subsample of its own, with NaN events while it is out, so any scheme of rotation will do.
    """
    totals = [Total(math.nan, math.nan, 0)] * len(all_souls)
    observed = (~np.isnan(events)).sum(axis=0)
    if not len(times := np.flatnonzero(observed)):
        return totals
    estimates, observed = (events / souls * all_souls)[:, times], observed[times]
    means = np.nanmean(estimates, axis=0)
    own = ratio(np.nansum((estimates - means) ** 2, axis=0), observed - 1.0, otherwise=np.nan)
    # One time's few parishes give too rough a spread for weights, so those take the usual one, scaled to the total.
    scale = np.maximum(means, 1e-3 * means.mean() + 1e-9)
    combined, variances = combined_panels(estimates, scale, correlation)
    outside = np.maximum(1 - np.where(np.isnan(events), 0, souls).sum(axis=0) / all_souls, 0)[times]
    for time, total, variance, size in zip(
        times, combined, variances * own / scale**2 * outside, observed, strict=True
    ):
        totals[time] = Total(float(total), float(variance), size - 1)
    return totals


def cv_of_one_parish(events: FloatArray, souls: FloatArray) -> float:
    """Return the coefficient of variation of a total from one of these parishes, drawn in proportion to souls."""
    rate = events.sum() / souls.sum()
    return math.sqrt(souls @ (events / souls - rate) ** 2 / souls.sum()) / float(rate)


def sample_size(parish_cv: float, target_cv: float) -> int:
    return max(1, math.ceil((parish_cv / target_cv) ** 2 - 1e-9))


def variance_kept_by_rotation(correlation: float) -> float:
    """Of two subsamples that each stay for two times, one of them new each time, far from the ends of the series."""
    return math.sqrt(1 - correlation**2)
