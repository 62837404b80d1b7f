"""How far a register's figures can be relied on, once its gaps are filled or its events raised for completeness."""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace
from itertools import product

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.register import Register
from bagdad.coding.periods import Months
from bagdad.engines.arrays import FloatArray
from bagdad.series.filling import FilledSeries

_STANDARD_ERRORS_IN_AN_INTERVAL = 3.92


def at_the_ends_of_the_range(data: PlaceData, years: Months) -> list[PlaceData]:
    """Return the data with births and deaths each at either end of a stated range, if the years have one."""
    ranged = []
    for event in ("births", "deaths"):
        least, most = data.series[event].stated_completeness(years)
        if (least < most).any():
            ranged.append(event)
    if not ranged:
        return []
    versions = []
    for ends in product(("low", "high"), repeat=len(ranged)):
        version = copy(data)
        moved = {event: _at_one_end(data.series[event], end) for event, end in zip(ranged, ends, strict=True)}
        version.series = data.series | moved
        versions.append(version)
    return versions


def share_registered(register: Register, years: Months) -> float:
    """Return the precision of the years' events, as a share of what it would be had each been read in the register.

    Filled events add none. Where completeness differs between years, those that are raised most weigh most.
    """
    if not register.completeness and not register.filled_years(years).any():
        return 1.0
    bare = replace(register, held=[one.bare if isinstance(one, FilledSeries) else one for one in register])
    raised = bare.live(years, Account()).by_year(years)
    total = register.live(years, Account()).total
    if not raised.any():  # every event is a fill, and is as good as the neighbouring years that it copies
        return float(register.registered(years).mean())
    variance = (raised / register.registered(years)).sum()
    return float(raised.sum() ** 2 / variance / total)


def error_of_the_fill(register: Register, years: Months) -> float:
    """Return the standard error that filling gives to the total of the years, as a share of it."""
    if not register.filled_years(years).any():
        return 0.0
    total = register.live(years, Account()).total
    low, high = register.fill_intervals([years], np.array([total]))
    return float((high[0] - low[0]) / _STANDARD_ERRORS_IN_AN_INTERVAL / total) if total else 0.0


def mean_completeness(register: Register, periods: Sequence[Months]) -> FloatArray:
    return np.array([register.registered(period).mean() for period in periods])


def statuses(registers: Sequence[Register], periods: Sequence[Months]) -> list[str]:
    """Return the `status` column: a period is `filled` if any month of it is, in any of the registers."""
    return [
        "filled" if any(register.filled_years(period).any() for register in registers) else "observed"
        for period in periods
    ]


def _at_one_end(register: Register, end: str) -> Register:
    fixed = [replace(one, low=getattr(one, end), high=getattr(one, end)) for one in register.completeness]
    return replace(register, completeness=fixed)
