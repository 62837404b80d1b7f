"""The population between its counts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData
from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.errors import MethodError
from bagdad.series.aged_rows import ByAge, ModelPattern
from bagdad.series.population import PopulationCount

NEAR_A_CENSUS = 5  # years
_LONGEST_INTERVAL = 25
_NEW_YEAR = 0.01  # so that a count of 31 December is one of 1 January


@dataclass(frozen=True)
class Population:
    """`people` is by time and by each of `AGES`. `censuses` are those that it rests on."""

    people: FloatArray
    censuses: list[ByAge]

    def sharing_notes(self, age: IntArray, pattern: ModelPattern) -> list[Note]:
        found = [census.sharing_notes(age, "inhabitant", str(pattern)) for census in self.censuses]
        return [Note(note.code, f"In the population: {note[0].lower()}{note[1:]}") for note in max(found, key=len)]


def population_at(sources: PlaceData, times: FloatArray, pattern: ModelPattern, account: Account) -> Population:
    """Interpolate each age between the counts by age. Before the first and after the last, that one stands."""
    require_censuses(sources)
    weights = interpolation_weights(sources.censuses, times)
    used = np.flatnonzero(weights.any(axis=0))
    censuses = [census_by_age(sources, sources.censuses[number], pattern, account) for number in used]
    return Population(weights[:, used] @ np.array([census.pooled for census in censuses]), censuses)


def census_by_age(sources: PlaceData, count: PopulationCount, pattern: ModelPattern, account: Account) -> ByAge:
    rows = sources.people(count, account)
    if not rows.with_an_age.total:
        raise MethodError(
            f"The count of {count.year} has no {sources.selection.sex} of known age. Leave out --sex.", code="no-ages"
        )
    return ByAge.of(rows, Months.of_years(count.year, count.year), pattern.people, of_deaths=False)


def require_censuses(sources: PlaceData) -> None:
    if not sources.censuses:
        raise MethodError(
            f"{sources.place} has no population by age. Import a count by age or name one with --population, "
            "or use --method deaths.",
            code="no-census",
        )


def interpolation_weights(counts: Sequence[PopulationCount], times: FloatArray) -> FloatArray:
    """Return each count's weight at each time. A count for a span of years holds throughout it."""
    known = np.array([time_of(count) for count in counts])
    position = np.interp(times, known, np.arange(len(counts)))
    for number, count in enumerate(counts):
        if count.span:
            position[(times >= count.span.first_year) & (times < count.span.last_year + 1)] = number
    return np.asarray(np.maximum(0, 1 - np.abs(position[:, None] - np.arange(len(counts)))))


def time_of(count: PopulationCount) -> float:
    return round(count.time) if abs(count.time - round(count.time)) < _NEW_YEAR else count.time


def mid_years(years: Months) -> FloatArray:
    return np.arange(years.first_year + 0.5, years.last_year + 1)


def counted_each_january(sources: PlaceData, first: int, last: int) -> bool:
    return set(range(first, last + 1)) <= {time_of(count) for count in sources.censuses if not count.span}


def years_served(counts: Sequence[PopulationCount]) -> Months | None:
    """Return the years between the first count and the last, or those around the only one."""
    if not counts:
        return None
    first = time_of(counts[0])
    last = time_of(counts[-1])
    margin = NEAR_A_CENSUS if len(counts) == 1 and not counts[0].span else 0
    years = Months.of_years(math.floor(first) - margin, math.ceil(last) - 1 + margin)
    return years.joined(counts[0].span).joined(counts[-1].span)


def far_from_a_count(counts: Sequence[PopulationCount], times: FloatArray) -> BoolArray:
    """Whether each time is neither near a count, nor within a count's span or a short interval between two."""
    known = np.array([-np.inf, *map(time_of, counts), np.inf])
    after = np.searchsorted(known, times)
    since = times - known[after - 1]
    until = known[after] - times
    far = (np.minimum(since, until) > NEAR_A_CENSUS + 1) & (since + until > _LONGEST_INTERVAL)
    for span in (count.span for count in counts if count.span):
        far &= (times < span.first_year) | (times >= span.last_year + 1)
    return np.asarray(far)
