"""Becker's and Istat's methods, on simulated stationary populations whose true table is known."""

import numpy as np
import pytest

from bagdad.errors import MethodError

YEARS = range(1700, 1707)


def said(result):
    return " ".join([*result.assumptions, *result.fallbacks])


def test_each_method_finds_the_true_table_and_has_intervals(bank, stationary):
    table = stationary(YEARS, range(1700, 1708))
    for method in ("becker", "istat-regional", "istat-provincial", "rates"):
        summary = bank.life_table("p", method=method, draws=100).summary
        assert summary["e0"] == pytest.approx(table.ex[0], abs=0.25)
        assert summary["e0_low"] < summary["e0"] < summary["e0_high"]
    assert bank.life_table("p", method="becker").name == "P, 1700-1705"
    assert bank.life_table("p", method="istat-regional", age_classes=[0, 1, 5]).table["age"].tolist() == [0, 1, 5]
    assert "unexplained" in said(bank.life_table("p", method="becker", migration=True))
    with pytest.raises(MethodError, match="lacks 1707"):
        bank.life_table("p", method="becker", last=1706)


def test_three_years_in_five_year_classes_choose_the_provincial_method(bank, stationary):
    stationary(YEARS, range(1700, 1708), single_ages=False)
    assert bank.life_table("p", first=1703, last=1703).summary["method"] == "istat-provincial"
    assert "before 1701 are lacking" in said(bank.life_table("p", method="istat-provincial", first=1701, last=1701))
    assert "pooled" in said(bank.life_table("p", method="istat-provincial", first=1701, last=1705))
    with pytest.raises(MethodError, match="starts at 120"):
        bank.life_table("p", method="istat-provincial", start_age=120)
    with pytest.raises(MethodError, match="needs single years"):
        bank.life_table("p", method="istat-regional")


def test_heaped_censuses_and_deaths_without_birth_years_get_every_preparation(bank, stationary):
    table = stationary(YEARS, [1700, 1703, 1706], heaps=0.6)
    result = bank.life_table("p", method="becker", lexis_shares=[0.66])
    steps = (
        "Lexis triangles",
        "shares 0.66, 0.5",
        "heap on 0 and 5 in the deaths",
        "count of 1703",
        "reconciled",
        "smoothed",
    )
    assert all(step in said(result) for step in steps)
    assert result.table["qx"][:65].to_numpy() == pytest.approx(table.qx[:65], rel=0.06)
    assert result.summary["e0"] == pytest.approx(table.ex[0], abs=0.1)
    assert "closed to migration" in said(bank.life_table("p", method="becker", migration=False))


def test_a_small_area_averages_three_years_of_young_deaths(bank, counts):
    usual = dict.fromkeys(range(100), 6)
    counts("deaths", {1700: usual | dict.fromkeys(range(10, 60), 15), 1701: usual, 1702: usual})
    counts("population", dict.fromkeys((1702, 1703), dict.fromkeys(range(100), 1000)))
    qx = bank.life_table("p", method="istat-regional", small_area=True).table["qx"]
    assert qx[25] / qx[50] == pytest.approx(9 / 6)


def test_birth_dates_give_the_triangles_and_the_stillborn_a_first_row(bank, load, counts):
    acts = ["1700-06-01,1700-05-01,"] * 3 + ["1700-03-01,1699-05-01,"] * 4 + ["1701-02-01,1700-05-01,"] * 2
    acts += ["1700-06-01,,stillborn", "1700-06-01,1640-01-01,", "1701-06-01,1701-01-01,"]
    load("date,birth_date,age", *acts, covers=(1700, 1701))
    counts("population", {1701: dict.fromkeys(range(70), 17)})
    result = bank.life_table("p", method="becker", first=1700, last=1700, stillbirths=True, draws=10)
    codes = {note.code for note in (*result.assumptions, *result.fallbacks)}
    assert "stillbirths-counted" in codes
    assert "stillbirths-left-out" not in codes
    table = result.table
    assert table.loc[1, ["qx", "lx", "Lx"]].tolist() == pytest.approx([(3 + 2) / (17 + 3), 100_000, 85_000])
    assert table.loc[0, ["age", "width", "lx", "dx", "Lx"]].tolist() == pytest.approx([0, 0, 105_000, 5000, 0])
    assert np.isclose(table["ex"][0] * table["lx"][0], table["Tx"][1])
