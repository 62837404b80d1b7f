"""The sizes of an inverse projection's cohorts, from what later becomes of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Literal

import numpy as np

from bagdad.engines.age_classes import OLD_AGE
from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.engines.balance import Balanced
from bagdad.engines.inverse_projection import (
    STABLE_FIT_YEARS,
    DeathsByAge,
    Evidence,
    Year,
    as_in_the_census,
    each_year,
    starting_population,
)
from bagdad.engines.mortality_model import MortalityModel
from bagdad.engines.projection_year import Classes, Families
from bagdad.engines.stable import stable_structures

_BROAD_CLASSES = (0, 1, 5, 15, 50)
_ROUNDS = 3
_A_GENERATION = 30
_MOST_CHANGE = 2.0  # of a cohort in one round
_OLDEST_TRUSTED = 75  # older people in a census are too few, and their ages too doubtful, to speak for their cohorts
_SLACK_OF_THE_DEAD, _SLACK_OF_THE_OTHERS = 0.02, 0.25


@dataclass(frozen=True)
class Start:
    """`doubt` is 1 at an age whose people are a guess, and 0 where a census or later deaths account for them all."""

    people: FloatArray
    doubt: FloatArray
    source: Literal["census", "later census", "deaths", "stable"]


def best_start(
    flows: Balanced, model: MortalityModel, evidence: Evidence, finest: DeathsByAge | None
) -> tuple[Start, Evidence]:
    """Return the start from the best source there is, and the evidence with any bounds that its classes need.

    Without a census at the start, the stable structure is corrected by the `finest` deaths and by a later census.
    """
    census = evidence.censuses.get(0, ())
    people = starting_population(model, flows.births, flows.deaths, flows.population, census)
    start = Start(people, np.zeros(model.ages), "census") if census else Start(people, np.ones(model.ages), "stable")
    if finest and not census:
        start = start_from_deaths(people, flows, model, finest)
    if not census and min(evidence.censuses, default=_OLDEST_TRUSTED) <= (_A_GENERATION if finest else OLD_AGE):
        start = start_from_a_census(start, flows, model, evidence)
    if finest and evidence.deaths and evidence.deaths.first[-1] >= OLD_AGE:
        evidence = replace(evidence, bounds=bounds_of_the_old(start.people, flows, model, finest))
    return start, evidence


def stable_starts(flows: Balanced, models: Sequence[MortalityModel], family: IntArray) -> FloatArray:
    """Return, for each row, the shares by age of the stable population that has its first years' rates."""
    years = min(STABLE_FIT_YEARS, flows.births.shape[1])
    person_years = (flows.population[:, :years] + flows.population[:, 1 : years + 1]).sum(axis=1) / 2
    birth_rate = flows.births[:, :years].sum(axis=1) / person_years
    death_rate = flows.deaths[:, :years].sum(axis=1) / person_years
    shares = np.empty((len(family), models[0].ages))
    for number in np.unique(family):
        rows = family == number
        shares[rows] = stable_structures(models[number], birth_rate[rows], death_rate[rows])
    return shares


def start_from_deaths(guess: FloatArray, flows: Balanced, model: MortalityModel, by_age: DeathsByAge) -> Start:
    """Correct a guess by the method of extinct generations: a cohort was as large as its later deaths and survivors.

    A projection in broad classes shares the deaths of each finer class among its cohorts, and stands in for the
    survivors at the end and for the years without ages.
    """
    people = guess
    for _ in range(_ROUNDS):
        _, expected, found = _later_deaths(people, flows, model, by_age, model.ages)[:, 0]
        accounted = ratio(expected, np.maximum(people, expected))  # with immigrants, deaths can outnumber a cohort
        people = _corrected(people, 1 + accounted * (ratio(found, expected, otherwise=1.0) - 1))
    return Start(people, 1 - accounted, "deaths")


def bounds_of_the_old(start: FloatArray, flows: Balanced, model: MortalityModel, by_age: DeathsByAge) -> FloatArray:
    """Return the fewest and the most people of each age on each 1 January that their later deaths allow.

    Only the old are bounded. They are a small remainder of their cohorts, so with narrow classes a slight error in
    migration would leave them all dead too soon, or never.
    """
    people, expected, found = _later_deaths(start, flows, model, by_age, len(flows.births))
    slack = _SLACK_OF_THE_DEAD * found + _SLACK_OF_THE_OTHERS * np.abs(people - expected)
    slack[:, :OLD_AGE] = slack[:, -1] = np.inf
    likeliest = np.maximum(people - expected + found, found / 2)
    return np.array([np.maximum(likeliest - slack, 0), likeliest + slack])


def start_from_a_census(guess: Start, flows: Balanced, model: MortalityModel, evidence: Evidence) -> Start:
    """Correct a guess so that its cohorts come to the sizes that the first later census found."""
    time = min(evidence.censuses)
    seen, people = np.arange(model.ages) + time < _OLDEST_TRUSTED, guess.people
    for _ in range(_ROUNDS):
        projected = _project(people, flows, model, Evidence(evidence.deaths), time)[-1].people_after[0]
        counted, factor = as_in_the_census(projected, evidence.censuses[time]), np.ones(model.ages)
        factor[seen] = ratio(counted, projected, otherwise=1.0)[time:_OLDEST_TRUSTED]
        people = _corrected(people, factor)
    return Start(people, np.where(seen, 0.0, guess.doubt), "later census")


def _later_deaths(
    start: FloatArray, flows: Balanced, model: MortalityModel, by_age: DeathsByAge, length: int
) -> FloatArray:
    """Return, for each 1 January and age, a broad projection's people, and their later deaths in it and in fact."""
    fine, (births, deaths, *_) = Classes(by_age.first, model.ages), flows
    edges = by_age.first[np.searchsorted(by_age.first, _BROAD_CLASSES, side="right") - 1]
    years = _project(start, flows, model, Evidence(by_age.regrouped(np.unique(edges))), length)
    people = np.concatenate([start[None], *(year.people_after for year in years)])
    later, usable = np.zeros((2, *people.shape)), by_age.usable(deaths)
    for time, year in reversed(list(enumerate(years))):
        later[:, time, :-1] = later[:, time + 1, 1:]
        later[:, time, -2] = 0  # in the open age, cohorts can no longer be told apart
        if usable[time]:
            lower, upper = np.concatenate(year.solution.mortality.triangles(year.people, births[time, None]))
            recorded = by_age.known[time] * deaths[time] / by_age.known[time].sum()
            weight = np.array([np.ones(model.ages), fine.spread(ratio(recorded, fine.totals(lower + upper)))])
            later[:, time] += weight * upper
            later[:, time, :-1] += (weight * lower)[:, 1:]
    return np.array([people, *later])


def _project(people: FloatArray, flows: Balanced, model: MortalityModel, evidence: Evidence, years: int) -> list[Year]:
    births, deaths, migration = (flow[None] for flow in flows[:3])
    families = Families([model], np.zeros(1, np.int64))
    return list(islice(each_year(people[None], births, deaths, migration, families, evidence, first_year=None), years))


def _corrected(people: FloatArray, factor: FloatArray) -> FloatArray:
    changed = people * factor.clip(1 / _MOST_CHANGE, _MOST_CHANGE)
    return np.asarray(changed * people.sum() / changed.sum())
