"""Standard age patterns of childbearing and of migration, by single age."""

import numpy as np

from bagdad.engines.arrays import FloatArray
from bagdad.errors import UsageError

_YOUNGEST_MOTHER, _OLDEST_MOTHER = 15, 50
_SPREAD_OF_MOTHERS_AGES = 6.5  # the standard deviation, in years
_MEAN_AGES = (24, 38)


def fertility_schedule(ages: int, mean_age: float) -> FloatArray:
    """Return the share of total fertility at each age: a beta density over ages 15 to 50."""
    if not _MEAN_AGES[0] <= mean_age <= _MEAN_AGES[1]:
        raise UsageError(f"Give a mean age at childbearing from {_MEAN_AGES[0]} to {_MEAN_AGES[1]}, not {mean_age:g}.")
    span = _OLDEST_MOTHER - _YOUNGEST_MOTHER
    mean, variance = (mean_age - _YOUNGEST_MOTHER) / span, (_SPREAD_OF_MOTHERS_AGES / span) ** 2
    concentration = mean * (1 - mean) / variance - 1
    x = (np.arange(span) + 0.5) / span
    density = x ** (mean * concentration - 1) * (1 - x) ** ((1 - mean) * concentration - 1)
    schedule = np.zeros(ages)
    schedule[_YOUNGEST_MOTHER:_OLDEST_MOTHER] = density / density.sum()
    return schedule


def migration_schedule(ages: int) -> FloatArray:
    """Return relative migration rates: the fundamental parameters of Rogers and Castro (1981), peaking near 23."""
    x = np.arange(ages) + 0.5
    children = 0.02 * np.exp(-0.1 * x)
    workers = 0.06 * np.exp(-0.1 * (x - 20) - np.exp(-0.4 * (x - 20)))
    return children + workers + 0.003
