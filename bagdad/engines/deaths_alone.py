"""Life tables from deaths by age and nothing else: burials, or skeletons."""

import numpy as np

from bagdad.coding.notes import Note
from bagdad.engines.age_classes import grouped, require_deaths, to_oldest_age
from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.engines.life_table import RADIX, Built, LifeTable
from bagdad.engines.published_standards import ITALY_1872_DEATHS

NECROPOLIS_AGES = np.array([0, 5, 10, 15, 20, 30, 40, 50, 60])
ITALY_1872 = to_oldest_age(np.array(ITALY_1872_DEATHS, dtype=np.float64), surviving=0.5)

_NECROPOLIS_YEARS_LIVED = np.append(np.diff(NECROPOLIS_AGES) / 2, 9.0)  # e60 is that of West level 1
_AGED_30_TO_59 = slice(5, 8)
_SHARE_OVER_60 = 0.3  # of those who die over 30, in model tables with e0 = 20
_FERTILE_YEARS, _BIRTHS_TO_A_GIRL = 35, 2.05


def life_table_from_deaths(
    age: IntArray, deaths: FloatArray, ax: FloatArray, *, growth_rate: float | FloatArray = 0.0
) -> LifeTable:
    """Build a life table from deaths by age alone (Del Panta and Argelli 1993).

    Assumes a closed, stable population. With no growth this is Halley's method. There may be one rate for each class.
    """
    require_deaths(deaths, age)
    dx = deaths * np.exp(growth_rate * (age + ax))
    lx = np.empty_like(dx)
    np.cumsum(dx[..., ::-1], axis=-1, out=lx[..., ::-1])
    to_radix = RADIX / lx[..., :1]
    lx *= to_radix
    dx *= to_radix
    width = np.append(np.diff(age), 0.0)
    person_years = width * lx
    dx *= ax - width
    person_years += dx
    return LifeTable(age, lx, person_years)


def necropolis_life_table(skeletons: FloatArray) -> Built:
    """Build a table from skeletons in the classes `NECROPOLIS_AGES` (Barbiera, Castiglioni and Dalla Zuanna).

    Bones of the old look younger than they are, so a fixed share of those over 30 is moved to 60 and over. The table
    starts at birth, but its first class is far too low, since infants' bones are lost.
    """
    require_deaths(skeletons[..., 1:], NECROPOLIS_AGES[1:])
    mature = skeletons[..., _AGED_30_TO_59]
    aged_30_to_59 = (mature @ np.ones(3))[..., None]
    over_30 = aged_30_to_59 + skeletons[..., -1:]
    deaths = skeletons.astype(np.float64)
    deaths[..., _AGED_30_TO_59] *= ratio((1 - _SHARE_OVER_60) * over_30, aged_30_to_59)
    deaths[..., -1:] = _SHARE_OVER_60 * over_30
    fallbacks = []
    if (only_old := (aged_30_to_59 == 0) & (over_30 > 0)).any():
        italy = grouped(ITALY_1872, NECROPOLIS_AGES)[_AGED_30_TO_59]
        deaths[..., _AGED_30_TO_59] += only_old * (1 - _SHARE_OVER_60) * over_30 * italy / italy.sum()
        fallbacks.append(
            Note("no-middle-aged", "No skeleton is aged 30-59, so those classes follow the deaths of Italy in 1872.")
        )
    return Built(life_table_from_deaths(NECROPOLIS_AGES, deaths, _NECROPOLIS_YEARS_LIVED), tuple(fallbacks))


def replacement_fertility(table: LifeTable, dying_under_5: float) -> FloatArray:
    """Return the total fertility that keeps a necropolis's population stationary, or 0 if nobody lives to 15."""
    births = table.lx[..., np.searchsorted(table.age, 5)] / (1 - dying_under_5)
    fertile = table.Lx[..., (table.age >= 15) & (table.age < 50)].sum(axis=-1)
    return ratio(_FERTILE_YEARS * _BIRTHS_TO_A_GIRL * births, fertile)
