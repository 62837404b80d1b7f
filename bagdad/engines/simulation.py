"""Simulated registers whose truth is known, for the demo, the tests and the benchmarks. Everything is seeded."""

from dataclasses import dataclass

import numpy as np

from bagdad.engines.age_schedules import fertility_schedule
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.engines.coale_demeny import FEMALE_SHARE_OF_BIRTHS, model_table
from bagdad.engines.life_table import LifeTable
from bagdad.engines.stable import people_per_birth

_MONTHS = np.arange(12)


def simulate_monthly_counts(seed: int, yearly_events: float, years: int, event: str) -> FloatArray:
    """Return a complete series of `births`, `deaths` or `marriages`, by year and month.

    The level drifts and swings, each year and month has its own luck, burials have an epidemic every fifteen years or
    so, and marriages all but stop in Advent and in a Lent that moves between March and April.
    """
    random = np.random.default_rng(seed)
    time = np.arange(years) - years / 2
    swing = 0.15 * np.sin(2 * np.pi * (time / random.uniform(30, 80) + random.random()))
    level = yearly_events * np.exp(random.uniform(-0.003, 0.008) * time + swing)
    luck = random.lognormal(0, 0.08 if event == "births" else 0.16, (years, 1)) * random.lognormal(0, 0.15, (years, 12))
    season = np.tile(1 + random.uniform(0.1, 0.35) * np.cos(2 * np.pi * (_MONTHS / 12 - random.random())), (years, 1))
    if event == "marriages":
        lent_in_april = random.uniform(0, 0.8, years)
        season[:, 2] *= np.maximum(0.03, lent_in_april - 0.55)
        season[:, 3] *= 1 - lent_in_april
        season[:, 11] *= 0.2
    rate = level[:, None] * luck * season / season.sum(axis=1, keepdims=True)
    if event == "deaths":
        for onset in random.integers(0, rate.size, random.poisson(years / 15)):
            rate.ravel()[onset : onset + random.integers(2, 10)] *= random.uniform(2, 10)
    return np.asarray(random.poisson(rate), dtype=np.float64)


@dataclass(frozen=True)
class SimulatedParish:
    """Everybody who lived in a closed parish. Times are in years from the first 1 January."""

    born: FloatArray
    died: FloatArray  # infinite for those alive at the end
    female: BoolArray
    e0: FloatArray  # for each year: of the probabilities that the deaths were drawn from

    def population(self, time: float) -> int:
        return int(((self.born < time) & (self.died >= time)).sum())

    def yearly(self, times: FloatArray) -> IntArray:
        """Count `born` or `died` by year."""
        within = times[(times >= 0) & (times < len(self.e0))]
        return np.bincount(within.astype(np.int64), minlength=len(self.e0))


def simulate_parish(seed: int, people: int, years: int, *, family: str = "west", tfr: float = 4.9) -> SimulatedParish:
    """Follow each person of a parish, month by month, from a stable start.

    Mortality is the family's, improving from level 6 to 9 with good and bad years. Winter is deadlier, and about one
    year in twenty brings an epidemic that strikes all ages alike, as no model table does.
    """
    random = np.random.default_rng(seed)
    fertility = tfr * fertility_schedule(101, 32)
    start = people_per_birth(model_table(family, "both", 6, single_ages=True), 0.003)
    born = -(random.choice(101, people, p=start / start.sum()) + random.random(people))
    died = np.full(people, np.inf)
    female = random.random(people) < 0.5
    winter = 1 + 0.25 * np.cos(2 * np.pi * (_MONTHS - 1) / 12)
    e0 = []
    for year in range(years):
        level = float(np.clip(6 + 3 * year / years + random.normal(0, 0.8), 1, 25))
        epidemic = random.uniform(0.015, 0.03) * (random.random() < 0.05)
        tables = [model_table(family, sex, level, single_ages=True) for sex in ("male", "female")]
        hazards = np.array([np.append(-np.log1p(-table.qx[:-1]), 1 / table.ex[-1]) for table in tables]) + epidemic
        e0.append(_life_expectancy(hazards))
        for month in _MONTHS:
            now = year + month / 12
            women = np.minimum(now - born[female & (died == np.inf)], 100).astype(np.int64)
            births = random.poisson(fertility[women].sum() / 12)
            born = np.append(born, now + random.random(births) / 12)
            died = np.append(died, np.full(births, np.inf))
            female = np.append(female, random.random(births) < FEMALE_SHARE_OF_BIRTHS)

            living = np.flatnonzero(died == np.inf)
            since = np.maximum(born[living], now)
            age = np.minimum((since + now + 1 / 12) / 2 - born[living], 100).astype(np.int64)
            time_of_death = since + random.exponential(1 / (winter[month] * hazards[female[living].astype(int), age]))
            died[living] = np.where(time_of_death < now + 1 / 12, time_of_death, np.inf)
    return SimulatedParish(born, died, female, np.array(e0))


def _life_expectancy(hazards: FloatArray) -> float:
    """Of both sexes, from male and female hazards that are constant within each age."""
    qx = -np.expm1(-hazards)
    ax = 1 / hazards - (1 - qx) / qx
    ax[:, -1] = 1 / hazards[:, -1]
    male, female = LifeTable.from_probabilities(np.arange(hazards.shape[1]), qx, ax).ex[:, 0]
    return float(male + FEMALE_SHARE_OF_BIRTHS * (female - male))
