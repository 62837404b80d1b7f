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
from bagdad.store import database
from bagdad.store.bulk import insert_arrays
from bagdad.store.database import Database


def execute(sql):
    with closing(sqlite3.connect("bagdad.db", timeout=0)) as connection, connection:
        return connection.execute(sql).fetchall()


def test_foreign_keys_are_on(bank):
    bank.init()
    with pytest.raises(IntegrityError), Database("bagdad.db").write() as connection:
        connection.execute(text("INSERT INTO covered_spans VALUES (99, 1700, 1701)"))


def test_a_writer_holds_the_lock_before_it_writes_and_a_reader_holds_none(bank):
    bank.init()
    with Database("bagdad.db").write(), pytest.raises(sqlite3.OperationalError, match="locked"):
        execute("BEGIN IMMEDIATE")
    with Database("bagdad.db").read(), closing(sqlite3.connect("bagdad.db", timeout=0)) as other:
        other.execute("BEGIN IMMEDIATE")


def test_a_busy_bank_is_explained(bank, monkeypatch):
    bank.init()
    monkeypatch.setattr(database, "WAIT_FOR_LOCK_SECONDS", 0)
    with Database("bagdad.db").write(), pytest.raises(BankError, match="someone else"):
        Bank().accept([1], reason="r")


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


@pytest.mark.parametrize(
    ("prepare", "message"),
    [
        (lambda: Path("bagdad.db").write_text("my thesis, chapter one" * 20), "no BAGDAD bank"),
        (lambda: execute("CREATE TABLE other (x)"), "no BAGDAD bank"),
        (lambda: Bank().init() and execute("UPDATE bagdad_version SET version_num = '9999'"), "newer BAGDAD"),
    ],
)
def test_another_kind_of_file_is_refused_and_left_untouched(load, prepare, message):
    prepare()
    before = Path("bagdad.db").read_bytes()
    with pytest.raises(BankError, match=message):
        load("date", "1700")
    assert Path("bagdad.db").read_bytes() == before


def test_a_path_may_have_spaces_accents_and_url_marks():
    Path("Forlì 100% #1").mkdir()
    assert Bank("Forlì 100% #1/my bank.db").init()
    assert not Bank("Forlì 100% #1/my bank.db").init()
    assert [path.name for path in Path("Forlì 100% #1").iterdir()] == ["my bank.db"]


def test_a_bank_is_never_only_in_memory_and_stays_where_it_was_opened(monkeypatch):
    with pytest.raises(BankError, match="cannot be opened"):
        Bank("sqlite://").init()
    bank = Bank("here.db")
    bank.init()
    monkeypatch.chdir("..")
    assert bank.history().empty


def test_a_password_is_never_shown():
    try:
        shown = Bank("postgresql://me:hunter2@/bank?password=hunter2").location
    except BankError as error:  # without the driver; no connection is tried either way
        shown = str(error)
    assert "postgresql" in shown
    assert "hunter2" not in shown


@pytest.mark.parametrize("rows", [0, 1, 99, 100, 111, 50_123])
def test_bulk_inserts_write_each_row_once(bank, rows):
    bank.init()
    names = np.array([f"'{number}; --" for number in range(rows)], dtype=object)
    with Database("bagdad.db").write() as connection:
        insert_arrays(connection, "counters", {"name": names, "last_id": np.arange(rows)})
    assert execute("SELECT name, last_id FROM counters ORDER BY 2") == list(zip(names, range(rows), strict=True))


def test_every_change_is_a_batch_with_its_author(bank, load, monthly):
    load(*monthly({1710: 0}))
    Bank(author="a colleague").confirm_gaps("p/deaths", reason="lost")
    history = bank.history()
    assert history[["batch", "author", "action", "rows"]].to_numpy().tolist() == [
        [1, "tester", "import", 360],
        [2, "a colleague", "gap confirm", 1],
    ]
    assert history["time"].str.fullmatch(r"20\d\d-\d\d-\d\dT[\d:]{8}Z").all()
    assert execute("SELECT batch_id, min(line), max(line) FROM counts") == [(1, 2, 361)]
