"""Small simulated banks, as each released format stored them, with what they exported then."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest
from alembic.script import ScriptDirectory

from bagdad import Bank
from bagdad.bundled import MIGRATIONS
from bagdad.export.writers import to_csv
from bagdad.store.copying import copy_bank
from bagdad.store.database import FORMAT_VERSION, Database

SERIES = ("simulated-parish/deaths", "simulated-parish/births")
DUMPS = sorted((Path(__file__).parents[2] / "fixtures" / "banks").glob("*.sql"))


@pytest.fixture(params=DUMPS, ids=lambda dump: dump.stem)
def dump(request):
    return request.param


@pytest.fixture
def as_released(dump, location):
    """The default bank is the dump."""
    path = "released.db" if "://" in location else location
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript(dump.read_text(encoding="utf-8"))
    if path != location:  # in its own format, so that the upgrade runs on PostgreSQL
        copy_bank(Database(path), Database(location), older=True)


@pytest.fixture(params=["this release", "a later format that exists only in the tests"])
def exported_then(dump, as_released, later_format, request):
    """The default bank is the dump, upgraded."""
    newest = FORMAT_VERSION if request.param == "this release" else later_format()
    done = Bank().upgrade()
    assert (done.old_format, done.new_format) == (dump.stem, newest)
    return pd.read_csv(dump.with_suffix(".csv"))


def test_every_format_has_its_dump():
    formats = [script.revision for script in ScriptDirectory(str(MIGRATIONS)).walk_revisions()]
    assert [dump.stem for dump in DUMPS] == sorted(formats)


def test_doctor_finds_no_fault_before_the_upgrade_unless_a_row_is_lost(bank, as_released, location):
    assert bank.doctor().sound
    with Database(location).write(older=True) as connection:
        connection.exec_driver_sql("UPDATE file_series SET rows = rows + 1")
    assert {fault.check for fault in bank.doctor().faults} == {"files"}


def exported(bank, columns):
    Path("now.csv").write_text(to_csv(bank.export(*SERIES, by="year,sex,age").table))
    return pd.read_csv("now.csv")[columns]


def test_it_opens_whole_with_its_decisions(bank, exported_then):
    assert bank.doctor().sound
    assert bank.check().validated
    pd.testing.assert_frame_equal(exported(bank, exported_then.columns), exported_then)


def test_its_series_take_new_acts_and_all_its_batches_can_be_undone_and_redone(bank, enter, exported_then):
    enter("4;", series=SERIES[0])
    assert bank.records(SERIES[0]).iloc[-1][["date_written", "folio"]].tolist() == ["4 Jan 1725", "2r"]
    undos = [bank.undo(batch).batch for batch in bank.history()["batch"][::-1]]
    assert bank.search().empty
    for undo in undos[:0:-1]:
        bank.undo(undo)
    pd.testing.assert_frame_equal(exported(bank, exported_then.columns), exported_then)
