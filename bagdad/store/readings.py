"""Dates, ages and terms, to and from the `readings` table."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from sqlalchemy import Connection, select

from bagdad.coding.ages import Age
from bagdad.coding.codes import Term
from bagdad.coding.dates import WrittenDate
from bagdad.store.bulk import insert_arrays, reserve_ids
from bagdad.store.models.data import StoredReading

Reading = WrittenDate | Age | Term

_FIELDS = ("kind", "written", "doubtful", "problem", "code", "earliest", "latest", "calendar", "year", "month", "day")
_IDS_A_QUERY = 10_000


def store_readings(connection: Connection, readings: Iterable[Reading | None], stored: dict[Reading, int]) -> None:
    """Insert the readings that are not yet in `stored`, and add their ids to it."""
    new = list(dict.fromkeys(reading for reading in readings if reading is not None and reading not in stored))
    if not new:
        return
    ids = reserve_ids(connection, StoredReading.__tablename__, len(new))
    fields = np.array([_fields(reading) for reading in new], dtype=object)
    insert_arrays(connection, StoredReading.__tablename__, {"id": ids, **dict(zip(_FIELDS, fields.T, strict=True))})
    stored.update(zip(new, ids.tolist(), strict=True))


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
        return ("date", *common, None, reading.earliest, reading.latest, *parts)
    no_date = (None, None, None, None)
    if isinstance(reading, Age):
        return (
            "age",
            *common,
            "stillborn" if reading.stillborn else None,
            reading.min_days,
            reading.max_days,
            *no_date,
        )
    return ("term", *common, reading.code, None, None, *no_date)


def _reading(row: Sequence[Any]) -> Reading:
    _, kind, written, doubtful, problem, code, earliest, latest, calendar, year, month, day = row
    if kind == "date":
        return WrittenDate(written, calendar, year, month, day, earliest, latest, doubtful, problem)
    if kind == "age":
        return Age(written, earliest, latest, code == "stillborn", doubtful, problem)
    return Term(written, code, doubtful, problem)
