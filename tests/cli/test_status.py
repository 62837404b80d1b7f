from pathlib import Path

import pytest

from bagdad.catalogue import status
from bagdad.errors import UsageError


def next_command(bank):
    return bank.status().steps[0].command


def test_without_a_bank_it_says_how_to_start_and_creates_none(run, bank):
    assert "bagdad import FILE" in run("status", status=1).err
    assert not bank.exists()
    bank.init()
    assert "holds no series yet" in run("status").err
    assert next_command(bank).startswith("bagdad import")


def test_its_advice_leads_from_an_import_to_a_population_history(bank, load, monthly, run, stored):
    load(*monthly({1710: 0}))
    before = stored()
    assert run("status --format csv").out.splitlines() == [
        "series,status,first,last,errors,warnings,suspected_gaps",
        "p/deaths,unchecked,1700,1729,,,",
    ]
    assert stored() == before
    assert next_command(bank) == "bagdad check"

    bank.check()
    assert bank.status().table[["status", "errors", "suspected_gaps"]].to_numpy().tolist() == [["open", 0, 1]]
    assert next_command(bank) == "bagdad check p --review"

    run("check p --review", typed="c\nlost\n")
    assert next_command(bank) == "bagdad import FILE --place p --event baptisms"

    load(*monthly(), name="b.csv", event="baptisms")
    bank.check()
    assert next_command(bank) == "bagdad analyse reconstruct p --population N"

    load("year,count", "1700,3500", name="c.csv", event="population")
    bank.check()
    assert "3 series of 1 place: 3 validated" in run("status").err
    assert "verdict" in run(next_command(bank).removeprefix("bagdad "), "--draws", "20").out


def test_a_large_bank_shows_a_screenful_with_the_open_series_first(bank, load, monthly, run, monkeypatch):
    monkeypatch.setattr(status, "_PLACES_A_QUERY", 5)
    load("place,year,count", *(f"A{number},1700,10" for number in range(14)), place=None)
    load(*monthly({1710: 0}), name="z.csv", place="Z")
    bank.check()
    said = run("status")
    assert said.out.splitlines()[2].startswith("z/deaths")
    assert "And 3 more" in said.err
    assert run("status --format csv").table["series"].nunique() == 15
    assert len(bank.status(limit=7).table) == 7
    with pytest.raises(UsageError):
        bank.status(limit=0)


@pytest.mark.sqlite_only
def test_it_warns_of_a_bank_that_was_moved_to_a_synchronised_folder(bank, run):
    bank.init()
    Path("OneDrive").mkdir()
    Path("bagdad.db").rename("OneDrive/bank.db")
    assert run("--bank OneDrive/bank.db status").err.count("OneDrive synchronises") == 1
