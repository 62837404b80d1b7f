"""What 10,000 life tables cost against one, when an engine takes them as one array. The deaths are simulated."""

import timeit
from collections.abc import Callable
from functools import partial

import numpy as np

from bagdad.engines import becker, deaths_alone, istat
from bagdad.engines.age_classes import grouped, to_oldest_age
from bagdad.engines.arrays import FloatArray
from bagdad.engines.coale_demeny import ABRIDGED_AGES, model_table
from bagdad.engines.death_rates import life_table_from_exposure
from bagdad.engines.resampling import resampled

MANY, TARGET = 10_000, 100
SINGLE, ABRIDGED = (model_table("west", "both", 12, single_ages=single) for single in (True, False))
DEATHS, PEOPLE = (to_oldest_age(column, 0.5) for column in (SINGLE.dx, SINGLE.Lx))


def engines() -> dict[str, tuple[Callable[[FloatArray], object], FloatArray]]:
    """Return each engine as a function of its deaths, and the deaths of one table."""
    exposure = np.tile(grouped(PEOPLE, istat.PROVINCIAL_AGES), (3, 1))
    exposure[:, 0] = SINGLE.lx[0]
    ax, at_risk = ABRIDGED.ax, PEOPLE + DEATHS / 2
    return {
        "rates": (lambda deaths: life_table_from_exposure(ABRIDGED_AGES, deaths, ABRIDGED.Lx), ABRIDGED.dx),
        "deaths": (
            lambda deaths: deaths_alone.life_table_from_deaths(ABRIDGED_AGES, deaths, ax, growth_rate=0.005),
            ABRIDGED.dx,
        ),
        "necropolis": (deaths_alone.necropolis_life_table, grouped(DEATHS, deaths_alone.NECROPOLIS_AGES)),
        "istat-regional": (lambda deaths: istat.regional_life_table(deaths, at_risk, PEOPLE), DEATHS),
        "istat-provincial": (
            lambda deaths: istat.provincial_life_table(deaths, exposure),
            np.tile(grouped(DEATHS, istat.PROVINCIAL_AGES), (3, 1)),
        ),
        "becker": (lambda deaths: becker.becker_life_table(SINGLE.age, deaths, deaths, SINGLE.Lx), SINGLE.dx / 2),
    }


def seconds(call: Callable[[], object], number: int) -> float:
    return min(timeit.repeat(call, number=number, repeat=15)) / number


def main() -> None:
    print(f"method | one table (ms) | {MANY:,} tables (ms) | ratio | within {TARGET}")
    for name, (engine, deaths) in engines().items():
        one, many = seconds(partial(engine, deaths), 100), seconds(partial(engine, resampled(deaths, MANY, 0)), 1)
        print(f"{name} | {1000 * one:.3f} | {1000 * many:.1f} | {many / one:.0f} | {many <= TARGET * one}")


if __name__ == "__main__":
    main()
