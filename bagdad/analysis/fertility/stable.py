"""Stable populations that fit given rates, or a place's periods."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.exposure import mid_years, time_of
from bagdad.analysis.loader.mean_population import mean_population
from bagdad.analysis.loader.place import PlaceData, load_place
from bagdad.analysis.loader.raised_events import statuses
from bagdad.analysis.loader.register import Register, common_years, pass_together
from bagdad.analysis.loader.selection import Selection, periods_of, years_of
from bagdad.analysis.plausibility import Figures, warn_if_implausible
from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.engines.age_classes import grouped
from bagdad.engines.coale_demeny import FAMILIES, FEMALE_SHARE_OF_BIRTHS, SINGLE_AGES
from bagdad.engines.stable import StablePopulation, level_for_birth_rate
from bagdad.errors import MethodError, UsageError, one_of
from bagdad.store.database import Database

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
    family = one_of(family, FAMILIES, "family")
    growth = rates.growth_rate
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
    title = f"A stable population, {family.title()} family"
    assumptions = _assumptions(family, childbearing_age)
    return StableFit("stable", title, pd.DataFrame([row]), (given,), tuple(assumptions), (), ages)


def fit_periods(
    database: Database,
    selection: Selection,
    *,
    family: str,
    entry: str | None,
    period: int,
    people: float | None,
    growth_rate: float | None,
    childbearing_age: float,
) -> StableFit:
    family = one_of(family, FAMILIES, "family")
    if people is not None and not 0 < people < math.inf:
        raise UsageError(f"A population must be a number above zero, not {people:g}.")
    entry = entry and one_of(entry, _EVENTS_OF_ENTRY, "entry")
    events = ["births", "deaths"]
    if entry in (None, "nuptiality"):
        events.append("marriages")
    data = load_place(database, selection, events=events if people else [*events, "population"], needed=())
    data.require(*_EVENTS_OF_ENTRY[entry or ("deaths" if data.series["deaths"] else "births")])
    registers = {event: data.series[event] for event in events if data.series[event]}
    account = Account(assumptions=_assumptions(family, childbearing_age))
    years = common_years(list(registers.values()), selection)
    pass_together(list(registers.values()), years, account)
    time = mid_years(years)
    population = people or mean_population(data, years, np.ones(len(time), np.bool_), account)
    rows = []
    ages = []
    counted = []
    refusals = Account()
    for span in periods_of(years, period):
        person_years = float((population * (time > span.first_year) * (time < span.last_year + 1)).sum())
        try:
            rates = {event: _events(one, span, account) / person_years for event, one in registers.items()}
            growth = _growth(data, rates, span, account) if growth_rate is None else growth_rate
            from_deaths = entry == "deaths" or "births" not in rates
            level = level_for_birth_rate(family, growth, rates["deaths"] + growth if from_deaths else rates["births"])
        except MethodError as error:
            refusals.note("no-result", f"No result for {years_of(span)}: {error}")
            continue
        row, by_age = _described(family, level, growth, rates.get("marriages"), childbearing_age)
        status = {"status": statuses(list(registers.values()), [span])[0]} if selection.fill else {}
        rows.append({"year": span.first_year, "last_year": span.last_year, **row, **status})
        ages.append(by_age.assign(year=span.first_year)[["year", *by_age]].assign(**status))
        counted.append({event: rate * person_years for event, rate in rates.items()})
    if not rows:
        raise MethodError(refusals.fallbacks[0], code="no-result")
    account.fallbacks += refusals.fallbacks
    table = pd.DataFrame(rows)
    _warn_if_implausible(table, pd.DataFrame(counted), account)
    entry = entry or next(name for name, needed in _EVENTS_OF_ENTRY.items() if set(needed) <= set(registers))
    title = f"{data.place}, {years_of(years)}: stable populations entered by {entry}, {family.title()} family"
    return StableFit("stable", title, table, *account.labels(), pd.concat(ages, ignore_index=True))


def _warn_if_implausible(table: pd.DataFrame, events: pd.DataFrame, account: Account) -> None:
    """`events` has each period's births, deaths and marriages, as far as there are any."""
    fewest = events.filter(items=["births", "deaths"]).min(axis=1)
    results = [
        Figures.of("e0", table["e0"], fewest),
        Figures.of("birth_rate", table["births_per_thousand"], fewest),
        Figures.of("death_rate", table["deaths_per_thousand"], fewest),
        Figures.of("tfr", table["grr"] / FEMALE_SHARE_OF_BIRTHS, fewest),
    ]
    if "marriages_per_thousand" in table:
        results.append(Figures.of("marriage_rate", table["marriages_per_thousand"], events["marriages"]))
    warn_if_implausible(account, list(map(Months.of_years, table["year"], table["last_year"])), *results)


def _events(register: Register, period: Months, account: Account) -> float:
    if not register.observed(period).all():
        text = f"{register.names} lacks some months. Confirmed gaps can be estimated with --fill."
        raise MethodError(text, code="broken-years")
    return register.live(period, account).total


def _growth(data: PlaceData, rates: Mapping[str, float], period: Months, account: Account) -> float:
    if "births" in rates and "deaths" in rates:
        account.assume("growth", "The rate of growth is each period's natural increase.")
        return rates["births"] - rates["deaths"]
    times = [time_of(count) for count in data.counts]
    ends = (period.first_year, period.last_year + 1)
    if len(times) < 2 or (span := np.ptp(np.clip(ends, times[0], times[-1]))) <= 0:
        text = "Growth needs both births and deaths, or a population count on each side, or --growth-rate."
        raise MethodError(text, code="no-growth")
    account.assume("growth", "The rate of growth is that between the population counts, so it includes migration.")
    return float(np.diff(np.interp(ends, times, np.log([count.people for count in data.counts])))[0] / span)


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
    stable = f"The population is closed and stable, with the mortality of the Coale-Demeny {family.title()} family."
    sexes = f"Figures are means of the two sexes. The grr takes a mean age at childbearing of {childbearing_age:g}."
    return [Note("stable", stable), Note("both-sexes", sexes)]
