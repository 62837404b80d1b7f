"""Rarer ways to write a date: as a range, with a numbered month, or before and after Easter."""

import re

from bagdad.coding.date_pieces import date_pieces, without_ordinal_ending
from bagdad.coding.numerals import whole_number
from bagdad.coding.words import fold, meanings, word_list

_DAYS_FIRST = re.compile(r"([0-9]{1,2})(?:\.|[^\W\d_]{1,3})? ?([-–/]) ?([0-9]{1,2})(\D.*)")
_DAYS_AFTER_THE_MONTH = re.compile(r"([^\W\d_]+\.? )([0-9]{1,2}) ?[-–/] ?([0-9]{1,2})(,? [0-9]{4}.*)")
_DAY = re.compile(r"[0-9]{1,2}[^\W\d_]{0,3}\.?")
_YEAR = re.compile(r"[0-9]{4}(/[0-9]{1,4})?")
_NUMBERED_MONTH = re.compile(r"(?<=[0-9])(?:st|nd|rd|th|d)? ?(mo|month)\b", re.IGNORECASE)
_WORDS_FOR_MONTH = ("mo", "month")


def range_ends(text: str) -> tuple[str, str] | None:
    """Return both ends of `2-4 Mar 1796` or `between 28 Feb and 2 Mar 1796`, each written out."""
    words = text.strip("[]?").split()
    if words and fold(words[0]) in word_list("range_from"):
        words = words[1:]
    text = " ".join(words)
    if (days := _DAYS_FIRST.fullmatch(text)) and days[2] not in days[4][:-3]:
        return days[1] + days[4], days[3] + days[4]
    if days := _DAYS_AFTER_THE_MONTH.fullmatch(text):
        return days[1] + days[2] + days[4], days[1] + days[3] + days[4]
    joints = [at for at, word in enumerate(words) if word in ("-", "–") or fold(word) in word_list("range_to")]
    if len(joints) != 1 or joints[0] in (0, len(words) - 1):
        return None
    first, last = words[: joints[0]], words[joints[0] + 1 :]
    if len(first) == 1 and _DAY.fullmatch(first[0]) and _DAY.fullmatch(last[0]):
        first += last[1:]
    elif not any(map(_YEAR.search, first)):
        first += last[-1:]
    return " ".join(first), " ".join(last)


def numbered_month(text: str) -> tuple[str, int, str] | None:
    """Return the year, the month's number and the day of `14th 3rd month 1720` or `11mo 20 1720`."""
    pieces, _ = date_pieces(_NUMBERED_MONTH.sub(r" \1", text))
    at = next((at for at, piece in enumerate(pieces) if piece in _WORDS_FOR_MONTH), 0)
    number = whole_number(without_ordinal_ending(pieces[at - 1])) if at else None
    if not number or number > 12:
        return None
    others = pieces[: at - 1] + pieces[at + 1 :]
    years = [piece for piece in others if _YEAR.fullmatch(piece)]
    day = " ".join(piece for piece in others if piece not in years)
    if len(years) != 1 or day in meanings("months"):
        return None
    return years[0], number, day or "*"


def side_of_easter(text: str) -> tuple[str, int] | None:
    """Split `5 avril 1540 avant Pâques` into the date and what must be added to its year."""
    words = text.split()
    ending = fold(" ".join(words[-2:]))
    for name, shift in (("before_easter", 1), ("after_easter", 0)):
        if len(words) > 2 and ending in word_list(name):
            return " ".join(words[:-2]).rstrip(","), shift
    return None
