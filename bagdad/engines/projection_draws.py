"""Many inverse projections at once, over what the sources leave in doubt."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bagdad.engines.age_schedules import fertility_schedule
from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.engines.balance import Balanced
from bagdad.engines.calibration import CALIBRATED
from bagdad.engines.coale_demeny import FEMALE_SHARE_OF_BIRTHS
from bagdad.engines.cohort_sizes import stable_starts
from bagdad.engines.inverse_projection import (
    Evidence,
    Projection,
    each_year,
    women_share_by_cohort,
)
from bagdad.engines.mortality_model import MortalityModel
from bagdad.engines.projection_year import HALF_A_DEATH, Families

MEASURES = ("e0", "q0", "tfr", "grr", "nrr", "mean_age")

TFR_ERROR = 0.04  # a judgement: the fixed age pattern of fertility is not the true one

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
    about: Balanced | None = None,
    registered: FloatArray | None = None,
) -> dict[str, FloatArray]:
    """Return each of `MEASURES` by draw and year.

    A draw takes a row of the `flows`; one of the `models`, the first of which gave the `central` projection; and
    starting cohorts of other sizes. Its people follow the events, and its rates could have given those by chance.
    `about` are the flows of the central projection, and `registered` the births and deaths that were really seen.
    """
    births, deaths, migration, _ = flows
    which = np.arange(len(births)) % len(models)
    families, fertility = Families(models, which), fertility_schedule(models[0].ages, childbearing_age)
    if about is None:
        about = Balanced(*(part.mean(axis=0) for part in flows))
    start = drawn_starts(central.population_by_age[0], doubt, about, flows, models, which, random)
    evidence = drawn_evidence(evidence, about, flows)
    births_seen, deaths_seen = np.ones((2, *births.shape))
    if registered is not None:
        births_seen, deaths_seen = ratio(registered[:, None], np.array([births, deaths]), otherwise=1.0)

    mothers = women_share_by_cohort(models[0], central.level) * fertility / 2
    drawn = {name: np.full(births.shape, np.nan) for name in MEASURES}
    years = each_year(start, births, deaths, migration, families, evidence, first_year=None, near=central.years)
    for time, year in enumerate(years):
        women = year.people @ mothers[time] + year.people_after @ mothers[time + 1]
        born = random.gamma(births[:, time] * births_seen[:, time] + 0.5) / births_seen[:, time]
        tfr = ratio(born, women, otherwise=np.nan)
        drawn["tfr"][:, time] = tfr
        drawn["mean_age"][:, time] = year.people @ (np.arange(families.ages) + 0.5) / year.people.sum(axis=1)
        if not np.isnan(central.level[time]):
            # Half a death is shared among the classes, so that many narrow ones add no more than a single one.
            seen = year.deaths * deaths_seen[:, time, None]
            chance = random.gamma(seen + HALF_A_DEATH / seen.shape[1]) / np.where(seen > 0, seen, HALF_A_DEATH)
            levels = year.solution.levels + np.log(np.maximum(chance, 1e-9)) / year.solution.elasticity
            # A chance near zero in the open class would let its people live for centuries.
            levels[:, -1] = np.minimum(levels[:, -1], np.maximum(year.solution.levels[:, -1], families.highest_level))
            lx, person_years = families.at(year.closed(levels), year.classes).table()
            drawn["e0"][:, time], drawn["q0"][:, time] = person_years.sum(axis=1), 1 - lx[:, 1]
            drawn["nrr"][:, time] = tfr * (person_years @ (models[0].women_share(central.level[time]) * fertility))
    # The model errs in the same direction for years on end, so its error does not shrink in a period's mean.
    aged = np.array([len(year.classes.first) > 1 for year in central.years])
    drawn["e0"] += random.normal(size=(len(which), 1)) * np.where(
        aged, CALIBRATED.e0_with_ages, CALIBRATED.e0_without_ages
    )
    off = random.lognormal(0, TFR_ERROR, (len(which), 1))
    drawn["tfr"] *= off
    drawn["nrr"] *= off
    return drawn | {"grr": drawn["tfr"] * FEMALE_SHARE_OF_BIRTHS}


def drawn_starts(
    people: FloatArray,
    doubt: FloatArray,
    about: Balanced,
    drawn: Balanced,
    models: Sequence[MortalityModel],
    which: IntArray,
    random: np.random.Generator,
) -> FloatArray:
    """Vary the first people by each draw's family and flows, and by the luck of their cohorts."""
    central = stable_starts(Balanced(*(part[None] for part in about)), models, np.zeros(1, np.int64))
    cohorts = _cohort_luck(len(which), len(people), random) * np.maximum(doubt, _LEAST_DOUBT)
    start = people * ratio(stable_starts(drawn, models, which), central, otherwise=1.0) ** doubt * np.exp(cohorts)
    return np.asarray(start * np.maximum(drawn.population[:, :1], 1) / start.sum(axis=1, keepdims=True))


def drawn_evidence(evidence: Evidence, about: Balanced, drawn: Balanced) -> Evidence:
    """Where a draw has more deaths, the old who were to die them were more too."""
    by_age = evidence.deaths and evidence.deaths.raised(about.deaths, drawn.deaths.mean(axis=0))
    return replace(evidence, deaths=by_age, scale=ratio(drawn.deaths, about.deaths, otherwise=1.0))


def _cohort_luck(draws: int, ages: int, random: np.random.Generator) -> FloatArray:
    apart = np.abs(np.subtract.outer(np.arange(ages), np.arange(ages)))
    root = np.linalg.cholesky(_NEIGHBOURS_CORRELATION**apart)
    return np.asarray(_COHORTS_SPREAD * random.normal(size=(draws, ages)) @ root.T)
