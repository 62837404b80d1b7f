"""On tiny and ragged data, every engine gives a sound table or refuses by name; and many tables are each like one."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bagdad.engines import becker, deaths_alone, istat
from bagdad.engines.age_classes import AGES, closed_where_data_ends, grouped
from bagdad.engines.comparison import arriaga
from bagdad.engines.death_rates import life_table_from_exposure
from bagdad.engines.life_table import Built
from bagdad.errors import MethodError

GRIDS = st.lists(st.integers(0, 110), min_size=1, max_size=12, unique=True).map(lambda ages: np.array(sorted(ages)))


def rates(age, deaths, people):
    age, _ = closed_where_data_ends(age, grouped(deaths.reshape(-1, len(AGES))[0], age), grouped(people, age))
    return life_table_from_exposure(age, grouped(deaths, age), grouped(people, age))


def from_deaths(age, deaths, _):
    ax = np.append(np.diff(age) / 2, 5)
    return Built(deaths_alone.life_table_from_deaths(age, grouped(deaths, age), ax, growth_rate=0.02))


def necropolis(_, deaths, __):
    return deaths_alone.necropolis_life_table(grouped(deaths, deaths_alone.NECROPOLIS_AGES))


def regional(_, deaths, people):
    return istat.regional_life_table(deaths, people, people)


def provincial(_, deaths, people):
    years = np.stack([np.roll(deaths, 7, axis=-1), 0 * deaths, deaths], axis=-2)
    exposure = np.array([people, np.roll(people, -3), people])
    return istat.provincial_life_table(*(grouped(one, istat.PROVINCIAL_AGES) for one in (years, exposure)))


def beckers(age, deaths, people):
    age, _ = closed_where_data_ends(AGES[age[0] :], deaths.reshape(-1, len(AGES))[0, age[0] :], people[age[0] :])
    lower, upper, year_end, leaving = (grouped(one, age) for one in (deaths / 3, deaths, people, np.cos(AGES) / 9))
    return becker.becker_life_table(age, lower, upper, year_end, leaving)


ENGINES = [rates, from_deaths, necropolis, regional, provincial, beckers]


@st.composite
def figures(draw):
    random = np.random.default_rng(draw(st.integers(0, 10**6)))
    deaths = random.poisson(draw(st.sampled_from([0.01, 0.1, 1, 30])), len(AGES)) * draw(st.sampled_from([1, 0.3]))
    people = random.poisson(draw(st.sampled_from([0.5, 6, 10, 200])), len(AGES)) * (draw(st.integers(60, 126)) > AGES)
    return deaths.astype(float), people.astype(float)


@pytest.mark.parametrize("engine", ENGINES)
def test_a_table_is_sound_or_refused(engine):
    built = []

    @given(GRIDS, figures())
    def check(age, given_figures):
        try:
            table = engine(age, *given_figures).table
        except MethodError as refusal:
            assert "Nobody" in str(refusal)  # noqa: PT017
            return
        built.append(table)
        columns = (table.qx, table.lx, table.Lx, table.ex, table.ax, table.survival_ratios, table.median_length)
        assert all(np.isfinite(column).all() for column in columns)
        assert ((table.qx >= 0) & (table.qx <= 1)).all()
        assert (np.diff(table.lx) <= 0).all()
        assert (table.Lx >= 0).all()
        assert (table.Lx[:-1] <= np.diff(table.age) * table.lx[:-1] * (1 + 1e-9)).all()
        assert table.dx.sum() == pytest.approx(100_000)

    check()
    assert len(built) >= 25


@pytest.mark.parametrize("engine", ENGINES)
def test_many_tables_at_once_are_the_same_as_each_alone(engine):
    deaths = np.random.default_rng(0).poisson(2, (2, 3, len(AGES))) + (AGES == 125) * 1.0
    people, age = np.linspace(300, 1, len(AGES)), np.array([0, 1, 5, 20, 60, 90])
    many = engine(age, deaths, people).table
    for position in np.ndindex(2, 3):
        one = engine(age, deaths[position], people).table
        assert many.Lx[position] == pytest.approx(one.Lx)
        assert many.median_length[position] == pytest.approx(one.median_length)


@given(GRIDS, figures(), figures())
def test_the_parts_of_a_difference_sum_to_it(age, first, second):
    tables = [from_deaths(age, deaths + (age[0] == AGES), None).table for deaths, _ in (first, second)]
    assert arriaga(*tables).sum() == pytest.approx(tables[1].ex[0] - tables[0].ex[0], abs=1e-9)
