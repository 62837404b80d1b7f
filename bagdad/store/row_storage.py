"""Records and counts, to and from their tables."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, Table, case, func, select, update

from bagdad.coding.column import Column
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, Months
from bagdad.engines.arrays import BoolArray, IntArray
from bagdad.store.bulk import insert_arrays, reserve_ids
from bagdad.store.models.base import Base
from bagdad.store.readings import NO_READING, ReadingWriter, load_readings
from bagdad.store.rows import Rows, record_periods
from bagdad.store.series import SeriesInfo

_COLUMN_VARIABLES = {"records": ("date", "birth_date", "sex", "age"), "counts": ("sex", "age")}


class RowWriter:
    """Writes the rows of one batch."""

    def __init__(self, connection: Connection, batch: int) -> None:
        self._connection, self._batch = connection, batch
        self._readings = ReadingWriter(connection)

    def add(self, series: SeriesInfo, file_id: int, rows: Rows) -> IntArray:
        """Store rows, and return their ids."""
        table, values_table = tables_of(series.holds)
        ids = reserve_ids(self._connection, table.name, len(rows))
        constants = {"series_id": series.id, "batch_id": self._batch, "file_id": file_id}
        arrays: dict[str, NDArray[Any] | None] = {
            name: np.broadcast_to(value, len(rows)) for name, value in constants.items()
        }
        arrays |= {"id": ids, "line": _null_where(rows.line, rows.line == UNKNOWN)}
        if series.holds == "counts":
            arrays |= {
                "year": _null_where(rows.year, ~rows.dated),
                "last_year": _null_where(rows.last_year, rows.last_year == rows.year),
                "month": _null_where(rows.month, rows.month <= WHOLE_YEAR),
                "day": _null_where(rows.day, rows.day == UNKNOWN),
                "month_unknown": _null_where(rows.month == UNKNOWN, rows.month != UNKNOWN),
                "value": _null_where(rows.value, np.isnan(rows.value)),
            }
        readings = {variable: self._ids_of(column) for variable, column in rows.columns.items()}
        for variable in _COLUMN_VARIABLES[series.holds]:
            if variable in readings:
                reading_ids = readings.pop(variable)
                arrays[f"{variable}_id"] = _null_where(reading_ids, reading_ids == NO_READING)
        insert_arrays(
            self._connection, table.name, {name: array for name, array in arrays.items() if array is not None}
        )

        for variable, reading_ids in readings.items():
            given = reading_ids != NO_READING
            values = {
                "series_id": np.broadcast_to(series.id, given.sum()),
                "variable": np.broadcast_to(np.array(variable, dtype=object), given.sum()),
                "row_id": ids[given],
                "reading_id": reading_ids[given],
            }
            insert_arrays(self._connection, values_table.name, values)
        return ids

    def retire(self, series: SeriesInfo, file_id: int) -> None:
        """Take a file's rows out of a series."""
        table, _ = tables_of(series.holds)
        live = (table.c.series_id == series.id, table.c.file_id == file_id, table.c.retired_in.is_(None))
        self._connection.execute(update(table).where(*live).values(retired_in=self._batch))

    def _ids_of(self, column: Column[Any]) -> IntArray:
        return self._readings.ids_of(column.values)[column.codes]


def load_rows(connection: Connection, series: SeriesInfo, years: Months | None = None) -> Rows:
    """Return a series' rows in the order in which they were stored; or only those of its counts that touch `years`."""
    table, _ = tables_of(series.holds)
    variables = _COLUMN_VARIABLES[series.holds]
    wanted = {"id": table.c.id, **{name: func.coalesce(table.c[name], UNKNOWN) for name in ("file_id", "line")}}
    wanted |= {variable: func.coalesce(table.c[f"{variable}_id"], NO_READING) for variable in variables}
    if series.holds == "counts":
        wanted |= {
            "year": func.coalesce(table.c.year, UNKNOWN),
            "last_year": func.coalesce(table.c.last_year, table.c.year, UNKNOWN),
            "month": func.coalesce(table.c.month, case((table.c.month_unknown, UNKNOWN), else_=WHOLE_YEAR)),
            "day": func.coalesce(table.c.day, UNKNOWN),
            "value": table.c.value,
        }
    query = select(*wanted.values()).where(table.c.series_id == series.id, table.c.retired_in.is_(None))
    if years is not None:
        query = query.where(table.c.year <= years.last_year, wanted["last_year"] >= years.first_year)
    fetched = list(zip(*connection.execute(query.order_by(table.c.id)), strict=True)) or [()] * len(wanted)
    arrays: dict[str, Any] = {
        name: np.array(cells, dtype=np.float64 if name == "value" else np.int64)
        for name, cells in zip(wanted, fetched, strict=True)
    }
    reading_ids = {variable: arrays.pop(variable) for variable in variables}
    columns = _columns(connection, reading_ids | _other_reading_ids(connection, series, arrays["id"]))
    if series.holds == "records":
        codes, periods = record_periods(columns, len(arrays["id"]))
        arrays |= dict(zip(("year", "last_year", "month", "day"), periods[codes].T, strict=True))
        arrays["value"] = np.ones(len(codes))
    return Rows(**arrays, columns=columns)


def has_values(connection: Connection, series: SeriesInfo, variables: Iterable[str]) -> bool:
    """Whether any row, even a retired one, has any of the variables. It is far quicker than loading them."""
    table, values = tables_of(series.holds)
    queries = (
        select(table.c.id).where(table.c.series_id == series.id, table.c[f"{name}_id"].is_not(None))
        if name in _COLUMN_VARIABLES[series.holds]
        else select(values.c.row_id).filter_by(series_id=series.id, variable=name)
        for name in variables
    )
    return any(connection.scalar(query.limit(1)) for query in queries)


def _other_reading_ids(connection: Connection, series: SeriesInfo, ids: IntArray) -> dict[str, IntArray]:
    _, table = tables_of(series.holds)
    pairs = defaultdict(list)
    query = select(table.c.variable, table.c.row_id, table.c.reading_id).where(table.c.series_id == series.id)
    for variable, row_id, reading_id in connection.execute(query):
        pairs[variable].append((row_id, reading_id))
    result = {}
    for variable, found in pairs.items():
        row_ids, reading_ids = np.array(found).T
        live = np.isin(row_ids, ids)
        result[variable] = np.full(len(ids), NO_READING)
        result[variable][np.searchsorted(ids, row_ids[live])] = reading_ids[live]
    return result


def _columns(connection: Connection, reading_ids: dict[str, IntArray]) -> dict[str, Column[Any]]:
    columns: dict[str, Column[Any]] = {}
    for variable, ids in reading_ids.items():
        if (ids != NO_READING).any():
            distinct, codes = np.unique(ids, return_inverse=True)
            readings = load_readings(connection, distinct.tolist())
            columns[variable] = Column(codes, [readings.get(reading_id) for reading_id in distinct.tolist()])
    return columns


def tables_of(holds: str) -> tuple[Table, Table]:
    return Base.metadata.tables[holds], Base.metadata.tables[f"{holds.removesuffix('s')}_values"]


def _null_where(array: NDArray[Any], null: BoolArray) -> NDArray[Any] | None:
    """Return None if every cell is NULL: leaving the column out of the statement is much faster than binding it."""
    if null.all():
        return None
    if null.any():
        array = array.astype(object)
        array[null] = None
    return array
