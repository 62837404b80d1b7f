"""Eight real processes write at once, while others read."""

import subprocess
import sys
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from itertools import groupby
from pathlib import Path
from threading import Event

import pandas as pd
import pytest

from bagdad.errors import NotFoundError

pytestmark = pytest.mark.trial

# The command, once it has loaded, waits for one byte. So all eight reach the bank at the same moment.
AT_THE_SIGNAL = (
    "import os, bagdad.bank, bagdad.cli.app, bagdad.cli.answering; "
    "os.write(1, b'.'); os.read(0, 1); bagdad.cli.app.main()"
)
ACTS_TYPED, ACTS_IN_A_FILE = 60, 3000


def at_once(jobs):
    """Run each author's arguments with their piped answers. Return each one's exit status and standard error."""
    with ExitStack() as stack:
        pool, processes = stack.enter_context(ThreadPoolExecutor(len(jobs))), {}
        for author, (arguments, _) in jobs.items():
            command = [sys.executable, "-c", AT_THE_SIGNAL, "--author", author, *arguments.split()]
            pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
            processes[author] = stack.enter_context(subprocess.Popen(command, text=True, **pipes))
            stack.callback(processes[author].kill)
        assert [process.stdout.read(1) for process in processes.values()] == ["."] * len(jobs)

        def finish(author):
            _, said = processes[author].communicate("." + "".join(f"{line}\n" for line in jobs[author][1]), 600)
            assert "Traceback" not in said, said
            return processes[author].returncode, said

        return dict(zip(jobs, pool.map(finish, jobs), strict=True))


def typed(day):
    """The day tells whose act it is, and the age which."""
    return [line for age in range(ACTS_TYPED) for line in (f"{day} May 1724", "", "m", f"{age};")]


def ages_in_a_file():
    return [number % 90 for number in range(ACTS_IN_A_FILE)]


def acts_file(name, day):
    Path(name).write_text("date,sex,age\n" + "".join(f"{day} May 1724,F,{age}\n" for age in ages_in_a_file()))
    return name


def ages_by_day(acts):
    return {day: own["age_years"].tolist() for day, own in acts.sort_values("id").groupby("day")}


def test_eight_writers_start_a_bank_and_lose_and_double_nothing(bank):
    into_one = "--place one --event burials"
    months = [(year, month, 10 + (year + month) % 7) for year in range(1700, 1705) for month in range(1, 13)]
    years = [[year, *(count for *_, count in own), ""] for year, own in groupby(months, lambda month: month[0])]
    jobs = {
        "typist-1": ("enter one/burials", typed(1)),
        "typist-2": ("enter one/burials", typed(2)),
        "typist-3": ("enter two/burials", typed(3)),
        "counter": ("enter one/baptisms --scheme counts", [line for year in years for line in year]),
        "twin-1": (f"import {acts_file('same.csv', 11)} {into_one}", []),
        "twin-2": (f"import same.csv {into_one}", []),
        "importer-1": (f"import {acts_file('other.csv', 12)} {into_one}", []),
        "importer-2": (f"import {acts_file('third.csv', 13)} --place three --event burials", []),
    }
    done, views = Event(), []

    def keep_reading(read):
        while not done.wait(0.3):
            with suppress(NotFoundError):
                if bank.exists():
                    read()

    def export_all():
        bank.export_dataset("all", records=True, unchecked=True, force=True)
        views.append(ages_by_day(pd.read_parquet("all")))

    def export_one():
        views.append(ages_by_day(bank.export("one/burials", records=True, unchecked=True).table))

    with ThreadPoolExecutor(3) as pool:
        readers = [pool.submit(keep_reading, read) for read in (bank.check, export_one, export_all)]
        try:
            outcomes = at_once(jobs)
        finally:
            done.set()
        for reader in readers:
            reader.result()
    assert {author: said for author, (status, said) in outcomes.items() if status} == {}

    by_hand, from_a_file = list(range(ACTS_TYPED)), ages_in_a_file()
    one = bank.records("one/burials")
    assert ages_by_day(one) == {1: by_hand, 2: by_hand, 11: from_a_file, 12: from_a_file}
    assert ages_by_day(bank.records("two/burials")) == {3: by_hand}
    assert ages_by_day(bank.records("three/burials")) == {13: from_a_file}
    assert list(bank.counts("one/baptisms")[["year", "month", "count"]].itertuples(index=False)) == months

    history = bank.history().replace({"author": {"twin-2": "twin-1"}})
    assert sorted(history[["author", "action", "rows"]].itertuples(index=False, name=None)) == [
        ("counter", "enter", len(months)),
        *((author, "import", ACTS_IN_A_FILE) for author in ("importer-1", "importer-2", "twin-1")),
        *((f"typist-{number}", "enter", ACTS_TYPED) for number in (1, 2, 3)),
    ]
    authors = one["batch"].map(history.set_index("batch")["author"])
    assert set(zip(one["day"], authors, strict=True)) == {
        (1, "typist-1"),
        (2, "typist-2"),
        (11, "twin-1"),
        (12, "importer-1"),
    }
    assert sum("imported already" in outcomes[twin][1] for twin in ("twin-1", "twin-2")) == 1

    # A reader sees a file whole or not at all, and a sitting up to some act.
    assert views
    for day, ages in (pair for view in views for pair in view.items()):
        assert ages == (from_a_file if day > 10 else by_hand[: len(ages)])
    # The checks that ran meanwhile have left no stale verdict.
    assert bank.export("one/burials", unchecked=True).table["recorded"].tolist() == [len(one)]
    assert bank.search()["series"].tolist() == ["one/births", "one/deaths", "three/deaths", "two/deaths"]
    assert bank.doctor().sound


def test_eight_typists_in_one_series_each_keep_every_act_and_can_be_undone_alone(bank):
    outcomes = at_once({f"typist-{day}": ("enter one/burials", typed(day)) for day in range(1, 9)})
    assert [status for status, _ in outcomes.values()] == [0] * 8, outcomes
    acts = bank.records("one/burials")
    assert ages_by_day(acts) == {day: list(range(ACTS_TYPED)) for day in range(1, 9)}
    assert len(list(groupby(acts["day"]))) > 8, "the sittings did not overlap"
    batches = bank.history().set_index("author")
    assert batches["rows"].to_dict() == dict.fromkeys(outcomes, ACTS_TYPED)
    bank.undo(int(batches["batch"]["typist-4"]))
    assert Counter(bank.records("one/burials")["day"]) == dict.fromkeys({*range(1, 9)} - {4}, ACTS_TYPED)


def test_of_eight_who_give_the_same_months_each_month_is_stored_once_and_the_others_are_told(bank):
    """Each gives a figure of their own, so that the figure tells whose row stands."""
    jobs = {}
    for figure in range(1, 5):
        Path(f"{figure}.csv").write_text("year,month,count\n" + "".join(f"1700,{m},{figure}\n" for m in range(1, 13)))
        jobs[str(figure)] = (f"import {figure}.csv --place one --event burials", [])
        jobs[str(figure + 4)] = ("enter one/burials --scheme counts", [1700, *[figure + 4] * 12, ""])
    outcomes = at_once(jobs)
    counts, history = bank.counts("one/burials"), bank.history().set_index("batch")
    assert sorted(counts["month"]) == list(range(1, 13))

    # A typist who opened the year after it was stored saw its figures, and corrected them.
    givers = dict(zip(counts["id"], counts["batch"].map(history["author"]), strict=True))
    for change in bank.changes().dropna(subset="row").itertuples():
        assert float(change.old) == float(givers[change.row])
        givers[change.row] = change.author
    assert counts["count"].tolist() == [int(givers[row]) for row in counts["id"]]
    for author, (status, said) in outcomes.items():
        written = history.loc[history["author"] == author, "rows"].sum()
        assert (status, written) == (0, 12) or (status == 1 and written < 12 and said), (author, said)
