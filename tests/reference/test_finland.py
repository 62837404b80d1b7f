"""Finland's parishes, 1648-1850 (Voutilainen, Helske and Högmander 2020)."""

import re
import runpy
import shutil
from pathlib import Path
from types import SimpleNamespace

import pandas as pd
import pytest

from bagdad import Bank

pytestmark = pytest.mark.trial


@pytest.fixture(scope="module")
def measure(reference, root):
    return SimpleNamespace(**runpy.run_path(root / "benchmarks" / "parishes_together.py"))


@pytest.mark.parametrize(("event", "limit"), [("baptisms", 0.015), ("burials", 0.03)])
@pytest.mark.parametrize("share_late", [1.0, 0.5])
def test_chain_finds_the_total_despite_late_starts(measure, event, limit, share_late):
    score = measure.mean_of(measure.chain_scores(event, share_late))
    assert score.error <= limit
    assert score.covered >= 0.88


def test_other_parishes_fill_better_than_a_parishs_own_years(measure, bank):
    burials = measure.parishes("burials")
    hidden = measure.random_stretches(burials)
    measure.settled(measure.imported(bank, Path(), burials, "burials", hidden))
    own, others = (measure.fill_score(bank, burials, hidden, fill_from) for fill_from in ([], ["all"]))
    assert others.error <= 0.85 * own.error
    assert 0.88 <= others.covered <= 0.98


def test_the_famine_of_1696_to_1698_is_found(measure, bank, new_location):
    """The famine struck so unevenly that one third of the parishes is luck. Each is hidden in turn."""
    burials = measure.parishes("burials")
    scores = []
    for hidden in measure.famine_stretches(measure.imported(bank, Path(), burials, "burials", []), burials):
        without = measure.settled(measure.imported(Bank(new_location()), Path(), burials, "burials", hidden))
        scores.append(measure.fill_score(without, burials, hidden, ["all"]))
    assert measure.mean_of(scores).found == pytest.approx(1, abs=0.15)
    assert measure.mean_of(scores).covered >= 0.8


def test_three_files_become_a_national_history_in_ten_commands(reference, command_lines, bank, run, root):
    shutil.copytree(reference / "finland", ".", dirs_exist_ok=True)
    commands = [line.removeprefix("bagdad ") for line, _ in command_lines("docs/guides/finland.md")]
    assert len(commands) <= 10
    for command in commands:
        if command.startswith("accept"):
            command = f"accept {' '.join(map(str, bank.findings(severity='error')['id']))} --reason source"
        run(command)
    history = pd.read_csv("history.csv").set_index("year")
    assert (history.index[0], history["last_year"].iloc[-1]) == (1648, 1850)

    # No decade of that table starts at a count, so these rows are made to.
    counts = pd.read_csv("census.csv", index_col="year")["count"]
    later = bank.reconstruct("finland", first=1749, last=1772, period=1, draws=20).table.set_index("year")
    assert later.loc[counts.loc[:1772].index, "population"].tolist() == pytest.approx(
        counts.loc[:1772].tolist(), rel=0.01
    )

    earlier = history.loc[:1748].join(pd.read_csv("published.csv", index_col="year")[["low", "high"]])
    apart = (earlier["population_high"] < earlier["low"]) | (earlier["population_low"] > earlier["high"])
    assert not (apart & (earlier["verdict"] == "sound")).any()
    page = (root / "docs" / "guides" / "finland.md").read_text(encoding="utf-8")
    shown = {int(year): int(people) for year, people in re.findall(r"^\| (\d{4}) \| (\d+) ", page, re.MULTILINE)}
    assert len(shown) > 3
    assert earlier.loc[list(shown), "population"].tolist() == pytest.approx(
        [1000 * n for n in shown.values()], rel=0.01
    )
