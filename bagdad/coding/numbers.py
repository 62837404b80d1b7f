"""Numbers with a decimal point or a decimal comma, with or without thousands separators."""

import math
import re

from bagdad.coding.words import is_unknown
from bagdad.errors import UnreadableError

DECIMAL_MARKS = ("point", "comma")

_LONGEST_NUMBER = 40
_PATTERNS = {
    name: re.compile(
        rf"[-+]?(?:(?:[1-9][0-9]{{0,2}}(?:[{group}\s'’][0-9]{{3}})+|[0-9]+)(?:[{mark}][0-9]*)?|[{mark}][0-9]+)"
        r"(?:[eE][-+]?[0-9]{1,2})?"
    )
    for name, mark, group in (("point", ".", ","), ("comma", ",", "."))
}


def read_number(text: str, decimal: str) -> float:
    """Return the number, or NaN for a blank or a word for it. `decimal` is `point` or `comma`."""
    if is_unknown(text):
        return math.nan
    if len(text) > _LONGEST_NUMBER or not _PATTERNS[decimal].fullmatch(text):
        raise UnreadableError("is not a number")
    mark = "." if decimal == "point" else ","
    return float("".join(char for char in text if char in f"0123456789eE+-{mark}").replace(",", "."))


def decimal_mark_shown(text: str) -> str | None:
    """Return `point` or `comma` if only that reading fits, `either` if both do (`1.234`), and None without a mark."""
    if ("." not in text and "," not in text) or len(text) > _LONGEST_NUMBER:
        return None
    fitting = [name for name, pattern in _PATTERNS.items() if pattern.fullmatch(text)]
    return "either" if len(fitting) == 2 else next(iter(fitting), None)


def is_number(text: str) -> bool:
    """Whether a text is a number with either decimal mark."""
    return len(text) <= _LONGEST_NUMBER and any(pattern.fullmatch(text) for pattern in _PATTERNS.values())
