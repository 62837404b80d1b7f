"""A family of single-age life tables with one parameter, the level, that reaches any mortality at all."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from typing import Self

import numpy as np
import scipy  # it loads `optimize` on first use, which a check never comes to

from bagdad.engines import coale_demeny
from bagdad.engines.arrays import FloatArray
from bagdad.engines.life_table import LifeTable


@dataclass(frozen=True)
class MortalityModel:
    """Tables of both sexes together at levels 1, 2 ..., from the highest mortality to the lowest.

    Log hazards are linear in the level between neighbouring tables, and go on beyond the first and the last at their
    mean slope. So probabilities stay within 0 and 1 even in a plague year.
    """

    log_hazards: FloatArray  # level by age; for the open age, the log of its death rate
    infant_years_lived: FloatArray  # by level
    female_share: FloatArray  # level by age: women among the living

    @classmethod
    def from_tables(cls, both_sexes: list[LifeTable], females: list[LifeTable]) -> Self:
        hazards = [np.append(-np.log1p(-table.qx[:-1]), 1 / table.ex[-1]) for table in both_sexes]
        infant_years = [(table.Lx[0] - table.lx[1]) / table.dx[0] for table in both_sexes]
        women = coale_demeny.FEMALE_SHARE_OF_BIRTHS * np.array([table.Lx for table in females])
        return cls(np.log(hazards), np.array(infant_years), women / np.array([table.Lx for table in both_sexes]))

    @property
    def highest_level(self) -> int:
        return len(self.log_hazards)

    @property
    def ages(self) -> int:
        """How many ages there are, the open one included."""
        return int(self.log_hazards.shape[1])

    @cached_property
    def tables(self) -> LifeTable:
        """A row for each whole level."""
        each = [self.table(level) for level in range(1, self.highest_level + 1)]
        return LifeTable(each[0].age, np.array([one.lx for one in each]), np.array([one.Lx for one in each]))

    def table(self, level: float | FloatArray) -> LifeTable:
        """Return the life table of a level. One level for each age lets classes of ages vary apart."""
        surviving, ax = self._each_age(level)
        return LifeTable.from_probabilities(np.arange(self.ages), 1 - surviving, ax)

    def cohort_survival(self, level: float | FloatArray) -> FloatArray:
        """Return the chance of living to the year's end for the year's births, then for each age on 1 January.

        This is L(x + 1) / L(x), but taken age by age: in a plague year's table, L itself is too small for a float.
        """
        surviving, ax = self._each_age(level)
        lived = surviving + ax * (1 - surviving)  # L(x) / l(x)
        lived_next = surviving[:-1] * lived[1:]
        survival = lived_next / lived[:-1]
        survival[-1] = lived_next[-1] / (lived[-2] + lived_next[-1])  # the last closed age and the open age, as one
        return np.concatenate([lived[:1], survival, survival[-1:]])

    def level_with(self, expectation: float, *, at_age: int = 0) -> float:
        """Return the level with this expectation of life, or the nearest that the family has."""
        return self.level_where(lambda table: float(table.ex[at_age]) - expectation)

    def level_where(self, excess: Callable[[LifeTable], float]) -> float:
        """Return the level at which an `excess` that grows with the level is zero, or the nearest to it."""
        if excess(self.table(1)) >= 0:
            return 1.0
        if excess(self.table(self.highest_level)) <= 0:
            return float(self.highest_level)
        return float(scipy.optimize.brentq(lambda level: excess(self.table(level)), 1, self.highest_level))

    def through(self, table: LifeTable) -> "MortalityModel":
        """Return a family that has `table` as one of its levels, and changes from level to level as this one does.

        This one also gives the shape within the table's classes, and the ages at which the table has no deaths.
        """
        age = table.age[(table.age < self.ages) & (table.lx > 0)]
        table = table.regrouped(age)
        level = self.level_with(float(table.ex[0]), at_age=int(age[0]))
        wanted, own = -np.diff(np.log(table.lx)), np.add.reduceat(self._hazards(level), age)[:-1]
        shift = np.zeros(self.ages)
        shift[age[0] : age[-1]] = np.log(np.where(wanted > 0, wanted / own, 1)).repeat(np.diff(age))
        is_open = np.arange(self.ages) >= age[-1]

        def shifted(in_the_open_class: float) -> "MortalityModel":
            return replace(self, log_hazards=self.log_hazards + shift + in_the_open_class * is_open)

        return shifted(scipy.optimize.brentq(lambda by: shifted(by).table(level).ex[age[-1]] - table.ex[-1], -12, 12))

    def women_share(self, level: float) -> FloatArray:
        """Return the share of women at each age in the stationary population of a level."""
        return self._between_levels(self.female_share, level)

    def _each_age(self, level: float | FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the chance of reaching the next age, and the years lived at this one by those who do not."""
        hazard = self._hazards(level)
        ax = np.append(_years_lived_under_constant_hazard(hazard[:-1]), 1 / hazard[-1])
        levels = np.arange(1, self.highest_level + 1)
        ax[0] = min(ax[0], np.interp(np.ravel(level)[0], levels, self.infant_years_lived))
        return np.append(np.exp(-hazard[:-1]), 0.0), ax

    def _hazards(self, level: float | FloatArray) -> FloatArray:
        beyond = level - np.clip(level, 1, self.highest_level)
        mean_slope = (self.log_hazards[-1] - self.log_hazards[0]) / (self.highest_level - 1)
        return np.asarray(np.exp(self._between_levels(self.log_hazards, level) + beyond * mean_slope))

    def _between_levels(self, grid: FloatArray, level: float | FloatArray) -> FloatArray:
        position = np.clip(level, 1, self.highest_level) - 1
        below = np.minimum(position.astype(np.int64), self.highest_level - 2)
        age = np.arange(self.ages)
        result: FloatArray = grid[below, age] + (position - below) * (grid[below + 1, age] - grid[below, age])
        return result


@cache
def coale_demeny_model(family: str) -> MortalityModel:
    """Return the model made of the 25 levels of a Coale-Demeny family."""
    levels = range(coale_demeny.LOWEST_LEVEL, coale_demeny.HIGHEST_LEVEL + 1)
    both_sexes, females = (
        [coale_demeny.model_table(family, sex, level, single_ages=True) for level in levels]
        for sex in ("both", "female")
    )
    return MortalityModel.from_tables(both_sexes, females)


def _years_lived_under_constant_hazard(hazard: FloatArray) -> FloatArray:
    # The formula loses its digits near 0, where its limit of one half is good to a millionth.
    safe = np.clip(hazard, 1e-5, 500)
    return 1 / safe - 1 / np.expm1(safe)
