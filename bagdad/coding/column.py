"""A column of many rows and few distinct values, so that each value is read, checked and stored once."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count
from typing import Any, Generic, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

T = TypeVar("T", covariant=True)
U = TypeVar("U")

Positions = NDArray[np.signedinteger[Any]]

_ROWS_A_CHUNK = 1 << 18


@dataclass(frozen=True, eq=False)
class Picked(Sequence[T]):
    """Some of another column's values. They are fetched only if they are looked at."""

    source: Sequence[T]
    positions: Positions

    @cached_property
    def _values(self) -> list[T]:
        return list(map(self.source.__getitem__, self.positions.tolist()))

    def __len__(self) -> int:
        return len(self.positions)

    def __getitem__(self, at: Any) -> Any:
        return self._values[at]

    def __iter__(self) -> Iterator[T]:
        return iter(self._values)

    def __eq__(self, other: object) -> bool:
        return self._values == other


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
        seen: dict[U, int] = _numbering()
        return Column(np.fromiter(map(seen.__getitem__, values), np.int32), list(seen))

    @staticmethod
    def stacked(columns: "Sequence[Column[U]]") -> "Column[U]":
        """Return the rows of several columns, one column after another."""
        seen: dict[U, int] = _numbering()
        numbers = [np.fromiter(map(seen.__getitem__, column.values), np.int32) for column in columns]
        codes = [new.astype(smallest_type(len(seen)))[old.codes] for new, old in zip(numbers, columns, strict=True)]
        return Column(np.concatenate(codes), list(seen))

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> T:
        return self.values[int(self.codes[row])]

    def map(self, function: Callable[[T], U]) -> "Column[U]":
        return Column(self.codes, list(map(function, self.values)))

    def array(self, function: Callable[[T], object], dtype: DTypeLike) -> NDArray[Any]:
        """Return `function` of each row's value."""
        return np.array(list(map(function, self.values)), dtype=dtype)[self.codes]

    def where(self, test: Callable[[T], object]) -> NDArray[np.bool_]:
        passed = np.fromiter(map(bool, map(test, self.values)), np.bool_, len(self.values))
        if passed.all() or not passed.any():  # as a rule, and then no row need be looked at
            return np.full(len(self), passed.any())
        return passed[self.codes]

    def numbered(self) -> NDArray[np.int64]:
        """Return a number for each row, under `len(values)`, that is the same exactly where the values are equal."""
        numbers: dict[T, int] = {}
        return self.array(lambda value: numbers.setdefault(value, len(numbers)), np.int64)

    def take(self, rows: Positions | NDArray[np.bool_]) -> "Column[T]":
        """Return some rows, and only the values that they hold."""
        used, codes = renumber(self.codes[rows], len(self.values))
        if isinstance(self.values, Picked):
            return Column(codes, Picked(self.values.source, self.values.positions[used]))
        return Column(codes, Picked(self.values, used))

    def groups(self) -> list[Positions]:
        """Return the rows that hold each of the values, in order. It sorts a chunk at a time, to spare memory."""
        chunks = [self.codes[start : start + _ROWS_A_CHUNK] for start in range(0, len(self), _ROWS_A_CHUNK)]
        counts = np.array([np.bincount(chunk, minlength=len(self.values)) for chunk in chunks or [self.codes]])
        ends = counts.sum(axis=0).cumsum()
        free, rows = ends - counts.sum(axis=0), np.empty(len(self), np.int32)
        for number, (chunk, sizes) in enumerate(zip(chunks, counts, strict=False)):
            places = np.repeat(free - (sizes.cumsum() - sizes), sizes) + np.arange(len(chunk))
            rows[places] = np.argsort(chunk, kind="stable") + number * _ROWS_A_CHUNK
            free += sizes
        return list(np.split(rows, ends[:-1]))


def _numbering() -> dict[Any, int]:
    """Return a dictionary that gives each new key the next number."""
    return defaultdict(count().__next__)


def combine(*columns: Column[Any]) -> Column[tuple[Any, ...]]:
    """Return the column of each row's tuple of values."""
    result = columns[0].map(lambda value: (value,))
    for column in columns[1:]:
        width = len(column.values)
        limit = len(result.values) * width
        pairs = result.codes.astype(smallest_type(max(limit, width)))
        pairs *= width
        pairs += column.codes
        used, codes = renumber(pairs, limit)
        before, last = result.values, list(column.values)
        result = Column(codes, [(*before[pair // width], last[pair % width]) for pair in used.tolist()])
    return result


def renumber(codes: Positions, limit: int) -> tuple[Positions, Positions]:
    """Return the distinct codes, all under `limit`, and each row's position among them."""
    if limit > max(4 * len(codes), _ROWS_A_CHUNK):
        used, positions = np.unique(codes, return_inverse=True)
        return used, positions.astype(smallest_type(len(used)))
    present = np.zeros(limit, dtype=np.bool_)  # no sorting, which matters with millions of rows
    present[codes] = True
    used = np.flatnonzero(present)
    if len(used) == limit:
        return used, codes.astype(smallest_type(limit), copy=False)
    positions = np.empty(limit, smallest_type(len(used)))
    positions[used] = np.arange(len(used))
    return used, positions[codes]


def smallest_type(limit: int) -> type[np.signedinteger[Any]]:
    return np.int8 if limit < 2**7 else np.int16 if limit < 2**15 else np.int32 if limit < 2**31 else np.int64
