"""A series with everything that is needed to count it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from sqlalchemy import Connection

from bagdad.engines.arrays import BoolArray, IntArray
from bagdad.series.coverage import Coverage, months_with_a_figure
from bagdad.series.gaps import Gap, load_gaps
from bagdad.store.row_storage import load_rows
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo


@dataclass(frozen=True)
class HeldSeries:
    info: SeriesInfo
    rows: Rows
    coverage: Coverage
    gaps: list[Gap]

    @classmethod
    def load(cls, connection: Connection, info: SeriesInfo) -> Self:
        rows = load_rows(connection, info)
        return cls(info, rows, Coverage.of_series(rows, info), load_gaps(connection, info.id))

    def present(self, months: IntArray) -> BoolArray:
        """Whether the rows give a figure for each month."""
        covered = self.coverage.months
        return self._present.take(months - (covered.first - 1 if covered else 0), mode="clip")

    @cached_property
    def _present(self) -> BoolArray:
        """For the covered months, and for one more at each end, which stands for all beyond it."""
        covered = self.coverage.months
        months = np.arange(covered.first - 1, covered.last + 2) if covered else np.arange(1)
        return months_with_a_figure(self.rows, self.info.holds, self.coverage, months)

    def observed(self, months: IntArray) -> BoolArray:
        """Whether each month has a figure, or a true zero, and lies in no confirmed gap."""
        covered = self.coverage.months
        inside = covered.holds(months) if covered else False
        return (self.present(months) | (self.in_gaps(months, "dismissed") & inside)) & ~self.in_gaps(
            months, "confirmed"
        )

    def in_gaps(self, months: IntArray, state: str) -> BoolArray:
        result = np.zeros(len(months), dtype=np.bool_)
        for gap in self.gaps:
            if gap.state == state:
                result |= gap.months.holds(months)
        return result

    @property
    def stillborn(self) -> BoolArray:
        by_age = self.rows.column("age").where(lambda age: age and age.stillborn)
        return by_age | self.rows.column("vitality").where(lambda term: term and term.code == "stillborn")
