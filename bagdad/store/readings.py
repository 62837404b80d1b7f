"""Dates, ages and terms, to and from the `readings` table."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray
from sqlalchemy import Connection, bindparam, select

from bagdad.coding.ages import Age
from bagdad.coding.codes import Term
from bagdad.coding.column import Picked
from bagdad.coding.dates import WrittenDate
from bagdad.engines.arrays import IntArray
from bagdad.store.bulk import insert_arrays, reserve_ids
from bagdad.store.chunks import in_chunks
from bagdad.store.models.data import StoredReading

Reading = WrittenDate | Age | Term

NO_READING = 0

_DATE_FIELDS = ("calendar", "year", "month", "day")
_FIELDS = ("kind", "written", "doubtful", "problem", "code", "local_code", "earliest", "latest", *_DATE_FIELDS)
_NUMBERED = select(StoredReading.id, *(getattr(StoredReading, field) for field in _FIELDS)).where(
    StoredReading.id.in_(bindparam("ids", expanding=True))
)
_NOT_YET = -1


class ReadingWriter:
    """Stores each reading once, however many rows and series share it."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        # By identity, which is several times as fast as by value. The lists keep the identities from being reused.
        self._ids = {id(None): NO_READING}
        self._stored: list[Reading] = []
        self._sources: dict[int, tuple[Sequence[Reading | None], IntArray]] = {}

    def ids_of(self, readings: Sequence[Reading | None]) -> IntArray:
        """The many series of one file pick their readings from one list, whose ids are then kept as an array."""
        if not isinstance(readings, Picked):
            return self._looked_up(readings)
        source, positions = readings.source, readings.positions
        if id(source) not in self._sources:
            self._sources[id(source)] = source, np.full(len(source), _NOT_YET)
        ids = self._sources[id(source)][1]
        lacking = positions[ids[positions] == _NOT_YET]
        ids[lacking] = self._looked_up(list(map(source.__getitem__, lacking.tolist())))
        return ids[positions]

    def _looked_up(self, readings: Sequence[Reading | None]) -> IntArray:
        new = {id(reading): reading for reading in readings if reading and id(reading) not in self._ids}
        if new:
            ids = reserve_ids(self._connection, StoredReading.__tablename__, len(new))
            insert_arrays(self._connection, StoredReading.__tablename__, {"id": ids, **_arrays(new.values())})
            self._ids.update(zip(new, ids.tolist(), strict=True))
            self._stored += new.values()
        return np.fromiter(map(self._ids.__getitem__, map(id, readings)), np.int64, len(readings))


def load_readings(connection: Connection, ids: list[int]) -> dict[int, Reading]:
    return {row[0]: _reading(row) for chunk in in_chunks(ids) for row in connection.execute(_NUMBERED, {"ids": chunk})}


def _arrays(readings: Iterable[Reading]) -> dict[str, NDArray[Any]]:
    """Leave out the fields that are NULL throughout, and give those that are the same throughout only once."""
    arrays = {}
    for name, cells in zip(_FIELDS, zip(*map(_fields, readings), strict=True), strict=True):
        if cells.count(cells[0]) < len(cells):
            arrays[name] = np.fromiter(cells, np.bool_ if name == "doubtful" else object, len(cells))
        elif cells[0] is not None:
            arrays[name] = np.broadcast_to(np.array(cells[0], dtype=object), len(cells))
    return arrays


def _fields(reading: Reading) -> tuple[object, ...]:
    common = (reading.written, reading.doubtful, reading.problem)
    if isinstance(reading, WrittenDate):
        parts = (reading.calendar, reading.year, reading.month, reading.day)
        return ("date", *common, None, None, reading.earliest, reading.latest, *parts)
    no_date = (None, None, None, None)
    if isinstance(reading, Age):
        code = "stillborn" if reading.stillborn else None
        return ("age", *common, code, None, reading.min_days, reading.max_days, *no_date)
    return ("term", *common, reading.code, reading.local_code, None, None, *no_date)


def _reading(row: Sequence[Any]) -> Reading:
    _, kind, written, doubtful, problem, code, local_code, earliest, latest, calendar, year, month, day = row
    if kind == "date":
        return WrittenDate(written, calendar, year, month, day, earliest, latest, doubtful, problem)
    if kind == "age":
        return Age(written, earliest, latest, code == "stillborn", doubtful, problem)
    return Term(written, code, doubtful, problem, local_code)
