"""The words of every language in `schemas/words/`, as look-up tables."""

import re
import tomllib
import unicodedata
from functools import cache
from typing import Any

from bagdad.bundled import SCHEMAS

_WORD = re.compile(r"[^\W_]+")
_NOTE = re.compile(r"\[([^\W\d_]+)(?:[:,]? ([^\[\]]*))?\]")
_MARKS_FOR_NOTHING = frozenset("?*_-–—./[]() ")


def fold(text: str) -> str:
    """Drop case, accents and punctuation, so that `Date of Birth` and `date_of_birth` are one key."""
    if not text.isascii():
        text = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return " ".join(_WORD.findall(text.casefold()))


@cache
def word_list(name: str) -> frozenset[str]:
    """Return the folded words of a list, such as `unknown`."""
    return frozenset(fold(word) for language in languages() for word in language.get(name, ()))


@cache
def meanings(*table: str) -> dict[str, str]:
    """Return the key of each folded word of a table, such as `months` or `codes.sex`."""
    result: dict[str, str] = {}
    for section in languages():
        for name in table:
            section = section.get(name, {})
        result |= {fold(word): meaning for meaning, words in section.items() for word in words}
    return result


def is_unknown(text: str) -> bool:
    """Whether a text only says that there is no value: a blank, `?`, `n/a`."""
    return _MARKS_FOR_NOTHING.issuperset(text) or fold(text) in _words_for_nothing()


def is_unknown_text(text: str) -> bool:
    """The same for free text, in which `Rota` is a name, though `rota` and `[Rota]` say that the page is torn."""
    return is_unknown(text) and not (text[:1].isupper() and fold(text) in word_list("also_names"))


def yes_or_no(text: str) -> bool | None:
    """Read `yes`, `sì`, `FALSCH`, `1` and the like. Return None for any other text."""
    if re.fullmatch(r"[01]([.,]0+)?", text):
        return text.startswith("1")
    if is_doubtful(text):
        return None
    if fold(text) in word_list("yes"):
        return True
    return False if fold(text) in word_list("no") else None


def is_doubtful(text: str) -> bool:
    """Whether a transcriber has marked a value with square brackets or a question mark."""
    return "?" in text or "[" in text


def damage_notes(text: str) -> list[re.Match[str]]:
    """Find a transcriber's notes such as `[torn]` and `[torn: 21 to 29]`. Group 2 is what follows the word."""
    return [note for note in _NOTE.finditer(text) if fold(note[1]) in word_list("damaged")] if "[" in text else []


@cache
def _words_for_nothing() -> frozenset[str]:
    return word_list("unknown") | word_list("damaged")


@cache
def languages() -> list[dict[str, Any]]:
    return [tomllib.loads(path.read_text(encoding="utf-8")) for path in sorted((SCHEMAS / "words").glob("*.toml"))]
