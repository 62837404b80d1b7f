"""A place's yearly births and deaths, and the population totals and migration that balance them."""

import math
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection

from bagdad.analysis.loader.register import (
    PopulationCount,
    choose_series,
    filled_years,
    flagged_years,
    population_counts,
    with_fills,
    yearly_events,
)
from bagdad.analysis.loader.stored_estimates import standard_errors
from bagdad.coding.periods import Months, years_asked
from bagdad.engines.arrays import BoolArray, FloatArray, ratio
from bagdad.engines.balance import Accounts
from bagdad.errors import MethodError, NotValidatedError, UsageError
from bagdad.export.counts import unallocated
from bagdad.export.gate import pass_gate
from bagdad.series.filling import Filling
from bagdad.series.held import HeldSeries
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo
from bagdad.validation.checking import freshly_checked

_STANDARD_ERRORS_IN_AN_INTERVAL = 3.92


@dataclass(frozen=True)
class FlowRequest:
    """A place and its years, and any series named in place of its own."""

    place: str
    first: int | None
    last: int | None
    births: Sequence[str]
    deaths: Sequence[str]
    population_series: Sequence[str]
    starting_population: float | None
    closed: bool
    unchecked: bool
    fill: Filling


@contextmanager
def flows_of(database: Database, request: FlowRequest) -> Iterator["Flows"]:
    """Give the freshly checked series."""

    def choose(connection: Connection) -> list[SeriesInfo]:
        needed = []
        for event, named in (("births", request.births), ("deaths", request.deaths)):
            found = choose_series(connection, request.place, event, named)
            if not found:
                raise MethodError(f"{request.place} has no series of {event}. Import one, or name one with --{event}.")
            needed += found
        return needed + choose_series(connection, request.place, "population", request.population_series)

    with freshly_checked(database, choose) as (connection, chosen):
        yield Flows(connection, request, chosen)


class Flows:
    """The chosen series, loaded once, and the figures that pass the gate from them."""

    def __init__(self, connection: Connection, request: FlowRequest, chosen: Sequence[SeriesInfo]) -> None:
        self._connection, self._request = connection, request
        self.chosen, self.place = chosen, chosen[0].place
        self.series: dict[str, list[HeldSeries]] = {}
        for info in chosen:
            self.series.setdefault(info.event, []).append(HeldSeries.load(connection, info))
        self._population = self.series.pop("population", [])
        self.series = {event: with_fills(held, request.fill) for event, held in self.series.items()}

    def years(self) -> Months:
        """Return the years asked for. An end that is not given is that of the whole years that both events cover."""
        years_asked(self._request.first, self._request.last)
        firsts, lasts = [], []
        for sources in self.series.values():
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

    def events(self, years: Months) -> tuple[list[FloatArray], list[str]]:
        """Return the yearly totals of births and of deaths, and notes."""
        held = [self.series["births"], self.series["deaths"]]
        return yearly_events(self._connection, held, years, unchecked=self._request.unchecked)

    def _relative_errors(self, event: str, years: Months, totals: FloatArray) -> FloatArray:
        """Of the years that were filled, or estimated from a sample."""
        low, high = filled_years(self.series[event], years, totals)
        sampling = sum(standard_errors(self._connection, series.info, years) for series in self.series[event])
        return ratio(np.hypot(np.nan_to_num(high - low) / _STANDARD_ERRORS_IN_AN_INTERVAL, sampling), totals)

    def balance(self, years: Months, notes: list[str]) -> tuple[list[PopulationCount], Accounts]:
        """Return the counts used, and the accounts of the years."""
        self.events(years)  # a refusal of the years themselves comes before any of the counts
        counts = self._usable_counts(years, notes)
        reach = _reaching(years, counts)
        (births, deaths), on_the_way = self.events(reach)
        notes += on_the_way + [note for series in self._population for note in unallocated(series)]
        for count in counts:
            if count.series:
                its_year = Months.of_years(int(count.time), int(count.time))
                notes += pass_gate(self._connection, [count.series], its_year, unchecked=self._request.unchecked)
        accounts = Accounts(
            births,
            deaths,
            np.array([count.time - reach.first_year for count in counts]),
            np.array([count.people for count in counts]),
            slice(years.first_year - reach.first_year, years.last_year + 1 - reach.first_year),
            np.array([self._relative_errors("births", reach, births), self._relative_errors("deaths", reach, deaths)]),
        )
        if (gone := accounts.balanced().population <= 0).any():
            raise MethodError(
                f"The population would have died out by 1 January {years.first_year + int(gone.argmax())}. "
                "The births, deaths and population counts do not fit together: check them, or choose other years."
            )
        if not self._request.closed and len(counts) == 1:
            notes.append("One population count cannot show migration, so the population is taken as closed.")
        elif not self._request.closed:
            year = np.arange(years.first_year, years.last_year + 1)
            beyond = (year + 1 <= counts[0].time) | (year >= counts[-1].time)
            notes += years_note(beyond, years, "Migration in {} is taken as zero, for lack of a count on each side.")
        return counts, accounts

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


def years_note(which: BoolArray, years: Months, sentence: str) -> list[str]:
    spans = flagged_years(which, years.first_year)
    return [sentence.format(spans)] if spans else []
