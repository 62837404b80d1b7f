import sqlite3
from contextlib import closing
from pathlib import Path

import pytest
from sqlalchemy import text

from bagdad import Bank
from bagdad.errors import ConflictError, UsageError
from bagdad.store import wiping
from bagdad.store.database import Database

NAMED = "serva di Pietro Bianchi"


@pytest.fixture
def on_disk(server, location):
    """Return the bytes of the bank's own files. On PostgreSQL they are those of every table and index."""

    def on_disk():
        if server is None:
            return b"".join(path.read_bytes() for path in Path().glob("bagdad.db*"))
        with server.connect(location) as connection:
            connection.execute(text("CHECKPOINT"))
            files = "SELECT pg_relation_filepath(oid) AS path FROM pg_class WHERE NOT relisshared"
            return b"".join(
                connection.scalars(text(f"SELECT pg_read_binary_file(path) FROM ({files}) AS f WHERE path > ''"))
            )

    return on_disk


def codes(result):
    return [note.code for note in result.notes]


def test_the_text_leaves_the_rows_the_history_and_the_free_pages(bank, load, enter, sql, server, on_disk):
    load("date,occupation", *[f"3 May 1699,{NAMED} il {number}" for number in range(300)], name="undone.csv")
    bank.undo(1)
    load("date,occupation,cause", *[f"3 May 1700,{NAMED},febbre"] * 3, "4 May 1700,,", "5 May 1700,fabbro,")
    ids = bank.records("p")["id"].tolist()
    edit = bank.edit_records(ids[0], {"occupation": "moglie di Carlo Bianchi"}, reason=f"not {NAMED}")
    undo = bank.undo(edit.batch)
    bank.delete_records(ids[1])
    enter("6/5/1700,,,,,,,figlia di Bianchi;")
    if server:
        sql("ANALYZE")
    assert b"Bianchi" in on_disk()

    done = bank.redact("p/burials", "occupation", yes=True)
    assert (done.texts, "not-wiped" in codes(done)) == (304, False)
    assert b"Bianchi" not in on_disk()
    acts = bank.records("p")
    assert acts["occupation"].tolist() == ["[...]", "[...]", "", "[...]", "[...]"]
    assert acts["cause"].tolist()[:2] == ["febbre", "febbre"]
    with pytest.raises(ConflictError, match="for good"):
        bank.undo(done.batch)
    bank.undo(undo.batch)  # the rest of the history still works
    assert bank.changes(edit.batch)[["old", "new"]].to_numpy().tolist() == [["[...]", "[...]"]]
    assert bank.doctor().sound


def test_a_series_that_was_undone_can_be_redacted(bank, load, on_disk):
    bank.undo(load("date,note", f"3 May 1700,{NAMED}").batch)
    assert bank.redact("P/burials", "note", yes=True).texts == 1
    assert b"Bianchi" not in on_disk()


def test_another_series_of_the_same_file_keeps_its_text_and_is_named(bank, load, on_disk):
    load("place,date,note", f"P,3 May 1700,{NAMED}", f"P,4 May 1700,{NAMED}", f"Q,3 May 1700,{NAMED}", place=None)
    edit = bank.edit_records(1, {"note": "torn"})
    done = bank.redact("p", "note", containing="BIANCHI", yes=True)
    assert "q/deaths note" in done.notes[codes(done).index("held-elsewhere")]
    assert bank.records("p")["note"].tolist() == ["torn", "[...]"]
    assert bank.records("q")["note"].tolist() == [NAMED]
    bank.undo(edit.batch)
    assert bank.records("p")["note"].tolist() == ["[...]", "[...]"]
    assert "held-elsewhere" not in codes(bank.redact("q", "note", yes=True))
    assert b"Bianchi" not in on_disk()


def test_a_code_keeps_its_value_and_loses_the_name_from_its_finding_and_its_mapping(bank, load, on_disk):
    Path("m.toml").write_text('[codes.marital_status]\n"moglie di Bianchi" = "married"\n')
    acts = ["3 May 1700,moglie di Bianchi", "4 May 1700,figlia di Bianchi", "5 May 1700,vedova"]
    load("date,marital_status", *acts, mapping="m.toml")
    bank.accept(bank.findings(code="unread-value")["id"], reason="figlia di Bianchi is no status")
    bank.redact("p", "marital_status", yes=True)
    assert b"Bianchi" not in on_disk()
    listed = bank.records("p")[["marital_status", "marital_status_written"]].to_numpy().tolist()
    assert listed == [["married", "[...]"], ["unknown", "[...]"], ["widowed", "vedova"]]


def test_a_surname_leaves_the_merges_once_no_act_has_it(bank, load, on_disk):
    acts = ["3 May 1700,Bianchi,Rossi", "4 May 1700,Verdi,Bianchy"]
    load("date,groom_surname,bride_surname", *acts, event="marriages", scheme="marriages-surnames")
    bank.undo(bank.merge_surnames(["Bianchy", "Bianchi"], into="Bianchi").batch)
    bank.redact("p", "groom_surname", yes=True)
    assert b"Bianchi" not in on_disk()
    assert bank.records("p")["bride_surname"].tolist() == ["Rossi", "Bianchy"]


def test_it_asks_first_and_says_what_cannot_be_helped(bank, load, run, stored):
    load("date,note", f"3 May 1700,{NAMED}")
    before = stored()
    for typed in ("no\n", ""):
        asked = run("redact p/burials note", typed=typed, status=1).err
        assert "cannot be undone. Backups" in asked
    with pytest.raises(UsageError, match="yes=True"):
        bank.redact("p", "note")
    assert "Did you mean" in run("redact p/burials notte --yes", status=2).err
    assert stored() == before
    assert "Erased 1 text of note" in run("redact p/burials note", typed="yes\n").err
    assert "Nothing was erased" in run("redact p/burials note --yes").err


@pytest.mark.sqlite_only
def test_a_write_ahead_log_is_emptied_and_pages_freed_long_ago_are_wiped(bank, load, on_disk):
    load("date,note", f"3 May 1700,{NAMED}")
    with closing(sqlite3.connect("bagdad.db", isolation_level=None)) as other:
        other.executescript("PRAGMA journal_mode = WAL; PRAGMA secure_delete = OFF;")
        other.executescript("CREATE TABLE mine AS SELECT written FROM readings; DROP TABLE mine;")
        bank.redact("p", "note", yes=True)
        assert b"Bianchi" not in on_disk()


def test_an_open_transaction_is_reported_and_a_second_run_finishes(
    new_postgresql_url, location, load, on_disk, monkeypatch
):
    monkeypatch.setattr(wiping, "_SECONDS_FOR_OTHERS_TO_END", 0.2)
    load("date,note", f"3 May 1700,{NAMED}")
    with Database(location).read():
        assert "not-wiped" in codes(Bank().redact("p", "note", yes=True))
    monkeypatch.undo()
    assert "not-wiped" not in codes(Bank(location).redact("p", "note", yes=True))
    assert b"Bianchi" not in on_disk()
