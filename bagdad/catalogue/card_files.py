"""Catalogues as TOML, and as a flat CSV with a row for each card and each sheet."""

import csv
import io
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import tomli_w

from bagdad.catalogue.card_texts import MODELS, as_texts, field_names, kind_named, validated
from bagdad.catalogue.cards import CARDS, Card, Sheet, SurveyCard
from bagdad.coding.names import slug
from bagdad.coding.tables import PlainTable
from bagdad.coding.words import fold
from bagdad.errors import BagdadError, CardError
from bagdad.store.toml_files import read_text, read_toml

COLUMNS = (
    "card",
    "id",
    "survey",
    *dict.fromkeys(name for model in MODELS.values() for name in field_names(model) if name != "id"),
)

_FORMULA_GUARDS = ("'=", "'+", "'-", "'@")  # as `to_csv` writes them
_MOST_FAULTS_NAMED = 50

Entry = tuple[str, str, dict[str, Any]]  # where, kind, content


def read_cards(paths: Sequence[Path]) -> list[Card]:
    """Return all the cards of the files, or refuse with all their faults."""
    cards, faults = [], []
    for path in paths:
        for where, kind, content in _toml_entries(path) if path.suffix.lower() == ".toml" else _csv_entries(path):
            try:
                cards.append(validated(CARDS[kind], content, where))
            except CardError as error:
                faults.append(str(error))
    if faults or not cards:
        faults = faults or [
            f"{', '.join(map(str, paths))}: there is no card. `bagdad catalogue export` shows the layout."
        ]
        raise CardError("\n".join([*faults[:_MOST_FAULTS_NAMED], "Nothing was imported."]))
    return cards


def as_toml(cards: Sequence[Card]) -> str:
    """Each card and each sheet is a table of its own, which tomli-w would make of long ones only."""
    blocks = []
    for card in cards:
        content = card.content
        sheets = content.pop("sheets", [])
        blocks.append(f"[[{card.KIND}]]\n{tomli_w.dumps(content)}")
        blocks += [f"[[survey.sheets]]\n{tomli_w.dumps(sheet)}" for sheet in sheets]
    return "\n".join(blocks)


def as_table(cards: Sequence[Card]) -> PlainTable:
    """A coordinate stays a number, so that no apostrophe is put before its minus sign."""
    rows: list[dict[str, Any]] = []
    for card in cards:
        numbers = {name: value for name, value in card if isinstance(value, float)}
        rows.append({"card": card.KIND} | as_texts(card) | numbers)
        for sheet in card.sheets if isinstance(card, SurveyCard) else ():
            rows.append({"card": Sheet.KIND, "survey": card.id} | as_texts(sheet))
    return PlainTable(COLUMNS, [[row.get(name, "") for name in COLUMNS] for row in rows])


def _toml_entries(path: Path) -> Iterator[Entry]:
    for key, tables in read_toml(path).items():
        kind, tables = _kind(key, path.name), [tables] if isinstance(tables, dict) else tables
        if kind == Sheet.KIND or not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
            raise CardError(
                f"{path.name}: start each card with a line such as [[place]], and a sheet with [[survey.sheets]]."
            )
        for number, content in enumerate(tables, 1):
            name = content.get("id") or content.get("name") or content.get("title")
            yield f"{path.name}, {kind} {number}" + (f" ({name})" if name else ""), kind, content


def _csv_entries(path: Path) -> list[Entry]:
    entries: list[Entry] = []
    sheets: dict[str, list[tuple[str, dict[str, Any]]]] = defaultdict(list)
    for line, row in _csv_rows(path):
        where = f"{path.name}, line {line}"
        kind = _kind(row.pop("card", ""), where)
        if kind == Sheet.KIND:
            sheets[slug(row.pop("survey", ""))].append((where, row))
        else:
            entries.append((where, kind, row))
    for _, kind, content in entries:
        if kind == SurveyCard.KIND and (own := sheets.pop(slug(content.get("id", "")), None)):
            content["sheets"] = [validated(Sheet, row, where) for where, row in own]
    for (where, _), *_ in sheets.values():
        raise CardError(
            f'{where}: a sheet\'s "survey" must be the id of a survey in the same file. Nothing was imported.'
        )
    return entries


def _csv_rows(path: Path) -> Iterator[tuple[int, dict[str, Any]]]:
    """The header is the first row with a column "card", under any of the usual separators."""
    text = read_text(path)
    try:
        for separator in ",;\t":
            reader = csv.reader(io.StringIO(text, newline=None), delimiter=separator, skipinitialspace=True)
            header = next((cells for cells in reader if len(cells) > 1 and "card" in map(fold, cells)), None)
            if header:
                break
        else:
            raise CardError(
                f'{path.name}: no column is headed "card". Give a .toml file, or a CSV as `catalogue export` writes.'
            )
        names = [fold(cell).replace(" ", "_") for cell in header]
        if twice := [name for name in names if name and names.count(name) > 1]:
            raise CardError(f'{path.name}: two columns are headed "{twice[0]}". Take one out. Nothing was imported.')
        for cells in reader:
            if any(cell.strip() for cell in cells[len(names) :]):
                raise CardError(
                    f"{path.name}, line {reader.line_num}: there are more cells than columns. Quote the text."
                )
            if row := {name: _unguarded(cell) for name, cell in zip(names, cells, strict=False) if cell.strip()}:
                yield reader.line_num, row
    except csv.Error as error:
        raise CardError(f"{path.name} cannot be read as CSV: {error}. Nothing was imported.") from None


def _unguarded(cell: str) -> str:
    return cell[1:] if cell.startswith(_FORMULA_GUARDS) else cell.strip()


def _kind(word: str, where: str) -> str:
    try:
        return kind_named(word)
    except BagdadError as error:
        raise CardError(f"{where}: {error} Nothing was imported.") from None
