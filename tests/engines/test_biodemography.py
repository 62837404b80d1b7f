from itertools import permutations

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from bagdad.engines import isonymy
from bagdad.engines.endogamy import DIRECTIONS, direction, distance_km, inbreeding_coefficient, mean_inbreeding
from bagdad.engines.surname_variants import likely_variants

GROOMS, BRIDES = np.array([0, 0, 0, 1, 1, 2]), np.array([0, 1, 1, 0, 0, 3])


def test_crow_and_mange_on_six_marriages():
    found = isonymy.crow_mange(GROOMS, BRIDES)
    assert (found.p, found.pr) == pytest.approx((1 / 6, (3 * 3 + 2 * 2) / 36))
    assert (found.fr, found.fn) == pytest.approx((13 / 144, -7 / 92))
    # The paper's other form of the total.
    assert found.f == pytest.approx(found.p / 4 + 3 * found.pr * (found.p - found.pr) / (16 * (1 - found.pr)))


def test_rp2_ignores_which_spouse_has_which_surname():
    assert isonymy.repeated_pairs(GROOMS, BRIDES) == pytest.approx((2 + 2) / 30)
    assert isonymy.unordered_pairs(GROOMS, BRIDES) == pytest.approx(4 * 3 / 30)


def test_the_random_values_are_the_means_over_all_reassignments():
    every = [np.array(brides) for brides in permutations(BRIDES)]
    rp, rp2 = ([index(GROOMS, one) for one in every] for index in (isonymy.repeated_pairs, isonymy.unordered_pairs))
    assert isonymy.random_repeated_pairs(GROOMS, BRIDES) == pytest.approx(np.mean(rp), rel=1e-12)
    drawn = isonymy.random_unordered_pairs(GROOMS, BRIDES, 1000, seed=0)
    assert drawn == pytest.approx(np.mean(rp2), abs=4 * np.std(rp2) / np.sqrt(1000))
    assert drawn == isonymy.random_unordered_pairs(GROOMS[::-1], BRIDES[::-1], 1000, seed=0)
    assert drawn != isonymy.random_unordered_pairs(GROOMS, BRIDES, 1000, seed=1)


def test_one_marriage_or_one_surname_leaves_empty_what_it_cannot_give():
    one = np.array([0])
    assert np.isnan([isonymy.repeated_pairs(one, one), isonymy.crow_mange(one, one).fn]).all()


def test_lasker_and_hedrick_on_two_populations():
    bearers = np.array([[3.0, 1, 0], [2, 2, 4]])
    assert isonymy.lasker(bearers)[0, 1] == pytest.approx(8 / (2 * 4 * 8))
    assert isonymy.hedrick(bearers) == pytest.approx(np.array([[1, 8 / 17], [8 / 17, 1]]))


def test_a_map_of_points_on_a_plane_keeps_their_distances():
    points = np.random.default_rng(0).normal(size=(6, 2))
    found, kept = isonymy.principal_coordinates(squareform(pdist(points)))
    assert kept == pytest.approx(1)
    centred = points - points.mean(axis=0)
    assert isonymy.turned_towards(found, centred) == pytest.approx(centred)
    assert isonymy.principal_coordinates(1 - np.eye(4))[1] == pytest.approx(2 / 3)  # a tetrahedron


def test_distances_and_directions_on_the_globe():
    degree = 2 * np.pi * 6371.0088 / 360
    start = np.array([[46, 11], [0, 179.5], [0, 0], [60, 0], [46, 11], [46, 11]])
    end = np.array([[47, 11], [0, -179.5], [-90, 0], [60, -1], [46, 11], [np.nan, np.nan]])
    assert distance_km(start, end) == pytest.approx(
        [degree, degree, 90 * degree, degree / 2, 0, np.nan], abs=1e-3, nan_ok=True
    )
    assert direction(start, end).tolist() == [*map(DIRECTIONS.index, "NESW"), -1, -1]


def test_degrees_give_f_and_ties_add():
    assert [1 / inbreeding_coefficient([tie]) for tie in ((1, 2), (2, 2), (3, 3), (3, 4))] == [8, 16, 64, 128]
    assert mean_inbreeding([[(2, 2), (2, 2)], [], [], []]) == 1 / 32


def test_the_papers_variants_are_found_by_rule_and_others_by_similarity():
    names = (
        "ciati,ciatti,molignon,molignoni,dalla serra,dallaserra,pangraz,pangrazzi,ghirardi,girardi,rossi,rosso,re,rea"
    )
    found = {(one.first, one.second): one.rules for one in likely_variants(names.split(","), 0.85)}
    assert found == {
        ("ciati", "ciatti"): ("doubled consonant",),
        ("molignon", "molignoni"): ("final vowel",),
        ("dalla serra", "dallaserra"): ("joined words",),
        ("pangraz", "pangrazzi"): ("doubled consonant", "final vowel"),
        ("ghirardi", "girardi"): (),
    }
    assert [one.similarity for one in likely_variants(["rossi", "rosso"], 0.8)] == [0.8]
