"""Commands killed at seeded random moments. Each is a fork of this process, so that no kill is spent on starting up.

A moment is a tick of the database's work and a delay after it. A tick is a statement, a commit, or on SQLite a thousand
steps within a statement. So the kills fall inside transactions however busy the machine is.
"""

import os
import random
import re
import shutil
import signal
import sys
import threading
from collections import Counter
from pathlib import Path

import pytest
from sqlalchemy import Engine, event

from bagdad import Bank

IMPORT = "import more.csv --place Second --event burials"
COMMANDS = {
    "first import": IMPORT,
    "import": IMPORT,
    "replacing import": "import acts.csv --place First --event burials --replace",
    # These move or take out the acts of the last year, so the series' coverage changes with them.
    "edit": f"records edit {' '.join(map(str, range(673, 701)))} --set date=1/1/1700",
    "delete": f"records delete {' '.join(map(str, range(673, 701)))}",
    "upgrade": "upgrade",
}


def on_each_tick(tick, *, small_cache=False):
    def watch(connection):
        if connection.dialect.name == "sqlite":
            driver = connection.connection.driver_connection
            driver.set_progress_handler(lambda: tick("step"), 1000)
            if small_cache:  # SQLite then writes to the bank long before the commit, as it does in a large change
                driver.execute("PRAGMA cache_size = 4")

    event.listen(Engine, "engine_connect", watch)
    event.listen(Engine, "before_cursor_execute", lambda *_: tick("statement"))
    event.listen(Engine, "commit", lambda *_: tick("commit"))


def listing_ticks():
    on_each_tick(lambda kind: sys.stdout.write(f"<{kind}>") and None)


def dying(at, delay, small_cache):
    ticks = iter(range(sys.maxsize))

    def tick(_):
        if next(ticks) == at:
            if not delay:
                os.kill(os.getpid(), signal.SIGKILL)
            threading.Timer(delay, os.kill, (os.getpid(), signal.SIGKILL)).start()

    def prepare():
        on_each_tick(tick, small_cache=small_cache)
        leave = os._exit
        os._exit = lambda status: leave(status) if status else os.kill(os.getpid(), signal.SIGKILL)  # not too soon

    return prepare


@pytest.fixture
def killing(forked, content, burials, later_format, location, server, request):
    def killing(work, kills):
        """Return how many kills had each outcome. Any outcome but the bank before or the bank after fails."""
        burials("more.csv", 1500)
        if work != "first import":
            Bank().import_files(burials("acts.csv", 700), place="First", event="burials")
            Bank().check()
            burials("acts.csv", 600, first_year=1750)
        if work == "upgrade":
            later_format()
        before = content(location, but=["time"])

        def attempt(prepare):
            shutil.rmtree("trial", ignore_errors=True)
            Path("trial").mkdir()
            bank = request.getfixturevalue("new_postgresql_url")(location) if server else "trial/bagdad.db"
            if before and not server:
                shutil.copy(location, bank)
            return bank, forked(f"--bank {bank} {COMMANDS[work]}", prepare)

        bank, whole = attempt(listing_ticks)
        assert whole.status == 0, whole.err
        after, ticks = content(bank, but=["time"]), re.findall("<(step|statement|commit)>", whole.out)
        assert after != before
        finished = bank if server else shutil.copy(bank, "finished.db")
        commits = [tick for tick, kind in enumerate(ticks) if kind == "commit"]

        chance, outcomes = random.Random(work), Counter()
        for number in range(kills):
            at = commits[-1] if number % 4 == 3 else chance.randrange(len(ticks))
            delay = chance.uniform(0, 0.01) if number % 2 else 0
            bank, killed = attempt(dying(at, delay, small_cache=chance.random() < 0.5))
            assert killed.status == -signal.SIGKILL, killed.err
            if (journal := Path("trial/bagdad.db-journal")).exists():
                outcomes["left a journal"] += 1
                outcomes["left a hot journal, with the bank half written"] += any(journal.read_bytes()[:8]) and (
                    Path(bank).read_bytes() != (Path(location).read_bytes() if before else b"")
                )
            # BAGDAD itself is the first to open what the kill left.
            found = forked(f"--bank {bank} doctor --format csv")
            now = content(bank, but=["time"])
            assert now in (before, after), f"killed {delay} s after tick {at} of {len(ticks)}"
            outcomes["before" if now == before else "after"] += 1
            assert ",fault," not in found.out
            assert ("the older format" in found.out) == (work == "upgrade" and now == before)
            assert "rows," in found.out if now else "no bank" in found.err
            for backup in Path().glob("**/*-format-*.db"):
                assert content(backup, but=["time"]) == before
                backup.unlink()
            if now == before and number % 5 == 0:
                assert forked(f"--bank {bank} {COMMANDS[work]}").status == 0
                # PostgreSQL does not give out again the ids that the killed attempt drew.
                drawn = ["id", "batch_id", "file_id", "series_id", "place_id", "retired_in", "row_key", "new", "old"]
                but = ["time", *(drawn if server else ())]
                assert content(bank, but=but) == content(finished, but=but)
        return outcomes

    return killing


def test_a_few_kills(killing):
    assert killing("edit", 2)["before"]


@pytest.mark.trial
@pytest.mark.parametrize(
    ("work", "kills"),
    [("first import", 30), ("import", 40), ("replacing import", 20), ("edit", 40), ("delete", 20), ("upgrade", 50)],
)
def test_200_kills_each_leave_the_bank_wholly_before_or_wholly_after(killing, server, work, kills):
    """On PostgreSQL, where each attempt needs a database, there are a fifth as many. `pytest -rP` shows the tallies."""
    outcomes = killing(work, kills // 5 if server else kills)
    print(work, dict(outcomes))
    assert outcomes["before"]
    if not server:
        assert outcomes["left a journal"] >= kills // 5
        assert outcomes["left a hot journal, with the bank half written"]


@pytest.mark.trial
@pytest.mark.parametrize("command", ["backup", "copy"])
def test_a_killed_backup_or_copy_leaves_all_or_nothing(filled, location, forked, content, command):
    whole = content(location)
    ticks = forked(f"{command} whole.db", listing_ticks).out.count("<")
    chance, outcomes = random.Random(command), Counter()
    for number, at in enumerate([*chance.sample(range(ticks), 9), ticks]):
        assert forked(f"{command} {number}.db", dying(at, 0, small_cache=True)).status == -signal.SIGKILL
        if command == "backup" and Path(f"{number}.db").exists():
            assert content(f"{number}.db") == whole
        assert content(f"{number}.db") in ({}, whole)
        outcomes[bool(content(f"{number}.db"))] += 1
    assert outcomes[True]
    assert outcomes[False]
    assert content(location) == whole
