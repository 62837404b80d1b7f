"""Everything that the report says of a collection of parishes. It passes no gate: open years are left out."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import reduce

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.analysis.loader.region import members
from bagdad.analysis.loader.selection import periods_of
from bagdad.analysis.regions.chain import chain_table
from bagdad.coding.names import FLOW_EVENTS, standard_name
from bagdad.coding.periods import Months
from bagdad.engines import crises
from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.engines.chain import linked
from bagdad.errors import NotFoundError
from bagdad.export.gate import Standing
from bagdad.export.neighbours import EVERY_PLACE, series_of_places
from bagdad.series.coverage import month_numbers
from bagdad.series.held import HeldSeries
from bagdad.series.tally import Tally
from bagdad.store.database import Database
from bagdad.store.places import places_within
from bagdad.store.series import SeriesInfo
from bagdad.validation.checking import freshly_checked

_RAREST_LUCK = 0.01
_WIDE_CRISIS = 0.25  # the share of the parishes struck
_WORST_NAMED = 4


class State(IntEnum):
    NO_REGISTER = 0
    SOUND = 1
    MISSING = 2
    OPEN = 3


@dataclass(frozen=True)
class Line:
    """One series over the collection's years. `counts` has the live events of its sound years, and else NaN."""

    info: SeriesInfo
    states: IntArray
    counts: FloatArray
    suspected: int
    errors: int


@dataclass(frozen=True)
class Crisis:
    year: int
    struck: int
    judged: int
    excess: float  # of the deaths in the parishes judged
    worst: Sequence[tuple[str, float]]  # places, with their deaths over the normal


@dataclass(frozen=True)
class CollectionFacts:
    name: str
    key: str | None  # of the parent place
    years: Months
    lines: dict[str, list[Line]]  # by event
    totals: dict[str, pd.DataFrame]  # as `regional-total --method chain` gives them
    reach: pd.DataFrame  # by year: the parishes `judged`, and those `struck`
    crises: list[Crisis]


def is_a_collection(database: Database, place: str | None) -> bool:
    """Whether the name stands for the whole bank, or for a place with registers under it."""
    if place is None or standard_name(place) == EVERY_PLACE:
        return True
    with database.read() as connection:
        key = standard_name(place)
        if len(places_within(connection, key)) == 1:
            return False
        return any(info.place_key != key for info in series_of_places(connection, [key]))


def collection_facts(database: Database, place: str | None) -> CollectionFacts:
    key = standard_name(place or EVERY_PLACE)

    def choose(connection: Connection) -> list[SeriesInfo]:
        found = [info for info in series_of_places(connection, [key]) if info.coverage]
        leaves = set(members(connection, [info.place_key for info in found])[1]) if found else set()
        return [info for info in found if info.place_key in leaves]

    with freshly_checked(database, choose) as (connection, infos):
        if not (covered := [info.coverage for info in infos if info.coverage]):
            raise NotFoundError("There are no dated births, deaths or marriages to report on. Import a file first.")
        span = reduce(Months.joined, covered)
        years = Months.of_years(span.first_year, span.last_year)
        every = [_line(connection, info, years) for info in infos]
        name = "The whole bank" if key == EVERY_PLACE else members(connection, [key])[0]
    lines = {event: own for event in FLOW_EVENTS if (own := [line for line in every if line.info.event == event])}
    totals = {}
    for event, own in lines.items():
        counts = _by_parish(own)[1]
        if (counts > 0).any():
            totals[event] = chain_table(counts[linked(counts)], years, periods_of(years, 1))
    reach, found = _crises(lines.get("deaths", []), years)
    return CollectionFacts(name, None if key == EVERY_PLACE else key, years, lines, totals, reach, found)


def _line(connection: Connection, info: SeriesInfo, years: Months) -> Line:
    held = HeldSeries.load(connection, info)
    standing = Standing.load(connection, info)
    months = month_numbers(years)
    inside = (held.coverage.months or years).holds(months).reshape(-1, 12).any(axis=1)
    whole = held.observed(months).reshape(-1, 12).all(axis=1)
    is_open = held.in_gaps(months, "suspected").reshape(-1, 12).any(axis=1)
    for error in standing.errors:
        is_open = is_open | np.array([error.bears_on(year) for year in periods_of(years, 1)])
    states = np.select([~inside, is_open, whole], [State.NO_REGISTER, State.OPEN, State.SOUND], State.MISSING)
    counts = np.where(states == State.SOUND, Tally.of(held, years, ~held.stillborn).sound_totals, np.nan)
    return Line(info, states, counts, suspected=len(standing.gaps), errors=len(standing.errors))


def _by_parish(lines: Sequence[Line]) -> tuple[list[str], FloatArray]:
    """A parish counts once. Its labelled series give only the years that its main one lacks."""
    counts: dict[str, FloatArray] = {}
    names = {}
    for line in sorted(lines, key=lambda line: line.info.label is not None):
        held = counts.get(line.info.place_key, line.counts)
        counts[line.info.place_key] = np.where(np.isnan(held), line.counts, held)
        names[line.info.place_key] = line.info.place
    return list(names.values()), np.array(list(counts.values()))


def _crises(lines: Sequence[Line], years: Months) -> tuple[pd.DataFrame, list[Crisis]]:
    if not lines:
        return pd.DataFrame(), []
    names, deaths = _by_parish(lines)
    normal = np.array([crises.normal_deaths(row) for row in deaths])
    judged = ~np.isnan(deaths + normal)
    deaths = np.where(judged, deaths, 0)
    normal = np.where(judged, normal, 0)
    struck = crises.is_crisis(deaths, normal)
    struck[struck] = crises.chance_of_so_many(deaths[struck], normal[struck]) < _RAREST_LUCK
    each = np.arange(years.first_year, years.last_year + 1)
    reach = pd.DataFrame({"judged": judged.sum(axis=0), "struck": struck.sum(axis=0)}, index=each)
    found = []
    for column in np.flatnonzero((reach["struck"] > 0) & (reach["struck"] >= _WIDE_CRISIS * reach["judged"])):
        times = ratio(deaths[:, column], normal[:, column]) * struck[:, column]
        worst = [(names[row], float(times[row])) for row in np.argsort(-times)[:_WORST_NAMED] if times[row]]
        excess = deaths[:, column].sum() / normal[:, column].sum() - 1
        found.append(
            Crisis(int(each[column]), int(struck[:, column].sum()), int(judged[:, column].sum()), excess, worst)
        )
    return reach[reach["judged"] > 0], found
