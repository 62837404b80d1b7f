import numpy as np
import pytest

from bagdad.engines.coale_demeny import level_for_e0, model_table
from bagdad.engines.mothers import Person, link_mothers
from bagdad.engines.own_children import correction_factors, with_mothers_moved

# De Santis (1993), table 1: the family, the female e0, and K for 12, 8, 4, 1 and 0 years back.
TABLE_1 = [
    ("west", 37.50, [1.2673, 1.3156, 1.3394, 1.2621, 1.1401]),
    ("west", 42.47, [1.2078, 1.2465, 1.2662, 1.2084, 1.1186]),
    ("west", 52.41, [1.1133, 1.1384, 1.1518, 1.1298, 1.0741]),
    ("south", 37.49, [1.3919, 1.4245, 1.4271, 1.2772, 1.1360]),
    ("south", 47.42, [1.2464, 1.2666, 1.2692, 1.1835, 1.0959]),
    ("east", 42.46, [1.2859, 1.3193, 1.3295, 1.2658, 1.1460]),
    ("east", 52.42, [1.1586, 1.1799, 1.1871, 1.1636, 1.0907]),
    ("north", 37.48, [1.3175, 1.3424, 1.3306, 1.2226, 1.1205]),
    ("north", 52.42, [1.1442, 1.1582, 1.1556, 1.1094, 1.0682]),
]


@pytest.mark.parametrize(("family", "e0", "printed"), TABLE_1)
def test_the_factors_match_de_santis_table_1(family, e0, printed):
    table = model_table(family, "female", level_for_e0(family, "female", e0), single_ages=True)
    assert correction_factors(table, table)[[12, 8, 4, 1, 0]] == pytest.approx(printed, rel=0.015)


def person(relation, sex, age, status=None, *, household="1", number=None, mother=None):
    return Person(household, number, mother, relation, sex, age, status)


def test_children_are_linked_by_relation_and_plausible_ages():
    people = [
        person("head", "male", 50),
        person("spouse", "female", 25),
        person("child", "male", 2),
        person("child", "male", 12),  # she would have been 13
        person("child of head only", "female", 6),
        person("servant", "female", 10),
        person("lodger", "female", 35, "widowed"),
        person("lodger", "male", 5),
        person(None, "male", 3),  # either woman's
        person("head", "female", 40, household="2"),
        person("child", "male", 9, household="2"),
        person(None, "male", 1, household="2"),
        person("child", "male", 1, household=None),
    ]
    assert link_mothers(people) == {2: 1, 7: 6, 10: 9, 11: 9}


def test_a_stated_mother_wins_and_is_never_replaced_by_a_guess():
    people = [
        person("spouse", "female", 40, number="1"),
        person("servant", "female", 20, number="2"),
        person("child", "male", 1, number="3", mother="2"),
        person("child", "male", 3, number="4", mother="0"),
        person("head", "female", 30, household="2", number="1"),
        person(None, "male", 3, household="2", mother="1"),
        person(None, "male", 2, household="3", mother="2"),
    ]
    assert link_mothers(people) == {2: 1, 5: 4, 6: 1}


def test_children_move_with_their_mothers_when_a_heap_is_spread():
    moved = with_mothers_moved(np.array([[0.0, 6, 0]]), np.array([0.0, 12, 0]), np.array([3.0, 5, 4]))
    assert moved[0] == pytest.approx([1.5, 2.5, 2])
