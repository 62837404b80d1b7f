"""Runs of months, and the period that a count stands for."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import Self

import numpy as np
from numpy.typing import NDArray

from bagdad.coding.dates import LAST_YEAR, CenturyNeededError, later_of_dual_year
from bagdad.errors import UnreadableError, UsageError

PERIOD_KINDS = ("months", "spans")

# In arrays of whole numbers, which have no None. The bank stores NULL.
UNKNOWN = -1
WHOLE_YEAR = 0  # the month of a count that covers its whole year or span

_YEAR_OR_MONTH = re.compile(r"([0-9]{1,4})(?:-([0-9]{1,2}))?")
_YEAR_AND_MORE = re.compile(r"([0-9]{3,4}) ?[-–] ?([0-9]{1,4})")


@dataclass(frozen=True, order=True)
class Months:
    """An unbroken run of months, both ends included. A month is numbered 12 × year + (month - 1)."""

    first: int
    last: int

    @classmethod
    def of_years(cls, first: int, last: int) -> Self:
        return cls(12 * first, 12 * last + 11)

    @classmethod
    def parse(cls, first: str | int, last: str | int) -> Self:
        """Read two ends, each `YYYY-MM` or a whole year."""
        ends = []
        for text, default_month in ((first, 1), (last, 12)):
            match = _YEAR_OR_MONTH.fullmatch(str(text).strip())
            if not match or not 1 <= int(match[1]) <= LAST_YEAR or not 1 <= int(match[2] or 1) <= 12:
                raise UsageError(f'"{text}" is not a month. Write it as 1774-03, or give a year alone.')
            ends.append(12 * int(match[1]) + int(match[2] or default_month) - 1)
        if ends[0] > ends[1]:
            raise UsageError(f"{first} comes after {last}. Give the earlier one first.")
        return cls(*ends)

    @property
    def first_year(self) -> int:
        return self.first // 12

    @property
    def last_year(self) -> int:
        return self.last // 12

    def overlaps(self, other: "Months") -> bool:
        return self.first <= other.last and other.first <= self.last

    def holds(self, months: NDArray[np.int64]) -> NDArray[np.bool_]:
        """Return whether each of the month numbers lies in the run."""
        return (months >= self.first) & (months <= self.last)

    def joined(self, other: "Months | None") -> "Months":
        """Return the shortest run that holds both."""
        return self if other is None else Months(min(self.first, other.first), max(self.last, other.last))

    def __str__(self) -> str:
        first, last = month_text(self.first), month_text(self.last)
        return first if first == last else f"{first} to {last}"


def month_text(month: int) -> str:
    return f"{month // 12:04d}-{month % 12 + 1:02d}"


def years_text(first: int, last: int) -> str:
    return str(first) if first == last else f"{first}-{last}"


def years_asked(first: int | None, last: int | None) -> Months:
    """Return the months of `--from` and `--to`. An end that is not given is open."""
    for year in (first, last):
        if year is not None and not 1 <= year <= LAST_YEAR:
            raise UsageError(f"{year} is not a year from 1 to {LAST_YEAR}.")
    if first is not None and last is not None and first > last:
        raise UsageError(f"The first year, {first}, comes after the last, {last}. Swap them.")
    return Months.of_years(int(first or 1), int(last or LAST_YEAR))  # SQLite would take NumPy's integers for bytes


@dataclass(frozen=True, slots=True)
class Period:
    """A day, a month, a year or a span of years."""

    year: int
    last_year: int
    month: int = WHOLE_YEAR
    day: int = UNKNOWN


@lru_cache(maxsize=16_384)
def read_period(text: str, kind: str | None = None, century: int | None = None) -> Period:
    """Read `1781`, `1723/4`, `1781-1790`, `1820-24` or `1694-07`. `kind` settles `1801-10`."""
    text = text.removesuffix(".0")
    if "/" in text:
        first = last = later_of_dual_year(text)
    elif match := _YEAR_AND_MORE.fullmatch(text):
        first = int(match[1])
        kind = kind or period_kind_shown(text)
        if kind == "either":
            raise UnreadableError("could be a month or a span of years")
        if kind == "months" and len(match[2]) <= 2:
            if not 1 <= int(match[2]) <= 12 or first > LAST_YEAR:
                raise UnreadableError("is not a month")
            return Period(first, first, int(match[2]))
        last = _end_of_span(match[1], match[2])
    elif text.isascii() and text.isdigit() and len(text) <= 4:
        if len(text) <= 2 and century is None:
            raise CenturyNeededError("has a two-digit year")
        first = last = int(text) + (century if century and len(text) <= 2 else 0)
    else:
        raise UnreadableError("is not a year, a month or a span of years")
    if not 1 <= first <= last <= LAST_YEAR:
        raise UnreadableError(f"is not a period that runs forwards between the years 1 and {LAST_YEAR}")
    return Period(first, last)


def period_kind_shown(text: str) -> str | None:
    """Return `months` or `spans` if only that reading fits, `either` if both do (`1801-10`), and None for a year."""
    match = _YEAR_AND_MORE.fullmatch(text)
    if match is None:
        return None
    if len(match[2]) > 2 or not 1 <= int(match[2]) <= 12:
        return "spans"
    return "either" if int(match[2]) > int(match[1][-len(match[2]) :]) else "months"


def _end_of_span(first: str, ending: str) -> int:
    if len(ending) >= len(first):
        return int(ending)
    last = int(first[: -len(ending)] + ending)
    return last if last >= int(first) else last + int(10 ** len(ending))
