"""Settling a file's language, from its headers and from the words in its dates, ages and codes."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import Any

from bagdad.coding.headers import header_meaning
from bagdad.coding.notes import Note
from bagdad.coding.vocabulary import (
    BESIDE_ANY_LANGUAGE,
    LANGUAGES,
    USUAL_LANGUAGES,
    Vocabulary,
    language_file,
)
from bagdad.coding.words import fold, meanings, spellings
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions

Evidence = dict[tuple[str, str], str]  # by its kind and its folded form, each word as it is written

_LETTERS = re.compile(r"[^\W\d_]+")
_YEAR = re.compile(r"[0-9]{4}$|^[0-9]{4}")
_WITHOUT_FIGURES = str.maketrans(dict.fromkeys("0123456789-/.", " "))
_SHORTEST_TELLING_WORD = 3
_HEADER_ROWS = 12
_WORDS_QUOTED = 4
_OTHER_LANGUAGES = [code for code in LANGUAGES if code not in USUAL_LANGUAGES]
_ANY_VALUE = ("unknown", "damaged", "approximate", "total", "ditto")
_TABLES = {
    "header": ("headers", "dates_of", "events", "months", "spouses", "total", "codes.sex"),
    "date": (
        "months",
        "republican_months",
        "date_fillers",
        "numbers",
        "feasts",
        "sundays",
        "vague_days",
        "ordinal_endings",
        *_ANY_VALUE,
    ),
    "age": ("age_units", "age_classes", "age_fillers", "age_under", "age_over", "age_to", "numbers", *_ANY_VALUE),
    "event": ("events",),
}


def header_evidence(tables: Sequence[Table], options: ImportOptions) -> Evidence:
    """Return the words of the row that reads best as a header, in any language."""
    rows = [row.cells for table in tables for row in table.head[:_HEADER_ROWS] if _could_be_header(row.cells)]
    with options.vocabulary.in_force():
        best = max(rows, key=_headers_known, default=[])
        most = _headers_known(best)
        is_all_known = most > 0 and most == sum(map(bool, best))
    words = {word for row in rows for cell in row for word in fold(cell).split()}
    for code in () if is_all_known else _OTHER_LANGUAGES:
        if not words & _words_of(code, "header"):
            continue
        with Vocabulary((code,), options.vocabulary.taught).in_force():
            row = max(rows, key=_headers_known)
            if _headers_known(row) > most:
                best = row
                most = _headers_known(row)
    if not most:
        return {}
    return {("header", fold(cell)): cell for cell in best if cell and not options.ignores(cell)}


def value_evidence(sheet: Sheet, options: ImportOptions) -> Evidence:
    """Return the words of every column that is read by its words. Names and free text say nothing."""
    evidence: Evidence = {}
    for name, texts in sheet.texts.items():
        variable = options.variables.get(name)
        kind = {"month": "date", "event": "event"}.get(name)
        if variable and variable.kind != "text":
            kind = variable.kind if variable.kind != "code" else variable.code_list
        if kind is None:
            continue
        mapped = set(map(fold, options.codes.get(name, ())))
        pieces = dict.fromkeys(" ".join(texts.values).translate(_WITHOUT_FIGURES).split())
        words = _LETTERS.findall(" ".join(pieces))
        evidence |= {(kind, fold(word)): word for word in words if fold(word) not in mapped}
    return evidence


def language_shown(evidence: Evidence, options: ImportOptions) -> tuple[str, Note] | None:
    """Return the languages that a file needs, and a note that says why; or None if the usual ones will do.

    The language that knows most of the words comes first. Any that knows some of the rest follows it.
    """
    usual = {key for code in USUAL_LANGUAGES for key in _known(code, evidence)}
    with Vocabulary(("en",), options.vocabulary.taught).in_force():
        taught = {key for key in evidence if options.words and _is_taught(*key)}
    strange = {key for key, word in evidence.items() if key not in usual | taught and _is_telling(word)}
    if not strange:
        return None
    known = {code: _known(code, evidence) for code in (*USUAL_LANGUAGES, *_OTHER_LANGUAGES)}
    left = (usual | strange) - {key for code in BESIDE_ANY_LANGUAGE for key in known[code]}
    chosen: list[str] = []
    while True:
        code = max(known, key=lambda code: (len(known[code] & left), len(known[code])))
        if not known[code] & left:
            break
        chosen.append(code)
        left -= known[code]
    telling = [word for key, word in evidence.items() if key in strange - left]
    if not telling:
        return None
    names = " with ".join(LANGUAGES[code] for code in chosen)
    quoted = ", ".join(f'"{word}"' for word in telling[:_WORDS_QUOTED])
    text = f"It is read as {names}, on the evidence of {quoted}. If that is wrong, give --language."
    return ",".join(chosen), Note("language", text)


def _could_be_header(cells: Sequence[str]) -> bool:
    """A row with a date in it is data, whatever names it holds. Bare years may run across a header."""
    dated = (cell for at, cell in enumerate(cells) if _YEAR.search(cell) and not (at and cell.isdecimal()))
    return any(cells) and not any(dated)


def _headers_known(cells: Sequence[str]) -> int:
    """Count the headers, if any names a variable: forenames can pass for months."""
    named = sum(bool(header_meaning(cell)) for cell in cells if cell)
    across = sum(fold(cell) in meanings("months") or fold(cell) in meanings("events") for cell in cells)
    return named + across if named or across > 2 else 0


def _is_telling(word: str) -> bool:
    return len(word) >= _SHORTEST_TELLING_WORD or not word.isascii()


def _is_taught(kind: str, word: str) -> bool:
    if kind == "header":
        return header_meaning(word) is not None
    return word in meanings("months") or word in meanings("age_units")


def _known(code: str, evidence: Evidence) -> set[tuple[str, str]]:
    return {(kind, text) for kind, text in evidence if _knows(code, kind, text)}


def _knows(code: str, kind: str, text: str) -> bool:
    if kind != "header":
        return text in _words_of(code, kind)
    if text in _phrases_of(code, kind):
        return True
    if code not in BESIDE_ANY_LANGUAGE and not set(text.split()) & _words_of(code, kind):
        return False
    with Vocabulary((code,)).in_force():
        return header_meaning(text) is not None


@cache
def _words_of(code: str, kind: str) -> frozenset[str]:
    return frozenset(word for phrase in _phrases_of(code, kind) for word in phrase.split())


@cache
def _phrases_of(code: str, kind: str) -> frozenset[str]:
    phrases: set[str] = set()
    tables = _TABLES.get(kind, (f"codes.{kind}", *_ANY_VALUE))
    for table in (*tables, "codes.vitality") if kind == "age" else tables:
        section: Any = language_file(code)
        for name in table.split("."):
            section = section.get(name, {})
        phrases.update(spelling for word in _all_words(section) for spelling in spellings(word))
    return frozenset(phrases)


def _all_words(section: dict[str, list[str]] | Iterable[str]) -> Iterator[str]:
    if isinstance(section, dict):
        for words in section.values():
            yield from words
    else:
        yield from section
