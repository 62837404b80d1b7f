import shutil

import numpy as np
import pytest

from bagdad import Bank
from bagdad.series.held import HeldSeries
from bagdad.store import act_dates
from bagdad.validation import curves

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
HEADER = "date,age,vitality"


def acts(years):
    return [f"{day} {month} {year},30," for year in years for month in MONTHS for day in (1, 31 - 3 * (month != "Dec"))]


@pytest.fixture
def untidy_register(bank, load):
    """Two files with years between them, a crisis, stillbirths of both kinds, and acts that are in no month or year."""
    crisis = ["31 Dec 1708,30,"] * 40 + ["31 Dec 1708,stillborn,"] * 3 + ["31 Dec 1708,,stillborn"] * 5
    odd = ["1715,30,", "Dec 1715,30,", "3 May 1915,30,", "no such day,30,"]
    load(HEADER, *acts(range(1700, 1709)), *crisis, *acts(range(1709, 1716)), *odd, keep_unread=True)
    load(HEADER, *acts(range(1719, 1722))[6:], name="later.csv")
    bank.delete_records(1)
    bank.declare_gap("p/deaths", "1720-03", "1720-04")


def test_the_curve_of_acts_is_what_the_export_records(bank, untidy_register):
    (curve,) = bank.curves("p")
    table = bank.export("p/deaths", by=["year", "month"], unchecked=True).table
    monthly = table.dropna(subset="month")
    drawn = np.array([year.months for year in curve.years.values()], dtype=float)
    np.testing.assert_array_equal(drawn.ravel(), monthly["recorded"].to_numpy(float))
    assert curve.years[1715].without_month == table["recorded"][table["month"].isna()].sum() == 1
    assert (curve.years[1700].total, curve.years[1717].total, curve.left_out) == (23, None, 2)


def test_the_dates_alone_give_the_same_curve_as_the_whole_acts(bank, untidy_register, monkeypatch):
    quick = bank.curves("p")
    assert [crisis.values for crisis in quick[0].crises] == [("deaths=64",)]
    monkeypatch.setattr(curves, "_for_counting", lambda connection, info, _: HeldSeries.load(connection, info))
    assert bank.curves("p") == quick


def test_what_changes_no_act_of_a_series_fetches_none_of_its_dates_again(bank, load, monkeypatch):
    load(HEADER, *acts([1700, 1701]))
    bank.curves("p")
    monkeypatch.setattr(act_dates, "load_act_dates", None)
    bank.declare_gap("p/deaths", "1700-03", "1700-04")
    load("date", "3 May 1700", event="baptisms", name="baptisms.csv")
    bank.edit_records(49, {"date": "4 May 1700"})
    assert [gap.state for gap in bank.curves("p/deaths")[0].gaps] == ["confirmed"]


def test_the_curve_follows_every_change_that_someone_else_makes_to_the_acts(bank, load):
    def follows():
        seen.append(bank.curves("p")[0].years)
        assert seen[-1] == Bank().curves("p")[0].years
        assert seen[-1] != seen[-2]

    def answers():
        for line in ("5 Jan 1703;", "6 Jan 1703;"):
            yield line
            follows()

    other = Bank()
    load(HEADER, *acts([1700, 1701]))
    seen = [bank.curves("p")[0].years]
    edit = other.edit_records(1, {"date": "4 May 1700"})
    follows()
    other.undo(edit.batch)
    follows()
    deletion = other.delete_records(2)
    follows()
    other.undo(deletion.batch)
    follows()
    later = load(HEADER, *acts([1702]), name="later.csv")
    follows()
    undo = other.undo(later.batch)
    follows()
    other.undo(undo.batch)
    follows()
    load(HEADER, *acts([1702])[1:], name="later.csv", replace=True)
    follows()
    other.enter("p/deaths", answers())
    other.reread("p/deaths", year_start="florentine")
    follows()


@pytest.mark.sqlite_only
def test_the_curve_follows_a_backup_that_is_put_back_and_changed_otherwise(bank, load):
    load(HEADER, *acts([1700, 1701]))
    bank.backup("safe.db")
    bank.edit_records(1, {"date": "4 May 1700"})
    bank.curves("p")
    shutil.copy("safe.db", bank.location)
    bank.edit_records(1, {"date": "4 Jun 1700"})
    assert bank.curves("p")[0].years[1700].months[4:6] == (2, 3)
