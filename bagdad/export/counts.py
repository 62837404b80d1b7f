"""Validated counts of one or more series."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.coding.notes import Note
from bagdad.coding.periods import Months, years_asked
from bagdad.coding.phrases import counted
from bagdad.errors import NotFoundError, UsageError, one_of
from bagdad.export.gate import pass_gate, some_of
from bagdad.export.layouts import EXPORT_LAYOUTS, hmd_table, month_grid, variables_for
from bagdad.export.neighbours import Neighbours
from bagdad.export.provenance import provenance_of
from bagdad.export.result import Export
from bagdad.export.stillbirths import Stillbirths
from bagdad.series.categories import categorise
from bagdad.series.filling import Filling, fill_gaps
from bagdad.series.held import HeldSeries
from bagdad.series.tabulation import Counts, as_frame, count_by
from bagdad.store.series import SeriesInfo


def export_counts(
    connection: Connection,
    series: Sequence[SeriesInfo],
    *,
    by: Sequence[str],
    first: int | None,
    last: int | None,
    age_classes: Sequence[int] | None,
    unchecked: bool,
    layout: str | None = None,
    fill: Filling = False,
    fill_from: Sequence[str] = (),
) -> Export:
    """Tabulate freshly checked series. Classes of age imply grouping by age."""
    layout = layout and one_of(layout, EXPORT_LAYOUTS, "layout")
    if fill and layout:
        raise UsageError(f"The {layout} layout cannot mark a count as filled. Leave out --fill, or export plain CSV.")
    by = grouping(variables_for(layout, list(by), list(series)) if layout else by, series, age_classes)
    asked = years_asked(first, last)
    refuse_years_without_data(series, asked)
    notes = pass_gate(connection, series, asked, unchecked=unchecked)
    tables = []
    neighbours = Neighbours(connection, fill_from)
    stillbirths = Stillbirths(connection)
    for info in series:
        held = HeldSeries.load(connection, info)
        stillbirths.look_at(held, asked)
        counts, said = counts_of(held, by, first, last, age_classes, fill, neighbours)
        notes += said
        if counts is not None:
            tables.append(counts)
    notes += stillbirths.notes()

    table = pd.concat(tables, ignore_index=True)
    if "last_year" in table:
        table["last_year"] = table["last_year"].fillna(table["year"]).astype("int64")
    whole = (table["recorded"].dropna() % 1 == 0).all() and not (table["recorded"].abs() > 2**53).any()
    table = table.astype(
        dict.fromkeys(["recorded"] if fill else ["count", "recorded"], "Int64" if whole else "Float64")
    )
    if fill:
        table = table.astype(dict.fromkeys(("count", "low", "high"), "Float64"))
    if layout == "grid":
        table = month_grid(table, {info.name for info in series if info.can_have_gaps})
    elif layout == "hmd":
        table = hmd_table(table)
    return Export(table, tuple(notes), tuple(provenance_of(connection, info, asked) for info in series), layout)


def grouping(by: Sequence[str], series: Sequence[SeriesInfo], age_classes: Sequence[int] | None) -> list[str]:
    """Return the variables to count by, each once."""
    by = list(dict.fromkeys(by))
    if age_classes and not any(info.scheme.is_age(name) for name in by for info in series):
        by.append("age")
    return by


def counts_of(
    series: HeldSeries,
    by: Sequence[str],
    first: int | None,
    last: int | None,
    age_classes: Sequence[int] | None,
    fill: Filling,
    neighbours: Neighbours | None = None,
) -> tuple[pd.DataFrame | None, list[str]]:
    """Return one series' table, if it has any year to give, and what was assumed or left out."""
    counts, notes = count_columns_of(series, by, first, last, age_classes, fill, neighbours)
    return None if counts is None else as_frame(counts), notes


def count_columns_of(
    series: HeldSeries,
    by: Sequence[str],
    first: int | None,
    last: int | None,
    age_classes: Sequence[int] | None,
    fill: Filling,
    neighbours: Neighbours | None,
) -> tuple[Counts | None, list[str]]:
    """The same as arrays, for a writer that needs no DataFrame."""
    covered, notes = series.info.coverage, unallocated(series)
    start, end = first or (covered and covered.first_year), last or (covered and covered.last_year)
    if not (start and end and start <= end):
        return None, notes
    years = Months.of_years(start, end)
    notes += _ages_that_fit_no_class(series, years, by, age_classes)
    if fill:
        series = fill_gaps(series, fill, variables=_stored_names(by), by_month="month" in by, witnesses=neighbours)
        notes += series.notes(years)
    return count_by(series, years, by, age_classes), notes


def _stored_names(by: Sequence[str]) -> set[str]:
    return {*by, *(name.removesuffix("_local") for name in by), *(["birth_date"] if "birth_year" in by else [])}


def unallocated(series: HeldSeries) -> list[str]:
    """Say what a series holds that is in no year's count."""
    rows, name = series.rows, series.info.name
    notes: list[str] = []
    if undated := int((~rows.dated).sum()):
        text = f"{name}: unallocated, and in no year's count: {counted(undated, 'undated or unread row')}."
        notes.append(Note("unallocated", text))
    if series.coverage.strays.any():
        years = ", ".join(map(str, np.unique(rows.year[series.coverage.strays])))
        events = counted(rows.value[series.coverage.strays].sum(), "event")
        notes.append(Note("stray", f"{name}: outside its coverage: {events} dated {years}."))
    return notes


def refuse_years_without_data(series: Sequence[SeriesInfo], asked: Months) -> None:
    if not any(info.coverage and info.coverage.overlaps(asked) for info in series):
        covers = [f"{info.name} covers {info.coverage or 'no dated month'}" for info in series]
        raise NotFoundError(f"There is nothing in the years asked for: {some_of(covers, '; ')}.")


def _ages_that_fit_no_class(
    series: HeldSeries, years: Months, by: Sequence[str], classes: Sequence[int] | None
) -> list[str]:
    rows, notes = series.rows, []
    for name in (name for name in by if classes and series.info.scheme.is_age(name)):
        categories = categorise(series, name, classes)
        unplaced = categories.index == len(categories.labels) - 1 if categories.labels[-1] == "unknown" else False
        vague = unplaced & series.column(name).where(lambda age: age and age.min_days is not None)
        if events := np.nansum(rows.value[vague & rows.touching(years)]):
            notes.append(
                f"{series.info.name}: {counted(events, 'age')} counted as unknown, for straddling the classes."
            )
    return notes
