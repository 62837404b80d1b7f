import numpy as np
import pytest

from bagdad.coding.ages import read_age
from bagdad.coding.column import Column
from bagdad.coding.dates import WrittenDate
from bagdad.coding.periods import UNKNOWN
from bagdad.series.ages import ages_of
from bagdad.store.rows import Rows


def age_in_1750(stated, born, month=UNKNOWN, day=UNKNOWN, **options):
    birth = WrittenDate("", **dict(zip(("year", "month", "day"), born, strict=False)))
    columns = {"age": Column.of([read_age(stated)]), "birth_date": Column.of([birth])}
    rows = Rows(*np.array([[1], [1], [1], [1750], [1750], [month], [day]]), np.ones(1), columns)
    age = ages_of(rows, **{"census": False} | options)[0]
    return age.min_years, age.max_years


@pytest.mark.parametrize(
    ("stated", "born", "expected"),
    [
        ("", (1720, 5, 14), (30, 30)),
        ("", (1720, 5, 15), (29, 29)),
        ("", (1720, 5), (29, 30)),
        ("", (1750,), (0, 0)),
        ("30", (1720,), (30, 30)),
        ("30-34", (1720,), (30, 30)),
        ("80+", (1660, 1), (90, 90)),
        ("40", (1720, 6), (29, 29)),
        ("40", (), (40, 40)),
        ("", (1751,), (None, None)),
    ],
)
def test_a_birth_date_sharpens_the_age_on_14_may_and_wins_over_it(stated, born, expected):
    assert age_in_1750(stated, born, 5, 14) == expected


def test_a_census_without_a_month_is_taken_at_1_january_unless_the_age_is_stated():
    assert age_in_1750("", (1720,), census=True) == (29, 29)
    assert age_in_1750("", (1720, 1, 1), census=True) == (30, 30)
    assert age_in_1750("30", (1720,), census=True) == (30, 30)
    assert age_in_1750("", (1720,), 12, 31, census=True) == (30, 30)
    assert age_in_1750("", (1720,)) == (29, 30)


def test_heaping_keeps_a_single_age_and_derives_the_others():
    assert age_in_1750("40", (1712, 1), 5, keep_single_ages=True) == (40, 40)
    assert age_in_1750("adult", (1712, 1), 5, keep_single_ages=True) == (38, 38)


def test_export_by_age_counts_birth_dates_and_stillbirths(bank, load):
    load("date,birth_date,age,vitality", "1750-05-14,1720-01-02,,", "1750-05-15,1746,,", "1750-05-16,,,stillborn")
    table = bank.export("p/deaths", by="year,age", unchecked=True).table
    assert dict(zip(table["age"], table["recorded"], strict=True)) == {"stillborn": 1, "3-4": 1, "30": 1}
    export = bank.export("p/deaths", age_classes=[0, 4], unchecked=True)
    assert any("1 age counted as unknown, for straddling" in note for note in export.notes)


@pytest.mark.parametrize("by", ["year,age", "year,month,age,birth_year"])
def test_filled_events_have_the_ages_that_birth_dates_give_their_neighbours(bank, load, by):
    months = [(year, month) for year in range(1750, 1761) for month in range(1, 13) if year != 1755]
    load("date,birth_date", *(f"{year}-{month:02}-20,{year - 30}-{month:02}-10" for year, month in months))
    bank.declare_gap("p/deaths", 1755, 1755, reason="lost")
    table = bank.export("p/deaths", by=by, fill=True, unchecked=True).table.query("year == 1755")
    assert set(table["age"]) == {"30"}
    assert table["count"].sum() == pytest.approx(12, abs=0.5)


def test_heaping_is_measured_on_ages_that_only_birth_dates_give(bank, load):
    lines = [f"1750-05-14,{1750 - age}-01-02," for age in range(23, 63)]
    load("date,birth_date,age", *lines, "1750-05-15,1712-01-02,40")
    counts = bank.heaping("p/deaths", unchecked=True).table.set_index("age")["count"]
    assert counts.sum() == 41
    assert (counts[38], counts[40]) == (1, 2)
