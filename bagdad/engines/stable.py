"""Stable populations: the age structure that constant mortality and constant growth settle into."""

from dataclasses import dataclass

import numpy as np
import scipy  # it loads `optimize` on first use, which a check never comes to

from bagdad.engines.age_schedules import fertility_schedule
from bagdad.engines.arrays import FloatArray
from bagdad.engines.coale_demeny import HIGHEST_LEVEL, LOWEST_LEVEL, model_table
from bagdad.engines.life_table import RADIX, LifeTable
from bagdad.engines.mortality_model import MortalityModel
from bagdad.errors import MethodError

_FASTEST_GROWTH = 0.05


def people_per_birth(table: LifeTable, growth_rate: float) -> FloatArray:
    """Return the people at each single age for one yearly birth. Their sum is one over the birth rate."""
    return np.exp(-growth_rate * (table.age + 0.5)) * table.Lx / RADIX


def stable_structure(model: MortalityModel, birth_rate: float, death_rate: float) -> FloatArray:
    """Return the shares by single age of the stable population with these crude rates.

    Rates that no level of the model can give get the structure of its nearest level.
    """
    growth_rate = birth_rate - death_rate
    level = model.level_where(lambda table: float(people_per_birth(table, growth_rate).sum()) * birth_rate - 1)
    people = people_per_birth(model.table(level), growth_rate)
    return people / float(people.sum())


def stable_structures(model: MortalityModel, birth_rate: FloatArray, death_rate: FloatArray) -> FloatArray:
    """As `stable_structure`, with a row for each pair of rates. It interpolates between whole levels, and is quick."""
    growth_rate = (birth_rate - death_rate).clip(-_FASTEST_GROWTH, _FASTEST_GROWTH)
    people = np.exp(-growth_rate[:, None, None] * (np.arange(model.ages) + 0.5)) * model.tables.Lx / RADIX
    levels = np.arange(model.highest_level)
    totals = people.sum(axis=2)
    level = np.array(
        [np.interp(1 / max(rate, 1e-9), row, levels) for rate, row in zip(birth_rate, totals, strict=True)]
    )
    mixed = np.einsum("rl,rla->ra", np.maximum(1 - np.abs(levels - level[:, None]), 0), people)
    return np.asarray(mixed / mixed.sum(axis=1, keepdims=True))


@dataclass(frozen=True)
class StablePopulation:
    """A Coale-Demeny stable population. Its figures are means of the female and the male one, as in Sonnino (1993)."""

    female: LifeTable
    male: LifeTable
    growth_rate: float

    @classmethod
    def of(cls, family: str, level: float, growth_rate: float) -> "StablePopulation":
        female, male = (model_table(family, sex, level, single_ages=True) for sex in ("female", "male"))
        return cls(female, male, growth_rate)

    @property
    def _people(self) -> FloatArray:
        return np.array([people_per_birth(table, self.growth_rate) for table in (self.female, self.male)])

    @property
    def birth_rate(self) -> float:
        return float(np.mean(1 / self._people.sum(axis=1)))

    @property
    def death_rate(self) -> float:
        return self.birth_rate - self.growth_rate

    @property
    def e0(self) -> float:
        return float(self.female.ex[0] + self.male.ex[0]) / 2

    @property
    def shares(self) -> FloatArray:
        """By single age."""
        return np.asarray((self._people / self._people.sum(axis=1, keepdims=True)).mean(axis=0))

    def grr(self, childbearing_age: float) -> float:
        """Solve Lotka's equation for the gross reproduction rate."""
        return 1 / float(self._people[0] @ fertility_schedule(len(self.female.age), childbearing_age))

    def births_per_marriage(self, marriage_rate: float) -> float:
        """Assumes that all births are legitimate, and that marriages grow as the population does."""
        return self.birth_rate / marriage_rate


def implied_e0(birth_rate: float, death_rate: float) -> float:
    """Return the life expectancy of the stable West population with these rates, or of the nearest level."""
    growth_rate = birth_rate - death_rate
    try:
        level = level_for_birth_rate("west", growth_rate, birth_rate)
    except MethodError:
        is_beyond_the_best = birth_rate < StablePopulation.of("west", HIGHEST_LEVEL, growth_rate).birth_rate
        level = HIGHEST_LEVEL if is_beyond_the_best else LOWEST_LEVEL
    return StablePopulation.of("west", level, growth_rate).e0


def level_for_birth_rate(family: str, growth_rate: float, birth_rate: float) -> float:
    """Return the level of the stable population with these rates.

    Every entry comes to this one: the birth rate is the death rate plus growth, or the marriage rate times the births
    per marriage.
    """

    def excess(level: float) -> float:
        return StablePopulation.of(family, level, growth_rate).birth_rate - birth_rate

    high, low = excess(LOWEST_LEVEL), excess(HIGHEST_LEVEL)
    if not low <= 0 <= high:
        raise MethodError(
            f"With growth of {1000 * growth_rate:z.1f} per thousand, the {family.title()} family has birth rates from "
            f"{1000 * (low + birth_rate):.1f} to {1000 * (high + birth_rate):.1f}, not {1000 * birth_rate:.1f}. "
            "Check the events and the population, or take longer periods."
        )
    return float(scipy.optimize.brentq(excess, LOWEST_LEVEL, HIGHEST_LEVEL, xtol=1e-8))
