"""Deaths in Lexis triangles and the population of each 1 January, by Becker's steps wherever the data lacks them."""

import math
from dataclasses import dataclass

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.exposure import (
    census_by_age,
    counted_each_january,
    population_at,
    require_censuses,
    time_of,
)
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.selection import years_of
from bagdad.analysis.mortality.preparation import LifeTableOptions, deaths_by_age, note_the_sharing
from bagdad.coding.periods import Months
from bagdad.engines import becker
from bagdad.engines.age_classes import AGES
from bagdad.engines.arrays import FloatArray, ratio
from bagdad.engines.cohorts import Cohorts, a_year_earlier, emigration_from_counts, rebuild_cohorts
from bagdad.errors import MethodError
from bagdad.series.aged_rows import ByAge, ModelPattern
from bagdad.series.population import PopulationCount

_FURTHEST_CENSUS = 10  # years
_DEATHS_THAT_SHOW_A_SHARE = 30
_OLDEST_NOTED = 100  # the open class of a table in single years is no vague age worth a note


@dataclass(frozen=True)
class Lexis:
    """Arrays by year and by each of `AGES`; the cohorts' `january` has one more row."""

    lower: FloatArray
    upper: FloatArray
    cohorts: Cohorts
    share_with_an_age: float


def lexis_diagram(
    sources: PlaceData, years: Months, reach: Months, options: LifeTableOptions, account: Account
) -> Lexis:
    """Return the deaths and people of the years in `reach`. Each of `years` must have a population at its end."""
    require_censuses(sources)
    yearly = counted_each_january(sources, years.first_year + 1, years.last_year + 1)
    censuses = [] if yearly else _censuses_in_reach(sources, reach)
    window = _taking_in(reach, censuses)
    sources.gate("deaths", window, account)
    sources.series["deaths"].require_each_year(window)
    deaths, pattern = deaths_by_age(sources, window, account)
    _require_single_years(deaths, sources.series["deaths"].names)
    note_the_sharing(deaths, AGES[: _OLDEST_NOTED + 1], str(pattern), account)
    lower, upper = _triangles(deaths, options, account)

    if yearly:
        cohorts = _as_counted(sources, window, (lower, upper), pattern, options, account)
    else:
        cohorts = _rebuilt(sources, window, censuses, (lower, upper), pattern, options, account)
    start = reach.first_year - window.first_year
    stop = reach.last_year + 1 - window.first_year
    emigration = (cohorts.lower_emigration[start:stop], cohorts.upper_emigration[start:stop])
    within = Cohorts(cohorts.january[start : stop + 1], *emigration)
    return Lexis(lower[start:stop], upper[start:stop], within, deaths.share_with_an_age)


def _triangles(deaths: ByAge, options: LifeTableOptions, account: Account) -> tuple[FloatArray, FloatArray]:
    parts = np.array([deaths.lower, deaths.upper, np.maximum(deaths.total - deaths.lower - deaths.upper, 0)])
    lower, upper, unsplit = _without_heaps(parts, deaths.pooled, "the deaths", account)
    if unsplit[:, :_OLDEST_NOTED].sum() < 1e-6 * deaths.pooled.sum():
        shares = np.array(becker.LOWER_SHARES)
    else:
        known_lower = lower.sum(axis=0)[:5]
        known = (lower + upper).sum(axis=0)[:5]
        shares = np.where(known >= _DEATHS_THAT_SHOW_A_SHARE, ratio(known_lower, known), becker.LOWER_SHARES)
        shares[: len(options.lexis_shares or ())] = options.lexis_shares or ()
        account.note(
            "split-into-triangles",
            f"{unsplit.sum() / deaths.pooled.sum():.1%} of the deaths have no year of birth, and are split into Lexis "
            f"triangles by Becker's formula; at ages 0-4 by the shares {', '.join(f'{one:.3g}' for one in shares)}.",
        )
    split = becker.lower_triangles(unsplit, shares)
    return lower + split, upper + unsplit - split


def _as_counted(
    sources: PlaceData,
    years: Months,
    deaths: tuple[FloatArray, FloatArray],
    pattern: ModelPattern,
    options: LifeTableOptions,
    account: Account,
) -> Cohorts:
    januaries = range(years.first_year, years.last_year + 2)
    counted = np.array([counted_each_january(sources, year, year) for year in januaries])
    if options.migration and not counted.all():
        raise MethodError(
            f"--migration needs a count by age on every 1 January from {years.first_year} to {years.last_year + 1}. "
            "Choose other years, or leave it out.",
            code="no-yearly-counts",
        )
    population = population_at(sources, np.array(januaries, dtype=np.float64)[counted], pattern, account)
    for census in population.censuses:
        _require_single_years(census, sources.series["population"].names)
    account.fallbacks += population.sharing_notes(AGES[: _OLDEST_NOTED + 1], pattern)
    january = np.zeros((len(januaries), len(AGES)))  # a last one that is not counted is not needed either
    january[counted] = _without_heaps(population.people, population.people.mean(axis=0), "the population", account)
    if not counted[0]:
        january[0] = a_year_earlier(january[1], deaths[0][0], deaths[1][0])
    if not options.migration:
        account.assume("no-migration", "The population is as counted at each year's end, with no term for migration.")
        return Cohorts(january, np.zeros_like(deaths[0]), np.zeros_like(deaths[0]))
    text = "Net migration is what deaths leave unexplained in each cohort from year to year."
    account.assume("residual-migration", text)
    return Cohorts(january, *emigration_from_counts(january, *deaths))


def _rebuilt(
    sources: PlaceData,
    years: Months,
    counts: list[PopulationCount],
    deaths: tuple[FloatArray, FloatArray],
    pattern: ModelPattern,
    options: LifeTableOptions,
    account: Account,
) -> Cohorts:
    if not sources.series["births"]:
        raise MethodError(
            f"{sources.place} has no count by age at each year's end, and no births to rebuild them from. "
            "Import the births, or use --method rates.",
            code="no-series",
        )
    sources.gate("births", years, account)
    sources.series["births"].require_each_year(years)
    births = sources.events("births", years, account).by_year(years)
    censuses = []
    for count in counts:
        census = census_by_age(sources, count, pattern, account)
        _require_single_years(census, f"The count of {count.year}")
        account.fallbacks += census.sharing_notes(AGES[: _OLDEST_NOTED + 1], "inhabitant", str(pattern))
        censuses.append(_without_heaps(census.pooled, census.pooled, f"the count of {count.year}", account))
    closed = options.migration is False or len(counts) == 1
    account.note(
        "rebuilt-population",
        "The population at each year's end is rebuilt cohort by cohort from the births, the deaths and "
        + ("the one count by age." if len(counts) == 1 else "the counts by age, which are reconciled with each other."),
    )
    if closed:
        account.assume("closed-population", "The population is closed to migration.")
    else:
        text = "Net migration is each cohort's residual between counts, smoothed, and shared among the years by age."
        account.assume("residual-migration", text)
    times = np.array([time_of(count) - years.first_year for count in counts])
    return rebuild_cohorts(times, np.array(censuses), births, *deaths, closed=closed)


def _censuses_in_reach(sources: PlaceData, years: Months) -> list[PopulationCount]:
    """Return the counts by age within the years, and the nearest on each side that unbroken years lead to."""
    start = years.first_year
    end = years.last_year + 1
    counts = [count for count in sources.censuses if not count.span]
    before = [count for count in counts if start - _FURTHEST_CENSUS <= time_of(count) <= start][-1:]
    after = [count for count in counts if end <= time_of(count) <= end + _FURTHEST_CENSUS][:1]

    def is_linked(count: PopulationCount) -> bool:
        between = _taking_in(years, [count])
        outside = ~years.holds(12 * np.arange(between.first_year, between.last_year + 1))
        events = ("deaths", "births") if sources.series["births"] else ("deaths",)
        return all(sources.whole_years(event, between)[outside].all() for event in events)

    found = [
        *filter(is_linked, before),
        *(one for one in counts if start < time_of(one) < end),
        *filter(is_linked, after),
    ]
    if not found:
        raise MethodError(
            f"{sources.place} has no count by age in {years_of(years)}, nor one within {_FURTHEST_CENSUS} unbroken "
            "years of them. Import one, choose other years, or use --method deaths.",
            code="no-census",
        )
    return found


def _taking_in(years: Months, counts: list[PopulationCount]) -> Months:
    for time in map(time_of, counts):
        years = years.joined(Months.of_years(math.floor(time), math.ceil(time) - 1))
    return years


def _without_heaps(figures: FloatArray, by_age: FloatArray, what: str, account: Account) -> FloatArray:
    if not becker.is_heaped(by_age):
        return figures
    text = f"Ages heap on 0 and 5 in {what}, so each heap from 20 to 90 is shared with its neighbours."
    account.note("heaps-shared", text)
    return becker.remove_heaps(figures)


def _require_single_years(by_age: ByAge, what: str) -> None:
    if not by_age.in_single_years:
        raise MethodError(
            f"{what} has ages in classes, and this method needs single years. "
            "Import them, or use --method istat-provincial or --method rates.",
            code="no-single-ages",
        )
