"""Dates by the church's year: `Michaelmas 1700`, `Dom. 7 p. Trin. 1770`, `Feria 2 Paschae 1750`."""

import re
from dataclasses import dataclass

from bagdad.coding.calendars import calendar_date, calendar_of_easter, easter_day, first_day
from bagdad.coding.date_pieces import without_ordinal_ending
from bagdad.coding.numerals import whole_number
from bagdad.coding.vocabulary import for_each_vocabulary
from bagdad.coding.words import fold, meanings, word_list

_YEAR_LAST = re.compile(r"(.*\D)([0-9]{4}(?:/[0-9]{1,4})?)[\s.?\]]*")
_YEAR_FIRST = re.compile(r"\[?([0-9]{4}(?:/[0-9]{1,4})?)(\D.*)")
_EASTER = "easter+0"
_PENTECOST = "easter+49"
_TRINITY = "easter+56"
_CHRISTMAS = "12-25"
_EPIPHANY = "01-06"
_KEPT_FOR_THREE_DAYS = (_EASTER, _PENTECOST, _CHRISTMAS)
_SEASONS = ("advent", "lent")
_SUNDAY = 6  # day number 0 was a Monday


@dataclass(frozen=True)
class FeastDay:
    """`feast` is a key of `[feasts]`. The day is the nth Sunday after it, or in it; or the nth day of it."""

    feast: str
    sunday: int = 0
    day: int = 1

    def in_year(self, calendar: str, year: int) -> tuple[int, int] | None:
        """Return the month and the day, or None if that year has no such Sunday."""
        calendar = calendar_of_easter(calendar, year)
        number = self._day_number(calendar, year)
        if number is None:
            return None
        found, month, day = calendar_date(calendar, number)
        return (month, day) if found == year else None

    def _day_number(self, calendar: str, year: int) -> int | None:
        easter = easter_day(calendar, year)
        christmas = first_day(calendar, year, 12) + 24
        advent = _sunday_after(christmas - 29)
        if self.feast.startswith("easter"):
            start = easter + int(self.feast.removeprefix("easter"))
        elif self.feast in _SEASONS:
            start = advent - 7 if self.feast == "advent" else easter - 49
        else:
            month, day = map(int, self.feast.split("-"))
            start = first_day(calendar, year, month) + day - 1
        if not self.sunday:
            return start + self.day - 1
        # Each run of numbered Sundays ends where the next begins.
        ends = {_EPIPHANY: easter - 63, "lent": easter, _EASTER: easter + 49, "advent": christmas}
        ends |= {_PENTECOST: advent, _TRINITY: advent}
        number = _sunday_after(start) + 7 * (self.sunday - 1)
        return number if number < ends.get(self.feast, start + 8) else None


def feast_day(text: str) -> tuple[FeastDay, str] | None:
    """Return the day that a text names, and its year as written; or None if it names no feast."""
    if match := _YEAR_LAST.fullmatch(text):
        words, year = match[1], match[2]
    elif match := _YEAR_FIRST.fullmatch(text):
        words, year = match[2], match[1]
    else:
        return None
    pieces = fold(words).split()
    for start in range(len(pieces)):  # the longest name wins, so that Easter Monday is not Easter
        if feast := _feasts().get(_name(pieces[start:])):
            day = _counted_from(feast, pieces[:start])
            return (day, year) if day else None
    return None


def _counted_from(feast: str, pieces: list[str]) -> FeastDay | None:
    is_sunday = any(piece in word_list("sundays") for piece in pieces)
    is_after = any(piece in word_list("feast_after") for piece in pieces)
    rest = [without_ordinal_ending(piece) for piece in pieces if piece not in _small_words()]
    number = whole_number(" ".join(rest)) if rest else None
    if rest and not number:
        return None
    if feast in _SEASONS:
        return FeastDay(feast, sunday=number) if number and not is_after else None
    if is_after:
        return FeastDay(feast, sunday=number or 1) if is_sunday or number else None
    if number is None:
        return FeastDay(feast)
    if feast in (_TRINITY, _EPIPHANY):  # `7 Trin.` leaves out the word for after
        return FeastDay(feast, sunday=number)
    if feast in _KEPT_FOR_THREE_DAYS and number <= 3 and not is_sunday:
        return FeastDay(feast, day=number)
    return None


def _name(pieces: list[str]) -> str:
    """A name starts with a word of its own. `Easter Day` and `Easter Sunday` are `Easter`."""
    while len(pieces) > 1 and (pieces[-1] in word_list("feast_fillers") or pieces[-1] in word_list("sundays")):
        pieces = pieces[:-1]
    return " ".join(pieces)


@for_each_vocabulary
def _feasts() -> dict[str, str]:
    return {_name(name.split()): feast for name, feast in meanings("feasts").items()}


@for_each_vocabulary
def _small_words() -> frozenset[str]:
    return word_list("feast_fillers") | word_list("sundays") | word_list("feast_after")


def _sunday_after(number: int) -> int:
    return number + (_SUNDAY - number - 1) % 7 + 1
