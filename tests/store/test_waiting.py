"""A bank that someone else is writing to."""

import logging
import threading
from contextlib import contextmanager

import pytest

from bagdad import Bank
from bagdad.errors import BankBusyError, NotValidatedError
from bagdad.store import database
from bagdad.store.database import Database


@pytest.fixture
def one_batch(load):
    load("date,age", "1700-02-27,50")


def test_a_waiting_writer_gives_up(one_batch, location, monkeypatch):
    monkeypatch.setattr(database, "WAIT_FOR_LOCK_SECONDS", 0.05)
    with Database(location).write(), pytest.raises(BankBusyError, match="being changed by someone else"):
        Bank().undo(1)


def test_the_wait_is_an_option_and_is_announced_once(one_batch, location, run, monkeypatch):
    monkeypatch.setattr(database, "_SECONDS_A_TRY", 0.01)
    with Database(location).write():
        assert "Waiting" not in run("--wait 0 undo 1", status=1).err
        monkeypatch.setenv("BAGDAD_WAIT", "0.5")
        said = run("undo 1", status=1).err
    assert said.count("Waiting for up to 0.5 seconds") == 1
    assert "allow more time with --wait" in said


@pytest.mark.parametrize("seconds", ["-1", "nan", "inf", "1e9"])
def test_an_impossible_wait_is_refused(run, seconds):
    assert "from 0 to 86400 seconds" in run(f"--wait {seconds} history", status=2).err


def test_a_writer_goes_on_when_the_bank_is_free(one_batch, bank, location, monkeypatch):
    waiting = threading.Event()
    monkeypatch.setattr(database, "_SECONDS_A_TRY", 0.01)
    monkeypatch.setattr(logging.getLogger(database.__name__), "warning", lambda _: waiting.set())
    writer = threading.Thread(target=Bank().undo, args=[1])
    with Database(location).write():
        writer.start()
        assert waiting.wait(60)
    writer.join()
    assert len(bank.history()) == 2


@pytest.mark.trial
def test_ctrl_c_ends_the_wait(one_batch, bank, location, terminal):
    with Database(location).write():
        assert terminal("--wait 3600 undo 1").see("Waiting for up to 3600").press("\x03").exit_status() in (1, 130)
    assert len(bank.history()) == 1


@pytest.fixture
def typist(one_batch, load, monkeypatch):
    """Someone who stores one more act before every reading of the bank. Gives the acts to come, the next one first."""
    read, acts, away = Database.read, [f"1700-03-{day:02},50" for day in range(1, 11)], []

    @contextmanager
    def outdated(self, **options):
        if not away:
            away.append(True)
            load("date,age", acts.pop(0), name=f"{len(acts)}.csv")
            away.clear()
        with read(self, **options) as connection:
            yield connection

    monkeypatch.setattr(Database, "read", outdated)
    return acts


def test_an_export_is_not_put_off_for_ever_by_a_typist(bank, typist):
    exported = bank.export("p/burials", unchecked=True).table
    assert exported["recorded"].sum() == 11 - len(typist)
    assert len(typist) > 5


def test_the_errors_that_it_then_names_can_be_accepted(bank, typist):
    typist[2] = "1700-03-03,150"  # the last act before the export takes the lock
    with pytest.raises(NotValidatedError, match="bagdad accept 1 "):
        bank.export("p/burials")
    assert bank.accept([1], reason="so written") == 1
