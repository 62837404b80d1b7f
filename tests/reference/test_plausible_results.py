"""Whole countries from the Human Mortality Database, and a Somerset parish whose registers missed many events."""

import pandas as pd
import pytest

from bagdad import Bank

pytestmark = pytest.mark.trial

COUNTRIES = ("Sweden", "Denmark", "England and Wales", "Iceland", "Italy", "Netherlands")
ASSUMED_TOTALS = {1801: 1552, 1821: 2326, 1831: 2942, 1841: 3509, 1851: 3799, 1881: 4422}
CALLS = [("life_table", {}), ("life_tables", {"period": 10}), ("crude_rates", {}), ("stable", {})]


@pytest.fixture(scope="module")
def bank(reference, tmp_path_factory, new_location):
    bank = Bank(new_location())
    for folder in ("countries", "sweden"):
        bank.import_files([reference / folder / f"{name}.csv" for name in ("births", "deaths", "population")])
    bank.import_files(sorted((reference / "midsomer-norton").glob("*.csv")))
    totals = tmp_path_factory.mktemp("totals") / "totals.csv"
    pd.Series(ASSUMED_TOTALS, name="count").rename_axis("year").to_csv(totals)
    bank.import_files(totals, place="Midsomer Norton", event="population")
    return bank


def implausible(result):
    return [note for note in result.fallbacks if note.code == "implausible"]


@pytest.mark.parametrize(("call", "options"), CALLS)
def test_no_country_is_warned_of(bank, call, options):
    assert [note for place in COUNTRIES for note in implausible(getattr(bank, call)(place, **options))] == []


@pytest.mark.parametrize(("call", "options"), CALLS)
def test_midsomer_norton_is_warned_of(bank, call, options):
    result = getattr(bank, call)("Midsomer Norton", first=1813, last=1880, **options)
    assert any(note.code in ("implausible", "under-registration") for note in result.fallbacks)


def test_the_default_table_of_1880_to_1899_misses_by_at_most_half_a_year(bank, reference):
    sweden = pd.read_csv(reference / "sweden" / "known-e0.csv").rename(columns={"e0_total": "e0"})
    known = pd.concat([pd.read_csv(reference / "countries" / "known.csv"), sweden.assign(place="Sweden")])
    known = known[known["year"].between(1880, 1899)].groupby("place")["e0"].mean()
    found = pd.DataFrame(
        {place: bank.life_table(place, first=1880, last=1899, draws=200).summary for place in COUNTRIES}
    ).T
    errors = found["e0"] - known
    print(found.assign(known=known, error=errors)[["e0", "e0_low", "e0_high", "known", "error"]])
    assert set(found["method"]) == {"projection"}
    assert errors.abs().mean(skipna=False) <= 0.5


def test_midsomer_nortons_table_starts_with_its_ages(bank):
    result = bank.life_table("Midsomer Norton", method="deaths", unchecked=True)
    assert result.title.startswith("Midsomer Norton, 1802-1908")
