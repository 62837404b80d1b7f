"""A Somerset parish, transcribed for Free UK Genealogy."""

import csv
import re
import sqlite3
from calendar import month_abbr
from contextlib import closing
from pathlib import Path

import pytest

SERIES = ("midsomer-norton/baptisms", "midsomer-norton/burials")
NAME_COLUMNS = {"BA": (6, 8, 9, 10, 11), "BU": (5, 7, 8, 9, 10), "MA": (5, 6, 12, 13, 19, 20, 22, 23, 25, 26, 27, 28)}


@pytest.fixture(scope="module")
def files(reference):
    return sorted((reference / "midsomer-norton").glob("*.csv"))


@pytest.fixture(scope="module")
def imported(files, run, new_location):
    path = new_location()
    run("--bank", path, "import", *files)
    run("--bank", path, "check", status=1)
    return path


@pytest.fixture(autouse=True)
def _own_copy(imported, start_from):
    start_from(imported)


def test_every_act_is_stored(run):
    acts = [run(f"records list {name} --format csv").table for name in (*SERIES, "midsomer-norton/marriages")]
    assert [len(table) for table in acts] == [9097, 6423, 1941]
    assert [table["year"].isna().sum() for table in acts] == [15, 12, 0]
    undated = run("findings --code undated --format csv").table
    assert undated.groupby("series").size().tolist() == [15, 12]


@pytest.mark.sqlite_only
@pytest.mark.trial
def test_no_name_or_address_is_in_the_bank_file(files, run):
    names, short_names, other_words = set(), set(), set()
    for file in files:
        kind = file.stem[6:8]
        for row in csv.reader(file.read_text(encoding="cp1252").splitlines()):
            if row[0].startswith(("+", "#")):
                names |= set(re.findall(r"\S+@\S+|[A-Z][a-z]+ [A-Z][a-z]+", ",".join(row[1:3]).replace(",", " , ")))
            else:
                names |= {word for i in NAME_COLUMNS[kind] for word in re.findall(r"[A-Z][A-Za-z]{4,}", row[i])}
                short_names |= {
                    word for i in NAME_COLUMNS[kind] for word in re.findall(r"\b[A-Z][A-Za-z]{2,3}\b", row[i])
                }
                # Smith is also a trade, James a saint in a parish's name, and April a month.
                other_words |= {row[i] for i in ((1, 8, 9, 10, 15, 16, 17) if kind == "MA" else (1,))}
    assert len(names) > 1000
    assert "transcriber@example.org" in names
    run("--bank empty.db init")
    innocent = " ".join(other_words).encode() + Path("empty.db").read_bytes() + b" Infant"
    stored = Path("bagdad.db").read_bytes()
    assert [name for name in names if name.encode() in stored and name.encode() not in innocent] == []

    # Short names turn up by chance among bytes, so look for them as whole words of the stored text.
    with closing(sqlite3.connect("bagdad.db")) as connection:
        words = set(re.findall(r"[A-Z][A-Za-z]+", " ".join(connection.iterdump())))
    assert {"John", "Ann", "Mary"} <= short_names
    assert (short_names & words) - set(re.findall(r"\w+", " ".join(other_words))) - set(month_abbr) == set()


@pytest.mark.parametrize("series", SERIES)
def test_the_lost_years_are_suspected_and_the_sound_ones_are_not(run, series):
    gaps = run(f"gap list {series} --format csv").table
    assert set(gaps["state"]) == {"suspected"}
    reported = run(f"check {series}", status=1).out
    assert all(f"{gap.first}  {gap.last}  suspected" in reported for gap in gaps.itertuples())
    for first, last in (("1737-01", "1738-12"), ("1774-01", "1782-12")):
        assert ((gaps["first"] <= first) & (gaps["last"] >= last)).any()
    assert not ((gaps["last"] >= "1785-01") & (gaps["first"] <= "1899-12")).any()


def test_the_thin_scatter_before_1697_is_suspected_throughout(run):
    first_gap = run(f"gap list {SERIES[0]} --format csv").table.iloc[0]
    assert first_gap["first"] == "1636-10"  # the first act
    assert first_gap["last"] >= "1696-12"


def test_a_gap_is_refused_until_confirmed_and_then_is_missing(run):
    export = f"export {SERIES[1]} --from 1770 --to 1790"
    refusal = run(export, status=1)
    assert refusal.out == ""
    assert re.search(r"Suspected gap, 1773-\d\d to 1783-\d\d", refusal.err)
    run(re.search(r"bagdad (gap confirm .*)", refusal.err)[1])
    assert "midsomer-norton/deaths,1775,,0,missing" in run(export).out.splitlines()


def test_five_baptisms_precede_their_births_and_once_accepted_the_totals_are_whole(run):
    findings = run("findings --format csv").table
    errors = findings[findings["severity"] == "error"]
    assert errors["code"].tolist() == ["date-order"] * 5
    assert errors["where"].str.startswith("SOMMSNBA3.csv").all()
    run(f"export {SERIES[0]} --from 1784 --to 1899", status=1)
    run("accept --reason 'so transcribed'", *findings["id"])
    for by in ("year", "year,month"):
        table = run(f"export {' '.join(SERIES)} --from 1784 --to 1899 --by {by}").table
        assert table.groupby("series")["count"].sum().tolist() == [7346, 4789]


def test_the_burials_of_1813_to_1899_give_a_life_table_that_says_what_it_assumed(run):
    outcome = run("analyse life-table midsomer-norton --method deaths --from 1813 --to 1899 --format csv")
    table, acts = outcome.table, run(f"records list {SERIES[1]} --format csv").table.query("1813 <= year <= 1899")
    assert table["deaths"].sum() == pytest.approx(len(acts))
    stated = acts["age_years"].dropna()
    assert table.set_index("age")["ex"][20] == pytest.approx(stated[stated >= 20].mean() + 0.5 - 20, abs=0.1)
    assert all(words in outcome.err for words in ("closed to migration", "Halley", "shared out", "under-registration"))
    assert "Suspected gap" in run("analyse life-table midsomer-norton --method deaths", status=1).err


def test_the_life_table_and_the_projection_keep_their_released_figures(run, load):
    """The figures are the product's own, as released, and no outside truth. The two populations are assumed."""
    run("accept --reason 'so transcribed'", *run("findings --format csv").table["id"])
    table = run("analyse life-table midsomer-norton --method deaths --from 1813 --to 1899 --format csv").table
    at_three_ages = table.set_index("age").loc[[0, 20, 60]]
    assert at_three_ages["qx"].tolist() == pytest.approx([0.193119, 0.064762, 0.158038], abs=1e-6)
    assert at_three_ages["ex"].tolist() == pytest.approx([32.16492, 38.05095, 14.15032], abs=1e-5)

    load("year,count", "1801,1552", "1831,2942", place="Midsomer Norton", event="population")
    table = run("analyse inverse-projection midsomer-norton --from 1801 --to 1830 --format csv").table
    in_three_years = table.set_index("year").loc[[1801, 1815, 1830]]
    assert in_three_years["population"].tolist() == pytest.approx([1552, 2099.867, 2880.367], abs=1e-3)
    assert in_three_years["e0"].tolist() == pytest.approx([52.43922, 61.25161, 53.62255], abs=1e-5)
    assert in_three_years["tfr"].tolist() == pytest.approx([2.879395, 3.065423, 3.873170], abs=1e-6)


def test_baptism_came_two_months_after_birth_by_1880(bank):
    row = bank.indicators("midsomer-norton", first=1880, last=1899, only="days_to_baptism", unchecked=True).table.iloc[
        0
    ]
    assert (row["value"], row["events"]) == (59, 991)


def test_one_accepted_proposal_takes_33_years_off_the_baptisms(bank, run):
    """What is left before 1697 is no slip: 13 acts of 1669-1694 that the file has together, among those of 1698."""
    assert len(bank.findings(code="out-of-sequence")) == 82
    proposals = bank.proposed_dates()
    assert len(proposals) == 52
    first = proposals.iloc[0]
    assert (first["written"], first["proposed"]) == ("18 Oct 1636", "18 Oct 1836")
    assert "--at 1636" not in run(f"check {SERIES[0]}", status=1).err
    bank.accept_proposed_dates(first["id"])
    acts = bank.records(SERIES[0])
    assert acts.query("date_written == '18 Oct 1636'")["year"].tolist() == [1836]
    assert acts.query("year < 1697")["id"].tolist() == list(range(10, 23))
    assert bank.gaps(SERIES[0])["first"][0] == "1669-03"
