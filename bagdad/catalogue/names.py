"""Matching names whatever their accents, their case, or how they write "Saint"."""

from collections.abc import Iterable
from difflib import get_close_matches

from bagdad.coding.headers import header_meaning
from bagdad.coding.words import fold

SAINT = "s"

SAINTS = frozenset(
    (
        "s",
        "ss",
        "san",
        "sant",
        "santa",
        "santo",
        "santi",
        "sante",
        "sta",
        "sto",
        "st",
        "ste",
        "saint",
        "sainte",
        "sankt",
        "sao",
        "sanctus",
        "sancta",
        "sancti",
        "sanctae",
    )
)
_OTHER_LETTERS = str.maketrans({"ø": "o", "ł": "l", "đ": "d", "æ": "ae", "œ": "oe"})  # which have no accent to drop


def name_key(name: str) -> str:
    """Return `s eufemia` for `Sant'Eufemia`, `S. Eufèmia` and `santa-eufemia` alike."""
    return " ".join(SAINT if word in SAINTS else word for word in fold(name).translate(_OTHER_LETTERS).split())


def has_words(text: str | None, asked: str) -> bool:
    """Whether each word asked for starts a word of the text, in any order: `Rossi` is in `F. Rossi`."""
    words = name_key(text or "").split()
    return all(any(word.startswith(wanted) for word in words) for wanted in name_key(asked).split())


def suggestion(asked: str, names: Iterable[str]) -> str:
    """Return a sentence, with a leading space, that suggests the nearest name or word of one; or nothing."""
    by_key: dict[str, str] = {}
    for name in sorted(names):  # a database gives them in any order
        by_key[key := name_key(name)] = name
        for word in key.split():
            by_key.setdefault(word, name)
    near = get_close_matches(name_key(asked), by_key, n=1, cutoff=0.7)
    return f' Did you mean "{by_key[near[0]]}"?' if near else ""


def variable_key(name: str) -> str:
    """Return `sex` for `Sesso`, so that cards in any language and the data agree."""
    return header_meaning(name) or fold(name).replace(" ", "_")
