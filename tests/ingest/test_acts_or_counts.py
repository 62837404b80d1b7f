from datetime import date, timedelta
from pathlib import Path

import pytest

from bagdad.errors import ImportRefusedError


def every(step, figures, start=date(1701, 1, 7)):
    return [f"{start + timedelta(step * number)},{figure}" for number, figure in enumerate(figures)]


def months(bank, series="p/deaths"):
    table = bank.export(series, by="year,month", unchecked=True).table.dropna(subset="recorded")
    return table[["month", "recorded", "status"]].astype(object).to_numpy().tolist()


@pytest.mark.parametrize(
    "lines",
    [
        ["date,acm", *every(7, [377, 418, 358, 402])],
        ["date,acm", *every(1, ["NA"] * 70 + [5, 9, 2])],
        ["date,acm", "1700-01-31,5", "1700-02-28,9", "1700-03-31,2"],
        ["year,month,day,acm", "1700,1,1,5", "1700,1,2,9", "1700,1,3,2"],
        ["date,ward,acm", *every(7, ["a,5", "a,9", "a,2"] * 3), *every(7, ["b,7", "b,1", "b,4"] * 3)],
    ],
)
def test_figures_beside_evenly_spaced_dates_are_not_taken_for_acts(load, lines):
    with pytest.raises(ImportRefusedError, match='column "acm" looks like counts'):
        load(*lines)
    assert load(*lines, layout="records").stored == len(lines) - 1


@pytest.mark.parametrize(
    "lines",
    [
        ["date,entry", *every(1, range(1, 11))],
        ["date,burial", *every(3, range(41, 51))],
        ["date,burial", *(f"{date(1701, 1, 1) + timedelta(n)},{n}" for n in (3, 18, 40, 41, 77, 102, 130, 131, 190))],
        ["date,house", "1700-01-07,37", "1700-01-09,4", "1700-01-19,112", "1700-02-20,37"],
        ["year,month,day,cause,death", "1700,1,7,fever,1", "1700,1,7,fever,1", "1700,1,9,age,1"],
        ["date,birth", "1790-01-07,1757", "1790-01-09,1789", "1790-03-09,1731"],
    ],
)
def test_acts_with_their_numbers_are_still_acts(load, lines):
    (file,) = load(*lines).files
    assert (file.settings["layout"], file.stored) == ("records", len(lines) - 1)


def test_a_few_rising_figures_under_an_event_could_be_either(load):
    with pytest.raises(ImportRefusedError, match='"burials" looks like counts'):
        load("date,burials", *every(1, [1, 2, 3]))


def test_a_week_goes_to_the_month_of_its_date_and_a_month_that_lacks_one_is_partial(load, bank):
    weeks = every(7, [1] * 4 + [2, "NA", 2, 2] + [3] * 4 + [4] * 5)
    del weeks[9]
    load("date,burials", *weeks)
    assert months(bank) == [[1, 4, "observed"], [2, 6, "partial"], [3, 9, "partial"], [4, 20, "observed"]]


def test_the_days_that_england_dropped_are_not_missing(load, bank):
    load("date,count", "1752-09-01,5", "1752-09-19,6", "1752-09-26,7", *every(7, [1] * 5, date(1752, 10, 3)))
    assert months(bank) == [[9, 18, "observed"], [10, 5, "observed"]]


def test_two_files_may_share_a_month_but_not_a_day(load, bank):
    days = every(1, [2] * 31, date(1701, 1, 1))
    load("date,count", *days[:15])
    assert months(bank) == [[1, 30, "partial"]]
    with pytest.raises(ImportRefusedError, match="count the same cell"):
        load("date,count", *days[14:], name="rest.csv")
    load("date,count", *days[15:], name="rest.csv")
    assert months(bank) == [[1, 62, "observed"]]
    with pytest.raises(ImportRefusedError, match="overlapping periods"):
        load("year,month,count", "1701,1,62", name="month.csv")


def test_counts_that_start_within_a_month_leave_no_gap_there(load, bank):
    load("date,count", *every(1, [2, 3] * 40, date(1701, 1, 20)))
    assert bank.check().validated


def test_absent_days_are_zeros_on_request(load, bank):
    load("date,count", "1701-01-03,2", "1701-01-04,1", "1701-03-09,4", absent_is_zero=True)
    assert months(bank) == [[1, 3, "observed"], [2, 0, "observed"], [3, 4, "observed"]]


def test_numbered_weeks_make_a_whole_year(load, bank):
    load("Anno,Settimana,Sepolture", *(f"{year},{week},2" for year in (1703, 1704) for week in range(1, 53)))
    table = bank.export("p", unchecked=True).table
    assert table["count"].tolist() == [104, 104]


def test_a_month_or_year_may_be_named_by_one_of_its_days(load, bank):
    load("date,count", "1700-01-31,5", "1700-02-28,9")
    assert months(bank) == [[1, 5, "observed"], [2, 9, "observed"]]
    load("date,count", "1700-01-01,50", "1701-01-01,90", place="Q", name="years.csv")
    assert bank.export("q", unchecked=True).table["count"].tolist() == [50, 90]


def test_a_daily_count_can_be_moved_to_another_day(load, bank):
    load("date,count", "1701-01-03,2", "1701-01-04,1")
    bank.edit_counts(int(bank.counts("p/deaths")["id"][1]), {"day": "9"})
    assert bank.counts("p/deaths")["day"].tolist() == [3, 9]


def test_the_century_that_a_spreadsheet_gave_is_mended_on_request(load, counts):
    lines = ["date,count", "13/1/2048,2", "14/1/2048,5"]
    assert [warning.code for warning in load(*lines, dry_run=True).files[0].warnings] == ["future-dates"]
    load(*lines, century=1600)
    assert counts("year") == [[1648, 7]]


def test_venice_has_its_daily_deaths_by_parish(bank, reference):
    path = reference / "venice/daily-by-parish.csv"
    (file,) = bank.import_files(path, event="deaths", across="place", century=1600, dry_run=True).files
    assert len(file.series) == 70 - 16
    (held,) = file.contents
    assert (held.years, held.a_year) == ((1629, 1631), (7222, 11507, 24359))


def test_london_has_its_weekly_bills(bank, reference):
    Path("m.toml").write_text('[columns]\nyear = "year.to"\nmonth = "month.to"\nday = "day.to"\ncount = "acm"\n')
    bank.import_files(reference / "london/weekly-bills.csv", place="London", event="burials", mapping="m.toml")
    years = bank.export("london", unchecked=True).table.set_index("year")
    assert years.loc[1665, "count"] == 97304
    assert years.loc[1662, "status"] == "partial"


@pytest.mark.parametrize(("event", "total"), [("baptisms", 3_810_495), ("burials", 2_577_657)])
def test_finland_has_its_parishes_across(bank, reference, event, total):
    summary = bank.import_files(reference / f"finland/{event}.csv", event=event, across="place", dry_run=True)
    assert summary.files[0].contents[0].total == total


def test_counts_that_are_all_missing_are_no_acts(load):
    with pytest.raises(ImportRefusedError, match='"burials" looks like counts'):
        load("date,burials", *every(7, [""] * 5))
