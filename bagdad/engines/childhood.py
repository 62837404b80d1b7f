"""Coale and Demeny's rules for the first five years of life, in the West family."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import ArrayLike

from bagdad.engines import coale_demeny_constants as constants
from bagdad.engines.arrays import FloatArray

_HIGH_MORTALITY = 0.1


def of_sex(by_sex: Mapping[str, ArrayLike], sex: str) -> FloatArray:
    """Return a sex's constants, or for `both` the mean of the two."""
    if sex != "both":
        return np.asarray(by_sex[sex], dtype=np.float64)
    return (of_sex(by_sex, "female") + of_sex(by_sex, "male")) / 2


def _west(table: Mapping[tuple[str, str], ArrayLike]) -> dict[str, ArrayLike]:
    return {sex: table["west", sex] for sex in ("female", "male")}


def years_lived_by_infants(q0: FloatArray, sex: str) -> FloatArray:
    return _by_infant_mortality(q0, of_sex(_west(constants.YEARS_LIVED_0), sex))


def years_lived_at_1_to_4(q0: FloatArray, sex: str) -> FloatArray:
    return _by_infant_mortality(q0, of_sex(_west(constants.YEARS_LIVED_1_4), sex))


def _by_infant_mortality(q0: FloatArray, rule: FloatArray) -> FloatArray:
    high, intercept, slope = rule
    return np.asarray(np.where(q0 >= _HIGH_MORTALITY, high, intercept + slope * q0))


def split_1_to_4(q0: FloatArray, q1_4: FloatArray, sex: str) -> FloatArray:
    """Return q at ages 1, 2, 3 and 4, on a new last axis."""
    high, slope = of_sex(_west(constants.CHILD_WEIGHTS), sex).T
    still_to_die = high + slope * np.maximum(0, _HIGH_MORTALITY - q0[..., None])
    ends = np.ones_like(still_to_die[..., :1])
    survivors = 1 - q1_4[..., None] * (1 - np.concatenate([ends, still_to_die, 0 * ends], axis=-1))
    return np.asarray(1 - survivors[..., 1:] / survivors[..., :-1])
