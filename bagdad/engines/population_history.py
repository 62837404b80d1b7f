"""A population's history by periods, with the draws that give its intervals."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice, pairwise

import numpy as np

from bagdad.engines.age_schedules import fertility_schedule
from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.engines.balance import Balanced
from bagdad.engines.calibration import CALIBRATED, ModelErrors
from bagdad.engines.cohort_sizes import best_start
from bagdad.engines.completeness import Belief
from bagdad.engines.inverse_projection import (
    AgeClassCount,
    DeathsByAge,
    Evidence,
    Year,
    each_year,
    women_share_by_cohort,
)
from bagdad.engines.life_table import LifeTable
from bagdad.engines.mortality_model import MortalityModel
from bagdad.engines.projection_draws import TFR_ERROR, drawn_evidence, drawn_starts
from bagdad.engines.projection_year import HALF_A_DEATH, Classes, Families
from bagdad.engines.unknowns import DECADE

CLASSES = (0, 1, 5, 15, 50)
CLASSES_OF_A_TOWN = (0, 1, 5, 15, 30, 50, 70)
DEATHS_OF_A_TOWN = 200  # a year; with fewer, more classes add only noise

_FINEST_CLASS = 90
_ADULT = 15
_LEANING_OF_THE_AGELESS = 0.75  # a judgement: in one draw of eleven they are all adults, and in one all children
_LOWEST_HAZARD = 0.5  # in the oldest class, as a share of the family's lowest, so that nobody lives for ever


@dataclass(frozen=True)
class Period:
    """Row 0 is the estimate and the others are draws. Only `e0` has the model's own error added."""

    e0: FloatArray
    q0: FloatArray
    tfr: FloatArray
    population: FloatArray  # on its first 1 January
    completeness: FloatArray  # by row, of the births and of the deaths
    tables: LifeTable

    def without_tables(self) -> "Period":
        """Keep only the estimate's table: those of every draw and year would fill the memory."""
        return replace(self, tables=LifeTable(self.tables.age, self.tables.lx[:1].copy(), self.tables.Lx[:1].copy()))


def classes_for(by_age: DeathsByAge) -> IntArray:
    """Return the classes to use: the usual ones for so many deaths, or the nearest that the register has."""
    yearly = by_age.known.sum(axis=1)
    wanted = CLASSES_OF_A_TOWN if yearly[yearly > 0].mean() >= DEATHS_OF_A_TOWN else CLASSES
    return np.unique(by_age.first[np.searchsorted(by_age.first, wanted, side="right") - 1])


class History:
    """The projection of the best-believed accounts, with whatever is known by age. It spans all their years."""

    def __init__(
        self,
        belief: Belief,
        models: Sequence[MortalityModel],
        by_age: DeathsByAge | None,
        censuses: Mapping[int, Sequence[AgeClassCount]],
        *,
        childbearing_age: float,
    ) -> None:
        self.belief = belief
        self._models = models
        self.flows = Balanced(*(part[0] for part in belief.unknowns.balanced(belief.best)))
        by_age = by_age and by_age.raised(belief.unknowns.accounts.deaths, self.flows.deaths)
        evidence = Evidence(by_age and by_age.regrouped(classes_for(by_age)), censuses)
        finest = by_age and by_age.regrouped(by_age.first[by_age.first <= _FINEST_CLASS])
        self.start, self.evidence = best_start(self.flows, models[0], evidence, finest)
        families = Families(models[:1], np.zeros(1, np.int64))
        births, deaths, migration = (flow[None] for flow in self.flows[:3])
        self.years = list(
            each_year(self.start.people[None], births, deaths, migration, families, self.evidence, first_year=None)
        )
        self.aged = np.array([len(year.classes.first) > 1 for year in self.years])
        levels = np.concatenate([year.level for year in self.years])
        self._mothers = women_share_by_cohort(models[0], levels) * fertility_schedule(models[0].ages, childbearing_age)

    def periods(
        self, edges: Sequence[int], draws: int, random: np.random.Generator, *, errors: ModelErrors = CALIBRATED
    ) -> Iterator[Period]:
        """Give the period between each two `edges`, which count years from the first.

        A draw has its own unknowns, fills, family and starting cohorts, and the events that chance might have given.
        """
        unknowns = self.belief.unknowns
        accounts = unknowns.accounts
        values = self.belief.drawn(draws, random)
        events, stated = accounts.drawn_events(draws, random)
        shares = np.vstack([accounts.registered[None], stated]) * unknowns.shares(np.vstack([self.belief.best, values]))
        evidence = drawn_evidence(self.evidence, self.flows, unknowns.balanced(values, events))
        luck, by_class = self._luck(edges, shares[1:].mean(axis=(1, 2)), random)
        drawn = unknowns.balanced(values, events * luck)
        which = np.arange(draws) % len(self._models)
        people = drawn_starts(self.start.people, self.start.doubt, self.flows, drawn, self._models, which, random)
        families = Families(self._models, which)
        years = each_year(
            people, *drawn[:3], families, replace(evidence, luck=by_class), first_year=None, near=self.years
        )
        years = islice(years, edges[0], None)
        for first, end in pairwise(edges):
            pool = _Pool(1 + draws, self._models[0])
            for time, year in enumerate(islice(years, end - first), first):
                births = np.append(self.flows.births[time], drawn.births[:, time])
                pool.add([self.years[time], year], births, self._mothers[time : time + 2])
            tables = pool.tables(
                max((year.classes for year in self.years[first:end]), key=lambda one: len(one.first)), random
            )
            variance = np.where(self.aged[first:end], errors.e0_with_ages, errors.e0_without_ages) ** 2
            e0 = tables.ex[:, 0] + np.append(0, random.normal(0, np.sqrt(variance.mean()), draws))
            tfr = ratio(pool.births, pool.mothers, otherwise=np.nan)
            yield Period(
                tables=tables,
                q0=tables.qx[:, 0].copy(),
                e0=e0 if accounts.deaths[first:end].any() else np.full(len(e0), np.nan),
                tfr=tfr * np.append(1, random.lognormal(0, TFR_ERROR, draws)),
                population=np.append(self.flows.population[first], drawn.population[:, first]),
                completeness=shares[:, :, first:end].mean(axis=2),
            )

    def infant_mortality_of_the_families(self, span: slice) -> tuple[float, float]:
        """Return the lowest and the highest q0 that the families have, at these years' expectation of life at 5."""
        pool = _Pool(1, self._models[0])
        for time in range(len(self.years))[span]:
            pool.add([self.years[time]], self.flows.births[time, None], self._mothers[time : time + 2])
        e5 = pool.tables(self.years[span.start].classes, np.random.default_rng(0)).ex[0, 5]
        found = [np.interp(e5, tables.ex[:, 5], tables.qx[:, 0]) for tables in (model.tables for model in self._models)]
        return float(min(found)), float(max(found))

    def _luck(
        self, edges: Sequence[int], completeness: FloatArray, random: np.random.Generator
    ) -> tuple[FloatArray, FloatArray]:
        """Return the factors by which chance varies the events: by draw, event and year; and by year, draw and class.

        Each period's registered births, and its registered deaths in each class, are Poisson counts.
        `completeness` has that of each draw.
        """
        draws = len(completeness)
        accounts = self.belief.unknowns.accounts
        length = len(accounts.births)
        starts = np.unique([*range(0, edges[0], DECADE), *edges, *range(edges[-1], length, DECADE)])
        starts = starts[starts < length]
        period = np.searchsorted(starts, np.arange(length), side="right") - 1

        def factors(counts: FloatArray) -> FloatArray:
            seen = np.add.reduceat(counts, starts)
            # Half an event is shared among the classes, so that many narrow ones add no more than a single one.
            drawn = random.gamma(seen + HALF_A_DEATH / seen.shape[1], size=(draws, *seen.shape))
            return ratio(drawn, seen, otherwise=1.0)[:, period]

        births, deaths = np.array([accounts.births, accounts.deaths]) * accounts.registered
        known = self.evidence.deaths.known if self.evidence.deaths else np.zeros((length, 1))
        shares = ratio(known, known.sum(axis=1, keepdims=True)) * self.aged[:, None]
        # Deaths of unknown age were only shared out, and add no precision.
        with_an_age = np.minimum(ratio(known.sum(axis=1), self.flows.deaths), 1)
        by_class = factors(shares * (deaths * with_an_age)[:, None])
        as_one = factors((deaths * ~self.aged)[:, None])[..., 0]
        of_deaths = np.where(self.aged, (by_class * shares).sum(axis=2), as_one)
        luck = np.stack([factors(births[:, None])[..., 0], of_deaths], axis=1)
        if self.evidence.deaths and not np.allclose(with_an_age[self.aged], 1):
            by_class *= _ageless_shared_otherwise(self.evidence.deaths, 1 - with_an_age, completeness, random)
        return luck, by_class.swapaxes(0, 1)


def _ageless_shared_otherwise(
    deaths: DeathsByAge, ageless: FloatArray, completeness: FloatArray, random: np.random.Generator
) -> FloatArray:
    """Return factors by draw, year and class. In a draw, some of the dead without an age are adults, or children.

    The estimate shares them out like the others, but clerks often left out the ages of just the one or the other.
    """
    draws = len(completeness)
    leaning = np.empty((draws, 1, 1))
    # The more of them are adults, the less under-registration is needed to explain the others' ages.
    by_completeness = np.lexsort((random.random(draws), completeness))
    leaning[by_completeness, 0, 0] = np.sort(random.normal(0, _LEANING_OF_THE_AGELESS, draws)).clip(-1, 1)
    favoured = (deaths.first >= _ADULT) == (leaning > 0)
    their_share = ratio((deaths.known * favoured).sum(axis=2), deaths.known.sum(axis=1))
    moved = np.abs(leaning) * ageless[:, None]
    return np.asarray(1 - moved + ratio(moved * favoured, their_share[..., None]))


class _Pool:
    """The sums over a period's years from which its life table and its fertility come, by row and age."""

    def __init__(self, rows: int, model: MortalityModel) -> None:
        self._model = model
        self._reaching, self._dying, self._lived = np.zeros((3, rows, model.ages))
        self.births, self.mothers = np.zeros((2, rows))

    def add(self, years: Sequence[Year], births: FloatArray, mothers: FloatArray) -> None:
        """The `years` are the same year, with their rows one after another."""
        first = 0
        for year in years:
            rows = slice(first, first + len(year.people))
            mortality = year.solution.mortality
            reaching = mortality.birthdays(year.people, births[rows])
            reaching[:, -1] += year.people[:, -1]
            self._reaching[rows] += reaching
            self._dying[rows] += reaching * (1 - mortality.surviving)
            self._lived[rows] += reaching * mortality.lived
            self.mothers[rows] += (year.people @ mothers[0] + year.people_after @ mothers[1]) / 2
            first = rows.stop
        self.births += births

    def tables(self, classes: Classes, random: np.random.Generator) -> LifeTable:
        lowest = np.exp(self._model.log_hazards[-1])
        qx = ratio(self._dying, self._reaching).clip(0, 1 - 1e-9)
        ax = ratio(self._lived - self._reaching + self._dying, self._dying, otherwise=0.5).clip(0, 0.5)
        hazard = -np.log1p(-qx)
        # Where nobody died in a class, no factor can vary its deaths.
        empty = classes.totals(self._dying[0]) <= 0
        drawn = empty * random.gamma(HALF_A_DEATH, size=(len(qx) - 1, len(empty)))
        hazard[1:] += lowest * classes.spread(ratio(drawn, classes.totals(self._reaching[1:] * lowest)))
        is_old = np.arange(classes.ages) >= max(classes.first[-1], CLASSES[-1])
        hazard = np.maximum(hazard, _LOWEST_HAZARD * lowest * is_old)
        ax[:, -1] = 1 / hazard[:, -1]
        return LifeTable.from_probabilities(np.arange(classes.ages), -np.expm1(-hazard), ax)
