"""Dates that are no day, month and year in a row: feasts, Quaker months, ranges, and the two sides of Easter."""

from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING

from bagdad.coding.calendars import first_day
from bagdad.coding.date_forms import numbered_month, range_ends, side_of_easter
from bagdad.coding.feasts import FeastDay, feast_day
from bagdad.errors import UnreadableError

if TYPE_CHECKING:
    from bagdad.coding.dates import DateReader, WrittenDate

_FIRST_YEAR_FROM_JANUARY = 1752  # until then the Quakers' first month was March
_TWO_EASTERS = (1724, 1744)  # German and Danish Protestants kept it a week before Rome


def read_rarer_date(reader: "DateReader", text: str) -> "WrittenDate | None":
    """Return None if the text is in none of these forms. The result's `written` is for the caller to set."""
    if side := side_of_easter(text):
        return _beside_easter(reader, *side)
    if feast := feast_day(text):
        return _feast(reader, *feast)
    if numbered := numbered_month(text):
        return _quaker(reader, *numbered)
    if ends := range_ends(text):
        with suppress(UnreadableError):
            return _between(reader.read(ends[0]), reader.read(ends[1]))
    return None


def _in_our_years(reader: "DateReader") -> "DateReader":
    return replace(reader, year_start="january", year_start_until=None)


def _beside_easter(reader: "DateReader", text: str, shift: int) -> "WrittenDate":
    if reader.year_start != "easter":
        raise UnreadableError("is dated from Easter, which needs --year-start easter")
    date = _in_our_years(reader).read(text)
    if date.year is None:
        return date
    return _in_our_years(reader).read_parts(f"{date.year + shift:04d}", str(date.month or ""), str(date.day or ""))


def _feast(reader: "DateReader", feast: FeastDay, year_text: str) -> "WrittenDate":
    """The day depends on our year, and under another year start our year depends on the day."""
    written = _in_our_years(reader).read(year_text).year or 0
    is_dual = "/" in year_text
    found = []
    for shift in (0,) if is_dual else (0, 1, -1):
        day = feast.in_year(reader.calendar, written + shift) if min(written, written + shift) > 0 else None
        if day and (is_dual or shift in reader.year_shifts(written, *day)):
            found.append(_in_our_years(reader).read_parts(f"{written + shift:04d}", *map(str, day)))
    if not found:
        raise UnreadableError("names a day that its year did not have")
    if len(found) > 1:
        earliest, latest = sorted(date.earliest or 0 for date in found[:2])
        return replace(found[0], earliest=earliest, latest=latest, problem="ambiguous-year")
    is_movable = not feast.feast[0].isdigit() and feast.feast != "advent"
    return replace(found[0], doubtful=is_movable and reader.calendar == "gregorian" and found[0].year in _TWO_EASTERS)


def _quaker(reader: "DateReader", year_text: str, number: int, day: str) -> "WrittenDate":
    year = int(year_text[:4])
    if year >= _FIRST_YEAR_FROM_JANUARY:
        return _in_our_years(reader).of_pieces("", year_text, str(number), day)
    if reader.calendar == "gregorian":
        raise UnreadableError("numbers its month as Quakers did, from March, which needs --calendar english")
    month = (number + 1) % 12 + 1
    date = replace(reader, year_start="lady-day", year_start_until=None).of_pieces("", year_text, str(month), day)
    if month == 3 and date.year == year + 1 and "/" not in year_text and reader.year_start == "january":
        # Some began the year with the first month, and others on its 25th day.
        earliest = first_day(reader.calendar, year, month) + (date.day or 1) - 1
        return replace(date, year=year, earliest=earliest, problem="ambiguous-year")
    return date


def _between(first: "WrittenDate", last: "WrittenDate") -> "WrittenDate | None":
    """A range has the year, and the month, only if both its ends do."""
    if first.earliest is None or last.latest is None or first.earliest >= last.latest:
        return None
    year = first.year if first.year == last.year else None
    month = first.month if year and first.month == last.month else None
    problem = "ambiguous-year" if year and "ambiguous-year" in (first.problem, last.problem) else None
    return replace(first, year=year, month=month, day=None, latest=last.latest, problem=problem)
