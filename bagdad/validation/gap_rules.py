"""A series' gaps: what the detector suspects, overlaid with what the researcher has decided."""

from dataclasses import dataclass, replace

import numpy as np
from sqlalchemy import Connection, bindparam, select

from bagdad.coding.periods import Months
from bagdad.series.coverage import spans_of
from bagdad.series.gaps import Gap, recorded_within
from bagdad.series.held import HeldSeries
from bagdad.store.models.quality import GapDecision
from bagdad.validation.scans import Scan
from bagdad.validation.thresholds import Thresholds

_EVENTS_LOST_IN_A_LEFTOVER = 3  # what a decision leaves of a suspected gap stays suspected from this loss up
_UNDECIDED = -1
_DECISIONS = (
    select(GapDecision.__table__)
    .where(GapDecision.series_id == bindparam("series"), GapDecision.retired_in.is_(None))
    .order_by(GapDecision.id)
)


@dataclass(frozen=True)
class Decision:
    months: Months
    state: str
    reason: str | None
    declared: bool
    recorded: float
    months_present: int


def load_decisions(connection: Connection, series_id: int) -> list[Decision]:
    return [
        Decision(
            Months(row.first_month, row.last_month),
            row.state,
            row.reason,
            row.declared,
            row.recorded,
            row.months_present,
        )
        for row in connection.execute(_DECISIONS, {"series": series_id})
    ]


def figures_of(series: HeldSeries, months: Months) -> tuple[float, int]:
    """Return the events and the number of months with a figure. A decision lapses if these change."""
    present = series.present(np.arange(months.first, months.last + 1)).sum() if series.info.holds == "counts" else 0
    return round(recorded_within(series.rows, months), 6), int(present)


def scan_of(series: HeldSeries, decisions: list[Decision], limits: Thresholds) -> Scan | None:
    """The detector never sees the decisions, so settling one gap cannot bring up another."""
    whole = series.coverage.months
    if whole is None or not series.info.can_have_gaps:
        return None
    for decision in decisions:
        whole = whole.joined(decision.months)
    return Scan.of(series, whole, limits)


def gaps_of(series: HeldSeries, decisions: list[Decision], limits: Thresholds, scan: Scan | None = None) -> list[Gap]:
    """`scan` is the series' own, after the rest of its place has been weighed."""
    if (scan := scan or scan_of(series, decisions, limits)) is None:
        return []
    origin, flagged, absent, expected = scan.years.first, scan.flagged, scan.absent, scan.expected

    def gap(first: int, last: int, state: str, reason: str | None = None) -> Gap:
        run = Months(origin + first, origin + last)
        estimate = float(expected[first : last + 1].sum())
        return Gap(run, state, recorded_within(series.rows, run), estimate or None, reason)

    decided_by = np.full(len(flagged), _UNDECIDED)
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
            gaps.append(replace(found, reason=_likely_cause(series, scan, found.months)))
    return sorted(gaps, key=lambda found: found.months)


def _likely_cause(series: HeldSeries, scan: Scan, run: Months) -> str | None:
    causes = []
    if series.info.holds == "records" and scan.absent[scan.at(run)].any():
        causes.append("nothing was copied for it" if scan.absent[scan.at(run)].all() else "part of it was not copied")
    if scan.may_be_a_famine(run):
        causes.append("burials soar meanwhile: a famine?")
    if series.info.event == "deaths" and scan.follows_a_crisis(run):
        causes.append("burials are often few after a crisis: a true lull?")
    if others := " and ".join(scan.silent_with(run)):
        causes.append(f"the {others} fail too: a lost book?")
    return "; ".join(causes) or None


def _verdict(series: HeldSeries, decision: Decision) -> tuple[str, str | None] | None:
    """Return the state and reason that a decision now gives its months, or None if it has lapsed."""
    if figures_of(series, decision.months) == (decision.recorded, decision.months_present):
        return decision.state, decision.reason
    if decision.declared and decision.state == "confirmed":  # the detector might never have seen it
        return "suspected", "its figures have changed since it was declared"
    return None
