"""Gaps, and the figures of a run of months."""

from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection, bindparam, select

from bagdad.coding.periods import Months
from bagdad.store.models.quality import StoredGap
from bagdad.store.rows import Rows

_OF_A_SERIES = (
    select(StoredGap.__table__).where(StoredGap.series_id == bindparam("series")).order_by(StoredGap.first_month)
)


@dataclass(frozen=True)
class Gap:
    """`state` is `suspected`, `confirmed`, or `dismissed`: the figures stand, and an absent month is a true zero."""

    months: Months
    state: str
    recorded: float
    expected: float | None = None
    reason: str | None = None


def recorded_within(rows: Rows, months: Months) -> float:
    """Return the events that surely lie within the months."""
    inside = rows.dated & (rows.first_month >= months.first) & (rows.last_month <= months.last)
    return float(np.nansum(rows.value[inside]))


def load_gaps(connection: Connection, series_id: int) -> list[Gap]:
    """Return a series' gaps as of its last check, in order."""
    return [
        Gap(Months(row.first_month, row.last_month), row.state, row.recorded, row.expected, row.reason)
        for row in connection.execute(_OF_A_SERIES, {"series": series_id})
    ]
