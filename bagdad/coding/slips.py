"""Slips of the pen: the dates that one wrong digit, or a swap, could have turned into a written one."""

import re
from collections.abc import Iterator
from dataclasses import replace

from bagdad.coding.calendars import day_number, first_day, last_day
from bagdad.coding.dates import LAST_YEAR, WrittenDate

EMENDED = "emended"  # the `problem` of a date that counts on another day than its text gives

_YEAR_IN_FIGURES = re.compile(r"(?<![0-9])[0-9]{4}(?![0-9])")

_Parts = tuple[int, int | None, int | None]


def dates_one_slip_away(date: WrittenDate, years: range) -> list[WrittenDate]:
    """Return those in the years, each with the text as it was written. Only figures can have slipped."""
    figures = _YEAR_IN_FIGURES.search(date.written)
    if figures is None or date.year is None or date.calendar == "republican":
        return []
    shift = date.year - int(figures[0])  # under another year start, or in a dual year
    if abs(shift) > 1:
        return []
    parts: set[_Parts] = {(year + shift, date.month, date.day) for year in _one_slip_away(figures[0])}
    if date.month and not any(character.isalpha() for character in date.written):
        parts |= {(date.year, month, date.day) for month in _one_slip_away(f"{date.month:02}")}
        if date.day:
            parts.add((date.year, date.day, date.month))
    parts.discard((date.year, date.month, date.day))
    dates = (_on(date, *one) for one in sorted(parts) if one[0] in years)
    return [one for one in dates if one]


def _one_slip_away(figures: str) -> Iterator[int]:
    for at in range(len(figures)):
        for digit in "0123456789":
            yield int(figures[:at] + digit + figures[at + 1 :])
    for at in range(len(figures) - 1):
        yield int(figures[:at] + figures[at + 1] + figures[at] + figures[at + 2 :])


def _on(date: WrittenDate, year: int, month: int | None, day: int | None) -> WrittenDate | None:
    """Return None if the calendar has no such date."""
    if not 1 <= year <= LAST_YEAR or (month is not None and not 1 <= month <= 12):
        return None
    if month and day:
        exact = day_number(date.calendar, year, month, day)
        if exact is None:
            return None
        earliest, latest = exact, exact
    else:
        earliest = first_day(date.calendar, year, month or 1)
        latest = last_day(date.calendar, year, month or 12)
    return replace(date, year=year, month=month, day=day, earliest=earliest, latest=latest, problem=EMENDED)
