"""Dates that one digit or a swap would put in their place, and years copied twice. The data are simulated."""

import numpy as np
import pytest

from bagdad import Bank
from bagdad.errors import NotFoundError


def proposed(bank, load, *dates, **options):
    load("date", *dates, **options)
    return bank.proposed_dates()["proposed"].tolist()


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        (("1 May 1724", "9 May 1721", "20 May 1724"), ["9 May 1724"]),
        (("1 May 1724", "9 May 1742", "20 May 1724"), ["9 May 1724"]),
        (("1 May 1724", "May 1734", "20 May 1724"), ["May 1724"]),
        (("13/05/1724", "14/09/1724", "20/05/1724"), ["14 May 1724"]),
        (("13/02/1724", "03/11/1724", "20/03/1724"), ["11 Mar 1724"]),  # day and month swapped
        (("1 May 1724", "9 May 1735", "20 May 1724"), []),  # two digits
        (("1 May 1724", "9 Sep 1724", "20 May 1724"), []),  # a name is no digit
        (("1 May 1724", "9 May 1729", "20 May 1725"), []),  # 1724 and 1725 both fit
        (("1 Feb 1723", "29 Feb 1728", "9 Mar 1723"), []),  # no such day
    ],
)
def test_a_date_is_proposed_only_where_one_slip_explains_it(bank, load, dates, expected):
    assert proposed(bank, load, *dates) == expected
    assert len(bank.findings(code="out-of-sequence")) == 1


def test_the_slip_is_sought_in_the_year_as_the_register_writes_it(bank, load):
    dates = ("1 Feb 1689", "9 Feb 1699", "20 Feb 1689")
    assert proposed(bank, load, *dates, year_start="florentine") == ["9 Feb 1690"]


@pytest.fixture
def stretched(load):
    """A hamlet's acts of 1720-1739 in one file, with 1786 for 1726, and a later file."""
    dates = [f"9 {month} {year}" for year in range(1720, 1740) for month in ("May", "Oct")]
    dates[12] = "9 May 1786"
    load("date,sex", *(f"{date},m" for date in dates))
    load("date", "1 May 1790", name="later.csv")


def test_one_key_takes_the_date_before_the_gap_that_it_makes(bank, stretched, run):
    said = run("check", status=1).err
    assert "if that is a slip for 9 May 1726:  bagdad dates accept" in said
    assert "may be a slip for 9 May 1726" in run("export p/burials", status=1).err
    said = run("check --review", typed="y\n", status=1).err
    assert '"9 May 1786" stands between "9 Oct 1725" and "9 Oct 1726". Perhaps 9 May 1726.' in said
    assert bank.records("p/burials").iloc[12][["date_written", "year"]].tolist() == ["9 May 1786", 1726]
    assert bank.proposed_dates().empty


def test_the_date_outlasts_other_edits_and_can_be_undone(bank, stretched, run):
    (number,) = run("dates list --format csv").table["id"]
    assert "bagdad undo 3" in run("dates accept", number).err
    bank.edit_records(13, {"sex": "f"})
    bank.edit_records(13, answers=["", "", "m;"])
    assert bank.records("p/burials").iloc[12][["year", "sex"]].tolist() == [1726, "male"]
    for batch in (5, 4, 3):
        bank.undo(batch)
    assert bank.records("p/burials")["year"][12] == 1786


def test_a_date_that_was_accepted_as_written_gets_no_proposal(bank, stretched):
    (number,) = bank.proposed_dates()["id"]
    bank.accept(number, reason="so in the register")
    assert bank.proposed_dates().empty
    assert not bank.gaps()["reason"].str.contains("slip").any()
    with pytest.raises(NotFoundError, match="No date is proposed"):
        bank.accept_proposed_dates(number)


def copies(bank):
    return bank.findings(code="double-entry")["message"].tolist()


def test_a_year_of_small_counts_that_copies_another_is_found(bank, load):
    counts = np.random.default_rng(1).poisson(2, (30, 12))
    counts[20] = counts[7] = [3, 0, 1, 4, 2, 2, 0, 5, 1, 3, 2, 1]
    load("year,month,count", *(f"{1700 + at // 12},{1 + at % 12},{count}" for at, count in enumerate(counts.ravel())))
    assert copies(bank) == ["The 10 figures of 1720 are the very same as those of 1707."]


def test_a_year_by_age_that_copies_another_is_found(bank, load):
    counts = np.random.default_rng(1).poisson(40, (20, 4))
    counts[11] = counts[10]
    ages = ("0", "1-14", "15-59", "60+")
    load("year,age,count", *(f"{1700 + at // 4},{ages[at % 4]},{count}" for at, count in enumerate(counts.ravel())))
    assert copies(bank) == ["The 4 figures of 1711 are the very same as those of 1710."]


def test_years_that_are_alike_by_chance_are_no_copies(bank, load):
    counts = np.random.default_rng(1).poisson(2, (200, 3))
    assert len(np.unique(counts, axis=0)) < 150
    ages = ("0", "1-14", "15+")
    load("year,age,count", *(f"{1700 + at // 3},{ages[at % 3]},{count}" for at, count in enumerate(counts.ravel())))
    assert copies(bank) == []


@pytest.mark.parametrize("form", ["csv", "datapackage"])
def test_the_date_goes_along_in_an_export_of_the_acts(bank, stretched, run, new_location, form):
    bank.accept_proposed_dates(bank.proposed_dates()["id"])
    target = "acts.csv" if form == "csv" else "acts"
    run(f"export p/burials --records --unchecked --format {form} -o {target}")
    other = Bank(new_location())
    other.import_files(target)
    assert other.records("p/burials").iloc[12][["date_written", "year"]].tolist() == ["9 May 1786", 1726]
