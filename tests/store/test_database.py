import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest
from sqlalchemy import text
from sqlalchemy.exc import IntegrityError

from bagdad import Bank
from bagdad.errors import BankError
from bagdad.store.bulk import insert_arrays
from bagdad.store.database import Database


def test_foreign_keys_are_on(bank, location):
    bank.init()
    with pytest.raises(IntegrityError), Database(location).write() as connection:
        connection.execute(text("INSERT INTO covered_spans VALUES (99, 1700, 1701)"))


@pytest.mark.sqlite_only
def test_a_writer_holds_the_lock_before_it_writes_and_a_reader_holds_none(bank):
    bank.init()
    with closing(sqlite3.connect("bagdad.db", timeout=0)) as other:
        with Database("bagdad.db").write(), pytest.raises(sqlite3.OperationalError, match="locked"):
            other.execute("BEGIN IMMEDIATE")
        with Database("bagdad.db").read():
            other.execute("BEGIN IMMEDIATE")


def test_writers_at_once_lose_and_double_nothing():
    Bank().init()
    for number in range(4):
        Path(f"{number}.csv").write_text("date\n" + f"1 May {1700 + number}\n" * 50)
    with ThreadPoolExecutor(8) as pool:
        list(pool.map(lambda n: Bank().import_files(f"{n % 4}.csv", place="P", event="burials"), range(8)))
    assert Bank().records("p/deaths")["year"].value_counts().tolist() == [50] * 4


def test_reading_never_creates_a_bank(bank):
    for call in (bank.history, bank.search, bank.check, bank.gaps, lambda: bank.export("p/deaths")):
        with pytest.raises(BankError, match="no bank at"):
            call()
    assert not list(Path().iterdir())


@pytest.mark.sqlite_only
def test_a_path_may_have_spaces_accents_and_url_marks():
    Path("Forlì 100% #1").mkdir()
    assert Bank("Forlì 100% #1/my bank.db").init()
    assert not Bank("Forlì 100% #1/my bank.db").init()
    assert [path.name for path in Path("Forlì 100% #1").iterdir()] == ["my bank.db"]


@pytest.mark.sqlite_only
def test_a_bank_is_never_only_in_memory_and_stays_where_it_was_opened(monkeypatch):
    with pytest.raises(BankError, match="cannot be opened"):
        Bank("sqlite://").init()
    bank = Bank("here.db")
    bank.init()
    monkeypatch.chdir("..")
    assert bank.history().empty


@pytest.mark.parametrize("rows", [0, 1, 99, 100, 111, 50_123])
def test_bulk_inserts_write_each_row_once(bank, location, sql, rows):
    bank.init()
    names = np.array([f"'{number}; --" for number in range(rows)], dtype=object)
    with Database(location).write() as connection:
        insert_arrays(connection, "counters", {"name": names, "last_id": np.arange(rows)})
    assert sql("SELECT name, last_id FROM counters ORDER BY 2") == list(zip(names, range(rows), strict=True))


def test_every_change_is_a_batch_with_its_author(bank, load, monthly, sql):
    load(*monthly({1710: 0}))
    Bank(author="a colleague").confirm_gaps("p/deaths", reason="lost")
    history = bank.history()
    assert history[["batch", "author", "action", "rows"]].to_numpy().tolist() == [
        [1, "tester", "import", 360],
        [2, "a colleague", "gap confirm", 1],
    ]
    assert history["time"].str.fullmatch(r"20\d\d-\d\d-\d\dT[\d:]{8}Z").all()
    assert sql("SELECT batch_id, min(line), max(line) FROM counts GROUP BY 1") == [(1, 2, 361)]
