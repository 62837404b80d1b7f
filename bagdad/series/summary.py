"""Keeping a series' stored coverage true to its rows. Either call also marks it unchecked."""

from sqlalchemy import Connection, select

from bagdad.coding.periods import Months
from bagdad.coding.spans import merged_spans
from bagdad.series.coverage import Coverage
from bagdad.store.models.data import CoveredSpan
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo, save_summary


def save_coverage(connection: Connection, series: SeriesInfo, rows: Rows) -> Coverage:
    coverage = Coverage.of_series(rows, series)
    save_summary(connection, series, coverage.months, coverage.years_with_data(rows))
    return coverage


def extend_coverage(connection: Connection, series: SeriesInfo, months: Months | None) -> None:
    """Add the months of a new row without reading the others, so that it costs the same in a series of any size."""
    query = select(CoveredSpan.first_year, CoveredSpan.last_year).where(CoveredSpan.series_id == series.id)
    added = [(months.first_year, months.last_year)] if months else []
    spans = merged_spans([*((first, last) for first, last in connection.execute(query)), *added])
    save_summary(connection, series, months.joined(series.coverage) if months else series.coverage, spans)
