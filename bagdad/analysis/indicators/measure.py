"""One figure of the table, and the kinds of figure that several indicators share."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bagdad.analysis.loader.acts import Acts
from bagdad.coding.periods import Months
from bagdad.engines import intervals
from bagdad.engines.intervals import Interval


@dataclass(frozen=True)
class Measure:
    """`events` are those behind the figure, and `unstated` those that lack an item which it needs."""

    indicator: str
    period: Months
    interval: Interval
    events: float
    unstated: float = 0.0
    base: float = math.nan  # of a rate: what its events are divided by
    filled: bool = False
    far_from_a_count: bool = False
    many_without_an_age: bool = False


def scaled(interval: Interval, factor: float) -> Interval:
    value, low, high = interval
    return factor * value, factor * low, factor * high


def share_of(indicator: str, period: Months, acts: Acts, variable: str, *codes: str) -> Iterator[Measure]:
    """Give the share with one of the codes, among the acts that state the variable, if any does."""
    found = acts.codes(variable)
    if stated := acts.count(found != ""):
        share = acts.count(np.isin(found, codes)) / stated
        yield Measure(indicator, period, intervals.wilson(share, stated), stated, acts.count(found == ""))
