"""A series' acts or counts, one to a row, as written and as read."""

from collections.abc import Mapping
from fnmatch import fnmatchcase
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.coding.codes import UNKNOWN_CODE, Term
from bagdad.coding.column import Column
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, years_asked
from bagdad.coding.schemes import Scheme, Variable
from bagdad.coding.words import fold
from bagdad.engines.arrays import BoolArray, IntArray
from bagdad.errors import UsageError, did_you_mean
from bagdad.store.files import files_of
from bagdad.store.row_storage import load_rows
from bagdad.store.rows import UNREAD_COUNT, UNREAD_PERIOD, Rows
from bagdad.store.series import SeriesInfo

# Every listing has these, whether or not its scheme does.
_LEADING = (Variable(name="sex", kind="code"), Variable(name="age", kind="age"))


def list_records(connection: Connection, series: SeriesInfo, first: int | None, last: int | None) -> pd.DataFrame:
    if series.holds != "records":
        raise UsageError(f"{series.name} holds counts, not acts. See them with `bagdad counts list {series.name}`.")
    return record_table(connection, series, _rows(connection, series, first, last))


def record_table(connection: Connection, series: SeriesInfo, rows: Rows) -> pd.DataFrame:
    dates = rows.column("date")
    table: dict[str, Any] = {"id": rows.id, "date_written": _written(dates)}
    table |= {part: _numbers(dates, part) for part in ("year", "month", "day")}
    others = [variable for variable in series.scheme.variables if variable.name not in ("date", "sex", "age")]
    for variable in (*_LEADING, *others):
        column = rows.column(variable.name)
        if variable.kind == "age":
            table |= {f"{variable.name}_written": _written(column), f"{variable.name}_years": _numbers(column, "years")}
        elif variable.kind == "code":
            table[variable.name] = column.array(lambda term: term.code if term else UNKNOWN_CODE, object)
        else:
            table[variable.name] = _written(column)

    for variable in series.scheme.variables:
        if variable.kind == "code" and variable.name in rows.columns:
            table[f"{variable.name}_written"] = _written(rows.columns[variable.name])
    doubtful = [column.where(lambda reading: reading and reading.doubtful) for column in rows.columns.values()]
    table["doubtful"] = np.any([np.zeros(len(rows), dtype=np.bool_), *doubtful], axis=0)
    return pd.DataFrame(table | _provenance(connection, series, rows) | _local_codes(series.scheme, rows))


def list_counts(connection: Connection, series: SeriesInfo, first: int | None, last: int | None) -> pd.DataFrame:
    """`month` is empty for a whole year, and also, with `month_unknown`, for the events that lack one."""
    if series.holds != "counts":
        raise UsageError(f"{series.name} holds acts, not counts. See them with `bagdad records list {series.name}`.")
    rows = _rows(connection, series, first, last)
    table: dict[str, Any] = {"id": rows.id, "year": _known(rows.year, rows.dated)}
    table["last_year"] = _known(rows.last_year, rows.last_year != rows.year)
    table |= {"month": _known(rows.month, rows.month > WHOLE_YEAR), "day": _known(rows.day, rows.day != UNKNOWN)}
    for variable in series.scheme.variables:
        coded = variable.kind == "code"
        column = rows.column(variable.name)
        table[variable.name] = (
            column.array(lambda term: term.code if term else "", object) if coded else _written(column)
        )
    table |= {"count": rows.value, "month_unknown": rows.dated & (rows.month == UNKNOWN)}
    table["unread"] = _written(rows.column(UNREAD_PERIOD)) + _written(rows.column(UNREAD_COUNT))
    return pd.DataFrame(table | _provenance(connection, series, rows) | _local_codes(series.scheme, rows))


def matching(table: pd.DataFrame, scheme: Scheme, where: Mapping[str, object]) -> pd.DataFrame:
    """Keep the rows whose columns have the values. Case and accents do not matter, and `*` stands for any text."""
    for given, value in where.items():
        name, text = fold(given).replace(" ", "_"), str(value).strip()
        variable = scheme.variable(name)
        if variable and variable.kind == "code" and isinstance(term := variable.read(text), Term) and not term.problem:
            name, text = (f"{name}_local", term.local_code) if term.local_code else (name, term.code or "")
        elif name not in table:
            name += "_years" if text.isdecimal() and f"{name}_years" in table else "_written"
        if name not in table:
            columns = list(table.columns)
            raise UsageError(
                f'There is no column "{given}".{did_you_mean(given, columns)} Choose from: {", ".join(columns)}.'
            )
        pattern = "*".join(map(fold, text.split("*")))
        cells = [
            "" if pd.isna(cell) else f"{cell:.14g}" if isinstance(cell, float) else str(cell) for cell in table[name]
        ]
        verdicts = {cell: fnmatchcase(fold(cell), pattern) for cell in set(cells)}
        table = table[np.array([verdicts[cell] for cell in cells], dtype=np.bool_)]
    return table.reset_index(drop=True)


def _rows(connection: Connection, series: SeriesInfo, first: int | None, last: int | None) -> Rows:
    rows, years = load_rows(connection, series), years_asked(first, last)
    return rows if first is None and last is None else rows.take(rows.touching(years))


def _provenance(connection: Connection, series: SeriesInfo, rows: Rows) -> dict[str, Any]:
    files, ids = files_of(connection, series.id), pd.Series(rows.file_id)
    return {
        "file": ids.map({file.id: file.name for file in files}),
        "line": _known(rows.line, rows.line != UNKNOWN),
        "batch": ids.map({file.id: file.batch for file in files}),
    }


def _local_codes(scheme: Scheme, rows: Rows) -> dict[str, Any]:
    return {
        f"{variable.name}_local": rows.column(variable.name).array(
            lambda term: (term and term.local_code) or "", object
        )
        for variable in scheme.variables
        if variable.local_codes
    }


def _known(numbers: IntArray, known: BoolArray) -> "pd.Series[int]":
    return pd.Series(numbers, dtype="Int64").where(known)


def _written(column: Column[Any]) -> Any:
    return column.array(lambda reading: reading.written if reading else "", object)


def _numbers(column: Column[Any], attribute: str) -> Any:
    return pd.array(column.array(lambda reading: getattr(reading, attribute, None), object), dtype="Int64")
