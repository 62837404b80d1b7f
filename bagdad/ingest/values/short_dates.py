"""Dates that leave their month or year to a heading, to another column, or to a ditto mark."""

import re
from collections.abc import Sequence
from contextlib import suppress

from bagdad.coding.column import Column
from bagdad.coding.date_pieces import ROMAN_MONTHS, date_pieces, ditto_inside, named_month
from bagdad.coding.dates import date_order_shown
from bagdad.coding.words import is_unknown, word_list
from bagdad.engines.arrays import BoolArray
from bagdad.errors import UnreadableError

_YEAR = re.compile(r"1[0-9]{3}(/[0-9]{1,4})?|20[0-9]{2}")
_DAY = re.compile(r"[0-9]{1,2}(?:[^\W\d_]{1,3})?")


def heading_parts(text: str) -> tuple[str, str] | None:
    """Return the month and the year of `1700`, `Anno 1700` or `May 1700`; and None for any other text."""
    pieces = _pieces(text)
    if not 1 <= len(pieces) <= 2 or not _YEAR.fullmatch(pieces[-1]):
        return None
    if len(pieces) == 1:
        return "", pieces[0]
    return (pieces[0], pieces[1]) if named_month(pieces[0]) else None


def lacks_its_year(text: str) -> bool:
    """Whether a text is a day and a month alone, as `14 May` and `14/5` are."""
    pieces = _pieces(text)
    days = [piece for piece in pieces if _DAY.fullmatch(piece) and not named_month(piece)]
    return len(pieces) == 2 and bool(days) and all(piece in days or named_month(piece) for piece in pieces)


def with_year(text: str, year: str) -> str:
    return f"{text} {year.removesuffix('.0')}" if not is_unknown(year) and lacks_its_year(text) else text


def under_their_headings(dates: Column[str], is_heading: BoolArray) -> Column[str] | None:
    """Return the dates with what their headings supply; or None if the acts below them are of other years."""
    full = []
    month = year = ""
    strays = 0
    for row in range(len(dates)):
        text = dates[row]
        if is_heading[row]:
            month, year = heading_parts(text) or ("", "")
        elif month and _DAY.fullmatch(text.rstrip(".")):
            text = f"{text} {month} {year}"
        else:
            text = with_year(text, year)
            strays += bool(is_heading[row - 1]) and year[2:4] not in text and not is_unknown(text)
        full.append(text)
    return Column.of(full) if 2 * strays < is_heading.sum() else None


def with_inner_dittos_read(dates: Column[str], order: str | None) -> tuple[Column[str], int]:
    """Return the dates with `14 detto` and `3 June "` written out from the date above; and how many those were."""
    if not _may_have_dittos(dates.values) or not any(map(ditto_inside, dates.values)):
        return dates, 0
    shown = {date_order_shown(text) for text in dates.values} - {None, "either"}
    order = order or (shown.pop() if len(shown) == 1 else None)
    full = []
    above = ""
    read = 0
    for row in range(len(dates)):
        text = dates[row]
        sides = ditto_inside(text)
        if sides and (written_out := _written_out(*sides, above=above, order=order)):
            text = written_out
            read += 1
        above = text
        full.append(text)
    return Column.of(full), read


def _may_have_dittos(texts: Sequence[str]) -> bool:
    """A search of all the texts at once, since nearly every column has none."""
    joined = "\n".join(texts).casefold()
    return any(mark in joined for mark in ('"', "''", *"”“„〃»:", *word_list("ditto")))


def _written_out(before: str, after: str, *, above: str, order: str | None) -> str | None:
    """The mark stands for the month, the year or both. It is not trusted with a year in which the months go back."""
    earlier = _day_month_year(above, order)
    start = _pieces(before)
    end = _pieces(after)
    if earlier is None or not start or len(end) > 1 or (end and not _YEAR.fullmatch(end[0])):
        return None
    _, month, year = earlier
    if len(start) == 2 and not end and lacks_its_year(before):
        own = _day_month_year(f"{before} {year}", order)
        if own is None or _month_number(own[1]) < _month_number(month):
            return None
        day, month, _ = own
    elif len(start) == 1 and _DAY.fullmatch(start[0]):
        day = start[0]
    else:
        return None
    return f"{day} {month} {end[0] if end else year}"


def _day_month_year(text: str, order: str | None) -> tuple[str, str, str] | None:
    """The month is given by its name or a Roman numeral, so that the result is in no doubt of its order."""
    pieces = _pieces(text)
    if len(pieces) != 3 or ditto_inside(text):
        return None
    day, month, year = pieces
    if _YEAR.fullmatch(day):
        day, year = year, day
    elif named_month(day) or (month.isdecimal() and order == "mdy"):
        day, month = month, day
    elif month.isdecimal() and order is None:
        return None
    if month.isdecimal() and 1 <= int(month) <= len(ROMAN_MONTHS):
        month = ROMAN_MONTHS[int(month) - 1].upper()
    return (day, month, year) if named_month(month.lower()) else None


def _month_number(month: str) -> int:
    return named_month(month.lower()) or 0


def _pieces(text: str) -> list[str]:
    with suppress(UnreadableError):
        return date_pieces(text)[0]
    return []
