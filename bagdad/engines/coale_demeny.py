"""Coale-Demeny model life tables (Coale, Demeny and Vaughan 1983), at whole or fractional levels."""

from functools import lru_cache

import numpy as np
import scipy  # it loads a subpackage on first use, and a check needs none of these

from bagdad.engines import coale_demeny_constants as constants
from bagdad.engines.arrays import FloatArray
from bagdad.engines.life_table import RADIX, LifeTable
from bagdad.errors import MethodError, one_of

FAMILIES = ("west", "north", "east", "south")
SEXES = ("female", "male", "both")
LOWEST_LEVEL, HIGHEST_LEVEL = 1, 25
FEMALE_SHARE_OF_BIRTHS = 100 / 205

ABRIDGED_AGES = np.array([0, 1, *range(5, 101, 5)])
SINGLE_AGES = np.arange(101)

_AGE_80 = 17  # the position of 80 in ABRIDGED_AGES, where the regressions stop and the Gompertz tail starts
_STEPS_A_YEAR = 20
_TAIL_AGES = np.linspace(80, 130, 50 * _STEPS_A_YEAR + 1)
_INDEX_RANGE = (10.0, 90.0)  # wide enough to bracket every level of every family


def model_table(family: str, sex: str, level: float, *, single_ages: bool = False) -> LifeTable:
    """Return the table of a level. Females of level k have e0 = 17.5 + 2.5 k; `both` assumes 105 boys to 100 girls."""
    family, sex = one_of(family, FAMILIES, "family"), one_of(sex, SEXES, "sex")
    if not LOWEST_LEVEL <= level <= HIGHEST_LEVEL:
        raise MethodError(
            f"The Coale-Demeny levels run from {LOWEST_LEVEL} to {HIGHEST_LEVEL}; {level:g} is outside.",
            code="outside-the-model",
        )
    if sex == "both":
        female, male = (model_table(family, one, level, single_ages=single_ages) for one in ("female", "male"))
        return female.mixed_with(male, share=FEMALE_SHARE_OF_BIRTHS)
    index = _female_index(family, level)
    if sex == "male":
        intercept, slope = constants.MALE_INDEX[family]
        index = intercept + slope * index
    table = _abridged_table(family, sex, index)
    return _split_into_single_ages(table, family, sex) if single_ages else table


def level_for_e0(family: str, sex: str, e0: float) -> float:
    """Return the level at which the expectation of life at birth is `e0`."""
    return _level_for(family, sex, "ex", "e0", e0)


def level_for_q0(family: str, sex: str, q0: float) -> float:
    """Return the level at which the probability of dying under 1 is `q0`."""
    return _level_for(family, sex, "qx", "q0", q0)


def _level_for(family: str, sex: str, column: str, name: str, target: float) -> float:
    def excess(level: float) -> float:
        return float(getattr(model_table(family, sex, level), column)[0]) - target

    ends = {level: excess(level) for level in (LOWEST_LEVEL, HIGHEST_LEVEL)}
    for level, miss in ends.items():
        if abs(miss) < 1e-7:
            return float(level)
    low, high = sorted(ends.values())
    if not low < 0 < high:
        raise MethodError(
            f"No {family} table for sex {sex} has {name} = {target:g}. "
            f"Give a value from {low + target:.4g} to {high + target:.4g}.",
            code="outside-the-model",
        )
    return float(scipy.optimize.brentq(excess, LOWEST_LEVEL, HIGHEST_LEVEL, xtol=1e-10))


@lru_cache(maxsize=512)
def _female_index(family: str, level: float) -> float:
    e0 = 17.5 + 2.5 * level
    return float(
        scipy.optimize.brentq(lambda z: _abridged_table(family, "female", z).ex[0] - e0, *_INDEX_RANGE, xtol=1e-11)
    )


def _abridged_table(family: str, sex: str, index: float) -> LifeTable:
    qx = _regressed_probabilities(family, sex, index)
    infants, children = (
        high if qx[0] >= 0.1 else intercept + slope * qx[0]
        for high, intercept, slope in (constants.YEARS_LIVED_0[family, sex], constants.YEARS_LIVED_1_4[family, sex])
    )
    ax = np.array([infants, children, 2.25, *[2.6] * 13, 2.5])
    old_qx, old_ax = _gompertz_tail(qx[-1], sex)
    return LifeTable.from_probabilities(ABRIDGED_AGES, np.append(qx, old_qx), np.append(ax, old_ax))


def _regressed_probabilities(family: str, sex: str, index: float) -> FloatArray:
    """The linear and the logarithmic regression cross twice: take the first, their mean, then the second."""
    a_linear, b_linear, a_log, b_log = np.array(constants.REGRESSIONS[family, sex]).T
    linear = a_linear + b_linear * index
    logarithmic = 10 ** (a_log + b_log * index) / 10_000
    past_second_crossing = np.log(10) * b_log * logarithmic > b_linear
    outside = np.where(past_second_crossing, logarithmic, linear)
    return np.asarray(np.where(linear > logarithmic, (linear + logarithmic) / 2, outside))


def _gompertz_tail(q75: float, sex: str) -> tuple[FloatArray, FloatArray]:
    """Return qx and ax for 80-84 ... 100+, from a Gompertz hazard through ages 77.5 and 105."""
    at_77_5 = q75 / (5 - 2.5 * q75)
    slope = np.log((constants.HAZARD_AT_105[sex] + 1.75 * q75) / at_77_5) / 27.5
    hazard = at_77_5 * np.exp(slope * (_TAIL_AGES - 77.5))
    survivors = np.exp(-(hazard - hazard[0]) / slope)
    starts = (ABRIDGED_AGES[_AGE_80:] - 80) * _STEPS_A_YEAR
    person_years = np.add.reduceat((survivors[:-1] + survivors[1:]) / (2 * _STEPS_A_YEAR), starts)
    entering = survivors[starts]
    leaving = np.append(entering[1:], 0.0)
    return 1 - leaving / entering, (person_years - 5 * leaving) / (entering - leaving)


def _split_into_single_ages(abridged: LifeTable, family: str, sex: str) -> LifeTable:
    """Ages 2 to 4 by the published weights, the others by monotone interpolation of the cumulative hazard."""
    lx = abridged.lx / RADIX
    weights = np.array(
        [high + slope * max(0, 0.1 - abridged.qx[0]) for high, slope in constants.CHILD_WEIGHTS[family, sex]]
    )
    knots = np.insert(ABRIDGED_AGES, 2, [2, 3, 4])
    survivors = np.insert(lx, 2, weights * lx[1] + (1 - weights) * lx[2])
    cumulative_hazard = scipy.interpolate.PchipInterpolator(knots, -np.log(survivors))(SINGLE_AGES)
    qx = np.append(-np.expm1(-np.diff(cumulative_hazard)), 1.0)
    ax = np.full(len(SINGLE_AGES), 0.5)
    ax[0] = (abridged.Lx[0] - abridged.lx[1]) / abridged.dx[0]
    ax[-1] = abridged.ex[-1]
    return LifeTable.from_probabilities(SINGLE_AGES, qx, ax)
