"""The results of checking, as tables."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import pandas as pd
from sqlalchemy import Connection, bindparam, func, select

from bagdad.coding.display import Displayed
from bagdad.coding.periods import month_text
from bagdad.errors import one_of
from bagdad.series.gaps import load_gaps
from bagdad.series.held import HeldSeries
from bagdad.store.chunks import in_chunks
from bagdad.store.models.quality import StoredFinding
from bagdad.store.series import SeriesInfo
from bagdad.validation.checks import CHECKS, CRISIS
from bagdad.validation.findings import IS_OPEN, WITH_ACCEPTANCES, findings_of
from bagdad.validation.notes import beside_its_keeper, crisis_notes
from bagdad.validation.proposals import may_rest_on_a_slip, proposal_table

_FINDING_COLUMNS = (
    "id",
    "series",
    "code",
    "severity",
    "where",
    "message",
    "value",
    "remedy",
    "accepted_by",
    "reason",
    "row",
)
_OPEN = (
    select(StoredFinding.series_id, StoredFinding.severity, func.count())
    .select_from(WITH_ACCEPTANCES)
    .where(StoredFinding.series_id.in_(bindparam("ids", expanding=True)), IS_OPEN)
    .group_by(StoredFinding.series_id, StoredFinding.severity)
)


@dataclass(frozen=True)
class CheckReport(Displayed):
    """`series` has a row for each series checked, `gaps` one for each suspected gap, and `slips` one for each
    proposed date on which such a gap depends.
    """

    series: pd.DataFrame
    gaps: pd.DataFrame
    slips: pd.DataFrame = field(default_factory=pd.DataFrame)

    @property
    def validated(self) -> bool:
        return bool((self.series["status"] == "validated").all())


def check_report(connection: Connection, series: Sequence[SeriesInfo]) -> CheckReport:
    gaps = gap_table(connection, series)
    suspected = gaps[gaps["state"] == "suspected"].reset_index(drop=True)
    gap_counts = Counter(suspected["series"])
    found = open_findings(connection, series)
    rows = [
        (info.name, info.status, found[info.id, "error"], found[info.id, "warning"], gap_counts[info.name])
        for info in series
    ]
    table = pd.DataFrame(rows, columns=["series", "status", "errors", "warnings", "suspected_gaps"])
    with_gaps = [info for info in series if gap_counts[info.name] and info.holds == "records"]
    in_doubt = [info for info in with_gaps if may_rest_on_a_slip(connection, info, load_gaps(connection, info.id))]
    proposals = proposal_table(connection, in_doubt)
    return CheckReport(table, suspected, proposals[proposals["gap"].notna()])


def open_findings(connection: Connection, series: Sequence[SeriesInfo]) -> Counter[tuple[int, str]]:
    """Count them by the series' id and the severity."""
    found: Counter[tuple[int, str]] = Counter()
    for ids in in_chunks([info.id for info in series]):
        found.update({(number, severity): n for number, severity, n in connection.execute(_OPEN, {"ids": ids})})
    return found


def finding_table(
    connection: Connection, series: Sequence[SeriesInfo], *, code: str | None, severity: str | None, with_accepted: bool
) -> pd.DataFrame:
    """Errors come first. Notes have no id, and are listed only when their code or severity is asked for."""
    code = code and one_of(code, [check.code for check in CHECKS], "check")
    severity = severity and one_of(severity, ("error", "warning", "note"), "severity")
    if code == CRISIS.code or severity == CRISIS.severity:
        return _notes(connection, series if code in (None, CRISIS.code) and severity in (None, "note") else ())
    findings = [
        beside_its_keeper(connection, info.id, finding)
        for info in series
        for finding in findings_of(connection, info.id, with_accepted=with_accepted)
        if code in (None, finding.code) and severity in (None, finding.severity)
    ]
    findings.sort(key=lambda finding: finding.severity)
    rows = [[getattr(finding, name) for name in _FINDING_COLUMNS] for finding in findings]
    table = pd.DataFrame(rows, columns=list(_FINDING_COLUMNS))
    return table.astype({"row": "Int64"}) if table["row"].isna().any() else table


def _notes(connection: Connection, series: Sequence[SeriesInfo]) -> pd.DataFrame:
    rows = [
        (None, info.name, CRISIS.code, CRISIS.severity, note.where, note.message, note.values[0], CRISIS.remedy)
        for info in series
        if info.event == "deaths"
        for note in crisis_notes(HeldSeries.load(connection, info))
    ]
    return pd.DataFrame([(*row, None, None, None) for row in rows], columns=list(_FINDING_COLUMNS))


def gap_table(connection: Connection, series: Sequence[SeriesInfo]) -> pd.DataFrame:
    rows = [
        (
            info.name,
            month_text(gap.months.first),
            month_text(gap.months.last),
            gap.state,
            gap.recorded,
            gap.expected,
            gap.reason,
        )
        for info in series
        for gap in load_gaps(connection, info.id)
    ]
    table = pd.DataFrame(rows, columns=["series", "first", "last", "state", "recorded", "expected", "reason"])
    return table.astype({"recorded": float, "expected": float}).round({"expected": 1})
