"""The years in which a register gives ages at death. Many give none until a law or a printed form asks for them."""

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.selection import flagged_runs
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray, ratio

# Fewer years or deaths than these lack their ages by chance, and are shared out like any other unknown age.
_YEARS_OF_A_HABIT = 5
_DEATHS_OF_A_HABIT = 10


def years_with_ages(sources: PlaceData, years: Months) -> BoolArray:
    """Return False for each year of a stretch in which ages are given less than half as often as in the rest."""
    rows = sources.series["deaths"].live(years, Account())
    deaths = rows.by_year(years)
    aged = rows.with_an_age.by_year(years)
    kept = np.ones(len(deaths), dtype=np.bool_)
    if not aged.any():
        return kept
    share = ratio(aged, deaths)
    is_thin = share < np.average(share, weights=aged) / 2
    for run in flagged_runs(is_thin, years.first_year):
        first = run.first_year - years.first_year
        last = run.last_year - years.first_year
        with_deaths = first + np.flatnonzero(deaths[first : last + 1])
        if not len(with_deaths):
            continue
        is_long = len(with_deaths) >= _YEARS_OF_A_HABIT
        is_large = deaths[with_deaths].sum() >= _DEATHS_OF_A_HABIT
        is_at_an_end = first == 0 or last == len(kept) - 1
        if (is_long or is_large) if is_at_an_end else (is_long and is_large):
            # A year without deaths beside the aged ones is theirs: it was lived, and nobody died in it.
            start = 0 if first == 0 else with_deaths[0]
            end = last if last == len(kept) - 1 else with_deaths[-1]
            kept[start : end + 1] = False
    for span in sources.spans(years):  # its deaths stand in its first year
        start = span.first_year - years.first_year
        kept[start : span.last_year + 1 - years.first_year] = kept[start]
    return kept


def from_first_to_last_age(sources: PlaceData, years: Months, account: Account) -> Months:
    """Return the years without those at either end that lack ages."""
    kept = np.flatnonzero(years_with_ages(sources, years))
    cut = np.ones(years.last_year + 1 - years.first_year, dtype=np.bool_)
    cut[kept[0] : kept[-1] + 1] = False
    _note(~cut, years, account)
    return Months.of_years(years.first_year + int(kept[0]), years.first_year + int(kept[-1]))


def leave_out_the_ageless(sources: PlaceData, years: Months, account: Account) -> BoolArray:
    """Return the years to use, for a method that needs no unbroken run of them."""
    kept = years_with_ages(sources, years)
    _note(kept, years, account)
    return kept


def _note(kept: BoolArray, years: Months, account: Account) -> None:
    text = "The deaths have few ages or none in {}, so those years are left out."
    account.note_years("years-without-ages", text, ~kept, years)
