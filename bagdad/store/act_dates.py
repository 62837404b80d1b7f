"""Just enough of each act to count a series by year and month, which is far quicker than loading it whole."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from sqlalchemy import BigInteger, ColumnElement, Connection, FromClause, Text, and_, case, cast, func, or_, select

from bagdad.coding.codes import Term
from bagdad.coding.column import Column
from bagdad.coding.periods import UNKNOWN
from bagdad.engines.arrays import IntArray
from bagdad.store.models.data import StoredReading
from bagdad.store.revision import RowsRevision, rows_revision, rows_unchanged
from bagdad.store.row_storage import has_values, tables_of
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo

_STILLBORN = Term("stillborn", "stillborn")
# The parts of the number that stands for an act, after its file, each with a limit that it stays below.
_LIMITS = {"year": 2**14, "month": 16, "day": 32, "stillborn": 2}
_MOST_SERIES_KEPT = 8


@dataclass(frozen=True)
class _Kept:
    rows: Rows
    revision: RowsRevision


class KeptActDates:
    """The dates of the latest few series, for as long as their acts stay the same. A decision changes no act."""

    def __init__(self) -> None:
        self._kept: dict[int, _Kept] = {}

    def of(self, connection: Connection, series: SeriesInfo) -> Rows:
        revision = rows_revision(connection, series)
        kept = self._kept.get(series.id)
        if kept and rows_unchanged(connection, series, kept.revision, revision):
            kept = replace(kept, revision=revision)
        else:
            kept = _Kept(load_act_dates(connection, series), revision)
        # A new dictionary, since another thread may be going through the old one.
        others = [(number, one) for number, one in self._kept.items() if number != series.id]
        self._kept = dict([*others, (series.id, kept)][-_MOST_SERIES_KEPT:])
        return kept.rows


def load_act_dates(connection: Connection, series: SeriesInfo) -> Rows:
    """Return a series' acts in no order and without ids: their file, their date, and which deaths are stillbirths.

    The database sends one text, with a number for each act. GROUP BY is slower on SQLite, which must sort
    the acts for it: the year is in the table of readings, so no index of the acts can hold it.
    """
    acts = tables_of("records")[0]
    dates = StoredReading.__table__.alias()
    tables, stillborn = _with_stillbirths(connection, series, acts.join(dates, dates.c.id == acts.c.date_id))
    parts = {name: func.coalesce(dates.c[name], 0) for name in ("year", "month", "day")} | {"stillborn": stillborn}
    number: ColumnElement[Any] = cast(func.coalesce(acts.c.file_id, 0), BigInteger)
    for name, limit in _LIMITS.items():
        number = number * limit + parts[name]
    query = select(func.aggregate_strings(cast(number, Text), ",")).select_from(tables)
    text = connection.scalar(query.where(acts.c.series_id == series.id, acts.c.retired_in.is_(None)))
    return _unpacked(np.fromstring(text or "", np.int64, sep=","))


def _with_stillbirths(connection: Connection, series: SeriesInfo, tables: FromClause) -> tuple[FromClause, Any]:
    """Join the age and the vitality, since either may tell of a stillbirth. Return also 1 for one, and else 0."""
    if series.event != "deaths":
        return tables, 0
    acts, values = tables_of("records")
    reading_ids = [acts.c.age_id]
    if has_values(connection, series, ["vitality"]):
        its_own = and_(values.c.series_id == acts.c.series_id, values.c.row_id == acts.c.id)
        tables = tables.outerjoin(values, and_(its_own, values.c.variable == "vitality"))
        reading_ids.append(values.c.reading_id)
    signs = []
    for reading_id in reading_ids:
        readings = StoredReading.__table__.alias()
        tables = tables.outerjoin(readings, readings.c.id == reading_id)
        signs.append(readings.c.code == _STILLBORN.code)
    return tables, case((or_(*signs), 1), else_=0)


def _unpacked(numbers: IntArray) -> Rows:
    parts = {}
    for name, limit in reversed(_LIMITS.items()):
        numbers, parts[name] = np.divmod(numbers, limit)
    year = _unknown_if_zero(parts["year"])
    unknown = np.full(len(numbers), UNKNOWN)
    return Rows(
        id=unknown,
        file_id=_unknown_if_zero(numbers),
        line=unknown,
        year=year,
        last_year=year,
        month=_unknown_if_zero(parts["month"]),
        day=_unknown_if_zero(parts["day"]),
        value=np.ones(len(numbers)),
        columns={"vitality": Column(parts["stillborn"], [None, _STILLBORN])},
    )


def _unknown_if_zero(numbers: IntArray) -> IntArray:
    return np.where(numbers == 0, UNKNOWN, numbers)
