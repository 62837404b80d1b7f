"""Rules that hold one series of a place against another. They rest on the years that are sound in both."""

from collections.abc import Iterator, Mapping
from itertools import pairwise

import numpy as np

from bagdad.coding.periods import WHOLE_YEAR, Months
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.crises import is_crisis, normal_deaths
from bagdad.engines.historical_ranges import LAST_YEAR_OF_THE_OLD_REGIME
from bagdad.engines.low_counts import chance_of_so_few
from bagdad.series.coverage import spans_of
from bagdad.series.held import HeldSeries
from bagdad.series.tally import Tally
from bagdad.validation import checks
from bagdad.validation.checks import Remark
from bagdad.validation.period_rules import binomial_tail
from bagdad.validation.thresholds import Thresholds

_FEWEST_YEARS = 5
_CHILDHOOD = 5
_NEAR_A_COUNT = 5

Found = Iterator[tuple[str, Remark]]  # each with the event of the series that it is filed under


def place_remarks(held: Mapping[str, HeldSeries], limits: Mapping[str, Thresholds]) -> Found:
    """`held` has the place's main series of each event."""
    covered = [series.coverage.months for series in held.values() if series.coverage.months]
    if len(covered) < 2:
        return
    first, last = min(months.first_year for months in covered), max(months.last_year for months in covered)
    span = Months.of_years(first // 10 * 10, last // 10 * 10 + 9)
    tallies = {event: Tally.of(one, span, ~one.stillborn) for event, one in held.items() if one.info.can_have_gaps}
    usual = {
        event: np.where(tally.years <= LAST_YEAR_OF_THE_OLD_REGIME, tally.sound_totals, np.nan)
        for event, tally in tallies.items()
    }
    if "deaths" in usual:  # an epidemic is no fault
        usual["deaths"][is_crisis(usual["deaths"], normal_deaths(usual["deaths"]))] = np.nan
    if {"births", "marriages"} <= set(usual):
        own = limits["marriages"]
        bounds = own.fewest_births_per_marriage, own.most_births_per_marriage
        yield from _ratios("marriages", ("birth", "marriage"), usual["births"], usual["marriages"], bounds, span, own)
    if {"births", "deaths"} <= set(usual):
        own = limits["deaths"]
        bounds = own.fewest_deaths_per_birth, own.most_deaths_per_birth
        yield from _ratios("deaths", ("death", "birth"), usual["deaths"], usual["births"], bounds, span, own)
        yield from _infant_deficit(held["deaths"], usual["births"], span, own)
    if "population" in held and (counts := _counts(held["population"])):
        for event in (event for event in ("births", "deaths") if event in usual):
            yield from _crude_rates(event, usual[event], counts, span, limits[event])
        if {"births", "deaths"} <= set(tallies):
            yield from _balance(tallies["births"], tallies["deaths"], counts, limits["population"])


def _decades(*yearly: FloatArray) -> tuple[BoolArray, list[FloatArray]]:
    """Return the years that all the series have, in decades with enough of them; and each series' sums over those."""
    shared = ~np.isnan(yearly).any(axis=0).reshape(-1, 10)
    shared &= shared.sum(axis=1, keepdims=True) >= _FEWEST_YEARS
    return shared, [np.where(shared, values.reshape(-1, 10), 0).sum(axis=1) for values in yearly]


def _stretches(odd: BoolArray, shared: BoolArray, span: Months) -> Iterator[tuple[int, int, slice]]:
    for first, last in spans_of(odd):
        years = span.first_year + 10 * first + np.flatnonzero(shared[first : last + 1])
        yield int(years[0]), int(years[-1]), slice(first, last + 1)


def _ratios(
    event: str,
    nouns: tuple[str, str],
    above: FloatArray,
    below: FloatArray,
    bounds: tuple[float, float],
    span: Months,
    limits: Thresholds,
) -> Found:
    (shared, (tops, bottoms)), (low, high) = _decades(above, below), bounds
    too_low = binomial_tail(bottoms, tops + bottoms, 1 / (1 + low)) < limits.chance
    too_high = binomial_tail(tops, tops + bottoms, high / (1 + high)) < limits.chance
    for first, last, decades in (*_stretches(too_low, shared, span), *_stretches(too_high, shared, span)):
        top, bottom = tops[decades].sum(), bottoms[decades].sum()
        ratio = f": {top / bottom:.2g} to one" if bottom else ""
        message = f"{top:,.0f} {nouns[0]}s to {bottom:,.0f} {nouns[1]}s{ratio}, where {low:g} to {high:g} is usual."
        values = (f"{nouns[0]}s={top:g}", f"{nouns[1]}s={bottom:g}")
        yield event, Remark(checks.RATIO_IMPLAUSIBLE, first, last, values, message)


def _infant_deficit(deaths: HeldSeries, births: FloatArray, span: Months, limits: Thresholds) -> Found:
    """Whoever may have been a child counts as one, so unknown ages never make a deficit."""
    if not any(deaths.ages.values):
        return
    older = deaths.ages.where(lambda age: age and (age.min_years or 0) >= _CHILDHOOD)
    children = Tally.of(deaths, span, ~older & ~deaths.stillborn).sound_totals
    shared, (buried, born) = _decades(children, births)
    too_few = (born > 0) & (chance_of_so_few(buried, limits.child_deaths_per_birth * born, 0) < limits.chance)
    for first, last, decades in _stretches(too_few, shared, span):
        died, of = buried[decades].sum(), born[decades].sum()
        message = (
            f"At most {died:,.0f} {deaths.info.term} are of children under {_CHILDHOOD}, for {of:,.0f} births: "
            f"{died / of:.0%}. Children may have had a book of their own."
        )
        yield "deaths", Remark(checks.INFANT_DEFICIT, first, last, (f"children={died:g}", f"births={of:g}"), message)


def _counts(population: HeldSeries) -> list[tuple[int, float]]:
    """Return the month and the people of each whole count that is a snapshot."""
    rows = population.rows
    years, first, year = np.unique(rows.year, return_index=True, return_inverse=True)
    people, month = np.bincount(year, rows.value), rows.month[first]
    whole = (years > 0) & (people > 0) & (rows.last_year[first] == years)
    months = 12 * years + np.where(month > WHOLE_YEAR, month - 1 + (rows.day[first] > 15), 0)
    return list(zip(months[whole].tolist(), people[whole].tolist(), strict=True))


def _crude_rates(
    event: str, events: FloatArray, counts: list[tuple[int, float]], span: Months, limits: Thresholds
) -> Found:
    low, high = limits.lowest_crude_rate, limits.highest_crude_rate
    for month, people in counts:
        at = month // 12 - span.first_year
        near = events[max(at - _NEAR_A_COUNT, 0) : at + _NEAR_A_COUNT]
        total, years = np.nansum(near), np.count_nonzero(~np.isnan(near))
        fewer, more = (chance_of_so_few(total, rate / 1000 * people * years, 0) for rate in (low, high))
        if years >= _FEWEST_YEARS and min(fewer, 1 - more) < limits.chance:
            message = (
                f"Around the count of {people:,.0f} people there are {1000 * total / years / people:.0f} {event} "
                f"a year per 1,000, where {low:g} to {high:g} is usual."
            )
            values = (f"{event}={total:g}", f"population={people:g}")
            yield event, Remark(checks.RATIO_IMPLAUSIBLE, month // 12, month // 12, values, message)


def _balance(births: Tally, deaths: Tally, counts: list[tuple[int, float]], limits: Thresholds) -> Found:
    evenly, origin = np.full(12, 1 / 12), 12 * int(births.years[0])
    increase = np.where(births.sound & deaths.sound, births.spread(evenly) - deaths.spread(evenly), np.nan).ravel()
    for (start, before), (end, after) in pairwise(counts):
        natural = increase[start - origin : end - origin].sum()
        rest, person_years = after - before - natural, (before + after) / 2 * max((end - start) / 12, _FEWEST_YEARS)
        if abs(rest) > limits.net_migration * person_years:
            message = (
                f"The population goes from {before:,.0f} to {after:,.0f}, but births minus deaths are {natural:+,.0f}. "
                f"The other {rest:+,.0f} is migration, or an error in the data."
            )
            values = (f"from={before:g}", f"to={after:g}", f"increase={natural:g}")
            yield "population", Remark(checks.BALANCE, start // 12, end // 12, values, message)
