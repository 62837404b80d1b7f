"""Changing one record or count in place. It keeps its id, and the log keeps what it held."""

from collections.abc import Iterable, Mapping
from typing import Any

from sqlalchemy import Connection, delete, insert, select, update

from bagdad.store.history import log_change
from bagdad.store.models.data import Series
from bagdad.store.row_storage import tables_of

Fields = dict[str, Any]  # a column's value, or the id of a variable's reading


def series_holding(connection: Connection, holds: str, row_id: int) -> int | None:
    """Return the series that a row is in, unless the row has been taken out."""
    table, _ = tables_of(holds)
    every = table.c.series_id.in_(select(Series.id))  # so that the key, which starts with the series, is used
    query = select(table.c.series_id).where(every, table.c.id == row_id, table.c.retired_in.is_(None))
    return next(map(int, connection.scalars(query)), None)


def row_fields(connection: Connection, holds: str, series_id: int, row_id: int, names: Iterable[str]) -> Fields:
    table, values = tables_of(holds)
    row = connection.execute(select(table).where(table.c.series_id == series_id, table.c.id == row_id)).mappings().one()
    fields = {}
    for name in names:
        if column := _column_of(name, row.keys()):
            fields[name] = row[column]
        else:
            that_one = (values.c.series_id == series_id, values.c.variable == name, values.c.row_id == row_id)
            fields[name] = connection.scalar(select(values.c.reading_id).where(*that_one))
    return fields


def change_row(
    connection: Connection, batch: int, holds: str, series_id: int, row_id: int, fields: Mapping[str, Any]
) -> None:
    table, values = tables_of(holds)
    old = row_fields(connection, holds, series_id, row_id, ["file_id", *fields])
    key = {"series_id": series_id, "id": row_id, "file_id": old.pop("file_id")}
    new = {name: value for name, value in fields.items() if value != old[name]}
    for name, value in new.items():
        if column := _column_of(name, table.c.keys()):
            connection.execute(
                update(table).where(table.c.series_id == series_id, table.c.id == row_id), {column: value}
            )
            continue
        that_one = {"series_id": series_id, "variable": name, "row_id": row_id}
        connection.execute(delete(values).filter_by(**that_one))
        if value is not None:
            connection.execute(insert(values), that_one | {"reading_id": value})
    if new:
        log_change(connection, batch, holds, key, {name: old[name] for name in new}, new)


def _column_of(name: str, columns: Iterable[str]) -> str | None:
    return next((column for column in columns if column in (name, f"{name}_id")), None)
