"""The mortality of infants and children, from aged deaths and the births of the same years."""

from collections.abc import Iterator
from dataclasses import replace

from bagdad.analysis.indicators.flows import Flows
from bagdad.analysis.indicators.measure import Measure
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.acts import Acts
from bagdad.coding.periods import Months
from bagdad.engines import intervals
from bagdad.series.aged_rows import ByAge, ModelPattern

_NEONATAL_DAYS = 28
_A_MONTH = 30  # days; a child "under a month" old counts as neonatal
_A_YEAR = 365
_MOST_THAT_ARE_VAGUE = 0.25


def child_mortality(flows: Flows) -> Iterator[Measure]:
    births, deaths = (flows.data.series[event].without_fills() for event in ("births", "deaths"))
    if not (births and deaths):
        return
    years = flows.years
    whole = flows.whole_years(births, deaths)
    rows = deaths.live(years, Account(), whole)
    if not rows.with_an_age.total:
        return
    pattern = ModelPattern.fitting(rows)
    acts = Acts.of(deaths, years, Account())
    for (period, used), born in zip(flows.each_period(whole), flows.totals(births, whole), strict=True):
        own = rows.take(used[rows.year - years.first_year])
        if not born.events or own.with_an_age.total <= own.total / 2:
            continue
        by_age = ByAge.of(own, period, pattern.deaths)
        if by_age.youngest > 0 or not _tells_apart(by_age, 1):
            continue
        measures = _of_a_period(period, by_age, acts.in_years(used, years.first_year), born.events)
        yield from (replace(one, many_without_an_age=by_age.has_many_without_an_age) for one in measures)


def _of_a_period(period: Months, by_age: ByAge, acts: Acts, births: float) -> Iterator[Measure]:
    infants = float(by_age.pooled[0])
    # Deaths without an age are shared out, which adds nothing to what is known.
    known = by_age.share_with_an_age
    yield Measure(
        "q0", period, intervals.wilson(infants / births, known * births), infants, by_age.unknown, base=births
    )
    if _tells_apart(by_age, 5) and infants < births:
        children = float(by_age.pooled[1:5].sum())
        survivors = births - infants
        yield Measure(
            "q1_4", period, intervals.wilson(children / survivors, known * survivors), children, by_age.unknown
        )
    yield from _neonatal(period, acts, infants, births)


def _tells_apart(by_age: ByAge, age: int) -> bool:
    """Whether few enough of the deaths under an age come from classes that reach beyond it."""
    stated = by_age.stated
    surely = float(stated.value[stated.last < age].sum())
    return surely >= (1 - _MOST_THAT_ARE_VAGUE) * by_age.share_with_an_age * float(by_age.pooled[:age].sum())


def _neonatal(period: Months, acts: Acts, infants: float, births: float) -> Iterator[Measure]:
    """The infants whose age is fine enough give the share that died in the first four weeks."""
    live = acts.take(~acts.stillborn)
    fewest, most = live.days_of_age()
    early = live.count((fewest < _NEONATAL_DAYS) & (most <= _A_MONTH))
    late = live.count((fewest >= _NEONATAL_DAYS) & (most < _A_YEAR))
    if early + late > infants / 2:
        known = min((early + late) / infants, 1)
        deaths = infants * early / (early + late)
        yield Measure(
            "neonatal", period, intervals.wilson(deaths / births, known * births), deaths, infants * (1 - known)
        )
