"""The dates that are proposed for open findings, and the gaps that depend on them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import pandas as pd
from sqlalchemy import Connection

from bagdad.coding.dates import WrittenDate
from bagdad.coding.periods import Months
from bagdad.series.gaps import Gap
from bagdad.series.held import HeldSeries
from bagdad.store.series import SeriesInfo
from bagdad.validation import checks
from bagdad.validation.findings import Finding, findings_of
from bagdad.validation.sequence import Misplaced, misplaced_acts, plain_date
from bagdad.validation.thresholds import Thresholds

CODES_WITH_PROPOSALS = (checks.OUT_OF_SEQUENCE.code, checks.STRAY_YEAR.code)

_FIRST_SEE = "first see"
_COLUMNS = ("id", "series", "row", "where", "before", "written", "after", "proposed", "gap")


@dataclass(frozen=True)
class Proposal:
    """`gap` is a suspected gap that would change with the date."""

    finding: Finding
    row: int  # the act's id
    act: Misplaced
    date: WrittenDate
    gap: Months | None


def proposals_of(connection: Connection, info: SeriesInfo, series: HeldSeries | None = None) -> list[Proposal]:
    """The series must have been checked. A date that was accepted as it stands gets no proposal."""
    if info.holds != "records":
        return []
    findings = {one.row: one for one in findings_of(connection, info.id) if one.code in CODES_WITH_PROPOSALS}
    if not findings:
        return []
    series = series or HeldSeries.load(connection, info)
    proposals = []
    for act in misplaced_acts(series, Thresholds(**info.thresholds)):
        row = int(series.rows.id[act.row])
        if act.proposed and row in findings:
            gap = _gap_that_depends_on(series, act, act.proposed)
            proposals.append(Proposal(findings[row], row, act, act.proposed, gap))
    return proposals


def may_rest_on_a_slip(connection: Connection, info: SeriesInfo, gaps: Sequence[Gap]) -> bool:
    """A quick test that reads no acts: whether a date out of sequence lies within a year of a suspected gap."""
    near = [Months(gap.months.first - 12, gap.months.last + 12) for gap in gaps if gap.state == "suspected"]
    if info.holds != "records" or not near:
        return False
    findings = (one for one in findings_of(connection, info.id) if one.code == checks.OUT_OF_SEQUENCE.code)
    return any(finding.bears_on(months) for finding in findings for months in near)


def with_doubts_on_gaps(connection: Connection, series: HeldSeries) -> HeldSeries:
    """Make each suspected gap say if it rests on a slip, wherever it is shown."""
    if not may_rest_on_a_slip(connection, series.info, series.gaps):
        return series
    doubts = {one.gap: one for one in proposals_of(connection, series.info, series)}

    def doubted(gap: Gap) -> Gap:
        if gap.months not in doubts:
            return gap
        slip = doubts[gap.months]
        doubt = f'{_FIRST_SEE} "{slip.act.date.written}", which may be a slip for {plain_date(slip.date)}'
        return replace(gap, reason=f"{doubt}; {gap.reason}" if gap.reason else doubt)

    return replace(series, gaps=[doubted(gap) for gap in series.gaps])


def rests_on_a_slip(gap: Gap) -> bool:
    """What the last check found, which saves reading the acts again."""
    return gap.state == "suspected" and (gap.reason or "").startswith(_FIRST_SEE)


def proposal_table(connection: Connection, series: Sequence[SeriesInfo]) -> pd.DataFrame:
    """Those on which a gap depends come first."""
    proposals = [one for info in series for one in proposals_of(connection, info)]
    proposals.sort(key=lambda one: one.gap is None)
    rows = [
        (
            one.finding.id,
            one.finding.series,
            one.row,
            one.finding.where,
            one.act.before.written if one.act.before else None,
            one.act.date.written,
            one.act.after.written if one.act.after else None,
            plain_date(one.date),
            str(one.gap) if one.gap else None,
        )
        for one in proposals
    ]
    return pd.DataFrame(rows, columns=list(_COLUMNS))


def _gap_that_depends_on(series: HeldSeries, act: Misplaced, date: WrittenDate) -> Months | None:
    """Return a suspected gap that the act would leave, or whose edge it makes."""
    rows = series.rows
    if not series.coverage.counted[act.row] or date.year is None:
        return None
    written = Months(int(rows.first_month[act.row]), int(rows.last_month[act.row]))
    proposed = Months(12 * date.year + (date.month or 1) - 1, 12 * date.year + (date.month or 12) - 1)
    # The gap that a file's first or last act makes starts only with the next whole year.
    of_its_file = rows.year[series.coverage.counted & (rows.file_id == rows.file_id[act.row])]
    reach = 12 if written.first_year in (of_its_file.min(), of_its_file.max()) else 1
    near = Months(written.first - reach, written.last + reach)
    for gap in series.gaps:
        if gap.state == "suspected" and gap.months.overlaps(near) and not gap.months.overlaps(proposed):
            return gap.months
    return None
