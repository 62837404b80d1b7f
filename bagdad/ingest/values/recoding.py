"""A mapping's own spellings, and ages that are spread over several columns."""

from collections import Counter
from collections.abc import Callable, Mapping
from dataclasses import replace
from fnmatch import fnmatchcase
from typing import Any

import numpy as np

from bagdad.coding.ages import Age, read_age
from bagdad.coding.codes import Term
from bagdad.coding.column import Column, combine
from bagdad.coding.headers import AGE_PARTS
from bagdad.coding.numbers import is_number
from bagdad.coding.schemes import Scheme, Variable
from bagdad.coding.vocabulary import USUAL_WORDS, vocabulary_in_force
from bagdad.coding.words import fold, is_doubtful, is_unknown, word_list
from bagdad.errors import did_you_mean
from bagdad.ingest.faults import refusal
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions

_WILDCARD = "\N{LATIN LETTER BILABIAL CLICK}"  # a letter, so that it survives folding


def spelling_table(spellings: Mapping[str, str]) -> Callable[[str], str | None]:
    """Return a look-up. A whole spelling wins, and then the first pattern that fits; `*` never fits a blank."""
    whole = {_key(spelling): meant for spelling, meant in spellings.items() if "*" not in spelling}
    patterns = [
        (fold(spelling.replace("*", _WILDCARD)).replace(_WILDCARD, "*"), meant)
        for spelling, meant in spellings.items()
        if "*" in spelling
    ]

    def look_up(text: str) -> str | None:
        if text in spellings:
            return spellings[text]
        key = _key(text)
        fitting = (meant for pattern, meant in patterns if not is_unknown(text) and fnmatchcase(key, pattern))
        return whole[key] if key in whole else next(fitting, None)

    return look_up


def value_reader(
    variable: Variable, spellings: Mapping[str, str], options: ImportOptions
) -> Callable[[str], Age | Term]:
    """Return the reader of a variable. What a spelling is mapped to is read in its place, and the spelling is kept."""
    if options.vocabulary not in (USUAL_WORDS, vocabulary_in_force()):
        with options.vocabulary.in_force():
            return options.vocabulary.applied_to(value_reader(variable, spellings, options))
    words, reckoning = dict(variable.words) | dict(options.age_words), options.age_reckoning or variable.reckoning

    def plainly(text: str) -> Age | Term:
        return read_age(text, words=words, reckoning=reckoning) if variable.kind == "age" else variable.read(text)

    if not spellings:
        return plainly
    meanings = {meant: variable.read(meant) for meant in spellings.values()}
    if wrong := next((meant for meant, reading in meanings.items() if reading.problem), None):
        codes = [*variable.codes, *(local for local, _ in variable.local_codes), "unknown"]
        remedy = did_you_mean(wrong, codes) or f" Choose from: {', '.join(codes)}."
        what = f"is no code.{remedy}" if variable.kind == "code" else 'is no age. Give one such as "1-14".'
        raise refusal(f'{options.mapping}, [codes.{variable.name}]: "{wrong}" {what}')
    look_up = spelling_table(spellings)

    def read(text: str) -> Age | Term:
        meant = look_up(text)
        if meant is None:
            return plainly(text)
        reading = Term(text, meant) if variable.kind == "text" else meanings[meant]
        return replace(reading, written=text, doubtful=is_doubtful(text) and not is_unknown(text))

    return read


def readers_as_stored(scheme: Scheme, settings: Mapping[str, Any]) -> dict[str, Callable[[str], Age | Term]]:
    """Return the reader of each variable but the dates, as the settings of a stored file describe them."""
    options = ImportOptions(
        age_reckoning=settings.get("age_reckoning"),
        age_words=settings.get("age_words", {}),
        language=settings.get("language"),
        words=settings.get("words", {}),
    )
    codes = settings.get("codes", {})
    variables = (variable for variable in scheme.variables if variable.kind != "date")
    return {variable.name: value_reader(variable, codes.get(variable.name, {}), options) for variable in variables}


def with_spellings_replaced(sheet: Sheet, options: ImportOptions) -> Sheet:
    """In the columns that have no code beside their text, such as the place or the month, the text itself changes."""
    texts = dict(sheet.texts)
    for name, spellings in options.codes.items():
        if name not in texts and not (name == "age" and set(AGE_PARTS) & set(texts)):
            raise refusal(f"{options.mapping} has [codes.{name}], but no column of {sheet.file.name} gives {name}.")
        if name not in options.variables or options.variables[name].kind == "date":
            meant = texts[name].map(spelling_table(spellings))
            pairs = zip(texts[name].values, meant.values, strict=True)
            texts[name] = Column(meant.codes, [text if new is None else new for text, new in pairs])
    return replace(sheet, texts=texts)


def with_age_parts_joined(sheet: Sheet, options: ImportOptions) -> Sheet:
    """Make one age of the years, months, weeks and days. Beside months or days, `age` is the years."""
    if "age_unit" in sheet.texts and "age_unit" not in options.variables:
        sheet = _with_units_joined(sheet)
    names = [name for name in AGE_PARTS if name in sheet.texts and name not in options.variables]
    if not names:
        return sheet
    texts = {name: column for name, column in sheet.texts.items() if name not in names}
    if "age" in texts and "age_years" in names:
        return replace(sheet, texts=texts, not_stored=(*sheet.not_stored, *(sheet.headers[name] for name in names)))
    names = ["age", *names] if "age" in texts else names
    units = [name.removeprefix("age").removeprefix("_")[:1] or "y" for name in names]
    ages = combine(*(sheet.texts[name] for name in names)).map(lambda cells: _one_age(cells, units))
    header = ", ".join(sheet.headers[name] for name in names)
    return replace(sheet, texts=texts | {"age": ages}, headers=sheet.headers | {"age": header})


def uncoded(readings: Column[Any]) -> list[tuple[str, int]]:
    """Return the spellings that could not be read, with their numbers of rows, the commonest first."""
    if not any(reading and reading.problem == "unread" for reading in readings.values):
        return []
    found: Counter[str] = Counter()
    first_spelling: dict[str, str] = {}
    for reading, rows in zip(readings.values, np.bincount(readings.codes).tolist(), strict=False):
        if reading and reading.problem == "unread" and rows:
            found[first_spelling.setdefault(_key(reading.written), reading.written)] += rows
    return found.most_common()


def _key(text: str) -> str:
    return fold(text) or text


def _with_units_joined(sheet: Sheet) -> Sheet:
    """A figure without its unit is years only if the column never says `years`."""
    texts = dict(sheet.texts)
    units = texts.pop("age_unit")
    if "age" not in texts:
        return replace(sheet, texts=texts, not_stored=(*sheet.not_stored, sheet.headers["age_unit"]))
    names_years = any(read_age(f"2 {unit}").years == 2 for unit in units.values if not is_unknown(unit))

    def joined(cells: tuple[str, str]) -> str:
        age, unit = cells
        if is_unknown(age) or not any(map(str.isdigit, age)):
            return age
        if not is_unknown(unit):
            return f"{age} {unit}" if not age[-1].isalpha() else age
        return f"{age} (no unit)" if is_number(age) and (names_years or unit) else age

    texts["age"] = combine(texts["age"], units).map(joined)
    header = f"{sheet.headers['age']}, {sheet.headers['age_unit']}"
    return replace(sheet, texts=texts, headers=sheet.headers | {"age": header})


def _one_age(cells: tuple[str, ...], units: list[str]) -> str:
    """Zeros only fill their cells: 0 years, 0 months and 3 days is 3 days, and three zeros are under a year."""
    stated = [(cell, unit) for cell, unit in zip(cells, units, strict=True) if not is_unknown(cell)]
    parts = [(cell, unit) for cell, unit in stated if cell not in ("0", "0.0", "00")] or stated[:1]
    if parts and any(map(_is_lost, cells[: units.index(parts[0][1])])):
        return f"_ {units[0]} {' '.join(parts[0])}"  # without its years, the months say nothing, so it stays unread
    if len(parts) == 1 and parts[0][1] == "y":
        return parts[0][0]
    text = " ".join(f"{cell} {unit}" if is_number(cell.strip("[]?")) or "/" in cell else cell for cell, unit in parts)
    return text or next(filter(None, cells), "")


def _is_lost(cell: str) -> bool:
    return is_unknown(cell) and (is_doubtful(cell) or fold(cell) in word_list("damaged"))
