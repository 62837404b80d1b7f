import itertools

import numpy as np
import pytest

from bagdad.errors import NotFoundError, UsageError

ACTS = ["date,sex,age", "1 Jan 1700,M,0", "5 Jan 1700,F,3", "1700,F,infant", "Mar 1700,,70", "31 Dec 1701,M,"]


def cells(bank, *columns, name="p/deaths", **options):
    table = bank.export(name, **options).table[list(columns)]
    return table.astype(object).where(table.notna(), None).to_numpy().tolist()


def test_the_promised_columns_come_first_in_the_order_asked(bank, load):
    load(*ACTS)
    assert list(bank.export("p/deaths").table) == ["series", "year", "count", "recorded", "status"]
    assert list(bank.export("p/deaths", by="year,sex,month,age").table)[:8] == [
        *("series", "year", "sex", "month", "age", "count", "recorded", "status")
    ]


def test_an_unknown_month_is_a_row_of_its_own_and_an_empty_month_is_zero(bank, load):
    load(*ACTS)
    months = cells(bank, "month", "count", by="year,month", last=1700)
    assert months == [[1, 2], [2, 0], [3, 1], *([month, 0] for month in range(4, 13)), [None, 1]]


def test_an_unknown_sex_is_a_row_of_its_own(bank, load):
    load(*ACTS)
    assert cells(bank, "sex", "count", by="sex", last=1700) == [["male", 1], ["female", 2], ["unknown", 1]]


def test_ages_stay_as_stated_unless_classes_are_given(bank, load):
    load(*ACTS)
    assert cells(bank, "age", by="age") == [["0"], ["0-1"], ["3"], ["70"], ["unknown"]]
    assert cells(bank, "age", "age_start", "age_width", "count", age_classes=[0, 1, 5], last=1700) == [
        ["0", 0, 1, 1],
        ["1-4", 1, 4, 1],
        ["5+", 5, None, 1],
        ["unknown", None, None, 1],
    ]
    assert "1 age counted as unknown" in bank.export("p/deaths", age_classes=[0, 1, 5]).notes[0]
    assert cells(bank, "age", "count", age_classes=[5], last=1700)[:2] == [["0-4", 3], ["5+", 1]]


def test_every_grouping_sums_to_the_same_total(bank, load):
    random = np.random.default_rng(0)
    choices = (
        ["1 May 1700", "1701", "Feb 1702", "9 Dec 1702"],
        ["M", "F", "", "x"],
        ["1", "adult", "stillborn", "", "?x"],
        ["1650", ""],
    )
    load("date,sex,age,birth_date", *(",".join(map(random.choice, choices)) for _ in range(200)))
    variables = ["month", "sex", "age", "vitality", "birth_year", "cause"]
    for by in itertools.combinations(variables, 2):
        for classes in (None, [0, 1, 20]):
            assert bank.export("p/deaths", by=by, age_classes=classes, unchecked=True).table["recorded"].sum() == 200


def test_a_confirmed_gap_is_missing_and_its_year_partial(bank, load, monthly):
    load(*monthly({1710: 1, (1711, 1): 1, (1711, 2): 1}))
    bank.confirm_gaps("p/deaths")
    assert cells(bank, "count", "recorded", "status", first=1709, last=1711) == [
        [120, 120, "observed"],
        [None, 12, "missing"],
        [None, 102, "partial"],
    ]
    assert cells(bank, "count", "status", by="month", first=1711, last=1711)[1:3] == [
        [None, "missing"],
        [10, "observed"],
    ]


def test_a_dismissed_absence_is_a_true_zero(bank, load, monthly):
    load(*monthly({(1710, 2): None}))
    bank.dismiss_gaps("p/deaths")
    assert cells(bank, "count", "recorded", by="month", first=1710, last=1710)[1] == [0, 0]
    assert cells(bank, "count", first=1710, last=1710) == [[110]]


def test_a_partly_covered_year_is_partial_and_one_outside_is_missing(bank, load):
    load("date", "1 Jul 1700", "1700", "1 Dec 1701")
    assert cells(bank, "year", "count", "recorded", "status", first=1699) == [
        [1699, None, None, "missing"],
        [1700, None, 2, "partial"],
        [1701, 1, 1, "observed"],
    ]
    with pytest.raises(NotFoundError, match="covers 1700-07 to 1701-12"):
        bank.export("p/deaths", first=1800)


def test_one_blank_cell_makes_its_period_missing(bank, load):
    load("year,sex,count", "1700,M,2", "1700,F,", "1701,M,2", "1701,F,3")
    assert cells(bank, "count", "recorded", "status", unchecked=True)[0] == [None, 2, "missing"]


def test_a_span_is_one_row_and_is_never_spread(bank, load):
    load("year,count", "1781-1790,2350", "1791,200")
    assert cells(bank, "year", "last_year", "month", "count", by="month") == [
        [1781, 1790, None, 2350],
        [1791, 1791, None, 200],
    ]
    with pytest.raises(UsageError, match="never spread"):
        bank.export("p/deaths", first=1785)


def test_a_years_total_among_monthly_counts_is_not_twelve_zeros(bank, load):
    load("year,month,count", "1699,,120", *(f"1700,{month},10" for month in range(1, 13)), "1700,unknown,3")
    months = cells(bank, "year", "month", "count", by="month")
    assert (months[0], months[1], months[-1], len(months)) == ([1699, None, 120], [1700, 1, 10], [1700, None, 3], 14)


def test_a_population_has_rows_only_for_its_snapshots(bank, load):
    load("date,sex", "1 Jul 1787,M", "2 Jul 1787,F", "1 Feb 1801,F", event="census")
    assert cells(bank, "year", "count", "status", name="p/population") == [[1787, 2, "observed"], [1801, 1, "observed"]]


def test_monthly_prices_are_never_added_up(bank, load):
    load("year,month,value", "1700,1,5", "1700,2,6", event="indicator")
    with pytest.raises(UsageError, match="do not add up"):
        bank.export("p/indicator")


@pytest.mark.parametrize("options", [{"by": "colour"}, {"age_classes": [5, 1]}, {"first": 1701, "last": 1700}])
def test_senseless_groupings_are_refused(bank, load, options):
    load(*ACTS)
    with pytest.raises(UsageError):
        bank.export("p/deaths", **options)
