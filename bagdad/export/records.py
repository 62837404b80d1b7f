"""The anonymous acts of validated series."""

from collections.abc import Collection, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.coding.ages import Age
from bagdad.coding.free_text import variables_that_may_name
from bagdad.coding.periods import years_asked
from bagdad.errors import UsageError
from bagdad.export.counts import refuse_years_without_data
from bagdad.export.free_text import dropped_columns, free_text_notes, variables_left_out, without_free_text
from bagdad.export.gate import pass_gate
from bagdad.export.provenance import provenance_of
from bagdad.export.result import Export
from bagdad.export.stillbirths import Stillbirths
from bagdad.series.coverage import month_numbers
from bagdad.series.held import HeldSeries
from bagdad.series.listing import record_table
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo


def export_records(
    connection: Connection,
    series: Sequence[SeriesInfo],
    *,
    first: int | None,
    last: int | None,
    unchecked: bool,
    leave_out: Sequence[str] = (),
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
    withheld = variables_left_out(leave_out, [info.scheme for info in acts])
    stillbirths = Stillbirths(connection)
    tables = []
    sources = []
    may_hold_names = []
    for info in acts:
        held = HeldSeries.load(connection, info)
        table, rows = exported_acts(connection, held, first, last, withheld)
        tables.append(table)
        sources.append(replace(provenance_of(connection, info, asked), acts=rows))
        stillbirths.look_at(held, None if first is None and last is None else asked)
        may_hold_names += variables_that_may_name(info.scheme, rows.columns)
    notes += [*stillbirths.notes(), *free_text_notes(may_hold_names, leave_out)]
    return Export(pd.concat(tables, ignore_index=True), tuple(notes), tuple(sources))


def acts_of(connection: Connection, series: SeriesInfo, first: int | None, last: int | None) -> pd.DataFrame:
    return exported_acts(connection, HeldSeries.load(connection, series), first, last, ())[0]


def exported_acts(
    connection: Connection, series: HeldSeries, first: int | None, last: int | None, withheld: Collection[str]
) -> tuple[pd.DataFrame, Rows]:
    """Return the table, and the acts that are in it. `withheld` are the variables whose free text stays out."""
    info = series.info
    rows = without_free_text(series.rows, info.scheme, withheld)
    if first is not None or last is not None:
        rows = rows.take(rows.touching(years_asked(first, last)))
    # The name of a file can name a person, and means nothing outside the bank.
    dropped = ["file", "line", "batch", *dropped_columns(info.scheme, withheld)]
    table = record_table(connection, info, rows).drop(columns=dropped)
    more = _more_columns(series)
    table = table.join(more.drop(columns=more.columns.intersection(table.columns)), on="id")
    return pd.concat([pd.DataFrame({"series": info.name}, index=table.index), table], axis=1), rows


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
    calendars = rows.column("date").array(lambda date: date and date.calendar, object)
    return pd.DataFrame(numbers, index=rows.id, dtype="Int64").assign(status=_statuses(series), calendar=calendars)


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
