"""Calendars, which meet at the Julian day number."""

from dataclasses import dataclass
from functools import lru_cache

from convertdate import gregorian, julian

CALENDARS = ("gregorian", "julian", "english")


@dataclass(frozen=True)
class YearStart:
    """The day on which the written year turns: before our 1 January if it is `ahead`, and otherwise after."""

    month: int
    day: int
    ahead: bool = False

    def shifts(self, month: int | None, day: int | None) -> tuple[int, ...]:
        """Return what must be added to the written year: two numbers, rising, if the date could lie on either side."""
        after, before = (-1, 0) if self.ahead else (0, 1)
        if (self.month, self.day) == (1, 1):
            return (0,)
        if month is None or (month == self.month and day is None and self.day > 1):
            return after, before
        return (after if (month, day or 1) >= (self.month, self.day) else before,)


YEAR_STARTS = {
    "january": YearStart(1, 1),
    "florentine": YearStart(3, 25),
    "lady-day": YearStart(3, 25),
    "venetian": YearStart(3, 1),
    "pisan": YearStart(3, 25, ahead=True),
    "nativity": YearStart(12, 25, ahead=True),
    "byzantine": YearStart(9, 1, ahead=True),
    "easter": YearStart(3, 22),  # at the earliest; `easter_shifts` places a date
}

_IN_ITALIAN = {
    "comune": "january",
    "moderno": "january",
    "fiorentino": "florentine",
    "veneto": "venetian",
    "veneziano": "venetian",
    "pisano": "pisan",
    "natività": "nativity",
    "nativita": "nativity",
    "bizantino": "byzantine",
    "pasqua": "easter",
    "giuliano": "julian",
    "gregoriano": "gregorian",
}

_FIRST_GREGORIAN_EASTER = 1583
_LAST_ENGLISH_JULIAN_DAY = (1752, 9, 2)
_FIRST_ENGLISH_GREGORIAN_DAY = (1752, 9, 14)


def in_english(style: str) -> str:
    """Return `florentine` for `fiorentino` or `stile fiorentino`. Any other word comes back as it is."""
    return _IN_ITALIAN.get(style.strip().lower().removeprefix("stile "), style)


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


def calendar_of_easter(calendar: str, year: int) -> str:
    """Return `julian` or `gregorian`. Before the reform there was only one Easter, whatever the calendar is called."""
    last_julian = _LAST_ENGLISH_JULIAN_DAY[0] if calendar == "english" else _FIRST_GREGORIAN_EASTER - 1
    return "julian" if calendar == "julian" or year <= last_julian else "gregorian"


@lru_cache(maxsize=4096)
def easter_day(calendar: str, year: int) -> int:
    """Return the day number of Easter Sunday."""
    from convertdate.holidays import easter  # it loads the tables of other calendars, which few imports need

    church = "orthodox" if calendar_of_easter(calendar, year) == "julian" else "western"
    return int(gregorian.to_jd(*easter(year, church)) + 0.5)


def easter_shifts(calendar: str, year: int, month: int | None, day: int | None) -> tuple[int, ...]:
    """Return what must be added to a year that runs from Easter to Easter. It can hold a day twice, or lack it."""
    if month is None:
        return 0, 1
    start, end = (calendar_date(calendar_of_easter(calendar, y), easter_day(calendar, y))[1:] for y in (year, year + 1))
    in_this_year = (month, day or 31) >= start
    in_the_next = (month, day or 1) < end
    if in_this_year == in_the_next:
        return 0, 1
    return (0,) if in_this_year else (1,)


def calendar_date(calendar: str, number: int) -> tuple[int, int, int]:
    """Return the year, month and day of a day number in the `julian` or the `gregorian` calendar."""
    year, month, day = (julian if calendar == "julian" else gregorian).from_jd(number - 0.5)
    return year, month, day


def gregorian_date(number: int) -> tuple[int, int, int]:
    """Return the year, month and day of a day number."""
    return calendar_date("gregorian", number)
