"""Calendars, which meet at the Julian day number."""

from functools import lru_cache

from convertdate import gregorian, julian

CALENDARS = ("gregorian", "julian", "english")

_LAST_ENGLISH_JULIAN_DAY = (1752, 9, 2)
_FIRST_ENGLISH_GREGORIAN_DAY = (1752, 9, 14)


def day_number(calendar: str, year: int, month: int, day: int) -> int | None:
    """Return the Julian day number of a date, or None if its month has no such day."""
    if calendar == "english":
        if _LAST_ENGLISH_JULIAN_DAY < (year, month, day) < _FIRST_ENGLISH_GREGORIAN_DAY:
            return None
        calendar = "julian" if (year, month, day) <= _LAST_ENGLISH_JULIAN_DAY else "gregorian"
    number = first_day(calendar, year, month) + day - 1
    return number if day >= 1 and number <= last_day(calendar, year, month) else None


@lru_cache(maxsize=16_384)
def first_day(calendar: str, year: int, month: int) -> int:
    """Return the day number on which a month starts."""
    is_julian = calendar == "julian" or (calendar == "english" and (year, month, 1) <= _LAST_ENGLISH_JULIAN_DAY)
    # convertdate counts from noon, so midnight is half a day short.
    return int((julian if is_julian else gregorian).to_jd(year, month, 1) + 0.5)


def last_day(calendar: str, year: int, month: int) -> int:
    """Return the day number on which a month ends."""
    return first_day(calendar, year + month // 12, month % 12 + 1) - 1
