import pytest
from hypothesis import given
from hypothesis import strategies as st

from bagdad.coding.ages import class_made_a_date, read_age


@pytest.mark.parametrize(
    ("text", "years"),
    [
        *[("62", 62), ("62.0", 62), ("0", 0), ("aged 45 years", 45), ("1 1/2", 1), ("1½", 1), ("½", 0), ("0.5", 0)],
        *[
            ("1 yr 10 mo", 1),
            ("66y5m", 66),
            ("101y3m", 101),
            ("1 year + 3 mos", 1),
            ("1 yr & 3 mo", 1),
            ("2 years 1/2", 2),
        ],
        *[("9 m", 0), ("11 months", 0), ("12 months", 1), ("18 months", 1), ("24 mo.", 2), ("23 weeks", 0), ("6h", 0)],
        *[("3 weeks 2 days", 0), ("10 mins", 0), ("infant, 6 months", 0), ("infant,18 months", 1), ("under 1", 0)],
        *[
            ("seventy", 70),
            ("twenty-one", 21),
            ("forty two years", 42),
            ("two and a half", 2),
            ("chrisom", 0),
            ("<1", 0),
        ],
        *[("1-11 months", 0), ("c.45", 45), ("1,5", 1)],
    ],
)
def test_completed_years(text, years):
    age = read_age(text)
    assert (age.years, age.written, age.problem, age.stillborn) == (years, text, None, False)


@pytest.mark.parametrize(
    ("text", "first", "last"),
    [
        *[("Infant", 0, 1), ("child", 0, 14), ("adult", 15, None), ("Minor", 0, 20), ("under age", 0, 20)],
        *[("full age", 21, None), ("of full age", 21, None), ("1-4", 1, 4), ("20 to 29", 20, 29), ("5–9", 5, 9)],
        *[
            ("90+", 90, None),
            ("80 and over", 80, None),
            ("over 80", 80, None),
            ("under 10", 0, 9),
            ("60 or 61", 60, 61),
        ],
    ],
)
def test_a_class_has_no_single_age(text, first, last):
    age = read_age(text)
    assert (age.min_years, age.max_years, age.years) == (first, last, None)


@pytest.mark.parametrize(
    ("text", "days"),
    [("3", (1095, 1460)), ("3 days", (3, 3)), ("2 weeks", (14, 20)), ("36 hours", (1, 1)), ("1 month", (30, 59))],
)
def test_an_age_is_an_interval_of_days(text, days):
    assert (read_age(text).min_days, read_age(text).max_days) == days


@pytest.mark.parametrize(
    "text",
    [
        "9 ,pmtjs",
        "4 momths",
        "I6",
        "3*",
        "-1",
        "2 years 3",
        "3 months 1 year",
        "9-5",
        "1/0",
        "12 34",
        "months",
        "1234567",
        "3 weeks child adult x",
    ],
)
def test_an_unreadable_age_is_kept_and_never_guessed(text):
    age = read_age(text)
    assert (age.written, age.min_days, age.problem) == (text, None, "unread")


@pytest.mark.parametrize("text", ["", "n/a", "?", "-", "unknown"])
def test_an_unstated_age_is_no_fault(text):
    assert (read_age(text).min_days, read_age(text).problem) == (None, None)


@pytest.mark.parametrize("text", ["stillborn", "Still-born", "born dead"])
def test_a_stillbirth_is_not_age_zero(text):
    age = read_age(text)
    assert (age.stillborn, age.years, age.problem) == (True, None, None)


@pytest.mark.parametrize("text", ["about 45", "45?", "[45]", "45 (circa)"])
def test_an_approximate_age_is_marked(text):
    assert (read_age(text).years, read_age(text).doubtful) == (45, True)


@pytest.mark.parametrize(
    ("text", "original"),
    [
        ("01-Apr", "1-4"),
        ("Oct-14", "10-14"),
        ("9-May", "5-9"),
        ("05/09/2024", "5-9"),
        ("2024-01-04", "1-4"),
        ("3 yrs", None),
        ("1-4", None),
    ],
)
def test_a_class_that_a_spreadsheet_made_a_date(text, original):
    assert class_made_a_date(text) == original


@given(st.integers(0, 130), st.integers(0, 11))
def test_years_and_months_lie_within_their_year(years, months):
    assert read_age(f"{years} y {months} m").years == read_age(f"{12 * years + months} months").years == years


@given(
    st.text()
    | st.lists(st.sampled_from([*"019/-+<>., ½", "years", "m", "infant", "under", "half"]), max_size=7).map("".join)
)
def test_no_text_raises(text):
    age = read_age(text)
    assert age.written == text
    assert age.max_days is None or 0 <= age.min_days <= age.max_days
