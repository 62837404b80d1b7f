"""The parishes of a region: their souls, their events in the years that are whole, and their strata."""

import math
import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection, select

from bagdad.analysis.loader.choosing import choose_series
from bagdad.analysis.loader.counts import population_counts
from bagdad.analysis.loader.design import Design, load_design
from bagdad.analysis.loader.exposure import mid_years, time_of
from bagdad.analysis.loader.register import Register
from bagdad.analysis.loader.selection import flagged_years
from bagdad.coding.names import standard_name
from bagdad.coding.periods import Months, years_asked
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.errors import MethodError, UsageError, one_of
from bagdad.export.counts import unallocated
from bagdad.export.gate import pass_gate
from bagdad.series.held import HeldSeries
from bagdad.store.database import Database
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import Place
from bagdad.store.series import SeriesInfo, series_called
from bagdad.validation.checking import freshly_checked

STRATA_ON_CARDS = ("diocese", "province", "commune", "country", "kind")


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


@dataclass(frozen=True)
class Region:
    """`souls` is None if the parishes are all there are."""

    name: str
    parishes: Sequence[Parish]
    souls: Souls | None
    souls_series: str | None
    years: Months | None
    notes: Sequence[str]

    def all_souls(self, times: FloatArray) -> FloatArray:
        return self.souls.at(times) if self.souls else self.by_parish(times).sum(axis=0)

    def by_parish(self, times: FloatArray) -> FloatArray:
        return np.array([parish.souls.at(times) for parish in self.parishes])

    def events(self, event: str, years: Months) -> FloatArray:
        """Return the live events by parish and year; NaN where a year is not whole, or a parish not selected."""
        totals = np.full((len(self.parishes), years.last_year + 1 - years.first_year), np.nan)
        for row, parish in enumerate(self.parishes):
            if series := parish.series.get(event):
                whole, rows = whole_years(series, years), series.rows
                live = rows_in(series, years, whole)
                totals[row, whole] = np.bincount(rows.year[live] - years.first_year, rows.value[live], len(whole))[
                    whole
                ]
        return totals


def whole_years(series: HeldSeries, years: Months) -> BoolArray:
    """A year that is only a part of a count for several is not whole."""
    whole, rows = np.asarray(Register([series]).observed(years).reshape(-1, 12).all(axis=1)), series.rows
    for span in np.flatnonzero(rows.touching(years) & (rows.last_year > rows.year)):
        whole[max(rows.year[span] - years.first_year, 0) : rows.last_year[span] + 1 - years.first_year] = False
    return whole


def rows_in(series: HeldSeries, years: Months, whole: BoolArray) -> BoolArray:
    """Return whether each row is a live event of the `whole` years."""
    rows = series.rows
    return series.coverage.counted & ~series.stillborn & np.isin(rows.year, years.first_year + np.flatnonzero(whole))


@contextmanager
def region_of(database: Database, request: RegionRequest) -> Iterator[Region]:
    years_asked(request.first, request.last)
    design = load_design(request.design)
    with freshly_checked(database, lambda connection: _series(connection, request, design)) as (connection, chosen):
        name, keys = _members(connection, request.places or design.places)
        held = {(info.name.partition("/")[0], info.event): HeldSeries.load(connection, info) for info in chosen}
        strata, parishes = _strata(connection, keys, request.strata, design), []
        notes: list[str] = []
        for key in keys:
            if (key, "population") not in held:
                raise MethodError(f"{key} has no population. Import a count of its souls, however rough.")
            selected = design.is_selected(key)
            series = {event: held[key, event] for event in request.events if (key, event) in held and selected}
            souls = _souls(connection, held[key, "population"], request.unchecked, notes)
            parishes.append(Parish(key, souls, series, strata[key], design.chance(key), selected))
        flows = [series for parish in parishes for series in parish.series.values()]
        if years := _years(flows, request):
            notes += pass_gate(connection, [series.info for series in flows], years, unchecked=request.unchecked)
            notes += [note for series in flows for note in unallocated(series)]
            notes += [
                f"The souls of {parish.name} in {beyond} are those of its nearest count."
                for parish in parishes
                if (beyond := flagged_years(~parish.souls.reach(mid_years(years)), years.first_year))
            ]
        whole, own = None, _own_population(connection, request)
        if own is not None:
            whole = _souls(connection, HeldSeries.load(connection, own), request.unchecked, notes)
        elif isinstance(request.population, int | float):
            if not 0 < request.population < math.inf:
                raise UsageError(f"A population must be a number above zero, not {request.population:g}.")
            whole = Souls(np.zeros(1), np.array([float(request.population)]))
        yield Region(name, parishes, whole, own.name if own else None, years, notes)


def _members(connection: Connection, places: Sequence[str]) -> tuple[str, list[str]]:
    """A place stands for the places within it, if it has any. Return the region's name too."""
    if not places:
        raise UsageError("Name the parishes of the region, or a place that their cards give as parent.")
    every = connection.execute(select(Place.id, Place.slug, Place.name, Place.parent_id).where(is_standing(Place.slug)))
    cards = {row.slug: row for row in every}

    def leaves(key: str) -> list[str]:
        within = sorted(other for other, row in cards.items() if key in cards and row.parent_id == cards[key].id)
        return [leaf for other in within for leaf in leaves(other)] or [key]

    named = [standard_name(place) for place in places]
    keys = list(dict.fromkeys(leaf for key in named for leaf in leaves(key)))
    return cards[named[0]].name if len(named) == 1 and named[0] in cards else f"{len(keys)} parishes", keys


def _series(connection: Connection, request: RegionRequest, design: Design) -> list[SeriesInfo]:
    _, keys = _members(connection, request.places or design.places)
    events, own = (*request.events, "population"), _own_population(connection, request)
    return [info for key in keys for event in events for info in choose_series(connection, key, event, ())] + (
        [own] if own else []
    )


def _own_population(connection: Connection, request: RegionRequest) -> SeriesInfo | None:
    """Return the series of the region's souls: the one named, or that of the parent place unless it is an estimate."""
    if isinstance(request.population, str):
        return choose_series(connection, "", "population", [request.population])[0]
    if request.population is not None or len(request.places) != 1:
        return None
    key = standard_name(request.places[0])
    own = series_called(connection, f"{key}/population")
    is_parent = _members(connection, [key])[1] != [key]
    return own if own and is_parent and not own.estimated else None


def _souls(connection: Connection, series: HeldSeries, unchecked: bool, notes: list[str]) -> Souls:
    counts = [count for count in population_counts([series]) if count.people > 0]
    if not counts:
        raise MethodError(f"{series.info.name} has no count above zero. Import one, or leave the place out.")
    notes += pass_gate(connection, [series.info], Months.of_years(counts[0].year, counts[-1].year), unchecked=unchecked)
    return Souls(np.array([time_of(count) for count in counts]), np.array([count.people for count in counts]))


def _years(flows: Sequence[HeldSeries], request: RegionRequest) -> Months | None:
    """An end that is not given is that of the whole years of any series."""
    covered = [series.coverage.months for series in flows if series.coverage.months]
    if not covered:
        return None
    first = request.first or math.ceil(min(months.first for months in covered) / 12)
    last = request.last or (max(months.last for months in covered) + 1) // 12 - 1
    return Months.of_years(first, last) if first <= last else None


def _strata(connection: Connection, keys: Sequence[str], field: str | None, design: Design) -> dict[str, str]:
    if design.rows and (absent := [key for key in keys if key not in design.rows]):
        raise MethodError(f"The design has no row for {', '.join(absent)}. Add them, or leave them out of the places.")
    if field is None:
        return {key: design.stratum(key) for key in keys}
    column = getattr(Place, one_of(field, STRATA_ON_CARDS, "field for strata"))
    found = {key: stratum for key, stratum in connection.execute(select(Place.slug, column)) if stratum}
    if lacking := [key for key in keys if key not in found]:
        raise MethodError(f"The cards of {', '.join(lacking)} give no {field}. Add it with `bagdad catalogue edit`.")
    return found
