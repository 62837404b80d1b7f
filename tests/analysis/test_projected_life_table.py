"""The life table by projection, on a simulated stationary population."""

import pytest

from bagdad.errors import MethodError

YEARS = range(1700, 1712)


@pytest.fixture
def parish(stationary, load):
    def parish(times=1):
        table = stationary(YEARS, (), single_ages=False)
        people = times * table.Tx[0] / 10
        load("year,count", f"1700,{people}", f"1712,{people}", name="souls.csv", place="P", event="population")
        return table

    return parish


def codes(result):
    return [note.code for note in result.fallbacks]


def test_it_is_the_default_and_finds_the_true_table(bank, parish):
    true = parish()
    result = bank.life_table("p", draws=50)
    assert result.title == "P, 1700-1711: life table by the projection method"
    assert result.summary["e0"] == pytest.approx(true.ex[0], abs=0.2)
    assert result.table["qx"][0] == pytest.approx(true.qx[0], rel=0.02)
    assert result.summary["e0_low"] < true.ex[0] < result.summary["e0_high"]
    by_period = bank.life_tables("p", period=5).table.query("age == 0")
    assert by_period["last_year"].tolist() == [1704, 1709, 1711]
    assert by_period["ex"].tolist() == pytest.approx([true.ex[0]] * 3, abs=0.3)


def test_a_stated_range_gives_intervals_without_draws(bank, parish):
    true = parish(times=1.25)
    summary = bank.life_table("p", completeness="0.7-0.9").summary
    assert summary["e0"] == pytest.approx(true.ex[0], abs=0.3)
    assert summary["e0_high"] - summary["e0_low"] > 4


@pytest.mark.parametrize("options", [{"stillbirths": True}, {"last": 1715}])
def test_where_it_cannot_run_the_default_says_why_and_the_method_is_refused(bank, parish, options):
    parish()
    result = bank.life_table("p", **options)
    assert result.summary["method"] == "deaths"
    assert "projection-unused" in codes(result)
    with pytest.raises(MethodError, match="A projection"):
        bank.life_table("p", method="projection", **options)


def test_a_projection_that_is_not_credible_gives_way_to_the_deaths(bank, parish):
    true = parish(times=4)
    result = bank.life_table("p")
    assert result.summary["method"] == "deaths"
    assert result.summary["e0"] == pytest.approx(true.ex[0], abs=0.3)
    assert "projection-unused" in codes(result)
