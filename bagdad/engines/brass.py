"""Brass's relational model: a table's logits are a straight line in those of a standard."""

from functools import cache

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit, logit

from bagdad.engines.arrays import FloatArray, ratio
from bagdad.engines.graduation import straight_line
from bagdad.engines.life_table import RADIX, LifeTable
from bagdad.engines.published_standards import BRASS_GENERAL_LOGITS
from bagdad.errors import MethodError

ALPHA_RANGE, BETA_RANGE = (-4.0, 4.0), (0.1, 4.0)

_YEARS_LIVED_BY_INFANTS = 0.3
_OLDEST_FITTED = 85  # beyond it, logits rest on a handful of deaths and would tip the line


@cache
def general_standard() -> LifeTable:
    """Return Brass's general standard, by single ages to 99."""
    lx = np.append(1.0, expit(-2 * np.array(BRASS_GENERAL_LOGITS)))
    ax = np.full(len(lx), 0.5)
    ax[0], ax[-1] = _YEARS_LIVED_BY_INFANTS, 1 / np.log(lx[-2] / lx[-1])
    return LifeTable.from_probabilities(np.arange(len(lx)), np.append(1 - lx[1:] / lx[:-1], 1.0), ax)


def logits(survivors: FloatArray) -> FloatArray:
    """Return half of ln((1 - l) / l), for survivors of the radix."""
    return np.asarray(-logit(np.minimum(survivors / RADIX, 1)) / 2)


def brass_table(standard: LifeTable, alpha: float | FloatArray, beta: float | FloatArray) -> LifeTable:
    """Return the table whose logits are alpha + beta × the standard's. Arrays of the two give many tables."""
    alphas, betas = np.asarray(alpha)[..., None], np.asarray(beta)[..., None]
    lx = expit(-2 * (alphas + betas * logits(standard.lx)))
    width = np.append(np.diff(standard.age), 0)
    person_years = standard.ax * lx
    person_years[..., :-1] += (width - standard.ax)[:-1] * lx[..., 1:]
    # The model's hazard is the standard's times beta (1 - l) / (1 - standard l).
    dead = np.asarray(1 - standard.lx[-1:] / RADIX)
    person_years[..., -1:] *= ratio(dead, betas * (1 - lx[..., -1:]), otherwise=1.0)
    lx *= RADIX
    person_years *= RADIX
    return LifeTable(standard.age, lx, person_years)


def fit_to_table(table: LifeTable, standard: LifeTable) -> tuple[FloatArray, FloatArray]:
    """Return alpha and beta by least squares. They are NaN for a table with fewer than two ages to fit on.

    Both tables must start at the same age.
    """
    age = table.age[table.age <= _OLDEST_FITTED]
    x, y = logits(standard.survivors_at(age)), logits(table.lx[..., : len(age)])
    usable = np.isfinite(x) & np.isfinite(y) & (age > age[0])
    alpha, beta = straight_line(x, y, usable)
    return np.where(beta > 1e-9, alpha, np.nan), np.where(beta > 1e-9, beta, np.nan)


def fit_to_q0(standard: LifeTable, q0: float, beta: float) -> float:
    """Return the alpha that gives this infant mortality."""
    at_1 = logits(standard.survivors_at(np.array([1])))[0]
    return float(logit(q0) / 2 - beta * at_1)


def fit_to_q0_and_q40(standard: LifeTable, q0: float, q40: float) -> tuple[float, float]:
    """Return the alpha and beta that give these probabilities of dying under 1 and from 40 to 50."""
    at_40_and_50 = logits(standard.survivors_at(np.array([40, 50])))

    def excess(beta: float) -> float:
        l40, l50 = expit(-2 * (fit_to_q0(standard, q0, beta) + beta * at_40_and_50))
        return float(1 - l50 / l40 - q40)

    low, high = map(excess, BETA_RANGE)
    if not low < 0 < high:
        raise MethodError(
            f"No Brass table with q0 = {q0:g} has 10q40 = {q40:g}. Give one from {low + q40:.3g} to {high + q40:.3g}.",
            code="outside-the-model",
        )
    beta = float(brentq(excess, *BETA_RANGE, xtol=1e-12))
    return fit_to_q0(standard, q0, beta), beta


def fit_to_e0(standard: LifeTable, e0: float, beta: float) -> float:
    """Return the alpha that gives this life expectancy."""

    def excess(alpha: float) -> float:
        return float(brass_table(standard, alpha, beta).ex[0]) - e0

    high, low = map(excess, ALPHA_RANGE)
    if not low < 0 < high:
        raise MethodError(
            f"No Brass table has e0 = {e0:g}. Give a value from {low + e0:.3g} to {high + e0:.3g}.",
            code="outside-the-model",
        )
    return float(brentq(excess, *ALPHA_RANGE, xtol=1e-12))
