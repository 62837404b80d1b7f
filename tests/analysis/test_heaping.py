"""Rossi's correction on invented people, whose true ages follow a model table and uneven cohorts."""

import numpy as np
import pytest

from bagdad.engines.coale_demeny import model_table

BIRTHS = {year: 600 if year == 1760 else 1000 for year in range(1700, 1801)}
TABLE = model_table("west", "both", 8, single_ages=True)


def heaped(true):
    stated = true.copy()
    for age in range(10, 86, 5):
        for neighbour in (age - 1, age + 1):
            stated[[age, neighbour]] += 0.4 * true[neighbour] * np.array([1, -1])
    return stated


@pytest.fixture
def truth(load):
    load("year,count", *(f"{year},{n}" for year, n in BIRTHS.items()), event="births", name="b.csv")
    cohorts = np.array([BIRTHS[1800 - age] for age in range(98)]) / 100_000
    truth = {"population": cohorts * TABLE.Lx[:98], "deaths": cohorts * TABLE.dx[:98]}
    for event, year in (("population", 1801), ("deaths", 1800)):
        lines = [f"{year},{age},{n:.6f}" for age, n in enumerate(heaped(truth[event]))]
        load("year,age,count", *lines, event=event, name=f"{event}.csv")
    return truth


def test_the_small_cohort_survives_among_the_living_and_the_dead(bank, truth, run):
    for event, true in truth.items():
        result = bank.heaping(f"p/{event}", correct=True, unchecked=True)
        assert result.summary["whipple"] > 150
        assert result.table["corrected"][:88].tolist() == pytest.approx(true[:88].tolist(), rel=0.02)
        assert result.table["count"].tolist() == pytest.approx(heaped(true).tolist(), abs=1e-5)
    classes = run("analyse heaping p/population --correct --show classes --format csv --plot ages.png").table
    assert classes["age"][2:4].tolist() == ["8-12", "13-17"]
    assert "holds births" in run("analyse heaping p/births", status=1).err


def test_a_life_table_takes_the_corrected_ages(bank, truth):
    choices = {"method": "rates", "age_classes": [0, 1, 5, 29, 30, 31, 35, 80]}
    stated, corrected = (bank.life_table("p", correct_ages=flag, **choices) for flag in (False, True))
    assert corrected.table["deaths"][4] == pytest.approx(truth["deaths"][30], rel=0.02)
    assert corrected.person_years[4] == pytest.approx(truth["population"][30], rel=0.02)
    assert stated.table["deaths"][4] > 1.7 * truth["deaths"][30]
    assert corrected.summary["deaths"] == pytest.approx(stated.summary["deaths"])
