"""Whether each period of a population history can be trusted, and why not."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from bagdad.analysis.loader.stretches import Stretch
from bagdad.analysis.projection.soundness import figures_of, infant_deaths, tells_infants
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.historical_ranges import RANGES
from bagdad.engines.plausibility import Figures, differs, sides_outside
from bagdad.engines.population_history import History, Period
from bagdad.engines.resampling import interval
from bagdad.series.aged_rows import MANY_WITHOUT_AN_AGE

# These are judgements, not fitted.
_WIDEST_INTERVAL = 30  # years of e0; a wider one says no more than was known without the data
_FARTHEST_FROM_A_COUNT = 10  # years
_MOST_FILLED = 0.1
_MOST_MIGRATION = 0.015  # a year
_INFANTS_MAY_DIFFER_BY = 1.25
_A_PLAGUE = 3  # times the usual deaths
_VAGUEST_COMPLETENESS = 0.1  # the standard error of its logarithm
_SIDES = {"low": -1, "high": 1}
_YEARS_AROUND = 10  # on each side of a period, for tests that its own few events could not fail


@dataclass(frozen=True)
class Verdict:
    word: str  # sound, doubtful or unsupported
    reason: str


def judge(stretch: Stretch, history: History, edges: Sequence[int], periods: Sequence[Period]) -> list[Verdict]:
    """`edges` count years from the stretch's first."""
    spans = [slice(first, end) for first, end in pairwise(edges)]
    verdicts = []
    for span, period, objection in zip(spans, periods, _objections(stretch, history, edges, periods), strict=True):
        if objection:
            verdicts.append(Verdict("unsupported", objection))
        elif doubts := [*_doubts_of_the_registers(history, span, period), *_other_doubts(stretch, history, span)]:
            verdicts.append(Verdict("doubtful", "; ".join(doubts)))
        else:
            verdicts.append(Verdict("sound", ""))
    return verdicts


def _objections(stretch: Stretch, history: History, edges: Sequence[int], periods: Sequence[Period]) -> list[str]:
    """Return why each period has no estimate, or nothing."""
    bounds = np.array(edges)
    first = stretch.years.first_year + bounds[:-1]
    last = stretch.years.first_year + bounds[1:] - 1
    estimates = {name: np.array([getattr(period, name)[0] for period in periods]) for name in ("e0", "tfr")}
    registered = np.array([stretch.accounts.births, stretch.accounts.deaths]) * stretch.accounts.registered
    with_a_plague = np.logical_or.reduceat(_plagues(stretch.accounts.deaths)[: edges[-1]], edges[:-1])
    found = [""] * len(periods)
    for figures in figures_of(history.flows, registered, bounds, **estimates):
        sides = sides_outside(figures, first, last)
        excused = with_a_plague & (sides == _SIDES.get(RANGES[figures.measure].deadly))
        for row in np.flatnonzero(sides * ~excused).tolist():
            text = f"{RANGES[figures.measure].name} would be {figures.values[row]:,.1f}, which is not credible"
            found[row] = found[row] or text
    for row in np.flatnonzero(_beyond_a_failure(history, bounds, np.array(found) != "")).tolist():
        found[row] = found[row] or "it is reached from the counts only through years that are not credible"
    for row, period in enumerate(periods):
        if np.isnan(period.e0[0]):
            found[row] = found[row] or "nobody died: take longer periods"
        elif np.ptp(interval(period.e0[1:])) > _WIDEST_INTERVAL:
            far = history.belief.unknowns.years_from_a_count[edges[row] : edges[row + 1]].max()
            why = "it is too far from any count" if far > _FARTHEST_FROM_A_COUNT else "take longer periods"
            found[row] = found[row] or f"life expectancy is not known to within {_WIDEST_INTERVAL // 2} years: {why}"
    return found


def _plagues(deaths: FloatArray) -> BoolArray:
    """Flag the years whose deaths are so far above those around them that they can carry a decade out of range."""
    usual = np.array([np.median(deaths[_around(slice(year, year + 1))]) for year in range(len(deaths))])
    return np.asarray(deaths > _A_PLAGUE * (usual + 1))


def _beyond_a_failure(history: History, edges: np.ndarray, failed: BoolArray) -> BoolArray:
    """Outside the counts, a period without ages takes its people from the next one in, and its faults too."""
    times = history.belief.unknowns.accounts.count_times
    earlier = edges[1:] <= times[0]
    later = edges[:-1] >= times[-1]
    beyond = ((failed & earlier)[::-1].cumsum()[::-1] > 0) | ((failed & later).cumsum() > 0)
    ageless = np.array([not history.belief.checked[first:end].any() for first, end in pairwise(edges)])
    return np.asarray(beyond & ageless)


def _doubts_of_the_registers(history: History, span: slice, period: Period) -> Iterator[str]:
    belief = history.belief
    unknowns = belief.unknowns
    is_checked = belief.checked[_around(span)].mean() >= 0.5 and belief.checked[span].any()
    is_stated = not unknowns.open_to_doubt[:, span].all()
    found, error = (values[span].mean() for values in belief.log_completeness)
    share = period.completeness[0].mean()
    if is_stated and is_checked and belief.differs(found, error):
        yield f"the ages of the dead suggest a completeness near {min(share * np.exp(found), 1):.2f}"
    elif is_stated and (share < 1 or not is_checked):
        yield "completeness is as stated"
    elif share < 1:
        yield "under-registered, and corrected" if is_checked else "completeness is carried from the years with ages"
    elif not is_checked:
        yield "too few ages to check completeness"
    elif len(unknowns.accounts.counts) < 2:
        yield "one count cannot check completeness"
    elif error > _VAGUEST_COMPLETENESS:
        yield "too few deaths to check completeness"
    elif found > 0 and belief.differs(found, error):
        yield "the dead are older than the counts imply: infants may be missing, or the counts too low"


def _other_doubts(stretch: Stretch, history: History, span: slice) -> Iterator[str]:
    flows = history.flows
    if history.belief.unknowns.years_from_a_count[span].max() > _FARTHEST_FROM_A_COUNT:
        yield "outside the counts"
    around = _around(span)
    migration = flows.net_migration[around].sum() / flows.population[:-1][around].sum()
    if abs(migration) > _MOST_MIGRATION:
        yield f"net migration of {1000 * migration:+.0f} per thousand: counts and registers may cover different people"
    if stretch.filled[span].mean() >= _MOST_FILLED:
        yield f"{stretch.filled[span].mean():.0%} filled"
    if (ageless := _share_without_an_age(stretch, history, around)) >= MANY_WITHOUT_AN_AGE:
        yield f"{ageless:.0%} of the dead have no age, and are taken to be like the others"
    if stretch.unchecked[span].any():
        yield "errors or suspected gaps are open"
    yield from _doubts_of_infants(stretch, history, around)


def _share_without_an_age(stretch: Stretch, history: History, span: slice) -> float:
    """Of the dead of the years whose ages are used."""
    dead, aged = (rows.by_year(stretch.years)[span] for rows in (stretch.deaths, stretch.deaths.with_an_age))
    used = history.aged[span]
    return float(1 - aged[used].sum() / dead[used].sum()) if dead[used].any() else 0.0


def _doubts_of_infants(stretch: Stretch, history: History, span: slice) -> Iterator[str]:
    """Hold the infant deaths per birth against what the families of tables give at the others' level of mortality."""
    registered = stretch.accounts.registered[1, span]
    infants = infant_deaths(stretch.deaths, stretch.years)[span] * registered
    births = stretch.accounts.births[span] * registered
    lowest, highest = history.infant_mortality_of_the_families(span)
    aged = (history.aged & tells_infants(stretch.deaths, stretch.years))[span]
    recorded = Figures.rate("q0", infants[aged].sum(), births[aged].sum())
    if aged.any() and recorded.values[0] < lowest and differs(recorded, lowest, factor=_INFANTS_MAY_DIFFER_BY)[0]:
        yield "few infant deaths for the mortality of the others: some may be unregistered"
    # Where few have an age, the infants who have one are still a floor.
    recorded = Figures.rate("q0", infants[~aged].sum(), births[~aged].sum())
    if not aged.all() and recorded.values[0] > highest and differs(recorded, highest, factor=_INFANTS_MAY_DIFFER_BY)[0]:
        yield f"the registers have {recorded.values[0]:.3f} infant deaths a birth, far more than projected"


def _around(span: slice) -> slice:
    return slice(max(span.start - _YEARS_AROUND, 0), span.stop + _YEARS_AROUND)
