"""A file's first rows and what its columns seem to hold, for someone who is to say so herself."""

import tomllib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path

from bagdad.coding.calendars import CALENDARS, YEAR_STARTS
from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.display import Displayed
from bagdad.coding.headers import AGE_PARTS
from bagdad.coding.vocabulary import LANGUAGES
from bagdad.errors import ImportRefusedError
from bagdad.ingest.containers.opening import open_tables
from bagdad.ingest.containers.package import Package
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.faults import Faults
from bagdad.ingest.layouts.draft import draft_mapping
from bagdad.ingest.layouts.header import NO_ROW, Header
from bagdad.ingest.layouts.mapped_header import mappable_names, widest, with_first_row_as_header, without_header
from bagdad.ingest.layouts.recognition import header_of, read_sheet
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ACROSS, LAYOUTS, ImportOptions
from bagdad.ingest.values.language import header_evidence, language_shown

_ROWS_SHOWN = 5
_LAYOUTS_WITH_OWN_COLUMNS = ("records", "spouses", "counts", "grid")


@dataclass(frozen=True)
class FileColumn:
    label: str
    key: str | int  # how a mapping names it: by its header, or else by its position
    variable: str | None
    cells: list[str]


@dataclass(frozen=True)
class FirstLook(Displayed):
    """A known layout, such as FreeREG's, has no `columns` to choose. Unless `recognised`, they need a mapping."""

    columns: list[FileColumn]
    recognised: bool
    has_header: bool
    sheet: str | None
    choices: dict[str, list[str]] = field(repr=False)  # what each option may be, and under `columns` each column
    codes: dict[str, list[str]] = field(repr=False)  # for each coded variable
    languages: dict[str, str] = field(repr=False)


def first_look(path: Path, options: ImportOptions) -> FirstLook:
    tables, options = open_tables(path, options.checked())
    if options.language is None:
        language, _ = language_shown(header_evidence(tables, options), options) or (None, None)
        options = replace(options, language=language)
    table = tables[0] if "sheet" in tables[0].settings else widest(tables)
    with options.vocabulary.in_force():
        sheet = None
        faults = Faults()
        with suppress(ImportRefusedError):  # the dry run will tell why
            sheet = read_sheet(tables, options, faults)
            table = sheet.file
        header = None
        recognised = True
        layout = sheet.layout if sheet else options.layout
        if layout in (None, *_LAYOUTS_WITH_OWN_COLUMNS) and not isinstance(table, Package):
            header, recognised = _header(table, options)
    if header and sheet and faults.found:
        # Of two columns that claim one variable, neither is taken.
        names = [name for name, _ in header.columns]
        header = replace(header, columns=[one for one in header.columns if names.count(one[0]) == 1])
        recognised = len(header.columns) == len(names)
    elif header and sheet:
        header = _as_read(header, sheet)

    name = table.settings.get("sheet")
    choices = {"calendar": CALENDARS, "year_start": YEAR_STARTS, "layout": LAYOUTS, "across": ACROSS}
    return FirstLook(
        columns=_columns(header) if header else [],
        recognised=recognised,
        has_header=header is None or header.row != NO_ROW,
        sheet=name,
        choices={option: list(values) for option, values in choices.items()}
        | {"sheet": [name, *table.other_sheets] if name else [], "columns": mappable_names(options)},
        codes={one.name: [*one.codes, UNKNOWN_CODE] for one in options.variables.values() if one.kind == "code"},
        languages=dict(LANGUAGES),
    )


def _header(table: Table, options: ImportOptions) -> tuple[Header, bool]:
    """Return the header that the import finds, or else that of the draft mapping; and whether it is the first."""
    with suppress(ImportRefusedError):
        return header_of([table], options), True
    draft = tomllib.loads(draft_mapping([table], options))
    header = without_header(table)
    if table.head and (options.header or draft.get("header", True)):
        header = with_first_row_as_header(header)
    columns = [(name, (_position(header.labels, key),)) for name, key in draft.get("columns", {}).items()]
    return replace(header, columns=columns), False


def _as_read(header: Header, sheet: Sheet) -> Header:
    """The reading has the last word: it leaves out a year beside a date, and tells a death's date from a burial's."""
    taken_for = {label: name for name, label in sheet.headers.items()}
    columns = []
    for name, positions in header.columns:
        label = header.labels[positions[0]]
        if label not in sheet.not_stored:
            columns.append((name if name in AGE_PARTS else taken_for.get(label, name), positions))
    return replace(header, columns=columns)


def _position(labels: Sequence[str], key: str | int) -> int:
    return key - 1 if isinstance(key, int) else labels.index(key)


def _columns(header: Header) -> list[FileColumn]:
    variables = {at: name for name, positions in header.columns for at in positions}
    rows = [row.cells for row in header.table.head[header.body :] if any(row.cells)][:_ROWS_SHOWN]
    columns = []
    for at, label in enumerate(header.labels):
        has_label = header.row != NO_ROW and label != ""
        by_label = has_label and header.rows == 1 and label.isprintable() and header.labels.count(label) == 1
        column = FileColumn(
            label=label if has_label else f"Column {at + 1}",
            key=label if by_label else at + 1,
            variable=variables.get(at),
            cells=[row[at] if at < len(row) else "" for row in rows],
        )
        columns.append(column)
    return columns
