"""The columns of a table whose header is not read: those that a mapping gives, or the two of a bare list of counts."""

from collections.abc import Sequence
from dataclasses import replace

from bagdad.coding.headers import AGE_PARTS, COUNT_COLUMNS, DATE_PARTS, OF_A_SPOUSE, SERIES_COLUMNS, header_meaning
from bagdad.coding.numbers import is_number
from bagdad.coding.periods import period_kind_shown
from bagdad.coding.words import fold, is_unknown
from bagdad.errors import did_you_mean
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.faults import refusal
from bagdad.ingest.layouts.act_dates import SECOND_DATES
from bagdad.ingest.layouts.header import NO_ROW, Header, find_header, is_date, is_period
from bagdad.ingest.layouts.sheet import FORENAME
from bagdad.ingest.layouts.two_rows import has_only_words, is_row_of_units
from bagdad.ingest.options import ImportOptions


def mappable_names(options: ImportOptions) -> list[str]:
    known = [*options.variables, *DATE_PARTS, *AGE_PARTS, *SERIES_COLUMNS, *COUNT_COLUMNS]
    known += [*SECOND_DATES, "act", *(name for name in OF_A_SPOUSE if name not in known)]
    return [*known, FORENAME] if options.infer_sex else known


def refuse_unknown_variables(options: ImportOptions) -> None:
    known = mappable_names(options)
    for heading, names in (("columns", options.columns), ("constants", options.constants), ("codes", options.codes)):
        if unknown := next((name for name in names if name not in known), None):
            near = did_you_mean(unknown, known) or f" Choose from: {', '.join(known)}."
            raise refusal(f'{options.mapping}, [{heading}]: there is no variable "{unknown}".{near}')


def mapped_header(tables: Sequence[Table], options: ImportOptions) -> Header:
    wanted = list(dict.fromkeys(key for keys in options.columns.values() for key in keys))
    labels = [key for key in wanted if isinstance(key, str)]
    if labels and options.header is False:
        raise refusal(f'{options.mapping}: with header = false, give "{labels[0]}" by its position, counted from 1.')
    header = _row_with(tables, labels) if labels else _first_row(widest(tables), options)
    if header.row != NO_ROW and labels and any(is_date(label) and not label.isdecimal() for label in labels):
        raise refusal(f"{header.table.name}: its first row is data. Give the columns by position, counted from 1.")
    positions = {key: _position(header, key, options) for key in wanted}
    columns = [(name, tuple(positions[key] for key in keys)) for name, keys in options.columns.items()]
    return _with_second_row(Header(header.table, header.row, header.body, header.labels, columns), options)


def _with_second_row(header: Header, options: ImportOptions) -> Header:
    """Pass over a row of units or of lesser headers. A column that is named as the age takes the unit below it."""
    head = header.table.head
    if header.row == NO_ROW or header.body >= len(head) or not has_only_words(head[header.body].cells):
        return header
    found = find_header([header.table], options)
    has_two_rows = found is not None and (found.rows, found.body) == (2, header.body + 1)
    names = list(header.labels)
    for name, (at, *_) in header.columns:
        names[at] = name
    below = head[header.body].cells
    if not has_two_rows and not is_row_of_units(names, below):
        return header
    units: dict[tuple[int, ...], str | None] = {(at,): header_meaning(f"age {cell}") for at, cell in enumerate(below)}
    columns = [
        (unit if name == "age" and (unit := units.get(at) or "") in AGE_PARTS[1:] else name, at)
        for name, at in header.columns
    ]
    return replace(header, row=header.body, body=header.body + 1, columns=columns, rows=2)


def bare_counts(tables: Sequence[Table], options: ImportOptions) -> Header | None:
    """Months beside figures, with no header, can only be counts. Years beside figures could be acts with their ages."""
    header = without_header(widest(tables))
    if len(header.labels) != 2 or not header.holds(0, is_period) or not header.holds(1, is_number):
        return None
    months = header.sample(0)
    sure = options.layout == "counts" or (header.holds(0, period_kind_shown) and len(set(months)) == len(months))
    if not sure or options.layout == "records" or options.header:
        return None
    first = header.table.head[header.body].cells
    if options.header is None and not (is_period(first[0]) or is_number(first[-1]) or not first[-1]):
        return None
    return Header(header.table, NO_ROW, header.body, header.labels, [("year", (0,)), ("count", (1,))])


def widest(tables: Sequence[Table]) -> Table:
    """Return the table whose separator splits the most rows; and of those, the one that splits them most evenly."""

    def fit(table: Table) -> tuple[int, int, int]:
        widths = [len(row.cells) for row in table.head if len(row.cells) > 1]
        return len(widths), -len(set(widths)), sum(widths)

    return max(tables, key=fit)


def without_header(table: Table) -> Header:
    """The table starts after any titles, which are rows of one cell that is no date."""
    rows = [(number, row.cells) for number, row in enumerate(table.head) if any(row.cells)]
    width = max((position + 1 for _, cells in rows for position, cell in enumerate(cells) if cell), default=1)

    def is_title(cells: list[str]) -> bool:
        return width > 1 and not any(cells[1:]) and not is_date(cells[0]) and not is_period(cells[0])

    body = next((number for number, cells in rows if not is_title(cells)), 0)
    return Header(table, NO_ROW, body, [str(position) for position in range(1, width + 1)], [])


def with_first_row_as_header(bare: Header) -> Header:
    cells = bare.table.head[bare.body].cells
    return Header(bare.table, bare.body, bare.body + 1, [*cells, *bare.labels[len(cells) :]], [])


def reads_as_data(cells: Sequence[str]) -> bool:
    return any(is_date(cell) or is_period(cell) or is_number(cell) for cell in cells)


def _first_row(table: Table, options: ImportOptions) -> Header:
    """With columns given by position, the first row is a header only if nothing in it reads as data."""
    bare = without_header(table)
    if options.header is False or not table.head:
        return bare
    cells = table.head[bare.body].cells
    at = {name: int(keys[0]) - 1 for name, keys in options.columns.items() if 0 < int(keys[0]) <= len(cells)}
    mapped = [cells[position] for position in at.values()]
    undated = any(is_unknown(cells[at[name]]) for name in ("date", "year") if name in at) and options.layout != "grid"
    is_data = reads_as_data(mapped) or (options.header is None and undated)
    if is_data and options.header:
        raise refusal(f"{table.name}: its first row is data, but {options.mapping} says header = true. Take that out.")
    return bare if is_data else with_first_row_as_header(bare)


def _row_with(tables: Sequence[Table], labels: list[str]) -> Header:
    def matches(place: tuple[Table, int]) -> tuple[int, int]:
        cells = place[0].head[place[1]].cells
        found = len({fold(label) for label in labels} & set(map(fold, cells)))
        return found, len(cells) if found else 0

    rows = [(table, number) for table in tables for number in range(len(table.head))]
    best = max(rows, key=matches, default=None)
    if best is None or not matches(best)[0]:
        return with_first_row_as_header(without_header(widest(tables)))
    table, number = best
    return Header(table, number, number + 1, table.head[number].cells, [])


def _position(header: Header, key: str | int, options: ImportOptions) -> int:
    name, labels = header.table.name, header.labels
    if isinstance(key, int):
        width = max(len(row.cells) for row in header.table.head)
        if not 1 <= key <= width:
            raise refusal(f"{options.mapping}: {name} has no column {key}. Its columns are numbered 1 to {width}.")
        labels.extend(str(position) for position in range(len(labels) + 1, key + 1))
        return key - 1
    found = [at for at, label in enumerate(labels) if label == key.strip()]
    found = found or [at for at, label in enumerate(labels) if fold(label) == fold(key)]
    if len(found) > 1:
        numbers = " or ".join(str(at + 1) for at in found)
        raise refusal(f'{options.mapping}: {name} has several columns "{key}". Give its position instead: {numbers}.')
    if not found:
        near = did_you_mean(key, labels) or f" It has: {', '.join(filter(None, labels))}."
        raise refusal(f'{options.mapping}: {name} has no column "{key}".{near}')
    return found[0]
