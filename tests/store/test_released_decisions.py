"""A simulated bank that the first release wrote, and found validated, is checked again under today's rules."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pytest

from bagdad.store.copying import copy_bank
from bagdad.store.database import Database


@pytest.fixture(autouse=True)
def _released(root, location, bank):
    """An SQLite file is left for its first use to upgrade."""
    path = "released.db" if "://" in location else location
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript((root / "fixtures/banks/decided/0001.sql").read_text(encoding="utf-8"))
    if path != location:
        copy_bank(Database(path), Database(location), older=True)
        bank.upgrade()


def gaps(bank, *names):
    return bank.gaps(*names)[["series", "first", "last", "state"]].to_numpy().tolist()


def test_its_false_zeros_are_found_and_its_gap_decisions_hold(bank):
    assert gaps(bank) == [
        ["late-act/deaths", "1703-01", "1720-04", "confirmed"],
        ["quiet/deaths", "1701-01", "1701-12", "confirmed"],
        ["quiet/deaths", "1703-01", "1704-12", "dismissed"],
        ["two-books/deaths", "1706-01", "1707-12", "suspected"],
    ]
    assert bank.check().series.query("status == 'open'")["series"].tolist() == ["two-books/deaths"]
    assert bank.export("quiet").table["count"].fillna(-1).tolist() == [2, -1, 1, 0, 0, 4]
    assert bank.export("late-act").table["recorded"].iloc[-1] == 1
    assert len(list(Path().glob("*-format-0001.db"))) == 1


def test_its_acceptances_thresholds_merges_schemes_and_totals_hold(bank):
    accepted = bank.findings("quiet", code="out-of-sequence", accepted=True)
    assert accepted["reason"].tolist() == ["so in the register"]
    assert any("extreme_age=105" in note for note in bank.export("quiet").notes)
    assert bank.surname_merges()[["variant", "into"]].to_numpy().tolist() == [["Rosi", "Rossi"]]
    bank.undo(bank.history()["batch"].max())
    assert len(bank.surname_merges()) == 2
    assert bank.scheme("own").name == "own"
    bank.edit_counts(bank.counts("totals/burials")["id"][0], {"count": 9})
    assert bank.findings("totals")["code"].tolist() == ["total-mismatch"]
    assert bank.doctor().sound


def test_each_file_keeps_its_stated_coverage_and_takes_it_along_when_undone(bank):
    assert bank.export("two-books", unchecked=True).table["year"].tolist() == list(range(1700, 1712))
    bank.undo(2)
    assert gaps(bank, "two-books") == [["two-books/deaths", "1704-01", "1707-12", "suspected"]]
