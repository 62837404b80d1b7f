"""Ages in notations of their own: `[5,10)`, `60/70`, `3/12` and `in his 70th year`."""

import re

from bagdad.coding.date_pieces import without_ordinal_ending
from bagdad.coding.words import fold, meanings, word_list

SLASHED = re.compile(r"([0-9]{1,3}) ?/ ?([0-9]{1,3})")

_INTERVAL = re.compile(
    r"([\[(\]]) ?(-1|[0-9]{1,3})(?:\.0)? ?[,;] ?([0-9]{1,3}|inf|∞)(?:\.0)? ?([\])\[])", re.IGNORECASE
)
_PARTS_OF_A_YEAR = {12: "months", 52: "weeks", 365: "days"}
_DENOMINATORS = (2, 3, 4, 6, 8)
_ALL_DENOMINATORS = (*_DENOMINATORS, *_PARTS_OF_A_YEAR)
_SLASHED_BEFORE_A_WORD = re.compile(rf"{SLASHED.pattern}(?= ?[^\W\d_])")


def in_the_usual_form(text: str) -> tuple[str, bool]:
    """Return the text as most registers would write it, and whether it counts the year that is running."""
    if text.isdigit():
        return text, False
    if interval := _INTERVAL.fullmatch(text):
        return _class_of(*interval.groups()) or text, False
    if slashed := SLASHED.fullmatch(text):
        return _fraction_or_class(int(slashed[1]), int(slashed[2])), False
    if (slashed := _SLASHED_BEFORE_A_WORD.match(text)) and int(slashed[2]) not in _ALL_DENOMINATORS:
        return _fraction_or_class(int(slashed[1]), int(slashed[2])) + text[slashed.end() :], False
    words = fold(text).split()
    if len(words) > 2 and meanings("age_units").get(words[-1]) == "year":
        for length in (2, 1):
            if " ".join(words[:length]) in word_list("age_running"):
                ordinal = " ".join(map(without_ordinal_ending, words[length:-1]))
                return f"{ordinal} years{'?' if '?' in text else ''}", True
    return text, False


def _class_of(opening: str, low: str, high: str, closing: str) -> str | None:
    """Read an interval as R and pandas write it, of ages in completed years."""
    if opening + closing in ("[]", "()") and low != "0" and len(high) == 1:  # `[2,5]` is a doubtful two and a half
        return None
    first = int(low) + (opening != "[")
    if not high.isdigit():
        return f"{first}+"
    return f"{first}-{int(high) - (closing != ']')}"


def _fraction_or_class(above: int, below: int) -> str:
    """No scribe wrote sixty seventieths of a year. What is neither is returned as a text that cannot be read."""
    if below in _PARTS_OF_A_YEAR:
        return f"{above} {_PARTS_OF_A_YEAR[below]}"
    if below in _DENOMINATORS and 0 < above < below:
        return f"{above}/{below}"
    return f"{above}-{below}" if above < below else "/"
