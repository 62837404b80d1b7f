"""Records or counts in memory, as arrays."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any, Self

import numpy as np

from bagdad.coding.column import Column, Positions
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, Months
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray

# A row that could not be read keeps its text under these, or under its date variables.
UNREAD_PERIOD, UNREAD_COUNT = "period", "count"


@dataclass(frozen=True)
class Rows:
    """A record is a count of 1 in the month of its date. A number that is not known is `UNKNOWN`.

    `columns` has the readings of each variable that any row has, with None for a row that lacks it.
    """

    id: IntArray
    file_id: IntArray
    line: IntArray
    year: IntArray  # unknown also in a record that could not be read, which is so left out of every count
    last_year: IntArray
    month: IntArray
    day: IntArray
    value: FloatArray  # NaN if blank
    columns: dict[str, Column[Any]]

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        if len(parts) == 1:
            return parts[0]
        columns = {}
        for name in dict.fromkeys(name for part in parts for name in part.columns):
            pieces = [part.column(name) for part in parts]
            offsets = np.cumsum([0, *(len(piece.values) for piece in pieces[:-1])])
            codes = np.concatenate([piece.codes + offset for piece, offset in zip(pieces, offsets, strict=True)])
            columns[name] = Column(codes, [value for piece in pieces for value in piece.values])
        arrays = {name: np.concatenate([getattr(part, name) for part in parts]) for name in _array_names()}
        return cls(**arrays, columns=columns)

    def __len__(self) -> int:
        return len(self.id)

    def column(self, variable: str) -> Column[Any]:
        return self.columns[variable] if variable in self.columns else Column.constant(None, len(self))

    def take(self, rows: Positions | BoolArray) -> Self:
        arrays = {name: getattr(self, name)[rows] for name in _array_names()}
        return type(self)(**arrays, columns={name: column.take(rows) for name, column in self.columns.items()})

    def touching(self, years: Months) -> BoolArray:
        """Return whether each row is dated in any of the years."""
        return (self.last_year >= years.first_year) & (self.year <= years.last_year) & self.dated

    @cached_property
    def dated(self) -> BoolArray:
        return np.asarray(self.year != UNKNOWN)

    @cached_property
    def first_month(self) -> IntArray:
        """Of each dated row's period. A row without a month could lie anywhere in its years."""
        return 12 * self.year + np.where(self.month > WHOLE_YEAR, self.month - 1, 0)

    @cached_property
    def last_month(self) -> IntArray:
        return 12 * self.last_year + np.where(self.month > WHOLE_YEAR, self.month - 1, 11)


def record_periods(columns: Mapping[str, Column[Any]], rows: int) -> tuple[Positions, IntArray]:
    """Return each record's position in a table of periods, and that table: year, last year, month and day."""
    dates = columns.get("date") or Column(np.empty(rows, np.int8), [])
    table = [(date.year or UNKNOWN,) * 2 + (date.month or UNKNOWN, date.day or UNKNOWN) for date in dates.values]
    return dates.codes, np.array([*table, (UNKNOWN,) * 4], dtype=np.int64)


def _array_names() -> list[str]:
    return [field.name for field in fields(Rows) if field.name != "columns"]
