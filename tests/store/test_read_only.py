"""Banks that the system or the server really refuses to write to, with series that have never been checked."""

import ctypes
import os
import shutil
import signal
import sqlite3
import sys
from pathlib import Path

import pytest

from bagdad import Bank
from bagdad.bundled import DEMO
from bagdad.store.database import Database

_READ_ANY_FILE = 1 << 2  # CAP_DAC_READ_SEARCH, since Python and the checkout may be in anyone's folder

READING = {
    "catalogue search --format csv": 0,
    "check --format csv": 1,
    "export p/deaths --to 1709": 0,
    "export p/deaths": 1,
    "export simulated-parish/deaths --records": 0,
    "analyse seasonality p/deaths --to 1709 --format csv": 0,
}


def obey_permissions():
    """Root ignores permission bits by a capability, which a process can give up."""
    if os.geteuid() == 0:
        header, sets = (ctypes.c_uint32 * 2)(0x20080522, 0), (ctypes.c_uint32 * 6)(_READ_ANY_FILE, _READ_ANY_FILE)
        assert ctypes.CDLL(None).capset(header, sets) == 0


@pytest.fixture
def unchecked(filled, load, monthly):
    load(*monthly({1710: 0}))
    filled.edit_records(5, {"folio": "7v"})
    return filled


@pytest.fixture
def shelve():
    """Copy the default bank to a folder, and take away the permission to write to the file or to the folder."""
    if sys.platform != "linux" and hasattr(os, "geteuid") and os.geteuid() == 0:
        pytest.skip("root can write to any file here")
    folder = Path("shelf").absolute()
    folder.mkdir()

    def shelve(what):
        for path in Path().glob("bagdad.db*"):
            shutil.copy(path, folder)
        (folder if what == "folder" else folder / "bagdad.db").chmod(0o555)
        return "shelf/bagdad.db"

    yield shelve
    folder.chmod(0o755)


def reads_as_the_default_bank_does(reader, run, content, location):
    assert (reader("backup saved.db").status, reader("copy copied.db").status, reader("doctor").status) == (0, 0, 0)
    assert content("saved.db") == content("copied.db") == content(location)
    for command in ("undo 1", "accept 1000000001 --reason r", "import in.csv --place Q --event burials"):
        refused = reader(command)
        assert refused.status == 1
        assert "is read-only. Work on a copy" in refused.err
    answers = {command: reader(command) for command in READING}
    assert answers["check --format csv"].err.count("checked without storing") == 1
    assert "Suspected gap, 1710" in answers["export p/deaths"].err
    for command, status in READING.items():
        assert (answers[command].status, answers[command].out) == (
            status,
            run(f"--bank saved.db {command}", status=status).out,
        )


@pytest.mark.sqlite_only
@pytest.mark.parametrize("what", ["file", pytest.param("folder", marks=pytest.mark.trial)])
def test_a_bank_without_write_permission(unchecked, shelve, forked, run, content, what):
    bank = shelve(what)
    reads_as_the_default_bank_does(lambda line: forked(f"--bank {bank} {line}", obey_permissions), run, content, bank)
    assert Path(bank).read_bytes() == Path("bagdad.db").read_bytes()
    assert [path.name for path in Path("shelf").iterdir()] == ["bagdad.db"]


@pytest.mark.parametrize(
    "rights",
    [
        ["GRANT SELECT ON ALL TABLES IN SCHEMA public TO {role}"],
        [
            "GRANT ALL ON ALL TABLES IN SCHEMA public TO {role}",
            "ALTER ROLE {role} SET default_transaction_read_only = on",
        ],
    ],
)
def test_a_role_that_may_only_select(unchecked, role, location, stored, forked, run, content, rights):
    url = role(*rights, f"REVOKE TEMPORARY ON DATABASE {location.rpartition('/')[2]} FROM PUBLIC")
    before = stored()
    reads_as_the_default_bank_does(lambda line: forked(f"--bank {url} {line}"), run, content, location)
    with Database(location).write():  # and it does not wait for a writer
        assert len(Bank(url).export("p/deaths", last=1709).table) == 10
    assert stored() == before


@pytest.mark.sqlite_only
@pytest.mark.parametrize("command", ["export p/deaths", "findings p --format table", "report p -o p.html"])
def test_it_does_not_offer_to_accept_what_is_not_stored(load, shelve, forked, command):
    def said(outcome):
        return outcome.out + outcome.err + "".join(page.read_text("utf-8") for page in Path().glob("*.html"))

    load("date,age", "1700-02-27,150")
    on_the_shelf = said(forked(f"--bank {shelve('file')} {command} --force", obey_permissions))
    assert "1000000001" in on_the_shelf
    assert "accept 1" not in on_the_shelf
    assert "bagdad accept 1 " in said(forked(f"{command} --force"))


@pytest.mark.sqlite_only
def test_an_older_one_can_be_backed_up_but_not_upgraded(filled, shelve, forked, later_format):
    bank = shelve("file")
    later_format()
    assert forked(f"--bank {bank} backup saved.db", obey_permissions).status == 0
    assert "is read-only" in forked(f"--bank {bank} upgrade", obey_permissions).err
    assert Path(bank).read_bytes() == Path("bagdad.db").read_bytes()


@pytest.mark.sqlite_only
@pytest.mark.parametrize("what", ["file", "folder"])
def test_an_older_one_is_read_from_a_copy_and_stays_as_it_is(unchecked, shelve, forked, later_format, run, what):
    bank = shelve(what)
    before, expected = Path(bank).read_bytes(), run("export p/deaths --to 1709").out
    later_format()
    outcome = forked(f"--bank {bank} export p/deaths --to 1709", obey_permissions)
    assert (outcome.status, outcome.out) == (0, expected)
    assert outcome.err.count("upgraded temporary copy") == 1
    assert "is read-only" in forked(f"--bank {bank} undo 1", obey_permissions).err
    assert Path(bank).read_bytes() == before
    assert list(Path("shelf").iterdir()) == [Path(bank)]


@pytest.mark.sqlite_only
def test_one_left_in_mid_change_says_who_can_mend_it(filled, shelve, forked):
    def crash():
        connection = sqlite3.connect("bagdad.db")
        connection.execute("PRAGMA cache_size = 1")
        connection.execute("UPDATE readings SET written = hex(zeroblob(9000))")
        os.kill(os.getpid(), signal.SIGKILL)

    forked("", crash)
    assert "left in the middle of a change" in forked(f"--bank {shelve('file')} history", obey_permissions).err


@pytest.mark.trial
@pytest.mark.sqlite_only
@pytest.mark.parametrize(
    "command",
    [
        "analyse inverse-projection simulated-parish --from 1810 --unchecked --format csv",
        "analyse life-table simulated-parish --method deaths --from 1810 --unchecked --format csv",
        "analyse heaping simulated-parish/burials --unchecked --format csv",
        "analyse crises simulated-parish --unchecked --format csv",
        "export simulated-parish/burials --by year,sex,age --unchecked",
        "gap list --format csv",
        "export --all -o dataset --unchecked --force",
    ],
)
def test_the_methods_give_what_they_give_on_any_bank(bank, shelve, forked, run, command):
    bank.import_files(sorted(DEMO.glob("*.csv")))
    ended = forked(f"--bank {shelve('file')} {command}", obey_permissions)
    assert "checked without storing" in ended.err
    assert (ended.status, ended.out) == (0, run(command).out)
