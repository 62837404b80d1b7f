"""`total-mismatch`: a year's counts against a total that was stated for it.

An import refuses a total that its parts do not give, and the form asks about one at once. Only a mismatch that was kept
there leaves its total in the bank. It was settled with a reason, and comes back if the year's figures change again.
"""

import math
import re
from collections.abc import Iterator

import numpy as np
from sqlalchemy import Connection, select

from bagdad.series.held import HeldSeries
from bagdad.store.models.log import Batch, Change
from bagdad.validation import checks
from bagdad.validation.checks import Remark

_KEPT = re.compile(r"total of ([0-9]+) (\S+), against a sum of (\S+):")


KeptTotals = dict[int, dict[int, tuple[float, float]]]  # by series and year: the total, and the sum beside it


def kept_totals(connection: Connection) -> KeptTotals:
    """It goes through the whole log, so a check of many series calls it once."""
    query = select(Change.batch_id, Change.row_key, Change.new).filter_by(table_name="totals").order_by(Change.id)
    kept: KeptTotals = {}
    for batch, key, noted in connection.execute(query).all():
        for name, text in () if _is_undone(connection, batch) else (noted or {}).items():
            if match := _KEPT.match(f"{name} {text}"):
                kept.setdefault(key["series_id"], {})[int(match[1])] = float(match[2]), float(match[3])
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


def _is_undone(connection: Connection, batch: int) -> bool:
    undos = connection.scalars(select(Batch.id).filter_by(undoes_id=batch)).all()
    return any(not _is_undone(connection, undo) for undo in undos)
