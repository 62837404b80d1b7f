"""Feast days, the Easter year, Quaker months, ranges, and ages in notations of their own."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bagdad.coding.ages import read_age
from bagdad.coding.calendars import calendar_date, day_number, easter_day
from bagdad.coding.date_pieces import UnknownMonthError
from bagdad.coding.dates import DateReader
from bagdad.errors import UnreadableError

GREGORIAN = DateReader()
JULIAN = DateReader("julian")
ENGLISH = DateReader("english")
FROM_EASTER = DateReader("julian", year_start="easter")


def parts(read):
    return read.year, read.month, read.day


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        *[(text, (1750, 10, 3)) for text in ("3 VIIIbre 1750", "3 8r 1750", "03oct1750", "die tertio 8bris 1750")],
        ("3 7r 1750", (1750, 9, 3)),
        ("3 Xr 1750", (1750, 12, 3)),
        ("die vigesimo tertio maii 1700", (1700, 5, 23)),
        ("die decima nona maii 1700", (1700, 5, 19)),
        ("14may1700", (1700, 5, 14)),
        *[(text, (1796, 3, None)) for text in ("2-4 Mar 1796", "BET 2 AND 4 MAR 1796", "March 2-4, 1796")],
        *[(text, (1796, 3, None)) for text in ("2 or 3 March 1796", "2.-4. März 1796", "Anfang März 1796")],
        ("between 28 Feb and 2 Mar 1796", (1796, None, None)),
        ("BET 30 DEC 1795 AND 2 JAN 1796", (None, None, None)),
        ("1884-01-primeros días", (1884, 1, None)),
        ("2nd-4th March 1796", (1796, 3, None)),
        ("1884-01-...", (1884, 1, None)),
        ("3 Ju_ 1750", (1750, None, 3)),
        ("3 Feb 1723-24", (1724, 2, 3)),
        ("17...-08-22", (None, 8, 22)),
        ("22/08/17...", (None, 8, 22)),
    ],
)
def test_dates(text, expected):
    assert parts(DateReader(century=1700).read(text)) == expected


def test_a_range_keeps_its_ends():
    read = GREGORIAN.read("2-4 Mar 1796")
    assert (read.earliest, read.latest) == (day_number("gregorian", 1796, 3, 2), day_number("gregorian", 1796, 3, 4))


@pytest.mark.parametrize(
    ("reader", "text", "expected"),
    [
        # Easter fell on 15 April 1770; and in 1700 on 31 March, Julian, and on 11 April, Gregorian.
        *[(GREGORIAN, text, (1770, 7, 29)) for text in ("Dom. 7 p. Trin. 1770", "7. Sonntag nach Trinitatis 1770")],
        *[(GREGORIAN, text, (1770, 7, 29)) for text in ("1770 Dom. VIII post Pent.", "7th Sunday after Trinity 1770")],
        *[(GREGORIAN, text, (1770, 4, 16)) for text in ("Feria 2 Paschae 1770", "Easter Monday 1770")],
        (GREGORIAN, "Dom. 1 Adv. 1770", (1770, 12, 2)),
        (GREGORIAN, "Dom. 2 p. Epiph. 1770", (1770, 1, 14)),
        (GREGORIAN, "Dom. Laetare 1770", (1770, 3, 25)),
        (GREGORIAN, "4th Sunday in Lent 1770", (1770, 3, 25)),
        (GREGORIAN, "Michaelmas 1700", (1700, 9, 29)),
        (GREGORIAN, "Easter Day 1700", (1700, 4, 11)),
        (JULIAN, "Easter Day 1700", (1700, 3, 31)),
        (ENGLISH, "Easter Sunday 1700", (1700, 3, 31)),
        (ENGLISH, "Easter 1770", (1770, 4, 15)),
        (ENGLISH, "Candlemas 1700/1", (1701, 2, 2)),
        (DateReader("english", year_start="lady-day"), "Candlemas 1700", (1701, 2, 2)),
        (DateReader("english", year_start="lady-day"), "Ash Wednesday 1699", (1700, 2, 14)),
        (ENGLISH, "14th 3rd month 1720", (1720, 5, 14)),
        (ENGLISH, "the 14th day of the third month 1720", (1720, 5, 14)),
        *[(ENGLISH, text, (1721, 1, 20)) for text in ("20 11mo 1720", "11mo 20 1720", "20 11 mo. 1720/1")],
        (ENGLISH, "14th 3rd month 1752", (1752, 3, 14)),
        (FROM_EASTER, "10 février 1540", (1541, 2, 10)),
        (FROM_EASTER, "20 avril 1540", (1540, 4, 20)),
        (FROM_EASTER, "5 avril 1540 avant Pâques", (1541, 4, 5)),
        (FROM_EASTER, "5 avril 1540 après Pâques", (1540, 4, 5)),
    ],
)
def test_dates_by_the_church_year_and_numbered_months(reader, text, expected):
    read = reader.read(text)
    assert (parts(read), read.problem, read.written) == (expected, None, text)


@pytest.mark.parametrize(
    ("reader", "text", "year"), [(FROM_EASTER, "5 avril 1540", 1540), (ENGLISH, "10 1mo 1720", 1720)]
)
def test_a_day_that_fits_two_years_says_so(reader, text, year):
    read = reader.read(text)
    assert (read.year, read.problem) == (year, "ambiguous-year")


@pytest.mark.parametrize(
    ("reader", "text", "message"),
    [
        (ENGLISH, "20 xi 1720/1", "Quakers"),
        (GREGORIAN, "20 11mo 1720", "english"),
        (GREGORIAN, "Dom. 27 p. Trin. 1770", "did not have"),
        (GREGORIAN, "Dom. 5 Adv. 1770", "did not have"),
        (GREGORIAN, "Advent 1770", "no month"),
        (GREGORIAN, "Tuesday before Easter 1770", "date|month"),
        (GREGORIAN, "Monday after Easter 1770", "date|month|day"),
        (GREGORIAN, "4-2 Mar 1796", "not a date"),
    ],
)
def test_what_names_no_one_day_is_refused(reader, text, message):
    with pytest.raises(UnreadableError, match=message):
        reader.read(text)


@pytest.mark.parametrize("text", ["3 tammikuuta 1750", "Tammikuu 3, 1750", "1750-tammi-03", "tammikuu 1750"])
def test_an_unknown_month_is_named(text):
    with pytest.raises(UnknownMonthError, match="tammi"):
        GREGORIAN.read(text)


@given(st.integers(day_number("julian", 1400, 1, 1), day_number("julian", 1570, 1, 1)))
def test_any_day_written_in_the_easter_year_is_read_or_called_ambiguous(number):
    year, month, day = calendar_date("julian", number)
    read = FROM_EASTER.read(f"{year - (number < easter_day('julian', year))}-{month}-{day}")
    assert read.earliest <= number <= read.latest
    assert read.problem == "ambiguous-year" or parts(read) == (year, month, day)


@pytest.mark.parametrize(
    ("text", "same_as"),
    [
        ("3/12", "3 months"),
        ("18/12", "18 months"),
        ("3/52", "3 weeks"),
        ("60/70", "60-70"),
        ("60/70 ans", "60-70"),
        ("3/4 year", "0.75"),
        ("0/4", "0-4"),
        ("81-", "81+"),
        *[(text, "5-9") for text in ("[5,10)", "[5, 10[", "(4, 9]")],
        ("[80,Inf)", "80+"),
        *[(text, "69") for text in ("in his 70th year", "im 70. Lebensjahr", "dans sa 70e année")],
        ("in her first year", "0"),
        *[(text, "60") for text in ("annorum circiter LX", "LX annorum")],
    ],
)
def test_ages(text, same_as):
    age, expected = read_age(text), read_age(same_as)
    assert (age.min_days, age.max_days, age.problem) == (expected.min_days, expected.max_days, None)
    assert age.doubtful == ("circiter" in text)


@pytest.mark.parametrize("text", ["70 Jahre weniger 3 Tage", "70 ans moins 2 mois", "70 years less 1 day"])
def test_an_age_short_of_a_birthday(text):
    assert read_age(text).years == 69


@pytest.mark.parametrize("text", ["xx years", "9/9", "70/60", "3 days less 70 years", "LX"])
def test_an_age_that_makes_no_sense_is_unread(text):
    assert read_age(text).problem == "unread"
