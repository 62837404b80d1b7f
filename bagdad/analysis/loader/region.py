"""The parishes of a region: their souls, their events in the years that are whole, and their strata."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np
from sqlalchemy import Connection, select

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.choosing import choose_series
from bagdad.analysis.loader.design import Design, load_design
from bagdad.analysis.loader.exposure import mid_years, time_of
from bagdad.analysis.loader.register import Register, pass_together
from bagdad.analysis.loader.selection import Selection, flagged_years
from bagdad.coding.names import standard_name
from bagdad.coding.periods import Months
from bagdad.coding.phrases import listed
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.errors import MethodError, UsageError, one_of
from bagdad.export.counts import unallocated
from bagdad.series.aged_rows import AgedRows
from bagdad.series.held import HeldSeries
from bagdad.series.population import population_counts
from bagdad.store.database import Database
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import Place
from bagdad.store.series import SeriesInfo, series_called
from bagdad.validation.checking import freshly_checked

STRATA_ON_CARDS = ("diocese", "province", "commune", "country", "kind")

OpenSeries = Sequence[SeriesInfo]  # taken although they are not validated


@dataclass(frozen=True)
class RegionRequest:
    """`population` is the region's souls, or names their series. `strata` is a field of the places' cards."""

    places: Sequence[str]
    events: Sequence[str]
    first: int | None
    last: int | None
    population: float | str | None
    strata: str | None
    design: str | os.PathLike[str] | None
    unchecked: bool


@dataclass(frozen=True)
class Souls:
    """Population counts, between which the people change evenly, and beyond which they stay as they are."""

    times: FloatArray
    people: FloatArray

    def at(self, times: FloatArray) -> FloatArray:
        return np.interp(times, self.times, self.people)

    def reach(self, times: FloatArray) -> BoolArray:
        return np.asarray((times >= self.times[0] - 1) & (times <= self.times[-1] + 1))


@dataclass(frozen=True)
class Parish:
    name: str
    souls: Souls
    series: Mapping[str, HeldSeries]
    stratum: str
    chance: float | None  # of being drawn, if the design says
    selected: bool
    registers: Mapping[str, Register] = field(default_factory=dict)  # the same series, as the gate gives them


@dataclass(frozen=True)
class Region:
    """`souls` is None if the parishes are all there are. `notes` has what the gate said of all its series."""

    name: str
    parishes: Sequence[Parish]
    souls: Souls | None
    souls_series: str | None
    years: Months | None
    notes: Sequence[str]
    open_series: OpenSeries = ()

    def all_souls(self, times: FloatArray) -> FloatArray:
        return self.souls.at(times) if self.souls else self.by_parish(times).sum(axis=0)

    def by_parish(self, times: FloatArray) -> FloatArray:
        return np.array([parish.souls.at(times) for parish in self.parishes])

    def events(self, event: str, years: Months) -> FloatArray:
        """Return the live events by parish and year; NaN where a year is not whole, or a parish not selected."""
        totals = np.full((len(self.parishes), years.last_year + 1 - years.first_year), np.nan)
        for row, parish in enumerate(self.parishes):
            if event in parish.series:
                totals[row] = parish.registers[event].yearly(years, Account())
        return totals

    def rows(self, event: str, years: Months) -> AgedRows:
        """Return the rows that `events` adds up."""
        parts = [one.live(years, Account(), one.years_with_a_figure(years)) for one in self.registers(event)]
        return AgedRows.joined(parts)

    def registers(self, event: str) -> list[Register]:
        return [parish.registers[event] for parish in self.parishes if event in parish.series]


@contextmanager
def region_of(database: Database, request: RegionRequest) -> Iterator[Region]:
    selection = Selection("", first=request.first, last=request.last, unchecked=request.unchecked)
    design = load_design(request.design)
    with freshly_checked(database, lambda connection: _series(connection, request, design)) as (connection, chosen):
        name, keys = members(connection, request.places or design.places)
        strata = _strata(connection, keys, request.strata, design)
        own = _own_population(connection, request)
        held = {
            (info.name.partition("/")[0], info.event): Register.load(connection, [info], selection)
            for info in reversed(chosen)  # the region's own souls come last, and must not replace a parish's
        }
        whole = Register.load(connection, [own], selection) if own else None
    parishes = []
    for key in keys:
        if (key, "population") not in held:
            text = f"{key} has no population. Import a count of its souls, however rough, or use --method chain."
            raise MethodError(text, code="no-series")
        selected = design.is_selected(key)
        registers = {event: held[key, event] for event in request.events if (key, event) in held and selected}
        series = {event: register[0] for event, register in registers.items()}
        own_souls = _souls(held[key, "population"])
        parishes.append(Parish(key, own_souls, series, strata[key], design.chance(key), selected, registers))
    souls = _souls(whole) if whole else _souls_given(request.population)

    account = Account()
    populations = [held[key, "population"] for key in keys]
    if whole:
        populations.append(whole)
    open_series = through_the_gate(populations, _span(populations), account)
    flows = [register for parish in parishes for register in parish.registers.values()]
    if years := years_of_any(flows, request):
        open_series += through_the_gate(flows, years, account)
        account.fallbacks += [note for register in flows for note in unallocated(register[0])]
        for parish in parishes:
            if beyond := flagged_years(~parish.souls.reach(mid_years(years)), years.first_year):
                account.note("nearest-count", f"The souls of {parish.name} in {beyond} are those of its nearest count.")
    yield Region(name, parishes, souls, own.name if own else None, years, account.in_brief(), open_series)


def through_the_gate(registers: Sequence[Register], years: Months, account: Account) -> list[SeriesInfo]:
    """Return the series that pass only because they are taken unchecked."""
    pass_together(registers, years, account)
    return [one.series for register in registers for one in register.standings if one.is_open(years)]


def members(connection: Connection, places: Sequence[str]) -> tuple[str, list[str]]:
    """A place stands for the places within it, if it has any. Return the region's name too."""
    if not places:
        raise UsageError("Name the parishes of the region, or a place that their cards give as parent.")
    every = connection.execute(select(Place.id, Place.slug, Place.name, Place.parent_id).where(is_standing(Place.slug)))
    cards = {row.slug: row for row in every}
    children: dict[int, list[str]] = {}
    for key in sorted(cards):
        children.setdefault(cards[key].parent_id, []).append(key)

    def leaves(key: str) -> list[str]:
        within = children.get(cards[key].id, []) if key in cards else []
        return [leaf for other in within for leaf in leaves(other)] or [key]

    named = [standard_name(place) for place in places]
    keys = list(dict.fromkeys(leaf for key in named for leaf in leaves(key)))
    return cards[named[0]].name if len(named) == 1 and named[0] in cards else f"{len(keys)} parishes", keys


def _series(connection: Connection, request: RegionRequest, design: Design) -> list[SeriesInfo]:
    _, keys = members(connection, request.places or design.places)
    events = (*request.events, "population")
    chosen = [info for key in keys for event in events for info in choose_series(connection, key, event, ())]
    own = _own_population(connection, request)
    return [*chosen, own] if own else chosen


def _own_population(connection: Connection, request: RegionRequest) -> SeriesInfo | None:
    """Return the series of the region's souls: the one named, or that of the parent place unless it is an estimate."""
    if isinstance(request.population, str):
        return choose_series(connection, "", "population", [request.population])[0]
    if request.population is not None or len(request.places) != 1:
        return None
    key = standard_name(request.places[0])
    own = series_called(connection, f"{key}/population")
    is_parent = members(connection, [key])[1] != [key]
    return own if own and is_parent and not own.estimated else None


def _souls(population: Register) -> Souls:
    counts = [count for count in population_counts(population.held) if count.people > 0]
    if not counts:
        raise MethodError(
            f"{population.names} has no count above zero. Import one, or leave the place out.", code="no-population"
        )
    return Souls(np.array([time_of(count) for count in counts]), np.array([count.people for count in counts]))


def _souls_given(population: float | str | None) -> Souls | None:
    if not isinstance(population, int | float):
        return None
    if not 0 < population < math.inf:
        raise UsageError(f"A population must be a number above zero, not {population:g}.")
    return Souls(np.zeros(1), np.array([float(population)]))


def _span(registers: Sequence[Register]) -> Months:
    covered = [register.covered for register in registers]
    return Months.of_years(min(one.first_year for one in covered), max(one.last_year for one in covered))


def years_of_any(flows: Sequence[Register], request: RegionRequest) -> Months | None:
    """An end that is not given is that of the whole years of any series."""
    covered = [series.coverage.months for register in flows for series in register if series.coverage.months]
    if not covered:
        return None
    first = request.first or math.ceil(min(months.first for months in covered) / 12)
    last = request.last or (max(months.last for months in covered) + 1) // 12 - 1
    return Months.of_years(first, last) if first <= last else None


def _strata(connection: Connection, keys: Sequence[str], on_cards: str | None, design: Design) -> dict[str, str]:
    if design.rows and (absent := [key for key in keys if key not in design.rows]):
        raise MethodError(
            f"The design has no row for {listed(absent)}. Add them, or leave them out of the places.",
            code="not-in-design",
        )
    if on_cards is None:
        return {key: design.stratum(key) for key in keys}
    column = getattr(Place, one_of(on_cards, STRATA_ON_CARDS, "field for strata"))
    found = {key: stratum for key, stratum in connection.execute(select(Place.slug, column)) if stratum}
    if lacking := [key for key in keys if key not in found]:
        raise MethodError(
            f"The cards of {listed(lacking)} give no {on_cards}. Add it with `bagdad catalogue edit`.",
            code="no-stratum",
        )
    return found
