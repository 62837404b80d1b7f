"""Checking without storing. `test_read_only.py` has the same on banks that really cannot be written."""

import pandas as pd
import pytest

from bagdad.errors import BankReadOnlyError, NotFoundError, NotValidatedError
from bagdad.store.database import Database


@pytest.fixture
def refusing():
    """Call it to have every write refused, and undo it to have them back."""

    def refuse(*_, **__):
        raise BankReadOnlyError("read-only")

    with pytest.MonkeyPatch.context() as patch:
        yield lambda on=True: patch.setattr(Database, "write", refuse) if on else patch.undo()


def test_the_gate_gives_the_same_answers_and_the_series_stays_unchecked(bank, load, monthly, refusing, caplog):
    load(*monthly({1710: 0}))
    load("date,age,sex,status", "1 May 1700,30,m,married", "2 May 1700,9 months,f,", name="q.csv", place="Q")
    calls = [
        lambda: bank.check().series,
        bank.gaps,
        lambda: bank.export("p/deaths", last=1709).table,
        lambda: bank.export("q/deaths", records=True).table,
    ]
    refusing()
    unstored = [call() for call in calls]
    with pytest.raises(NotValidatedError, match="Suspected gap, 1710"):
        bank.export("p/deaths")
    assert "without storing" in caplog.text
    assert set(bank.search()["status"]) == {"unchecked"}
    refusing(False)
    for table, call in zip(unstored, calls, strict=True):
        pd.testing.assert_frame_equal(table, call())


def test_an_id_noted_there_never_accepts_another_finding(bank, load, refusing, caplog):
    load("date,age", "1 May 1700,150", name="old.csv", place="Old")
    (lasting,) = bank.findings()["id"]
    load("date,age", "1 May 1700,160")
    refusing()
    old, passing = bank.findings()["id"]
    assert old == lasting
    assert "passing ids" in caplog.text
    refusing(False)
    load("date,age", "1 May 1700,170", name="other.csv", place="Other")
    assert len(bank.findings()) == 3
    with pytest.raises(NotFoundError):
        bank.accept(passing, reason="so in the register")
