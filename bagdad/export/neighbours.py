"""Which other series a fill listens to. They pass no gate: their open years are left out instead."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cached_property

import numpy as np
from sqlalchemy import Connection

from bagdad.coding.names import standard_name
from bagdad.coding.periods import Months
from bagdad.coding.progress import Progress
from bagdad.export.gate import Standing
from bagdad.series.held import HeldSeries
from bagdad.series.tally import Tally
from bagdad.series.witnesses import Witness
from bagdad.store.database import Database
from bagdad.store.places import parent_of, places_within
from bagdad.store.series import SeriesInfo, find_series, series_within
from bagdad.validation.checking import freshly_checked

EVERY_PLACE = "all"


def series_of_places(connection: Connection, places: Sequence[str]) -> list[SeriesInfo]:
    """Return the registers of events of the places, of those under them, or of `all`. An estimate is none."""
    everywhere = EVERY_PLACE in map(standard_name, places)
    found = find_series(connection) if everywhere else series_within(connection, places)
    return [info for info in found if info.can_have_gaps and not info.estimated]


@contextmanager
def checked_with_neighbours(
    database: Database,
    choose: Callable[[Connection], Sequence[SeriesInfo]],
    fill_from: Sequence[str],
    progress: Progress | None = None,
) -> Iterator[tuple[Connection, Sequence[SeriesInfo]]]:
    """As `freshly_checked`, but the series of the places to fill from are checked too."""

    def choose_both(connection: Connection) -> Sequence[SeriesInfo]:
        return [*choose(connection), *series_of_places(connection, fill_from)]

    with freshly_checked(database, choose_both, progress) as (connection, chosen):
        yield connection, choose(connection) if fill_from else chosen


class Neighbours:
    """The witnesses of any series. Each is read once, and only if a gap calls for it.

    Those that are `named` are followed. Without any, the places of the same parent, or else all, only warn.
    """

    def __init__(self, connection: Connection, named: Sequence[str] = ()) -> None:
        self._connection = connection
        self._named = named
        self._read: dict[int, Witness | None] = {}

    @property
    def are_followed(self) -> bool:
        return bool(self._named)

    def __call__(self, series: SeriesInfo) -> list[Witness]:
        others = [
            info for info in self._candidates if info.event == series.event and info.place_key != series.place_key
        ]
        if not self._named and (parent := parent_of(self._connection, series.place_key)):
            family = set(places_within(self._connection, parent))
            others = [info for info in others if info.place_key in family]
        for info in others:
            if info.id not in self._read:
                self._read[info.id] = self._witness(info)
        return [witness for info in others if (witness := self._read[info.id])]

    @cached_property
    def _candidates(self) -> list[SeriesInfo]:
        return series_of_places(self._connection, self._named or [EVERY_PLACE])

    def _witness(self, info: SeriesInfo) -> Witness | None:
        held = HeldSeries.load(self._connection, info)
        if held.coverage.months is None:
            return None
        tally = Tally.of(held, held.coverage.months)
        errors = Standing.load(self._connection, info).errors
        open_years = [any(error.bears_on(Months.of_years(year, year)) for error in errors) for year in tally.years]
        return Witness.of(info.place_key, tally, np.array(open_years))
