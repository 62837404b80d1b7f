"""Series that were estimated from other series, not copied from a register."""

import hashlib
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from sqlalchemy import Connection

from bagdad.coding.column import Column
from bagdad.coding.names import series_name
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR
from bagdad.coding.schemes import standard_scheme, standard_variables
from bagdad.engines.arrays import FloatArray, IntArray
from bagdad.errors import ConflictError
from bagdad.series.summary import save_coverage
from bagdad.store.files import add_file, files_of, link_file, retire_file
from bagdad.store.history import start_batch
from bagdad.store.row_storage import RowWriter
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo, series_called, start_series


@dataclass(frozen=True)
class EstimatedCounts:
    """One row for each `year`, or for each year and class of `age`."""

    event: str
    year: IntArray
    value: FloatArray
    age: Sequence[str] = ()
    standard_errors: Mapping[str, float] | None = None  # of each year's total
    open_sources: Sequence[str] = ()  # the series behind it that had not passed the gate


def store_estimates(
    connection: Connection, author: str, place: str, estimates: Sequence[EstimatedCounts], origin: str
) -> tuple[int, list[str]]:
    """Write the series in one batch, in place of any earlier estimates. Return the batch and their names."""
    names = [series_name(place, one.event) for one in estimates]
    earlier = [series_called(connection, name) for name in names]
    for series in filter(None, earlier):
        if not series.estimated:
            raise ConflictError(
                f"{series.name} holds figures that are no estimate, and nothing was stored. "
                "Give --store another name for the region."
            )
    batch = start_batch(connection, author, "estimate", sum(len(one.year) for one in estimates), ", ".join(names))
    writer = RowWriter(connection, batch)
    for one, held in zip(estimates, earlier, strict=True):
        series = held or start_series(
            connection, batch, place, one.event, None, standard_scheme("counts"), estimated=True
        )
        for file in files_of(connection, series.id):
            retire_file(connection, batch, file.id)
            writer.retire(series, file.id)
        rows = _as_rows(one)
        settings: dict[str, Any] = {"estimate": origin, "standard_errors": dict(one.standard_errors or {})}
        if one.open_sources:
            settings["open_sources"] = list(one.open_sources)
        digest = hashlib.sha256(f"{batch} {series.name}".encode() + one.value.tobytes()).hexdigest()
        file_id = add_file(connection, batch, f"estimate {origin}", digest, settings)
        writer.add(series, file_id, rows)
        link_file(connection, file_id, series.id, len(rows), (int(one.year.min()), int(one.year.max())))
        save_coverage(connection, series, rows)
    return batch, names


def standard_errors(connection: Connection, series: SeriesInfo) -> dict[int, float]:
    """Return the standard error of the total of each year that was estimated."""
    return {
        int(year): error
        for file in files_of(connection, series.id)
        for year, error in file.settings.get("standard_errors", {}).items()
    }


def _as_rows(counts: EstimatedCounts) -> Rows:
    unset = np.full(len(counts.year), UNKNOWN)
    whole_year = np.full(len(counts.year), WHOLE_YEAR)
    columns = {"age": Column.of(counts.age).map(standard_variables()["age"].read)} if counts.age else {}
    return Rows(unset, unset, unset, counts.year, counts.year, whole_year, unset, counts.value.round(3), columns)
