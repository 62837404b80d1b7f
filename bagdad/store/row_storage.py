"""Records and counts, to and from their tables."""

from collections.abc import Iterable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, Select, Table, bindparam, func, select, update

from bagdad.coding.column import Column
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, Months
from bagdad.engines.arrays import BoolArray, IntArray
from bagdad.store.bulk import insert_arrays, reserve_ids
from bagdad.store.fetching import ArrayQuery, Cells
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


def begin_rows(connection: Connection, series: Iterable[SeriesInfo]) -> dict[int, Cells]:
    """Do the part of loading some series that a second thread can do, for `load_rows` to finish."""
    return {info.id: _live_rows(info.holds, False).begin(connection, series=info.id) for info in series}


def load_rows(
    connection: Connection, series: SeriesInfo, years: Months | None = None, *, begun: Cells | None = None
) -> Rows:
    """Return a series' rows in the order in which they were stored; or only those of its counts that touch `years`."""
    span = {"first": years.first_year, "last": years.last_year} if years else {}
    query = _live_rows(series.holds, bool(span))
    if begun is None:
        begun = query.begin(connection, series=series.id, **span)
    arrays: dict[str, Any] = query.finish(connection, begun, series=series.id, **span)
    if series.holds == "counts":
        arrays["last_year"] = np.where(arrays["last_year"] == UNKNOWN, arrays["year"], arrays["last_year"])
        arrays["month"] = np.where(
            arrays.pop("month_unknown") & (arrays["month"] == WHOLE_YEAR), UNKNOWN, arrays["month"]
        )
    reading_ids = {variable: arrays.pop(f"{variable}_id") for variable in _COLUMN_VARIABLES[series.holds]}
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


@cache
def _live_rows(holds: str, within_years: bool) -> ArrayQuery:
    cells = tables_of(holds)[0].c
    nulls: dict[str, float] = dict.fromkeys(("id", "file_id", "line"), UNKNOWN)
    nulls |= {f"{variable}_id": NO_READING for variable in _COLUMN_VARIABLES[holds]}
    if holds == "counts":
        nulls |= dict.fromkeys(("year", "last_year", "day"), UNKNOWN)
        nulls |= {"month": WHOLE_YEAR, "month_unknown": 0, "value": np.nan}
    conditions = [cells.series_id == bindparam("series"), cells.retired_in.is_(None)]
    if within_years:
        conditions += [
            cells.year <= bindparam("last"),
            func.coalesce(cells.last_year, cells.year) >= bindparam("first"),
        ]
    return ArrayQuery({cells[name]: null for name, null in nulls.items()}, *conditions)


@cache
def _other_values(holds: str) -> tuple[Select[Any], ArrayQuery]:
    """Return the queries for a series' variables that have no column, and for the values of one of them."""
    cells = tables_of(holds)[1].c
    own = cells.series_id == bindparam("series")
    values = ArrayQuery({cells.row_id: 0, cells.reading_id: 0}, own, cells.variable == bindparam("variable"))
    return select(cells.variable).where(own).distinct(), values


def _other_reading_ids(connection: Connection, series: SeriesInfo, ids: IntArray) -> dict[str, IntArray]:
    (variables, values), result = _other_values(series.holds), {}
    for variable in sorted(connection.scalars(variables, {"series": series.id})):
        found = values.fetch(connection, series=series.id, variable=variable)
        live = np.isin(found["row_id"], ids)
        result[variable] = np.full(len(ids), NO_READING)
        result[variable][np.searchsorted(ids, found["row_id"][live])] = found["reading_id"][live]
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
