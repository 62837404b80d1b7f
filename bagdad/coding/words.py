"""The words in force, as look-up tables."""

import re
import unicodedata
from functools import lru_cache
from typing import Any, TypeVar

from bagdad.coding.vocabulary import for_each_vocabulary, vocabulary_in_force

T = TypeVar("T")

_WORD = re.compile(r"[^\W_]+")
_NOTE = re.compile(r"\[([^\W\d_]+)(?:[:,]? ([^\[\]]*))?\]")
_MARKS_FOR_NOTHING = frozenset("?*_-–—./[]() ")
# Letters that are no accented ones to Unicode, as people type them without their own keyboard.
_PLAINER_LETTERS = (
    str.maketrans({"ł": "l", "ø": "o", "æ": "ae"}),
    str.maketrans({"ø": "oe", "æ": "ae", "å": "aa"}),
)


class WithStems(dict[str, T]):
    """A table in which a key that ends in `*` stands for every word that starts so. The longest stem wins."""

    def __missing__(self, word: str) -> T:
        for length in range(len(word) if word.isalpha() else 0, 0, -1):
            if super().__contains__(stem := f"{word[:length]}*"):
                return self[stem]
        raise KeyError(word)

    def __contains__(self, word: object) -> bool:
        return isinstance(word, str) and self.get(word) is not None

    def get(self, word: str, default: Any = None) -> Any:
        try:
            return self[word]
        except KeyError:
            return default


def with_any_stems(table: dict[str, T]) -> dict[str, T]:
    return WithStems(table) if any(word.endswith("*") for word in table) else table


@lru_cache(maxsize=4096)  # each file of a collection has the same years, months and headers
def fold(text: str) -> str:
    """Drop case, accents and punctuation, so that `Date of Birth` and `date_of_birth` are one key."""
    if not text.isascii():
        text = "".join(char for char in unicodedata.normalize("NFKD", text) if not unicodedata.combining(char))
    return " ".join(_WORD.findall(text.casefold()))


def spellings(word: str) -> set[str]:
    """Return the folded forms of a listed word: `døde` is also typed `dode` and `doede`."""
    forms = [word] if word.isascii() else [word, *(word.lower().translate(plainer) for plainer in _PLAINER_LETTERS)]
    ending = "*" if word.endswith("*") else ""
    return {fold(form) + ending for form in forms}


@for_each_vocabulary
def word_list(name: str) -> frozenset[str]:
    """Return the folded words of a list, such as `unknown`."""
    return frozenset(form for language in languages() for word in language.get(name, ()) for form in spellings(word))


@for_each_vocabulary
def meanings(*table: str) -> dict[str, str]:
    """Return the key of each folded word of a table, such as `months` or `codes.sex`."""
    result: dict[str, str] = {}
    for section in languages():
        for name in table:
            section = section.get(name, {})
        result |= {form: meaning for meaning, words in section.items() for word in words for form in spellings(word)}
    return with_any_stems(result)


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


@for_each_vocabulary
def _words_for_nothing() -> frozenset[str]:
    return word_list("unknown") | word_list("damaged")


def languages() -> list[dict[str, Any]]:
    return vocabulary_in_force().files
