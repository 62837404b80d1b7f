"""A series' acts, one to a row, as written and as read."""

from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.column import Column
from bagdad.coding.periods import UNKNOWN, years_asked
from bagdad.coding.schemes import Variable
from bagdad.errors import UsageError
from bagdad.store.files import files_of
from bagdad.store.row_storage import load_rows
from bagdad.store.series import SeriesInfo

# Every listing has these, whether or not its scheme does.
_LEADING = (Variable(name="sex", kind="code"), Variable(name="age", kind="age"))


def list_records(connection: Connection, series: SeriesInfo, first: int | None, last: int | None) -> pd.DataFrame:
    if series.holds != "records":
        raise UsageError(f"{series.name} holds counts, not acts. See them with `bagdad export {series.name}`.")
    rows, years = load_rows(connection, series), years_asked(first, last)
    if first is not None or last is not None:
        rows = rows.take(rows.touching(years))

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
    table["file"] = pd.Series(rows.file_id).map({file.id: file.name for file in files_of(connection, series.id)})
    table["line"] = pd.Series(rows.line, dtype="Int64").mask(rows.line == UNKNOWN)
    return pd.DataFrame(table)


def _written(column: Column[Any]) -> Any:
    return column.array(lambda reading: reading.written if reading else "", object)


def _numbers(column: Column[Any], attribute: str) -> Any:
    return pd.array(column.array(lambda reading: getattr(reading, attribute, None), object), dtype="Int64")
