"""A place's yearly births and deaths, and the population totals and migration that balance them."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.register import pass_together
from bagdad.analysis.loader.selection import periods_of
from bagdad.coding.periods import Months
from bagdad.engines.arrays import FloatArray, ratio
from bagdad.engines.balance import Accounts
from bagdad.errors import MethodError, NotValidatedError, UsageError
from bagdad.series.population import PopulationCount

VITAL_EVENTS = ("births", "deaths")

_STANDARD_ERRORS_IN_AN_INTERVAL = 3.92


def vital_events(data: PlaceData, years: Months, account: Account) -> list[FloatArray]:
    """Return the births and the deaths of unbroken years."""
    registers = [data.series[event] for event in VITAL_EVENTS]
    pass_together(registers, years, account)
    return [register.unbroken(years, account) for register in registers]


def balance(
    data: PlaceData, years: Months, account: Account, *, start: float | None = None, closed: bool = False
) -> Accounts:
    """Return the accounts of the years. `start` is a population given for the first 1 January."""
    vital_events(data, years, Account())  # a refusal of the years themselves comes before any of the counts
    counts = _usable_counts(data, years, account, start=start, closed=closed)
    reach = _reaching(years, counts)
    wanted = slice(years.first_year - reach.first_year, years.last_year + 1 - reach.first_year)
    accounts = replace(accounts_of(data, reach, counts, account), years=wanted)
    if closed:
        return accounts
    if len(counts) == 1:
        account.note("closed", "One population count cannot show migration, so the population is taken as closed.")
    else:
        year = np.arange(years.first_year, years.last_year + 1)
        beyond = (year + 1 <= counts[0].time) | (year >= counts[-1].time)
        text = "Migration in {} is taken as zero, for lack of a count on each side."
        account.note_years("no-migration", text, beyond, years)
    return accounts


def accounts_of(data: PlaceData, years: Months, counts: Sequence[PopulationCount], account: Account) -> Accounts:
    """Return the accounts of unbroken years that take in the counts."""
    births, deaths = vital_events(data, years, account)
    return Accounts(
        births,
        deaths,
        count_times=np.array([count.time - years.first_year for count in counts]),
        counts=np.array([data.total(count, account) for count in counts]),
        years=slice(0, len(births)),
        relative_errors=np.array(
            [_relative_errors(data, "births", years, births), _relative_errors(data, "deaths", years, deaths)]
        ),
        stated=np.array([data.series[event].stated_completeness(years) for event in VITAL_EVENTS]),
    )


def given_count(year: int, people: float) -> PopulationCount:
    if not 0 < people < math.inf:
        raise UsageError(f"A starting population must be a number above zero, not {people:g}.")
    return PopulationCount(None, year, people)


def require_people(accounts: Accounts, years: Months) -> None:
    if (gone := accounts.balanced().population <= 0).any():
        raise MethodError(
            f"The population would have died out by 1 January {years.first_year + int(gone.argmax())}. "
            "The births, deaths and population counts do not fit together: check them, or choose other years.",
            code="died-out",
        )


def _relative_errors(data: PlaceData, event: str, years: Months, totals: FloatArray) -> FloatArray:
    """Of the years that were filled, or estimated from a sample."""
    low, high = data.series[event].fill_intervals(periods_of(years, 1), totals)
    of_the_fill = np.nan_to_num(high - low) / _STANDARD_ERRORS_IN_AN_INTERVAL
    return ratio(np.hypot(of_the_fill, data.sampling_errors(event, years)), totals)


def _usable_counts(
    data: PlaceData, years: Months, account: Account, *, start: float | None, closed: bool
) -> list[PopulationCount]:
    """Return the counts within the years, and the nearest on each side that sound births and deaths lead to."""
    first = years.first_year
    end = years.last_year + 1
    counts = data.counts
    if start is not None:
        counts = [given_count(first, start), *(count for count in counts if count.time >= first + 1)]
    usable = [count for count in counts if first <= count.time <= end]
    before = [] if usable and usable[0].time == first else [count for count in counts if count.time < first][-1:]
    after = [] if usable and usable[-1].time == end else [count for count in counts if count.time > end][:1]
    unlinked = Account()
    for count in before + after:
        try:
            vital_events(data, _reaching(years, [count]), Account())
            usable.append(count)
        except (MethodError, NotValidatedError):
            text = f"The count of {int(count.time)} is not used: no unbroken, validated years lead to it."
            unlinked.note("count-unused", text)
    if not usable:
        advice = "Import a count for those years, or give one with --population N."
        text = " ".join([f"{data.selection.place} has no population to start from.", *unlinked.fallbacks, advice])
        raise MethodError(text, code="no-population")
    if closed:
        return [min(usable, key=lambda count: abs(count.time - first))]
    account.fallbacks += unlinked.fallbacks
    return sorted(usable, key=lambda count: count.time)


def _reaching(years: Months, counts: Sequence[PopulationCount]) -> Months:
    """Widen the years to take in the counts."""
    first = min(years.first_year, *(math.floor(count.time) for count in counts))
    return Months.of_years(first, max(years.last_year, *(math.ceil(count.time) - 1 for count in counts)))
