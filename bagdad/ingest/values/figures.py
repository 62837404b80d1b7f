"""When each row of a file happened, and how many events it stands for."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np

from bagdad.coding.codes import Term
from bagdad.coding.column import Column, Positions
from bagdad.coding.periods import UNKNOWN
from bagdad.engines.arrays import FloatArray, IntArray
from bagdad.store.rows import Rows, record_periods


@dataclass(frozen=True)
class Figures:
    """Each row's position among the distinct periods and figures, with the text of those that could not be read."""

    period_codes: Positions
    periods: IntArray  # year, last year, month and day
    figure_codes: Positions
    figures: FloatArray
    unread: dict[str, Column[Term | None]]

    @classmethod
    def of_records(cls, readings: dict[str, Column[Any]], rows: int) -> Self:
        return cls(*record_periods(readings, rows), np.zeros(rows, dtype=np.int8), np.ones(1), {})

    def rows(self, chosen: Positions, lines: Positions, columns: dict[str, Column[Any]]) -> Rows:
        year, last_year, month, day = self._by_field.take(self.period_codes.take(chosen), axis=1)
        value = self.figures.take(self.figure_codes.take(chosen))
        unset = np.broadcast_to(np.int64(UNKNOWN), len(chosen))
        return Rows(unset, unset, lines.take(chosen).astype(np.int64), year, last_year, month, day, value, columns)

    @cached_property
    def _by_field(self) -> IntArray:
        return np.ascontiguousarray(self.periods.T)
