"""Small simulated banks, as each released format stored them, with what they exported then."""

import sqlite3
from contextlib import closing
from pathlib import Path

import pandas as pd
import pytest

from bagdad.export.writers import to_csv

SERIES = ("simulated-parish/deaths", "simulated-parish/births")


@pytest.fixture(params=["0001"])
def exported_then(root, request):
    folder = root / "fixtures" / "banks"
    with closing(sqlite3.connect("bagdad.db")) as connection:
        connection.executescript((folder / f"{request.param}.sql").read_text(encoding="utf-8"))
    return pd.read_csv(folder / f"{request.param}.csv")


def exported(bank, columns):
    Path("now.csv").write_text(to_csv(bank.export(*SERIES, by="year,sex,age").table))
    return pd.read_csv("now.csv")[columns]


def test_it_opens_whole_with_its_decisions(bank, exported_then):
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
