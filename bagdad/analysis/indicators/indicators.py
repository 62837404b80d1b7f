"""The standard indicators of one place or many, by period."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import reduce

import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.indicators.acts import from_baptisms, from_marriages
from bagdad.analysis.indicators.census import from_censuses
from bagdad.analysis.indicators.definitions import DEFINITIONS, chosen_indicators
from bagdad.analysis.indicators.doubts import DOUBTS, doubts_of
from bagdad.analysis.indicators.flows import Flows
from bagdad.analysis.indicators.infants import child_mortality
from bagdad.analysis.indicators.measure import Measure
from bagdad.analysis.indicators.rates import births_per_marriage, crude_rates
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData, load_place, load_places
from bagdad.analysis.loader.register import pass_together
from bagdad.analysis.loader.selection import Selection, flagged_years, periods_of, years_of
from bagdad.coding.names import FLOW_EVENTS
from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.coding.phrases import listed
from bagdad.errors import MethodError
from bagdad.store.database import Database

_FAMILIES = (crude_rates, births_per_marriage, from_baptisms, child_mortality, from_marriages, from_censuses)
_MOST_PLACES_IN_A_TITLE = 3


def indicators(
    database: Database,
    places: Sequence[str],
    selection: Selection,
    *,
    period: int | None,
    only: Sequence[str] = (),
    alone: bool = False,
) -> Estimate:
    """All places share the same periods. Without a `period`, the years make one. `alone` leaves out places below."""
    names = chosen_indicators(only)
    events = dict.fromkeys(event for name in names for event in DEFINITIONS[name].events)
    if alone:
        every = [
            load_place(database, replace(selection, place=place), events=list(events), needed=()) for place in places
        ]
    else:
        every = load_places(database, places, selection, events=list(events))
    years = _years(every, selection)
    periods = [years] if period is None else periods_of(years, period)
    account = Account()
    pass_together([data.series[event] for data in every for event in FLOW_EVENTS], years, Account())
    rows = []
    for data in every:
        own = Account(series=account.series, counts=account.counts, assumptions=account.assumptions)
        measures = [one for one in _measures(Flows(data, periods, own)) if one.indicator in names]
        measures.sort(key=lambda one: (names.index(one.indicator), one.period))
        rows += [_row(data.place, *pair) for pair in zip(measures, doubts_of(measures, own), strict=True)]
        account.fallbacks += own.fallbacks if len(every) == 1 else [_about(data, line) for line in own.fallbacks]
    table = pd.DataFrame(rows)
    lacking = list(_lacking(table, [data.place for data in every], names))
    if table.empty:
        text = "\n  ".join([f"No indicator can be had for {years_of(years)}.", *lacking])
        raise MethodError(text, code="no-indicators")
    if selection.unchecked and len(every) > 1:
        _say_unchecked_once(every, years, account)
    account.fallbacks = account.in_brief()
    for text in lacking:
        account.note("lacking", text)
    account.assume("intervals", "The 95% intervals show chance and any fill. They leave out what the registers missed.")
    named = [data.place for data in every]
    title = ", ".join(named) if len(named) <= _MOST_PLACES_IN_A_TITLE else f"{len(named)} places"
    estimate = Estimate("indicators", f"{title}, {years_of(years)}: indicators", table, *account.labels())
    return estimate if len(every) == 1 else replace(estimate, inputs=_inputs_in_brief(account))


def _years(every: Sequence[PlaceData], selection: Selection) -> Months:
    """An end that is not given is that of any register, or of the counts if there is no register."""
    covered = [series.coverage.months for data in every for event in FLOW_EVENTS for series in data.series[event]]
    spans = [months for months in covered if months]
    counts = [count for data in every for count in data.counts]
    spans += [Months.of_years(count.year, count.year) for count in counts if count.is_by_age or not any(covered)]
    asked = [months for months in spans if months.overlaps(selection.asked)]
    if not asked:
        raise MethodError(
            f"{listed([data.place for data in every])}: there is nothing in the years asked for. "
            "`bagdad catalogue search` lists what the bank holds.",
            code="no-years",
        )
    first = selection.first or min(months.first_year for months in asked)
    return Months.of_years(first, selection.last or max(months.last_year for months in asked))


def _measures(flows: Flows) -> Iterator[Measure]:
    for register in filter(None, (flows.data.series[event] for event in FLOW_EVENTS)):
        whole = flows.whole_years(register)
        register.live(flows.years, flows.account, whole)
        if broken := flagged_years(~whole, flows.years.first_year):
            text = f"{register.names} is not whole in {broken}. No rate or probability takes those years from it."
            flows.account.note("years-left-out", text)
    for family in _FAMILIES:
        yield from family(flows)


def _say_unchecked_once(every: Sequence[PlaceData], years: Months, account: Account) -> None:
    """One note for each series would be cut down to a few examples."""
    reach = reduce(Months.joined, (Months.of_years(count.year, count.year) for count in account.counts), years)
    together = Account()
    pass_together([one.without_fills() for data in every for one in data.series.values()], reach, together)
    each = set(account.noted("unchecked"))
    account.fallbacks = [*together.noted("unchecked"), *(line for line in account.fallbacks if line not in each)]


def _about(data: PlaceData, line: str) -> str:
    """Notes on the population and doubts of a result do not name their place."""
    if isinstance(line, Note) and (line.code.startswith("population-") or line.code in DOUBTS):
        return line.about(data.place)
    return line


def _row(place: str, measure: Measure, doubt: str) -> dict[str, object]:
    value, low, high = measure.interval
    return {
        "place": place,
        "year": measure.period.first_year,
        "last_year": measure.period.last_year,
        "indicator": measure.indicator,
        "value": float(value),
        "low": float(low),
        "high": float(high),
        "events": round(float(measure.events), 2),
        "unstated": round(float(measure.unstated), 2),
        "status": "filled" if measure.filled else "observed",
        "doubt": doubt,
    }


def _lacking(table: pd.DataFrame, places: Sequence[str], names: Sequence[str]) -> Iterator[str]:
    """Say what each absent indicator needs, once for those that need the same in the same places."""
    given = set() if table.empty else set(zip(table["place"], table["indicator"], strict=True))
    alike: dict[tuple[str, str], list[str]] = {}
    for name in names:
        if without := [place for place in places if (place, name) not in given]:
            where = "" if len(without) == len(places) else f" for {listed(without)}"
            alike.setdefault((where, DEFINITIONS[name].needs), []).append(name)
    for (where, needs), absent in alike.items():
        yield f"No {', '.join(absent)}{where}. That takes {needs}."


def _inputs_in_brief(account: Account) -> tuple[str, ...]:
    infos = [*account.series, *(count.series for count in account.counts if count.series)]
    by_event: dict[str, dict[str, None]] = {}
    for info in infos:
        by_event.setdefault(info.event, {})[info.name] = None
    return tuple(f"{event}: {listed(list(names))}" for event, names in by_event.items())
