"""Why an indicator may be wrong, beyond its interval."""

import math
from collections.abc import Sequence
from itertools import groupby

import numpy as np

from bagdad.analysis.indicators.definitions import DEFINITIONS
from bagdad.analysis.indicators.measure import Measure
from bagdad.analysis.loader.account import Account
from bagdad.analysis.plausibility import Figures, warn_if_implausible
from bagdad.coding.spans import merged_spans, spans_text
from bagdad.engines.intervals import Z

DOUBTS = {
    "implausible": "it is outside what populations have shown. Look for acts that are missing or wrongly coded.",
    "mostly-unstated": "most of the acts lack the item, and those that have it may be unlike the rest.",
    "many-unknown-ages": "a tenth or more of the dead have no age. If those are mostly adults, the figure is too high.",
    "far-from-a-count": "the population is a guess, since no count is near.",
}

_STANDARD_ERRORS = 3  # a table has many rows, so some would pass a 95% margin by chance
_OF_CHILDREN = ("q0", "q1_4", "neonatal")  # they are not given at all if most ages are unstated


def doubts_of(measures: Sequence[Measure], account: Account) -> list[str]:
    """Warn of each doubt, and return its code, or "", for each of one place's sorted measures."""
    doubts = []
    for name, group in groupby(measures, key=lambda measure: measure.indicator):
        alike = list(group)
        warned = _outside_the_historical_ranges(name, alike, account)
        found = ["" if done else _doubt(measure) for measure, done in zip(alike, warned, strict=True)]
        for doubt in filter(None, dict.fromkeys(found)):
            periods = [measure.period for measure, its in zip(alike, found, strict=True) if its == doubt]
            years = spans_text(merged_spans((period.first_year, period.last_year) for period in periods))
            account.warn(doubt, f"{name} in {years}: {DOUBTS[doubt]}")
        doubts += np.where(warned, "implausible", found).tolist()
    return doubts


def _outside_the_historical_ranges(name: str, measures: Sequence[Measure], account: Account) -> list[bool]:
    known = DEFINITIONS[name].plausible
    if not isinstance(known, str):
        return [False] * len(measures)
    cause = None
    if known == "growth":
        figures = Figures.of(known, [np.clip(0, *measure.interval[1:]) for measure in measures])
        cause = "The likely cause is a register that lacks many events, or a wrong population count."
    else:
        figures = Figures.rate(known, [one.events for one in measures], [one.base for one in measures])
    if known == "q0":
        cause = "The likely cause is missing burials or baptisms of infants."
    return list(warn_if_implausible(account, [measure.period for measure in measures], figures, cause=cause))


def _doubt(measure: Measure) -> str:
    if measure.unstated > measure.events and measure.indicator not in _OF_CHILDREN:
        return "mostly-unstated"
    limits = DEFINITIONS[measure.indicator].plausible
    if not isinstance(limits, str):
        value = measure.interval[0]
        margins = [0 if math.isnan(end) else end - value for end in measure.interval[1:]]
        low, high = (value + margin * _STANDARD_ERRORS / Z for margin in margins)
        if high < limits[0] or low > limits[1]:
            return "implausible"
    if measure.many_without_an_age:
        return "many-unknown-ages"
    return "far-from-a-count" if measure.far_from_a_count else ""
