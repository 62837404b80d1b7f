"""The life tables that a parish or a burial ground allows: `rates`, `deaths` and `necropolis`."""

import math
from functools import reduce

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.exposure import far_from_a_count, mid_years, population_at, require_censuses
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.selection import flagged_months, flagged_years, years_of
from bagdad.analysis.mortality.aged_years import leave_out_the_ageless
from bagdad.analysis.mortality.preparation import (
    FASTEST_GROWTH,
    LifeTableOptions,
    PreparedTable,
    aged_deaths,
    deaths_by_age,
    note_the_sharing,
)
from bagdad.coding.periods import Months
from bagdad.engines import deaths_alone
from bagdad.engines.age_classes import AGES, OLD_AGE, closed_where_data_ends, grouped, require_deaths
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.engines.coale_demeny import ABRIDGED_AGES
from bagdad.engines.death_rates import life_table_from_exposure
from bagdad.engines.life_table import Built
from bagdad.errors import MethodError, UsageError
from bagdad.series.aged_rows import ByAge

_YEARS_LIVED_BY_INFANTS = 0.3
_ABOUT_A_CENTURY, _YEARS_THAT_EVEN_OUT = 90, 10
_FEWEST_SKELETONS, _WIDEST_YOUNG_CLASS, _ADULT = 40, 10, 20
_DYING_UNDER_5 = 0.5


def by_rates(sources: PlaceData, years: Months, options: LifeTableOptions, account: Account) -> PreparedTable:
    require_censuses(sources)
    whole = whole_years_of_deaths(sources, years, account)
    aged = leave_out_the_ageless(sources, years, account)
    whole &= aged
    deaths, pattern = deaths_by_age(sources, years, account, whole)
    population = population_at(sources, mid_years(years)[whole], pattern, account)
    dying = deaths.pooled
    exposure = population.people.sum(axis=0)

    stated = [deaths, *population.censuses]
    # Where the people are counted by age, a young age without a count of deaths had none.
    youngest = max(census.youngest for census in population.censuses)
    youngest = youngest if deaths.in_single_years else max(youngest, deaths.youngest)
    age = options.classes(usual_classes(stated, thin=not exposure[youngest:OLD_AGE].all()), youngest)
    age, merged = closed_where_data_ends(age, grouped(dying, age), grouped(exposure, age))
    note_the_sharing(deaths, age, str(pattern), account)
    account.fallbacks += population.sharing_notes(age, pattern)
    account.fallbacks += merged
    _note_a_late_start(age, options, account)
    if far := flagged_years(far_from_a_count(sources.censuses, mid_years(years)) & whole, years.first_year):
        account.warn("far-from-a-count", f"no count by age is near {far}, so the population there is a guess.")
    if age[-1] < OLD_AGE:
        account.warn("wide-open-class", f"one rate serves all of {age[-1]}+, so life expectancy is rough.")
    infants = "by the Coale-Demeny rules" if options.a0 is None else f"{options.a0:g} years in infancy"
    if len(population.censuses) == 1:
        account.assume("one-count", "The one count by age stands for the population of every year.")
    else:
        text = "The population of each age is interpolated between its counts, to the middle of each year."
        account.assume("interpolated-population", text)
    text = f"Those who die in a class live half of it, but in early childhood {infants}. The open class has e = 1/m."
    account.assume("years-lived", text)
    at_risk = grouped(exposure, age)
    return PreparedTable(
        lambda counts: life_table_from_exposure(age, counts, at_risk, sex=sources.selection.sex, a0=options.a0),
        counts=grouped(dying, age),
        age=age,
        years=years,
        deaths=dying,
        share_with_an_age=deaths.share_with_an_age,
        person_years=exposure,
        used=aged,
    )


def by_deaths(sources: PlaceData, years: Months, options: LifeTableOptions, account: Account) -> PreparedTable:
    aged = leave_out_the_ageless(sources, years, account)
    deaths, pattern = deaths_by_age(sources, years, account, aged)
    _note_missing_months(sources, years, account)
    _note_that_only_ages_count(sources, account)
    asked = options.classes(usual_classes([deaths]), deaths.youngest)
    age, merged = closed_where_data_ends(asked, grouped(deaths.pooled, asked), np.ones(len(asked)))
    note_the_sharing(deaths, age, str(pattern), account)
    account.fallbacks += merged
    _note_a_late_start(age, options, account)
    text = "The population is closed to migration, and its mortality and growth are constant."
    account.assume("stable-population", text)
    if aged.sum() < _YEARS_THAT_EVEN_OUT:
        account.warn(
            "few-years",
            f"in fewer than {_YEARS_THAT_EVEN_OUT} years one crisis can set the ages at death, and this "
            "method sees only those, never how many died.",
        )
    rates = _growth_rates(sources, years, options, asked, account)
    single = AGES[age[0] :]
    ax = np.where(single == 0, options.a0 or _YEARS_LIVED_BY_INFANTS, 0.5)
    account.assume(
        "years-lived",
        f"Those who die at an age live half a year of it, and infants {options.a0 or _YEARS_LIVED_BY_INFANTS:g}."
        + ("" if deaths.in_single_years else f" Within a class, deaths fall as in {pattern}."),
    )
    open_ended = deaths.stated.take((deaths.stated.last == AGES[-1]) & (deaths.stated.first < OLD_AGE))
    if open_ended.total > deaths.stated.total / 10:
        text = f"many ages are only {open_ended.first.min()}+, so adults' mortality is mostly the model table's."
        account.warn("open-ages", text)
    growth = rates[np.searchsorted(asked, single, side="right") - 1]
    return PreparedTable(
        lambda counts: Built(deaths_alone.life_table_from_deaths(single, counts, ax, growth_rate=growth)),
        counts=deaths.pooled[age[0] :],
        age=age,
        years=years,
        deaths=deaths.pooled,
        share_with_an_age=deaths.share_with_an_age,
        summary={"growth_rate": float(rates[0])} if (rates == rates[0]).all() else {},
        used=aged,
    )


def by_skeletons(sources: PlaceData, years: Months, options: LifeTableOptions, account: Account) -> PreparedTable:
    skeletons = ByAge.of(aged_deaths(sources, years, account), years, deaths_alone.ITALY_1872)
    _note_that_only_ages_count(sources, account)
    classes = deaths_alone.NECROPOLIS_AGES
    rows = skeletons.stated
    counts = grouped(skeletons.pooled, classes)
    require_deaths(counts[1:], classes[1:])
    note_the_sharing(skeletons, classes, "the deaths of Italy in 1872", account, "skeleton")
    if counts.sum() < _FEWEST_SKELETONS - 1e-9:
        account.warn("few-skeletons", f"fewer than {_FEWEST_SKELETONS} skeletons are too few for a sound table.")
    # "Adult" takes in a few years under 20, but is no class of the young.
    young = (rows.first < _ADULT) & (rows.last < AGES[-1])
    if rows.value[young & (rows.last - rows.first >= _WIDEST_YOUNG_CLASS)].any():
        text = "classes under 20 are wider than ten years, so the young's q is mostly Italy's."
        account.warn("wide-young-classes", text)
    dying_under_5 = options.dying_under_5 or _DYING_UNDER_5
    table = deaths_alone.necropolis_life_table(counts).table
    fertility = float(deaths_alone.replacement_fertility(table, dying_under_5))
    age = options.classes(classes, youngest=5)
    text = "The population is stationary and closed, and all its dead are equally likely to be found."
    account.assume("stationary-population", text)
    text = "Of the deaths over 30, 30% are taken to be over 60. Deaths are even within a class, and e60 is 9 years."
    account.assume("old-skeletons", text)
    if age[0]:
        account.assume("infants-lost", "The table starts at 5, since infants' bones are lost.")
    else:
        account.assume("infants-lost", "Infants' bones are lost, so q at 0-4 is far too low, and e0 too high.")
    text = f"The total fertility (tfr) is what replaces the population if {100 * dying_under_5:g}% die under 5."
    account.assume("replacement-fertility", text)
    summary = {"q0_4_found": float(table.qx[0])} | ({"tfr": fertility} if fertility else {})
    return PreparedTable(
        deaths_alone.necropolis_life_table,
        counts=counts,
        age=age,
        years=years,
        deaths=skeletons.pooled,
        share_with_an_age=skeletons.share_with_an_age,
        summary=summary,
    )


def usual_classes(stated: list[ByAge], *, thin: bool = False) -> IntArray:
    """Return the classes that the sources share. Single years of acts, or with nobody at some age, are abridged."""
    edges: IntArray = reduce(np.intersect1d, (by_age.edges for by_age in stated))
    finest = all(one.in_single_years or one.from_acts for one in stated)
    if finest and (thin or any(one.from_acts for one in stated)):
        return np.intersect1d(edges, ABRIDGED_AGES)
    return np.asarray(edges[edges <= ABRIDGED_AGES[-1]])


def whole_years_of_deaths(sources: PlaceData, years: Months, account: Account) -> BoolArray:
    """Return the years that are observed throughout. Part of a year would bring in its season's mortality."""
    sources.gate("deaths", years, account)
    whole = sources.whole_years("deaths", years)
    names = sources.series["deaths"].names
    if not whole.any():
        raise MethodError(
            f"{names} has no whole year in {years_of(years)}. Choose other years; or, if the register covers more "
            "months than its dates show, import it with --covers.",
            code="no-whole-year",
        )
    if left_out := flagged_years(~whole, years.first_year):
        account.note("years-left-out", f"{names} is missing or partial in {left_out}, so those years are left out.")
    return whole


def _note_missing_months(sources: PlaceData, years: Months, account: Account) -> None:
    held = sources.series["deaths"]
    if missing := flagged_months(~held.observed(years), years):
        listed = ", ".join(map(str, missing))
        account.note("months-left-out", f"{held.names} is missing in {listed}, so the table rests on the other months.")


def _note_that_only_ages_count(sources: PlaceData, account: Account) -> None:
    if sources.selection.completeness:
        text = "This method sees the ages of the dead and not their number, so completeness only weights the years."
        account.note("completeness-unused", text)


def _note_a_late_start(age: IntArray, options: LifeTableOptions, account: Account) -> None:
    if age[0] > 0 and options.start_age is None:
        text = f"The counts start at age {age[0]}, and so does the table. If nobody died younger, add --start-age 0."
        account.note("late-start", text)


def _growth_rates(
    sources: PlaceData, years: Months, options: LifeTableOptions, age: IntArray, account: Account
) -> FloatArray:
    """Return a rate for each class: as given, or else over the century in which the dead were born."""
    if given := options.growth_rate:
        if len(given) not in (1, len(age)):
            raise UsageError(
                f"Give one growth rate, or one for each of the {len(age)} classes, which start at "
                f"{', '.join(map(str, age))}. Other classes can be chosen with --age-classes."
            )
        rate = "the rate given for each class" if len(given) > 1 else f"{given[0]:g} a year, as given"
        if any(given):
            account.assume("growth-given", f"It grows by {rate}.")
        else:
            account.assume("no-growth", "It does not grow (Halley's method).")
        return np.broadcast_to(np.array(given, dtype=np.float64), len(age))
    if len(counts := sources.counts) < 2:
        account.assume("no-growth", "It does not grow (Halley's method).")
        account.warn(
            "growth-unknown",
            "growth is taken as zero, for lack of two population counts. If the population grew, life "
            "expectancy is too low, by about a year for each 0.001 of yearly growth. Give it with --growth-rate.",
        )
        return np.zeros(len(age))
    end = min(counts[1:], key=lambda count: abs(count.time - years.last_year - 1))
    a_century_before = (years.first_year + years.last_year + 1) / 2 - 100
    start = min(counts[: counts.index(end)], key=lambda count: abs(count.time - a_century_before))
    before, after = (sources.total(count, account) for count in (start, end))
    growth = math.log(after / before) / (end.time - start.time)
    between = f"between the counts of {start.year} and {end.year}"
    if abs(growth) > FASTEST_GROWTH:
        raise MethodError(
            f"Growth {between} is {growth:.0%} a year. Check them, or give --growth-rate.", code="implausible-growth"
        )
    account.assume("growth-from-counts", f"It grows by {growth:.5f} a year, as it did {between}.")
    if end.time - start.time < _ABOUT_A_CENTURY:
        account.warn(
            "short-growth-interval",
            f"the growth rate rests on {end.time - start.time:.0f} years, but the dead were born over about "
            "a century. Import an earlier count, or give --growth-rate.",
        )
    return np.full(len(age), growth)
