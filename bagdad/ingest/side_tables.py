"""A small table that is given beside the data, such as a design or a life table, in any file that `import` opens."""

import os
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from bagdad.coding.numbers import DECIMAL_MARKS, decimal_mark_shown, read_number
from bagdad.coding.words import fold, yes_or_no
from bagdad.engines.arrays import FloatArray
from bagdad.errors import BagdadError, ImportRefusedError, UnreadableError
from bagdad.ingest.containers.opening import open_tables
from bagdad.ingest.containers.tables import HeldTable, Table, TextTable
from bagdad.ingest.containers.text_file import HeadRow
from bagdad.ingest.faults import NOTHING_IMPORTED, cell
from bagdad.ingest.options import ImportOptions


def column_name(label: str) -> str:
    return fold(label).replace(" ", "_")


@dataclass(frozen=True, kw_only=True)
class TableKind:
    """What one kind of side table holds, and how its faults are refused."""

    needed: Sequence[Collection[str]]  # the header has one column of each
    optional: Collection[str] = ()
    advice: str  # for a file without that header
    error: type[BagdadError]
    file_error: type[BagdadError] | None = None  # for a file that cannot be read at all, if it is another
    outcome: str = ""  # ends every refusal, such as "Nothing was merged."
    name_of: Callable[[str], str] = column_name
    keeps_other_columns: bool = False
    holds_prose: bool = False

    @property
    def known(self) -> set[str]:
        return set(self.optional).union(*self.needed)

    def refusal(self, message: str) -> BagdadError:
        return self.error(f"{message} {self.outcome}".rstrip())


@dataclass(frozen=True, kw_only=True)
class SideTable:
    """The rows that are not blank. Row i starts on `lines[i]`."""

    name: str
    kind: TableKind
    lines: Sequence[int]
    labels: dict[str, str]  # each column's header, as it is written
    columns: dict[str, list[str]]
    is_comma_separated: bool

    def rows(self) -> list[dict[str, str]]:
        return [dict(zip(self.columns, cells, strict=True)) for cells in zip(*self.columns.values(), strict=True)]

    def fault(self, row: int, column: str, problem: str) -> BagdadError:
        """Return the refusal of a cell. `problem` continues a sentence that starts with its text."""
        where = cell(self.name, np.array([self.lines[row]]), self.labels[column], self.columns[column][row])
        return self.kind.refusal(f"{where} {problem}")

    def is_yes(self, row: int, column: str) -> bool:
        """A blank means no."""
        answer = yes_or_no(self.columns[column][row] or "no")
        if answer is None:
            raise self.fault(row, column, "is neither yes nor no. Write one of those.")
        return answer

    def numbers(self, column: str, *, fits: Callable[[FloatArray], object], any_scale: bool = False) -> FloatArray:
        """Read a column, with NaN for a blank.

        `1.234` may have decimals or thousands. The rest of the column decides; or else which of the two readings
        `fits` what the column holds; or else the rest of the file. With `any_scale`, only the ratios matter.
        """
        shown = _marks_shown(self.columns[column])
        readings = {mark: self._read(column, mark) for mark in DECIMAL_MARKS if mark in shown or not shown}
        readings = {mark: values for mark, values in readings.items() if fits(values)} or readings
        first, *others = readings.values()
        if not others or _agree(first, others[0], any_scale):
            return first
        in_the_file = _marks_shown([text for texts in self.columns.values() for text in texts])
        if len(in_the_file) == 1:
            return readings[in_the_file.pop()]
        if self.is_comma_separated and not in_the_file:
            return readings["point"]
        row = [decimal_mark_shown(_figure(text)) for text in self.columns[column]].index("either")
        raise self.fault(
            row,
            column,
            "could have decimals or thousands. Write the column without thousands separators, "
            "and any decimals to other than three places.",
        )

    def _read(self, column: str, mark: str) -> FloatArray:
        """`mark` is for the figures that do not show their own."""
        values = np.empty(len(self.lines))
        for row, text in enumerate(self.columns[column]):
            own = decimal_mark_shown(_figure(text))
            try:
                values[row] = read_number(_figure(text), own if own in DECIMAL_MARKS else mark)
            except UnreadableError as error:
                raise self.fault(row, column, f"{error}. Write one in figures, or delete the row.") from None
            if text.endswith("%"):
                values[row] /= 100
        return values


def read_side_table(path: str | os.PathLike[str], kind: TableKind) -> SideTable:
    """Find the header below any titles, under any separator or on any one sheet, and read the rows under it."""
    try:
        tables, _ = open_tables(Path(path), ImportOptions())
        table, header = _header(tables, kind)
        if isinstance(table, TextTable):
            table = replace(table, holds_prose=kind.holds_prose)
        positions = _positions(table, header, kind)
        cells = table.cells(header.last_line, positions.values(), len(header.cells))
    except ImportRefusedError as error:
        message = f"{str(error).removesuffix(NOTHING_IMPORTED).rstrip()} {kind.outcome}".rstrip()
        raise (kind.file_error or kind.error)(message) from error
    if len(cells.too_long):
        raise kind.refusal(
            f"{table.name}, line {cells.too_long[0]}: there are more cells than columns. "
            "Put quotation marks around a text or a number that has the separator in it."
        )
    columns = {name: cells.columns[at] for name, at in positions.items()}
    filled = np.flatnonzero(np.any([column.where(bool) for column in columns.values()], axis=0))
    return SideTable(
        name=table.name,
        kind=kind,
        lines=cells.lines[filled].tolist(),
        labels={name: header.cells[at] for name, at in positions.items()},
        columns={name: [column.values[code] for code in column.codes[filled]] for name, column in columns.items()},
        is_comma_separated=isinstance(table, TextTable) and table.separator == ",",
    )


def _header(tables: Sequence[Table], kind: TableKind) -> tuple[Table, HeadRow]:
    """Return the row that names the most known columns."""
    found = _headers(tables, kind) or _headers(_split_otherwise(tables[0], kind), kind)
    if not found:
        raise kind.refusal(f"{tables[0].name}: no row near the top is the header. {kind.advice}")
    sheets = list(dict.fromkeys(table.settings["sheet"] for table, _ in found if "sheet" in table.settings))
    if len(sheets) > 1:
        names = ", ".join(f'"{sheet}"' for sheet in sheets)
        raise kind.refusal(f"{tables[0].name} has such a table on several sheets: {names}. Save one by itself.")

    def merit(candidate: tuple[Table, HeadRow]) -> tuple[int, int, int]:
        _, row = candidate
        known = kind.known.intersection(map(kind.name_of, row.cells))
        # A single column fits every separator. The last, a tab, leaves a name with a comma in it whole.
        return len(known), -row.last_line, len(row.cells)

    return max(reversed(found), key=merit)


def _headers(tables: Sequence[Table], kind: TableKind) -> list[tuple[Table, HeadRow]]:
    def is_header(row: HeadRow) -> bool:
        names = set(map(kind.name_of, row.cells))
        return all(names.intersection(choices) for choices in kind.needed)

    return [(table, row) for table in tables for row in table.head if is_header(row)]


def _split_otherwise(table: Table, kind: TableKind) -> list[Table]:
    """Statistical programs also separate cells by bars or spaces. One word alone would be found in any sentence."""
    if not isinstance(table, TextTable) or len(kind.needed) < 2:
        return []
    with table.file.open("replace") as text:
        rows = [line.split() for line in text]
    return [replace(table, separator="|"), HeldTable(name=table.name, digest=table.digest, settings={}, rows=rows)]


def _positions(table: Table, header: HeadRow, kind: TableKind) -> dict[str, int]:
    positions: dict[str, int] = {}
    for at, label in enumerate(header.cells):
        name = kind.name_of(label) or f"column {at + 1}"
        if name in positions:
            raise kind.refusal(f'{table.name}, line {header.last_line}: two columns are headed "{name}". Take one out.')
        if kind.keeps_other_columns or name in kind.known:
            positions[name] = at
    return positions


def _figure(text: str) -> str:
    return text.removesuffix("%").rstrip()


def _marks_shown(texts: Sequence[str]) -> set[str]:
    return set(DECIMAL_MARKS).intersection(decimal_mark_shown(_figure(text)) for text in texts)


def _agree(one: FloatArray, other: FloatArray, any_scale: bool) -> bool:
    if any_scale:
        one, other = one * other[0], other * one[0]
    return np.allclose(one, other, rtol=1e-12, atol=0, equal_nan=True)
