"""Ages as the register states them, on which heaping is measured. A birth date gives those that it does not."""

import re

import numpy as np

from bagdad.coding.ages import Age
from bagdad.coding.column import Column
from bagdad.coding.periods import UNKNOWN
from bagdad.engines.age_classes import AGES, OLDEST
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.series.held import HeldSeries

_WHOLE_YEARS = re.compile(r"\D*([0-9]+)(?:\.0)?\D*")


def stated_ages(series: HeldSeries, chosen: BoolArray, variable: str = "age") -> FloatArray:
    """Count the chosen rows by single age. Classes and unknown ages are left out."""
    ages = _ages(series, variable).array(_as_stated, np.int64)
    chosen = chosen & series.coverage.counted & (ages != UNKNOWN) & (ages <= OLDEST)
    return np.bincount(ages[chosen], series.rows.value[chosen], len(AGES)).astype(np.float64)


def years_ahead(series: HeldSeries, chosen: BoolArray, variable: str = "age") -> int:
    """Return 1 if most of the chosen rows state the running year, so that a round 30 is 29 completed; or else 0."""
    ages = _ages(series, variable)
    single = chosen & ages.where(lambda age: age and age.years is not None)
    return int(2 * (single & ages.where(lambda age: age and _as_stated(age) != age.years)).sum() > single.sum())


def _ages(series: HeldSeries, variable: str) -> Column[Age | None]:
    return series.ages_as_stated if variable == "age" else series.rows.column(variable)


def _as_stated(age: Age | None) -> int:
    if age is None or age.years is None or age.stillborn:
        return UNKNOWN
    written = _WHOLE_YEARS.fullmatch(age.written)
    is_a_whole_year = (age.max_days or 0) - (age.min_days or 0) > 360
    return age.years + bool(written and is_a_whole_year and int(written[1]) == age.years + 1)
