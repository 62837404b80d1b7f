"""Fetching many rows of numbers as arrays."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import ColumnElement, Connection, Integer, Select, case, cast, func, select

Cells = dict[str, NDArray[Any]]


class ArrayQuery:
    """A cursor makes a Python object of every cell. SQLite can instead join a column into one text for NumPy to split,
    which is several times as fast. That serves for each column of whole numbers with no NULL, or with nothing else.
    """

    def __init__(self, nulls: Mapping[ColumnElement[Any], float], *conditions: ColumnElement[bool]) -> None:
        """`nulls` has the columns, a key first, each with the number that stands for its NULL: NaN for real numbers."""
        self._columns = {str(column.key): column for column in nulls}
        self._nulls = dict(zip(self._columns, nulls.values(), strict=True))
        self._key, self._conditions = next(iter(self._columns)), conditions
        joined = (func.group_concat(_if_whole(one) if np.isnan(null) else one) for one, null in nulls.items())
        self._joined = select(*joined).where(*conditions)
        self._by_cursor: dict[tuple[str, ...], Select[Any]] = {}

    def fetch(self, connection: Connection, **parameters: object) -> Cells:
        """Return each column by its name, in the order of the key."""
        return self.finish(connection, self.begin(connection, **parameters), **parameters)

    def begin(self, connection: Connection, **parameters: object) -> Cells:
        """Fetch the columns that SQLite can join. It seldom holds Python's lock, so other threads can work."""
        if connection.dialect.name != "sqlite":
            return {}
        return self._split(connection.execute(self._joined, parameters).one())

    def finish(self, connection: Connection, begun: Cells, **parameters: object) -> Cells:
        cells = dict(begun)
        if rest := tuple(name for name in self._columns if name not in cells):
            if rest not in self._by_cursor:
                query = select(*(self._columns[name] for name in rest)).where(*self._conditions)
                self._by_cursor[rest] = query.order_by(self._columns[self._key])
            rows = connection.execute(self._by_cursor[rest], parameters).all()
            for name, column in zip(rest, list(zip(*rows, strict=True)) or [()] * len(rest), strict=True):
                array, null = np.array(column, dtype=np.float64), self._nulls[name]
                cells[name] = array if np.isnan(null) else np.where(np.isnan(array), null, array).astype(np.int64)
        return cells

    def _split(self, texts: Sequence[str | None]) -> Cells:
        arrays = [np.fromstring(text or "", np.int64, sep=",") for text in texts]
        keys, cells = arrays[0], {}
        if (keys[1:] < keys[:-1]).any():  # SQLite reads a table in order, but does not promise to
            return {}
        for (name, null), array in zip(self._nulls.items(), arrays, strict=True):
            if len(array) == len(keys):
                cells[name] = array.astype(np.float64) if np.isnan(null) else array
            elif not len(array) and not np.isnan(null):
                cells[name] = np.full(len(keys), null)
        return cells


def _if_whole(column: ColumnElement[Any]) -> ColumnElement[int]:
    return case((column == cast(column, Integer), cast(column, Integer)))
