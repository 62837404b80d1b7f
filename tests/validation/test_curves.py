import numpy as np
import pytest

from bagdad.series.held import HeldSeries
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
    monkeypatch.setattr(curves, "_for_counting", HeldSeries.load)
    assert bank.curves("p") == quick
