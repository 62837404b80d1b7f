"""Catalogues as TOML, and as a flat table with a row for each card and each sheet."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import tomli_w

from bagdad.catalogue.card_texts import MODELS, as_texts, field_names, kind_named, validated
from bagdad.catalogue.cards import CARDS, Card, Sheet, SurveyCard
from bagdad.coding.names import slug
from bagdad.coding.notes import Note
from bagdad.coding.tables import PlainTable
from bagdad.coding.words import yes_or_no
from bagdad.errors import BagdadError, CardError, did_you_mean
from bagdad.store.toml_files import read_toml

COLUMNS = (
    "card",
    "id",
    "survey",
    *dict.fromkeys(name for model in MODELS.values() for name in field_names(model) if name != "id"),
)

_FORMULA_GUARDS = ("'=", "'+", "'-", "'@")  # as `to_csv` writes them
_YES_OR_NO = {name for name, field in Sheet.model_fields.items() if field.annotation == bool | None}
_MOST_FAULTS_NAMED = 50

Entry = tuple[str, str, dict[str, Any]]  # where, kind, content


def read_cards(paths: Sequence[Path]) -> list[Card]:
    """Return all the cards of the files, or refuse with all their faults."""
    return read_cards_with_notes(paths)[0]


def read_cards_with_notes(paths: Sequence[Path]) -> tuple[list[Card], list[Note]]:
    """The notes name the columns of a table that no card has, which are passed over."""
    cards, faults = [], []
    notes: list[Note] = []
    for path in paths:
        for where, kind, content in (
            _toml_entries(path) if path.suffix.lower() == ".toml" else _csv_entries(path, notes)
        ):
            try:
                cards.append(validated(CARDS[kind], content, where))
            except CardError as error:
                faults.append(str(error))
    if faults or not cards:
        faults = faults or [
            f"{', '.join(map(str, paths))}: there is no card. `bagdad catalogue export` shows the layout."
        ]
        raise CardError("\n".join([*faults[:_MOST_FAULTS_NAMED], "Nothing was imported."]))
    return cards, notes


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


def _csv_entries(path: Path, notes: list[Note]) -> list[Entry]:
    entries: list[Entry] = []
    sheets: dict[str, list[tuple[str, dict[str, Any]]]] = defaultdict(list)
    for line, row in _csv_rows(path, notes):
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


def _csv_rows(path: Path, notes: list[Note]) -> Iterator[tuple[int, dict[str, Any]]]:
    from bagdad.ingest.side_tables import TableKind, read_side_table  # it loads Arrow, which a search does without

    kind = TableKind(
        needed=[["card"]],
        optional=COLUMNS,
        advice='No column is headed "card". Give a .toml file, or a table as `bagdad catalogue export` writes it.',
        error=CardError,
        outcome="Nothing was imported.",
        keeps_other_columns=True,
        holds_prose=True,
    )
    table = read_side_table(path, kind)
    for name in [name for name, cells in table.columns.items() if name not in COLUMNS and any(cells)]:
        text = f'{path.name}: the column "{table.labels[name] or name}" is no field of any card, and is not stored.'
        notes.append(Note("unstored-column", text + did_you_mean(name, COLUMNS)))
    for line, row in zip(table.lines, table.rows(), strict=True):
        yield line, {name: _value(name, cell) for name, cell in row.items() if cell and name in COLUMNS}


def _value(name: str, cell: str) -> str | bool:
    if name in _YES_OR_NO and (answer := yes_or_no(cell)) is not None:
        return answer
    return cell[1:] if cell.startswith(_FORMULA_GUARDS) else cell


def _kind(word: str, where: str) -> str:
    try:
        return kind_named(word)
    except BagdadError as error:
        raise CardError(f"{where}: {error} Nothing was imported.") from None
