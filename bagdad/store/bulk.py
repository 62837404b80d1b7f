"""Inserting many rows from arrays, with no Python object for a row."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, bindparam, column, insert, select, table, update
from sqlalchemy.engine.default import DefaultDialect

from bagdad.store.models.data import Counter

_ROWS_A_STATEMENT = (100, 10, 1)  # what the first size leaves over goes to the next
_ROWS_A_CHUNK = 50_000


def insert_arrays(connection: Connection, table_name: str, arrays: Mapping[str, NDArray[Any]]) -> None:
    """Insert one row for each element of the arrays. None, in an array of objects, is NULL."""
    rows = len(next(iter(arrays.values())))
    for start in range(0, rows, _ROWS_A_CHUNK):
        chunk = {name: array[start : start + _ROWS_A_CHUNK] for name, array in arrays.items()}
        block = np.empty((min(_ROWS_A_CHUNK, rows - start), len(chunk)), dtype=object)
        for position, array in enumerate(chunk.values()):
            block[:, position] = array
        for size in _ROWS_A_STATEMENT:
            whole = len(block) // size * size
            if whole:
                statement = _multi_row_insert(connection.dialect.name, table_name, tuple(chunk), size)
                connection.exec_driver_sql(
                    statement, list(map(tuple, block[:whole].reshape(whole // size, -1).tolist()))
                )
            block = block[whole:]


def reserve_ids(connection: Connection, table_name: str, how_many: int) -> NDArray[np.int64]:
    """Return ids that no row of the table has ever had. The caller holds the write lock."""
    last = connection.scalar(select(Counter.last_id).where(Counter.name == table_name))
    if last is None:
        last = 0
        connection.execute(insert(Counter).values(name=table_name, last_id=how_many))
    else:
        connection.execute(update(Counter).where(Counter.name == table_name), {"last_id": last + how_many})
    return np.arange(last + 1, last + 1 + how_many)


@lru_cache(maxsize=256)
def _multi_row_insert(database: str, table_name: str, names: tuple[str, ...], rows: int) -> str:
    """Compile once with positional parameters, which the driver binds several times as fast as named ones."""
    dialect = DefaultDialect(paramstyle="qmark" if database == "sqlite" else "format")
    dialect.supports_multivalues_insert = True
    values: list[dict[str, Any]] = [{name: bindparam(f"{name}_{row}") for name in names} for row in range(rows)]
    return str(insert(table(table_name, *map(column, names))).values(values).compile(dialect=dialect))
