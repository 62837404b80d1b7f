"""Dates, ages and terms, to and from the `readings` table."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from sqlalchemy import Connection, select

from bagdad.coding.ages import Age
from bagdad.coding.codes import Term
from bagdad.coding.dates import WrittenDate
from bagdad.engines.arrays import IntArray
from bagdad.store.bulk import insert_arrays, reserve_ids
from bagdad.store.models.data import StoredReading

Reading = WrittenDate | Age | Term

NO_READING = 0

_DATE_FIELDS = ("calendar", "year", "month", "day")
_FIELDS = ("kind", "written", "doubtful", "problem", "code", "local_code", "earliest", "latest", *_DATE_FIELDS)
_IDS_A_QUERY = 10_000


class ReadingWriter:
    """Stores each reading once, however many rows and series share it."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        # By identity, which is several times as fast as by value. The list keeps the identities from being reused.
        self._ids = {id(None): NO_READING}
        self._stored: list[Reading] = []

    def ids_of(self, readings: Sequence[Reading | None]) -> IntArray:
        new = {id(reading): reading for reading in readings if reading and id(reading) not in self._ids}
        if new:
            ids = reserve_ids(self._connection, StoredReading.__tablename__, len(new))
            fields = dict(zip(_FIELDS, np.array(list(map(_fields, new.values())), dtype=object).T, strict=True))
            insert_arrays(self._connection, StoredReading.__tablename__, {"id": ids, **fields})
            self._ids.update(zip(new, ids.tolist(), strict=True))
            self._stored += new.values()
        return np.fromiter(map(self._ids.__getitem__, map(id, readings)), np.int64, len(readings))


def load_readings(connection: Connection, ids: list[int]) -> dict[int, Reading]:
    query = select(StoredReading.id, *(getattr(StoredReading, field) for field in _FIELDS))
    return {
        row[0]: _reading(row)
        for start in range(0, len(ids), _IDS_A_QUERY)
        for row in connection.execute(query.where(StoredReading.id.in_(ids[start : start + _IDS_A_QUERY])))
    }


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
