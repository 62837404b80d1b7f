"""A region's events without counts of souls: each parish's missing years are estimated from the others'."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.collection import Collection, load_collection
from bagdad.analysis.loader.region import RegionRequest
from bagdad.analysis.loader.selection import flagged_years, periods_of, years_of
from bagdad.analysis.regions.region_series import check_store, estimated_events, store_region
from bagdad.analysis.regions.regional_total import RegionalTotal
from bagdad.coding.periods import Months
from bagdad.coding.phrases import listed
from bagdad.engines.arrays import FloatArray, ratio
from bagdad.engines.chain import chained, linked, lognormal_interval
from bagdad.errors import MethodError, UsageError
from bagdad.store.database import Database

_THIN_SHARE = 0.25  # of a total that is recorded


def chain_total(
    database: Database, author: str, request: RegionRequest, *, period: int, store: str | None
) -> RegionalTotal:
    if request.population is not None or request.strata or request.design:
        raise UsageError("The chain method uses no souls and no sample. Leave out --population, --strata and --design.")
    account = Account()
    collection = load_collection(database, request, account)
    check_store(store, period, [parish for parishes in collection.registers.values() for parish in parishes])
    account.fallbacks = account.in_brief()
    frames = []
    used = {}
    for event in request.events:
        if event not in collection.registers:
            account.note("no-series", f"No parish has a series of {event}.")
            continue
        used[event], counts = _linked_counts(collection, event, account)
        frames.append(chain_table(counts, collection.reach, periods_of(collection.years, period)).assign(event=event))
        _note_thin_years(event, frames[-1], account)
    table = pd.concat(frames, ignore_index=True)
    table.insert(0, "event", table.pop("event"))
    if table["total"].isna().all():
        raise MethodError(f"No parish has a whole year in {years_of(collection.years)}.", code="no-years")
    _warn_of_unequal_parishes(used, account)
    account.assume(
        "estimator",
        "A parish existed in the years that it lacks, and shared the others' ups and downs. The total is of these "
        "parishes only, without stillbirths.",
    )
    account.assume(
        "shared-completeness",
        "If the registers all grew more complete, that passes for growth, and the 95% intervals do not show it.",
    )
    parishes = {parish for its in used.values() for parish in its}
    batch = None
    names: list[str] = []
    if store is not None:
        deaths = collection.rows("deaths") if "deaths" in used else None
        estimates = estimated_events(table, collection.years, deaths, collection.open_series)
        origin = f"from {len(parishes)} parishes, by the chain method"
        batch, names = store_region(database, author, store, estimates, origin, account)
    inputs = [
        f"{event}: {listed([collection.registers[event][one].names for one in its])}" for event, its in used.items()
    ]
    _, assumptions, fallbacks = account.labels()
    return RegionalTotal(
        "regional-total",
        f"{store or collection.name}, {years_of(collection.years)}: totals by the chain method",
        table,
        inputs=tuple(inputs),
        assumptions=assumptions,
        fallbacks=fallbacks,
        batch=batch,
        stored=tuple(names),
        summary={f"parishes_with_{event}": len(its) for event, its in used.items()},
    )


def chain_table(counts: FloatArray, reach: Months, periods: Sequence[Months]) -> pd.DataFrame:
    """Return each period's total. `counts` is by `linked` parish and by year of `reach`."""
    chain = chained(counts)
    first = np.array([period.first_year for period in periods])
    last = np.array([period.last_year for period in periods])

    def by_period(values: FloatArray) -> FloatArray:
        return np.add.reduceat(values[..., : last[-1] + 1 - reach.first_year], first - reach.first_year, axis=-1)

    recorded = by_period(np.nansum(counts, axis=0))
    total = by_period(chain.totals)
    variance = by_period(chain.luck) + by_period(np.sqrt(chain.level)) ** 2
    low, high = lognormal_interval(total - recorded, variance)
    parishes = (~np.isnan(by_period(counts))).sum(axis=0)
    return pd.DataFrame(
        {
            "year": first,
            "last_year": last,
            "parishes": parishes,
            "recorded": recorded,
            "total": total,
            "low": recorded + low,
            "high": recorded + high,
            "standard_error": np.sqrt(variance),
            "cv": ratio(np.sqrt(variance), total, otherwise=np.nan),
            "status": np.select([np.isnan(total), parishes < len(counts)], ["missing", "filled"], "observed"),
        }
    )


def _linked_counts(collection: Collection, event: str, account: Account) -> tuple[list[str], FloatArray]:
    counts = collection.counts(event)
    parishes = np.array(list(collection.registers[event]))
    tied = linked(counts)
    if not tied.all():
        text = (
            f"the total of {event} leaves out {listed(parishes[~tied].tolist())}: no whole year links them to the rest."
        )
        account.warn("not-linked", text)
    return parishes[tied].tolist(), counts[tied]


def _note_thin_years(event: str, frame: pd.DataFrame, account: Account) -> None:
    first_year = int(frame["year"].iloc[0])
    lengths = frame["last_year"] + 1 - frame["year"]
    if missing := flagged_years(frame["total"].isna().to_numpy().repeat(lengths), first_year):
        account.note("no-total", f"No parish has its {event} whole in {missing}, so there is no total.")
    if thin := flagged_years((frame["recorded"] < _THIN_SHARE * frame["total"]).to_numpy().repeat(lengths), first_year):
        text = f"in {thin} under a quarter of the {event} are recorded, and the parishes that have them may be unusual."
        account.warn("few-parishes", text)


def _warn_of_unequal_parishes(used: dict[str, list[str]], account: Account) -> None:
    every = dict.fromkeys(parish for parishes in used.values() for parish in parishes)
    for event, parishes in used.items():
        if without := [parish for parish in every if parish not in parishes]:
            text = f"the total of {event} lacks {listed(without)}, which another total includes."
            account.warn("unequal-parishes", f"{text} To compare the totals, name only parishes that have each event.")
