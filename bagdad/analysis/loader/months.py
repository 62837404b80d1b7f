"""Events by month of the year."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import load_series
from bagdad.analysis.loader.register import pass_together
from bagdad.analysis.loader.selection import Selection, flagged_years
from bagdad.coding.names import FLOW_EVENTS
from bagdad.coding.periods import Months
from bagdad.coding.phrases import counted
from bagdad.engines.arrays import FloatArray, IntArray
from bagdad.errors import MethodError
from bagdad.export.counts import refuse_years_without_data
from bagdad.series.held import HeldSeries
from bagdad.series.tally import Tally
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo


@dataclass(frozen=True)
class EventsByMonth:
    """`events` has a row of twelve months for each of the `years`."""

    info: SeriesInfo
    years: IntArray
    events: FloatArray


def load_months(
    database: Database,
    names: Sequence[str],
    selection: Selection,
    account: Account,
    *,
    events: Sequence[str] = FLOW_EVENTS,
) -> Iterator[EventsByMonth]:
    """Give each series of events that has months."""
    registers = [one for one in load_series(database, names, selection, places_too=True) if one[0].info.event in events]
    if not registers:
        text = f"{', '.join(names)} has no {' or '.join(events)}. Name a series of them."
        raise MethodError(text, code="no-series")
    refuse_years_without_data([register[0].info for register in registers], selection.asked)
    pass_together(registers, selection.asked, account)
    for register in registers:
        series = register[0]
        taken_as_they_stand = replace(series, gaps=[gap for gap in series.gaps if gap.state != "suspected"])
        found = _whole_years(taken_as_they_stand, selection.asked, account)
        if found.events.any():
            account.series.append(series.info)
            yield found


def whole_years_by_month(series: HeldSeries, asked: Months, account: Account) -> FloatArray:
    return _whole_years(series, asked, account).events


def _whole_years(series: HeldSeries, asked: Months, account: Account) -> EventsByMonth:
    """Only years that are sound throughout count, since part of a year would favour its months."""
    name = series.info.name
    covered = series.coverage.months or asked
    tally = Tally.of(series, covered, ~series.stillborn)
    used = asked.holds(12 * tally.years) & tally.sound.all(axis=1) & ~tally.annual
    found = EventsByMonth(series.info, tally.years[used], tally.monthly[used])
    if not found.events.any():
        account.note("no-months", f"{name} has no whole year by months there.")
        return found
    account.note("whole-years", f"{name}: the whole years are {flagged_years(used, covered.first_year)}.")
    if without := tally.year_only[used].sum():
        account.note("unknown-month", f"{name}: {counted(without, 'event')} of unknown month left out.")
    return found
