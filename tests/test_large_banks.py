"""What keeps a large bank quick, tested by counting the work. The times are in `benchmarks/`."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import Engine, event

from bagdad.series.coverage import touched
from bagdad.validation import checking


@pytest.fixture
def parishes(load):
    def parishes(names, name="in.csv"):
        lines = (
            f"{place},{term},{1700 + year},20" for place in names for term in ("births", "deaths") for year in range(9)
        )
        return load("place,event,year,count", *lines, place=None, event=None, name=name)

    return parishes


@pytest.fixture
def judged(monkeypatch):
    """The series that have been checked."""
    names, judge = [], checking.judge_place
    monkeypatch.setattr(
        checking, "judge_place", lambda *given: names.extend(one.name for one in given[1]) or judge(*given)
    )
    return names


def test_a_second_check_takes_only_the_places_that_changed(bank, parishes, load, judged):
    parishes(["a", "a b", "c"])
    assert bank.check().validated
    assert sorted(judged) == bank.check().series["series"].tolist()
    assert len(judged) == 6
    judged.clear()
    load("year,count", "1709,20", place="a", name="more.csv")
    assert bank.check().validated
    assert judged == ["a/births", "a/deaths"]


def test_an_interrupted_check_keeps_the_parts_that_it_finished(bank, parishes, judged, monkeypatch):
    monkeypatch.setattr(checking, "_PLACES_A_TRANSACTION", 2)
    parishes("abcde")

    def interrupt(_, share):
        if share > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        bank.check(progress=interrupt)
    judged.clear()
    said = []
    assert bank.check(progress=lambda *told: said.append(told)).validated
    assert sorted({name[0] for name in judged}) == ["c", "d", "e"]
    assert said == [("Checking", 1 / 3), ("Checking", 2 / 3), ("Checking", 1)]


def test_replacing_and_undoing_show_their_progress(bank, parishes, load):
    said = []
    parishes("ab")
    load(
        "place,event,year,count",
        "a,births,1700,3",
        place=None,
        event=None,
        replace=True,
        progress=lambda *told: said.append(told),
    )
    bank.undo(2, progress=lambda *told: said.append(told))
    assert {("Retiring the old rows", 0.75), ("Undoing", 0.75), ("Renewing the series", 0.75)} <= set(said)


def test_the_progress_of_many_files_is_that_of_them_all(bank):
    for place in "abcd":
        Path(f"{place}.csv").write_text(f"place,event,date\n{place},burials,1700\n")
    said = []
    bank.import_files(sorted(Path().glob("*.csv")), progress=lambda *told: said.append(told))
    assert [share for task, share in said if task.startswith("Reading")] == [0.25, 0.5, 0.75, 1]


def test_exporting_one_series_takes_the_same_statements_in_any_bank_and_checks_no_other(bank, parishes, judged):
    def statements():
        sent = []
        event.listen(Engine, "before_cursor_execute", note := lambda *given: sent.append(given[2]))
        try:
            assert len(bank.export("a/deaths").table) == 9
        finally:
            event.remove(Engine, "before_cursor_execute", note)
        return sent

    parishes("a")
    bank.check()
    alone = statements()
    parishes([f"p{number}" for number in range(30)], "more.csv")
    assert statements() == alone
    assert judged == ["a/births", "a/deaths"]


@pytest.mark.parametrize(
    ("command", "needless"),
    [
        ("--help", ["numpy", "sqlalchemy", "pydantic", "rich"]),
        ("import in.csv --place P --event burials", ["pandas", "scipy", "alembic", "matplotlib"]),
    ],
)
def test_a_command_loads_no_library_that_it_does_not_need(root, monkeypatch, command, needless):
    monkeypatch.setenv("PYTHONPATH", str(root))
    Path("in.csv").write_text("date,age\n1 May 1700,3\n")
    arguments = [sys.executable, "-X", "importtime", "-m", "bagdad", *command.split()]
    log = subprocess.run(arguments, capture_output=True, text=True, check=True).stderr
    loaded = {line.split()[-1] for line in log.splitlines() if line.startswith("import time")}
    assert "typer" in loaded
    assert loaded.isdisjoint(needless)


@given(st.lists(st.tuples(st.integers(-5, 30), st.integers(0, 9))), st.lists(st.integers(0, 25)))
def test_the_points_touched_are_those_within_some_interval(intervals, points):
    first, length = np.array(intervals, dtype=int).reshape(-1, 2).T
    expected = [any(a <= point <= a + n for a, n in intervals) for point in points]
    assert touched(first, first + length, np.array(points, dtype=int)).tolist() == expected
