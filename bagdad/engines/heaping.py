"""Age heaping: its indices, and the correction of Rossi (1993). Counts are by single age from 0."""

from functools import cache

import numpy as np

from bagdad.engines.age_classes import AGES
from bagdad.engines.arrays import FloatArray
from bagdad.engines.coale_demeny import HIGHEST_LEVEL, LOWEST_LEVEL
from bagdad.engines.life_table import RADIX
from bagdad.engines.mortality_model import coale_demeny_model

DIGIT_AGES, WHIPPLE_AGES, MYERS_AGES = (8, 77), (23, 62), (10, 89)
LEVELS = np.arange(LOWEST_LEVEL, HIGHEST_LEVEL + 0.01, 0.1)
OLDEST_CORRECTED = 97  # the model tables are open from 100


def digit_shares(counts: FloatArray) -> FloatArray:
    """Return each final digit's percentage of ages 8 to 77."""
    by_digit = _by_digit(counts, *DIGIT_AGES)
    return 100 * _shares(by_digit)


def whipple(counts: FloatArray, first: int = WHIPPLE_AGES[0], last: int = WHIPPLE_AGES[1]) -> float:
    """Return 100 if a fifth of the ages end in 0 or 5, and 500 if all do."""
    return float(500 * _shares(_by_digit(counts, first, last))[[0, 5]].sum())


def blended_shares(counts: FloatArray, first: int = MYERS_AGES[0], last: int = MYERS_AGES[1]) -> FloatArray:
    """Return Myers' percentages: counting starts at each of ten ages in turn, so no digit gains by coming first."""
    weights = (np.arange(10) - first) % 10 + 1
    blended = weights * _by_digit(counts, first, last - 10) + (10 - weights) * _by_digit(counts, first + 10, last)
    return 100 * _shares(blended)


def myers(counts: FloatArray, first: int = MYERS_AGES[0], last: int = MYERS_AGES[1]) -> float:
    """Return the least percentage of ages with a wrong final digit, from 0 to 90."""
    return float(np.abs(blended_shares(counts, first, last) - 10).sum() / 2)


def _by_digit(counts: FloatArray, first: int, last: int) -> FloatArray:
    ages = np.arange(first, min(last + 1, len(counts)))
    return np.bincount(ages % 10, counts[ages], 10).astype(np.float64)


def _shares(counts: FloatArray) -> FloatArray:
    return np.asarray(counts / counts.sum()) if counts.any() else np.full(len(counts), np.nan)


@cache
def patterns(family: str, *, of_deaths: bool) -> FloatArray:
    """Return L(x)/l(0), or d(x)/l(0), for each of `LEVELS` and each age up to the oldest corrected."""
    tables = map(coale_demeny_model(family).table, LEVELS)
    return np.array([(table.dx if of_deaths else table.Lx)[: OLDEST_CORRECTED + 1] for table in tables]) / RADIX


def level_by_shape(counts: FloatArray, cohorts: FloatArray, by_level: FloatArray) -> int:
    """Return the row of `by_level` whose mean age is nearest to that of the counts, whatever their number."""
    ages = AGES[np.flatnonzero(counts)[0] : by_level.shape[1]]
    expected = by_level[:, ages] * np.maximum(cohorts[ages], 1e-9)
    return int(np.abs(expected @ ages / expected.sum(axis=1) - np.average(ages, weights=counts[ages])).argmin())


def level_by_sum(observed: float, cohorts: FloatArray, by_level: FloatArray, likeliest: int) -> tuple[int, bool]:
    """Return the row of `by_level` at which a class's expected sum is the observed, and whether there is one.

    Deaths at an age first rise and then fall with mortality, so of two such rows the nearer to `likeliest` is taken.
    """
    excess = by_level @ cohorts - observed
    crossings = np.flatnonzero(excess[:-1] * excess[1:] <= 0)
    if not len(crossings):
        return int(np.abs(excess).argmin()), False
    return int(crossings[np.abs(crossings - likeliest).argmin()]), True
