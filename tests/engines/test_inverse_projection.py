import numpy as np
import pytest

from bagdad.engines.age_schedules import fertility_schedule, migration_schedule
from bagdad.engines.balance import balance_population
from bagdad.engines.coale_demeny import FAMILIES, model_table
from bagdad.engines.inverse_projection import AgeClassCount, inverse_projection, starting_population
from bagdad.engines.mortality_model import coale_demeny_model
from bagdad.engines.simulation import simulate_parish
from bagdad.errors import MethodError

WEST = coale_demeny_model("west")


def project(births, deaths, people, migration=None):
    births, deaths = np.array(births, dtype=float), np.array(deaths, dtype=float)
    migration = np.zeros(len(births)) if migration is None else np.array(migration, dtype=float)
    totals = people + np.append(0, np.cumsum(births - deaths + migration))
    start = starting_population(WEST, births, deaths, totals)
    return inverse_projection(start, births, deaths, migration, WEST, first_year=1700), totals


def test_a_stationary_population_lives_as_long_as_people_over_births():
    result, _ = project([100] * 30, [100] * 30, 3500)
    assert result.e0 == pytest.approx(35, abs=1e-6)
    assert result.nrr == pytest.approx(1, abs=1e-6)
    assert result.q0[0] == pytest.approx(model_table("west", "both", result.level[0]).qx[0], abs=1e-4)


def test_it_recovers_a_parish_simulated_person_by_person():
    parish = simulate_parish(seed=3, people=20_000, years=30)
    result, _ = project(parish.yearly(parish.born), parish.yearly(parish.died), parish.population(0))
    assert result.population[-1] == pytest.approx(parish.population(30))
    assert result.e0.mean() == pytest.approx(parish.e0.mean(), abs=1)
    assert result.tfr.mean() == pytest.approx(4.9, rel=0.05)


def test_everything_balances_through_a_plague_and_an_exodus():
    result, totals = project([40, 10, 30, 30, 30], [30, 700, 10, 10, 10], 1200, [50, 0, -450, 5, 0])
    assert result.population == pytest.approx(totals, abs=1e-7)
    assert (result.population_by_age >= 0).all()
    assert 0 < result.e0[1] < 5
    assert 0 < result.q0[1] <= 1


@pytest.mark.parametrize("family", FAMILIES)
@pytest.mark.parametrize("deaths", [0.01, 1, 100, 400, 600, 800, 950, 1020])
def test_any_share_of_deaths_is_met_exactly(family, deaths):
    model = coale_demeny_model(family)
    start = starting_population(model, np.array([30.0]), np.array([30.0]), np.array([1000.0, 1000]))
    result = inverse_projection(start, np.array([30.0]), np.array([deaths]), np.zeros(1), model)
    assert result.population[1] == pytest.approx(1030 - deaths, abs=1e-7)
    assert np.isfinite([result.e0, result.q0, result.tfr, result.nrr]).all()


def test_a_year_without_deaths_has_no_life_expectancy():
    result, totals = project([3, 3, 3], [2, 0, 3], 90)
    assert np.isnan(result.e0).tolist() == [False, True, False]
    assert result.population == pytest.approx(totals)
    assert np.isfinite(result.tfr).all()


def test_more_deaths_than_people_are_refused_by_year():
    with pytest.raises(MethodError, match="1701 has 500 deaths"):
        inverse_projection(np.ones(101), np.array([5.0, 5]), np.array([5.0, 500]), np.zeros(2), WEST, first_year=1700)


def test_a_census_sets_the_class_totals_at_the_start():
    census = [AgeClassCount(0, 14, 300), AgeClassCount(15, 59, 500), AgeClassCount(60, None, 200)]
    start = starting_population(WEST, np.array([30.0]), np.array([30.0]), np.array([2000.0, 2000]), census)
    assert np.add.reduceat(start, [0, 15, 60]) == pytest.approx([600, 1000, 400])


def test_migration_is_the_residual_between_counts_and_zero_outside_them():
    totals, migration = balance_population(
        np.full(5, 30.0), np.full(5, 20.0), np.array([1.0, 3.5]), np.array([1000.0, 1000])
    )
    assert migration == pytest.approx([0, -10, -10, -5, 0])
    assert totals == pytest.approx([990, 1000, 1000, 1000, 1005, 1015])


@pytest.mark.parametrize("mean_age", [26, 32, 36])
def test_the_schedules_have_their_stated_ages(mean_age):
    schedule = fertility_schedule(101, mean_age)
    assert schedule.sum() == pytest.approx(1)
    assert schedule @ (np.arange(101) + 0.5) == pytest.approx(mean_age, abs=0.1)
    assert migration_schedule(101).argmax() == 23


def test_the_engine_keeps_the_figures_of_its_first_release():
    result, _ = project([40, 10, 30, 30, 30], [30, 300, 10, 20, 45], 1200, [50, 0, -100, 5, 0])
    assert result.e0 == pytest.approx([52.4208, 0.2169, 75.653, 60.2683, 32.8439], abs=1e-4)
