"""Many inverse projections at once, over what the sources leave in doubt."""

from collections.abc import Sequence

import numpy as np

from bagdad.engines.age_schedules import fertility_schedule
from bagdad.engines.arrays import FloatArray, ratio
from bagdad.engines.balance import Balanced
from bagdad.engines.coale_demeny import FEMALE_SHARE_OF_BIRTHS
from bagdad.engines.inverse_projection import (
    Evidence,
    Projection,
    each_year,
    starting_population,
    women_share_by_cohort,
)
from bagdad.engines.mortality_model import MortalityModel
from bagdad.engines.projection_year import HALF_A_DEATH, Families

MEASURES = ("e0", "q0", "tfr", "grr", "nrr", "mean_age")

_COHORTS_SPREAD = 0.15  # of the log of a cohort's size about the stable structure
_NEIGHBOURS_CORRELATION = 0.95
_LEAST_DOUBT = 0.3  # even a census or the deaths of a whole cohort have wrong ages and migrants


def draw_projections(
    central: Projection,
    doubt: FloatArray,
    flows: Balanced,
    models: Sequence[MortalityModel],
    evidence: Evidence,
    *,
    childbearing_age: float,
    random: np.random.Generator,
) -> dict[str, FloatArray]:
    """Return each of `MEASURES` by draw and year.

    A draw takes a row of the `flows`; one of the `models`, the first of which gave the `central` projection; and
    starting cohorts of other sizes. Its people follow the events, and its rates could have given those by chance.
    """
    births, deaths, migration, totals = flows
    which = np.arange(len(births)) % len(models)
    families, fertility = Families(models, which), fertility_schedule(models[0].ages, childbearing_age)
    stable = np.array([starting_population(one, births.mean(0), deaths.mean(0), totals.mean(0)) for one in models])
    cohorts = _cohort_luck(len(which), families.ages, random) * np.maximum(doubt, _LEAST_DOUBT)
    start = central.population_by_age[0] * (ratio(stable, stable[0], otherwise=1.0) ** doubt)[which] * np.exp(cohorts)
    start *= np.maximum(totals[:, :1], 1) / start.sum(axis=1, keepdims=True)

    mothers = women_share_by_cohort(models[0], central.level) * fertility / 2
    drawn = {name: np.full(births.shape, np.nan) for name in MEASURES}
    years = each_year(start, births, deaths, migration, families, evidence, first_year=None, near=central.years)
    for time, year in enumerate(years):
        women = year.people @ mothers[time] + year.people_after @ mothers[time + 1]
        drawn["tfr"][:, time] = tfr = ratio(random.gamma(births[:, time] + 0.5), women, otherwise=np.nan)
        drawn["mean_age"][:, time] = year.people @ (np.arange(families.ages) + 0.5) / year.people.sum(axis=1)
        if not np.isnan(central.level[time]):
            # Half a death is shared among the classes, so that many narrow ones add no more than a single one.
            chance = random.gamma(year.deaths + HALF_A_DEATH / year.deaths.shape[1])
            chance /= np.where(year.deaths > 0, year.deaths, HALF_A_DEATH)
            levels = year.solution.levels + np.log(np.maximum(chance, 1e-9)) / year.solution.elasticity
            # A chance near zero in the open class would let its people live for centuries.
            levels[:, -1] = np.minimum(levels[:, -1], np.maximum(year.solution.levels[:, -1], families.highest_level))
            lx, person_years = families.at(year.closed(levels), year.classes).table()
            drawn["e0"][:, time], drawn["q0"][:, time] = person_years.sum(axis=1), 1 - lx[:, 1]
            drawn["nrr"][:, time] = tfr * (person_years @ (models[0].women_share(central.level[time]) * fertility))
    return drawn | {"grr": drawn["tfr"] * FEMALE_SHARE_OF_BIRTHS}


def _cohort_luck(draws: int, ages: int, random: np.random.Generator) -> FloatArray:
    apart = np.abs(np.subtract.outer(np.arange(ages), np.arange(ages)))
    root = np.linalg.cholesky(_NEIGHBOURS_CORRELATION**apart)
    return np.asarray(_COHORTS_SPREAD * random.normal(size=(draws, ages)) @ root.T)
