"""Coded variables and free text."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from bagdad.coding.words import fold, is_doubtful, is_unknown, meanings

UNKNOWN_CODE = "unknown"

# Kvinde, kvinna and kobieta; žena; boy and girl.
_OTHER_PAIRS = (("m", "k"), ("m", "z"), ("b", "g"))
_SHARING_A_CELL = ("sex", "legitimacy")
_CLAUSE = re.compile(r'[^,.;/"()\[\]]+')


@dataclass(frozen=True, slots=True)
class Term:
    """A word as written, with its standard code. Free text has no code."""

    written: str
    code: str | None = None
    doubtful: bool = False
    problem: str | None = None  # `unread`
    local_code: str | None = None  # a scheme's own refinement of `code`


def read_code(text: str, code_list: str, codes: Sequence[str]) -> Term:
    """Match a text to one of the codes. Any other text is kept, coded unknown and marked unread."""
    word = fold(text)
    code = word if word in codes else meanings("codes", code_list).get(word)
    if code is None and code_list in _SHARING_A_CELL:
        code = _code_among_others(text, code_list)
    if code is not None:
        return Term(text, code, doubtful=is_doubtful(text))
    return Term(text, UNKNOWN_CODE, problem=None if is_unknown(text) else "unread")


def _code_among_others(text: str, code_list: str) -> str | None:
    """Read `Hija legítima, india` for the sex or the legitimacy.

    A sex must open a clause, with no word for the other sex anywhere. A legitimacy must stand alone beside a sex, since
    `natural de Aucara` is a native.
    """
    clauses = [words for clause in _CLAUSE.findall(text) if (words := fold(clause).split())]
    if code_list == "sex":
        sexes = {_code_of(word, "sex") or meanings("sex_of").get(word) for words in clauses for word in words} - {None}
        return sexes.pop() if len(sexes) == 1 and any(_code_of(words[0], "sex") for words in clauses) else None
    found = set()
    for words in clauses:
        for sex, other in (words, words[::-1]) if len(words) == 2 else ():
            if _code_of(sex, "sex") and (code := _code_of(other, code_list)):
                found.add(code)
    return found.pop() if len(found) == 1 else None


def _code_of(word: str, code_list: str) -> str | None:
    listed = meanings("codes", code_list)
    if len(word) == 1:  # a letter depends on its column
        return None
    return word if word in listed.values() else listed.get(word)


def sex_letters(texts: Iterable[str]) -> dict[str, str] | None:
    """Return the letters of a column that its other values give another sex than usual; None if they disagree.

    `M` is male beside `F` or `W`, and mujer beside `H` or `V`. `H` is hembra beside `V`, and `U` uomo beside `D`.
    In Dutch `V` is vrouw, and says nothing of `M`.
    """
    words = set(map(fold, texts))
    if meanings("codes", "sex").get("v") == "female":
        words.discard("v")
    for male, female in _OTHER_PAIRS:
        if words >= {male, female} and not words & ({"m", "f", "h", "v", "w"} - {male}):
            unusual = {male: "male", female: "female"}
            return {letter: sex for letter, sex in unusual.items() if letter not in meanings("codes", "sex")}
    if "m" in words and words & {"h", "v", "hombre", "varon"}:
        return None if words & {"f", "w"} or words >= {"h", "v"} else {"m": "female"}
    if words >= {"h", "v"}:
        return {"h": "female"}
    return {"u": "male", "d": "female"} if words >= {"u", "d"} and "m" not in words else {}
