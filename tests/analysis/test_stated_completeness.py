"""All populations here are simulated."""

import pytest

YEARS = range(1700, 1710)
DEATHS = {"0": 80, "1-4": 40, "5-49": 60, "50-69": 60, "70+": 60}
PEOPLE = {"0": 350, "1-4": 1150, "5-49": 6500, "50-69": 1600, "70+": 400}


@pytest.fixture
def parish(counts, load):
    """Ten thousand people, with 400 births and 300 deaths a year, of which a share is registered."""

    def parish(place, *, births=1.0, deaths=lambda year: 1.0):
        by_year = {year: {age: deaths(year) * count for age, count in DEATHS.items()} for year in YEARS}
        counts("deaths", by_year, place)
        counts("population", {1700: PEOPLE, 1710: PEOPLE}, place)
        lines = (f"{year},{400 * births}" for year in YEARS)
        load("year,count", *lines, name=f"{place}.csv", place=place, event="births")

    return parish


def test_births_and_deaths_are_raised_apart_and_by_years_and_the_bank_is_unchanged(bank, parish, stored):
    parish("whole")
    parish("part", births=0.9, deaths=lambda year: 0.5 if year < 1704 else 1)
    bank.check()
    bank.dismiss_gaps("part/deaths")
    bank.check()
    before = stored()
    stated = ["births=0.9", "deaths:1700-1703=50%"]
    rates = bank.crude_rates("part", completeness=stated)
    assert rates.table["m_per_1000"].tolist() == pytest.approx([30] * 10)
    assert rates.table["n_per_1000"].tolist() == pytest.approx([40] * 10)
    assert [note.code for note in rates.assumptions].count("completeness") == 2
    table = bank.life_table("part", method="rates", completeness=stated).table
    assert table["ex"].tolist() == pytest.approx(bank.life_table("whole", method="rates").table["ex"].tolist())
    assert stored() == before
    assert bank.crude_rates("part").table["m_per_1000"][0] == pytest.approx(15)


def test_intervals_rest_on_the_deaths_that_were_registered(bank, parish):
    parish("whole")
    parish("part", deaths=lambda year: 0.25)
    whole = bank.life_table("whole", method="rates", draws=4000).summary
    part = bank.life_table("part", method="rates", draws=4000, completeness="deaths=0.25").summary
    assert (part["e0_high"] - part["e0_low"]) / (whole["e0_high"] - whole["e0_low"]) == pytest.approx(2, rel=0.07)


def test_a_life_table_spans_a_range_and_draws_add_chance_beyond_it(bank, parish):
    parish("p")
    low, high = (bank.life_table("p", method="rates", completeness=end).summary["e0"] for end in (0.7, 0.9))
    alone = bank.life_table("p", method="rates", completeness="0.7-0.9")
    assert (alone.summary["e0_low"], alone.summary["e0_high"]) == pytest.approx((low, high))
    assert "stated-range" in [note.code for note in alone.assumptions]
    drawn = bank.life_table("p", method="rates", completeness="0.7-0.9", draws=500).summary
    assert drawn["e0_low"] < low - 0.5
    assert drawn["e0_high"] > high + 0.5


def test_periods_outside_a_range_have_no_interval(bank, parish):
    parish("p")
    table = bank.life_tables("p", method="rates", period=5, completeness="1705-1709=0.7-0.9").table
    assert table.groupby("year")["ex_low"].count().tolist() == [0, 5]


def test_crude_rates_span_a_range(run, parish):
    parish("p")
    row = run("analyse crude-rates p --period 10 --completeness 0.5-1 --format csv").table.iloc[0]
    assert row[["m_low_per_1000", "m_per_1000", "m_high_per_1000"]].tolist() == pytest.approx([30, 40, 60])
    assert row[["q0_low", "q0", "q0_high"]].tolist() == pytest.approx([0.1, 0.2, 0.4])


def test_a_count_for_several_years_is_not_cut(run, load):
    load("year,count", "1700-1709,300", event="deaths", place="P")
    refusal = run("analyse crude-rates p --population 1000 --completeness 1700-1704=0.8", status=1)
    assert "one count for 1700-1709" in refusal.err
