"""Each year's mean population of all ages, from a few counts."""

import math

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.exposure import interpolation_weights, mid_years, time_of
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.selection import flagged_years
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.balance import balance_population
from bagdad.errors import MethodError, NotValidatedError
from bagdad.series.population import PopulationCount


def mean_population(sources: PlaceData, years: Months, wanted: BoolArray, account: Account) -> FloatArray:
    """Interpolate between the counts, and carry the first back and the last on by natural increase."""
    counts = sources.counts
    times = mid_years(years)
    if not counts:
        raise MethodError(
            f"{sources.place} has no population. Import a count, or give one with --population N.", code="no-population"
        )
    weights = interpolation_weights(counts, times)
    settled = np.zeros(len(times), dtype=np.bool_)
    for span in (count.span for count in counts if count.span):
        settled |= (times >= span.first_year) & (times < span.last_year + 1)
    for span in sources.spans(years):
        inside = [number for number, count in enumerate(counts) if _is_in_the_middle(count, span)]
        its_years = (times >= span.first_year) & (times < span.last_year + 1) & ~settled
        if len(inside) == 1 and its_years.any():
            weights[its_years] = np.arange(len(counts)) == inside[0]
            settled |= its_years
            account.assume("mean-population", "A count from the middle of a span of years is its mean population.")
    used = np.flatnonzero(weights[wanted].any(axis=0))
    people = weights[:, used] @ np.array([sources.total(counts[number], account) for number in used])

    before = times < time_of(counts[0])
    after = times > time_of(counts[-1])
    if (wanted & ~settled & ~before & ~after).any() and len(counts) > 1:
        account.assume("interpolated-population", "Between two counts, the population changes evenly.")
    for count, side in ((counts[0], before), (counts[-1], after)):
        if not (beyond := side & wanted & ~settled).any():
            continue
        where = flagged_years(beyond, years.first_year)
        try:
            people[beyond] = _carried(sources, count, times[beyond], account)
        except (MethodError, NotValidatedError):
            account.note(
                "population-unchanged",
                f"In {where} the count of {count.year} stands unchanged, for lack of unbroken, validated yearly births "
                "and deaths to carry it by.",
            )
        else:
            text = f"In {where} the count of {count.year} is carried by natural increase, with no migration."
            account.note("population-carried", text)
    if (gone := wanted & (people <= 0)).any():
        raise MethodError(
            f"Births and deaths would leave nobody in {flagged_years(gone, years.first_year)}. "
            "Import a count from those years, or choose others.",
            code="died-out",
        )
    return np.asarray(people)


def _is_in_the_middle(count: PopulationCount, span: Months) -> bool:
    length = span.last_year + 1 - span.first_year
    return abs(count.time - span.first_year - length / 2) <= length / 4


def _carried(sources: PlaceData, count: PopulationCount, times: FloatArray, account: Account) -> FloatArray:
    start = time_of(count)
    years = Months.of_years(math.floor(min(start, times[0])), math.ceil(max(start, times[-1])) - 1)
    on_the_way = Account()
    births = sources.series["births"].unbroken(years, on_the_way)
    deaths = sources.series["deaths"].unbroken(years, on_the_way)
    account.fallbacks += on_the_way.noted("unchecked", "filled", "estimate")
    januaries, _ = balance_population(births, deaths, np.array([start - years.first_year]), np.array([count.people]))
    return np.interp(times - years.first_year, np.arange(len(januaries)), januaries)
