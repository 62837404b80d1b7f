"""The rule that holds the ages of a place's dead against its births, deaths and population counts."""

from collections.abc import Iterator, Mapping

import numpy as np

from bagdad.coding.periods import Months
from bagdad.engines.arrays import FloatArray
from bagdad.engines.balance import Accounts
from bagdad.engines.coale_demeny import FAMILIES
from bagdad.engines.completeness import FEWEST_YEARS, Belief, believe
from bagdad.engines.mortality_model import coale_demeny_model
from bagdad.engines.unknowns import Unknowns
from bagdad.series.aged_rows import AgedRows, reliable_deaths_by_age
from bagdad.series.coverage import spans_of
from bagdad.series.filling import LONGEST_FILL_YEARS
from bagdad.series.held import HeldSeries
from bagdad.series.population import population_counts
from bagdad.series.tally import Tally
from bagdad.validation.checks import UNDER_REGISTRATION, Remark


def registration_remarks(held: Mapping[str, HeldSeries]) -> Iterator[Remark]:
    """`held` has the place's main series of each event. The remarks are filed under its deaths."""
    if not {"births", "deaths", "population"} <= set(held) or not any(held["deaths"].ages.values):
        return
    span = held["deaths"].coverage.months
    counts = [count for count in population_counts([held["population"]]) if count.people > 0]
    if span is None or len(counts) < 2:
        return
    totals = np.array(
        [Tally.of(held[event], span, ~held[event].stillborn).sound_totals for event in ("births", "deaths")]
    )
    sound = ~np.isnan(totals).any(axis=0)
    deaths = AgedRows.of(held["deaths"]).take(held["deaths"].coverage.counted & ~held["deaths"].stillborn)
    deaths = deaths.take(np.isin(deaths.year, span.first_year + np.flatnonzero(sound)))
    for first, last in _bridged_runs(np.flatnonzero(sound)):
        years = Months.of_years(span.first_year + first, span.first_year + last)
        # A count in the year after the registers end still closes their accounts.
        inside = [count for count in counts if years.first_year <= count.time < years.last_year + 2]
        by_age = reliable_deaths_by_age(deaths.take(years.holds(12 * deaths.year)), years)
        if len(inside) < 2 or by_age is None or last + 1 - first < FEWEST_YEARS:
            continue
        births, died = (_bridged(events[first : last + 1]) for events in totals)
        accounts = Accounts(
            births,
            died,
            count_times=np.minimum([count.time - years.first_year for count in inside], len(births)),
            counts=np.array([count.people for count in inside]),
            years=slice(0, len(births)),
            relative_errors=np.zeros((2, len(births))),
        )
        yield from _remarks(believe(Unknowns(accounts), by_age, list(map(coale_demeny_model, FAMILIES))), years)


def _bridged_runs(years: np.ndarray) -> list[tuple[int, int]]:
    """Return the first and last of each run of years, across holes that are short enough to fill."""
    runs = np.split(years, np.flatnonzero(np.diff(years) > LONGEST_FILL_YEARS + 1) + 1)
    return [(int(run[0]), int(run[-1])) for run in runs if len(run)]


def _bridged(events: FloatArray) -> FloatArray:
    """Give a year without a figure the mean of the sound years nearest to it."""
    sound = np.flatnonzero(~np.isnan(events))
    bridged = events.copy()
    for year in np.flatnonzero(np.isnan(events)):
        bridged[year] = events[sound[np.argsort(np.abs(sound - year), kind="stable")[:10]]].mean()
    return bridged


def _remarks(belief: Belief, years: Months) -> Iterator[Remark]:
    shares = belief.unknowns.shares(belief.best)[0, 1]
    checked = np.flatnonzero(belief.checked)
    for first, last in spans_of(shares < 1):
        if not len(seen := checked[(checked >= first) & (checked <= last)]):
            continue
        found = shares[seen[0] : seen[-1] + 1]
        message = (
            f"The ages of the dead imply that the registers hold about {found.mean():.0%} of the births and deaths "
        )
        message += "of the people counted."
        if np.ptp(found) >= 0.1:
            message += f" It goes from {found[0]:.0%} to {found[-1]:.0%}."
        start, end = (years.first_year + int(year) for year in (seen[0], seen[-1]))
        yield Remark(UNDER_REGISTRATION, start, end, (f"completeness={found.mean():.1f}",), message)
