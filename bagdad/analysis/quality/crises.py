"""Mortality crises of a place, and the seasons of its events."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.place import Account, Selection, sources_of, years_of
from bagdad.analysis.loader.register import filled_years, flagged_years, names_of
from bagdad.coding.periods import Months, years_asked
from bagdad.coding.phrases import counted
from bagdad.engines import crises as engine
from bagdad.errors import MethodError, UsageError
from bagdad.export.counts import refuse_years_without_data
from bagdad.export.gate import pass_gate
from bagdad.series.coverage import month_numbers
from bagdad.series.filling import FilledSeries
from bagdad.series.held import HeldSeries
from bagdad.series.tally import Tally
from bagdad.store.database import Database
from bagdad.store.series import find_series
from bagdad.validation.checking import freshly_checked

_YEARS_AROUND = 10
_HALF_A_95_PER_CENT_INTERVAL = 1.96


def crises(database: Database, selection: Selection, excess: float) -> Estimate:
    """Sound years outside those asked for still serve as their baseline."""
    if not 0 < excess < np.inf:
        raise UsageError(f"--excess is a fraction above zero, such as 0.5, not {excess:g}.")
    account = Account()
    with sources_of(database, selection, ("deaths",)) as sources:
        years, held = sources.years(), sources.series["deaths"]
        sources.gate("deaths", years, account)
    account.series += [series.info for series in held]
    around = Months.of_years(years.first_year - _YEARS_AROUND, years.last_year + _YEARS_AROUND)
    months, asked = month_numbers(around), slice(_YEARS_AROUND, -_YEARS_AROUND)
    whole = sources.whole_years("deaths", around)
    deaths, filled = np.zeros(len(whole)), np.zeros(len(whole), dtype=np.bool_)
    for series in held:
        tally, seen = Tally.of(series, around, ~series.stillborn), series.observed(months).reshape(-1, 12)
        deaths += (tally.monthly * seen).sum(axis=1) + tally.year_only * seen.any(axis=1)
        doubted = series.in_gaps(months, "suspected") & ~years.holds(months)
        whole &= ~tally.spanned & ~doubted.reshape(-1, 12).any(axis=1)
        if isinstance(series, FilledSeries):
            filled |= series.filled(months).reshape(-1, 12).any(axis=1)
    deaths[~whole] = np.nan
    baseline = np.where(filled, np.nan, deaths)
    normal = engine.normal_deaths(baseline)
    judged = ~np.isnan(baseline + normal)
    if not judged[asked].any():
        raise MethodError(
            f"{names_of(held)} has no year in {years_of(years)} with {engine.FEWEST_YEARS_FOR_A_NORM} whole years "
            "among the eleven around it, so there is no norm to judge by. Import more years."
        )
    is_crisis = engine.is_crisis(baseline, normal, excess)
    columns: dict[str, Any] = {
        "deaths": deaths,
        "normal": normal,
        "excess": baseline / np.where(normal > 0, normal, np.nan) - 1,
        "intensity": engine.intensity(baseline, baseline),
        "chance": engine.chance_of_so_many(baseline, normal),
        "crisis": pd.arrays.BooleanArray(is_crisis, ~judged),
        "status": np.select([~whole, filled], ["missing", "filled"], "observed"),
    }
    table = pd.DataFrame({"year": np.arange(years.first_year, years.last_year + 1)})
    table = table.assign(**{name: column[asked] for name, column in columns.items()})
    if selection.fill:
        table["low"], table["high"] = filled_years(held, years, deaths[asked])
    account.assumptions += [
        "Normal deaths are the centred 11-year mean without its two highest and two lowest years. "
        f"A crisis is {excess:.0%} above that.",
        "Intensity is deaths less the mean of the ten preceding years, over their standard deviation.",
        "Chance is how often luck alone gives so many deaths in a normal year.",
    ]
    if unjudged := flagged_years(~judged[asked], years.first_year):
        account.fallbacks.append(f"Not judged, for being missing, filled or too near to such years: {unjudged}.")
    summary = {"crises": flagged_years(is_crisis[asked], years.first_year) or "none"}
    title = f"{sources.place}, {years_of(years)}: mortality crises"
    return Estimate("crises", title, table, *account.labels(), summary=summary)


def seasonality(
    database: Database, names: Sequence[str], first: int | None, last: int | None, *, unchecked: bool
) -> Estimate:
    """Return twelve rows for each series of events that has months."""
    asked, account, tables = years_asked(first, last), Account(), []
    with freshly_checked(database, lambda connection: find_series(connection, names)) as (connection, chosen):
        events = [info for info in chosen if info.can_have_gaps]
        if not events:
            raise MethodError(f"{', '.join(names)} has no births, deaths or marriages. Name a series of events.")
        refuse_years_without_data(events, asked)
        account.fallbacks += pass_gate(connection, events, asked, unchecked=unchecked)
        held = [HeldSeries.load(connection, info) for info in events]
    for series in held:
        taken_as_they_stand = replace(series, gaps=[gap for gap in series.gaps if gap.state != "suspected"])
        if (table := seasons_of(taken_as_they_stand, asked, account.fallbacks)) is not None:
            tables.append(table)
            account.series.append(series.info)
    if not tables:
        raise MethodError(f"{account.fallbacks[-1]} Choose other years, or import the months.")
    account.assumptions.append("The index is of events a day, with 100 as the mean of the twelve months.")
    account.assumptions.append("The 95% intervals show chance alone. One epidemic can make a month stand out.")
    title = f"{', '.join(dict.fromkeys(info.place for info in account.series))}: seasons"
    return Estimate("seasonality", title, pd.concat(tables, ignore_index=True), *account.labels())


def seasons_of(series: HeldSeries, asked: Months, notes: list[str]) -> pd.DataFrame | None:
    """Only years that are sound throughout count, since part of a year would favour its months."""
    name, covered = series.info.name, series.coverage.months or asked
    tally = Tally.of(series, covered, ~series.stillborn)
    within = asked.holds(12 * tally.years)
    used = within & tally.sound.all(axis=1) & ~tally.annual
    events = tally.monthly[used].sum(axis=0)
    if not events.any():
        notes.append(f"{name} has no whole year by months there.")
        return None
    notes.append(f"{name}: the whole years are {flagged_years(used, covered.first_year)}.")
    if without := tally.year_only[used].sum():
        notes.append(f"{name}: {counted(without, 'event')} of unknown month left out.")
    index, error = engine.seasonal_indices(events)
    margin = _HALF_A_95_PER_CENT_INTERVAL * error
    columns = {"events": events, "index": index, "low": np.maximum(index - margin, 0), "high": index + margin}
    return pd.DataFrame({"series": name, "month": np.arange(1, 13)} | columns)
