import os
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import pytest

from bagdad import Bank
from bagdad.errors import BankError
from bagdad.store import backup, transfer
from bagdad.store.database import FORMAT_VERSION


def files():
    return sorted(path.name for path in Path().iterdir() if path.name != "bagdad.db")


def test_a_backup_is_the_whole_bank_in_an_sqlite_file(filled, location, content, run):
    said = run("backup 'saved.db'").err
    assert f"to saved.db, and verified it: 10 records, 12 counts and {len(filled.history())} batches" in said
    assert content("saved.db") == content(location)
    assert Path("saved.db").read_bytes().startswith(b"SQLite format 3")
    assert files() == ["saved.db"]


def test_it_is_consistent_while_others_write(bank, burials, tamper, monkeypatch):
    """Every step of the copying waits for the writers to get on, which they can on PostgreSQL and try to on SQLite."""
    monkeypatch.setattr(backup, "_PAGES_A_STEP", 8)
    monkeypatch.setattr(transfer, "_ROWS_A_BLOCK", 200)
    bank.import_files(burials("acts.csv", 100), place="First", event="burials")
    stop, wrote = Event(), Event()

    def write(writer):
        for turn in range(200):
            if not stop.is_set():
                Bank().import_files("acts.csv", place=f"P{writer} {turn}", event="burials")
                wrote.set()

    def pause(*_):
        wrote.clear()
        wrote.wait(0.01)

    seen = []
    with ThreadPoolExecutor(2) as pool:
        writers = [pool.submit(write, writer) for writer in range(2)]
        try:
            for number in range(3):
                wrote.clear()
                assert wrote.wait(60)
                seen.append(bank.backup(f"{number}.db", progress=pause).rows)
        finally:
            stop.set()
    assert [writer.exception() for writer in writers] == [None, None]
    assert seen[0]["batches"] < seen[1]["batches"] < seen[2]["batches"]
    for number, rows in enumerate(seen):
        assert rows["records"] == rows["record_values"] == 100 * rows["batches"] == 100 * rows["series"]
        assert tamper("SELECT count(*) FROM records", at=f"{number}.db") == [(rows["records"],)]
        assert Bank(f"{number}.db").doctor().sound


def test_it_overwrites_only_when_forced(filled, run, content, location):
    Path("saved.db").write_text("last week's")
    assert "add --force" in run("backup saved.db", status=1).err
    assert Path("saved.db").read_text() == "last week's"
    run("backup saved.db --force")
    assert content("saved.db") == content(location)


def test_a_file_that_appears_meanwhile_is_not_overwritten(filled):
    with pytest.raises(BankError, match="exists already"):
        filled.backup("saved.db", progress=lambda *_: Path("saved.db").write_text("a colleague's"))
    assert Path("saved.db").read_text() == "a colleague's"
    assert files() == ["saved.db"]


@pytest.mark.sqlite_only
@pytest.mark.parametrize("name", ["bagdad.db", "in/../bagdad.db", "bagdad.db-journal", "linked.db"])
def test_it_never_replaces_the_bank(filled, name):
    Path("in").mkdir()
    os.link("bagdad.db", "linked.db")
    with pytest.raises(BankError, match="the bank itself"):
        filled.backup(name, force=True)


@pytest.mark.parametrize(
    ("name", "message"),
    [(".", "Name a file"), ("no/such.db", "Name a file"), ("used.db", "in use"), ("x" * 300, "long")],
)
def test_a_name_that_will_not_do_is_refused(filled, name, message):
    Path("used.db-journal").touch()
    with pytest.raises(BankError, match=message):
        filled.backup(name, force=True)
    assert files() == ["used.db-journal"]


def test_an_interrupted_backup_leaves_nothing(filled):
    def interrupt(*_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        filled.backup("saved.db", progress=interrupt)
    assert files() == []


def test_the_file_is_on_disk_before_it_has_its_name(filled, monkeypatch):
    flushed = []
    monkeypatch.setattr(os, "fsync", lambda file: flushed.append((os.fstat(file).st_ino, Path("saved.db").exists())))
    filled.backup("saved.db")
    assert flushed[0] == (Path("saved.db").stat().st_ino, False)


@pytest.mark.sqlite_only
def test_a_damaged_bank_does_not_replace_a_good_backup(filled, tamper):
    filled.backup("saved.db")
    good = Path("saved.db").read_bytes()
    tamper(
        "PRAGMA writable_schema = ON",
        "UPDATE sqlite_master SET sql = replace(sql, '(name)', '(digest)') WHERE name = 'ix_files_name'",
    )
    with pytest.raises(BankError, match=r"not sound, and was not kept: .*ix_files_name"):
        filled.backup("saved.db", force=True)
    assert Path("saved.db").read_bytes() == good
    assert files() == ["saved.db"]


def test_an_older_bank_is_saved_in_its_own_format(filled, location, content, later_format):
    later_format()
    assert filled.backup("saved.db").format == FORMAT_VERSION
    assert content("saved.db") == content(location)


def test_there_is_no_backup_of_no_bank(bank, run):
    assert "no bank at" in run("backup saved.db", status=1).err
    assert files() == []
