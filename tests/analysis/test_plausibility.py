"""All figures here are made up or simulated."""

import numpy as np
import pytest

from bagdad.analysis.loader.account import Account
from bagdad.analysis.plausibility import Figures, warn_if_implausible, warn_if_infants_disagree
from bagdad.coding.periods import Months


def each_year(first, length):
    return [Months.of_years(year, year) for year in range(first, first + length)]


def warnings(periods, *results):
    account = Account()
    warn_if_implausible(account, periods, *results)
    return account.noted("implausible")


def death_rates(deaths, people):
    return Figures.rate("death_rate", deaths, np.full(len(deaths), people / 1000))


def test_the_warning_names_the_years_the_value_the_range_and_the_cause():
    periods = [Months.of_years(1861, 1870), Months.of_years(1871, 1880)]
    account = Account()
    flagged = warn_if_implausible(account, periods, Figures.of("e0", [50, 68], events=[600, 600]))
    assert flagged.tolist() == [False, True]
    (note,) = account.fallbacks
    assert note.is_warning
    assert "life expectancy is 68.0 in 1871-1880, where 15 to 62 is credible" in note
    assert "under-registration" in note


def test_the_same_figure_is_credible_later_or_from_few_deaths():
    assert not warnings([Months.of_years(1951, 1960)], Figures.of("e0", 68, events=600))
    assert not warnings([Months.of_years(1871, 1880)], Figures.of("e0", 68, events=30))


def test_a_hamlet_does_not_cry_wolf():
    random = np.random.default_rng(0)
    for _ in range(50):
        assert not warnings(each_year(1600, 300), death_rates(random.poisson(2.5, 300), people=100))


def test_years_that_prove_nothing_alone_are_judged_together():
    assert not warnings(each_year(1700, 1), death_rates([1], people=400))
    assert warnings(each_year(1700, 10), death_rates([1] * 10, people=400))
    assert warnings(each_year(1700, 10), death_rates([0] * 10, people=400))


def test_a_plague_is_credible_but_not_every_year():
    assert not warnings(each_year(1625, 10), death_rates([350] * 5 + [6000] + [350] * 4, people=10_000))
    (note,) = warnings(each_year(1625, 10), death_rates([1500] * 10, people=10_000))
    assert "150.0 in 1625-1634" in note
    assert "too small" in note


@pytest.mark.parametrize("measure", ["e0", "tfr", "q0", "growth"])
def test_a_missing_figure_is_passed_over(measure):
    assert not warnings(each_year(1700, 12), Figures.of(measure, [np.nan] * 12, events=0))


@pytest.mark.parametrize(
    ("q0", "infant_deaths", "births", "warned"),
    [(0.035, 148, 1000, True), (0.4, 148, 1000, True), (0.13, 148, 1000, False), (0.035, 3, 20, False)],
)
def test_q0_is_held_against_infant_burials_per_baptism(q0, infant_deaths, births, warned):
    account = Account()
    warn_if_infants_disagree(account, Months.of_years(1871, 1880), q0, infant_deaths=infant_deaths, births=births)
    assert bool(account.noted("implausible")) == warned
