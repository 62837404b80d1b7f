"""The table of counts by pandas' own groups and joins: slow, and the reference for the one made on arrays."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.periods import WHOLE_YEAR, Months
from bagdad.engines.arrays import BoolArray, IntArray
from bagdad.series.categories import AgeClass, Categories, categorise
from bagdad.series.coverage import month_numbers, touched
from bagdad.series.filling import FilledSeries
from bagdad.series.held import HeldSeries

_NO_MONTH = 13  # sorts after December


def tabulate(series: HeldSeries, years: Months, by: Sequence[str], age_classes: Sequence[int] | None) -> pd.DataFrame:
    """Return a row for each period of the years and each category of the variables in `by`, other than `year`."""
    rows, by_month = series.rows, "month" in by
    chosen = rows.touching(years)
    months = np.where(by_month & (rows.month > WHOLE_YEAR), rows.month, _NO_MONTH)
    periods = _periods(series, chosen, years, months, by_month)
    categories = {name: categorise(series, name, age_classes) for name in by if name not in ("year", "month")}

    keys = {"year": rows.year, "month": months} | {f"_{name}": found.index for name, found in categories.items()}
    estimated = series.estimated if isinstance(series, FilledSeries) else np.zeros(len(rows), dtype=np.bool_)
    figures = {"recorded": np.where(estimated, np.nan, rows.value), "added": np.where(estimated, rows.value, 0)}
    cells = pd.DataFrame({name: column[chosen] for name, column in (keys | figures).items()})
    sums = cells.groupby(list(keys), as_index=False)[list(figures)].sum(min_count=1)
    table = _every_cell(periods, sums, categories).merge(sums, how="left", indicator=True, on=list(keys))
    table = table.sort_values(list(keys), ignore_index=True)
    no_row = (table["_merge"] == "left_only") | (table["added"] > 0)
    table.loc[table["has_figures"] & no_row & table["recorded"].isna(), "recorded"] = 0.0
    if "sex" in categories:
        undivided = _sexes_not_counted(series, table, categories["sex"])
        table.loc[undivided, "recorded"] = np.nan
        table.loc[undivided, "status"] = "missing"
    observed = table["status"] == "observed"
    table.loc[observed, "recorded"] = table.loc[observed, "recorded"].fillna(0.0)

    result = pd.DataFrame({"series": series.info.name, "year": table["year"]})
    extra = {"last_year": table["last_year"]} if (rows.last_year != rows.year).any() else {}
    for name in by:
        if name == "month":
            result[name] = table["month"].astype("Int64").mask(table["month"] == _NO_MONTH)
        elif name != "year":
            index, is_age = table[f"_{name}"].to_numpy(), series.info.scheme.is_age(name)
            result[name], described = _labelled(name, categories[name], index, is_age=is_age)
            extra |= described
    result = result.assign(count=table["recorded"].where(observed), recorded=table["recorded"], status=table["status"])
    return result.assign(**(_filled_columns(series, table) if isinstance(series, FilledSeries) else {}), **extra)


def _sexes_not_counted(series: HeldSeries, table: pd.DataFrame, sexes: Categories) -> pd.Series:
    """Mark each sex in the periods that have only a total, in counts that are otherwise by sex. Neither is a zero."""
    known = table["_sex"].map(dict(enumerate(sexes.labels))) != UNKNOWN_CODE
    is_by_sex = series.info.holds == "counts" and any(sexes.labels[at] != UNKNOWN_CODE for at in np.unique(sexes.index))
    if not is_by_sex:
        return known & False
    periods = [table["year"], table["month"]]
    has_a_sex = (known & (table["_merge"] == "both")).groupby(periods).transform("any")
    has_events = (table["recorded"] > 0).groupby(periods).transform("any")
    return known & has_events & ~has_a_sex & (table["status"] == "observed")


def _filled_columns(series: FilledSeries, table: pd.DataFrame) -> dict[str, pd.Series]:
    """Return `count`, and the ends of its 95% interval where it is filled."""
    recorded, added = table["recorded"].fillna(0.0), table["added"].fillna(0.0)
    ends = pd.DataFrame(np.nan, table.index, ["low", "high"])
    for _, cells in table[table["status"] == "filled"].groupby(["year", "month"]):
        year, month, lost = cells["year"].iloc[0], cells["month"].iloc[0], added[cells.index].to_numpy()
        period = Months.of_years(year, year) if month == _NO_MONTH else Months(*[12 * year + month - 1] * 2)
        margins = series.margins(period, lost / lost.sum()) if lost.any() else np.zeros((2, len(lost)))
        ends.loc[cells.index] = (recorded[cells.index].to_numpy() + margins).T
    count = (recorded + added).where(table["status"].isin(["observed", "filled"]))
    return {"count": count.round(6), "low": ends["low"].round(6), "high": ends["high"].round(6)}


def _periods(series: HeldSeries, chosen: BoolArray, years: Months, months: IntArray, by_month: bool) -> pd.DataFrame:
    """Return `year, last_year, month, status`, and whether the register `has_figures` for the period."""
    rows = series.rows
    held = pd.DataFrame({"year": rows.year[chosen], "last_year": rows.last_year[chosen], "month": months[chosen]})
    if series.info.event == "population":  # snapshots: there is nothing between them to be missing
        periods = held.assign(blank=np.isnan(rows.value[chosen])).groupby(list(held), as_index=False)[["blank"]].mean()
        return periods.assign(status=_status(1 - periods["blank"].to_numpy()), has_figures=periods["blank"] < 1)

    every_year = np.arange(years.first_year, years.last_year + 1)
    whole = chosen & (rows.month == WHOLE_YEAR)
    free = every_year[~touched(rows.year[whole], rows.last_year[whole], every_year)]
    grid = np.arange(1, 13) if by_month and (rows.month > WHOLE_YEAR).any() else np.array([_NO_MONTH])
    empty = pd.DataFrame(
        {"year": free.repeat(len(grid)), "last_year": free.repeat(len(grid)), "month": np.tile(grid, len(free))}
    )
    periods = pd.concat([held, empty]).drop_duplicates(ignore_index=True)

    year, last_year, month = (periods[name].to_numpy() for name in ("year", "last_year", "month"))
    start = 12 * year + np.where(month == _NO_MONTH, 0, month - 1) - years.first
    stop = 12 * last_year + np.where(month == _NO_MONTH, 12, month) - years.first
    numbers = month_numbers(years)
    observed, present = (np.append(0, flags.cumsum()) for flags in (series.observed(numbers), series.present(numbers)))
    status = _status((observed[stop] - observed[start]) / (stop - start))
    filled = np.append(0, (series.filled(numbers) if isinstance(series, FilledSeries) else 0 * numbers).cumsum())
    has_figures = (present[stop] > present[start]) | (observed[stop] - observed[start] > filled[stop] - filled[start])
    status = np.where((status == "observed") & (filled[stop] > filled[start]), "filled", status)
    in_part = np.append(0, np.isin(numbers, series.coverage.partial).cumsum())
    status = np.where((status == "missing") & (in_part[stop] > in_part[start]), "partial", status)
    return periods.assign(status=status, has_figures=has_figures)


def _status(share_observed: np.ndarray) -> np.ndarray:
    return np.select([share_observed == 1, share_observed == 0], ["observed", "missing"], "partial")


def _every_cell(periods: pd.DataFrame, sums: pd.DataFrame, categories: dict[str, Categories]) -> pd.DataFrame:
    """Cross the periods with each fixed list, and with the other categories only where they occur."""
    loose = {f"_{name}": len(found.labels) - 1 for name, found in categories.items() if not found.fixed}
    cells = periods.merge(sums[["year", "month", *loose]].drop_duplicates(), how="left", on=["year", "month"])
    cells = cells.fillna(loose).astype(dict.fromkeys(loose, "int64"))
    for name, found in categories.items():
        if found.fixed:
            cells = cells.merge(pd.DataFrame({f"_{name}": np.arange(len(found.labels))}), how="cross")
    return cells


def _labelled(
    name: str, categories: Categories, index: IntArray, *, is_age: bool
) -> tuple[pd.Series, dict[str, pd.Series]]:
    """Return a variable's column; and for an age, its start and width as numbers, which no spreadsheet mangles."""

    def numbers(values: Sequence[int | None]) -> pd.Series:
        return pd.Series(pd.array(list(values), dtype="Int64")[index])

    if name == "birth_year":
        return numbers(categories.labels), {}
    labels = pd.Series(np.array([str(label) for label in categories.labels], dtype=object)[index], dtype=str)
    if not is_age:
        return labels, {}
    classes = [label if isinstance(label, AgeClass) else None for label in categories.labels]
    widths = [group.last - group.first + 1 if group and group.last is not None else None for group in classes]
    return labels, {
        f"{name}_start": numbers([group.first if group else None for group in classes]),
        f"{name}_width": numbers(widths),
    }
