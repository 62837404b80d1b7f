"""The counts of a population."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, Months
from bagdad.engines.age_classes import OLDEST
from bagdad.engines.inverse_projection import AgeClassCount
from bagdad.errors import MethodError
from bagdad.series.aged_rows import AgedRows
from bagdad.series.held import HeldSeries
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo

_SHARE_WITH_AN_AGE_IN_A_CENSUS = 0.8  # with fewer, those who have one may be only the children or only the heads


@dataclass(frozen=True)
class PopulationCount:
    """`time` is the year plus the fraction of it that had passed. `by_age` leaves out people of unknown age."""

    series: SeriesInfo | None
    time: float
    people: float
    by_age: tuple[AgeClassCount, ...] = ()
    span: Months | None = None  # the years of which it is the mean, if it is no snapshot

    @property
    def year(self) -> int:
        return self.span.first_year if self.span else int(self.time)

    @property
    def is_by_age(self) -> bool:
        return sum(group.people for group in self.by_age) > _SHARE_WITH_AN_AGE_IN_A_CENSUS * self.people


def population_counts(sources: Sequence[HeldSeries]) -> list[PopulationCount]:
    """Return one count for each year that has a whole one, in order."""
    counts: dict[int, PopulationCount] = {}
    for series in sources:
        rows = series.rows
        aged = AgedRows.of(series)
        for year in np.unique(rows.year[rows.dated]).tolist():
            people = rows.take(rows.year == year)
            if np.isnan(people.value).any():
                continue
            if year in counts:
                raise MethodError(
                    f"Two of the population series have a count for {year}. Name only one of them.", code="overlap"
                )
            last_year = int(people.last_year.max())
            counts[year] = PopulationCount(
                series.info,
                time=year + _part_of_the_year(people),
                people=float(people.value.sum()),
                by_age=_by_age(aged.take(rows.year == year).with_an_age),
                span=Months.of_years(year, last_year) if last_year > year else None,
            )
    return sorted(counts.values(), key=lambda count: count.time)


def _part_of_the_year(people: Rows) -> float:
    months_passed = np.where(people.month > WHOLE_YEAR, people.month - 1, 0)
    days_passed = np.where((people.month > WHOLE_YEAR) & (people.day != UNKNOWN), people.day - 1, 0)
    # A count that stands for a span of years is its mean population, and belongs in the middle.
    mid_span = np.where(people.last_year > people.year, (people.last_year + 1 - people.year) / 2, 0)
    return float(np.median(months_passed / 12 + days_passed / 365.25 + mid_span))


def _by_age(people: AgedRows) -> tuple[AgeClassCount, ...]:
    classes, which = np.unique(np.column_stack([people.first, people.last]), axis=0, return_inverse=True)
    sizes = np.bincount(which.ravel(), people.value).tolist()
    return tuple(
        AgeClassCount(first, None if last == OLDEST else last, size)
        for (first, last), size in zip(classes.tolist(), sizes, strict=True)
    )
