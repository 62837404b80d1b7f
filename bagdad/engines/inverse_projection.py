"""Inverse projection (Lee 1974; Rosina 1993): mortality, fertility and age structure from yearly births and deaths."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from bagdad.engines.age_classes import OLD_AGE, classes_text
from bagdad.engines.age_schedules import fertility_schedule, migration_schedule
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, ratio
from bagdad.engines.coale_demeny import FEMALE_SHARE_OF_BIRTHS
from bagdad.engines.life_table import RADIX, LifeTable
from bagdad.engines.mortality_model import MortalityModel
from bagdad.engines.projection_year import Classes, Families, Solution, after_migration, bearable, solve_levels
from bagdad.engines.stable import stable_structure
from bagdad.errors import MethodError

STABLE_FIT_YEARS = 10
LEAST_SHARE_WITH_AN_AGE = 0.5  # with fewer, those who have one may be only the infants

_EXACT, _NEAR_ENOUGH = 1e-12, 2e-3
_FIRST_GUESS_OF_LEVEL = 7.0


@dataclass(frozen=True)
class AgeClassCount:
    """People aged `first` to `last` completed years; `last` is None in an open class."""

    first: int
    last: int | None
    people: float


@dataclass(frozen=True)
class DeathsByAge:
    """The deaths of known age, by year and class. `first` has the age at which each class starts, from 0."""

    first: IntArray
    known: FloatArray

    def regrouped(self, first: IntArray) -> "DeathsByAge":
        """Return the same deaths in wider classes, which start at some of the same ages."""
        return DeathsByAge(first, np.add.reduceat(self.known, np.searchsorted(self.first, first), axis=1))

    def raised(self, totals: FloatArray, raised: FloatArray) -> "DeathsByAge":
        """Return the deaths raised as their `totals` are, so that the share with an age stays what it was."""
        return DeathsByAge(self.first, self.known * ratio(raised, totals, otherwise=1.0)[:, None])

    def usable(self, deaths: FloatArray) -> BoolArray:
        """Whether enough of each year's deaths have an age for the others to be shared out like them."""
        return np.asarray((self.known.sum(axis=1) >= LEAST_SHARE_WITH_AN_AGE * deaths) & (deaths > 0))


@dataclass(frozen=True)
class Evidence:
    """What is known by age. `censuses` are keyed by the 1 January that they stand for, the first being 0."""

    deaths: DeathsByAge | None = None
    censuses: Mapping[int, Sequence[AgeClassCount]] = field(default_factory=dict)
    bounds: FloatArray | None = None  # the fewest and the most people, by 1 January and age
    scale: FloatArray | None = None  # of the bounds, by row and year
    luck: FloatArray | None = None  # by year, row and class: factors that vary the deaths by age


@dataclass(frozen=True)
class Year:
    """A year of one or many populations, with a row for each."""

    people: FloatArray
    classes: Classes
    deaths: FloatArray  # by class, as they were met
    solution: Solution
    people_after: FloatArray
    overstated: bool  # whether deaths were passed to a younger class

    @property
    def level(self) -> FloatArray:
        """The mean of the classes' levels, weighted by how much their deaths say about it."""
        weights = self.deaths * self.solution.elasticity**2
        return ratio((weights * self.solution.levels).sum(axis=1), weights.sum(axis=1), otherwise=np.nan)

    @property
    def can_be_closed(self) -> BoolArray:
        return np.asarray(self.deaths[:, -1] >= np.minimum(1, self.deaths.sum(axis=1)) - 1e-9)

    def closed(self, levels: FloatArray) -> FloatArray:
        """Give the oldest class the year's level if it lacks a whole death, or its people would live for ever."""
        borrowed = np.where(self.can_be_closed, levels[:, -1], np.nan_to_num(self.level))
        return np.column_stack([levels[:, :-1], borrowed])


@dataclass(frozen=True)
class Projection:
    """One value for each year, unless noted. A year without deaths has no life table, so no e0, q0 or nrr."""

    population_by_age: FloatArray  # each 1 January, the one after the last year included, by single age
    level: FloatArray
    life_tables: LifeTable
    tfr: FloatArray
    nrr: FloatArray
    years: Sequence[Year] = field(default=(), repr=False)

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
    return np.asarray(population[0] * (as_in_the_census(shares, census) if census else shares))


def as_in_the_census(people: FloatArray, census: Sequence[AgeClassCount]) -> FloatArray:
    """Return as many people, with the census's share in each class and their own shape within it."""
    shape, counted = people + 1e-30, np.zeros_like(people)
    for group in census:
        ages = slice(min(group.first, people.shape[-1] - 1), None if group.last is None else group.last + 1)
        counted[..., ages] += group.people * shape[..., ages] / shape[..., ages].sum(axis=-1, keepdims=True)
    return np.asarray(counted * people.sum(axis=-1, keepdims=True) / counted.sum(axis=-1, keepdims=True))


def inverse_projection(
    start: FloatArray,
    births: FloatArray,
    deaths: FloatArray,
    net_migration: FloatArray,
    model: MortalityModel,
    *,
    first_year: int = 0,
    childbearing_age: float = 32.0,
    evidence: Evidence | None = None,
) -> Projection:
    """Project `start`, the people by single age, so that each year's births, deaths and migration are met exactly.

    Assumes that mortality follows the model's age pattern, that fertility and migration follow fixed age patterns,
    and that migrants move at the end of the year. With deaths by age in the `evidence`, each class has its own level
    and the pattern holds only within classes. `first_year` serves only to name a year that has no solution.
    """
    fertility, families = fertility_schedule(model.ages, childbearing_age), Families([model], np.zeros(1, np.int64))
    flows = births[None], deaths[None], net_migration[None]
    years = list(each_year(start[None], *flows, families, evidence or Evidence(), first_year=first_year))

    by_age = np.concatenate([start[None], *(year.people_after for year in years)])
    levels = np.concatenate([year.level for year in years])
    women = by_age * women_share_by_cohort(model, levels)
    tfr = ratio(births, (women[:-1] + women[1:]) / 2 @ fertility, otherwise=np.nan)
    lx, person_years = np.concatenate([_table_of(year, families) for year in years], axis=1)
    daughters_alive = person_years * np.array([model.women_share(level) for level in np.nan_to_num(levels)])
    life_tables = LifeTable(np.arange(model.ages), RADIX * lx, RADIX * person_years)
    return Projection(by_age, levels, life_tables, tfr, tfr * (daughters_alive @ fertility), years)


def each_year(
    people: FloatArray,
    births: FloatArray,
    deaths: FloatArray,
    net_migration: FloatArray,
    families: Families,
    evidence: Evidence,
    *,
    first_year: int | None,
    near: Sequence[Year] = (),
) -> Iterator[Year]:
    """Project a population in each row. Without a `first_year` to name, no year is refused: each is met roughly.

    The search for each year's levels starts from those of a projection that is `near`, or else from the year before.
    """
    strict, schedule, by_age = first_year is not None, migration_schedule(families.ages), evidence.deaths
    tolerance, lee = _EXACT if strict else _NEAR_ENOUGH, Classes(np.zeros(1, np.int64), families.ages)
    rosina = Classes(by_age.first, families.ages) if by_age else lee
    usable = by_age.usable(deaths.mean(axis=0)) if by_age else np.zeros(deaths.shape[1], np.bool_)
    of_the_young = np.where(np.arange(families.ages) < OLD_AGE, schedule, 1e-6 * schedule)
    guess = np.full(people.shape, _FIRST_GUESS_OF_LEVEL)
    for time, (born, died, migrants) in enumerate(zip(births.T, deaths.T, net_migration.T, strict=True)):
        classes, stated = lee, died[:, None]
        if by_age and usable[time]:
            known = by_age.known[time] * (1.0 if evidence.luck is None else evidence.luck[time] + 1e-12)
            classes, stated = rosina, stated * known / known.sum(axis=-1, keepdims=True)
        met = bearable(stated, classes, people) if strict else bearable(stated, classes, people, from_age=0)
        if first_year is not None:
            _require_people(people.sum() + born[0], died[0], max(0, -migrants[0]), first_year + time)
        if near:
            guess = near[time].classes.spread(near[time].solution.levels).repeat(len(people), axis=0)
        solution = solve_levels(families, classes, people, born, met, guess[:, classes.first], tolerance)
        if first_year is not None and solution.unmet.any():
            raise _too_many_deaths(classes, people[0], met[0], int(solution.unmet.argmax()), first_year + time)
        after = after_migration(solution.mortality.survivors(people, born), schedule, migrants, tolerance / 100)
        if evidence.bounds is not None:
            scale = 1.0 if evidence.scale is None else evidence.scale[:, time, None]
            bounded = after.clip(*(scale * bound for bound in evidence.bounds[:, time + 1]))
            after = after_migration(bounded, of_the_young, (after - bounded).sum(axis=1), tolerance / 100)
        if census := evidence.censuses.get(time + 1):
            after = as_in_the_census(after, census)
        yield Year(people, classes, met, solution, after, met is not stated)
        people, guess = after, classes.spread(solution.levels.clip(-families.highest_level, 2 * families.highest_level))


def women_share_by_cohort(model: MortalityModel, levels: FloatArray) -> FloatArray:
    """Follow the share of women in each cohort: each year the sexes part as they do in the tables of its level."""
    levels = np.nan_to_num(levels, nan=model.highest_level)
    shares = [model.women_share(float(np.median(levels[:STABLE_FIT_YEARS])))]
    for level in levels:
        stationary = model.women_share(level)
        shares.append(np.append(stationary[0], shares[-1][:-1] * stationary[1:] / stationary[:-1]))
    return np.array(shares)


def _table_of(year: Year, families: Families) -> FloatArray:
    """Return l(x) and L(x) for one birth, or NaN if nobody died."""
    if not year.deaths.any():
        return np.full((2, 1, families.ages), np.nan)
    if year.can_be_closed[0]:
        return np.array(year.solution.mortality.table())
    spared = (year.classes.spread(year.deaths) <= 0) & (np.arange(families.ages) < year.classes.first[-1])
    return np.array(families.at(year.closed(year.solution.levels), year.classes).sparing(spared).table())


def _require_people(exposed: float, deaths: float, emigrants: float, year: int) -> None:
    if deaths + emigrants >= exposed:
        raise MethodError(
            f"{year} has {deaths:,.0f} deaths and {emigrants:,.0f} net emigrants among "
            f"{exposed:,.0f} people. Check that year's figures and the population counts."
        )


def _too_many_deaths(classes: Classes, people: FloatArray, deaths: FloatArray, group: int, year: int) -> MethodError:
    ages = classes_text(classes.first, np.arange(len(deaths)) == group)
    return MethodError(
        f"{year} cannot be solved: it has {deaths[group]:,.1f} deaths at ages {ages}, where the projection has "
        f"{classes.totals(people)[group]:,.1f} people on 1 January. Check that year's figures and the population "
        "counts, or take wider --death-classes."
    )
