"""Headers of two rows: groups over their columns, as `Age` over `years` and `months`; or names over their units."""

import re
from collections.abc import Sequence
from itertools import zip_longest

from bagdad.coding.headers import AGE_PARTS, DATE_PARTS, across_meanings, event_dated_by, header_meaning
from bagdad.coding.words import fold, meanings, word_list

_DIGIT = re.compile(r"[0-9]")
_ONE_LETTER_REPEATED = re.compile(r"([^\W\dxn_])\1{0,3}")  # xx and NN stand for what is not known
_WORDS_FOR_A_NUMBER = ("n", "no", "nr", "num")


def has_only_words(cells: Sequence[str]) -> bool:
    """Whether a row could be part of a header. Nearly every row of data has a figure in it."""
    return any(cells) and not _DIGIT.search("".join(cells))


def joined_labels(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """Return one label for each column. A cell with one below it also stands over the blanks to its right."""
    labels = []
    group = ""
    for above, below in zip_longest(upper, lower, fillvalue=""):
        if not below:
            group = ""
        elif above:
            group = above
        labels.append(_label(group, below) if group else above or below)
    return labels


def _label(group: str, below: str) -> str:
    both = f"{group} {below}"
    if header_meaning(both) or across_meanings([both])[0]:
        return both
    if _says_number(below):
        return group
    of_group = header_meaning(group)
    if of_group == "date" and header_meaning(below) in (*DATE_PARTS, *AGE_PARTS):
        return below
    if of_group == "birth_date" or event_dated_by(group) or fold(group) in meanings("spouses"):
        return both  # a birth's year is not the act's, so it is better left unread
    return group if of_group else below


def is_row_of_units(labels: Sequence[str], cells: Sequence[str]) -> bool:
    """Whether a row says how its columns are written, as `dd/mm/yyyy` and `years` do; and all of it is understood."""
    if not has_only_words(cells):
        return False
    verdicts = [_is_unit(label, cell) for label, cell in zip(labels, cells, strict=False) if cell]
    return True in verdicts and False not in verdicts


def _is_unit(label: str, cell: str) -> bool | None:
    """Return True for a unit, False for what must not be passed over, and None for any other text."""
    name = header_meaning(label) or ""
    words = fold(cell)
    if name in ("date", *DATE_PARTS):
        return _is_date_pattern(words) or header_meaning(cell) == name
    if name in AGE_PARTS or name.endswith("age"):
        unit = meanings("age_units").get(words)
        return bool(unit) and (unit == "year" or header_meaning(f"{label} {cell}") in AGE_PARTS)
    if name == "count" or (not name and across_meanings([label])[0]):  # `thousands` is not to be passed over
        return _says_number(cell)
    if name == "sex" and meanings("codes", "sex").get(words, words) in ("male", "female"):
        return False
    return None


def _says_number(cell: str) -> bool:
    return fold(cell) in (*_WORDS_FOR_A_NUMBER, *word_list("count_or_number")) or header_meaning(cell) == "count"


def _is_date_pattern(words: str) -> bool:
    return len(words) > 1 and all(map(_ONE_LETTER_REPEATED.fullmatch, words.split()))
