"""The indicators that need only counts: the crude rates, and births per marriage."""

import math
from collections.abc import Iterator

import numpy as np

from bagdad.analysis.indicators.flows import Flows, Total
from bagdad.analysis.indicators.measure import Measure, scaled
from bagdad.analysis.loader.exposure import far_from_a_count, mid_years
from bagdad.analysis.loader.mean_population import mean_population
from bagdad.engines import intervals
from bagdad.engines.intervals import Interval
from bagdad.errors import MethodError

_PER_THOUSAND = 1000
_EVENTS_OF = {
    "birth_rate": ("births",),
    "death_rate": ("deaths",),
    "marriage_rate": ("marriages",),
    "natural_increase": ("births", "deaths"),
}


def crude_rates(flows: Flows) -> Iterator[Measure]:
    data = flows.data
    registers = {name: [data.series[event] for event in events] for name, events in _EVENTS_OF.items()}
    whole = {name: flows.whole_years(*its) for name, its in registers.items() if all(its)}
    if not data.counts or not any(years.any() for years in whole.values()):
        return
    try:
        people = mean_population(data, flows.years, np.any(list(whole.values()), axis=0), flows.account)
    except MethodError as refusal:
        if refusal.code != "died-out":
            raise
        flows.account.warn(refusal.code, f"{data.place} has no rates. {refusal}")
        return
    far = far_from_a_count(data.counts, mid_years(flows.years))
    for name, years in whole.items():
        totals = [flows.totals(register, years) for register in registers[name]]
        for (period, used), *its in zip(flows.each_period(years), *totals, strict=True):
            events = _difference(*its) if len(its) == 2 else _count(*its)
            yield Measure(
                name,
                period,
                scaled(events, _PER_THOUSAND / people[used].sum()),
                events=sum(total.events for total in its),
                base=people[used].sum() / _PER_THOUSAND,
                filled=any(total.filled for total in its),
                far_from_a_count=bool(far[used].any()),
            )


def births_per_marriage(flows: Flows) -> Iterator[Measure]:
    registers = flows.data.series["births"], flows.data.series["marriages"]
    if not all(registers):
        return
    whole = flows.whole_years(*registers)
    totals = [flows.totals(register, whole) for register in registers]
    for (period, _), births, marriages in zip(flows.each_period(whole), *totals, strict=True):
        if births.events and marriages.events:
            ratio = intervals.odds(births.events, marriages.events)
            variance = ratio[0] ** 2 * sum(total.fill_variance / total.events**2 for total in (births, marriages))
            filled = births.filled or marriages.filled
            yield Measure("births_per_marriage", period, _widened(ratio, variance), marriages.events, filled=filled)


def _count(total: Total) -> Interval:
    return _widened(intervals.poisson(total.events), total.fill_variance)


def _difference(births: Total, deaths: Total) -> Interval:
    variance = sum(total.events + total.fill_variance for total in (births, deaths))
    return intervals.normal(births.events - deaths.events, max(variance, 1))


def _widened(interval: Interval, variance: float) -> Interval:
    value, low, high = interval
    margin = intervals.Z * math.sqrt(variance)
    return value, max(value - math.hypot(value - low, margin), 0), value + math.hypot(high - value, margin)
