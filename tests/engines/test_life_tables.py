"""The life table itself, and those from rates, from deaths alone and from skeletons."""

import numpy as np
import pytest

from bagdad.engines import age_classes, deaths_alone
from bagdad.engines.coale_demeny import model_table
from bagdad.engines.death_rates import life_table_from_exposure, life_table_from_rates
from bagdad.engines.life_table import LifeTable
from bagdad.engines.resampling import interval, resampled
from bagdad.errors import MethodError

AGE = np.array([0, 1, 5])


def test_a_class_without_deaths_has_a_q_of_exactly_zero():
    table, fallbacks = life_table_from_exposure(AGE, np.array([20.0, 0, 40]), np.array([100.0, 300, 2000]), a0=0.3)
    assert table.qx[1] == 0
    assert table.ex[0] == pytest.approx(45.4035, abs=5e-5)
    assert fallbacks == ()


def test_a_rate_that_would_give_q_above_1_is_a_constant_hazard():
    table, fallbacks = life_table_from_rates(np.array([80, 85]), np.array([0.5, 1]), np.array([2.5, 0]))
    assert table.qx[0] == pytest.approx(0.917915, abs=5e-7)
    assert table.dx[0] / table.Lx[0] == pytest.approx(0.5)
    assert "80-84" in fallbacks[0]


def test_a_hole_and_an_empty_open_class_are_refused_by_name():
    with pytest.raises(MethodError, match="ages 1-4"):
        life_table_from_exposure(AGE, np.ones(3), np.array([9.0, 0, 9]))
    with pytest.raises(MethodError, match="5 or over"):
        life_table_from_exposure(AGE, np.array([1.0, 1, 0]), np.full(3, 9.0))
    with pytest.raises(MethodError, match="zero or more"):
        life_table_from_exposure(AGE, np.array([1.0, np.nan, 1]), np.full(3, 9.0))


@pytest.mark.parametrize(
    ("deaths", "people", "open_age"),
    [([5, 5, 5, 0], [9, 9, 9, 9], 90), ([5, 5, 5, 1], [9, 9, 9, 0], 90), ([5, 5, 5, 1], [9, 0, 9, 9], 80)],
)
def test_the_oldest_classes_are_merged_when_deaths_or_people_run_out(deaths, people, open_age):
    age, notes = age_classes.closed_where_data_ends(np.array([0, 80, 90, 100]), np.array(deaths), np.array(people))
    assert age[-1] == open_age
    assert f"{open_age}+" in notes[0]


def test_children_in_one_wide_class_die_early_in_it():
    table, _ = life_table_from_exposure(np.array([0, 15]), np.array([40.0, 20]), np.array([1000.0, 1000]))
    assert 1.5 < table.ax[0] < 3


def test_the_median_the_ratios_and_regrouping():
    table = LifeTable.from_probabilities(
        np.array([0, 1, 2, 3]), np.array([0.2, 0.75, 0.5, 1]), np.array([0.5, 0.5, 0.5, 2])
    )
    assert table.median_length == pytest.approx(1.5)
    assert table.survival_ratios == pytest.approx([50 / 90, 15 / 50, 20 / 35, 20 / 35])
    later = table.regrouped(np.array([1, 3]))
    assert later.lx == pytest.approx([100_000, 12_500])
    assert later.ex == pytest.approx(table.ex[[1, 3]])
    only_open = table.regrouped(np.array([3]))
    assert only_open.median_length == pytest.approx(3 + 2 * np.log(2))
    assert only_open.survivors_at(np.array([5])) == pytest.approx([100_000 / np.e])


def test_the_deaths_of_a_stable_population_give_back_its_table():
    model = model_table("north", "female", 8, single_ages=True)
    deaths = model.dx * np.exp(-0.01 * (model.age + model.ax))
    table = deaths_alone.life_table_from_deaths(model.age, deaths, model.ax, growth_rate=0.01)
    assert table.ex == pytest.approx(model.ex)
    assert deaths_alone.life_table_from_deaths(model.age, deaths, model.ax).ex[0] < model.ex[0] - 8


def test_skeletons_over_60_alone_are_spread_like_italys():
    table, fallbacks = deaths_alone.necropolis_life_table(np.array([0.0, 0, 0, 0, 0, 0, 0, 0, 10]))
    assert table.lx[-1] == pytest.approx(30_000)
    assert "Italy" in fallbacks[0]


def test_intervals_cover_the_true_life_expectancy_in_simulated_parishes():
    model, random = (
        model_table("west", "both", 8).regrouped(np.array([0, 1, 5, 15, 30, 45, 60, 70])),
        np.random.default_rng(1),
    )
    exposure, expected = model.Lx / 400, model.dx / 400  # 250 deaths

    def e0(deaths):
        return life_table_from_exposure(model.age, deaths, exposure).table.ex[..., 0]

    ends = np.array([interval(e0(resampled(random.poisson(expected) * 1.0, 300, seed))) for seed in range(400)])
    assert 0.92 <= np.mean((ends[:, 0] <= e0(expected)) & (e0(expected) <= ends[:, 1])) <= 0.98
