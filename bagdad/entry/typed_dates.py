"""Dates at the form: what carries over from the act before, and how a reading is shown."""

import re
from contextlib import suppress

from bagdad.coding.calendars import calendar_date
from bagdad.coding.dates import CenturyNeededError, DateReader, WrittenDate
from bagdad.coding.vocabulary import vocabulary_in_force
from bagdad.coding.words import fold, meanings, word_list
from bagdad.errors import UnreadableError

MONTH_NAMES = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

AFTER_IT = 1  # where a date is expected, from the one that it leans on
BEFORE_IT = -1

_WEEKDAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")  # day number 0 was a Monday
_DAY_ALONE = re.compile(r"(\[)?([0-9]{1,2}|\*)(?(1)\])(\?)?")
_DAY_AND_A_WORD = re.compile(r"(?:\D+ )?([0-9]{1,2}) ([^\d?]+)")  # adì 14 detto
_LEADING_DAY = re.compile(r"\[?[0-9]{1,2}\w*\]?\s+")
_REPUBLICAN_YEAR = re.compile(r"\s(?:de\s+)?(?:l['’])?an\s+\w+", re.IGNORECASE)
_SHORT_YEAR = re.compile(r"(?<=[\s/.-])[0-9]{2}(?=\??$)")
_SHORTEST_DITTO = 4  # `do` and `id` may be the start of a code
_DAYS_WORTH_A_REMARK = 366
_HALF_A_YEAR = 183
_ELEVEN_MONTHS = 334


def read_typed_date(text: str, reader: DateReader, before: WrittenDate | None, expected: int = 0) -> WrittenDate:
    """Read a date that may leave out its year, or its month and year. Its text is stored with them written in."""
    if before is None or before.year is None:
        return reader.read(text)
    if day := _DAY_ALONE.fullmatch(text):
        return _in_the_same_month(day[2].lstrip("0") or "*", "?" if day[1] or day[3] else "", reader, before)
    if (day := _DAY_AND_A_WORD.fullmatch(text)) and fold(day[2]) in ditto_words(reader):
        day_alone = read_typed_date(day[1], reader, before)
        return reader.read(text[: day.start(1)] + day_alone.written)
    try:
        return reader.read(text)
    except CenturyNeededError:
        return reader.read(_SHORT_YEAR.sub(lambda match: _nearest_year(int(match[0]), before.year or 0), text))
    except UnreadableError as error:
        bare, doubt = text.removesuffix("?"), "?" * text.endswith("?")
        separator = next((mark for mark in "/.-" if mark in bare and " " not in bare), " ")
        bare = bare.removesuffix(separator)
        for ending in reversed(_REPUBLICAN_YEAR.findall(before.written)):
            with suppress(UnreadableError):
                return reader.read(f"{bare}{ending}{doubt}")
        year = _written_year(reader, before)
        try:
            kept = reader.read(f"{bare}{separator}{year}{doubt}")
            turn = _turn_of_the_year(reader, before, kept, expected)
            return reader.read(f"{bare}{separator}{year + turn}{doubt}") if turn else kept
        except UnreadableError:
            raise error from None


def ditto_words(reader: DateReader) -> set[str]:
    with (reader.vocabulary or vocabulary_in_force()).in_force():
        return {word for word in word_list("ditto") if len(word) >= _SHORTEST_DITTO}


def day_beside(text: str, reader: DateReader, act: WrittenDate | None) -> WrittenDate | None:
    """Read `ieri`, `oggi` or `detto` from the date of the act. Return None for any other text."""
    with (reader.vocabulary or vocabulary_in_force()).in_force():
        days = "0" if fold(text) in ditto_words(reader) else meanings("days_ago").get(fold(text))
    if days is None:
        return None
    if act is None or not act.day or act.earliest is None or act.earliest != act.latest:
        raise UnreadableError("needs the exact day of the act")
    number = act.earliest - int(days)
    year, month, day = calendar_date(reader.calendar, number)
    doubt = "?" if act.doubtful or text.endswith("?") else ""
    date = _in_the_same_month(str(day), doubt, reader, WrittenDate("", reader.calendar, year, month))
    if date.earliest != number:  # the act was dated in another calendar than the register's
        raise UnreadableError("cannot be worked out from the date of this act")
    return date


def _turn_of_the_year(reader: DateReader, before: WrittenDate, kept: WrittenDate, expected: int) -> int:
    """Return what to add to the written year. `kept` is the date as it would be without that."""
    if not (before.month and kept.month and before.earliest and kept.earliest):
        return 0
    days = kept.earliest - before.earliest
    if days * expected < -_HALF_A_YEAR:
        return expected
    if reader.year_start != "january" and abs(days) > _ELEVEN_MONTHS:  # a few days off, across the year's start
        return -1 if days > 0 else 1
    return 0


def date_reading(date: WrittenDate, before: WrittenDate | None = None) -> str:
    """Return `Sun 14 May 1724`, in years that start on 1 January; and how far that is from `before`, if it is odd."""
    if date.year is None:
        return "undated" if date.written else ""
    exact = date.day and date.earliest is not None and date.earliest == date.latest
    weekday = _WEEKDAYS[(date.earliest or 0) % 7] if exact else None
    day = date.day if date.month else None
    text = " ".join(str(part) for part in (weekday, day, date.month and MONTH_NAMES[date.month - 1], date.year) if part)
    remarks = ["doubtful" if date.doubtful else None, _distance(before, date)]
    return ", ".join(filter(None, [text, *remarks]))


def _in_the_same_month(day: str, doubt: str, reader: DateReader, before: WrittenDate) -> WrittenDate:
    if before.calendar == "republican":
        return reader.read(f"{day} {_LEADING_DAY.sub('', before.written, count=1).removesuffix('?')}{doubt}")
    if before.month is None or before.year is None:
        raise UnreadableError("needs its month, since the date before it has none")
    month = MONTH_NAMES[before.month - 1] if day == "*" else f"{day} {MONTH_NAMES[before.month - 1]}"
    # The written year can turn in mid-month, as on 25 March.
    dates = [reader.read(f"{month} {before.year + shift:04d}{doubt}") for shift in (0, -1, 1)]
    return next((date for date in dates if date.year == before.year), dates[0])


def _written_year(reader: DateReader, date: WrittenDate) -> int:
    year, day = date.year or 0, f"{date.day or 1} {MONTH_NAMES[(date.month or 6) - 1]}"
    return next((year + shift for shift in (0, -1, 1) if reader.read(f"{day} {year + shift:04d}").year == year), year)


def _nearest_year(ending: int, year: int) -> str:
    return str(year - 50 + (ending - year + 50) % 100)


def _distance(before: WrittenDate | None, date: WrittenDate) -> str | None:
    if before is None or not (before.earliest and before.latest and date.earliest and date.latest):
        return None
    if date.latest < before.earliest:
        return "EARLIER than the last act"
    years = (date.earliest - before.latest) // _DAYS_WORTH_A_REMARK
    return f"OVER {years} YEAR{'S' * (years > 1)} after the last act" if years > 0 else None
