"""Inserting many rows from arrays: by COPY on PostgreSQL, and a hundred to a statement on SQLite."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, bindparam, insert, update

from bagdad.store.models.base import Base
from bagdad.store.transfer import copy_rows, is_sqlite

Arrays = Mapping[str, NDArray[Any]]

_ROWS_A_STATEMENT = 100
_ROWS_A_CHUNK = 50_000

_COUNTERS = Base.metadata.tables["counters"]
_ADVANCE = (
    update(_COUNTERS)
    .where(_COUNTERS.c.name == bindparam("table"))
    .values(last_id=_COUNTERS.c.last_id + bindparam("how_many"))
    .returning(_COUNTERS.c.last_id)
)


def insert_arrays(connection: Connection, table_name: str, arrays: Arrays) -> None:
    """Insert one row for each element of the arrays. None, in an array of objects, is NULL.

    An error may leave some of the rows in, so the caller must not commit after it.
    """
    write = _insert if is_sqlite(connection) else _copy
    for start in range(0, len(next(iter(arrays.values()))), _ROWS_A_CHUNK):
        write(connection, table_name, {name: array[start : start + _ROWS_A_CHUNK] for name, array in arrays.items()})


def reserve_ids(connection: Connection, table_name: str, how_many: int) -> NDArray[np.int64]:
    """Return ids that no row of the table has ever had. The caller holds the write lock."""
    last = connection.scalar(_ADVANCE, {"table": table_name, "how_many": how_many})
    if last is None:
        connection.execute(insert(_COUNTERS), {"name": table_name, "last_id": (last := how_many)})
    return np.arange(last + 1 - how_many, last + 1)


def _copy(connection: Connection, table_name: str, arrays: Arrays) -> None:
    copy_rows(connection, table_name, arrays, zip(*(array.tolist() for array in arrays.values()), strict=True))


def _insert(connection: Connection, table_name: str, arrays: Arrays) -> None:
    """Binding values is much of the cost, so a column that is constant, or counts up, is bound once a statement."""
    steps = {name: _step(array) for name, array in arrays.items()}
    # The driver binds a bool several times as slowly as an int.
    columns = {name: array.view(np.int8) if array.dtype == np.bool_ else array for name, array in arrays.items()}
    once = [columns[name] for name, step in steps.items() if step is not None]
    each = [columns[name] for name, step in steps.items() if step is None]
    rows = len(next(iter(arrays.values())))
    whole = rows - rows % _ROWS_A_STATEMENT
    for start, stop, size in ((0, whole, _ROWS_A_STATEMENT), (whole, rows, rows - whole)):
        if start == stop:
            continue
        block = np.empty(((stop - start) // size, len(once) + size * len(each)), dtype=object)
        for position, array in enumerate(once):
            block[:, position] = array[start:stop:size]
        for position, array in enumerate(each, len(once)):
            block[:, position :: len(each)] = array[start:stop].reshape(-1, size)
        statement = _statement(table_name, tuple(steps.items()), size)
        connection.exec_driver_sql(statement, list(map(tuple, block.tolist())))


def _step(array: NDArray[Any]) -> int | None:
    """Return 0 for a broadcast constant, 1 for whole numbers that count up, and None for any other array."""
    if array.strides == (0,):
        return 0
    counts_up = array.dtype.kind == "i" and int(array[-1]) - int(array[0]) == len(array) - 1
    return 1 if counts_up and (array[1:] > array[:-1]).all() else None


@lru_cache(maxsize=256)
def _statement(table_name: str, steps: tuple[tuple[str, int | None], ...], rows: int) -> str:
    """OR FAIL spares SQLite a journal for each statement."""
    varying = [name for name, step in steps if step is None]
    cells = (f"column{varying.index(name) + 2}" if step is None else ("?", "? + column1")[step] for name, step in steps)
    values = (f"({row}{', ?' * len(varying)})" for row in range(rows))
    return (
        f"INSERT OR FAIL INTO {_quoted(table_name)} ({', '.join(_quoted(name) for name, _ in steps)}) "
        f"SELECT {', '.join(cells)} FROM (VALUES {', '.join(values)})"
    )


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'
