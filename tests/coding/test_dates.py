from contextlib import suppress
from datetime import date
from itertools import product

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bagdad.coding.calendars import day_number
from bagdad.coding.dates import DateReader, date_order_shown
from bagdad.errors import UnreadableError

GREGORIAN, JULIAN, ENGLISH = (DateReader(calendar) for calendar in ("gregorian", "julian", "english"))


def parts(read):
    return read.year, read.month, read.day


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("14/07/1630", (1630, 7, 14)),
        ("07/14/1630", (1630, 7, 14)),
        ("1630-07-14", (1630, 7, 14)),
        ("1630/7/14", (1630, 7, 14)),
        ("1630-07-14 00:00:00", (1630, 7, 14)),
        ("14.7.1630", (1630, 7, 14)),
        ("21st June 1801", (1801, 6, 21)),
        ("June 21st, 1801", (1801, 6, 21)),
        ("Sunday the 21st of JUNE 1801", (1801, 6, 21)),
        ("21-Jun-1801", (1801, 6, 21)),
        ("3 Sept. 1801", (1801, 9, 3)),
        ("4 10ber 1721", (1721, 12, 4)),
        ("10ber 1721", (1721, 12, None)),
        ("4 Xber 1721", (1721, 12, 4)),
        ("12.IV.1755", (1755, 4, 12)),
        ("12.X.1755", (1755, 10, 12)),
        ("May 1724", (1724, 5, None)),
        ("5/1724", (1724, 5, None)),
        ("1724-05", (1724, 5, None)),
        ("1724-05-00", (1724, 5, None)),
        ("* May 1724", (1724, 5, None)),
        ("? May 1724", (1724, 5, None)),
        ("1_ May 1724", (1724, 5, None)),
        ("1[38] May 1724", (1724, 5, None)),
        ("27 * 1700", (1700, None, 27)),
        ("5 * 1700", (1700, None, 5)),
        ("* \t*  1700", (1700, None, None)),
        ("1724", (1724, None, None)),
        ("1834-xx-11", (1834, None, 11)),
        ("1885-n/a", (1885, None, None)),
        ("3 May 172_", (None, 5, 3)),
        ("3 May 17*", (None, 5, 3)),
        ("3 May 172?", (None, 5, 3)),
        ("3 May *", (None, 5, 3)),
        ("11 Feb 1723/4", (1724, 2, 11)),
        ("6 Jan 1699/00", (1700, 1, 6)),
        ("6 Jan 1699/1700", (1700, 1, 6)),
        ("20 Mar 1697/98", (1698, 3, 20)),
        ("20/3/1697/8", (1698, 3, 20)),
        ("* 1709/10", (1710, None, None)),
        ("", (None, None, None)),
        ("s.d.", (None, None, None)),
        ("no date", (None, None, None)),
    ],
)
def test_a_date_gives_what_it_states_and_no_more(text, expected):
    read = ENGLISH.read(text)
    assert (parts(read), read.written, read.problem) == (expected, text, None)


@pytest.mark.parametrize(
    "text",
    [
        *("11 Feb 1723/5", "32 May 1700", "14/13/1700", "3 Maybe 1700", "3 May", "May 24", "3 May 172", "3 May 17000"),
        *("41234", "3654", "04/05/1700", "3 May 30", "1 2 3 4", "3 May June 1700", "1700-1710", "14-12 May 1700"),
    ],
)
def test_anything_else_is_refused(text):
    with pytest.raises(UnreadableError):
        ENGLISH.read(text)


@pytest.mark.parametrize(
    "text", ["[3 May 1700]", "3 May 1700?", "3 May 1700 ?", "[3] May 1700", "3? May 1700", "c. 3 May 1700"]
)
def test_a_doubtful_date_is_read_and_marked(text):
    assert (parts(GREGORIAN.read(text)), GREGORIAN.read(text).doubtful) == ((1700, 5, 3), True)
    assert not GREGORIAN.read("3 May 1700").doubtful


@pytest.mark.parametrize(
    ("reader", "text", "problem"),
    [
        (JULIAN, "29 Feb 1700", None),
        (GREGORIAN, "29 Feb 1700", "impossible-day"),
        (ENGLISH, "29 Feb 1735/6", None),
        (ENGLISH, "29 Feb 1736/7", "impossible-day"),
        (ENGLISH, "29 Feb 1800", "impossible-day"),
        (ENGLISH, "5 Sep 1752", "impossible-day"),
        (GREGORIAN, "[1866-09-31]", "impossible-day"),
    ],
)
def test_a_day_is_possible_or_not_by_the_registers_calendar(reader, text, problem):
    assert reader.read(text).problem == problem
    assert None not in parts(reader.read(text))


def test_day_numbers_meet_across_calendars():
    assert JULIAN.read("29 Feb 1700").earliest == 2342042
    assert day_number("julian", 1582, 10, 4) + 1 == day_number("gregorian", 1582, 10, 15) == 2299161
    assert ENGLISH.read("2 Sep 1752").latest + 1 == ENGLISH.read("14 Sep 1752").earliest
    september = ENGLISH.read("Sep 1752")
    assert september.latest - september.earliest + 1 == 19


def test_unread_digits_of_a_year_leave_an_interval():
    read = GREGORIAN.read("3 May 172_")
    assert (read.earliest, read.latest) == (day_number("gregorian", 1720, 5, 1), day_number("gregorian", 1729, 5, 31))


def test_order_and_century_are_the_columns():
    assert parts(DateReader(order="mdy", century=1600).read("01/03/30")) == (1630, 1, 3)
    assert parts(DateReader(order="dmy", century=1600).read("01/03/30")) == (1630, 3, 1)
    with pytest.raises(UnreadableError):
        DateReader(order="dmy").read("07/14/1630")
    texts = ["14/7/1630", "7/14/1630", "4/7/1630", "7/7/1630", "4 July 1630", "1630-07-04", "4 * 1630"]
    assert [date_order_shown(text) for text in texts] == ["dmy", "mdy", "either", None, None, None, None]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (("1700", "May", "3"), (1700, 5, 3)),
        (("1723/4", "2.0", ""), (1724, 2, None)),
        (("", "5", "NA"), (None, 5, None)),
    ],
)
def test_a_date_in_three_cells(cells, expected):
    assert parts(GREGORIAN.read_parts(*cells)) == expected


@given(
    st.dates(date(1000, 1, 1), date(2099, 12, 31)), st.sampled_from(["%d %B %Y", "%b %d, %Y", "%Y-%m-%d", "%d/%m/%Y"])
)
def test_any_gregorian_date_agrees_with_the_standard_library(day, pattern):
    read = DateReader(order="dmy").read(day.strftime(pattern))
    assert parts(read) == (day.year, day.month, day.day)
    assert read.earliest == read.latest == day.toordinal() + 1721425


@given(
    st.text() | st.lists(st.sampled_from([*"0179/-*_?[] x.²٣", "May", "1700", "1699/", "st"]), max_size=8).map("".join)
)
def test_no_text_raises_anything_but_a_refusal(text):
    assert date_order_shown(text) in (None, "dmy", "mdy", "either")
    for read in (
        lambda: ENGLISH.read(text),
        lambda: ENGLISH.read_parts(text, "1", "1"),
        lambda: ENGLISH.read_parts("1700", text, text),
    ):
        with suppress(UnreadableError):
            found = read()
            assert found.earliest is None or found.earliest <= found.latest


@pytest.mark.parametrize("order", [None, "dmy", "mdy"])
@pytest.mark.parametrize("calendar", ["gregorian", "julian", "english"])
def test_the_short_way_of_reading_plain_dates_agrees_with_the_long_one(calendar, order):
    reader, taken = DateReader(calendar, order, century=1600), 0
    ends = ["0", "00", "1", "02", "12", "13", "29", "31", "32", "001", "0000", "0012", "1700", "1752", "2101"]
    for first, month, last, mark in product(ends, ["0", "2", "09", "13", "Feb", "settembre", "foo"], ends, " /"):
        if short := reader._plain(text := mark.join([first, month, last])):
            assert short == reader._any(text)
            taken += 1
    assert taken > 100
