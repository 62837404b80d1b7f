"""Simulated burials and prices, fed from the bank."""

import sys

import numpy as np
import pytest

from bagdad.errors import MethodError

YEARS = range(1700, 1740)
PRICES, NOISE = np.random.default_rng(0).normal([[50], [0]], [[5], [1]], (2, 40)).round(1)
INFANTS = (300 + 2 * np.cumsum(PRICES - PRICES.mean()) + NOISE).round()


@pytest.fixture
def town(bank, load):
    deaths = (
        f"{year},{age},{n:.0f}"
        for year, ones in zip(YEARS, INFANTS, strict=True)
        for age, n in ((0, ones), ("5+", 700 + year % 7))
    )
    load("year,age,count", *deaths)
    months = (
        f"{year},{month},{price + month - 6.5:.1f}"
        for year, price in zip(YEARS, PRICES, strict=True)
        for month in range(1, 13)
    )
    load("year,month,value", *months, event="indicator", label="rye", name="rye.csv")
    return bank


def test_deaths_of_an_age_on_the_yearly_mean_of_a_monthly_indicator(town):
    estimate = town.lags("p/burials", "p/indicator/rye", lags=1, ages="0")
    assert estimate.years["x"].to_numpy() == pytest.approx(PRICES)
    assert estimate.years["y"].tolist() == INFANTS.tolist()
    assert estimate.table["coefficient"].tolist() == pytest.approx([2, 0], abs=0.2)
    assert town.lags("p/burials", "p/indicator", log=True).years["x"].to_numpy() == pytest.approx(np.log(PRICES))


def test_a_gap_is_a_missing_year_unless_it_is_filled(town, run):
    town.declare_gap("p/burials", "1720", "1720")
    estimate = town.lags("p/burials", "p/indicator")
    assert estimate.summary["years"] == 40 - 3 - 2
    assert "p/deaths: no figure for the whole of 1720." in estimate.fallbacks
    filled = run("analyse lags p/burials p/indicator --fill")
    assert "years = 37" in filled.err
    assert "Filled figures" in filled.err


def test_the_other_models_say_what_they_chose(town, run):
    assert (
        "Years of crisis: 1710-1715, 1730."
        in run("analyse lags p/deaths p/indicator --model 2 --crisis 1710-1715 --crisis 1730 --plot l.svg").err
    )
    assert "no crisis= was given" in town.lags("p/deaths", "p/indicator", model=2).fallbacks[0]
    third = town.lags("p/deaths", "p/indicator", model=3, own_lags=2)
    assert third.table["term"].tolist()[:2] == ["dY(t-1)", "dY(t-2)"]
    assert ("Z(t-1)" in third.table["term"].tolist()) == (third.summary["cointegrated"] == "yes")


def test_mistakes_are_refused_in_words(town, run):
    for options, status, words in (
        ("--model 4", 2, "no model 4"),
        ("--crisis 1710", 2, "belongs to --model 2"),
        ("--model 2 --crisis x", 2, "1880-1900"),
        ("--model 2 --crisis 1800-1810", 2, "outside the years"),
        ("--ages old-ish", 2, "--ages cannot"),
        ("--ages 70+", 1, "nobody who was surely"),
        ("--from 1800", 1, "in common"),
        ("--to 1705", 1, "too few"),
    ):
        assert words in run(f"analyse lags p/deaths p/indicator {options}", status=status).err


def test_without_the_extra_it_says_how_to_install_it(town, monkeypatch):
    monkeypatch.setitem(sys.modules, "statsmodels.regression.linear_model", None)
    with pytest.raises(MethodError, match=r'pip install "\.\[stats\]"'):
        town.lags("p/deaths", "p/indicator")
