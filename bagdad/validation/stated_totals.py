"""`total-mismatch`: a year's counts against a total that was stated for it.

An import refuses a total that its parts do not give, and the form asks about one at once. Only a mismatch that was kept
there leaves its total in the bank. It was settled with a reason, and comes back if the year's figures change again.
"""

import math
from collections.abc import Iterator

import numpy as np
from sqlalchemy import Connection, insert, select

from bagdad.series.held import HeldSeries
from bagdad.store.history import log_change, undone_batches
from bagdad.store.models.choices import KeptTotal
from bagdad.validation import checks
from bagdad.validation.checks import Remark

KeptTotals = dict[int, dict[int, tuple[float, float]]]  # by series and year: the total, and the sum beside it


def keep_total(
    connection: Connection, batch: int, series_id: int, year: int, *, total: float, parts: float, reason: str
) -> None:
    figures = {"year": year, "total": total, "parts": parts}
    connection.execute(insert(KeptTotal), {"batch_id": batch, "series_id": series_id} | figures)
    noted = {f"total of {year}": f"{total:.14g}, against a sum of {parts:.14g}: {reason}"}
    log_change(connection, batch, "totals", {"series_id": series_id}, None, noted)


def kept_totals(connection: Connection) -> KeptTotals:
    """Return those of the whole bank, so that a check of many series asks once."""
    rows = connection.execute(select(KeptTotal.__table__).order_by(KeptTotal.id)).all()
    undone = undone_batches(connection) if rows else {}
    kept: KeptTotals = {}
    for row in rows:
        if row.batch_id not in undone:
            kept.setdefault(row.series_id, {})[row.year] = (row.total, row.parts)
    return kept


def total_remarks(connection: Connection, series: HeldSeries, totals: KeptTotals | None = None) -> Iterator[Remark]:
    if series.info.holds != "counts":
        return
    kept = (kept_totals(connection) if totals is None else totals).get(series.info.id, {})
    for year, (total, as_kept) in kept.items():
        figures = series.rows.value[series.rows.year == year]
        parts = float(np.nansum(figures))
        if len(figures) and not (math.isclose(parts, total) or math.isclose(parts, as_kept)):
            message = f"The figures add up to {parts:.14g}, but the total typed for the year is {total:.14g}."
            yield Remark(checks.TOTAL_MISMATCH, year, year, (f"total={total:.14g}", f"sum={parts:.14g}"), message)
