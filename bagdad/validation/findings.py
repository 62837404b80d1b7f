"""Reading findings, each with the acceptance that applies to it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, Executable, and_, bindparam, select

from bagdad.coding.periods import Months
from bagdad.store.models.data import Series
from bagdad.store.models.log import Batch
from bagdad.store.models.quality import Acceptance, StoredFinding
from bagdad.store.scratch import LAST_LASTING_FINDING
from bagdad.store.series import SeriesInfo


@dataclass(frozen=True)
class Finding:
    id: int
    series: str
    code: str
    severity: str
    where: str
    message: str
    value: str
    remedy: str
    first_year: int | None
    last_year: int | None
    accepted_by: str | None
    reason: str | None
    fingerprint: str
    row: int | None = None  # the id of the act or count

    def bears_on(self, months: Months) -> bool:
        """A finding whose true year is not known bears on every range."""
        if self.first_year is None or self.last_year is None:
            return True
        return months.overlaps(Months.of_years(self.first_year, self.last_year))


IS_OPEN = Acceptance.id.is_(None)
WITH_ACCEPTANCES = StoredFinding.__table__.outerjoin(
    Acceptance,
    and_(
        Acceptance.series_id == StoredFinding.series_id,
        Acceptance.fingerprint == StoredFinding.fingerprint,
        Acceptance.retired_in.is_(None),
    ),
)
_EVERY_FINDING = (
    select(
        StoredFinding.id,
        Series.name.label("series"),
        StoredFinding.code,
        StoredFinding.severity,
        StoredFinding.location.label("where"),
        StoredFinding.message,
        StoredFinding.value,
        StoredFinding.remedy,
        StoredFinding.first_year,
        StoredFinding.last_year,
        Batch.author.label("accepted_by"),
        Acceptance.reason,
        StoredFinding.fingerprint,
        StoredFinding.row_id.label("row"),
    )
    .select_from(WITH_ACCEPTANCES)
    .join(Series, Series.id == StoredFinding.series_id)
    .outerjoin(Batch, Batch.id == Acceptance.batch_id)
    .order_by(StoredFinding.id)
)
_OF_A_SERIES = _EVERY_FINDING.where(StoredFinding.series_id == bindparam("series"))
_OPEN_IN_A_SERIES = _OF_A_SERIES.where(IS_OPEN)
_OPEN_ERRORS = _OPEN_IN_A_SERIES.where(StoredFinding.severity == "error")
_NUMBERED = _EVERY_FINDING.where(StoredFinding.id == bindparam("number"))


def accepting_command(ids: Iterable[int]) -> str | None:
    """Findings from the check of a read-only bank are stored nowhere, so no command accepts them."""
    lasting = " ".join(str(number) for number in ids if number <= LAST_LASTING_FINDING)
    return f'bagdad accept {lasting} --reason "..."' if lasting else None


def correcting_command(series: SeriesInfo, finding: Finding) -> str:
    """Return the command that opens a finding's row, or else lists the rows of its years."""
    if finding.row is not None:
        return f"bagdad {series.holds} edit {series.name} {finding.row}"
    return f"bagdad {series.holds} list {series.name} --from {finding.first_year} --to {finding.last_year}"


def findings_of(connection: Connection, series_id: int, *, with_accepted: bool = False) -> list[Finding]:
    return _load(connection, _OF_A_SERIES if with_accepted else _OPEN_IN_A_SERIES, series=series_id)


def open_errors(connection: Connection, series_id: int) -> list[Finding]:
    return _load(connection, _OPEN_ERRORS, series=series_id)


def findings_numbered(connection: Connection, ids: Sequence[int]) -> list[Finding]:
    return [finding for number in ids if 0 < number < 2**31 for finding in _load(connection, _NUMBERED, number=number)]


def _load(connection: Connection, query: Executable, **parameters: int) -> list[Finding]:
    # By id, since undoing an undo can leave a finding accepted twice.
    rows = connection.execute(query, parameters).mappings()
    return list({row["id"]: Finding(**row) for row in rows}.values())
