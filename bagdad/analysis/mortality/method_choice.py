"""The best life-table method that a place's data allows, and the reason for it."""

from collections.abc import Sequence

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.exposure import counted_each_january, far_from_a_count, mid_years, population_at
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.mortality.aged_years import from_first_to_last_age
from bagdad.analysis.mortality.by_projection import stretch_for
from bagdad.analysis.mortality.official_methods import has_three_years
from bagdad.analysis.mortality.parish_methods import usual_classes
from bagdad.analysis.mortality.preparation import deaths_by_age
from bagdad.coding.periods import Months
from bagdad.engines.age_classes import OLD_AGE, grouped
from bagdad.engines.coale_demeny import ABRIDGED_AGES
from bagdad.engines.completeness import nearly_all_aged
from bagdad.errors import MethodError, NotValidatedError
from bagdad.series.aged_rows import ByAge, reliable_deaths_by_age

_DEATHS_FOR_SINGLE_AGES = 5_000
_DEATHS_FOR_A_TREND = 1_000
_SHARE_IN_TRIANGLES = 0.9
_FEWEST_CLASSES = 5
_YEARS_OF_A_BURIAL_GROUND = 50
_FIVE_YEAR_CLASSES = ABRIDGED_AGES[ABRIDGED_AGES <= 85]


def suitable_methods(sources: PlaceData, years: Months) -> dict[str, str]:
    """Return the methods that suit the data of the years, the best first, each with what speaks for it."""
    deaths, pattern = deaths_by_age(sources, years, Account())
    whole = sources.whole_years("deaths", years)
    times = mid_years(years)[whole]
    if not sources.censuses:
        return _without_a_population(sources, years, deaths, "there is no population by age")
    if not whole.any():
        return _without_a_population(sources, years, deaths, "the deaths cover no whole year")
    if far_from_a_count(sources.censuses, times).any():
        return _without_a_population(sources, years, deaths, "some of the years are far from any count by age")
    try:
        population = population_at(sources, times, pattern, Account())
    except NotValidatedError:
        raise
    except MethodError:
        return _without_a_population(sources, years, deaths, "the population is not given by sex and age")
    stated = [deaths, *population.censuses]
    people = population.people.sum(axis=0)
    classes = usual_classes(stated, thin=True)
    if len(classes) < min(_FEWEST_CLASSES, len(deaths.edges)):
        return _without_a_population(sources, years, deaths, "the population has too few classes of age")
    if not grouped(people, classes)[classes < OLD_AGE].all():
        return _without_a_population(sources, years, deaths, "the population has nobody in some classes of age")

    found = {}
    total = deaths.pooled.sum()
    first = years.first_year
    last = years.last_year
    yearly = whole.all() and not sources.spans(years) and counted_each_january(sources, first + 1, last + 1)
    if yearly and total >= _DEATHS_FOR_SINGLE_AGES and all(one.in_single_years for one in stated):
        in_triangles = (deaths.lower + deaths.upper).sum() >= _SHARE_IN_TRIANGLES * total
        if in_triangles and first < last and sources.whole_years("deaths", Months.of_years(last + 1, last + 1)).all():
            found["becker"] = "the deaths have years of birth, and every year's end has a population by single ages"
        if first == last:
            found["istat-regional"] = "there is one year of many deaths, with a population by single ages at its end"
    if yearly and first == last and total >= _DEATHS_FOR_A_TREND and has_three_years(sources, last):
        fine_enough = np.isin(_FIVE_YEAR_CLASSES, classes).all()
        if fine_enough and counted_each_january(sources, last - 2, last + 1):
            found["istat-provincial"] = "there are three years of births, and of deaths and people in five-year classes"
    found["rates"] = "there are deaths and a population by age, but not all that Becker's or Istat's methods need"
    return found | {"deaths": "the deaths have ages"}


def obstacle_to_projecting(sources: PlaceData, periods: Sequence[Months], of_the_deaths: Months) -> str | None:
    """Say why a projection of the periods would be no better than a table from the deaths of all their years."""
    deaths = sources.series["deaths"]
    rows = deaths.live(of_the_deaths, Account())
    aged = rows.with_an_age.by_year(of_the_deaths)
    each_year = 12 * np.arange(of_the_deaths.first_year, of_the_deaths.last_year + 1)
    used = nearly_all_aged(aged, rows.by_year(of_the_deaths)) & periods[0].joined(periods[-1]).holds(each_year)
    try:
        for period in periods:
            if aged[period.holds(each_year)].any():
                stretch_for(sources, from_first_to_last_age(sources, period, Account()), Account())
    except NotValidatedError:
        return "Something in the births or the counts awaits a decision: see `bagdad check`."
    except MethodError as error:
        return error.cause
    if aged[used].sum() <= aged.sum() / 2 or reliable_deaths_by_age(rows, of_the_deaths) is None:
        return "It would use few of the ages, since it needs years with births in which nearly all the dead have one."
    if not rows.is_act.any() and rows.with_an_age.first.min() > 0:
        return "It needs the deaths of all ages, and these counts leave out the youngest."
    return None


def _without_a_population(sources: PlaceData, years: Months, deaths: ByAge, lack: str) -> dict[str, str]:
    found = {"deaths": f"the deaths have ages, but {lack}"}
    spans = sources.spans(years)
    rows = deaths.stated
    long_ago = bool(spans) and all(span.last_year + 1 - span.first_year >= _YEARS_OF_A_BURIAL_GROUND for span in spans)
    if long_ago and not (rows.last == 0).any() and rows.first.max() <= OLD_AGE + 10:
        return {"necropolis": "these look like skeletons: one count for a long span, with no class for infants"} | found
    return found
