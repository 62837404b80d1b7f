import numpy as np
import pytest

from bagdad.analysis.quality.seasonality import seasons_table
from bagdad.engines.crises import intensity, normal_deaths
from bagdad.errors import MethodError


def test_the_formulas_on_figures_worked_by_hand():
    deaths = np.array([1, 2, 10, 10, 10, 100, 10, 10, 10, 17, 50.0])
    assert normal_deaths(deaths)[5] == 11
    assert np.isnan(normal_deaths(deaths)[0])
    alternating = np.array([*[9, 11] * 5, 20.0])
    assert intensity(alternating, alternating)[10] == pytest.approx(10 / np.sqrt(10 / 9))


def test_missing_and_filled_years_are_in_no_baseline(bank, load, monthly, run):
    load(*monthly({1710: 0, 1711: 0, 1712: 0, 1714: 15, 1720: 14}))
    run("analyse crises p", status=1)
    bank.confirm_gaps("p/burials")
    table = run("analyse crises p --fill --format csv --plot crises.png").table.set_index("year")
    assert table.index[table["crisis"].eq(True)].tolist() == [1714]
    assert table.loc[1714, "normal"] == 120
    assert table.loc[1711, "low"] < table.loc[1711, "deaths"] < table.loc[1711, "high"]
    assert np.isnan(table.loc[1711, "excess"])
    assert bank.crises("p/burials", first=1714, last=1714).summary == {"crises": "1714"}


def test_seasons_allow_for_month_lengths_and_leave_out_broken_years(bank, load, run):
    days = [124, 113, 124, 120, 124, 120, 124, 124, 120, 124, 120, 124]
    load("year,month,count", *(f"{y},{m},{n}" for y in (1700, 1701) for m, n in enumerate(days, 1)), "1702,1,130")
    table = run("analyse seasonality p --format csv --plot seasons.png").table
    assert table["index"].tolist() == pytest.approx([100] * 12)
    with pytest.raises(MethodError, match="no whole year by months"):
        bank.seasonality("p", first=1702)
    with pytest.raises(MethodError, match="no norm"):
        bank.crises("p")


def test_conceptions_are_nine_months_before_the_births(bank, load, monthly, run):
    load(*monthly({(year, 3): 20 for year in range(1700, 1730)}), event="baptisms")
    table = run("analyse seasonality p --conceptions --format csv").table.set_index("month")
    assert table.index.tolist() == list(range(1, 13))
    assert table["index"].idxmax() == 6
    load(*monthly(), name="q.csv", place="Q")
    with pytest.raises(MethodError, match="has no births"):
        bank.seasonality("q", conceptions=True)


def test_seasonal_intervals_hold_when_months_scatter_beyond_poissons():
    random = np.random.default_rng(0)
    days = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])
    for shape in (4, 1e6):  # at 4, a month's variance is nearly nine times its mean
        tables = [
            seasons_table("p", random.poisson(days * random.gamma(shape, 1 / shape, (30, 12)))) for _ in range(150)
        ]
        covered = np.mean([(table["low"] < 100) & (table["high"] > 100) for table in tables])
        assert 0.92 < covered < 0.98
