from datetime import date, timedelta
from pathlib import Path

import pytest

from bagdad.errors import ImportRefusedError


def exported(bank, *columns, **options):
    table = bank.export("p/deaths", unchecked=True, **options).table[list(columns)]
    return table.astype(object).where(table.notna(), None).to_numpy().tolist()


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        (["year,count", "1700,5", "1701,5", "1700,6"], "line 2 and in.csv, line 4 count the same cell.*\n.*label="),
        (["year,sex,count", "1700,M,5", "1700,male,6"], "same cell"),
        (["year,count", "1811-1820,4171", "1817,1065"], "line 2 and in.csv, line 3 count overlapping periods"),
        (["year,count", "1700-1750,9", "1701,1", "1720,1"], "line 2 and in.csv, line 4 count overlapping"),
        (["year,month,count", "1700,,50", "1700,1,5"], "overlapping periods"),
        (["year,month,count", "1700,,50", "1700,unknown,5"], "overlapping periods"),
        (["year,count", "1700,many"], 'line 2, column "count": "many" is not a number'),
        (["year,count", "1700,-3"], "-3 cannot be a count"),
        (["year,count", "Total,3"], "every row is a total"),
        (["year,count", ",3"], "is not a year"),
        (["year,month,count", "1700,13,3"], "month over 12"),
        (["year,month,count", "1700-1710,1,3"], "is not one period"),
        (["year,count", "1801-10,3"], "could be a month or a span.*\n.*periods="),
        (["year,count", "1694-07,3", "1820-24,3"], "is a month, but"),
        (["year;count", "1700;1.234"], "decimal="),
        (["year,sex,count", "1700,M,2", "1700,Total,3"], "is a total, but its parts add up to 2"),
        (["year,age,count", "1700,Oct-14,2"], "age class 10-14"),
        (["date,count", "1700-01-01,2", "1700-04-01,2", "1700-07-01,3"], "3 months apart"),
    ],
)
def test_bad_counts_are_refused(load, lines, message):
    with pytest.raises(ImportRefusedError, match=message):
        load(*lines)


def test_counts_clash_with_those_in_the_bank_unless_labelled(bank, load):
    load("year,count", "1811-1820,4171")
    with pytest.raises(ImportRefusedError, match=r"in.csv \(batch 1\), line 2 and 1817.csv, line 2"):
        load("year,count", "1817,1065", name="1817.csv")
    load("year,count", "1817,1065", name="1817.csv", label="crisis")
    assert bank.search()["series"].tolist() == ["p/deaths", "p/deaths/crisis"]


def test_a_total_cannot_join_its_own_parts(load):
    load("year,sex,count", "1700,M,2", "1700,F,3")
    with pytest.raises(ImportRefusedError, match="divide the same period in different ways"):
        load("year,count", "1700,5", name="totals.csv")


def test_a_series_holds_records_or_counts_but_not_both(load):
    load("year,count", "1700,5")
    with pytest.raises(ImportRefusedError, match="label="):
        load("date", "1701", name="acts.csv")


def test_a_population_has_one_count_a_year(load):
    with pytest.raises(ImportRefusedError, match="overlapping"):
        load("date,count", "1 Jan 1700,500", "1 Jul 1700,510", event="population")


def test_fractions_and_overlapping_age_classes_are_counts_like_any_other(bank, load):
    load("year;age;count", "1700;20-29;1,5", "1700;20-39;1.239", "1700;unknown;2")
    assert exported(bank, "age", "count", by="age") == [["20-29", 1.5], ["20-39", 1239], ["unknown", 2]]


def test_one_telling_value_settles_months_or_spans(bank, load):
    load("year,count", "1801-10,50", "1811-20,60")
    assert exported(bank, "year", "last_year", "count") == [[1801, 1810, 50], [1811, 1820, 60]]
    load("year,count", "1801-10,5", "1801-01,6", replace=True)
    assert exported(bank, "month", "count", by="month")[::9] == [[1, 6], [10, 5]]


def test_absent_and_blank_periods_are_missing(bank, load):
    load("year,count", "1700,5", "1701,", "1703,0", "1704,4")
    assert exported(bank, "count", "recorded", "status") == [
        [5, 5, "observed"],
        [None, None, "missing"],
        [None, None, "missing"],
        [0, 0, "observed"],
        [4, 4, "observed"],
    ]


def test_absent_is_zero_when_the_researcher_says_so(bank, load):
    load("year,month,sex,count", "1700,2,M,1", "1700,4,F,", "1700,6,F,1", absent_is_zero=True, covers=(1700, 1700))
    assert bank.check().validated
    assert exported(bank, "sex", "count", by="sex") == [["male", 1], ["female", 1]]


def test_an_unread_count_is_kept_aside_and_is_not_zero(bank, load):
    load("year,count", "1700,5", "1701,many", "soon,4", "1702,5", keep_unread=True, absent_is_zero=True)
    assert bank.findings()["value"].tolist() == ["count=many", "period=soon"]
    assert exported(bank, "count") == [[5], [None], [5]]


def test_a_value_column_makes_an_indicator(bank, load):
    load("year,value", "1700,-1.5", "1702,540.95", event=None, label="Wheat price")
    assert bank.check().validated
    table = bank.export("p/indicator/wheat-price").table
    assert table["status"].tolist() == ["observed", "missing", "observed"]
    assert table["count"].dropna().tolist() == [-1.5, 540.95]


def dated_counts(name, first, step, number):
    days = (date.fromisoformat(first) + timedelta(step * at) for at in range(number))
    Path(name).write_text("date,count\n" + "".join(f"{day},10\n" for day in days))
    return name


@pytest.mark.parametrize(("first", "step"), [*((f"1700-01-{day}", 7) for day in range(15, 21)), ("1700-01-24", 1)])
def test_weeks_may_not_overlap_the_weeks_or_days_of_another_file(bank, first, step):
    weeks = dated_counts("a.csv", "1700-01-07", 7, 4)
    others = dated_counts("b.csv", first, step, 3)
    with pytest.raises(ImportRefusedError, match=r"a\.csv, line \d and b\.csv, line \d count overlapping periods"):
        bank.import_files([weeks, others], place="P", event="burials")
    bank.import_files(others, place="P", event="burials")
    with pytest.raises(ImportRefusedError, match="count overlapping periods"):
        bank.import_files(weeks, place="P", event="burials")


@pytest.mark.parametrize(("first", "step"), [("1700-02-01", 7), ("1700-01-29", 1)])
def test_the_next_file_may_end_its_weeks_on_another_day_or_be_daily(bank, first, step):
    files = [dated_counts("a.csv", "1700-01-07", 7, 4), dated_counts("b.csv", first, step, 3)]
    assert bank.import_files(files, place="P", event="burials").stored == 7
