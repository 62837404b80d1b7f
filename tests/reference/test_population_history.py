"""`reconstruct` on six countries of the Human Mortality Database, whole and thinned at random, and on a real parish."""

import runpy

import pytest

pytestmark = [pytest.mark.trial, pytest.mark.sqlite_only]

# Assumed: only the totals of 1821 and 1841 were found in a source.
MIDSOMER_TOTALS = {1801: 1552, 1821: 2326, 1831: 2942, 1841: 3509, 1851: 3799, 1881: 4422}


@pytest.fixture
def scored(root, reference, tmp_path):
    benchmark = runpy.run_path(root / "benchmarks" / "reconstruction.py")
    countries = benchmark["Countries"](reference)

    def scored(name):
        case = benchmark["CASES"][name]
        found = benchmark["score"](countries.rows(countries.bank(case, tmp_path / "case"), case))
        print(name, found)
        return found

    return scored


def test_whole_countries_year_by_year(scored):
    found = scored("whole, yearly")
    assert found["error"] <= 0.3
    assert found["covered"] >= 0.88
    assert found["width"] <= 4


@pytest.mark.parametrize(("name", "error"), [("thinned", 2.0), ("80%", 2.5), ("60%", 2.5), ("95% to 60%", 2.5)])
def test_countries_thinned_to_a_parish(scored, name, error):
    found = scored(name)
    assert found["error"] <= error
    assert found["completeness error"] <= 0.06
    assert found["covered"] >= 0.85
    assert found["width"] <= 12
    assert found["sound"] >= 0.8 if name == "thinned" else found["sound"] < 0.2


@pytest.mark.parametrize("name", ["whole, last count", "thinned, last count"])
def test_countries_with_only_their_last_count(scored, name):
    found = scored(name)
    assert found["covered"] >= 0.8
    assert found["estimated"] >= 0.7
    assert found["sound but wrong"] <= 0.05


def test_midsomer_norton_is_under_registered(reference, bank, load):
    bank.import_files(sorted((reference / "midsomer-norton").glob("*B[AU]*.csv")))
    totals = (f"{year},{people}" for year, people in MIDSOMER_TOTALS.items())
    load("year,count", *totals, place="Midsomer Norton", event="population")
    bank.check()
    bank.accept(bank.findings(severity="error")["id"], reason="so in the register")
    for event in ("births", "deaths"):
        bank.confirm_gaps(f"midsomer-norton/{event}")
    bank.check()
    (where,) = bank.findings().query("code == 'under-registration'")["where"]
    first, last = map(int, where.split("-"))
    assert first <= 1813 <= 1880 <= last

    later = bank.reconstruct("midsomer-norton", first=1813, last=1880).table
    assert later["e0"].between(33, 50).all()
    assert (later["completeness_high"] < 0.9).all()
    earlier = bank.reconstruct("midsomer-norton", last=1800).table
    assert earlier["year"].min() < 1710
    assert "sound" not in set(earlier["verdict"])
