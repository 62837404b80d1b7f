"""A table as the bytes of a file. Each library is loaded only when its format is asked for."""

import io
import json
import math
import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bagdad.coding.tables import Cell, PlainTable
from bagdad.errors import BagdadError, UsageError
from bagdad.export.writers import plain_rows, to_csv, to_json

if TYPE_CHECKING:
    import pandas as pd

BINARY_FORMATS = ("xlsx", "parquet", "stata")
FORMATS = ("csv", "json", *BINARY_FORMATS)

_FORMAT_OF_ENDING = {".csv": "csv", ".json": "json", ".xlsx": "xlsx", ".parquet": "parquet", ".dta": "stata"}
_ENDINGS_NOT_WRITTEN = (".xls", ".ods", ".sav", ".rds", ".zip", ".tsv", ".html")
_SHEET_ROWS, _CELL_CHARACTERS, _WIDEST_COLUMN = 1_048_576, 32_767, 50
_WIDEST_PROSE = 110
_LONGEST_STATA_LABEL = 80


@dataclass(frozen=True)
class Annotations:
    """What a file can say of its table. `meanings` and `codes` are by column."""

    title: str = ""
    meanings: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, Sequence[str]] = field(default_factory=dict)
    sheets: "Mapping[str, pd.DataFrame | PlainTable]" = field(default_factory=dict)  # for a workbook
    metadata: Mapping[str, Any] = field(default_factory=dict)  # for Parquet


def format_of(path: Path | None, asked: str | None, default: str) -> str:
    """Return the format that was asked for, or else the one that a file's ending names."""
    if path is None:
        if asked in BINARY_FORMATS:
            raise UsageError(f"The format {asked} cannot be printed. Name a file with -o.")
        return asked or default
    ending = path.suffix.lower()
    if ending in _ENDINGS_NOT_WRITTEN:
        raise UsageError(f"This cannot be written as {ending}. End the name in one of {', '.join(_FORMAT_OF_ENDING)}.")
    named = _FORMAT_OF_ENDING.get(ending)
    if asked and named and asked != named and {asked, named} & set(BINARY_FORMATS):
        raise UsageError(f"A file that ends in {ending} cannot hold the format {asked}. Leave --format out.")
    return asked or named or default


def encoded(
    table: "pd.DataFrame | PlainTable",
    form: str,
    about: Mapping[str, Any] | None = None,
    annotations: Annotations | None = None,
) -> bytes:
    """`about` goes into JSON only, and `annotations` into the binary formats."""
    if form in BINARY_FORMATS:
        file = io.BytesIO()
        {"xlsx": _write_xlsx, "parquet": _write_parquet, "stata": _write_stata}[form](
            table, file, annotations or Annotations()
        )
        return file.getvalue()
    return (to_csv(table) if form == "csv" else to_json(table, about)).encode()


def column_types(table: "pd.DataFrame | PlainTable") -> dict[str, tuple[str, list[Cell]]]:
    """Return each column's cells, and its type in Table Schema's words."""
    rows, result = plain_rows(table), {}
    for position, name in enumerate(table.columns):
        cells = [row[position] for row in rows]
        kinds = set(map(type, cells)) - {type(None)}
        stated = "" if isinstance(table, PlainTable) else table[name].dtype.kind
        if kinds == {bool} or stated == "b":
            result[name] = "boolean", cells
        elif stated in ("i", "u", "f") or (kinds and kinds <= {int, float}):
            result[name] = "number" if stated == "f" or float in kinds else "integer", cells
        else:
            result[name] = "string", [None if cell is None else str(cell) for cell in cells]
    return result


def _write_xlsx(table: "pd.DataFrame | PlainTable", file: io.BytesIO, annotations: Annotations) -> None:
    import xlsxwriter

    with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
        _add_sheet(book, "data", table, prose=False)
        for name, other in annotations.sheets.items():
            _add_sheet(book, name, other, prose=True)


def _add_sheet(book: Any, title: str, table: "pd.DataFrame | PlainTable", *, prose: bool) -> None:
    """Text is written as text, in cells formatted as text, so that neither `=1+1` nor `1-4` is ever interpreted."""
    rows = plain_rows(table)
    widths = [max(len(str(row[at])) for row in (list(table.columns), *rows)) for at in range(len(table.columns))]
    if len(rows) >= _SHEET_ROWS or max(widths) > _CELL_CHARACTERS:
        raise BagdadError(
            f"A sheet holds {_SHEET_ROWS - 1:,} rows, and a cell {_CELL_CHARACTERS:,} characters. "
            "This table has more, so write it as .csv or .parquet."
        )
    sheet = book.add_worksheet(title)
    as_text = book.add_format({"text_wrap": True} if prose else {"num_format": "@"})
    bold = book.add_format({"bold": 1})
    sheet.freeze_panes(1, 0)
    for at, name in enumerate(table.columns):
        sheet.write_string(0, at, name, bold)
        sheet.set_column(at, at, min(widths[at] + 2, _WIDEST_PROSE if prose else _WIDEST_COLUMN))
    for number, row in enumerate(rows, 1):
        for at, cell in enumerate(row):
            if cell is None or cell == "":
                continue
            if isinstance(cell, int | float) and math.isfinite(cell):
                sheet.write(number, at, cell)
            elif (text := str(cell)).startswith("<r>"):  # XlsxWriter would take it for its own markup
                sheet.write_rich_string(number, at, text[:1], as_text, text[1:], as_text)
            else:
                sheet.write_string(number, at, text, as_text)


def _write_parquet(table: "pd.DataFrame | PlainTable", file: io.BytesIO, annotations: Annotations) -> None:
    import pyarrow as pa
    import pyarrow.parquet as pq

    frame = _typed(table, {"boolean": "boolean", "integer": "Int64", "number": "Float64"})
    arrow = pa.Table.from_pandas(frame, preserve_index=False)
    if annotations.metadata:
        own = {b"bagdad": json.dumps(annotations.metadata, ensure_ascii=False).encode()}
        arrow = arrow.replace_schema_metadata(arrow.schema.metadata | own)
    pq.write_table(arrow, file)


def _write_stata(table: "pd.DataFrame | PlainTable", file: io.BytesIO, annotations: Annotations) -> None:
    """Version 118, of Stata 14, is the first with Unicode. A name that Stata forbids gets underscores."""
    from pandas.errors import InvalidColumnName

    frame = _typed(table, dict.fromkeys(("boolean", "integer", "number"), "float64"))
    value_labels: dict[Any, dict[float, str]] = {}
    meanings = dict(annotations.meanings)
    # Stata labels only numbers, and scripts compare the words. So each coded column gets a numbered twin.
    for name in [str(name) for name in frame if name in annotations.codes and frame[name].dtype.kind != "f"]:
        twin = f"{name}_code"
        if twin not in frame:
            labels = dict.fromkeys([*annotations.codes[name], *sorted(set(frame[name].dropna()) - {""})])
            value_labels[twin] = dict(enumerate(labels, 1))
            frame[twin] = frame[name].map({label: number for number, label in enumerate(labels, 1)}).astype("float64")
            meanings[twin] = f"{name}, as a labelled number."
    for label, column in frame.items():
        name = str(label)
        if column.dtype.kind != "f":
            frame[name] = column.fillna("").astype(object)
        elif ((column % 1 == 0) & (column.abs() < 2**30)).all():
            frame[name] = column.astype("int32")
        else:  # it has no infinity
            frame[name] = column.where(column.abs() != math.inf)
    with warnings.catch_warnings(action="ignore", category=InvalidColumnName):
        frame.to_stata(
            file,
            write_index=False,
            version=118,
            data_label=annotations.title[:_LONGEST_STATA_LABEL],
            variable_labels={name: text[:_LONGEST_STATA_LABEL] for name, text in meanings.items()},
            value_labels=value_labels,
        )


def _typed(table: "pd.DataFrame | PlainTable", dtypes: Mapping[str, Any]) -> "pd.DataFrame":
    import pandas as pd

    columns = column_types(table).items()
    return pd.DataFrame({name: pd.Series(cells, dtype=dtypes.get(kind, "string")) for name, (kind, cells) in columns})
