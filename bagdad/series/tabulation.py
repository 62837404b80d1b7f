"""Records or counts become one table of counts, in which missing is never zero.

It is worked out on arrays. A DataFrame's joins take many times as long, which tells in a bank of thousands of series.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.column import Column, renumber
from bagdad.coding.periods import WHOLE_YEAR, Months, years_text
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.errors import UsageError
from bagdad.series.categories import AgeClass, Categories, categorise
from bagdad.series.coverage import month_numbers, touched
from bagdad.series.filling import FilledSeries
from bagdad.series.held import HeldSeries

# A table by its columns. Texts are a `Column`, and whole numbers that may be missing are a masked array.
Counts = dict[str, NDArray[Any] | Column[Any]]

_NO_MONTH = 13  # sorts after December
_STATUSES = ("observed", "partial", "missing", "filled")
_OBSERVED, _PARTIAL, _MISSING, _FILLED = range(len(_STATUSES))


@dataclass(frozen=True)
class _Periods:
    """The periods of a table, in order, and the one in which each of the chosen rows lies."""

    year: IntArray
    last_year: IntArray
    month: IntArray
    of_row: IntArray

    def __len__(self) -> int:
        return len(self.year)


def tabulate(series: HeldSeries, years: Months, by: Sequence[str], age_classes: Sequence[int] | None) -> pd.DataFrame:
    """Return a row for each period of the years and each category of the variables in `by`, other than `year`."""
    return as_frame(count_by(series, years, by, age_classes))


def as_frame(counts: Counts) -> pd.DataFrame:
    columns: dict[str, Any] = {}
    for name, column in counts.items():
        if isinstance(column, Column):
            columns[name] = pd.Series(column.values, dtype=str).take(column.codes).reset_index(drop=True)
        elif isinstance(column, np.ma.MaskedArray):
            columns[name] = pd.arrays.IntegerArray(column.data, np.ma.getmaskarray(column))
        else:
            columns[name] = column
    return pd.DataFrame(columns)


def count_by(series: HeldSeries, years: Months, by: Sequence[str], age_classes: Sequence[int] | None) -> Counts:
    """Return the columns of the table that `tabulate` gives."""
    rows = series.rows
    by_month = "month" in by
    chosen = rows.touching(years)
    _refuse_what_cannot_be_summed(series, chosen, years, by_month)
    periods = _periods(series, chosen, years, by_month)
    categories = {name: categorise(series, name, age_classes) for name in by if name not in ("year", "month")}
    period, labels, cell_of_row = _cells(periods, categories, chosen)
    statuses, have_figures = _statuses(series, chosen, years, periods)
    status = statuses[period]

    size = len(period)
    value = rows.value[chosen]
    estimated = series.estimated[chosen] if isinstance(series, FilledSeries) else np.zeros(len(value), dtype=np.bool_)
    has_row = _any_of(cell_of_row, size)
    recorded = _sums(cell_of_row, np.where(estimated, np.nan, value), size)
    added = np.zeros(size)
    if estimated.any():
        added = np.nan_to_num(_sums(cell_of_row, np.where(estimated, value, 0), size))
    recorded[have_figures[period] & (~has_row | (added > 0)) & np.isnan(recorded)] = 0.0
    if "sex" in categories and _is_counted_by_sex(series, categories["sex"]):
        # A period with only a total says nothing of either sex. Neither is a zero.
        known = np.array([label != UNKNOWN_CODE for label in categories["sex"].labels])[labels["sex"]]
        has_a_sex = _any_of(period[known & has_row], len(periods))
        has_events = _any_of(period[recorded > 0], len(periods))
        undivided = known & (has_events & ~has_a_sex)[period] & (status == _OBSERVED)
        recorded[undivided] = np.nan
        status[undivided] = _MISSING
    observed = status == _OBSERVED
    recorded[observed & np.isnan(recorded)] = 0.0

    counts: Counts = {"series": Column.constant(series.info.name, size), "year": periods.year[period]}
    extra: Counts = {"last_year": periods.last_year[period]} if (rows.last_year != rows.year).any() else {}
    for name in by:
        if name == "month":
            counts[name] = np.ma.masked_array(periods.month[period], periods.month[period] == _NO_MONTH)
        elif name != "year":
            is_age = series.info.scheme.is_age(name)
            counts[name], described = _labelled(name, categories[name], labels[name], is_age=is_age)
            extra |= described
    counts |= {"count": np.where(observed, recorded, np.nan), "recorded": recorded, "status": Column(status, _STATUSES)}
    if isinstance(series, FilledSeries):
        counts |= _filled_columns(series, periods, period, status, np.nan_to_num(recorded), added)
    return counts | extra


def _any_of(positions: IntArray, size: int) -> BoolArray:
    """Return whether each position under `size` occurs."""
    return np.asarray(np.bincount(positions, minlength=size)[:size] > 0)


def _sums(cells: IntArray, values: FloatArray, size: int) -> FloatArray:
    """Return the total of each cell under `size`, or NaN for one without any figure."""
    given = ~np.isnan(values)
    figures = np.bincount(cells[given], minlength=size + 1)
    sums = np.bincount(cells[given], values[given], size + 1).astype(np.float64)
    if figures.max() > 1 and (values != values.round())[given].any():  # pandas adds fractions with less rounding
        closer = pd.Series(values).groupby(cells).sum()
        sums[closer.index] = closer
    return np.where(figures > 0, sums, np.nan)[:size]


def _is_counted_by_sex(series: HeldSeries, sexes: Categories) -> bool:
    return series.info.holds == "counts" and any(sexes.labels[at] != UNKNOWN_CODE for at in np.unique(sexes.index))


def _filled_columns(
    series: FilledSeries, periods: _Periods, period: IntArray, status: IntArray, recorded: FloatArray, added: FloatArray
) -> Counts:
    """Return `count`, and the ends of its 95% interval where it is filled."""
    ends = np.full((2, len(period)), np.nan)
    for at in np.unique(period[status == _FILLED]).tolist():
        cells = slice(*np.searchsorted(period, [at, at + 1]))
        year, month = periods.year[at], periods.month[at]
        months = Months.of_years(year, year) if month == _NO_MONTH else Months(*[12 * year + month - 1] * 2)
        lost = added[cells]
        margins = series.margins(months, lost / lost.sum()) if lost.any() else 0
        ends[:, cells] = recorded[cells] + margins
    count = np.where(np.isin(status, (_OBSERVED, _FILLED)), recorded + added, np.nan)
    return {"count": count.round(6), "low": ends[0].round(6), "high": ends[1].round(6)}


def _refuse_what_cannot_be_summed(series: HeldSeries, chosen: BoolArray, years: Months, by_month: bool) -> None:
    rows = series.rows
    cut = chosen & ((rows.year < years.first_year) | (rows.last_year > years.last_year))
    if cut.any():
        span = years_text(rows.year[cut][0], rows.last_year[cut][0])
        raise UsageError(
            f"{series.info.name} has one count for {span}, which is never spread over its years. "
            "Choose --from and --to so that they take it whole, or leave it out."
        )
    if series.info.event == "indicator" and not by_month and (rows.month[chosen] > WHOLE_YEAR).any():
        raise UsageError(
            f"{series.info.name} is a monthly indicator, and its values do not add up. Add --by year,month."
        )


def _periods(series: HeldSeries, chosen: BoolArray, years: Months, by_month: bool) -> _Periods:
    """Return the periods that have rows, and the empty ones between them."""
    rows = series.rows
    year, last_year = rows.year[chosen], rows.last_year[chosen]
    month = np.where(by_month & (rows.month > WHOLE_YEAR), rows.month, _NO_MONTH)[chosen]
    held = len(year)
    if series.info.event != "population":  # snapshots: there is nothing between them to be missing
        every_year = np.arange(years.first_year, years.last_year + 1)
        whole = chosen & (rows.month == WHOLE_YEAR)
        free = every_year[~touched(rows.year[whole], rows.last_year[whole], every_year)]
        grid = np.arange(1, 13) if by_month and (rows.month > WHOLE_YEAR).any() else np.array([_NO_MONTH])
        year = np.append(year, free.repeat(len(grid)))
        last_year = np.append(last_year, free.repeat(len(grid)))
        month = np.append(month, np.tile(grid, len(free)))
    ranks = _ranks([(year - years.first_year) * _NO_MONTH + month - 1, last_year - year])
    one = _one_of_each(ranks)
    return _Periods(year[one], last_year[one], month[one], of_row=ranks[:held])


def _statuses(series: HeldSeries, chosen: BoolArray, years: Months, periods: _Periods) -> tuple[IntArray, BoolArray]:
    """Return each period's status, and whether the register has figures for it."""
    if series.info.event == "population":
        blank = np.isnan(series.rows.value[chosen])
        has_figures = _any_of(periods.of_row[~blank], len(periods))
        has_blanks = _any_of(periods.of_row[blank], len(periods))
        return np.select([~has_blanks, ~has_figures], [_OBSERVED, _MISSING], _PARTIAL), has_figures

    whole = periods.month == _NO_MONTH
    start = 12 * periods.year + np.where(whole, 0, periods.month - 1) - years.first
    stop = 12 * periods.last_year + np.where(whole, 12, periods.month) - years.first

    def months_that(are_so: BoolArray) -> IntArray:
        running = np.append(0, are_so.cumsum())
        return np.asarray(running[stop] - running[start])

    numbers = month_numbers(years)
    observed = months_that(series.observed(numbers))
    filled = months_that(series.filled(numbers)) if isinstance(series, FilledSeries) else 0
    status = np.full(len(periods), _PARTIAL)
    status[observed == 0] = _MISSING
    status[observed == stop - start] = _OBSERVED
    status[(status == _OBSERVED) & (filled > 0)] = _FILLED
    if series.coverage.partial:
        status[(status == _MISSING) & (months_that(np.isin(numbers, series.coverage.partial)) > 0)] = _PARTIAL
    return status, (months_that(series.present(numbers)) > 0) | (observed > filled)


def _cells(
    periods: _Periods, categories: Mapping[str, Categories], chosen: BoolArray
) -> tuple[IntArray, dict[str, IntArray], IntArray]:
    """Cross the periods with each fixed list, and with the other categories only where they occur.

    Return each cell's period and labels, in order; and each row's cell, or the number of cells if it is in none.
    """
    if not categories:
        return np.arange(len(periods)), {}, periods.of_row
    of_rows = {name: found.index[chosen] for name, found in categories.items()}
    empty = np.flatnonzero(~_any_of(periods.of_row, len(periods)))
    period = np.append(periods.of_row, empty)
    labels = {
        name: np.append(of_rows[name], np.full(len(empty), len(found.labels) - 1))
        for name, found in categories.items()
        if not found.fixed
    }
    occurring = _one_of_each(_ranks([period, *labels.values()]))
    fixed = {name: len(found.labels) for name, found in categories.items() if found.fixed}
    which, *listed = np.indices((len(occurring), *fixed.values())).reshape(1 + len(fixed), -1)
    period = period[occurring[which]]
    labels = {name: index[occurring[which]] for name, index in labels.items()} | dict(zip(fixed, listed, strict=True))

    size = len(period)
    ranks = _ranks([np.append(period, periods.of_row), *(np.append(labels[name], of_rows[name]) for name in of_rows)])
    order = ranks[:size].argsort()
    cell_of_rank = np.full(len(ranks), size)
    cell_of_rank[ranks[order]] = np.arange(size)
    return period[order], {name: index[order] for name, index in labels.items()}, cell_of_rank[ranks[size:]]


def _ranks(keys: Sequence[IntArray]) -> IntArray:
    """Number the distinct rows of some keys from 0, in their order. No key is negative."""
    ranks = np.zeros(len(keys[0]), dtype=np.int64)
    distinct = 1
    for key in (key for key in keys if key.any()):
        width = int(key.max()) + 1
        used, positions = renumber(ranks * width + key, distinct * width)
        ranks = positions.astype(np.int64)
        distinct = len(used)
    return ranks


def _one_of_each(ranks: IntArray) -> IntArray:
    """Return, for each rank, a position that has it."""
    positions = np.empty(ranks.max(initial=-1) + 1, dtype=np.int64)
    positions[ranks] = np.arange(len(ranks))
    return positions


def _labelled(
    name: str, categories: Categories, index: IntArray, *, is_age: bool
) -> tuple[NDArray[Any] | Column[str], Counts]:
    """Return a variable's column; and for an age, its start and width as numbers, which no spreadsheet mangles."""

    def numbers(values: Sequence[int | None]) -> NDArray[Any]:
        known = np.array([value or 0 for value in values], dtype=np.int64)
        missing = np.array([value is None for value in values])
        return np.ma.masked_array(known[index], missing[index])

    if name == "birth_year":
        return numbers(categories.labels), {}
    labels = Column(index, [str(label) for label in categories.labels])
    if not is_age:
        return labels, {}
    classes = [label if isinstance(label, AgeClass) else None for label in categories.labels]
    widths = [group.last - group.first + 1 if group and group.last is not None else None for group in classes]
    return labels, {
        f"{name}_start": numbers([group.first if group else None for group in classes]),
        f"{name}_width": numbers(widths),
    }
