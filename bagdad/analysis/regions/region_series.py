"""A region's estimated totals as series that the bank can hold, and that can be projected."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pandas as pd

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.region import OpenSeries, Region
from bagdad.analysis.loader.stored_estimates import EstimatedCounts, store_estimates
from bagdad.coding.names import series_name, slug
from bagdad.coding.periods import Months
from bagdad.engines.age_classes import grouped
from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.engines.coale_demeny import ABRIDGED_AGES
from bagdad.errors import UsageError
from bagdad.series.aged_rows import AgedRows, ByAge, ModelPattern
from bagdad.store.database import Database

_CLASSES = ABRIDGED_AGES[ABRIDGED_AGES <= 80]
_AGES = (
    *(f"{first}-{after - 1}" if after > first + 1 else "0" for first, after in pairwise(_CLASSES)),
    "80+",
    "unknown",
)


def series_of_the_region(region: Region, totals: pd.DataFrame, name: str) -> list[EstimatedCounts]:
    """Return each event's yearly totals, the deaths by age if the sample's are; and the souls, unless they are held."""
    assert region.years is not None
    deaths = region.rows("deaths", region.years) if region.registers("deaths") else None
    estimates = estimated_events(totals, region.years, deaths, region.open_series)
    if region.souls_series != series_name(name, "population"):
        year = _years_counted(region, region.years)
        souls = region.all_souls(year.astype(np.float64))
        estimates.append(
            EstimatedCounts("population", year, souls, open_sources=_open_sources(region.open_series, "population"))
        )
    return estimates


def estimated_events(
    totals: pd.DataFrame, years: Months, deaths: AgedRows | None, open_series: OpenSeries
) -> list[EstimatedCounts]:
    """The estimated deaths get the ages of the recorded `deaths`."""
    estimates = []
    for event, rows in totals.dropna(subset="total").groupby("event", sort=False):
        year = rows["year"].to_numpy()
        total = rows["total"].to_numpy()
        errors = {str(at): float(error) for at, error in zip(year, rows["standard_error"], strict=True) if error >= 0}
        estimate = EstimatedCounts(
            str(event), year, total, standard_errors=errors, open_sources=_open_sources(open_series, str(event))
        )
        shares = _shares_by_age(deaths, years) if deaths and event == "deaths" else None
        if shares is not None:
            by_age = total[:, None] * shares[year - years.first_year]
            estimate = replace(estimate, year=year.repeat(len(_AGES)), value=by_age.ravel(), age=_AGES * len(year))
        estimates.append(estimate)
    return estimates


def check_store(store: str | None, period: int, parishes: Sequence[str] = ()) -> None:
    if store is None:
        return
    if period != 1 or not slug(store) or "/" in store:
        raise UsageError("--store takes the name of a place, and stores single years, so it does not go with --period.")
    if slug(store) in parishes:
        raise UsageError(f"{store} is one of the parishes. Give --store another name for the region.")


def store_region(
    database: Database, author: str, place: str, estimates: Sequence[EstimatedCounts], origin: str, account: Account
) -> tuple[int, list[str]]:
    with database.write() as connection:
        stored = store_estimates(connection, author, place, estimates, origin)
    if any(one.open_sources for one in estimates):
        text = "what was stored rests on series that are not validated, and has the error unchecked-sources."
        account.warn("unchecked-sources", text)
    return stored


def _open_sources(open_series: OpenSeries, event: str) -> list[str]:
    """Every total rests on the souls too."""
    return [series.name for series in open_series if series.event in (event, "population")]


def _shares_by_age(rows: AgedRows, years: Months) -> FloatArray | None:
    """Return the shares of `_AGES` in each year's deaths, over all the parishes observed."""
    if not (stated := rows.with_an_age).total:
        return None
    known = grouped(ByAge.of(stated, years, ModelPattern.fitting(stated).deaths).total, _CLASSES)
    shares = ratio(known, rows.by_year(years)[:, None])
    return np.column_stack([shares, np.maximum(1 - shares.sum(axis=1), 0)])


def _years_counted(region: Region, years: Months) -> IntArray:
    """Return the years of the counts. Between them the souls are interpolated, and would pass for migration."""
    every = [region.souls] if region.souls else [parish.souls for parish in region.parishes]
    times = np.unique(np.concatenate([souls.times for souls in every]).round())
    within = sum(souls.at(times) * souls.reach(times) for souls in every) >= region.all_souls(times) / 2
    counted = times[within & (times >= years.first_year) & (times <= years.last_year + 1)]
    ends = np.array([years.first_year, years.last_year + 1.0])
    bracketed = sum(souls.at(ends) * souls.reach(ends) for souls in every) >= region.all_souls(ends) / 2
    found = np.union1d(counted, ends[bracketed])
    return (found if len(found) else ends.mean(keepdims=True)).astype(np.int64)
