"""The life of a cohort of first marriages (Bertino, Grassi and Sonnino 1993), in steps of a quarter.

Arrays have a row for each age of bride. Every result is linear in the husband's survival, so the grooms of a row are
weighted together first, which gives the same as following each pair of ages on its own.
"""

from dataclasses import dataclass

import numpy as np

from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.engines.life_table import RADIX, LifeTable
from bagdad.errors import MethodError

END_OF_FERTILITY, END_OF_CHILDHOOD, LAST_AGE = 50, 15, 100
MALE_SHARE_OF_BIRTHS = 0.52
PARENTS = ("both_parents", "mother_only", "father_only", "neither_parent", "with_stepfather")

_PREGNANCY = 3  # quarters
# Natural fertility at ages 15 to 49 (Coale and Trussell 1974).
_NATURAL_FERTILITY = (
    *(0.325, 0.375, 0.421, 0.460, 0.475, 0.477, 0.475, 0.470, 0.465, 0.460, 0.455, 0.449, 0.442, 0.435, 0.428),
    *(0.420, 0.410, 0.400, 0.389, 0.375, 0.360, 0.343, 0.325, 0.305, 0.280, 0.247, 0.207, 0.167, 0.126, 0.087),
    *(0.055, 0.035, 0.021, 0.011, 0.003),
)


def natural_fertility() -> FloatArray:
    """Potential fertility at each age from 0: the shape of natural fertility, scaled to a peak of 1."""
    return np.append(np.zeros(15), np.array(_NATURAL_FERTILITY) / max(_NATURAL_FERTILITY))


@dataclass(frozen=True)
class Regime:
    """Schedules are by single age from 0, and their last figure holds from then on."""

    couples: FloatArray  # by the bride's exact age, and the groom's
    female: LifeTable
    male: LifeTable
    fertility: FloatArray
    lift: float  # a
    decay: float  # k
    interval: int  # the least between births, in quarters
    remarriage: FloatArray  # the probability for a widow who outlives the wait, by her age at widowhood
    wait: FloatArray  # in years, likewise


@dataclass(frozen=True)
class Cohort:
    """Column d is the dth anniversary for those who are counted, and the year after it for what happens."""

    bride_ages: IntArray
    couples: FloatArray
    widowers: FloatArray
    widows: FloatArray
    extinct: FloatArray
    remarried: FloatArray  # those of the widows who have a second husband
    births: FloatArray
    years_married: FloatArray
    widowed: FloatArray
    remarriages: FloatArray
    children: FloatArray  # by `PARENTS`, bride's age, anniversary and child's age; the last kind is part of the second


def follow_cohort(regime: Regime) -> Cohort:
    """Spouses die independently, and only death ends a marriage. What happens in a quarter is put at its middle."""
    brides = np.flatnonzero(regime.couples.sum(axis=1))
    grooms = np.flatnonzero(regime.couples.sum(axis=0))
    years = LAST_AGE + 1 - int(brides[0])
    edges = np.arange(4 * years + 1) / 4
    middles = edges[:-1] + 1 / 8
    weights = regime.couples[np.ix_(brides, grooms)]
    married = weights.sum(axis=1, keepdims=True)

    def wives(time: FloatArray) -> FloatArray:
        """The share alive."""
        return _survival(regime.female, brides, time)

    def husbands(time: FloatArray) -> FloatArray:
        """The number alive."""
        return weights @ _survival(regime.male, grooms, time)

    ages = brides[:, None] + middles
    fathers, mothers = husbands(np.maximum(middles - _PREGNANCY / 4, 0)), wives(middles)
    fertility = _births_to_survivors(_hazard(regime, brides, middles), regime.interval)
    husbands_dying = -np.diff(husbands(edges), axis=1)
    suitors, wait = husbands_dying * _at(regime.remarriage, ages), _at(regime.wait, ages)
    she, he = wives(edges[:-1:4]), husbands(edges[:-1:4])

    remarried, remarried_before = np.zeros((2, len(brides), years + 1))
    children = np.zeros((len(PARENTS), len(brides), years, END_OF_CHILDHOOD))
    # A child born in the last quarter before an anniversary is then an eighth of a year old, and so on back.
    child_ages = np.arange(4 * END_OF_CHILDHOOD) / 4 + 1 / 8
    boys, girls = (table.survivors_at(child_ages) / RADIX for table in (regime.male, regime.female))
    growing_up = MALE_SHARE_OF_BIRTHS * boys + (1 - MALE_SHARE_OF_BIRTHS) * girls
    at_second_wedding = wives(middles + wait)
    for year in range(1, years + 1):
        wed = suitors * np.clip(4 * (year - edges[:-1] - wait), 0, 1)  # by the quarter of the first husband's death
        remarried[:, year], remarried_before[:, year] = wed.sum(axis=1), (wed * at_second_wedding).sum(axis=1)
        if year == years:
            break
        born = np.arange(4 * year - 1, max(4 * (year - END_OF_CHILDHOOD), 0) - 1, -1)
        since_conception = (wed[:, ::-1].cumsum(axis=1)[:, ::-1] - wed / 2)[:, np.maximum(born - _PREGNANCY, 0)]
        mother, father = she[:, [year]], he[:, [year]]
        no_mother, no_father = mothers[:, born] - mother, fathers[:, born] - father
        homes = (mother * father, mother * no_father, no_mother * father, no_mother * no_father)
        for kind, home in enumerate((*homes, mother * since_conception)):
            children[kind, :, year, : len(born) // 4] = _yearly(home * fertility[:, born] * growing_up[: len(born)])

    return Cohort(
        bride_ages=brides,
        couples=she * he,
        widowers=(1 - she) * he,
        widows=she * np.maximum(married - he, 0),
        extinct=(1 - she) * np.maximum(married - he, 0),
        remarried=she * remarried[:, :-1],
        births=_yearly(fertility * mothers * fathers),
        years_married=_yearly(mothers * husbands(middles)) / 4,
        widowed=_yearly(mothers * husbands_dying),
        remarriages=np.diff(remarried_before, axis=1),
        children=children,
    )


def _survival(table: LifeTable, ages: IntArray, time: FloatArray) -> FloatArray:
    at_the_wedding = table.survivors_at(ages)
    if not at_the_wedding.all():
        age = ages[at_the_wedding == 0][0]
        raise MethodError(f"Some marry at {age}, but in the life table nobody lives to that age. Use another table.")
    return table.survivors_at(ages[:, None] + time) / at_the_wedding[:, None]


def _at(schedule: FloatArray, ages: FloatArray) -> FloatArray:
    return schedule.take(ages.astype(np.int64), mode="clip")


def _hazard(regime: Regime, brides: IntArray, time: FloatArray) -> FloatArray:
    """Births a year to a wife who is free to bear one: potential fertility, lifted, and decaying with duration."""
    ages = brides[:, None] + time
    potential = _at(regime.fertility, ages) * (ages < END_OF_FERTILITY) * (time > _PREGNANCY / 4)
    lifted = potential + regime.lift * potential * (1 - potential)
    return np.asarray(lifted * np.exp(-regime.decay * time / np.maximum(END_OF_FERTILITY - brides[:, None], 1)))


def _births_to_survivors(hazard: FloatArray, interval: int) -> FloatArray:
    """Births in each quarter to one couple that does not die. Mothers are free again evenly through a quarter."""
    of_the_free = -np.expm1(-hazard / 4)
    of_those_freed = 1 - ratio(of_the_free, hazard / 4, otherwise=1.0)
    births, free = np.zeros_like(hazard), np.ones(len(hazard))
    for quarter in range(hazard.shape[1]):
        freed = births[:, quarter - interval] if quarter >= interval else 0.0
        births[:, quarter] = free * of_the_free[:, quarter] + freed * of_those_freed[:, quarter]
        free += freed - births[:, quarter]
    return births


def _yearly(quarters: FloatArray) -> FloatArray:
    return np.asarray(quarters.reshape(len(quarters), -1, 4).sum(axis=2))
