"""The German table of 1887, with the figures printed in it."""

import numpy as np
import pytest

from bagdad.engines import becker, cohorts
from bagdad.engines.age_classes import AGES


def test_infants_live_81525_years():
    lower, upper = np.array([1_543_388.0, 1]), np.array([2_111_330.0 - 1_543_388, 1])
    year_end = np.array([2_111_330 / 0.25273 - lower[0], 50])
    table, _ = becker.becker_life_table(np.array([0, 1]), lower, upper, year_end)
    assert (round(table.dx[0]), round(table.Lx[0])) == (25_273, 81_525)


def test_a_third_of_the_change_in_emigration_joins_those_at_risk():
    deaths, year_end = np.array([5.0, 1]), np.array([85.0, 20])
    table, _ = becker.becker_life_table(np.array([30, 31]), deaths, deaths, year_end, np.array([30.0, 0]))
    assert table.qx[0] == pytest.approx(10 / (85 + 5 + 10))


def test_the_lexis_split():
    lower = becker.lower_triangles(np.array([100.0, 40, 20, 20, 48, 32, 16, 0]), [0.7, 0.6, 0.5, 0.5, 0.5])
    assert lower == pytest.approx([70, 24, 10, 10, 24, 32 / 2 + (48 - 16) / 16, 16 / 2 + 32 / 16, 0])


def test_a_heap_is_shared_by_the_corrected_formula_which_restores_a_parabola():
    true = 900 - 4.0 * AGES + 0.02 * AGES**2
    heaped = true + np.select([AGES == 40, abs(AGES - 40) == 1], [300, -150])
    a, b, c = heaped[36:45].reshape(3, 3).sum(axis=1)
    smooth = becker.remove_heaps(heaped, np.array([40]))
    assert 81 * smooth[39:42] == pytest.approx([26 * b + 5 * a - 4 * c, 29 * b - a - c, 26 * b - 4 * a + 5 * c])
    assert smooth == pytest.approx(true)


def test_heaping_must_be_both_large_and_more_than_chance():
    def people(each, on_round_ages):
        return np.where(AGES % 5 == 0, on_round_ages, 1.0) * each

    assert [becker.is_heaped(people(*case)) for case in ((1000, 1.3), (1000, 1.05), (2, 1.3))] == [True, False, False]


def test_three_censuses_weigh_1_2_1():
    assert cohorts.reconciled(np.array([276_433.0, 275_815, 274_377])) == 275_610


def simulated(years, leaving):
    """Return each 1 January's people, the births and the triangles of deaths. A share of each age leaves yearly."""
    people, births = [1000 * np.exp(-((AGES / 60) ** 3)) * (AGES < 100)], 1100 + 50 * np.cos(np.arange(years))
    lower, upper = [], []
    for born in births:
        upper.append(0.01 * people[-1])
        reaching = np.append(born, (people[-1] - upper[-1])[:-1])
        lower.append(0.01 * reaching)
        people.append(reaching - lower[-1] - leaving * reaching)
    return np.array(people), births, np.array(lower), np.array(upper)


def test_one_census_rebuilds_a_closed_population_exactly():
    people, births, lower, upper = simulated(8, 0)
    rebuilt = cohorts.rebuild_cohorts(np.array([5.0]), people[[5]], births, lower, upper, closed=True)
    assert rebuilt.january == pytest.approx(people, abs=1e-9)
    assert cohorts.a_year_earlier(people[1], lower[0], upper[0]) == pytest.approx(people[0])


def test_a_census_of_december_is_carried_to_the_years_end():
    people, births, lower, upper = simulated(2, 0)
    december = (people[0] + 11 * people[1]) / 12
    rebuilt = cohorts.rebuild_cohorts(np.array([11 / 12]), december[None], births, lower, upper, closed=True)
    assert rebuilt.january[1, 0] == pytest.approx(people[1, 0])  # from the births
    assert rebuilt.january[1, 2:80] == pytest.approx(people[1, 2:80], rel=0.005)


def test_migration_keeps_its_total_and_follows_age_rather_than_cohort():
    leaving = 0.03 * np.exp(-(((AGES - 24) / 7) ** 2))
    people, births, lower, upper = simulated(10, leaving)
    rebuilt = cohorts.rebuild_cohorts(np.array([0.0, 5, 10]), people[::5], births, lower, upper, closed=False)
    emigration = rebuilt.lower_emigration + rebuilt.upper_emigration
    assert emigration.sum() == pytest.approx(
        people[0].sum() + (births.sum() - (lower + upper).sum()) - people[-1].sum()
    )
    assert rebuilt.january[:, :90] == pytest.approx(people[:, :90], rel=0.01)
    assert all(22 <= year.argmax() <= 25 for year in emigration)
    yearly = sum(cohorts.emigration_from_counts(people, lower, upper))
    assert yearly.sum() == pytest.approx(emigration.sum(), rel=1e-4)
