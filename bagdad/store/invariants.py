"""What BAGDAD keeps true of its own rows, and no constraint of the database does. Each gives its faults."""

import json
from collections import Counter as Tally
from collections.abc import Iterator

from sqlalchemy import JSON, Boolean, Column, ColumnElement, Connection, Float, Integer, case, exists, func, select

from bagdad.coding.phrases import counted
from bagdad.store.models.base import Base, is_standing
from bagdad.store.models.data import Counter, Series, StoredReading
from bagdad.store.models.log import File, FileSeries
from bagdad.store.models.quality import StoredFinding
from bagdad.store.transfer import is_sqlite

_TABLES = Base.metadata.tables
_ROWS = (_TABLES["records"], _TABLES["counts"])
_KINDS_OF_READING = {"date_id": "date", "birth_date_id": "date", "age_id": "age", "sex_id": "term"}


def mistyped_values(connection: Connection) -> list[str] | None:
    """SQLite takes a text in a column of numbers, and any text for JSON. PostgreSQL does not, and gives None."""
    if not is_sqlite(connection):
        return None
    faults = []
    for table in _TABLES.values():
        numbers = connection.execute(select(*(func.count(case((_is_mistyped(one), 1))) for one in table.columns))).one()
        for column, number in zip(table.columns, numbers, strict=True):
            if isinstance(column.type, JSON):
                texts = connection.exec_driver_sql(f'SELECT "{column.name}" FROM {table.name}').scalars()
                number += sum(isinstance(text, str) and not _is_an_object(text) for text in texts)
            if number:
                faults.append(f"{column} has {counted(number, 'value')} of the wrong kind")
    return faults


def _is_mistyped(column: Column[object]) -> ColumnElement[bool]:
    if isinstance(column.type, Boolean):
        return column.not_in([False, True])
    kind = "integer" if isinstance(column.type, Integer) else "real" if isinstance(column.type, Float) else "text"
    return column.is_not(None) & (func.typeof(column) != kind)


def _is_an_object(text: str) -> bool:
    try:
        return isinstance(json.loads(text), dict)
    except ValueError:
        return False


def lagging_counters(connection: Connection) -> list[str]:
    """Return the statement that mends each counter which would give out an id again."""
    counters = {name: last for name, last in connection.execute(select(Counter.name, Counter.last_id))}  # noqa: C416
    return [
        f"UPDATE counters SET last_id = {highest} WHERE name = '{name}'"
        if name in counters
        else f"INSERT INTO counters VALUES ('{name}', {highest})"
        for name in ("records", "counts", StoredReading.__tablename__, StoredFinding.__tablename__)
        if (highest := connection.scalar(select(func.max(_TABLES[name].c.id))) or 0) > counters.get(name, 0)
    ]


def miscounted_files(connection: Connection) -> list[str]:
    """No row is ever erased, so a series has as many from a file as it was given, counting the retired ones."""
    held: Tally[tuple[int, int | None]] = Tally()
    for table in _ROWS:
        keys = (table.c.series_id, table.c.file_id)
        held.update(
            {(row[0], row[1]): row[2] for row in connection.execute(select(*keys, func.count()).group_by(*keys))}
        )
    logged = connection.execute(select(FileSeries.series_id, FileSeries.file_id, FileSeries.rows))
    given: Tally[tuple[int, int | None]] = Tally({(series, file): rows for series, file, rows in logged})
    series, files = ({row[0]: row[1] for row in connection.execute(select(one.id, one.name))} for one in (Series, File))
    return sorted(
        f"{series.get(key[0], f'series {key[0]}')} was given {counted(given[key], 'row')} "
        f"by {files.get(key[1] or 0, 'no known file')}, and has {held[key]:,}"
        for key in {*held, *given}
        if held[key] != given[key]
    )


def stray_rows(connection: Connection) -> list[str]:
    return [f"{what}: {number:,}" for what, number in _strays(connection) if number]


def _strays(connection: Connection) -> Iterator[tuple[str, int | None]]:
    for table in _ROWS:
        live, name = table.c.retired_in.is_(None), table.name
        other_series = select(Series.id).where(Series.holds != name)
        undone_series = select(Series.id).where(~is_standing(Series.name))
        undone_files = select(File.id).where(File.retired_in.is_not(None))
        conditions = {
            f"{name} in a series that holds none": table.c.series_id.in_(other_series),
            f"{name} still standing in a series that was undone": live & table.c.series_id.in_(undone_series),
            f"{name} still standing from a file that was undone or replaced": live & table.c.file_id.in_(undone_files),
        }
        for column, kind in _KINDS_OF_READING.items():
            if column in table.c:
                other_kind = exists().where(StoredReading.id == table.c[column], StoredReading.kind != kind)
                conditions[f"{name} whose {column} is no {kind}"] = table.c[column].is_not(None) & other_kind
        for what, condition in conditions.items():
            yield what, connection.scalar(select(func.count()).select_from(table).where(condition))
        yield f"{name} that repeat an id", connection.scalar(select(func.count() - func.count(table.c.id.distinct())))
        its_row = exists().where(table.c.series_id == StoredFinding.series_id, table.c.id == StoredFinding.row_id)
        of_rows = StoredFinding.series_id.in_(select(Series.id).filter_by(holds=name)) & StoredFinding.row_id.is_not(
            None
        )
        yield (
            f"findings on {name} that do not exist",
            connection.scalar(select(func.count(StoredFinding.id)).where(of_rows, ~its_row)),
        )
