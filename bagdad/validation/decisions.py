"""The researcher's decisions: accepting findings, settling gaps, and setting thresholds. Each is one batch."""

from collections.abc import Mapping, Sequence
from typing import Any

from sqlalchemy import Connection, insert

from bagdad.coding.periods import Months
from bagdad.coding.words import fold
from bagdad.errors import NotFoundError, UsageError
from bagdad.series.held import HeldSeries
from bagdad.store.history import start_batch, update_logged
from bagdad.store.models.data import Series
from bagdad.store.models.quality import Acceptance, GapDecision
from bagdad.store.series import SeriesInfo, one_series
from bagdad.validation.checking import check_if_changed, check_series
from bagdad.validation.findings import findings_numbered
from bagdad.validation.gap_rules import figures_of, load_decisions
from bagdad.validation.thresholds import changed_thresholds

GAP_REASONS = ("lost", "illegible", "not transcribed", "under-registered", "unknown")


def accept_findings(connection: Connection, author: str, ids: Sequence[int], reason: str) -> int:
    """Accept findings as what the register says, and return how many were still open."""
    if not reason.strip():
        raise UsageError('Say why the findings stand, for instance --reason "so in the register".')
    ids = list(dict.fromkeys(ids))
    names = {finding.series for finding in findings_numbered(connection, ids)}
    series = {name: one_series(connection, name) for name in sorted(names)}
    for info in series.values():
        check_if_changed(connection, info)  # the values may have been corrected since the finding was listed
    findings = findings_numbered(connection, ids)
    if unknown := sorted(set(ids) - {finding.id for finding in findings}):
        raise NotFoundError(
            f"There is no finding {', '.join(map(str, unknown))}. `bagdad findings` lists them. Nothing was accepted."
        )
    findings = [finding for finding in findings if finding.accepted_by is None]
    if findings:
        detail = f"{', '.join(sorted({finding.code for finding in findings}))} in {', '.join(series)}: {reason}"
        batch = start_batch(connection, author, "accept", len(findings), detail)
        acceptances = [
            {
                "series_id": series[finding.series].id,
                "fingerprint": finding.fingerprint,
                "reason": reason,
                "batch_id": batch,
            }
            for finding in findings
        ]
        connection.execute(insert(Acceptance), acceptances)
        for info in series.values():
            check_series(connection, info)
    return len(findings)


def settle_gaps(
    connection: Connection, author: str, info: SeriesInfo, state: str, at: Months | None, reason: str | None
) -> list[Months]:
    """Confirm or dismiss every suspected gap, or else the gaps in the months `at`, whatever their state."""
    check_if_changed(connection, info)
    series = HeldSeries.load(connection, info)
    if at is None:
        chosen = [gap.months for gap in series.gaps if gap.state == "suspected"]
    else:
        there = [gap for gap in series.gaps if gap.months.overlaps(at)]
        if not there:
            raise NotFoundError(
                f"{info.name} has no gap in {at}. `bagdad gap list {info.name}` lists its gaps, "
                "and `bagdad gap declare` adds one that you know of."
            )
        chosen = [gap.months for gap in there if gap.state == "suspected"] or [gap.months for gap in there]
    declared = [decision.months for decision in load_decisions(connection, info.id) if decision.declared]
    action = "gap confirm" if state == "confirmed" else "gap dismiss"
    _decide(
        connection, author, action, series, {run: any(map(run.overlaps, declared)) for run in chosen}, state, reason
    )
    return chosen


def declare_gap(connection: Connection, author: str, info: SeriesInfo, months: Months, reason: str | None) -> None:
    if not info.can_have_gaps:
        raise UsageError(f"{info.name} can have no gaps: only births, deaths and marriages do.")
    series = HeldSeries.load(connection, info)
    if series.coverage.months is None:
        raise UsageError(f"{info.name} has nothing dated, so all its months are missing already.")
    _decide(connection, author, "gap declare", series, {months: True}, "confirmed", reason)


def set_thresholds(
    connection: Connection, author: str, series: Sequence[SeriesInfo], settings: Mapping[str, Any]
) -> None:
    """Store thresholds with the series, so that every later check, the gate's included, uses them."""
    changed_thresholds(settings)
    updated = [(info, changed_thresholds({**info.thresholds, **settings})) for info in series]
    updated = [(info, thresholds) for info, thresholds in updated if thresholds != info.thresholds]
    if updated:
        detail = ", ".join(f"{name}={value}" for name, value in settings.items())
        batch = start_batch(connection, author, "set thresholds", len(updated), detail)
        for info, thresholds in updated:
            update_logged(connection, batch, Series, info.id, {"thresholds": thresholds, "status": "unchecked"})


def store_gap_decision(
    connection: Connection,
    batch: int,
    series: HeldSeries,
    months: Months,
    state: str,
    reason: str | None,
    *,
    declared: bool,
) -> None:
    """Store a decision as part of any batch. The caller then checks the series, or marks it unchecked."""
    recorded, months_present = figures_of(series, months)
    connection.execute(
        insert(GapDecision).values(
            series_id=series.info.id,
            first_month=months.first,
            last_month=months.last,
            state=state,
            reason=_standard_reason(state, reason),
            declared=declared,
            recorded=recorded,
            months_present=months_present,
            batch_id=batch,
        )
    )


def _standard_reason(state: str, reason: str | None) -> str | None:
    standard = (word for word in GAP_REASONS if state == "confirmed" and fold(word) == fold(reason or "unknown"))
    return next(standard, reason)


def _decide(
    connection: Connection,
    author: str,
    action: str,
    series: HeldSeries,
    declared: Mapping[Months, bool],
    state: str,
    reason: str | None,
) -> None:
    if not declared:
        return
    reason = _standard_reason(state, reason)
    detail = f"{series.info.name} {', '.join(map(str, declared))}" + (f": {reason}" if reason else "")
    batch = start_batch(connection, author, action, len(declared), detail)
    for months, was_declared in declared.items():
        store_gap_decision(connection, batch, series, months, state, reason, declared=was_declared)
    check_series(connection, series.info)
