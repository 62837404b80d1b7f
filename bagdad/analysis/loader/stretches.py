"""The unbroken runs of years in which a place has both births and deaths, each with the counts that it can use."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.balance import VITAL_EVENTS, accounts_of, given_count
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.register import pass_together
from bagdad.analysis.loader.selection import flagged_runs
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.balance import Accounts
from bagdad.series.aged_rows import AgedRows
from bagdad.series.population import PopulationCount

FEWEST_YEARS = 5

_FARTHEST_COUNT = 5  # years outside a stretch


@dataclass(frozen=True)
class Stretch:
    years: Months
    accounts: Accounts
    counts: Sequence[PopulationCount]
    deaths: AgedRows
    filled: FloatArray  # the share of each year's months, in the register that has most
    unchecked: BoolArray  # the years in which something awaits a decision


def unbroken_runs(data: PlaceData, asked: Months, account: Account) -> list[Months]:
    """Pass the gate, and return the runs that reach into the years asked for.

    A run goes on beyond those years for as long as nothing is open, since earlier and later years are evidence too.
    """
    registers = [data.series[event] for event in VITAL_EVENTS]
    pass_together(registers, asked, account, unbroken=False)
    first = min(register.covered.first_year for register in registers)
    whole = Months.of_years(first, max(register.covered.last_year for register in registers))
    usable = np.all([register.years_with_a_figure(whole) for register in registers], axis=0)
    if not data.selection.unchecked:
        usable &= ~np.any([register.open_years(whole) for register in registers], axis=0)
    runs = flagged_runs(usable, first)
    return [run for run in runs if run.overlaps(asked) and run.last_year + 1 - run.first_year >= FEWEST_YEARS]


def stretch_of(
    data: PlaceData, years: Months, asked: Months, account: Account, *, start: float | None = None
) -> Stretch | None:
    """Return None if the run has no count. `start` is a population given for the first 1 January asked for."""
    counts = [count for count in data.counts if _may_be_used(data, count, asked)]
    if start is not None:
        given = given_count(asked.first_year, start)
        counts = [given, *(count for count in counts if abs(count.time - given.time) >= 1)]
    counts = _counts_near(sorted(counts, key=lambda count: count.time), years, account)
    if not counts:
        return None
    registers = [data.series[event] for event in VITAL_EVENTS]
    return Stretch(
        years,
        accounts=accounts_of(data, years, counts, account),
        counts=counts,
        deaths=data.series["deaths"].live(years, Account()),
        filled=np.max([register.filled_months(years).mean(axis=1) for register in registers], axis=0),
        unchecked=np.any([register.open_years(years) for register in registers], axis=0),
    )


def _may_be_used(data: PlaceData, count: PopulationCount, asked: Months) -> bool:
    """A count in the years asked for is left to the gate. Another is passed over if something in it is open."""
    its_year = Months.of_years(count.year, count.year)
    if data.selection.unchecked or its_year.overlaps(asked):
        return True
    return not data.series["population"].open_years(its_year).any()


def _counts_near(counts: Sequence[PopulationCount], years: Months, account: Account) -> list[PopulationCount]:
    """Return the counts within the years, and any from just outside, moved to the end that has none near it."""
    ends = (years.first_year, years.last_year + 1)
    within = [count for count in counts if ends[0] <= count.time <= ends[1]]
    before = [count for count in counts if count.time < ends[0]][-1:]
    after = [count for count in counts if count.time > ends[1]][:1]
    for end, outside in zip(ends, (before, after), strict=True):
        for count in outside:
            distance = abs(count.time - end)
            if distance <= _FARTHEST_COUNT and all(abs(other.time - end) > _FARTHEST_COUNT for other in within):
                its_years = count.span or Months.of_years(count.year, count.year)
                within.append(replace(count, time=float(end), by_age=(), span=its_years))
                account.note("count-moved", f"The count of {count.year} is taken for 1 January {end}.")
    return sorted(within, key=lambda count: count.time)
