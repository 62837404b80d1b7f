"""The researcher's decisions: accepting findings, settling gaps, and setting thresholds. Each is one batch."""

from collections.abc import Mapping, Sequence
from itertools import groupby
from typing import Any

import numpy as np
from sqlalchemy import Connection, insert

from bagdad.coding.periods import Months
from bagdad.coding.phrases import listed
from bagdad.coding.words import fold
from bagdad.errors import NotFoundError, UsageError
from bagdad.series.coverage import spans_of
from bagdad.series.gaps import load_gaps
from bagdad.series.held import HeldSeries
from bagdad.store.history import start_batch, update_logged
from bagdad.store.models.data import Series
from bagdad.store.models.quality import Acceptance, GapDecision
from bagdad.store.series import SeriesInfo, one_series
from bagdad.validation.checking import check_if_changed, check_series, check_together
from bagdad.validation.findings import findings_numbered
from bagdad.validation.gap_rules import figures_of, load_decisions
from bagdad.validation.surroundings import gap_at, no_gap_in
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
    return [months for _, months in settle_many(connection, author, [info], state, at, reason)]


def settle_many(
    connection: Connection, author: str, series: Sequence[SeriesInfo], state: str, at: Months | None, reason: str | None
) -> list[tuple[SeriesInfo, Months]]:
    """The same for any number of series, as one batch. Settled gaps are changed only if `at` finds no suspected one."""
    check_together(connection, series, if_changed=True)
    gaps = [(info, gap) for info in series for gap in load_gaps(connection, info.id)]
    if at is not None:
        gaps = [(info, gap) for info, gap in gaps if gap.months.overlaps(at)]
        if not gaps and len(series) == 1:
            raise no_gap_in(series[0].name, at)
        if not gaps:
            raise NotFoundError(f"None of these series has a gap in {at}. `bagdad gap list` lists their gaps.")
    suspected = [(info, gap) for info, gap in gaps if gap.state == "suspected"]
    chosen = [(info, gap.months) for info, gap in (suspected if suspected or at is None else gaps)]
    if not chosen:
        return []
    by_series = [(info, [months for _, months in own]) for info, own in groupby(chosen, key=lambda pair: pair[0])]
    detail = listed([f"{info.name} {', '.join(map(str, runs))}" for info, runs in by_series], "; ")
    action = "gap confirm" if state == "confirmed" else "gap dismiss"
    batch = start_batch(connection, author, action, len(chosen), _with_reason(detail, state, reason))
    for info, runs in by_series:
        held = HeldSeries.load(connection, info)
        declared = [decision.months for decision in load_decisions(connection, info.id) if decision.declared]
        for run in runs:
            store_gap_decision(connection, batch, held, run, state, reason, declared=any(map(run.overlaps, declared)))
    check_together(connection, [info for info, _ in by_series])
    return chosen


def move_gap(
    connection: Connection, author: str, info: SeriesInfo, at: Months, months: Months, reason: str | None
) -> None:
    """Confirm the gap in `at` with other ends. In the months that it gives up, the figures stand.

    Those of them that have no figure are left as they were: moving an end never makes a zero of a blank.
    """
    check_if_changed(connection, info)
    gap = gap_at(connection, info, at)
    refuse_another_gap(gap.months, months)
    series = HeldSeries.load(connection, info)
    if reason is None and gap.state == "confirmed":
        reason = gap.reason
    detail = _with_reason(f"{info.name} {gap.months}, now {months}", "confirmed", reason)
    batch = start_batch(connection, author, "gap move", 1, detail)
    old = np.arange(gap.months.first, gap.months.last + 1)
    for first, last in spans_of(series.present(old) & ~months.holds(old), gap.months.first):
        given_up = Months(first, last)
        store_gap_decision(connection, batch, series, given_up, "dismissed", "outside the gap as moved", declared=False)
    store_gap_decision(connection, batch, series, months, "confirmed", reason, declared=True)
    check_series(connection, info)


def dismiss_with_other_ends(
    connection: Connection, author: str, info: SeriesInfo, at: Months, months: Months, reason: str | None
) -> None:
    """Let the figures stand in `months`, which overlap the gap in `at`. Nothing is decided on the rest of that gap."""
    check_if_changed(connection, info)
    gap = gap_at(connection, info, at)
    refuse_another_gap(gap.months, months)
    if gap.state == "dismissed" and months.joined(gap.months) != months:
        raise UsageError(f"The figures of {gap.months} stand already. If some do not, mark those months as missing.")
    for other in load_gaps(connection, info.id):
        if other.months != gap.months and other.state != "dismissed" and other.months.overlaps(months):
            raise UsageError(
                f"{months} reaches into another gap, {other.months}, whose empty months would become zeros. "
                "Give ends that leave it out, and decide on it by itself."
            )
    detail = _with_reason(f"{info.name} {months}", "dismissed", reason)
    batch = start_batch(connection, author, "gap dismiss", 1, detail)
    series = HeldSeries.load(connection, info)
    store_gap_decision(connection, batch, series, months, "dismissed", reason, declared=False)
    check_series(connection, info)


def refuse_another_gap(gap: Months, moved: Months) -> None:
    if not gap.overlaps(moved):
        raise UsageError(
            f"{moved} has no month of the gap {gap}. Give ends that keep some of it, "
            "or dismiss it and add the other with `bagdad gap declare`."
        )


def declare_gap(connection: Connection, author: str, info: SeriesInfo, months: Months, reason: str | None) -> None:
    if not info.can_have_gaps:
        raise UsageError(f"{info.name} can have no gaps: only births, deaths and marriages do.")
    series = HeldSeries.load(connection, info)
    if series.coverage.months is None:
        raise UsageError(f"{info.name} has nothing dated, so all its months are missing already.")
    detail = _with_reason(f"{info.name} {months}", "confirmed", reason)
    batch = start_batch(connection, author, "gap declare", 1, detail)
    store_gap_decision(connection, batch, series, months, "confirmed", reason, declared=True)
    check_series(connection, info)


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


def _with_reason(detail: str, state: str, reason: str | None) -> str:
    reason = _standard_reason(state, reason)
    return f"{detail}: {reason}" if reason else detail
