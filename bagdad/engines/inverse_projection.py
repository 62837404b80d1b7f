"""Inverse projection (Lee 1974): mortality, fertility and age structure from yearly births and deaths."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy.optimize import brentq

from bagdad.engines.age_schedules import fertility_schedule, migration_schedule
from bagdad.engines.arrays import FloatArray
from bagdad.engines.coale_demeny import FEMALE_SHARE_OF_BIRTHS
from bagdad.engines.life_table import RADIX, LifeTable
from bagdad.engines.mortality_model import MortalityModel
from bagdad.engines.stable import stable_structure
from bagdad.errors import MethodError

STABLE_FIT_YEARS = 10
_LEVEL_RANGE = (-150.0, 1000.0)  # from nearly everybody dying to nearly nobody


@dataclass(frozen=True)
class AgeClassCount:
    """People aged `first` to `last` completed years; `last` is None in an open class."""

    first: int
    last: int | None
    people: float


@dataclass(frozen=True)
class Projection:
    """One value for each year, unless noted. A year without deaths has no life table, so no e0, q0 or nrr."""

    population_by_age: FloatArray  # each 1 January, the one after the last year included, by single age
    level: FloatArray
    life_tables: LifeTable
    tfr: FloatArray
    nrr: FloatArray

    @property
    def population(self) -> FloatArray:
        return np.asarray(self.population_by_age.sum(axis=1))

    @property
    def e0(self) -> FloatArray:
        return np.where(np.isnan(self.level), np.nan, self.life_tables.ex[:, 0])

    @property
    def q0(self) -> FloatArray:
        return np.where(np.isnan(self.level), np.nan, self.life_tables.qx[:, 0])

    @property
    def grr(self) -> FloatArray:
        return self.tfr * FEMALE_SHARE_OF_BIRTHS

    @property
    def mean_age(self) -> FloatArray:
        """Of the population on 1 January."""
        return (self.population_by_age @ (self.life_tables.age + 0.5) / self.population)[:-1]


def starting_population(
    model: MortalityModel,
    births: FloatArray,
    deaths: FloatArray,
    population: FloatArray,
    census: Sequence[AgeClassCount] = (),
) -> FloatArray:
    """Return the people by single age on the first 1 January, given the totals on each 1 January.

    The structure is the stable one that fits the first ten years' birth and death rates. A census overrides it from
    class to class, and leaves it only the shape within each class.
    """
    years = min(STABLE_FIT_YEARS, len(births))
    person_years = (population[:years] + population[1 : years + 1]).sum() / 2
    shares = stable_structure(model, births[:years].sum() / person_years, deaths[:years].sum() / person_years)
    if census:
        people = np.zeros_like(shares)
        for group in census:
            ages = slice(min(group.first, model.ages - 1), None if group.last is None else group.last + 1)
            people[ages] += group.people * shares[ages] / shares[ages].sum()
        shares = people / people.sum()
    return np.asarray(population[0] * shares)


def inverse_projection(
    start: FloatArray,
    births: FloatArray,
    deaths: FloatArray,
    net_migration: FloatArray,
    model: MortalityModel,
    *,
    first_year: int = 0,
    childbearing_age: float = 32.0,
) -> Projection:
    """Project `start`, the people by single age, so that each year's births, deaths and migration are met exactly.

    Assumes that mortality follows the model's age pattern, that fertility and migration follow fixed age patterns,
    and that migrants move at the end of the year. `first_year` serves only to name a year that has no solution.
    """
    fertility, migration = fertility_schedule(model.ages, childbearing_age), migration_schedule(model.ages)
    population, levels = [start], []
    for year, (born, died, migrants) in enumerate(zip(births, deaths, net_migration, strict=True), first_year):
        exposed = np.append(born, population[-1])
        if died + max(0, -migrants) >= exposed.sum():
            raise MethodError(
                f"{year} has {died:,.0f} deaths and {max(0, -migrants):,.0f} net emigrants among "
                f"{exposed.sum():,.0f} people. Check that year's figures and the population counts."
            )
        level, survivors = _survive(model, exposed, died, year)
        aged = np.append(survivors[:-2], survivors[-2:].sum())
        population.append(aged + _migrants_by_age(aged, migration, migrants))
        levels.append(level)

    by_age = np.array(population)
    women = by_age * _women_share_by_cohort(model, np.array(levels))
    mothers = (women[:-1] + women[1:]) / 2 @ fertility
    tfr = np.divide(births, mothers, out=np.full(len(births), np.nan), where=mothers > 0)
    life_tables = _life_tables(model, levels)
    daughters_alive = life_tables.Lx / RADIX * np.array([model.women_share(level) for level in np.nan_to_num(levels)])
    return Projection(by_age, np.array(levels), life_tables, tfr, tfr * (daughters_alive @ fertility))


def _women_share_by_cohort(model: MortalityModel, levels: FloatArray) -> FloatArray:
    """Follow the share of women in each cohort: each year the sexes part as they do in the tables of its level."""
    levels = np.nan_to_num(levels, nan=model.highest_level)
    shares = [model.women_share(float(np.median(levels[:STABLE_FIT_YEARS])))]
    for level in levels:
        stationary = model.women_share(level)
        shares.append(np.append(stationary[0], shares[-1][:-1] * stationary[1:] / stationary[:-1]))
    return np.array(shares)


def _survive(model: MortalityModel, exposed: FloatArray, deaths: float, year: int) -> tuple[float, FloatArray]:
    """Return the level at which the exposed cohorts suffer exactly `deaths`, and their survivors."""
    if deaths == 0:
        return np.nan, exposed

    def excess(level: float) -> float:
        return float(exposed @ (1 - model.cohort_survival(level))) - deaths

    if not excess(_LEVEL_RANGE[0]) > 0 > excess(_LEVEL_RANGE[1]):
        raise MethodError(
            f"No level of mortality gives {deaths:g} deaths among {exposed.sum():,.0f} people in {year}. "
            "Check that year's figures and the population counts."
        )
    level = brentq(excess, *_LEVEL_RANGE, xtol=1e-13)
    return level, exposed * model.cohort_survival(level)


def _migrants_by_age(people: FloatArray, schedule: FloatArray, net: float) -> FloatArray:
    if net >= 0:
        return np.asarray(net * schedule * people / (schedule @ people))

    # As hazards, the rates can never take more people from an age than it has.
    def leaving(scale: float) -> FloatArray:
        return people * -np.expm1(-scale * schedule)

    return -leaving(brentq(lambda scale: leaving(scale).sum() + net, 0, 1e5, xtol=1e-15))


def _life_tables(model: MortalityModel, levels: list[float]) -> LifeTable:
    lx, person_years = np.full((2, len(levels), model.ages), np.nan)
    for row, level in enumerate(levels):
        if not np.isnan(level):
            table = model.table(level)
            lx[row], person_years[row] = table.lx, table.Lx
    return LifeTable(np.arange(model.ages), lx, person_years)
