"""The quick ways in and out of the bank give exactly what was put in."""

from functools import partial

import numpy as np
import pytest
from sqlalchemy import select

from bagdad.ingest import importing
from bagdad.store.bulk import insert_arrays
from bagdad.store.database import Database
from bagdad.store.models.data import StoredReading
from bagdad.store.row_storage import load_rows
from bagdad.store.series import one_series


@pytest.mark.parametrize("rows", [1, 3, 100, 250])
def test_constants_runs_and_near_runs_are_each_written_as_they_are(bank, location, rows):
    bank.init()
    near_run = np.arange(rows)
    near_run[1:-1] = near_run[1:-1][::-1]  # the same ends and the same numbers
    arrays = {
        "id": 2**40 + np.arange(rows),
        "kind": np.broadcast_to(np.array("term", dtype=object), rows),
        "written": np.array([f"a\t\\N\n'{row}\" %s ?" for row in range(rows)], dtype=object),
        "year": near_run,
        "month": np.array([row % 3 or None for row in range(rows)], dtype=object),
        "doubtful": np.arange(rows) % 2 == 1,
    }
    with Database(location).write() as connection:
        insert_arrays(connection, "readings", arrays)
        found = connection.execute(select(*map(partial(getattr, StoredReading), arrays)).order_by("id"))
        assert list(map(tuple, found)) == list(zip(*(array.tolist() for array in arrays.values()), strict=True))


@pytest.mark.parametrize(
    "figures",
    [["1", "-2", "0"], ["1", "", "3"], ["", "", ""], ["0.1", "2", "0.30000000000000004"], ["1", "2", str(2**70)]],
)
def test_figures_come_back_to_the_last_digit(location, load, figures):
    load("year,value", *(f"{1700 + at},{figure}" for at, figure in enumerate(figures)), event="indicator")
    with Database(location).read() as connection:
        rows = load_rows(connection, one_series(connection, "p/indicator"))
    np.testing.assert_array_equal(rows.value, [float(figure or "nan") for figure in figures])
    assert rows.line.tolist() == [2, 3, 4]


def test_a_column_that_only_some_rows_have_stays_with_those_rows(location, load):
    load("year,month,count", "1700,,1", "1701,3,2", "1701,unknown,3", "1702-1710,,4")
    with Database(location).read() as connection:
        rows = load_rows(connection, one_series(connection, "p/deaths"))
    assert (rows.month.tolist(), rows.last_year.tolist()) == ([0, 3, -1, 0], [1700, 1701, 1701, 1710])


@pytest.mark.sqlite_only
def test_an_import_too_large_for_sqlite_to_check_its_keys_breaks_none(bank, load, sql, monkeypatch):
    monkeypatch.setattr(importing, "_ROWS_IN_BULK", 0)
    acts = ["place,date,sex,age,origin", "A,1 May 1700,m,3,Loreo", "B,1 May 1700,f,,", "B,2 May 1700,m,3,Loreo"]
    load(*acts, place=None)
    load(*acts, "C,1701,,4,Adria", place=None, replace=True)
    assert sql("PRAGMA foreign_key_check") == []
    assert bank.records("b/deaths")[["day", "sex"]].to_numpy().tolist() == [[1, "female"], [2, "male"]]
    assert sql("SELECT count(*) FROM readings WHERE written = '1 May 1700'") == [(2,)]  # once in each batch
