"""Stable populations that fit given rates, or a place's periods."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.exposure import mid_years, time_of
from bagdad.analysis.loader.mean_population import mean_population
from bagdad.analysis.loader.place import Account, PlaceData, Selection, periods_of, years_of
from bagdad.analysis.loader.register import choose_series, fill_notes, names_of, observed_months, with_fills
from bagdad.analysis.projection.age_evidence import live_rows
from bagdad.coding.periods import Months
from bagdad.engines.age_classes import grouped
from bagdad.engines.coale_demeny import FAMILIES, SINGLE_AGES
from bagdad.engines.stable import StablePopulation, level_for_birth_rate
from bagdad.errors import MethodError, UsageError, one_of
from bagdad.export.counts import unallocated
from bagdad.export.gate import pass_gate
from bagdad.series.held import HeldSeries
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo
from bagdad.validation.checking import freshly_checked

_EVENTS_OF_ENTRY = {"nuptiality": ("births", "marriages"), "births": ("births",), "deaths": ("deaths",)}
_CLASSES = SINGLE_AGES[:91:5]
_FASTEST_GROWTH, _HIGHEST_RATE = 0.06, 0.2


@dataclass(frozen=True)
class StableFit(Estimate):
    """`ages` has the share of each five-year class, for each row of `table`."""

    ages: pd.DataFrame


@dataclass(frozen=True)
class Rates:
    """Yearly, as fractions. What is not known is None."""

    growth_rate: float | None = None
    birth_rate: float | None = None
    death_rate: float | None = None
    marriage_rate: float | None = None
    births_per_marriage: float | None = None
    level: float | None = None

    def __post_init__(self) -> None:
        if self.growth_rate is not None and not abs(self.growth_rate) <= _FASTEST_GROWTH:
            raise UsageError(f"Give --growth-rate as a fraction, such as 0.01, not {self.growth_rate:g}.")
        for name in ("birth_rate", "death_rate", "marriage_rate"):
            if (rate := getattr(self, name)) is not None and not 0 < rate <= _HIGHEST_RATE:
                raise UsageError(f"Give --{name.replace('_', '-')} as a fraction, such as 0.008, not {rate:g}.")
        if self.births_per_marriage is not None and not 0 < self.births_per_marriage < math.inf:
            raise UsageError(f"Give --births-per-marriage above zero, not {self.births_per_marriage:g}.")


def from_rates(family: str, rates: Rates, childbearing_age: float) -> StableFit:
    family, growth = one_of(family, FAMILIES, "family"), rates.growth_rate
    entries = (rates.birth_rate, rates.death_rate, rates.births_per_marriage, rates.level)
    lacks_marriages = rates.births_per_marriage is not None and rates.marriage_rate is None
    if growth is None or sum(entry is not None for entry in entries) != 1 or lacks_marriages:
        raise UsageError(
            "Name a place; or give --growth-rate and one of --birth-rate, --death-rate, --level, and "
            "--births-per-marriage with --marriage-rate."
        )
    level = rates.level
    if level is None:
        by_marriages = (rates.births_per_marriage or 0) * (rates.marriage_rate or 0)
        birth_rate = rates.death_rate + growth if rates.death_rate else rates.birth_rate or by_marriages
        level = level_for_birth_rate(family, growth, birth_rate)
    row, ages = _described(family, level, growth, rates.marriage_rate, childbearing_age)
    given = ", ".join(f"{name.replace('_', ' ')} {value:g}" for name, value in vars(rates).items() if value is not None)
    title, assumptions = f"A stable population, {family.title()} family", _assumptions(family, childbearing_age)
    return StableFit("stable", title, pd.DataFrame([row]), (given,), tuple(assumptions), (), ages)


@dataclass(frozen=True)
class StableRequest:
    selection: Selection
    marriages: Sequence[str]
    family: str
    entry: str | None
    period: int
    people: float | None
    growth_rate: float | None
    childbearing_age: float


def of_a_place(database: Database, request: StableRequest) -> StableFit:
    family, selection = one_of(request.family, FAMILIES, "family"), request.selection
    if request.people is not None and not 0 < request.people < math.inf:
        raise UsageError(f"A population must be a number above zero, not {request.people:g}.")
    rows, ages, refusals = [], [], []
    with freshly_checked(database, lambda connection: _series_needed(connection, request)) as (connection, chosen):
        account = Account(assumptions=_assumptions(family, request.childbearing_age))
        sources = PlaceData(connection, selection, chosen)
        marriages = [HeldSeries.load(connection, info) for info in chosen if info.event == "marriages"]
        held = {event: sources.series[event] for event in ("births", "deaths")}
        held = {
            event: found
            for event, found in (held | {"marriages": with_fills(marriages, selection.fill)}).items()
            if found
        }
        years = _years(held, selection)
        account.fallbacks += pass_gate(
            connection, [one.info for found in held.values() for one in found], years, unchecked=selection.unchecked
        )
        time = mid_years(years)
        people = request.people or mean_population(sources, years, np.ones(len(time), np.bool_), account)
        for period in periods_of(years, request.period):
            person_years = float((people * (time > period.first_year) * (time < period.last_year + 1)).sum())
            try:
                rates = _rates(held, period, person_years, account)
                growth = _growth(sources, rates, period, request, account)
                from_deaths = request.entry == "deaths" or "births" not in rates
                level = level_for_birth_rate(
                    family, growth, rates["deaths"] + growth if from_deaths else rates["births"]
                )
            except MethodError as error:
                refusals.append(f"No result for {years_of(period)}: {error}")
                continue
            row, by_age = _described(family, level, growth, rates.get("marriages"), request.childbearing_age)
            rows.append({"year": period.first_year, "last_year": period.last_year} | row)
            ages.append(by_age.assign(year=period.first_year)[["year", *by_age]])
    if not rows:
        raise MethodError(refusals[0])
    account.fallbacks += refusals
    entry = request.entry or next(name for name, events in _EVENTS_OF_ENTRY.items() if set(events) <= set(held))
    title = f"{sources.place}, {years_of(years)}: stable populations entered by {entry}, {family.title()} family"
    return StableFit("stable", title, pd.DataFrame(rows), *account.labels(), pd.concat(ages, ignore_index=True))


def _series_needed(connection: Connection, request: StableRequest) -> list[SeriesInfo]:
    selection = request.selection
    named = {"births": selection.births, "deaths": selection.deaths}
    if request.entry is None or one_of(request.entry, _EVENTS_OF_ENTRY, "entry") == "nuptiality":
        named["marriages"] = request.marriages
    if request.people is None:
        named["population"] = selection.population
    found = {event: choose_series(connection, selection.place, event, names) for event, names in named.items()}
    for event in _EVENTS_OF_ENTRY[(request.entry or ("deaths" if found["deaths"] else "births")).lower()]:
        if not found[event]:
            raise MethodError(f"{selection.place} has no series of {event}. Import one, or name one with --{event}.")
    return [series for chosen in found.values() for series in chosen]


def _years(held: Mapping[str, Sequence[HeldSeries]], selection: Selection) -> Months:
    """An end that is not given is that of the whole years that every event covers."""
    covered = [[one.coverage.months for one in found if one.coverage.months] for found in held.values()]
    first = selection.first or max(math.ceil(min(m.first for m in spans) / 12) if spans else 9999 for spans in covered)
    last = selection.last or min((max(m.last for m in spans) + 1) // 12 - 1 if spans else 0 for spans in covered)
    if first > last:
        raise MethodError(f"The {', '.join(held)} have no whole year in common there. See `bagdad catalogue search`.")
    return Months.of_years(first, last)


def _rates(
    held: Mapping[str, Sequence[HeldSeries]], period: Months, person_years: float, account: Account
) -> dict[str, float]:
    totals = {}
    for event, found in held.items():
        account.fallbacks += fill_notes(found, period) + [note for one in found for note in unallocated(one)]
        if not observed_months(found, period).all():
            raise MethodError(f"{names_of(found)} lacks some months. Confirmed gaps can be estimated with --fill.")
        account.series += [one.info for one in found]
        totals[event] = live_rows(found, period).total
    return {event: total / person_years for event, total in totals.items()}


def _growth(
    sources: PlaceData, rates: Mapping[str, float], period: Months, request: StableRequest, account: Account
) -> float:
    if request.growth_rate is not None:
        return request.growth_rate
    if "births" in rates and "deaths" in rates:
        account.assumptions.append("The rate of growth is each period's natural increase.")
        return rates["births"] - rates["deaths"]
    times, ends = [time_of(count) for count in sources.counts], (period.first_year, period.last_year + 1)
    if len(times) < 2 or (span := np.ptp(np.clip(ends, times[0], times[-1]))) <= 0:
        raise MethodError("Growth needs both births and deaths, or a population count on each side, or --growth-rate.")
    account.assumptions.append("The rate of growth is that between the population counts, so it includes migration.")
    return float(np.diff(np.interp(ends, times, np.log([count.people for count in sources.counts])))[0] / span)


def _described(
    family: str, level: float, growth: float, marriage_rate: float | None, childbearing_age: float
) -> tuple[dict[str, float], pd.DataFrame]:
    stable, whole = (StablePopulation.of(family, one, growth) for one in (level, round(level)))
    row = {"growth_per_thousand": 1000 * growth}
    if marriage_rate:
        row["marriages_per_thousand"] = 1000 * marriage_rate
        row["births_per_marriage"] = stable.births_per_marriage(marriage_rate)
    shares = stable.shares
    row |= {
        "level": level,
        "e0": stable.e0,
        "whole_level": round(level),
        "whole_e0": whole.e0,
        "births_per_thousand": 1000 * stable.birth_rate,
        "deaths_per_thousand": 1000 * stable.death_rate,
        "grr": stable.grr(childbearing_age),
        "mean_age": float(shares @ (SINGLE_AGES + 0.5)),
    }
    return row, pd.DataFrame({"age": _CLASSES, "share": grouped(shares, _CLASSES)})


def _assumptions(family: str, childbearing_age: float) -> list[str]:
    return [
        f"The population is closed and stable, with the mortality of the Coale-Demeny {family.title()} family.",
        f"Figures are means of the two sexes. The grr takes a mean age at childbearing of {childbearing_age:g}.",
    ]
