"""The balancing equation: population totals and net migration from births, deaths and a few population counts."""

import numpy as np

from bagdad.engines.arrays import FloatArray


def balance_population(
    births: FloatArray, deaths: FloatArray, count_times: FloatArray, counts: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the population on each 1 January (one more than there are years) and each year's net migration.

    `count_times` are in years from the first 1 January, ascending. Migration is whatever natural increase leaves
    unexplained between two counts, spread evenly. It is zero before the first count and after the last.
    Events are taken as evenly spread within each year.
    """
    new_years = np.arange(len(births) + 1.0)
    natural_increase = np.concatenate([[0.0], np.cumsum(births - deaths)])
    unexplained = counts - np.interp(count_times, new_years, natural_increase)
    base = np.interp(new_years, count_times, unexplained)
    return base + natural_increase, np.diff(base)
