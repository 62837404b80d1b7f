"""The default bank is copied to a file. Tests that take `new_postgresql_url` go the other way too."""

import tracemalloc
from pathlib import Path

import pandas as pd
import pytest
from sqlalchemy import insert, text, update

from bagdad import Bank
from bagdad.errors import BankError
from bagdad.store import copying, transfer
from bagdad.store.database import Database
from bagdad.store.models.catalogue import PlaceName
from bagdad.store.models.data import Count

DEATHS = "simulated-parish/deaths"
AWKWARD = [
    "Zeta",
    "a-b",
    "ab",
    "a b",
    "àb",
    "",
    "\\N",
    "\\.",
    "tab\there",
    "two\r\nlines",
    "100% 'q' \"q\"",
    "🙂",
    "\uffee",
]
FIGURES = [0.1 + 0.2, 1 / 3, 5e-324, 1.7976931348623157e308, 2.0**53 + 2, -0.0, float("inf")]


def make_awkward(location):
    """Texts that sort otherwise in Italian or mean something to COPY, figures that round badly, and JSON as typed."""
    with Database(location).write() as connection:
        names = [{"place_id": 1, "slug": name, "name": name} for name in AWKWARD]
        connection.execute(insert(PlaceName), names)
        for row, figure in enumerate(FIGURES, 1):
            connection.execute(update(Count).filter_by(id=row), {"value": figure, "month_unknown": bool(row % 2)})
        connection.execute(text("""UPDATE changes SET old = '{"z": 1.0,  "a": "\\u0000 ì", "n": null}' WHERE id = 1"""))


def work_goes_on(location, burials):
    bank = Bank(location)
    last = bank.history()["batch"].max()
    assert bank.undo(last).batch == last + 1
    assert bank.enter(DEATHS, ["4;"]).batch == last + 2
    assert bank.import_files(burials("more.csv", 30), place="New", event="burials").batch == last + 3
    bank.add_card("compiler", {"name": "Simulated institute"})
    assert len(bank.records("new/deaths")) == 30
    assert bank.doctor().sound


def test_a_copy_has_everything_and_work_goes_on_in_it(filled, location, content, stored, run, burials):
    before = stored()
    assert "to new.db, and verified every table: 10 records, 12 counts" in run("copy new.db").err
    assert content("new.db") == content(location)
    pd.testing.assert_frame_equal(Bank("new.db").changes(), filled.changes())
    work_goes_on("new.db", burials)
    assert stored() == before


def test_there_and_back_again(worked_in, new_postgresql_url, content, monkeypatch):
    monkeypatch.setattr(transfer, "_ROWS_A_BLOCK", 7)
    monkeypatch.setenv("PGOPTIONS", "-c extra_float_digits=-5")
    url = new_postgresql_url()
    Bank(worked_in).copy("first.db")
    make_awkward("first.db")
    made = Bank("first.db").copy(url)
    Bank(url).copy("back.db")
    monkeypatch.delenv("PGOPTIONS")
    assert content("first.db") == content(url) == content("back.db")
    assert made.rows == {name: len(rows) for name, (_, rows) in content(url).items() if name != "bagdad_version"}
    assert Bank(url).doctor().sound


def test_work_goes_on_in_a_copy_on_postgresql(filled, new_postgresql_url, burials):
    filled.copy(url := new_postgresql_url())
    work_goes_on(url, burials)


def test_awkward_values_arrive_in_a_file(filled, location, content):
    make_awkward(location)
    filled.copy("new.db")
    assert content("new.db") == {
        name: (columns, sorted(row.replace("-0.0", "0.0") for row in rows))
        for name, (columns, rows) in content(location).items()
    }


def test_only_an_empty_target_is_taken(filled, new_location, content, tamper, location):
    unused, used, other = (new_location() for _ in range(3))
    Bank(unused).init()
    Bank(used).add_card("place", {"name": "Elsewhere"})
    tamper("CREATE TABLE thesis (chapter TEXT)", at=other)
    for target in (used, other, location):
        before = content(target)
        with pytest.raises(BankError, match=r"is not empty|the bank itself"):
            filled.copy(target)
        assert content(target) == before
    filled.copy(unused)
    assert content(unused) == content(location)


@pytest.mark.parametrize(
    "spoil",
    [lambda block: block[:-1], lambda block: [(*block[0][:11], block[0][11] + 1e-12, *block[0][12:]), *block[1:]]],
)
def test_a_copy_that_differs_is_not_kept(filled, new_location, content, monkeypatch, spoil):
    def write(connection, table, block):
        transfer.write_block(connection, table, spoil(block) if table.name == "counts" else block)

    monkeypatch.setattr(copying, "write_block", write)
    with pytest.raises(BankError, match="The table counts did not arrive"):
        filled.copy(target := new_location())
    assert not Path(target).exists() if "://" not in target else content(target) == {}


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("UPDATE readings SET written = 'a' || char(0) || 'b' WHERE id = 14", r"a NUL, .* readings.written at id 14"),
        ("UPDATE readings SET latest = 1e12 WHERE id = 14", "a value in readings that the other database cannot"),
        ("DELETE FROM readings WHERE id = 36", r"breaks a rule .*fk_records_date_id.* Run `bagdad doctor`"),
    ],
)
def test_what_postgresql_cannot_hold_is_named(filled, new_postgresql_url, tamper, content, statement, message):
    filled.backup("odd.db")
    tamper(statement, at="odd.db")
    with pytest.raises(BankError, match=message):
        Bank("odd.db").copy(url := new_postgresql_url())
    assert content(url) == {}


@pytest.mark.sqlite_only
def test_a_broken_key_is_not_passed_on(filled, tamper):
    tamper("DELETE FROM readings WHERE id = 36")
    with pytest.raises(BankError, match="records has 1 reference to readings"):
        filled.copy("new.db")
    assert not Path("new.db").exists()


def test_what_was_added_from_outside_is_named(filled, tamper, run):
    tamper("CREATE TABLE notes (a TEXT)", "ALTER TABLE places ADD saint TEXT")
    assert "Left out, since BAGDAD did not make them: notes, places.saint." in run("copy new.db").err


def test_a_change_during_the_copying_is_not_half_in_it(new_postgresql_url, filled, location, content, load):
    before = content(location)
    filled.copy("new.db", progress=lambda doing, _: doing == "Copying counts" and load("date", "1700"))
    assert content("new.db") == before != content(location)


@pytest.mark.trial
def test_progress_is_told_and_memory_does_not_grow_with_the_bank(bank, burials, monkeypatch):
    monkeypatch.setattr(transfer, "_ROWS_A_BLOCK", 100)
    peaks, told = [], []
    for number, acts in enumerate((1_000, 9_000)):
        bank.import_files(burials(f"{number}.csv", acts), place=f"P{number}", event="burials")
        told.clear()
        tracemalloc.start()
        try:
            bank.copy(f"{number}.db", progress=lambda doing, share: doing.startswith("Copying") and told.append(share))
            peaks.append(tracemalloc.get_traced_memory()[1])
        finally:
            tracemalloc.stop()
    assert peaks[1] < 1.5 * peaks[0]
    assert len(told) > 200
    assert told == sorted(told)
    assert told[-1] == pytest.approx(1, abs=0.01)
