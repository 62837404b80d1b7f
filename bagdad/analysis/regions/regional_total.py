"""A region's events, estimated from the parishes that are observed in each year."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.exposure import mid_years
from bagdad.analysis.loader.region import Region, RegionRequest, region_of
from bagdad.analysis.loader.selection import periods_of, years_of
from bagdad.analysis.regions.region_series import check_store, series_of_the_region, store_region
from bagdad.coding.periods import Months
from bagdad.coding.phrases import listed
from bagdad.engines import sampling
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, ratio
from bagdad.engines.sampling import NOTHING, Total
from bagdad.errors import MethodError, one_of
from bagdad.store.database import Database

METHODS = {
    "predictive": "Within a stratum all parishes have the same expected rate, so the sample need not be random.",
    "design": "The sample was drawn at random. The total is Horvitz and Thompson's.",
    "ratio": "The sample was drawn at random. Its weighted rate is applied to all souls.",
    "rotating": "Parishes were drawn in proportion to their souls, and stay somewhat alike from year to year.",
}

_NO_SAMPLE = Total(math.nan, math.nan, 0)


@dataclass(frozen=True)
class RegionalTotal(Estimate):
    """`batch` is the one that stored the series named in `stored`, if any were."""

    batch: int | None = None
    stored: tuple[str, ...] = ()


@dataclass(frozen=True)
class Sample:
    """By parish and period. `events` is NaN where a parish is not observed throughout, and `souls` is the mean."""

    periods: Sequence[Months]
    events: FloatArray
    souls: FloatArray
    all_souls: FloatArray
    strata: IntArray

    @classmethod
    def of(cls, region: Region, event: str, length: int) -> "Sample":
        if (years := region.years) is None or np.isnan(events := region.events(event, years)).all():
            raise MethodError(
                f"None of the parishes has a whole year of {event} there. Import some, or choose other years.",
                code="no-years",
            )
        periods = periods_of(years, length)
        times = mid_years(years)
        starts = np.arange(0, len(times), length)
        events, souls, all_souls = (
            np.add.reduceat(values, starts, axis=-1)
            for values in (events, region.by_parish(times), region.all_souls(times))
        )
        if (short := all_souls < np.where(np.isnan(events), 0, souls).sum(axis=0) * (1 - 1e-9)).any():
            raise MethodError(
                f"In {years_of(periods[short.argmax()])} the sample has more souls than the region. "
                "Check --population.",
                code="sample-too-large",
            )
        lengths = np.diff(starts, append=len(times))
        strata = np.unique([parish.stratum for parish in region.parishes], return_inverse=True)[1]
        return cls(periods, events, souls / lengths, all_souls / lengths, strata)

    @property
    def drawn(self) -> BoolArray:
        """Whether each parish is observed in any period."""
        return np.asarray(~np.isnan(self.events).all(axis=1))

    @property
    def correlation(self) -> float:
        return sampling.persistence(self.events / self.souls)


def regional_total(
    database: Database, author: str, request: RegionRequest, *, method: str, period: int, store: str | None
) -> RegionalTotal:
    method = one_of(method, METHODS, "method")
    check_store(store, period)
    with region_of(database, request) as region:
        events = [event for event in request.events if any(event in parish.series for parish in region.parishes)]
        samples = {event: Sample.of(region, event, period) for event in events or request.events}
    check_store(store, period, [parish.name for parish in region.parishes])
    account = Account(fallbacks=list(region.notes))
    account.assume("estimator", METHODS[method])
    account.assume(
        "gaps-at-random",
        "A parish is in the sample in the years that it has whole, and its gaps have nothing to do with its rates.",
    )
    account.assume(
        "even-change",
        "Souls change evenly between counts. Stillbirths are left out. The 95% intervals use Student's t.",
    )
    for event in request.events:
        if event not in samples:
            account.note("no-series", f"No parish has a series of {event}.")
    frames = []
    summary = {}
    for event, sample in samples.items():
        frames.append(_frame(event, sample, _totals(region, sample, method, account)))
        _note_thin_years(event, frames[-1], account)
        summary[f"cv_of_{event}"] = float(frames[-1]["cv"].mean())
        if method == "rotating":
            summary[f"correlation_of_{event}"] = sample.correlation
    table = pd.concat(frames, ignore_index=True)
    batch = None
    names: list[str] = []
    if store is not None:
        sampled = [parish for parish in region.parishes if parish.series]
        origin = f"from {len(sampled)} sample parishes, by the {method} method"
        estimates = series_of_the_region(region, table, store)
        batch, names = store_region(database, author, store, estimates, origin, account)
    whole = region.souls_series or (
        "the number given" if region.souls else f"the sum of {len(region.parishes)} parishes"
    )
    inputs = [f"{event}: {listed([one.names for one in region.registers(event)])}" for event in samples]
    _, assumptions, fallbacks = account.labels()
    return RegionalTotal(
        "regional-total",
        f"{store or region.name}, {table['year'].min()}-{table['last_year'].max()}: totals by the {method} method",
        table,
        inputs=(*inputs, f"population: {whole}"),
        assumptions=assumptions,
        fallbacks=fallbacks,
        batch=batch,
        stored=tuple(names),
        summary={name: value for name, value in summary.items() if not math.isnan(value)},
    )


def _totals(region: Region, sample: Sample, method: str, account: Account) -> list[Total]:
    strata = sample.strata
    if method == "rotating":
        if strata.any():
            account.note("strata-unused", "The rotating method does not use strata.")
        return sampling.rotating_totals(sample.events, sample.souls, sample.all_souls, sample.correlation)
    chances = _chances(region, sample) if method != "predictive" else np.ones(len(strata))
    drawn = sample.drawn
    totals = []
    joint = _joint_chances(region, sample) if method != "predictive" else None
    for events, souls, all_souls in zip(sample.events.T, sample.souls.T, sample.all_souls, strict=True):
        seen = ~np.isnan(events)
        groups = strata
        if not seen.any():
            totals.append(_NO_SAMPLE)
            continue
        if strata.any() and (np.bincount(strata, seen) < np.minimum(np.bincount(strata), 2)).any():
            account.note(
                "strata-merged", "Where a stratum has fewer than two parishes observed, the strata are merged."
            )
            groups = np.zeros_like(strata)
        if method == "predictive":
            # Souls outside the listed parishes are shared among the strata in proportion.
            within = np.bincount(groups, souls) * all_souls / souls.sum()
            parts = [(seen & (groups == group), float(total)) for group, total in enumerate(within)]
            totals.append(sum((sampling.predicted_total(events[at], souls[at], x) for at, x in parts), NOTHING))
            continue
        left = _reweighted(chances, souls, groups, seen, drawn)[seen]
        pairs = joint if groups is strata and (seen == drawn).all() else None
        if method == "design":
            totals.append(sampling.horvitz_thompson(events[seen], left, groups[seen], pairs))
        else:
            totals.append(sampling.ratio_total(events[seen], souls[seen], left, all_souls, groups[seen], pairs))
    return totals


def _chances(region: Region, sample: Sample) -> FloatArray:
    """Return those of the design; or else those of drawing as many parishes in proportion to their first souls."""
    drawn = sample.drawn
    souls = sample.souls[:, 0]
    if region.parishes[0].chance is not None:
        selected = np.array([parish.selected for parish in region.parishes])
        chances = np.array([parish.chance or 1.0 for parish in region.parishes])
        return _reweighted(chances, souls, sample.strata, drawn, selected)
    chances = np.ones(len(souls))
    for stratum in np.unique(sample.strata):
        within = sample.strata == stratum
        if not (at := within & drawn).any():
            raise MethodError(
                f'No parish of the stratum "{region.parishes[within.argmax()].stratum}" is in the sample.',
                code="empty-stratum",
            )
        its_souls = souls[within].sum() * sample.all_souls[0] / souls.sum()
        chances[at] = sampling.inclusion_probabilities(souls[at], int(at.sum()), its_souls)
    return chances


def _joint_chances(region: Region, sample: Sample) -> FloatArray | None:
    """They are known if the design has every parish's chance, as a plan does, and all those selected are held."""
    chances = np.array([parish.chance or np.nan for parish in region.parishes])
    selected = np.array([parish.selected for parish in region.parishes])
    is_whole = np.allclose(np.bincount(sample.strata, chances), np.bincount(sample.strata, selected))
    if is_whole and (selected == sample.drawn).all() and selected[chances == 1].all():
        return sampling.joint_chances(chances, selected, sample.strata)
    return None


def _reweighted(
    chances: FloatArray, souls: FloatArray, strata: IntArray, seen: BoolArray, drawn: BoolArray
) -> FloatArray:
    """Let the parishes of a stratum that are `seen` stand in for all that were `drawn`."""
    found, wanted = (np.bincount(strata, at * souls / chances).astype(np.float64) for at in (seen, drawn))
    return np.where(seen, chances * ratio(found, wanted)[strata], chances)


def _frame(event: str, sample: Sample, totals: Sequence[Total]) -> pd.DataFrame:
    seen = ~np.isnan(sample.events)
    recorded = np.nansum(sample.events, axis=0)
    total = np.array([one.total for one in totals])
    error = np.array([one.standard_error for one in totals])
    low, high = np.array([one.interval for one in totals]).T
    return pd.DataFrame(
        {
            "event": event,
            "year": [period.first_year for period in sample.periods],
            "last_year": [period.last_year for period in sample.periods],
            "parishes": seen.sum(axis=0),
            "sample_souls": (sample.souls * seen).sum(axis=0),
            "souls": sample.all_souls,
            "recorded": recorded,
            "total": total,
            "low": np.maximum(low, np.minimum(recorded, total)),
            "high": high,
            "standard_error": error,
            "cv": ratio(error, total, otherwise=np.nan),
        }
    )


def _note_thin_years(event: str, frame: pd.DataFrame, account: Account) -> None:
    years = Months.of_years(int(frame["year"].min()), int(frame["last_year"].max()))
    lengths = frame["last_year"] + 1 - frame["year"]
    no_total = frame["total"].isna().to_numpy().repeat(lengths)
    no_interval = frame["high"].isna().to_numpy().repeat(lengths) & ~no_total
    account.note_years("no-total", f"No parish has its {event} whole in {{}}, so there is no total.", no_total, years)
    account.note_years(
        "no-interval", f"In {{}} too few parishes have their {event} for an interval.", no_interval, years
    )
