"""Crude death and birth rates by period, with the death rate split by age (Clerici and Rossi)."""

from collections.abc import Sequence
from functools import reduce
from itertools import pairwise

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.mean_population import mean_population
from bagdad.analysis.loader.place import PlaceData, load_place
from bagdad.analysis.loader.raised_events import at_the_ends_of_the_range, mean_completeness, statuses
from bagdad.analysis.loader.selection import Selection, periods_of, years_of
from bagdad.analysis.mortality.parish_methods import whole_years_of_deaths
from bagdad.analysis.plausibility import TOO_FEW_EVENTS, Figures, warn_if_implausible
from bagdad.coding.periods import Months
from bagdad.engines.age_classes import AGES, OLDEST, grouped
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.engines.crude_rates import infant_relations, parts_of_the_death_rate
from bagdad.engines.plausibility import DECADE, decades
from bagdad.engines.stable import implied_e0
from bagdad.errors import MethodError, UsageError
from bagdad.series.aged_rows import ByAge, ModelPattern
from bagdad.series.population import PopulationCount
from bagdad.store.database import Database

_PER_THOUSAND = 1000
_WRONG_Q0 = (
    "The likely cause is under-registration: of infants' deaths if it is too low, and of births if too high. "
    "Run `bagdad check`, and see whether infants were given an age."
)


def crude_rates(
    database: Database, selection: Selection, *, split_at: Sequence[int], period: int | None, people: float | None
) -> Estimate:
    """`people` is a mean population to use in every period, in place of the counts."""
    if list(split_at) != sorted(set(split_at)) or not all(0 <= age <= OLDEST for age in split_at):
        raise UsageError(f"Give the ages to split at in rising order, and up to {OLDEST}, as in 1,10.")
    if people is not None and not 0 < people < np.inf:
        raise UsageError(f"A population must be a number above zero, not {people:g}.")
    age = np.union1d([0], split_at).astype(np.int64)
    account = Account()
    sources = load_place(database, selection)
    years = sources.years()
    frame = _rates(sources, years, age, account, period=period, people=people)
    ends = [
        _rates(data, years, age, Account(), period=period, people=people)
        for data in at_the_ends_of_the_range(sources, years)
    ]
    if ends:
        frame = frame.assign(**_spanning([frame, *ends]))
        text = (
            "The intervals span the stated range of completeness, and any fill's 95% interval. They leave out chance."
        )
        account.assume("stated-range", text)
    periods = list(map(Months.of_years, frame["year"], frame["last_year"]))
    if selection.fill:
        frame["status"] = statuses([sources.series["deaths"], sources.series["births"]], periods)
    _warn_if_implausible(sources, frame, periods, account)
    return Estimate("crude-rates", f"{sources.place}, {years_of(years)}: crude rates", frame, *account.labels())


def _rates(
    sources: PlaceData, years: Months, age: IntArray, account: Account, *, period: int | None, people: float | None
) -> pd.DataFrame:
    whole = whole_years_of_deaths(sources, years, account)
    if people is None:
        population = mean_population(sources, years, whole, account)
    else:
        population = np.full(len(whole), people)
        account.counts.append(PopulationCount(None, years.first_year, people))
    periods = _periods(sources, years, whole, period)
    by_age = _deaths_by_age(sources, years, whole, periods, age, account)
    births = _births(sources, years, whole, periods, account)

    within = [whole & part.holds(12 * np.arange(years.first_year, years.last_year + 1)) for part in periods]
    length = np.sum(within, axis=1)
    person_years = np.array(within) @ population
    deaths = by_age[:, -1]
    in_classes = grouped(by_age[:, :-1], age)
    columns = {
        "year": [part.first_year for part in periods],
        "last_year": [part.last_year for part in periods],
        "years": length,
        "population": person_years / length,
        "deaths": deaths,
    }
    rates = {"m": deaths / person_years}
    if len(age) > 1 and not np.isnan(in_classes).all():
        parts = parts_of_the_death_rate(in_classes, person_years)
        rates |= {f"m_{name}": part for name, part in zip(class_names(age), parts.T, strict=True)}
        rates |= {f"m_0_{age[end] - 1}": parts[:, :end].sum(axis=1) for end in range(2, len(age))}
    if not np.isnan(births).all():
        relations = infant_relations(births, by_age[:, 0], deaths, person_years)
        columns["births"] = births
        rates["n"] = relations.birth_rate
        if not np.isnan(by_age[:, 0]).all():
            columns["q0"] = relations.infant_mortality
            rates |= {"m_less_qn": relations.above_1_roughly, "m_above_1": relations.above_1}
            account.assume("people-under-1", "The people under 1 are the births less 0.6 of the infants' deaths.")
    for rate, event, totals in (("m", "deaths", deaths), ("n", "births", births)):
        if sources.selection.fill and rate in rates:
            low, high = sources.series[event].fill_intervals(periods, totals)
            rates |= {f"{rate}_low": low / person_years, f"{rate}_high": high / person_years}
    return pd.DataFrame(columns | {f"{name}_per_1000": _PER_THOUSAND * rate for name, rate in rates.items()})


def _spanning(versions: Sequence[pd.DataFrame]) -> dict[str, FloatArray]:
    """Return the least and the most of each rate in any of the tables, or in the intervals of their fills."""
    columns = {}
    for rate, unit in (("m", "_per_1000"), ("n", "_per_1000"), ("q0", "")):
        if rate + unit in versions[0]:
            names = [rate + unit, f"{rate}_low{unit}", f"{rate}_high{unit}"]
            figures = pd.concat([version.filter(items=names) for version in versions], axis=1)
            columns[names[1]] = figures.min(axis=1).to_numpy()
            columns[names[2]] = figures.max(axis=1).to_numpy()
    return columns


def _warn_if_implausible(sources: PlaceData, frame: pd.DataFrame, periods: list[Months], account: Account) -> None:
    """Chance is that of the events which were registered."""
    thousands = frame["population"] * frame["years"] / _PER_THOUSAND
    of_deaths = mean_completeness(sources.series["deaths"], periods)
    results = [Figures.rate("death_rate", of_deaths * frame["deaths"], of_deaths * thousands)]
    if "births" in frame:
        of_births = mean_completeness(sources.series["births"], periods)
        results.append(Figures.rate("birth_rate", of_births * frame["births"], of_births * thousands))
    warn_if_implausible(account, periods, *results)
    if "births" in frame:
        _warn_of_the_implied_e0(frame.assign(thousands=thousands, registered=of_deaths * frame["deaths"]), account)
    if "q0" in frame:
        births = of_deaths * frame["births"]
        warn_if_implausible(account, periods, Figures.rate("q0", frame["q0"] * births, births), cause=_WRONG_Q0)


def _warn_of_the_implied_e0(frame: pd.DataFrame, account: Account) -> None:
    """Two low rates can each be credible, and yet not together. A few healthy years prove nothing, so take decades."""
    known = frame.dropna(subset="births")
    starts = decades(known["years"].to_numpy(dtype=np.float64))
    by_decade = known.groupby(np.searchsorted(starts, np.arange(len(known)), side="right"))
    sums = by_decade[["years", "births", "deaths", "thousands", "registered"]].sum()
    if sums["years"].min() < DECADE:
        return
    rates = sums[["births", "deaths"]].div(_PER_THOUSAND * sums["thousands"], axis=0)
    e0 = [implied_e0(birth_rate, death_rate) for birth_rate, death_rate in rates.to_numpy()]
    periods = list(map(Months.of_years, by_decade["year"].min(), by_decade["last_year"].max()))
    cause = f"That is what the birth and death rates together imply, in a stable population. {TOO_FEW_EVENTS}"
    warn_if_implausible(account, periods, Figures.of("e0", e0, sums["registered"]), cause=cause)


def class_names(age: IntArray) -> list[str]:
    """Return `0`, `1_9` and `10_plus` for the classes that start at 0, 1 and 10."""
    closed = [str(first) if after == first + 1 else f"{first}_{after - 1}" for first, after in pairwise(age)]
    return [*closed, f"{age[-1]}_plus"]


def _periods(sources: PlaceData, years: Months, whole: BoolArray, length: int | None) -> list[Months]:
    """Return the periods that have a whole year. By default each year is one, and so is each span of one count."""
    periods = periods_of(years, 1 if length is None else length)
    if length is None:
        spans = sources.spans(years)
        periods = sorted([*spans, *(year for year in periods if not any(map(year.overlaps, spans)))])
    observed = 12 * (years.first_year + np.flatnonzero(whole))
    return [part for part in periods if part.holds(observed).any()]


def _deaths_by_age(
    sources: PlaceData, years: Months, whole: BoolArray, periods: list[Months], age: IntArray, account: Account
) -> FloatArray:
    """Return each period's deaths at each of `AGES`, NaN if most have no age, and then their total."""
    for span in sources.spans(years):
        if sum(map(span.overlaps, periods)) > 1:
            raise MethodError(
                f"The deaths of {years_of(span)} are one count. Choose a --period that takes it whole.", code="span"
            )
    rows = sources.events("deaths", years, account, whole)
    pattern = ModelPattern.fitting(rows) if rows.with_an_age.total else None
    by_age = np.full((len(periods), len(AGES) + 1), np.nan)
    ageless = np.zeros(len(whole), dtype=np.bool_)
    for number, part in enumerate(periods):
        own = rows.take(part.holds(12 * rows.year))
        by_age[number, -1] = own.total
        if pattern and own.with_an_age.total > own.total / 2:
            by_age[number, :-1] = ByAge.of(own, part, pattern.deaths).pooled
        elif pattern and not own.total:
            by_age[number] = 0
        else:
            ageless[part.first_year - years.first_year : part.last_year + 1 - years.first_year] = True
    text = "Half of the deaths or more have no age in {}, so the rate is not split there."
    account.note_years("rate-not-split", text, ageless, years)
    aged = rows.take(~ageless[rows.year - years.first_year])
    if pattern and aged.total:
        classes = np.union1d(age, [1]) if sources.series["births"] else age
        shared = ByAge.of(aged, years, pattern.deaths)
        account.fallbacks += [*shared.sharing_notes(classes, "death", str(pattern)), *shared.warnings_of_deaths()]
    return by_age


def _births(sources: PlaceData, years: Months, whole: BoolArray, periods: list[Months], account: Account) -> FloatArray:
    """Return each period's births in the years that count for its deaths, or NaN if any of those lacks them."""
    births = np.full(len(periods), np.nan)
    if not sources.series["births"]:
        account.note("no-births", "There is no series of births, so no birth rate and no infant mortality.")
        return births
    observed = sources.whole_years("births", years)
    spans = sources.spans(years, "births")
    reach = reduce(Months.joined, spans, years)
    before = years.first_year - reach.first_year
    only = np.pad(whole, (before, reach.last_year - years.last_year))
    by_year = sources.events("births", reach, account, only).by_year(reach)[before:]
    lacking = np.zeros(len(whole), dtype=np.bool_)
    for number, part in enumerate(periods):
        own = slice(part.first_year - years.first_year, part.last_year + 1 - years.first_year)
        uncut = all(part.joined(span) == part and whole[own].all() for span in spans if span.overlaps(part))
        if uncut and observed[own][whole[own]].all():
            births[number] = by_year[own].sum()
        else:
            lacking[own] = True
    account.note_years("births-unknown", "Births are not known for {}.", lacking, years)
    return births
