"""Inverse projection of a place, from its validated births, deaths and population counts."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.inputs import (
    PopulationCount,
    choose_series,
    describe_counts,
    population_counts,
    spans_text,
    yearly_events,
)
from bagdad.analysis.model_table import life_table_frame
from bagdad.coding.periods import Months, years_asked, years_text
from bagdad.engines import inverse_projection as engine
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.balance import balance_population
from bagdad.engines.coale_demeny import FAMILIES
from bagdad.engines.mortality_model import coale_demeny_model
from bagdad.errors import MethodError, NotValidatedError, UsageError, one_of
from bagdad.export.counts import unallocated
from bagdad.export.gate import pass_gate
from bagdad.series.held import HeldSeries
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo
from bagdad.validation.checking import freshly_checked

_SHARE_WITH_AN_AGE_IN_A_CENSUS = 0.8  # with fewer, those who have one may be only the children or only the heads


@dataclass(frozen=True)
class Reconstruction(Estimate):
    """`table` has a row for each year; the other two have one for each year and single age."""

    population_by_age: pd.DataFrame
    life_tables: pd.DataFrame


@dataclass(frozen=True)
class ProjectionRequest:
    place: str
    first: int | None
    last: int | None
    family: str
    births: Sequence[str]
    deaths: Sequence[str]
    population_series: Sequence[str]
    starting_population: float | None
    closed: bool
    childbearing_age: float
    unchecked: bool


def reconstruct(database: Database, request: ProjectionRequest) -> Reconstruction:
    family = one_of(request.family, FAMILIES, "family")
    with freshly_checked(database, lambda connection: _series_needed(connection, request)) as (connection, chosen):
        sources = _Sources(connection, request, chosen)
        years = sources.years()
        births, deaths, _ = sources.events(years)
        fallbacks: list[str] = []
        counts, totals, migration = sources.balance(years, fallbacks)

    if (totals <= 0).any():
        raise MethodError(
            f"The population would have died out by 1 January {years.first_year + int((totals <= 0).argmax())}. "
            "The births, deaths and population counts do not fit together: check them, or choose other years."
        )
    model = coale_demeny_model(family)
    census = _census_at_the_start(counts, years)
    start = engine.starting_population(model, births, deaths, totals, census.by_age if census else ())
    projection = engine.inverse_projection(
        start, births, deaths, migration, model, first_year=years.first_year, childbearing_age=request.childbearing_age
    )

    year = np.arange(years.first_year, years.last_year + 1)
    table = pd.DataFrame(
        {"year": year, "population": totals[:-1], "births": births, "deaths": deaths, "net_migration": migration}
        | {name: getattr(projection, name) for name in ("e0", "q0", "tfr", "grr", "nrr", "mean_age", "level")}
    )
    life_tables = life_table_frame(projection.life_tables)
    life_tables.insert(0, "year", year.repeat(model.ages))
    by_age = life_tables[["year", "age"]].assign(population=projection.population_by_age[:-1].ravel())
    beyond_the_family = (projection.level < 1) | (projection.level > model.highest_level)
    fallbacks += _years_note(np.isnan(projection.level), years, "Nobody died in {}: e0, q0 and nrr are left empty.")
    fallbacks += _years_note(
        beyond_the_family, years, "Mortality in {} lies beyond the family's tables, and is extrapolated."
    )
    return Reconstruction(
        method="inverse-projection",
        title=f"{chosen[0].place}, {years_text(year[0], year[-1])}: inverse projection, {family.title()} family",
        table=table,
        inputs=(
            *(f"{series.event}: {series.name}" for series in chosen if series.event != "population"),
            describe_counts(counts),
        ),
        assumptions=_assumptions(request, chosen, counts, census is not None),
        fallbacks=tuple(dict.fromkeys(fallbacks)),
        population_by_age=by_age,
        life_tables=life_tables.dropna(subset="lx", ignore_index=True),
    )


def _series_needed(connection: Connection, request: ProjectionRequest) -> list[SeriesInfo]:
    needed = []
    for event, named in (("births", request.births), ("deaths", request.deaths)):
        found = choose_series(connection, request.place, event, named)
        if not found:
            raise MethodError(f"{request.place} has no series of {event}. Import one, or name one with --{event}.")
        needed += found
    return needed + choose_series(connection, request.place, "population", request.population_series)


class _Sources:
    """The chosen series, loaded once, and the figures that pass the gate from them."""

    def __init__(self, connection: Connection, request: ProjectionRequest, chosen: Sequence[SeriesInfo]) -> None:
        self._connection, self._request = connection, request
        self._births, self._deaths, self._population = (
            [HeldSeries.load(connection, series) for series in chosen if series.event == event]
            for event in ("births", "deaths", "population")
        )

    def years(self) -> Months:
        """Return the years asked for. An end that is not given is that of the whole years that both events cover."""
        years_asked(self._request.first, self._request.last)
        firsts, lasts = [], []
        for sources in (self._births, self._deaths):
            covered = [series.coverage.months for series in sources if series.coverage.months]
            if not covered:
                raise MethodError(f"{sources[0].info.name} has nothing dated.")
            firsts.append(math.ceil(min(months.first for months in covered) / 12))
            lasts.append((max(months.last for months in covered) + 1) // 12 - 1)
        first, last = self._request.first or max(firsts), self._request.last or min(lasts)
        if first > last:
            raise MethodError(
                "The births and the deaths have no whole year in common there. See `bagdad catalogue search`."
            )
        return Months.of_years(first, last)

    def events(self, years: Months) -> tuple[FloatArray, FloatArray, list[str]]:
        (births, deaths), notes = yearly_events(
            self._connection, [self._births, self._deaths], years, unchecked=self._request.unchecked
        )
        return births, deaths, notes

    def balance(self, years: Months, notes: list[str]) -> tuple[list[PopulationCount], FloatArray, FloatArray]:
        """Return the counts used, the population on each 1 January, and each year's net migration."""
        counts = self._usable_counts(years, notes)
        reach = _reaching(years, counts)
        births, deaths, on_the_way = self.events(reach)
        notes += on_the_way + [note for series in self._population for note in unallocated(series)]
        for count in counts:
            if count.series:
                its_year = Months.of_years(int(count.time), int(count.time))
                notes += pass_gate(self._connection, [count.series], its_year, unchecked=self._request.unchecked)
        times = np.array([count.time - reach.first_year for count in counts])
        totals, migration = balance_population(births, deaths, times, np.array([count.people for count in counts]))
        start, stop = years.first_year - reach.first_year, years.last_year + 1 - reach.first_year
        if not self._request.closed and len(counts) == 1:
            notes.append("One population count cannot show migration, so the population is taken as closed.")
        elif not self._request.closed:
            year = np.arange(years.first_year, years.last_year + 1)
            beyond = (year + 1 <= counts[0].time) | (year >= counts[-1].time)
            notes += _years_note(beyond, years, "Migration in {} is taken as zero, for lack of a count on each side.")
        return counts, totals[start : stop + 1], migration[start:stop]

    def _usable_counts(self, years: Months, notes: list[str]) -> list[PopulationCount]:
        """Return the counts within the years, and the nearest on each side that sound births and deaths lead to."""
        start, end, given = years.first_year, years.last_year + 1, self._request.starting_population
        counts = population_counts(self._population)
        if given is not None:
            if not 0 < given < math.inf:
                raise UsageError(f"A starting population must be a number above zero, not {given:g}.")
            counts = [PopulationCount(None, start, given), *(count for count in counts if count.time >= start + 1)]
        usable = [count for count in counts if start <= count.time <= end]
        before = [] if usable and usable[0].time == start else [count for count in counts if count.time < start][-1:]
        after = [] if usable and usable[-1].time == end else [count for count in counts if count.time > end][:1]
        unlinked = []
        for count in before + after:
            try:
                self.events(_reaching(years, [count]))
                usable.append(count)
            except (MethodError, NotValidatedError):
                unlinked.append(f"The count of {int(count.time)} is not used: no unbroken, validated years lead to it.")
        if not usable:
            advice = "Import a count for those years, or give one with --population N."
            raise MethodError(" ".join([f"{self._request.place} has no population to start from.", *unlinked, advice]))
        if self._request.closed:
            return [min(usable, key=lambda count: abs(count.time - start))]
        notes += unlinked
        return sorted(usable, key=lambda count: count.time)


def _reaching(years: Months, counts: Sequence[PopulationCount]) -> Months:
    """Widen the years to take in the counts."""
    first = min(years.first_year, *(math.floor(count.time) for count in counts))
    return Months.of_years(first, max(years.last_year, *(math.ceil(count.time) - 1 for count in counts)))


def _census_at_the_start(counts: Sequence[PopulationCount], years: Months) -> PopulationCount | None:
    """Return a count by age from the first year, or from the last half of the year before."""
    for count in counts:
        with_age = sum(group.people for group in count.by_age)
        if -0.5 <= count.time - years.first_year < 1 and with_age > _SHARE_WITH_AN_AGE_IN_A_CENSUS * count.people:
            return count
    return None


def _years_note(which: BoolArray, years: Months, sentence: str) -> list[str]:
    spans = spans_text(which, years.first_year)
    return [sentence.format(spans)] if spans else []


def _assumptions(
    request: ProjectionRequest, chosen: Sequence[SeriesInfo], counts: Sequence[PopulationCount], from_census: bool
) -> tuple[str, ...]:
    stand_ins = sorted({f"{series.term} stand for {series.event}" for series in chosen if series.term != series.event})
    return (
        f"Mortality by age follows the Coale-Demeny {request.family.title()} family, at each year's own level.",
        "The starting age structure is that of the first year's count by age."
        if from_census
        else "The starting age structure is the stable one that fits the first years' birth and death rates.",
        "Net migration is the residual between population counts, spread evenly and mostly over young adults."
        if len(counts) > 1
        else "The population is closed to migration.",
        f"Fertility has a fixed age pattern, with a mean age at childbearing of {request.childbearing_age:g}.",
        *([f"Nothing is added for under-registration: {' and '.join(stand_ins)}."] if stand_ins else []),
    )
