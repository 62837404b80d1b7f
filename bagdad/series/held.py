"""A series with everything that is needed to count it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Self

import numpy as np
from sqlalchemy import Connection

from bagdad.coding.ages import Age
from bagdad.coding.column import Column
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray, IntArray
from bagdad.series.ages import ages_of
from bagdad.series.coverage import Coverage, month_numbers, months_with_a_figure
from bagdad.series.gaps import Gap, load_gaps
from bagdad.series.searched import whole_years_of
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

    def absent(self, months: IntArray) -> BoolArray:
        """Whether each month lacks a figure that it should have. Between files of acts, only whole years do."""
        covered = self.coverage.months
        absent = ~self.present(months) & (covered.holds(months) if covered else False)
        if covered and self.coverage.partial:  # counts that start or end within a month leave no gap there
            absent &= ~np.isin(months, list({covered.first, covered.last}.intersection(self.coverage.partial)))
        for hole in self.coverage.holes:
            years = whole_years_of(hole)
            absent &= ~hole.holds(months) | (years.holds(months) if years else False)
        return absent

    def observed(self, months: IntArray) -> BoolArray:
        """Whether each month has a figure, or a true zero, and lies in no confirmed gap."""
        covered = self.coverage.months
        true_zero = self.in_gaps(months, "dismissed") & (covered.holds(months) if covered else False)
        for hole in self._dismissed_holes:
            true_zero |= hole.holds(months)
        return (self.present(months) | true_zero) & ~self.in_gaps(months, "confirmed")

    @cached_property
    def _dismissed_holes(self) -> list[Months]:
        """If the years between two files were truly empty, so were the odd months beside them."""
        years = ((hole, whole_years_of(hole)) for hole in self.coverage.holes)
        return [hole for hole, whole in years if whole and self.in_gaps(month_numbers(whole), "dismissed").all()]

    def in_gaps(self, months: IntArray, state: str) -> BoolArray:
        result = np.zeros(len(months), dtype=np.bool_)
        for gap in self.gaps:
            if gap.state == state:
                result |= gap.months.holds(months)
        return result

    @cached_property
    def ages(self) -> Column[Age | None]:
        """Each row's age, sharpened by its date of birth. Export and every method count by this."""
        return ages_of(self.rows, census=self.info.event == "population")

    @cached_property
    def ages_as_stated(self) -> Column[Age | None]:
        """For heaping: a single age stays as stated, whatever the date of birth says. The others are as in `ages`."""
        return ages_of(self.rows, census=self.info.event == "population", keep_single_ages=True)

    def column(self, variable: str) -> Column[Any]:
        """Return a variable's values as they are counted."""
        return self.ages if variable == "age" else self.rows.column(variable)

    @property
    def stillborn(self) -> BoolArray:
        by_age = self.rows.column("age").where(lambda age: age and age.stillborn)
        return by_age | self.rows.column("vitality").where(lambda term: term and term.code == "stillborn")
