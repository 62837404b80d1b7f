"""What keeps a large bank quick, tested by counting the work. The times are in `benchmarks/`."""

import subprocess
import sys
from contextlib import contextmanager
from itertools import pairwise, product
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import Engine, event

from bagdad import Bank
from bagdad.ingest.values import counts
from bagdad.series.coverage import touched
from bagdad.store.database import Database
from bagdad.store.series import find_series
from bagdad.validation import checking, places


@contextmanager
def statements_sent():
    sent = []
    event.listen(Engine, "before_cursor_execute", note := lambda *given: sent.append(given[2]))
    try:
        yield sent
    finally:
        event.remove(Engine, "before_cursor_execute", note)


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
    names, judge = [], places.judge_place
    monkeypatch.setattr(
        places, "judge_place", lambda *given: names.extend(one.name for one in given[1]) or judge(*given)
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
        with statements_sent() as sent:
            assert len(bank.export("a/deaths").table) == 9
        return sent

    parishes("a")
    bank.check()
    alone = statements()
    parishes([f"p{number}" for number in range(30)], "more.csv")
    assert statements() == alone
    assert judged == ["a/births", "a/deaths"]


@pytest.mark.parametrize("have_series", [False, True])
def test_each_nested_place_takes_the_same_statements_however_deep_it_lies(bank, parishes, have_series):
    def statements(prefix, depth):
        names = [f"{prefix}{number}" for number in range(depth + 1)]
        parishes(names if have_series else names[:1], f"{prefix}.csv")
        cards = (f'[[place]]\nname = "{name}"\nparent = "{parent}"\n' for parent, name in pairwise(names))
        Path(f"{prefix}.toml").write_text("".join(cards))
        with statements_sent() as sent:
            bank.import_cards(f"{prefix}.toml")
        return len(sent)

    five, ten, fifteen = statements("a", 5), statements("b", 10), statements("c", 15)
    assert fifteen - ten == ten - five


def test_places_whose_rows_are_fetched_ahead_are_judged_as_each_is_alone(bank, load, location, monkeypatch):
    random = np.random.default_rng(0)
    lines = []
    for place, term in product("abc", ("births", "deaths")):
        figures = random.poisson(20, 360) / (2 if place == "b" else 1)
        start = random.integers(12, 200)
        figures[start : start + 14] = 0
        figures[-30:-18] = figures[:12]
        lines += [f"{place},{term},{1700 + at // 12},{at % 12 + 1},{count}" for at, count in enumerate(figures)]
    load("place,event,year,month,count", *lines, place=None, event=None)
    load("date,sex", "1 May 1700,M", "1702,F", "3 June 1704,", place="d", name="acts.csv")
    bank.declare_gap("c/births", "1720-01", "1720-06")

    def verdicts(judged):
        return [(one.info.name, one.rows.value.tolist(), one.gaps, remarks) for one, remarks in judged]

    def judge_without_the_connection(_, *given):
        return judge(None, *given)

    judge = places.judge_place
    monkeypatch.setattr(places, "judge_place", judge_without_the_connection)
    with Database(location).read() as connection:
        each = [find_series(connection, [place]) for place in "abcd"]
        together = list(map(verdicts, places.judge_places(connection, each)))
        assert together == [verdicts(judge(connection, place)) for place in each]
    assert all(gaps and remarks for place in together[:3] for _, _, gaps, remarks in place)


def test_years_and_months_read_each_by_itself_are_those_read_in_pairs(new_location, monkeypatch):
    random = np.random.default_rng(0)
    spellings = ["1", "02", "Mar", "April", "5.0", "12", "unknown"]
    lines = [f"{year},{month}" for year in range(1700, 1730) for month in spellings if random.random() < 0.8]
    lines += ["1730,", "1731/2,1", "1733.0,7"]
    Path("in.csv").write_text("year,month,count\n" + "".join(f"{line},3\n" for line in random.permutation(lines)))

    def imported(read):
        monkeypatch.setattr(counts, "_plain_months", read)
        bank = Bank(new_location())
        summary = bank.import_files("in.csv", place="P", event="burials")
        return summary.files, bank.export("p/deaths", by="year,month", unchecked=True).table

    def each_by_itself(*given):
        return plain_months(*given) or pytest.fail("these periods should need no reading in pairs")

    plain_months = counts._plain_months
    summary, table = imported(each_by_itself)
    summary_in_pairs, table_in_pairs = imported(lambda *_: None)
    assert summary == summary_in_pairs
    pd.testing.assert_frame_equal(table, table_in_pairs)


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
