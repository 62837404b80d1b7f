"""What a life table is made from: which series are loaded, and its method and years."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Self

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.exposure import years_served
from bagdad.analysis.loader.place import EVENTS, PlaceData, load_place
from bagdad.analysis.loader.selection import Selection, flagged_runs, periods_of
from bagdad.analysis.mortality.aged_years import from_first_to_last_age
from bagdad.analysis.mortality.method_choice import obstacle_to_projecting, suitable_methods
from bagdad.analysis.mortality.preparation import LifeTableOptions
from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.errors import BagdadError, MethodError
from bagdad.store.database import Database

_WITHOUT_A_POPULATION = ("deaths", "necropolis")


@dataclass(frozen=True)
class Plan:
    """A method, why it was chosen if it was not asked for, and the years of each table."""

    method: str
    reason: str | None
    periods: Sequence[Months]
    notes: Sequence[Note] = ()

    def instead_of_a_projection(self, obstacle: str) -> Self:
        text = f"The births are not used, though the method projection is usually more accurate. {obstacle}"
        return replace(self, notes=[Note("projection-unused", text)])


def load_sources(database: Database, selection: Selection, options: LifeTableOptions) -> PlaceData:
    """Births that the method would not read are loaded to test its q0, but cannot hold it up."""
    needed = _events_needed(selection, options)
    if "births" not in needed and options.method != "necropolis":
        with suppress(BagdadError):
            return load_place(database, selection, events=(*needed, "births"))
    return load_place(database, selection, events=needed)


def _events_needed(selection: Selection, options: LifeTableOptions) -> tuple[str, ...]:
    """A series that the method would not read is not loaded, and cannot hold it up."""
    methods = set(options.methods())
    births = selection.stillbirths or selection.correct_ages or not methods <= {"rates", *_WITHOUT_A_POPULATION}
    population = methods != {"necropolis"} and options.growth_rate is None
    return tuple(event for event, needed in zip(EVENTS, (True, births, population), strict=True) if needed)


def plans(sources: PlaceData, options: LifeTableOptions, period: int | None, *, may_project: bool) -> list[Plan]:
    """Return the best plan. A projection that was not asked for has a second, in case its result is not credible."""
    if options.method == "projection":
        return [Plan("projection", None, _projected_periods(sources, period))]
    plan = Plan(*_without_projecting(sources, options, period))
    could_project = may_project and "projection" in options.methods() and sources.series["births"] and sources.counts
    if plan.method != "deaths" or not could_project:
        return [plan]
    periods = _projected_periods(sources, period)
    if obstacle := obstacle_to_projecting(sources, periods, plan.periods[0].joined(plan.periods[-1])):
        return [plan.instead_of_a_projection(obstacle)]
    reason = "there are yearly births, deaths with ages and a population total, but too few counts by age for rates"
    return [Plan("projection", reason, periods), plan]


def _projected_periods(sources: PlaceData, period: int | None) -> list[Months]:
    """An end that was not given is drawn in to the whole years that have both births and deaths."""
    sources.require("births")
    years = sources.years()
    both = sources.whole_years("deaths", years) & sources.whole_years("births", years)
    runs = flagged_runs(both, years.first_year) or [years]
    first = sources.selection.first or runs[0].first_year
    last = sources.selection.last or runs[-1].last_year
    periods = [years] if period is None else periods_of(years, period)
    kept = [one for one in periods if one.overlaps(Months.of_years(first, last))]
    return [Months.of_years(max(one.first_year, first), min(one.last_year, last)) for one in kept]


def _without_projecting(
    sources: PlaceData, options: LifeTableOptions, period: int | None
) -> tuple[str, str | None, list[Months]]:
    def periods(method: str) -> list[Months]:
        years = _default_years(sources, method, last_alone=period is None)
        return [years] if period is None else periods_of(years, period)

    allowed = options.methods()
    if len(allowed) == 1:
        return allowed[0], None if options.method else "the options given belong to it", periods(allowed[0])
    found = []
    for years in periods("rates"):
        try:
            found.append(suitable_methods(sources, from_first_to_last_age(sources, years, Account())))
        except MethodError:
            if period is None:
                raise
    suited = [method for method in (found[0] if found else ()) if all(method in one for one in found)]
    method = next((method for method in suited if method in allowed), None)
    if method is None:  # its own refusal will say what is lacking
        method = "deaths" if "deaths" in allowed else allowed[0]
        return method, "the options given belong to it", periods(method)
    reason = min(found, key=len)[method]
    return method, reason, periods(method if method in _WITHOUT_A_POPULATION else "rates")


def _default_years(sources: PlaceData, method: str, *, last_alone: bool) -> Months:
    if method in _WITHOUT_A_POPULATION:
        return sources.years()
    years = sources.years(years_served(sources.censuses))
    asked = sources.selection
    for span in sources.spans(years):  # a span is never cut by a default
        years = Months.of_years(
            asked.first or years.joined(span).first_year, asked.last or years.joined(span).last_year
        )
    if method == "becker" and asked.last is None and years.first_year < years.last_year == sources.years().last_year:
        return Months.of_years(years.first_year, years.last_year - 1)
    if method.startswith("istat") and last_alone and asked.first is None:
        return Months.of_years(years.last_year, years.last_year)
    return years
