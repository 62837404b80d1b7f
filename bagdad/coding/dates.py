"""Dates as registers write them: partial, doubtful, with dual years, in any calendar."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from bagdad.coding.calendars import YEAR_STARTS, day_number, easter_shifts, first_day, gregorian_date, last_day
from bagdad.coding.date_pieces import (
    DIGITS_OR_UNREAD,
    PLAIN,
    date_pieces,
    day_in_figures,
    ditto_inside,
    is_partly_read,
    is_strange_word,
    named_month,
    part_number,
    single_piece,
)
from bagdad.coding.numerals import roman, whole_number
from bagdad.coding.rarer_dates import read_rarer_date
from bagdad.coding.republican import republican_days
from bagdad.coding.vocabulary import Vocabulary, for_each_vocabulary, vocabulary_in_force
from bagdad.coding.words import is_doubtful, is_unknown, meanings, word_list
from bagdad.errors import UnreadableError

DATE_ORDERS = ("dmy", "mdy")
LAST_YEAR = 2100  # later "years" are slips, or a spreadsheet's day numbers
LAST_MONTH_OF_DUAL_YEARS = 4

_REPUBLICAN_YEAR = re.compile(r"\[?(l['’])?an ", re.IGNORECASE)
_MORE_VENETO = re.compile(r"(.{8,80}?) \(?(?:m\.? ?v\.?|more veneto)\)?", re.IGNORECASE)
_WORD_BETWEEN_FIGURES = re.compile(r"[0-9]\W*[^\W\d_]\D*[0-9]")
_COMPACT = re.compile(r"(1[3-9][0-9]{2}|20[0-9]{2})([01][0-9])([0-3][0-9])")  # no such date can be day-first
_WITH_EQUIVALENT = re.compile(r"([^()]{8,100})\(([^()]{8,60})\)")
# `5 * 1700` is `5 May 1700` with the month unread, in any order of dates in figures.
_UNREAD_MONTH_NAME = re.compile(r"\[?\d{1,2}\s+[*_?]+\s")
_STARTS_AS_A_YEAR = re.compile(r"[0-9][0-9_*x]{3}")
_IN_NO_DOUBT_OF_ORDER = re.compile(r"[0-9]+[-/. ][A-Za-z]{3,}[-/. ][0-9]+|[0-9]{4}-[0-9-]+")
_DUAL_YEAR = re.compile(r"(\d{4})/([\d_*]{1,4})")


class CenturyNeededError(UnreadableError):
    """A year has two digits, and no century was given."""


@dataclass(frozen=True, slots=True)
class WrittenDate:
    """A date's text and what can be known from it. `earliest` and `latest` are Julian day numbers."""

    written: str
    calendar: str = "gregorian"
    year: int | None = None
    month: int | None = None
    day: int | None = None
    earliest: int | None = None
    latest: int | None = None
    doubtful: bool = False
    problem: str | None = None  # `impossible-day`, `ambiguous-year` or `unread`


@dataclass(frozen=True)
class DateReader:
    """Reads the dates of one column. `order` settles 04/05/1700, and `century` settles 04/05/30.

    `year_start` is a key of `YEAR_STARTS`, and `year_start_until` the last year written in that style.
    Without a `vocabulary` it reads the words that are in force.
    """

    calendar: str = "gregorian"
    order: str | None = None
    century: int | None = None
    year_start: str = "january"
    year_start_until: int | None = None
    vocabulary: Vocabulary | None = None

    def read(self, text: str) -> WrittenDate:
        """Read a whole date, or raise `UnreadableError`. A blank, or a word for it, is an unknown date."""
        if self.vocabulary and self.vocabulary != vocabulary_in_force():
            return self.vocabulary.applied_to(self.read)(text)
        return self._plain(text) or self._any(text)

    def _plain(self, text: str) -> WrittenDate | None:
        """Read `14 May 1724`, `14/05/1724` or `1724-05-14`, as `_any` does. A large file has 100,000 of them."""
        plain = PLAIN.fullmatch(text.casefold())
        if plain is None or self.year_start != "january":
            return None
        pieces = plain.group(1, 3, 4)
        day, month_text, year = pieces[::-1] if len(pieces[0]) == 4 else pieces
        if len(year) != 4 or len(day) > 2:
            return None
        if month_text.isdigit() and len(pieces[0]) != 4 and self.order != "dmy":
            if self.order is None:
                return None
            day, month_text = month_text, day
        month = _plain_month(vocabulary_in_force(), self.calendar, year, month_text)
        if month and 1 <= (number := int(day)) <= month[3]:
            exact = month[2] + number - 1
            return WrittenDate(text, self.calendar, month[0], month[1], number, exact, exact)
        return None

    def _any(self, text: str) -> WrittenDate:
        if is_unknown(text):
            return WrittenDate(text, self.calendar)
        if text[-1] in "vV.oO)" and (venetian := _MORE_VENETO.fullmatch(text)):
            return replace(replace(self, year_start="venetian", year_start_until=None).read(venetian[1]), written=text)
        if "(" in text and (both := _WITH_EQUIVALENT.fullmatch(text)):
            return self._with_equivalent(text, both[1].strip(), both[2])
        pieces, approximate = date_pieces(text)
        if _lacks_a_part(pieces) and ditto_inside(text):  # without its mark, `4 " 1700` would be April
            raise UnreadableError("has a ditto mark, but the date above it does not show what that stands for")
        doubtful = approximate or is_doubtful(text)
        if days := republican_days(pieces, year_alone=bool(_REPUBLICAN_YEAR.match(text))):
            return _converted(text, *days, doubtful=doubtful)
        try:
            return self.of_pieces(text, *self._year_month_day(text, pieces), doubtful=doubtful)
        except CenturyNeededError:
            raise
        except UnreadableError:
            if date := read_rarer_date(self, text):
                return replace(date, written=text, doubtful=doubtful or date.doubtful)
            raise

    def read_parts(self, year: str, month: str, day: str) -> WrittenDate:
        """Read a date from three cells."""
        if self.vocabulary and self.vocabulary != vocabulary_in_force():
            return self.vocabulary.applied_to(self.read_parts)(year, month, day)
        cells = [year, month, day]
        written = "-".join(cell or "xx" for cell in cells[: max((i + 1 for i in range(3) if cells[i]), default=0)])
        pieces = [piece for cell in cells[::-1] if not is_unknown(cell) for piece in date_pieces(cell)[0]]
        if days := republican_days(pieces, year_alone=False):
            return _converted(" ".join(cells[::-1]).strip(), *days, doubtful=is_doubtful(written))
        year, month, day = (single_piece(cell) for cell in cells)
        return self.of_pieces(written, year, month, day, doubtful=is_doubtful(written))

    def year_shifts(self, year: int, month: int | None, day: int | None) -> tuple[int, ...]:
        """Return what must be added to a written year to give ours; two numbers if the date leaves that open."""
        if self.year_start == "easter":
            shifts = easter_shifts(self.calendar, year, month, day)
        else:
            shifts = YEAR_STARTS[self.year_start].shifts(month, day)
        until = self.year_start_until
        if until is None or year <= until:
            return shifts
        # When a style that ran ahead was given up, the last months of one year were written as those of the next.
        return (-1, 0) if year == until + 1 and -1 in shifts else (0,)

    def _with_equivalent(self, text: str, first: str, second: str) -> WrittenDate:
        """Read `12 pluviôse an IV (1 février 1796)`, or a date with a remark such as `(approximately)`."""
        pieces, approximate = date_pieces(second)
        date = self.read(first)
        if pieces and self.read(second).earliest != date.earliest:
            raise UnreadableError("gives two dates that differ")
        return replace(date, written=text, doubtful=date.doubtful or approximate)

    def _year_month_day(self, text: str, pieces: list[str]) -> tuple[str, str, str]:
        if len(pieces) > 3 and named_month(pieces[-2]) and whole_number(day := " ".join(pieces[:-2])):
            pieces = [day, *pieces[-2:]]  # a day in several words
        if not 1 <= len(pieces) <= 3:
            raise UnreadableError("is not a date that can be read")
        if len(pieces) == 2 and all(map(str.isdigit, pieces)) and _WORD_BETWEEN_FIGURES.search(text):
            raise UnreadableError("has no month that can be read")  # `3 A 1700` is not March
        if len(pieces) == 1 and (compact := _COMPACT.fullmatch(pieces[0])):
            return compact[1], compact[2], compact[3]
        if _STARTS_AS_A_YEAR.match(pieces[0]):
            year, month, day = [*pieces, "*", "*"][:3]
            return (year, day, month) if day in meanings("months") else (year, month, day)
        *rest, year = pieces
        if len(rest) < 2:
            if len(year) < 4 and year.isdigit():
                raise UnreadableError("has no year that can be read")
            return year, rest[0] if rest else "*", "*"
        first, second = rest
        if first in meanings("months") and second not in meanings("months"):
            return year, first, second
        if named_month(second) is not None or _UNREAD_MONTH_NAME.match(text):
            return year, second, first
        if named_month(first) is not None:
            return year, first, second
        if is_strange_word(second) or is_partly_read(second):
            return year, second, first
        if is_strange_word(first) or is_partly_read(first):
            return year, first, second
        order = self.order or _order_shown(first, second)
        if order == "either":
            raise UnreadableError("could be day-first or month-first")
        return (year, first, second) if order == "mdy" else (year, second, first)

    def of_pieces(
        self, written: str, year_text: str, month_text: str, day_text: str, *, doubtful: bool = False
    ) -> WrittenDate:
        """Read a date whose year, month and day are told apart already. `*` stands for one that is unread."""
        years = self._years(year_text)
        month = named_month(month_text) or part_number(month_text, 12, "month")
        day = part_number(day_in_figures(day_text), 31, "day")
        if years is None:
            return WrittenDate(written, self.calendar, None, month, day, doubtful=doubtful)
        if "/" in year_text and month and not self._has_dual_years(month):
            raise UnreadableError(
                "has a dual year, but none falls in that month. If the months are numbered from March, "
                "as Quakers did, write 11mo for the eleventh"
            )
        shifts = (0,) if "/" in year_text else self.year_shifts(years[0], month, day)
        first, last = max(years[0] + shifts[0], 1), max(years[1] + shifts[-1], 1)
        year = first if years[0] == years[1] else None
        earliest, latest = first_day(self.calendar, first, month or 1), last_day(self.calendar, last, month or 12)
        if len(shifts) > 1 and year:
            start = YEAR_STARTS[self.year_start]
            if self.year_start == "easter":
                latest = latest if month else last_day(self.calendar, last, 4)
            elif years[0] <= (self.year_start_until or LAST_YEAR) and first < last:
                earliest, after = (first_day(self.calendar, end, start.month) + start.day - 1 for end in (first, last))
                latest = after - 1
            return WrittenDate(
                written, self.calendar, years[0], month, day, earliest, latest, doubtful, "ambiguous-year"
            )
        problem = None
        if year and month and day:
            exact = day_number(self.calendar, year, month, day)
            if exact is None:
                problem = "impossible-day"
            else:
                earliest = latest = exact
        return WrittenDate(written, self.calendar, year, month, day, earliest, latest, doubtful, problem)

    def _has_dual_years(self, month: int) -> bool:
        """Only the months between the two starts of the year belong to two years."""
        start = YEAR_STARTS[self.year_start]
        return month <= LAST_MONTH_OF_DUAL_YEARS or (start.ahead and month >= start.month)

    def _years(self, text: str) -> tuple[int, int] | None:
        """Return the first and the last year that the text can mean."""
        if "/" in text:
            year = later_of_dual_year(text)
            return year, year
        if text.startswith("md") and (number := roman(text)):
            return number, number
        if not DIGITS_OR_UNREAD.fullmatch(text) or len(text) > 4:
            raise UnreadableError("is not a date that can be read")
        if not text.isdigit():
            if (len(text) < 4 and "*" not in text) or not text[0].isdigit():
                return None
            pattern = text.replace("*", "_" * (5 - len(text)), 1)
            first, last = (int(re.sub(r"\D", digit, pattern)) for digit in "09")
        elif len(text) == 2:
            if self.century is None:
                raise CenturyNeededError("has a two-digit year")
            first = last = self.century + int(text)
        elif len(text) == 4:
            first = last = int(text)
        else:
            raise UnreadableError("has no year that can be read")
        if last == 0:
            return None
        if first > LAST_YEAR:
            raise UnreadableError(f"has a year after {LAST_YEAR}")
        return max(first, 1), min(last, LAST_YEAR)


@lru_cache(maxsize=16_384)  # by the vocabulary outright, which is quicker than `for_each_vocabulary`
def _plain_month(_: Vocabulary, calendar: str, year_text: str, month_text: str) -> tuple[int, int, int, int] | None:
    """Return the year, the month, its first day's number and its days; or None if there is anything odd about it."""
    year = int(year_text)
    month = int(month_text if month_text.isdigit() else meanings("months").get(month_text, 0))
    if not (1 <= year <= LAST_YEAR and 1 <= month <= 12):
        return None
    first = first_day(calendar, year, month)
    days = last_day(calendar, year, month) + 1 - first
    return (year, month, first, days) if days >= 28 else None  # a change of calendar cuts a month short


def later_of_dual_year(text: str) -> int:
    """Return 1724 for `1723/4`, `1723/24` or `1723/1724`."""
    match = _DUAL_YEAR.fullmatch(text)
    if match is None or int(match[1]) >= LAST_YEAR:
        raise UnreadableError("is not a date that can be read")
    later = int(match[1]) + 1
    if match[2].isdigit() and not str(later).endswith(match[2]):
        raise UnreadableError("has a dual year whose two years do not follow each other")
    return later


@for_each_vocabulary
def read_month(text: str) -> int | None:
    """Read a month on its own, as a number or a name. None stands for an unknown month."""
    piece = single_piece(text)
    return named_month(piece) or part_number(piece, 12, "month")


def date_order_shown(text: str) -> str | None:
    """Return `dmy` or `mdy` if only that order fits a date, `either` if both do, and None if none is needed."""
    if _IN_NO_DOUBT_OF_ORDER.fullmatch(text):
        return None
    try:
        pieces, _ = date_pieces(text)
    except UnreadableError:
        return None
    if len(pieces) != 3 or not all(len(piece) <= 2 and DIGITS_OR_UNREAD.fullmatch(piece) for piece in pieces[:2]):
        return None
    return None if "x" in pieces[:2] or _UNREAD_MONTH_NAME.match(text) else _order_shown(pieces[0], pieces[1])


def _lacks_a_part(pieces: list[str]) -> bool:
    return len(pieces) < 3 or not word_list("ditto").isdisjoint(pieces)


def _order_shown(first: str, second: str) -> str | None:
    a, b = (int(piece) if piece.isascii() and piece.isdigit() else 0 for piece in (first, second))
    if a == b or min(a, b) > 12 or max(a, b) > 31:
        return None
    return "dmy" if a > 12 else "mdy" if b > 12 else "either"


def _converted(written: str, earliest: int, latest: int, *, doubtful: bool) -> WrittenDate:
    """A Republican month straddles two of ours, so without its day a date has no month, and perhaps no year."""
    first, last = gregorian_date(earliest), gregorian_date(latest)
    year, month, day = (first[part] if first[: part + 1] == last[: part + 1] else None for part in range(3))
    return WrittenDate(written, "republican", year, month, day, earliest, latest, doubtful)
