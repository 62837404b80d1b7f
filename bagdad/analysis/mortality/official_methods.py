"""The life tables of statistical offices: `becker`, `istat-regional` and `istat-provincial`."""

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.exposure import counted_each_january, mid_years, population_at, require_censuses
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.selection import years_of
from bagdad.analysis.mortality.lexis import lexis_diagram
from bagdad.analysis.mortality.preparation import LifeTableOptions, PreparedTable, deaths_by_age, note_the_sharing
from bagdad.coding.periods import Months
from bagdad.engines import becker, istat
from bagdad.engines.age_classes import AGES, closed_where_data_ends, grouped
from bagdad.engines.arrays import FloatArray
from bagdad.engines.life_table import Built
from bagdad.errors import MethodError

_BECKER_AGES = AGES[:101]
_AVERAGED_AGES = slice(1, 40)
_LAST_PROVINCIAL_AGE = 115


def by_becker(sources: PlaceData, years: Months, options: LifeTableOptions, account: Account) -> PreparedTable:
    next_year = Months.of_years(years.last_year + 1, years.last_year + 1)
    require_censuses(sources)
    sources.gate("deaths", years.joined(next_year), account)
    if not sources.whole_years("deaths", next_year).all():
        raise MethodError(
            f"Becker's method follows each cohort into the next year, but {sources.series['deaths'].names} "
            f"lacks {years_of(next_year)}. End a year earlier with --to.",
            code="no-next-year",
        )
    # The stillborn get a row of their own, and stay out of the deaths under 1.
    lexis = lexis_diagram(sources.without_the_stillborn(), years, years.joined(next_year), options, account)
    cohorts = lexis.cohorts
    lower = lexis.lower[:-1].sum(axis=0)
    upper = lexis.upper[1:].sum(axis=0)
    year_end = cohorts.january[1:-1].sum(axis=0)
    emigration = cohorts.lower_emigration[:-1].sum(axis=0) - cohorts.upper_emigration[1:].sum(axis=0)

    single = _BECKER_AGES[min(options.start_age or 0, _BECKER_AGES[-1]) :]
    single, merged = closed_where_data_ends(single, grouped(lower + upper, single), grouped(year_end, single))
    account.fallbacks += merged
    account.assume(
        "cohorts-followed",
        f"Everybody who had a birthday in {years_of(years)} is followed to the next, so some deaths are of "
        f"{years_of(next_year)}.",
    )
    account.assume(
        "not-smoothed",
        "The probabilities are not smoothed. L is those who reach an age, less those who die before that year is out.",
    )
    born = None
    if sources.selection.stillbirths and single[0] == 0:
        stillborn = sources.of_the_sex(sources.stillbirths(years, account), "Stillbirths", account, are_births=True)
        # They were left out of the table's deaths above, but are not left out of the result.
        left_out = account.noted("stillbirths-left-out")
        account.fallbacks = [note for note in account.fallbacks if note not in left_out]
        if stillborn.total:
            born = (float(year_end[0] + lower[0]), stillborn.total)
            account.assume("stillbirths-counted", "The first row, of no width, counts the stillborn.")
    alive = grouped(year_end, single)
    leaving = grouped(emigration, single)
    return PreparedTable(
        lambda counts: becker.becker_life_table(single, counts[..., 0, :], counts[..., 1, :], alive, leaving),
        counts=grouped(np.array([lower, upper]), single),
        age=options.classes(single, oldest=int(single[-1])),
        years=years,
        deaths=lower + upper,
        share_with_an_age=lexis.share_with_an_age,
        person_years=year_end,
        live_and_stillborn=born,
    )


def by_istat_regional(sources: PlaceData, years: Months, options: LifeTableOptions, account: Account) -> PreparedTable:
    lexis = lexis_diagram(sources, years, years, options, account)
    january = lexis.cohorts.january
    deaths = (lexis.lower + lexis.upper).sum(axis=0)
    at_risk = (january[1:] + lexis.lower).sum(axis=0)
    person_years = (january[:-1] + january[1:]).sum(axis=0) / 2
    if not counted_each_january(sources, years.first_year, years.first_year):
        text = f"1 January {years.first_year} has no count by age, so it is rebuilt from the deaths."
        account.note("january-rebuilt", text)
    counts = deaths[None]
    if options.small_area and years.last_year > years.first_year:
        account.note("small-area-unused", "The years are pooled at every age, so --small-area changes nothing.")
    elif options.small_area:
        before = Months.of_years(years.first_year - 2, years.first_year - 1)
        sources.series["deaths"].require_each_year(before)
        counts = np.concatenate([deaths_by_age(sources, before, account)[0].total, counts])
        account.assume("small-area", f"Deaths at ages 1-39 are the mean of {years_of(before.joined(years))}.")
    text = "Ages 1-94 are smoothed by parabolas, and joined from 93 on to Kannisto's curve through ages 70-94."
    account.assume("smoothed", text)
    _assume_scaling_and_infants(options, account)

    def build(counts: FloatArray) -> Built:
        averaged = counts[..., -1, :].copy()
        averaged[..., _AVERAGED_AGES] = counts[..., _AVERAGED_AGES].mean(axis=-2)
        total = counts[..., -1, :].sum(axis=-1)
        sex = sources.selection.sex
        return istat.regional_life_table(averaged, at_risk, person_years, sex=sex, a0=options.a0, total_deaths=total)

    return PreparedTable(build, counts, options.classes(AGES), years, deaths, lexis.share_with_an_age, person_years)


def by_istat_provincial(
    sources: PlaceData, years: Months, options: LifeTableOptions, account: Account
) -> PreparedTable:
    require_censuses(sources)
    if not sources.series["births"]:
        raise MethodError(
            f"{sources.place} has no series of births, which this method needs for its infants. "
            "Import one, name one with --births, or use --method rates.",
            code="no-series",
        )
    last = years.last_year
    length = last + 1 - years.first_year
    has_trend = length == 3 or (length == 1 and has_three_years(sources, last))
    used = Months.of_years(last - 2, last) if has_trend else years
    for event in ("deaths", "births"):
        sources.gate(event, used, account)
        sources.series[event].require_each_year(used)
    deaths, pattern = deaths_by_age(sources, used, account)
    population = population_at(sources, mid_years(used), pattern, account)
    classes = istat.PROVINCIAL_AGES
    counts = grouped(deaths.total, classes)
    exposure = grouped(population.people, classes)
    exposure[:, 0] = sources.events("births", used, account).by_year(used)
    observed = classes[classes <= 95]
    note_the_sharing(deaths, observed, str(pattern), account)
    account.fallbacks += population.sharing_notes(observed, pattern)
    if not counted_each_january(sources, used.first_year, last + 1):
        text = "The population is not counted on every 1 January, so it is interpolated by age."
        account.note("interpolated-population", text)
    if has_trend:
        years = Months.of_years(last, last)
        account.assume("trend", f"The rates are those of {last} on the straight line through {years_of(used)}.")
    else:
        counts = counts.sum(axis=0, keepdims=True)
        exposure = exposure.sum(axis=0, keepdims=True)
        if length == 1:
            text = f"The two years before {last} are lacking, so its rates are not smoothed by a trend."
            account.note("no-trend", text)
        else:
            account.note("no-trend", "Istat's trend is for three years, so these years are pooled instead.")
    text = "From 95 on, q follows Istat's standard. Five-year classes are split by Sprague's multipliers."
    account.assume("istat-standard", text)
    _assume_scaling_and_infants(options, account)
    own = slice(-1 if has_trend else 0, None)
    return PreparedTable(
        lambda counts: istat.provincial_life_table(counts, exposure, sex=sources.selection.sex, a0=options.a0),
        counts=counts,
        age=options.classes(AGES, oldest=_LAST_PROVINCIAL_AGE),
        years=years,
        deaths=deaths.total[own].sum(axis=0),
        share_with_an_age=deaths.share_with_an_age,
        person_years=population.people[own].sum(axis=0),
    )


def has_three_years(sources: PlaceData, last: int) -> bool:
    """Whether the births and deaths of a year and the two before it are there."""
    years = Months.of_years(last - 2, last)
    return all(sources.whole_years(event, years).all() for event in ("deaths", "births")) and not sources.spans(years)


def _assume_scaling_and_infants(options: LifeTableOptions, account: Account) -> None:
    infants = "what the Coale-Demeny rule says" if options.a0 is None else f"{options.a0:g} years"
    account.assume("scaled", "Every q is scaled, so that the table gives the recorded deaths.")
    account.assume("years-lived", f"Infants who die live {infants}.")
