"""A column of many rows and few distinct values, so that each value is read, checked and stored once."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

T = TypeVar("T", covariant=True)
U = TypeVar("U")

Positions = NDArray[np.signedinteger[Any]]


@dataclass(frozen=True)
class Column(Generic[T]):
    """Row i holds `values[codes[i]]`."""

    codes: Positions
    values: Sequence[T]

    @staticmethod
    def constant(value: U, rows: int) -> "Column[U]":
        return Column(np.zeros(rows, dtype=np.int8), [value])

    @staticmethod
    def of(values: Iterable[U]) -> "Column[U]":
        seen: dict[U, int] = {}
        return Column(np.array([seen.setdefault(value, len(seen)) for value in values], dtype=np.int32), list(seen))

    @staticmethod
    def stacked(columns: "Sequence[Column[U]]") -> "Column[U]":
        """Return the rows of several columns, one column after another."""
        seen: dict[U, int] = {}
        codes = [column.array(lambda value: seen.setdefault(value, len(seen)), np.int32) for column in columns]
        return Column(np.concatenate(codes), list(seen))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> T:
        return self.values[int(self.codes[row])]

    def map(self, function: Callable[[T], U]) -> "Column[U]":
        return Column(self.codes, [function(value) for value in self.values])

    def array(self, function: Callable[[T], object], dtype: DTypeLike) -> NDArray[Any]:
        """Return `function` of each row's value."""
        return np.array([function(value) for value in self.values], dtype=dtype)[self.codes]

    def where(self, test: Callable[[T], object]) -> NDArray[np.bool_]:
        return self.array(lambda value: bool(test(value)), np.bool_)

    def numbered(self) -> NDArray[np.int64]:
        """Return a number for each row, under `len(values)`, that is the same exactly where the values are equal."""
        numbers: dict[T, int] = {}
        return self.array(lambda value: numbers.setdefault(value, len(numbers)), np.int64)

    def take(self, rows: Positions | NDArray[np.bool_]) -> "Column[T]":
        """Return some rows, and only the values that they hold."""
        used, codes = renumber(self.codes[rows], len(self.values))
        return Column(codes, [self.values[position] for position in used.tolist()])


def combine(*columns: Column[Any]) -> Column[tuple[Any, ...]]:
    """Return the column of each row's tuple of values."""
    result = columns[0].map(lambda value: (value,))
    for column in columns[1:]:
        width = len(column.values)
        used, codes = renumber(result.codes.astype(np.int64) * width + column.codes, len(result.values) * width)
        result = Column(codes, [(*result.values[pair // width], column.values[pair % width]) for pair in used.tolist()])
    return result


def renumber(codes: Positions, limit: int) -> tuple[Positions, Positions]:
    """Return the distinct codes, all under `limit`, and each row's position among them."""
    if limit > 4 * len(codes):
        used, positions = np.unique(codes, return_inverse=True)
        return used, positions.astype(smallest_type(len(used)))
    present = np.zeros(limit, dtype=np.bool_)  # no sorting, which matters with millions of rows
    present[codes] = True
    used = np.flatnonzero(present)
    return used, (np.cumsum(present) - 1).astype(smallest_type(len(used)))[codes]


def smallest_type(limit: int) -> type[np.signedinteger[Any]]:
    return np.int8 if limit < 2**7 else np.int16 if limit < 2**15 else np.int32
