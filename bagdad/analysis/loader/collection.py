"""Many parishes' yearly events, side by side. Unlike a `Region`, they need no counts of souls."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import reduce

import numpy as np
from sqlalchemy import Connection

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.choosing import choose_series
from bagdad.analysis.loader.region import OpenSeries, RegionRequest, members, through_the_gate, years_of_any
from bagdad.analysis.loader.register import Register
from bagdad.analysis.loader.selection import Selection
from bagdad.coding.names import standard_name
from bagdad.coding.periods import Months
from bagdad.engines.arrays import FloatArray
from bagdad.errors import MethodError
from bagdad.export.counts import unallocated
from bagdad.export.neighbours import EVERY_PLACE, series_of_places
from bagdad.series.aged_rows import AgedRows
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo
from bagdad.validation.checking import freshly_checked


@dataclass(frozen=True)
class Collection:
    """`years` are those asked for, which have passed the gate. `reach` has all the years of any series too."""

    name: str
    registers: Mapping[str, Mapping[str, Register]]  # by event and parish
    years: Months
    reach: Months
    open_series: OpenSeries

    @property
    def asked(self) -> slice:
        """The columns of `counts` that were asked for."""
        return slice(self.years.first_year - self.reach.first_year, self.years.last_year + 1 - self.reach.first_year)

    def counts(self, event: str) -> FloatArray:
        """Return the live events by parish and year of `reach`. Beyond the years asked for, open years are left out."""
        rows = []
        for register in self.registers[event].values():
            row = register.settled(self.reach)
            if register.unchecked:
                row[self.asked] = register.yearly(self.years, Account())
            rows.append(row)
        return np.array(rows)

    def rows(self, event: str) -> AgedRows:
        """Return the rows of the whole years that were asked for."""
        registers = self.registers[event].values()
        return AgedRows.joined(
            [one.live(self.years, Account(), one.years_with_a_figure(self.years)) for one in registers]
        )


def load_collection(database: Database, request: RegionRequest, account: Account) -> Collection:
    """Without places, or with `all`, take every place that has none under it."""
    selection = Selection("", first=request.first, last=request.last, unchecked=request.unchecked)
    places = [] if EVERY_PLACE in map(standard_name, request.places) else request.places

    def choose(connection: Connection) -> list[SeriesInfo]:
        held = dict.fromkeys(info.place_key for info in series_of_places(connection, places or [EVERY_PLACE]))
        keys = [key for key in members(connection, list(held))[1] if key in held] if held else []
        chosen = [
            info for key in keys for event in request.events for info in choose_series(connection, key, event, ())
        ]
        return [info for info in chosen if info.coverage and not info.estimated]

    registers: dict[str, dict[str, Register]] = {}
    with freshly_checked(database, choose) as (connection, chosen):
        name = (
            members(connection, places)[0] if len(places) == 1 else f"{len({one.place_key for one in chosen})} parishes"
        )
        for info in chosen:
            registers.setdefault(info.event, {})[info.place_key] = Register.load(connection, [info], selection)
    every = [register for by_parish in registers.values() for register in by_parish.values()]
    if (years := years_of_any(every, request)) is None:
        raise MethodError(
            f"None of the parishes has a whole year of {' or '.join(request.events)} there. "
            "Import some, or choose other years.",
            code="no-years",
        )
    open_series = through_the_gate(every, years, account)
    account.fallbacks += [note for register in every for note in unallocated(register[0])]
    reach = reduce(Months.joined, (register.covered for register in every), years)
    return Collection(name, registers, years, Months.of_years(reach.first_year, reach.last_year), open_series)
