"""Cases in which the form of an input, or the way that it was loaded, could change a result unannounced.

The people are simulated: a stationary population of West level 9, with 1,000 births a year.
"""

import pandas as pd
import pytest

from bagdad.engines.coale_demeny import model_table
from bagdad.errors import NotValidatedError

WEST = model_table("west", "both", 9, single_ages=True)
PEOPLE = dict(enumerate((WEST.Lx[:90] / 100).round()))


def codes(result):
    return [note.code for note in result.assumptions + result.fallbacks]


@pytest.fixture
def yearly(load):
    def yearly(place, event, years, count=1000):
        lines = [f"{year},{count}" for year in years]
        load("year,count", *lines, name=f"{place}-{event}.csv", place=place, event=event)

    return yearly


def test_a_projection_starts_from_a_census_by_birth_year_as_from_one_by_age(bank, load, yearly):
    people = {age: count * (3 if age < 15 else 1) for age, count in PEOPLE.items()}  # far from the stable start
    censuses = {
        "aged": ["year,age,count", *(f"1700,{age},{count}" for age, count in people.items())],
        "born": ["year,birth_year,count", *(f"1700,{1699 - age},{count}" for age, count in people.items())],
        "total": ["year,count", f"1700,{sum(people.values())}"],
    }
    e0 = {}
    for place, lines in censuses.items():
        load(*lines, name=f"{place}.csv", place=place, event="population")
        yearly(place, "births", range(1700, 1703))
        yearly(place, "deaths", range(1700, 1703))
        e0[place] = bank.inverse_projection(place).table["e0"].tolist()
    assert e0["born"] == pytest.approx(e0["aged"])
    assert abs(e0["total"][0] - e0["aged"][0]) > 1


def test_an_age_known_from_the_birth_date_reaches_export_heaping_and_lags(bank, load):
    years = range(1700, 1730)
    deaths = [(year, (7 * year + 11 * number) % 70) for year in years for number in range(12 + year % 5)]
    stated = [f"{year}-{number % 12 + 1:02}-20,{age}" for number, (year, age) in enumerate(deaths)]
    dated = [f"{year}-{number % 12 + 1:02}-20,{year - age}-01-10" for number, (year, age) in enumerate(deaths)]
    load("date,age", *stated, name="stated.csv", place="stated")
    load("date,birth_date", *dated, name="dated.csv", place="dated")
    load("year,value", *(f"{year},{50 + year * year % 13}" for year in years), event="indicator", label="wheat")

    def tables(series):
        return [
            bank.export(series, by="year,age", unchecked=True).table.drop(columns="series"),
            bank.heaping(series, unchecked=True).table,
            bank.lags(series, indicator="p/indicator/wheat", ages="20-59", unchecked=True).table,
        ]

    for by_age, by_date in zip(tables("stated/deaths"), tables("dated/deaths"), strict=True):
        pd.testing.assert_frame_equal(by_date, by_age)


CORRECTIONS = {
    "heaping": lambda bank, **more: bank.heaping("p/population", correct=True, **more),
    "own children": lambda bank, **more: bank.own_children("p/population", e0=40, correct_ages=True, **more),
    "life table": lambda bank, **more: bank.life_table("p", method="deaths", correct_ages=True, **more),
}


@pytest.mark.parametrize("correction", CORRECTIONS.values(), ids=CORRECTIONS)
def test_ages_are_not_corrected_by_baptisms_that_have_an_open_error(bank, load, correction):
    persons = []
    for household in range(1, 241):
        persons.append(f"1800,{household},head,F,{15 + household % 60}")
        if household % 60 < 30:
            persons.append(f"1800,{household},child,M,{household % 30 // 2}")
    load("date,household,relation,sex,age", *persons, name="census.csv", event="population")
    load("year,age,count", *(f"1800,{age},10" for age in range(90)), name="deaths.csv")
    baptisms = [f"{year}-{month:02}-10," for year in range(1700, 1801) for month in range(1, 13)]
    before_the_birth = "1790-05-11,1790-06-01"
    load("date,birth_date", *baptisms, before_the_birth, name="births.csv", event="births")

    with pytest.raises(NotValidatedError, match="p/births is not validated"):
        correction(bank)
    result = correction(bank, unchecked=True)
    assert any(note.code == "unchecked" and "p/births" in note for note in result.fallbacks)


def test_a_total_stored_unchecked_does_not_export_as_validated(bank, load):
    lines = []
    for place, deaths in {"a": 40, "b": 50, "c": 90, "d": 60}.items():
        lines += [f"{place},population,{year},{30 * deaths}" for year in (1700, 1706)]
        lines += [f"{place},deaths,{year},{deaths}" for year in range(1700, 1706) if (place, year) != ("a", 1703)]
    load("place,event,year,count", *lines, place=None, event=None)
    options = {"events": "deaths", "population": 20_000, "store": "Vale"}

    bank.regional_total(list("abcd"), unchecked=True, **options)
    with pytest.raises(NotValidatedError, match="unchecked-sources"):
        bank.export("vale/deaths")
    findings = bank.findings("vale/deaths", severity="error")
    assert findings["code"].tolist() == ["unchecked-sources"]

    bank.confirm_gaps("a/deaths")
    bank.regional_total(list("abcd"), **options)
    assert bank.export("vale/deaths").table["status"].eq("observed").all()


def test_a_projection_keeps_the_warnings_of_its_standard_place(bank, run, counts, yearly):
    counts("deaths", {1700: {"0": 1, "1-4": 2, "5-19": 3, "20-49": 8, "50-69": 12, "70+": 9}}, place="Q")
    yearly("P", "population", [1700], count=40_000)
    yearly("P", "births", range(1700, 1703))
    yearly("P", "deaths", range(1700, 1703))
    warnings = [note for note in bank.life_table("q").fallbacks if note.is_warning]
    assert warnings

    result = bank.inverse_projection("p", standard_place="q")
    assert {note.code for note in warnings} <= set(codes(result))
    assert result.table["q0"][0] < bank.inverse_projection("p").table["q0"][0]
    printed = run("analyse inverse-projection p --standard-place q --format csv")
    assert printed.table["e0"].tolist() == pytest.approx(result.table["e0"].tolist(), abs=0.01)
    assert "Warning" in printed.err
