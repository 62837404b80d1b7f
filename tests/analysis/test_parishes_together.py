"""`--fill-from` and `chain`, on invented parishes of different sizes that share a famine in 1715."""

import numpy as np
import pandas as pd
import pytest

from bagdad.engines.chain import chained
from bagdad.errors import NotFoundError, NotValidatedError, UsageError

YEARS = range(1700, 1730)
SIZES = {"a": 100, "b": 200, "c": 300, "d": 400}


def true_deaths(place, year):
    return SIZES[place] * (4 if year == 1715 else 1)


@pytest.fixture
def parishes(load):
    """Import the burials, but for some years of some places."""

    def parishes(**lacking):
        cells = ((place, year) for place in SIZES for year in YEARS if year not in lacking.get(place, ()))
        load("place,year,count", *(f"{place},{year},{true_deaths(place, year)}" for place, year in cells), place=None)

    return parishes


@pytest.fixture
def with_a_gap(bank, parishes):
    parishes(a=(1714, 1715, 1716))
    bank.confirm_gaps("a/burials")


def notes_of(lines):
    return {note.code: note for note in lines}


def test_a_famine_is_filled_as_a_famine(bank, with_a_gap, run):
    rows = run("export a/burials --from 1714 --to 1716 --fill-from all").table
    assert rows["count"].tolist() == pytest.approx([100, 400, 100], rel=0.03)
    assert (rows["status"] == "filled").all()
    assert ((rows["low"] < rows["count"]) & (rows["count"] < rows["high"])).all()
    estimate = bank.crises("a", fill_from=["b", "c"])
    assert estimate.table.set_index("year").loc[1715, "deaths"] == pytest.approx(400, rel=0.03)
    assert notes_of(estimate.fallbacks)["filled-from"].endswith("b, c.")
    assert notes_of(estimate.fallbacks)["crisis-filled"].is_warning
    assert "crisis-in-gap" not in notes_of(estimate.fallbacks)
    bank.export_dataset("all", fill_from="all")
    assert pd.read_parquet("all").query("status == 'filled'")["count"].tolist() == rows["count"].tolist()


def test_a_plain_fill_is_ordinary_and_warns_of_the_neighbours_crisis(bank, with_a_gap):
    export = bank.export("a/burials", first=1714, last=1716, fill=True)
    assert export.table["count"].tolist() == pytest.approx([100] * 3, rel=0.01)
    assert "crisis in 1715" in notes_of(export.notes)["crisis-in-gap"]
    bank.add_card("place", {"name": "Far away"})
    bank.edit_card("place", "a", {"parent": "far-away"})
    assert "crisis-in-gap" not in notes_of(bank.export("a/burials", fill=True).notes)


def test_a_parent_stands_for_its_parishes_and_their_open_years_are_left_out(bank, parishes):
    parishes(a=(1714, 1715, 1716), b=(1714, 1715, 1716), c=(1715,))
    bank.confirm_gaps("a/burials")
    bank.add_card("place", {"name": "Valley"})
    for place in "abc":
        bank.edit_card("place", place, {"parent": "valley"})
    export = bank.export("a/burials", first=1714, last=1716, fill_from="valley")
    assert export.table["count"].tolist() == pytest.approx([100] * 3, rel=0.03)
    assert notes_of(export.notes)["filled-from"].endswith(": c.")
    assert "1715" in notes_of(export.notes)["no-witness"]
    with pytest.raises(NotFoundError, match="no place"):
        bank.export("a/burials", fill_from="nowhere")


def test_the_months_of_a_plague_follow_the_neighbours(bank, load, monthly):
    load(*monthly({(1715, 8): 200, (1715, 9): 200}), name="q.csv", place="Q")
    load(*monthly())
    bank.declare_gap("p/burials", "1715-07", "1715-10")
    table = bank.export("p/burials", by="year,month", first=1715, last=1715, fill_from="q").table
    july, august = table["count"][6:8]
    assert july < 15
    assert august > 100


def test_chain_finds_the_total_of_parishes_that_start_stop_and_break_off(bank, parishes, run):
    parishes(a=range(1700, 1718), b=range(1712, 1730), c=(1714, 1715, 1716))
    with pytest.raises(NotValidatedError):
        bank.regional_total("all", method="chain")
    bank.confirm_gaps("c/burials")
    table = run("analyse regional-total all --method chain --store Valley --format csv --plot chain.png").table
    truth = [4000 if year == 1715 else 1000 for year in YEARS]
    assert table["total"].tolist() == pytest.approx(truth, rel=1e-3)
    assert table.set_index("year").loc[1715, ["parishes", "recorded", "status"]].tolist() == [1, 1600, "filled"]
    assert bank.export("valley/deaths").table["count"].tolist() == pytest.approx(truth, rel=1e-3)
    # The stored estimate is no parish, and a parish that begins later still counts.
    decade = bank.regional_total("all", method="chain", last=1709, period=10).table
    assert decade["total"].tolist() == pytest.approx([10_000], rel=1e-3)


def test_chain_says_what_it_cannot_link_or_use(bank, parishes, load):
    parishes()
    load("year,count", "1800,50", "1801,50", name="late.csv", place="Late")
    result = bank.regional_total("all", method="chain", events="deaths")
    assert "late" in notes_of(result.fallbacks)["not-linked"]
    assert result.table.groupby("status")["year"].min().to_dict() == {"observed": 1700, "missing": 1730}
    assert (result.table["low"] == result.table["total"])[:30].all()
    with pytest.raises(UsageError, match="no souls"):
        bank.regional_total("all", method="chain", population=5000)
    with pytest.raises(UsageError, match="one of the parishes"):
        bank.regional_total("all", method="chain", store="a")


@pytest.mark.parametrize("parishes_in_all", [5, 30])
def test_chains_intervals_cover_simulated_totals(parishes_in_all):
    random = np.random.default_rng(0)
    covered = []
    for _ in range(25):
        drift = random.normal(0, 0.015, (parishes_in_all, 60)).cumsum(axis=1)
        logarithm = random.normal(4, 0.6, (parishes_in_all, 1)) + drift + random.normal(0, 0.25, 60)
        counts = random.poisson(np.exp(logarithm + random.normal(0, 0.2, drift.shape))).astype(float)
        starts = np.append(0, random.integers(0, 35, parishes_in_all - 1))
        chain = chained(np.where(np.arange(60) < starts[:, None], np.nan, counts))
        within = np.abs(chain.totals - counts.sum(axis=0)) < 1.96 * np.sqrt(chain.luck + chain.level)
        covered += within[: starts.max()].tolist()
    assert 0.88 < np.mean(covered) < 0.99
