"""The intervals of a life table: chance in the registered deaths, the fill, and a stated range of completeness."""

from collections.abc import Callable

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.raised_events import at_the_ends_of_the_range, error_of_the_fill, share_registered
from bagdad.analysis.mortality.preparation import LifeTableOptions, PreparedTable
from bagdad.engines.arrays import FloatArray
from bagdad.engines.life_table import LifeTable
from bagdad.engines.resampling import interval, resampled

_COLUMNS = ("qx", "lx", "ex")


def table_intervals(
    sources: PlaceData,
    prepared: PreparedTable,
    prepare: Callable[[PlaceData], PreparedTable],
    options: LifeTableOptions,
    account: Account,
) -> dict[str, FloatArray]:
    """Return the columns `qx_low` to `ex_high`, or none without draws or a range. `prepare` starts afresh."""
    if prepared.intervals is not None:
        return prepared.intervals
    ends = at_the_ends_of_the_range(sources, prepared.years)
    if not options.draws and not ends:
        return {}
    versions = [(sources, prepared), *((data, prepare(data)) for data in ends)]
    tables = [_versions(data, one, options).regrouped(prepared.age) for data, one in versions]
    columns = {}
    for name in _COLUMNS:
        lows, highs = np.stack([interval(getattr(table, name)) for table in tables], axis=1)
        columns[f"{name}_low"] = lows.min(axis=0)
        columns[f"{name}_high"] = highs.max(axis=0)
    _say_what_they_cover(sources, prepared, options, account, has_a_range=bool(ends))
    return columns


def _versions(sources: PlaceData, prepared: PreparedTable, options: LifeTableOptions) -> LifeTable:
    """Return a table for each draw, or the one table on an axis of its own."""
    if not options.draws:
        return prepared.build(prepared.counts[None]).table
    deaths = sources.series["deaths"]
    counts = resampled(
        prepared.counts,
        options.draws,
        options.seed,
        share_with_an_age=prepared.share_with_an_age * share_registered(deaths, prepared.years),
        error_of_the_total=error_of_the_fill(deaths, prepared.years),
    )
    return prepared.build(counts).table


def _say_what_they_cover(
    sources: PlaceData, prepared: PreparedTable, options: LifeTableOptions, account: Account, *, has_a_range: bool
) -> None:
    if not options.draws:
        account.assume(
            "stated-range",
            "The intervals span the stated range of completeness, and nothing else. Add chance and any fill "
            "with --draws 1000.",
        )
        return
    text = f"The 95% intervals come from {options.draws:,} resamplings of the deaths, with seed {options.seed}. "
    included = []
    if sources.series["deaths"].filled_years(prepared.years).any():
        included.append("the error in the number of filled deaths")
    if has_a_range:
        included.append("the whole stated range of completeness")
    if included or sources.selection.completeness:
        text += f"They include {', and '.join(['chance in the deaths that were really registered', *included])}. "
        text += "They leave out errors in the ages, the births, the population, and the other assumptions."
    else:
        text += "They show chance alone, not errors in the sources or the assumptions."
    account.assume("resampling", text)
