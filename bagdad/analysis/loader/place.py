"""The one way from the bank to a method: a place's series, loaded once and drawn on through the gate."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from functools import cached_property

import numpy as np
from sqlalchemy import Connection

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.age_correction import corrected_rows
from bagdad.analysis.loader.choosing import choose_series
from bagdad.analysis.loader.register import Register
from bagdad.analysis.loader.selection import Selection
from bagdad.analysis.loader.stored_estimates import standard_errors
from bagdad.coding.periods import Months
from bagdad.coding.phrases import listed
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.coale_demeny import FEMALE_SHARE_OF_BIRTHS
from bagdad.errors import MethodError, UsageError
from bagdad.export.counts import unallocated
from bagdad.export.gate import pass_standings
from bagdad.export.neighbours import Neighbours, checked_with_neighbours
from bagdad.series.aged_rows import AgedRows
from bagdad.series.held import HeldSeries
from bagdad.series.population import PopulationCount, population_counts
from bagdad.series.stated_ages import years_ahead
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo, find_series, one_series, series_within

EVENTS = ("deaths", "births", "population")


def load_place(
    database: Database, selection: Selection, *, events: Sequence[str] = EVENTS, needed: Sequence[str] = ("deaths",)
) -> "PlaceData":
    """Load the freshly checked series of the events. Those not `needed` may be absent."""

    def choose(connection: Connection) -> list[SeriesInfo]:
        chosen = []
        for event in events:
            chosen += choose_series(connection, selection.place, event, getattr(selection, event))
        return chosen

    with checked_with_neighbours(database, choose, selection.fill_from) as (connection, chosen):
        data = PlaceData(connection, selection, chosen)
    data.require(*needed)
    return data


def load_places(
    database: Database, places: Sequence[str], selection: Selection, *, events: Sequence[str]
) -> list["PlaceData"]:
    """Load each place, and each under it, that has a series of the events. Series may be named for one place only."""
    if not places:
        raise UsageError("Name at least one place.")

    def by_place(connection: Connection) -> dict[str, list[SeriesInfo]]:
        keys = dict.fromkeys(info.place_key for info in series_within(connection, places))
        if len(keys) > 1 and (named := [event for event in events if getattr(selection, event)]):
            raise UsageError(f"--{named[0]} names the series of one place, so give only that place.")
        return {
            key: [info for event in events for info in choose_series(connection, key, event, getattr(selection, event))]
            for key in keys
        }

    def choose(connection: Connection) -> list[SeriesInfo]:
        return [info for infos in by_place(connection).values() for info in infos]

    with checked_with_neighbours(database, choose, selection.fill_from) as (connection, chosen):
        if not chosen:
            raise MethodError(f"{listed(places)} has no series of {' or '.join(events)}.", code="no-series")
        found = by_place(connection).items()
        neighbours = Neighbours(connection, selection.fill_from)
        return [
            PlaceData(connection, replace(selection, place=key), infos, neighbours) for key, infos in found if infos
        ]


def load_series(
    database: Database, names: Sequence[str], selection: Selection, *, places_too: bool = False
) -> list[Register]:
    """Load each named series by itself. With `places_too`, a place stands for all of its series."""

    def choose(connection: Connection) -> list[SeriesInfo]:
        if places_too:
            return find_series(connection, names)
        return [one_series(connection, name) for name in names]

    with checked_with_neighbours(database, choose, selection.fill_from) as (connection, chosen):
        return [Register.load(connection, [info], selection) for info in chosen]


def series_named(database: Database, name: str) -> SeriesInfo:
    with database.read() as connection:
        return one_series(connection, name)


class PlaceData:
    """`series` has a `Register` for each event, which is empty if the place has none or it was not asked for."""

    def __init__(
        self,
        connection: Connection,
        selection: Selection,
        chosen: Sequence[SeriesInfo],
        neighbours: Neighbours | None = None,
    ) -> None:
        self.selection = selection
        self.place = chosen[0].place if chosen else selection.place
        self.series = {
            event: Register.load(connection, [info for info in chosen if info.event == event], selection, neighbours)
            for event in (*EVENTS, "marriages")
        }
        self._sampling_errors = {info.id: standard_errors(connection, info) for info in chosen if info.estimated}

    def require(self, *events: str) -> None:
        for event in events:
            if not self.series[event]:
                raise MethodError(
                    f"{self.selection.place} has no series of {event}. Import one, or name one with --{event}.",
                    code="no-series",
                )

    def without_the_stillborn(self) -> "PlaceData":
        live = copy(self)
        live.selection = replace(self.selection, stillbirths=False)
        return live

    def years(self, within: Months | None = None) -> Months:
        """Return the years asked for. An end not given is that of the deaths, or of `within` if that is nearer."""
        deaths = self.series["deaths"]
        whole = deaths.covered
        asked = self.selection.asked
        if not whole.overlaps(asked):
            raise MethodError(
                f"There is nothing in the years asked for: {deaths.names} covers {whole}.", code="no-years"
            )
        if within and within.overlaps(Months(max(whole.first, asked.first), min(whole.last, asked.last))):
            whole = Months(max(whole.first, within.first), min(whole.last, within.last))
        return Months.of_years(self.selection.first or whole.first_year, self.selection.last or whole.last_year)

    def whole_years(self, event: str, years: Months) -> BoolArray:
        return self.series[event].whole_years(years)

    def spans(self, years: Months, event: str = "deaths") -> list[Months]:
        return self.series[event].spans(years)

    def gate(self, event: str, years: Months, account: Account) -> None:
        self.series[event].gate(years, account)

    def sampling_errors(self, event: str, years: Months) -> FloatArray:
        """Return the standard error of each year's total, which is zero unless it was estimated from a sample."""
        stored = [self._sampling_errors.get(info.id, {}) for info in self.series[event].infos]
        each = range(years.first_year, years.last_year + 1)
        return np.array([sum(errors.get(year, 0.0) for errors in stored) for year in each])

    def events(self, event: str, years: Months, account: Account, only: BoolArray | None = None) -> AgedRows:
        """Return the births or deaths of the selection's sex in the observed months of the years, or of `only` some."""
        register = self.series[event]
        if self.selection.stillbirths:
            rows = register.rows(years, account, only)
            rows = AgedRows.joined([rows.take(~rows.stillborn), self.stillbirths(years, account, only)])
        else:
            rows = register.live(years, account, only)
        if event == "deaths":
            rows = self._corrected(rows, register.held, years, None, account)
        return self.of_the_sex(rows, register.names, account, are_births=event == "births")

    def _corrected(
        self, rows: AgedRows, held: Sequence[HeldSeries], years: Months, time: float | None, account: Account
    ) -> AgedRows:
        if not self.selection.correct_ages:
            return rows
        ahead = max(years_ahead(series, series.rows.touching(years)) for series in held)
        rows, notes = corrected_rows(rows, self.series["births"], time=time, ahead=ahead)
        account.series += self.series["births"].infos
        account.fallbacks += notes
        return rows

    def stillbirths(self, years: Months, account: Account, only: BoolArray | None = None) -> AgedRows:
        """They count as births and as deaths alike, so they come from one register: the deaths, or else the births."""
        rows = self.series["deaths"].rows(years, account, only)
        if not rows.stillborn.any() and any(series.stillborn.any() for series in self.series["births"]):
            rows = self.series["births"].rows(years, account, only)
        if not rows.stillborn.any():
            account.note("no-stillbirths", "Stillbirths were asked for, but none is recorded.")
        return rows.take(rows.stillborn)

    def of_the_sex(self, rows: AgedRows, names: str, account: Account, *, are_births: bool = False) -> AgedRows:
        sex = self.selection.sex
        if sex == "both" or not rows.total:
            return rows
        if rows.value[rows.sex > 0].any():
            if rows.value[rows.sex == 0].any():
                account.note(
                    "unknown-sex", f"{names}: those of unknown sex are shared out in proportion to the others."
                )
            return rows.of_sex(sex)
        if not are_births:
            raise MethodError(
                f"{names} does not tell the sexes apart in these years.",
                advice="Leave out --sex, or add the sex.",
                code="no-sex",
            )
        account.note("sex-ratio", f"{names} does not tell the sexes apart, so there are 105 boys to 100 girls.")
        share = FEMALE_SHARE_OF_BIRTHS if sex == "female" else 1 - FEMALE_SHARE_OF_BIRTHS
        return replace(rows, value=share * rows.value)

    @cached_property
    def counts(self) -> list[PopulationCount]:
        return [count for count in population_counts(self.series["population"].held) if count.people > 0]

    @cached_property
    def censuses(self) -> list[PopulationCount]:
        return [count for count in self.counts if count.is_by_age]

    def series_of(self, count: PopulationCount) -> HeldSeries:
        return next(series for series in self.series["population"] if series.info == count.series)

    def total(self, count: PopulationCount, account: Account) -> float:
        """Return the people of a count, of both sexes."""
        if count.series:
            standings = [one for one in self.series["population"].standings if one.series == count.series]
            its_year = Months.of_years(count.year, count.year)
            account.fallbacks += pass_standings(standings, its_year, unchecked=self.selection.unchecked)
            account.fallbacks += unallocated(self.series_of(count))
        account.counts.append(count)
        return count.people

    def people(self, count: PopulationCount, account: Account) -> AgedRows:
        """Return the rows of a count, of the selection's sex."""
        self.total(count, account)
        series = self.series_of(count)
        rows = self._people[series.info.id]
        its_year = Months.of_years(count.year, count.year)
        rows = self._corrected(rows.take(rows.year == count.year), [series], its_year, count.time, account)
        return self.of_the_sex(rows, series.info.name, account)

    @cached_property
    def _people(self) -> dict[int, AgedRows]:
        return {series.info.id: AgedRows.of(series) for series in self.series["population"]}
