"""The anonymous acts of validated series."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.coding.ages import Age
from bagdad.coding.periods import years_asked
from bagdad.errors import UsageError
from bagdad.export.counts import refuse_years_without_data
from bagdad.export.gate import pass_gate
from bagdad.export.provenance import provenance_of
from bagdad.export.result import Export
from bagdad.series.coverage import month_numbers
from bagdad.series.held import HeldSeries
from bagdad.series.listing import list_records
from bagdad.store.series import SeriesInfo


def export_records(
    connection: Connection, series: Sequence[SeriesInfo], *, first: int | None, last: int | None, unchecked: bool
) -> Export:
    """List freshly checked series. Undated acts are among them unless years are asked for."""
    acts = [info for info in series if info.holds == "records"]
    left_out = [f"{info.name} holds counts, not acts." for info in series if info.holds != "records"]
    if not acts:
        raise UsageError(f"{' '.join(left_out)} Leave --records out.")
    asked = years_asked(first, last)
    if first is not None or last is not None:
        refuse_years_without_data(acts, asked)
    notes = [*pass_gate(connection, acts, asked, unchecked=unchecked), *left_out]
    tables = [acts_of(connection, info, first, last) for info in acts]
    sources = tuple(provenance_of(connection, info, asked) for info in acts)
    return Export(pd.concat(tables, ignore_index=True), tuple(notes), sources)


def acts_of(connection: Connection, series: SeriesInfo, first: int | None, last: int | None) -> pd.DataFrame:
    # The name of a file can name a person, and means nothing outside the bank.
    table = list_records(connection, series, first, last).drop(columns=["file", "line", "batch"])
    more = _more_columns(HeldSeries.load(connection, series))
    table = table.join(more.drop(columns=more.columns.intersection(table.columns)), on="id")
    return pd.concat([pd.DataFrame({"series": series.name}, index=table.index), table], axis=1)


def _more_columns(series: HeldSeries) -> pd.DataFrame:
    """Return, by id, the other dates and the ages as plain numbers, and whether the act's period is observed."""
    rows, numbers = series.rows, {}
    for variable in series.info.scheme.variables:
        column = rows.column(variable.name)
        if variable.kind == "date" and variable.name != "date":
            for part in ("year", "month", "day"):
                name = f"{variable.name.removesuffix('_date')}_{part}"
                numbers[name] = column.array(lambda date, part=part: getattr(date, part, None), object)  # type: ignore[misc]
        elif variable.kind == "age":
            numbers[f"{variable.name}_start"] = column.array(lambda age: age and age.min_years, object)
            numbers[f"{variable.name}_width"] = column.array(_width, object)
    return pd.DataFrame(numbers, index=rows.id, dtype="Int64").assign(status=_statuses(series))


def _width(age: Age | None) -> int | None:
    return None if age is None or age.min_years is None or age.max_years is None else age.max_years - age.min_years + 1


def _statuses(series: HeldSeries) -> np.ndarray:
    rows, counted, covered = series.rows, series.coverage.counted, series.coverage.months
    status = np.full(len(rows), "unallocated", dtype=object)
    if covered:
        months = month_numbers(covered)
        in_gaps = np.append(0, series.in_gaps(months, "confirmed").cumsum())
        start, stop = rows.first_month[counted] - months[0], rows.last_month[counted] + 1 - months[0]
        share = (in_gaps[stop] - in_gaps[start]) / (stop - start)
        status[counted] = np.select([share == 0, share == 1], ["observed", "missing"], "partial")
    return status
