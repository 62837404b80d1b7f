"""The released ways of loading series, each now a thin form of the one loader."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.analysis.loader import age_correction, balance, stored_estimates
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.months import whole_years_by_month
from bagdad.analysis.loader.place import EVENTS, PlaceData, load_place
from bagdad.analysis.loader.register import Register, common_years, pass_together, with_fills
from bagdad.analysis.loader.selection import Selection, flagged_years, periods_of
from bagdad.analysis.projection.age_evidence import deaths_in_classes
from bagdad.analysis.quality.seasonality import seasons_table
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.engines.balance import Accounts
from bagdad.engines.inverse_projection import DeathsByAge
from bagdad.export.gate import Standing
from bagdad.series.aged_rows import AgedRows
from bagdad.series.filling import Filling
from bagdad.series.held import HeldSeries
from bagdad.series.population import PopulationCount
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo
from bagdad.validation.checking import freshly_checked

Held = Sequence[HeldSeries]


@contextmanager
def sources_of(database: Database, selection: Selection, events: Sequence[str] = EVENTS) -> Iterator[PlaceData]:
    yield load_place(database, selection, events=events)


def yearly_events(
    connection: Connection, events: Sequence[Held], years: Months, *, unchecked: bool, fill: Filling = False
) -> tuple[list[FloatArray], list[str]]:
    account = Account()
    registers = [
        Register(with_fills(held, fill), [Standing.load(connection, one.info) for one in held], unchecked)
        for held in events
    ]
    pass_together(registers, years, account)
    totals = [register.unbroken(years, account) for register in registers]
    return totals, list(account.labels()[2])


def fill_notes(sources: Held, years: Months) -> list[str]:
    return Register(sources).fill_notes(years)


def filled_years(sources: Held, years: Months, totals: FloatArray) -> tuple[FloatArray, FloatArray]:
    return filled_periods(sources, periods_of(years, 1), totals)


def filled_periods(sources: Held, periods: Sequence[Months], totals: FloatArray) -> tuple[FloatArray, FloatArray]:
    return Register(sources).fill_intervals(periods, totals)


def observed_months(sources: Held, years: Months) -> BoolArray:
    return Register(sources).observed(years)


def require_each_year(sources: Held, years: Months) -> None:
    Register(sources).require_each_year(years)


def names_of(sources: Held) -> str:
    return Register(sources).names


def live_rows(sources: Held, years: Months) -> AgedRows:
    return Register(sources).live(years, Account())


def deaths_by_age(sources: Held, years: Months, edges: IntArray, notes: list[str]) -> tuple[DeathsByAge, DeathsByAge]:
    return deaths_in_classes(Register(sources), years, edges, Account(fallbacks=notes))


def corrected_rows(
    rows: AgedRows,
    births: Held,
    *,
    time: float | None,
    classes: Sequence[int] | None = None,
    family: str = "west",
    ahead: int = 0,
) -> tuple[AgedRows, list[str]]:
    return age_correction.corrected_rows(rows, Register(births), time=time, classes=classes, family=family, ahead=ahead)


def standard_errors(connection: Connection, series: SeriesInfo, years: Months) -> FloatArray:
    stored = stored_estimates.standard_errors(connection, series)
    return np.array([stored.get(year, 0.0) for year in range(years.first_year, years.last_year + 1)])


def seasons_of(series: HeldSeries, asked: Months, notes: list[str]) -> pd.DataFrame | None:
    events = whole_years_by_month(series, asked, Account(fallbacks=notes))
    return seasons_table(series.info.name, events) if events.any() else None


def years_note(which: BoolArray, years: Months, sentence: str) -> list[str]:
    spans = flagged_years(which, years.first_year)
    return [sentence.format(spans)] if spans else []


@dataclass(frozen=True)
class FlowRequest:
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

    @property
    def selection(self) -> Selection:
        return Selection(
            self.place,
            first=self.first,
            last=self.last,
            births=self.births,
            deaths=self.deaths,
            population=self.population_series,
            unchecked=self.unchecked,
            fill=self.fill,
        )


@contextmanager
def flows_of(database: Database, request: FlowRequest) -> Iterator["Flows"]:
    events = (*balance.VITAL_EVENTS, "population")
    data = load_place(database, request.selection, events=events, needed=balance.VITAL_EVENTS)
    chosen = [info for event in events for info in data.series[event].infos]
    with freshly_checked(database, lambda _: chosen) as (connection, _):
        yield Flows(connection, request, chosen)


class Flows:
    def __init__(self, connection: Connection, request: FlowRequest, chosen: Sequence[SeriesInfo]) -> None:
        self._request = request
        self._data = PlaceData(connection, request.selection, chosen)
        self.chosen = chosen
        self.place = self._data.place
        self.series = {event: list(self._data.series[event]) for event in balance.VITAL_EVENTS}

    def years(self) -> Months:
        return common_years([self._data.series[event] for event in balance.VITAL_EVENTS], self._data.selection)

    def events(self, years: Months) -> tuple[list[FloatArray], list[str]]:
        account = Account()
        return balance.vital_events(self._data, years, account), list(account.labels()[2])

    def balance(self, years: Months, notes: list[str]) -> tuple[list[PopulationCount], Accounts]:
        account = Account(fallbacks=notes)
        start = self._request.starting_population
        accounts = balance.balance(self._data, years, account, start=start, closed=self._request.closed)
        balance.require_people(accounts, years)
        return account.counts, accounts
