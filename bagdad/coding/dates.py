"""Dates as registers write them: partial, doubtful, with dual years, in any calendar."""

import re
from dataclasses import dataclass

from bagdad.coding.calendars import day_number, first_day, last_day
from bagdad.coding.words import fold, is_doubtful, is_unknown, meanings, word_list
from bagdad.errors import UnreadableError

DATE_ORDERS = ("dmy", "mdy")
LAST_YEAR = 2100  # later "years" are slips, or a spreadsheet's day numbers

_LONGEST_DATE = 80
_ROMAN_MONTHS = ("i", "ii", "iii", "iv", "v", "vi", "vii", "viii", "ix", "x", "xi", "xii")
_TIME_OF_DAY = re.compile(r"[ t]\d\d?:\d\d(:\d\d(\.\d+)?)?z?$")
# FreeREG writes `1[38]` for a digit that is 3 or 8, and `_{1,2}` for one or two unread characters.
_ONE_OF_SEVERAL_DIGITS = re.compile(r"(?<=\d)\[[\d_]{2,}\]|\[[\d_]{2,}\](?=\d)")
_SEVERAL_UNREAD = re.compile(r"_\{[\d,]+\}|n/a")
_QUERY_FOR_A_DIGIT = re.compile(r"(?<![^\s/.,-])\?+|\?{2,}|(?<=\b\d{3})\?")
_PIECE = re.compile(r"\d{4}/[\d_*]{1,4}(?![\d_*/])|[^\s/.,\-–\[\]()?]+")
# `5 * 1700` is `5 May 1700` with the month unread, in any order of dates in figures.
_UNREAD_MONTH_NAME = re.compile(r"\[?\d{1,2}\s+[*_?]+\s")
_DIGITS_OR_UNREAD = re.compile(r"[0-9_*x]+")
_STARTS_AS_A_YEAR = re.compile(r"[0-9][0-9_*x]{3}")
_DUAL_YEAR = re.compile(r"(\d{4})/([\d_*]{1,4})")
_ORDINAL = re.compile(r"([0-9]{1,2})([a-z]+)")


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
    problem: str | None = None  # `impossible-day` or `unread`


@dataclass(frozen=True)
class DateReader:
    """Reads the dates of one column. `order` settles 04/05/1700, and `century` settles 04/05/30."""

    calendar: str = "gregorian"
    order: str | None = None
    century: int | None = None

    def read(self, text: str) -> WrittenDate:
        """Read a whole date, or raise `UnreadableError`. A blank, or a word for it, is an unknown date."""
        if is_unknown(text):
            return WrittenDate(text, self.calendar)
        pieces, approximate = _pieces(text)
        return self._date(text, *self._year_month_day(text, pieces), doubtful=approximate or is_doubtful(text))

    def read_parts(self, year: str, month: str, day: str) -> WrittenDate:
        """Read a date from three cells."""
        cells = [year, month, day]
        written = "-".join(cell or "xx" for cell in cells[: max((i + 1 for i in range(3) if cells[i]), default=0)])
        year, month, day = (_single_piece(cell) for cell in cells)
        return self._date(written, year, month, day, doubtful=is_doubtful(written))

    def _year_month_day(self, text: str, pieces: list[str]) -> tuple[str, str, str]:
        if not 1 <= len(pieces) <= 3:
            raise UnreadableError("is not a date that can be read")
        if _STARTS_AS_A_YEAR.match(pieces[0]):
            year, month, day = [*pieces, "*", "*"][:3]
            return year, month, day
        *rest, year = pieces
        if len(rest) < 2:
            if len(year) < 4 and year.isdigit():
                raise UnreadableError("has no year that can be read")
            return year, rest[0] if rest else "*", "*"
        first, second = rest
        if _named_month(second) is not None or _UNREAD_MONTH_NAME.match(text):
            return year, second, first
        if _named_month(first) is not None:
            return year, first, second
        order = self.order or _order_shown(first, second)
        if order == "either":
            raise UnreadableError("could be day-first or month-first")
        return (year, first, second) if order == "mdy" else (year, second, first)

    def _date(self, written: str, year_text: str, month_text: str, day_text: str, *, doubtful: bool) -> WrittenDate:
        years = self._years(year_text)
        month = _named_month(month_text) or _number(month_text, 12, "month")
        day = _number(_without_ordinal_ending(day_text), 31, "day")
        if years is None:
            return WrittenDate(written, self.calendar, None, month, day, doubtful=doubtful)
        year = years[0] if years[0] == years[1] else None
        earliest, latest = (
            first_day(self.calendar, years[0], month or 1),
            last_day(self.calendar, years[1], month or 12),
        )
        problem = None
        if year and month and day:
            exact = day_number(self.calendar, year, month, day)
            if exact is None:
                problem = "impossible-day"
            else:
                earliest = latest = exact
        return WrittenDate(written, self.calendar, year, month, day, earliest, latest, doubtful, problem)

    def _years(self, text: str) -> tuple[int, int] | None:
        """Return the first and the last year that the text can mean."""
        if "/" in text:
            year = later_of_dual_year(text)
            return year, year
        if not _DIGITS_OR_UNREAD.fullmatch(text) or len(text) > 4:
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


def later_of_dual_year(text: str) -> int:
    """Return 1724 for `1723/4`, `1723/24` or `1723/1724`."""
    match = _DUAL_YEAR.fullmatch(text)
    if match is None or int(match[1]) >= LAST_YEAR:
        raise UnreadableError("is not a date that can be read")
    later = int(match[1]) + 1
    if match[2].isdigit() and not str(later).endswith(match[2]):
        raise UnreadableError("has a dual year whose two years do not follow each other")
    return later


def read_month(text: str) -> int | None:
    """Read a month on its own, as a number or a name. None stands for an unknown month."""
    piece = _single_piece(text)
    return _named_month(piece) or _number(piece, 12, "month")


def date_order_shown(text: str) -> str | None:
    """Return `dmy` or `mdy` if only that order fits a date, `either` if both do, and None if none is needed."""
    try:
        pieces, _ = _pieces(text)
    except UnreadableError:
        return None
    if len(pieces) != 3 or not all(len(piece) <= 2 and _DIGITS_OR_UNREAD.fullmatch(piece) for piece in pieces[:2]):
        return None
    return None if "x" in pieces[:2] or _UNREAD_MONTH_NAME.match(text) else _order_shown(pieces[0], pieces[1])


def _order_shown(first: str, second: str) -> str | None:
    a, b = (int(piece) if piece.isascii() and piece.isdigit() else 0 for piece in (first, second))
    if a == b or min(a, b) > 12 or max(a, b) > 31:
        return None
    return "dmy" if a > 12 else "mdy" if b > 12 else "either"


def _pieces(text: str) -> tuple[list[str], bool]:
    """Split a date into its numbers and words, and say whether a word such as `about` was among them."""
    if len(text) > _LONGEST_DATE:
        raise UnreadableError("is not a date that can be read")
    text = _TIME_OF_DAY.sub("", text.casefold())
    text = _QUERY_FOR_A_DIGIT.sub(_unread_digits, _SEVERAL_UNREAD.sub("*", _ONE_OF_SEVERAL_DIGITS.sub("_", text)))
    pieces = _PIECE.findall(text.replace("[", "").replace("]", ""))
    kept = [piece for piece in pieces if piece not in word_list("approximate")]
    return [piece for piece in kept if piece not in word_list("date_fillers")], len(kept) < len(pieces)


def _unread_digits(match: re.Match[str]) -> str:
    # A question mark standing after a whole date only casts doubt on it.
    trails = match.end() == len(match.string) and re.search(r"\d{4}(/\d+)? ?$", match.string[: match.start()])
    return "" if trails else "_" * len(match[0])


def _single_piece(cell: str) -> str:
    if is_unknown(cell):
        return "*"
    pieces, _ = _pieces(cell.removesuffix(".0"))  # statistics packages write whole numbers as 5.0
    if len(pieces) != 1:
        raise UnreadableError("is not a date that can be read")
    return pieces[0]


def _named_month(piece: str) -> int | None:
    if piece.isdigit():
        return None
    if piece in _ROMAN_MONTHS:
        return _ROMAN_MONTHS.index(piece) + 1
    month = meanings("months").get(fold(piece))
    return None if month is None else int(month)


def _without_ordinal_ending(piece: str) -> str:
    match = _ORDINAL.fullmatch(piece)
    return match[1] if match and match[2] in word_list("ordinal_endings") else piece


def _number(piece: str, largest: int, what: str) -> int | None:
    if not _DIGITS_OR_UNREAD.fullmatch(piece) or (len(piece) > 2 and any(char.isdigit() for char in piece)):
        raise UnreadableError(f"has no {what} that can be read")
    if not piece.isdigit():
        return None
    if int(piece) > largest:
        raise UnreadableError(f"has a {what} over {largest}")
    return int(piece) or None
