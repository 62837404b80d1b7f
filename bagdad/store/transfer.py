"""A table's rows out of one database and into another, a block at a time.

Both databases give a row in one form, and the rows in one order, so that a digest of them can be compared: a boolean
is 0 or 1, JSON is its text, and texts are sorted by their bytes. The driver's own cursors do the work, since
SQLAlchemy's rows would double its time.
"""

from collections.abc import Generator, Iterable, Sequence
from contextlib import closing
from typing import Any

from sqlalchemy import (
    JSON,
    Boolean,
    ColumnElement,
    Connection,
    Float,
    Integer,
    String,
    Table,
    TableClause,
    Text,
    cast,
    func,
    inspect,
    select,
)

from bagdad.store.database import VERSION_TABLE
from bagdad.store.ordering import PlainOrder

Block = Sequence[tuple[Any, ...]]

_ROWS_A_BLOCK = 10_000


def driver_of(connection: Connection) -> Any:
    """Return the connection of sqlite3 or psycopg, which is in the same transaction."""
    return connection.connection.driver_connection


def is_sqlite(connection: Connection) -> bool:
    return connection.dialect.name == "sqlite"


def count_rows(connection: Connection, table: TableClause) -> int:
    return connection.execute(select(func.count()).select_from(table)).scalar_one()


def row_counts(connection: Connection) -> dict[str, int]:
    """Count the rows of every table that the database has, whatever its format."""
    names = sorted(set(inspect(connection).get_table_names()) - {VERSION_TABLE})
    return {name: count_rows(connection, TableClause(name)) for name in names}


def read_blocks(connection: Connection, table: Table, *conditions: ColumnElement[bool]) -> Generator[Block, None, None]:
    if is_sqlite(connection):
        query, cursor = select(table).order_by(*table.primary_key), driver_of(connection).cursor()
    else:
        # Numbers are left plain, since with PlainOrder's NULLS FIRST the key's index would not be used.
        order = (PlainOrder(key) if isinstance(key.type, String) else key for key in table.primary_key)
        query = select(*(_as_in_sqlite(column) for column in table.columns)).order_by(*order)
        # Named, so that the rows wait on the server; binary, so that no setting can round a figure.
        cursor = driver_of(connection).cursor(f"rows_of_{table.name}", binary=True)
    with closing(cursor):
        cursor.execute(str(query.where(*conditions).compile(connection, compile_kwargs={"literal_binds": True})))
        while block := cursor.fetchmany(_ROWS_A_BLOCK):
            yield block


def write_block(connection: Connection, table: Table, block: Block) -> None:
    columns = [column.name for column in table.columns]
    if not is_sqlite(connection):
        copy_rows(connection, table.name, columns, block)
        return
    statement = f"INSERT INTO {_target(connection, table.name, columns)} VALUES ({', '.join('?' * len(columns))})"
    with closing(driver_of(connection).cursor()) as cursor:
        cursor.executemany(statement, block)


def copy_rows(connection: Connection, table_name: str, columns: Iterable[str], rows: Iterable[Sequence[Any]]) -> None:
    """Load rows into PostgreSQL by COPY."""
    statement = f"COPY {_target(connection, table_name, columns)} FROM STDIN"
    with closing(driver_of(connection).cursor()) as cursor, cursor.copy(statement) as copy:
        for row in rows:
            copy.write_row(row)


def _target(connection: Connection, table_name: str, columns: Iterable[str]) -> str:
    quote = connection.dialect.identifier_preparer.quote
    return f"{quote(table_name)} ({', '.join(map(quote, columns))})"


def _as_in_sqlite(column: ColumnElement[Any]) -> ColumnElement[Any]:
    if isinstance(column.type, Boolean):
        return cast(column, Integer)
    if isinstance(column.type, JSON):
        return cast(column, Text)
    return column + 0 if isinstance(column.type, Float) else column  # SQLite keeps no negative zero
