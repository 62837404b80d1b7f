"""A simulated population with a past, projected forward from known rates: the truth to try inverse projection on."""

from dataclasses import dataclass

import numpy as np

from bagdad.engines.age_schedules import fertility_schedule
from bagdad.engines.arrays import FloatArray
from bagdad.engines.mortality_model import coale_demeny_model
from bagdad.engines.stable import people_per_birth

_HIDDEN_YEARS = 80


@dataclass(frozen=True)
class SimulatedHistory:
    """By year, and by single age to 100+. `people` has one more 1 January than there are years."""

    people: FloatArray
    births: FloatArray
    deaths: FloatArray
    net_migration: FloatArray
    e0: FloatArray  # of the probabilities that the deaths were drawn from
    tfr: FloatArray  # likewise, with half the people taken as women


def simulate_history(seed: int, people: int, years: int, family: str, *, migration: float = 0.0) -> SimulatedHistory:
    """Draw births and deaths cohort by cohort, after eighty hidden years that leave the age structure far from stable.

    Fertility and mortality swing over decades and from year to year, and one year in twelve has a crisis of children,
    of adults or of all. `migration` is the usual size of the net rate, whose age pattern differs from seed to seed.
    """
    random, model, total = np.random.default_rng(seed), coale_demeny_model(family), _HIDDEN_YEARS + years
    age = np.arange(model.ages)

    def swings(size: float) -> FloatArray:
        shocks = np.convolve(random.normal(size=total + 39), 0.9 ** np.arange(40), mode="valid")
        return np.asarray(size * np.sqrt(1 - 0.9**2) * shocks)

    usual = random.uniform(4, 10)
    levels = (usual + swings(1.0) + random.normal(0, 0.8, total)).clip(1, model.highest_level)
    schedule = fertility_schedule(model.ages, random.uniform(30, 33))
    stable = people_per_birth(model.table(usual), random.uniform(0.002, 0.01))
    fertility = np.exp(swings(0.08) + random.normal(0, 0.05, total)) / (stable @ schedule)
    movers = np.exp(-0.5 * ((age - random.uniform(20, 30)) / random.uniform(5, 12)) ** 2) + random.uniform(0, 0.3)
    crises = (age < 10, (age >= 15) & (age < 60), age >= 0)
    living = random.multinomial(people, stable / stable.sum())
    rows = []
    for time, moving in enumerate(swings(migration)):
        if time == _HIDDEN_YEARS:
            living = np.round(living * people / living.sum()).astype(np.int64)
        table = model.table(levels[time])
        crisis = (random.random() < 1 / 12) * random.uniform(0.01, 0.03) * crises[random.integers(3)]
        lx = table.lx / table.lx[0] * np.exp(crisis - np.cumsum(crisis))
        person_years = lx * table.Lx / table.lx * np.exp(-crisis / 2)
        open_age = np.exp(-lx[-1] / person_years[-1])
        before = random.binomial(living, 1 - np.append(lx[1:] / person_years[:-1], open_age))
        born = random.poisson(fertility[time] * (living @ schedule))
        reaching = np.append(born, (living - before)[:-1])
        after = random.binomial(reaching, 1 - np.append((person_years / lx)[:-1], np.sqrt(open_age)))
        aged = reaching - after + (age == age[-1]) * (living - before)[-1]
        moved = int(np.sign(moving)) * random.binomial(aged, abs(moving) * movers * aged.sum() / (aged @ movers))
        rows.append((living, born, before + after, moved.sum(), person_years.sum()))
        living = aged + moved
    start, births, deaths, net, e0 = (np.array(part[_HIDDEN_YEARS:], np.float64) for part in zip(*rows, strict=True))
    return SimulatedHistory(np.vstack([start, living]), births, deaths, net, e0, 2 * fertility[_HIDDEN_YEARS:])
