"""One year of an inverse projection, for many populations at once: a row for each, and a column for each age.

Deaths are classed by age at death, but the exposed are cohorts. Those aged x on 1 January spend the first part of the
year at x (the upper Lexis triangle) and the rest at x + 1 (the lower), so a cohort at the edge of a class is in two.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bagdad.engines.age_classes import OLD_AGE
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, ratio
from bagdad.engines.mortality_model import MortalityModel

HALF_A_DEATH = 0.5  # gives a class without deaths a level, for the intervals to start from

_MOST_STEPS = 100
_LONGEST_STEP = 8.0  # in levels; it grows with the distance from the family's tables
_LOG_HAZARDS = (-40.0, 30.0)
_MOST_THAT_DIE = 0.9


@dataclass(frozen=True)
class Classes:
    """Classes of age at death, by the ages at which they start. The last is open."""

    first: IntArray
    ages: int

    @cached_property
    def widths(self) -> IntArray:
        return np.diff(self.first, append=self.ages)

    def totals(self, by_age: FloatArray) -> FloatArray:
        return np.add.reduceat(by_age, self.first, axis=-1)

    def spread(self, by_class: FloatArray) -> FloatArray:
        return by_class.repeat(self.widths, axis=-1)


@dataclass(frozen=True)
class Mortality:
    """`lived` is L(x) / l(x), which is also the chance of surviving the lower triangle."""

    hazard: FloatArray
    surviving: FloatArray
    lived: FloatArray
    slope: FloatArray  # of the log hazard in the level

    @cached_property
    def to_the_birthday(self) -> FloatArray:
        """The chance of surviving the upper triangle; in the open age, the whole year."""
        chance = self.surviving / self.lived
        chance[:, -1] = self.surviving[:, -1]
        return chance

    def sparing(self, ages: BoolArray) -> "Mortality":
        """Return the same, but with no deaths at some ages."""
        if not ages.any():
            return self
        surviving, lived = np.where(ages, 1.0, self.surviving), np.where(ages, 1.0, self.lived)
        return Mortality(np.where(ages, 0.0, self.hazard), surviving, lived, self.slope)

    def table(self) -> tuple[FloatArray, FloatArray]:
        """Return l(x) and L(x) for one birth."""
        lx = np.ones_like(self.surviving)
        np.cumprod(self.surviving[:, :-1], axis=1, out=lx[:, 1:])
        person_years = lx * self.lived
        person_years[:, -1] = ratio(lx[:, -1], self.hazard[:, -1])
        return lx, person_years

    def birthdays(self, people: FloatArray, births: FloatArray) -> FloatArray:
        """Return how many reach each age during the year."""
        reaching = np.empty_like(people)
        reaching[:, 0] = births
        np.multiply(people[:, :-1], self.to_the_birthday[:, :-1], out=reaching[:, 1:])
        return reaching

    def triangles(self, people: FloatArray, births: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the deaths at each age after this year's birthday, and before it."""
        return self.birthdays(people, births) * (1 - self.lived), people * (1 - self.to_the_birthday)

    def survivors(self, people: FloatArray, births: FloatArray) -> FloatArray:
        aged = self.birthdays(people, births) * self.lived
        aged[:, -1] += people[:, -1] * self.surviving[:, -1]
        return aged


class Families:
    """A mortality model for each row, laid out as straight lines between levels so that one look-up serves all."""

    def __init__(self, models: Sequence[MortalityModel], which: IntArray) -> None:
        self.highest_level, self.ages = models[0].highest_level, models[0].ages
        grid = np.array([model.log_hazards for model in models])
        beyond = (grid[:, -1:] - grid[:, :1]) / (self.highest_level - 1)
        slopes = np.concatenate([beyond, np.diff(grid, axis=1), beyond], axis=1)
        from_level = np.maximum(np.arange(self.highest_level + 1), 1)
        self._slopes = slopes.ravel()
        self._intercepts = (grid[:, from_level - 1] - from_level[:, None] * slopes).ravel()
        self._cell = which[:, None] * slopes[0].size + np.arange(self.ages)
        self._infant_years = np.concatenate([model.infant_years_lived for model in models])
        self._first_level = which * self.highest_level

    def at(self, levels: FloatArray, classes: Classes) -> Mortality:
        """Return the mortality of a level for each row and class."""
        line = levels.clip(0, self.highest_level).astype(np.int64) * self.ages
        cells = line.repeat(classes.widths, axis=1)
        cells += self._cell
        slope, hazard = self._slopes.take(cells), classes.spread(levels)
        hazard *= slope
        hazard += self._intercepts.take(cells)
        np.exp(hazard.clip(*_LOG_HAZARDS, out=hazard), out=hazard)
        lived = np.expm1(-hazard)
        surviving = lived + 1
        lived /= -hazard
        position = self._first_level + levels[:, 0].clip(1, self.highest_level) - 1
        infant_years = np.interp(position, np.arange(len(self._infant_years)), self._infant_years)
        lived[:, 0] = np.minimum(lived[:, 0], surviving[:, 0] + infant_years * (1 - surviving[:, 0]))
        return Mortality(hazard, surviving, lived, slope)


@dataclass(frozen=True)
class Solution:
    """All but `mortality` are by class. `elasticity` is the slope of log deaths in the level."""

    levels: FloatArray
    mortality: Mortality
    elasticity: FloatArray
    unmet: BoolArray


def solve_levels(
    families: Families,
    classes: Classes,
    people: FloatArray,
    births: FloatArray,
    deaths: FloatArray,
    guess: FloatArray,
    tolerance: float,
) -> Solution:
    """Find by Newton's method the level of each class at which it suffers exactly its `deaths`."""
    levels, step, empty = guess, np.zeros_like(guess), deaths <= 0
    spared, last_ages = classes.spread(empty.astype(np.float64)) > 0, classes.first[1:] - 1
    rounding = 1e-15 * (people.sum(axis=1) + births)[:, None]
    for _ in range(_MOST_STEPS):
        mortality = families.at(levels, classes)
        lived, upper = mortality.lived, mortality.to_the_birthday
        reaching = mortality.sparing(spared).birthdays(people, births)
        expected = classes.totals(reaching * (1 - lived) + people * (1 - upper))
        lower_slope = lived - mortality.surviving  # how each triangle's chance of dying grows with the log hazard
        lower_slope[:, 0] = (1 - lived[:, 0]) * mortality.surviving[:, 0] / _mean_decay(mortality.hazard[:, 0])
        upper_slope = upper * (mortality.hazard - lower_slope / lived)
        upper_slope[:, -1] = upper[:, -1] * mortality.hazard[:, -1]
        at_the_edges = upper_slope[:, last_ages]
        upper_slope[:, :-1] *= lived[:, 1:]  # some would have died in the same class after their birthday anyway
        upper_slope[:, last_ages] = at_the_edges
        slope = classes.totals((reaching * lower_slope + people * upper_slope) * mortality.slope)
        elasticity = np.minimum(ratio(slope, expected), -1e-12)
        wanted = np.where(empty, np.minimum(HALF_A_DEATH, classes.totals(people + reaching) / 8), deaths)
        miss = np.log(np.maximum(ratio(wanted, expected, otherwise=1.0), 1e-300))
        unmet = (np.abs(miss) > np.where(empty, 0.1, tolerance)) | ((expected <= 0) & ~empty)
        unmet &= np.abs(wanted - expected) > rounding
        if not unmet.any():
            break
        longest = _LONGEST_STEP + np.abs(levels - levels.clip(1, families.highest_level)) / 2
        longest = np.where(miss * step > 0, np.abs(step) / 2, longest)  # a step back, which could go round for ever
        step = (miss / elasticity).clip(-longest, longest)
        levels = levels + step
    return Solution(levels, mortality.sparing(spared), elasticity, unmet & ~empty)


def _mean_decay(hazard: FloatArray) -> FloatArray:
    return -np.expm1(-hazard) / hazard


def bearable(deaths: FloatArray, classes: Classes, people: FloatArray, *, from_age: int = OLD_AGE) -> FloatArray:
    """Pass the deaths that an old class has too few people for to the class below, as overstated ages."""
    most = _MOST_THAT_DIE * classes.totals(people)
    movable = classes.first >= max(from_age, 1)
    if not (movable & (deaths > most)).any():
        return deaths
    deaths = deaths.copy()
    for group in np.flatnonzero(movable)[::-1]:
        deaths[:, group - 1] += np.maximum(deaths[:, group] - most[:, group], 0)
        deaths[:, group] = np.minimum(deaths[:, group], most[:, group])
    return deaths


def after_migration(people: FloatArray, schedule: FloatArray, net: FloatArray, tolerance: float) -> FloatArray:
    """Add each row's net migrants, at rates in proportion to the schedule."""
    moved = people * (1 + ratio(np.maximum(net, 0), people @ schedule)[:, None] * schedule) if net.any() else people
    if (net >= 0).all():
        return moved
    # As hazards, the rates can never take more people from an age than it has.
    total = moved.sum(axis=1)
    staying = np.maximum(total + np.minimum(net, 0), 1e-9 * total)
    for _ in range(_MOST_STEPS):
        moved = moved * np.exp(-ratio(total - staying, moved @ schedule)[:, None] * schedule)
        total = moved.sum(axis=1)
        if (total - staying <= tolerance * staying).all():
            break
    return moved
