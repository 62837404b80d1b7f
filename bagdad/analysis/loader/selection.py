"""What a method is asked to work on, and how its years are named."""

from collections.abc import Sequence
from dataclasses import dataclass

from bagdad.coding.completeness import Completeness
from bagdad.coding.periods import Months, years_asked, years_text
from bagdad.coding.spans import spans_text
from bagdad.engines.arrays import BoolArray
from bagdad.engines.coale_demeny import SEXES
from bagdad.errors import UsageError, one_of
from bagdad.series.coverage import spans_of
from bagdad.series.filling import Filling


@dataclass(frozen=True)
class Selection:
    """A place, its years and a sex; any series named in place of its own; and how the loader is to treat them."""

    place: str
    first: int | None = None
    last: int | None = None
    sex: str = "both"
    deaths: Sequence[str] = ()
    births: Sequence[str] = ()
    population: Sequence[str] = ()
    stillbirths: bool = False
    unchecked: bool = False
    fill: Filling = False
    correct_ages: bool = False
    marriages: Sequence[str] = ()
    completeness: Sequence[Completeness] = ()
    fill_from: Sequence[str] = ()

    def __post_init__(self) -> None:
        object.__setattr__(self, "fill", self.fill or bool(self.fill_from))
        object.__setattr__(self, "sex", one_of(self.sex, SEXES, "sex"))
        years_asked(self.first, self.last)

    @property
    def asked(self) -> Months:
        return years_asked(self.first, self.last)


def periods_of(years: Months, length: int) -> list[Months]:
    """Cut the years into periods from the first on. The last may be shorter."""
    if length < 1:
        raise UsageError(f"A period is one year or more, not {length}.")
    starts = range(years.first_year, years.last_year + 1, length)
    return [Months.of_years(start, min(start + length - 1, years.last_year)) for start in starts]


def years_of(years: Months) -> str:
    return years_text(years.first_year, years.last_year)


def flagged_months(which: BoolArray, years: Months) -> list[Months]:
    return [Months(first, last) for first, last in spans_of(which, years.first)]


def flagged_runs(which: BoolArray, first_year: int) -> list[Months]:
    """Return each run of flagged years."""
    return [Months.of_years(first, last) for first, last in spans_of(which, first_year)]


def flagged_years(which: BoolArray, first_year: int) -> str:
    """Return `1700-1704, 1709` for the flagged years."""
    return spans_text(spans_of(which, first_year))
