"""A series' gaps: what the detector suspects, overlaid with what the researcher has decided."""

from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection, select

from bagdad.coding.periods import WHOLE_YEAR, Months
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.gap_detection import find_gaps
from bagdad.series.coverage import month_numbers, spans_of, touched
from bagdad.series.gaps import Gap, recorded_within
from bagdad.series.held import HeldSeries
from bagdad.store.models.quality import GapDecision
from bagdad.validation.thresholds import Thresholds

_EVENTS_LOST_IN_A_LEFTOVER = 3  # what a decision leaves of a suspected gap stays suspected from this loss up
_UNDECIDED = -1


@dataclass(frozen=True)
class Decision:
    months: Months
    state: str
    reason: str | None
    declared: bool
    recorded: float
    months_present: int


def load_decisions(connection: Connection, series_id: int) -> list[Decision]:
    query = select(GapDecision.__table__).where(GapDecision.series_id == series_id, GapDecision.retired_in.is_(None))
    return [
        Decision(
            Months(row.first_month, row.last_month),
            row.state,
            row.reason,
            row.declared,
            row.recorded,
            row.months_present,
        )
        for row in connection.execute(query.order_by(GapDecision.id))
    ]


def figures_of(series: HeldSeries, months: Months) -> tuple[float, int]:
    """Return the events and the number of months with a figure. A decision lapses if these change."""
    present = series.present(np.arange(months.first, months.last + 1)).sum() if series.info.holds == "counts" else 0
    return round(recorded_within(series.rows, months), 6), int(present)


def gaps_of(series: HeldSeries, decisions: list[Decision], limits: Thresholds) -> list[Gap]:
    """The detector never sees the decisions, so settling one gap cannot bring up another."""
    covered = series.coverage.months
    if covered is None or not series.info.can_have_gaps:
        return []
    whole = covered
    for decision in decisions:
        whole = whole.joined(decision.months)
    months = month_numbers(whole)
    origin = int(months[0])
    present = series.present(months)
    flagged, expected = _detect(series, whole, present, limits)
    absent = covered.holds(months) & ~present

    def gap(first: int, last: int, state: str, reason: str | None = None) -> Gap:
        run = Months(origin + first, origin + last)
        estimate = float(expected[first : last + 1].sum())
        return Gap(run, state, recorded_within(series.rows, run), estimate or None, reason)

    decided_by = np.full(len(months), _UNDECIDED)
    verdicts = [_verdict(series, decision) for decision in decisions]
    for number, (decision, verdict) in enumerate(zip(decisions, verdicts, strict=True)):
        if verdict:
            decided_by[decision.months.first - origin : decision.months.last - origin + 1] = number
    gaps = [
        gap(first, last, *verdict)
        for number, verdict in enumerate(verdicts)
        if verdict
        for first, last in spans_of(decided_by == number)
    ]

    untouched = set(spans_of(flagged | absent))
    for first, last in spans_of((flagged | absent) & (decided_by == _UNDECIDED)):
        found = gap(first, last, "suspected")
        lost = (found.expected or 0) - found.recorded
        still_low = lost >= max(_EVENTS_LOST_IN_A_LEFTOVER, limits.gap_share_lost * (found.expected or 0))
        if (first, last) in untouched or still_low or absent[first : last + 1].any():
            gaps.append(found)
    return sorted(gaps, key=lambda found: found.months)


def _verdict(series: HeldSeries, decision: Decision) -> tuple[str, str | None] | None:
    """Return the state and reason that a decision now gives its months, or None if it has lapsed."""
    if figures_of(series, decision.months) == (decision.recorded, decision.months_present):
        return decision.state, decision.reason
    if decision.declared and decision.state == "confirmed":  # the detector might never have seen it
        return "suspected", "its figures have changed since it was declared"
    return None


def _detect(series: HeldSeries, whole: Months, present: BoolArray, limits: Thresholds) -> tuple[BoolArray, FloatArray]:
    """Return, for each month of the years, whether it is in a run that is too low, and its expected events."""
    rows, years = series.rows, np.arange(whole.first_year, whole.last_year + 1)
    spans = rows.dated & (rows.last_year > rows.year)
    known = present.reshape(-1, 12) & ~touched(rows.year[spans], rows.last_year[spans], years)[:, None]
    with_month = series.coverage.counted & (rows.month > WHOLE_YEAR)
    without = series.coverage.counted & ~with_month & ~spans
    monthly = np.bincount(rows.first_month[with_month] - 12 * years[0], rows.value[with_month], known.size)
    yearly = np.bincount(rows.year[without] - years[0], rows.value[without], len(years)).astype(np.float64)

    settings = {"false_alarm": limits.gap_false_alarm, "share_lost": limits.gap_share_lost}
    if with_month.any():
        scan, months_a_period = find_gaps(monthly.reshape(-1, 12).astype(np.float64), known, yearly, **settings), 1
    else:
        scan, months_a_period = find_gaps(yearly[:, None], np.all(known, axis=1)[:, None], None, **settings), 12
    flagged = np.zeros(known.size, dtype=np.bool_)
    for start, stop in scan.runs:
        flagged[start * months_a_period : stop * months_a_period] = True
    return flagged & known.ravel(), scan.expected.repeat(months_a_period) / months_a_period
