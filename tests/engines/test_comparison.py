"""Brass's model, decomposition, standard tables and crude rates."""

import numpy as np
import pytest

from bagdad.engines import brass, comparison
from bagdad.engines.coale_demeny import model_table
from bagdad.engines.crude_rates import infant_relations
from bagdad.engines.deaths_alone import life_table_from_deaths
from bagdad.engines.life_table import LifeTable
from bagdad.errors import MethodError


def stacked(tables):
    return LifeTable(tables[0].age, np.array([one.lx for one in tables]), np.array([one.Lx for one in tables]))


def test_the_general_standard_has_its_printed_logits_and_survivors():
    standard = brass.general_standard()
    assert brass.logits(standard.lx)[[1, 5, 50, 99]] == pytest.approx([-0.867, -0.6015, -0.0212, 5.127])
    assert brass.brass_table(standard, 0, 1).Lx == pytest.approx(standard.Lx)


@pytest.mark.parametrize("standard", [brass.general_standard(), model_table("south", "male", 6)])
def test_each_fit_finds_the_parameters_again(standard):
    tables = brass.brass_table(standard, np.array([0.3, -0.6]), np.array([0.8, 1.3]))
    assert np.array(brass.fit_to_table(tables, standard)).ravel() == pytest.approx([0.3, -0.6, 0.8, 1.3])
    l40, l50 = tables.survivors_at(np.array([40, 50]))[0]
    assert brass.fit_to_q0_and_q40(standard, tables.qx[0, 0], 1 - l50 / l40) == pytest.approx((0.3, 0.8))
    assert brass.fit_to_e0(standard, tables.ex[1, 0], 1.3) == pytest.approx(-0.6)


def test_an_impossible_brass_table_is_refused_with_the_range():
    with pytest.raises(MethodError, match="Give one from"):
        brass.fit_to_q0_and_q40(brass.general_standard(), 0.2, 0.9)


def test_a_change_at_one_age_is_all_put_down_to_that_age():
    first = model_table("west", "female", 5)
    second = LifeTable.from_probabilities(first.age, np.where(first.age == 20, 0, first.qx), first.ax)
    assert comparison.arriaga(first, second) == pytest.approx(
        (second.ex[0] - first.ex[0]) * (first.age == 20), abs=1e-9
    )


def test_the_pooled_standard_is_the_table_of_the_summed_deaths():
    age, deaths, ax = (
        np.array([0, 10, 30]),
        np.array([[5.0, 0, 5], [300, 100, 200], [9, 9, 0]]),
        np.array([5.0, 10, 20]),
    )
    places = life_table_from_deaths(age, deaths, ax)
    standards = comparison.standard_tables(places, places.Lx * deaths.sum(axis=1, keepdims=True))
    assert standards["pooled"].Lx == pytest.approx(life_table_from_deaths(age, deaths.sum(axis=0), ax).Lx)
    assert [standards[name].qx[1] for name in ("mean", "median")] == pytest.approx([4 / 9, 1 / 3])


def test_places_are_grouped_by_shape_and_not_by_level():
    places = stacked([model_table(family, "female", level) for level in (7, 9, 11) for family in ("north", "east")])
    index = comparison.indices(places, model_table("west", "female", 9))
    assert comparison.groups_by_shape(index, 2).tolist() == [1, 2] * 3


def test_the_relations_between_crude_rates():
    found = infant_relations(*(np.array([figure]) for figure in (40.0, 10.0, 30.0, 1000.0)))
    assert found.birth_rate * found.infant_mortality == pytest.approx([0.010])
    assert found.above_1_roughly == pytest.approx([0.020])
    assert found.above_1 == pytest.approx([20 / (1000 - 34)])
