"""What other parishes say of each year and month of one parish. See `shared_years`."""

from dataclasses import dataclass

import numpy as np

from bagdad.engines.arrays import BoolArray, FloatArray, ratio
from bagdad.engines.shared_years import SharedYears, nearness

_MEMORY_OF_THE_NORM = 15  # years
_PULL_OF_LIKENESS = 10  # a correlation higher by 0.1 gives e times the weight. Chosen on Finland's burials.
_YEARS_THAT_HALVE_A_CORRELATION = 20
_LARGEST_RESIDUAL = 2.5  # standard deviations, so that one fragment makes no likeness
_CLEAR_OF_NOISE = 4  # two standard errors; a larger swing, such as a famine, is damped less than the usual ones
_LEAST_SWING = 0.1
_TINY = 1e-12


@dataclass(frozen=True)
class YearFactors:
    """`known` flags the years that another parish observed. The others get the norm of the years around them."""

    factor: FloatArray
    doubt: FloatArray  # the relative variance of the parish's year, beyond what it has in an ordinary one
    known: BoolArray


def year_factors(own: FloatArray, others: FloatArray) -> YearFactors:
    """Parishes whose ups and downs have been like its own weigh more. A swing that few events vouch for is damped."""
    fit = SharedYears.fit(np.vstack([own, others]))
    weights = np.exp(_PULL_OF_LIKENESS * _likeness(fit))[:, None]
    size = (fit.size * fit.seen)[1:]
    weighed = (weights * size).sum(axis=0)
    known = weighed > 0
    factor = ratio((weights * np.nan_to_num(others)).sum(axis=0), weighed)
    near = nearness(len(own), _MEMORY_OF_THE_NORM)
    norm = np.maximum(ratio(factor @ near, known @ near, otherwise=1.0), _TINY)
    if not known.any():
        return YearFactors(norm, np.zeros(len(own)), known)

    scatter, usual = fit.scatter()
    concentration = (ratio(weights * size, weighed) ** 2).sum(axis=0)
    chance = ratio((weights**2 * size).sum(axis=0), weighed**2 * norm)
    noise = chance + usual * concentration
    swing = np.where(known, factor / norm, 1)
    beyond_noise = (swing - 1) ** 2 - noise
    usual_signal = max(float(beyond_noise[known].mean()), _TINY)
    signal = np.maximum((swing - 1) ** 2 - _CLEAR_OF_NOISE * noise, usual_signal)
    swing = np.maximum(1 + (swing - 1) * signal / (signal + noise), _LEAST_SWING)

    variance = chance / swing + scatter * concentration
    doubt = np.maximum(scatter - usual, 0) + np.clip(variance - np.median(variance[known]), 0, signal)
    return YearFactors(norm * swing, np.where(known, doubt, usual_signal), known)


def _likeness(fit: SharedYears) -> FloatArray:
    """Return the correlation of the first parish's residuals with each other's, drawn to zero if years are few."""
    seen = fit.seen & ~np.isnan(fit.factor)
    residuals = np.where(seen, np.log((fit.counts + 1) / (fit.expected + 1)), 0)
    spread = np.sqrt((residuals**2).sum(axis=1) / np.maximum(seen.sum(axis=1), 1))
    scores = ratio(residuals, spread[:, None]).clip(-_LARGEST_RESIDUAL, _LARGEST_RESIDUAL)
    in_common = (seen[1:] & seen[0]).sum(axis=1)
    return np.asarray(scores[1:] @ scores[0] / (in_common + _YEARS_THAT_HALVE_A_CORRELATION))


def month_shares(season: FloatArray, others: FloatArray) -> FloatArray:
    """Return each month's share of its year: the parish's `season`, bent as far as the others' months clearly were.

    `others` has their events by year and month, so an epidemic's months get its deaths.
    """
    totals = others.sum(axis=1, keepdims=True)
    theirs = (ratio(others, totals).sum(axis=0) + season) / ((totals > 0).sum() + 1)
    expected = totals * theirs
    dispersion = ratio((others - expected) ** 2, expected).sum(axis=1, keepdims=True) / (len(season) - 1)
    beyond_chance = 1 - 1 / np.maximum(dispersion, 1)
    shares = season * (1 + beyond_chance * (ratio(others, expected, otherwise=1.0) - 1))
    return np.asarray(shares / shares.sum(axis=1, keepdims=True))
