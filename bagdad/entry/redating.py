"""Taking the dates that were proposed for slips of the pen. The text of each stays as it was written."""

from collections.abc import Sequence

from sqlalchemy import Connection

from bagdad.entry.editing import Correction, Corrector
from bagdad.errors import NotFoundError
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo, find_series
from bagdad.validation.checking import freshly_checked
from bagdad.validation.findings import findings_numbered
from bagdad.validation.proposals import proposals_of


def accept_proposed_dates(database: Database, author: str, ids: Sequence[int]) -> list[Correction]:
    """`ids` are those of the findings. Each series gets one batch."""

    def their_series(connection: Connection) -> list[SeriesInfo]:
        names = sorted({finding.series for finding in findings_numbered(connection, ids)})
        return find_series(connection, names) if names else []

    with freshly_checked(database, their_series) as (connection, series):
        proposals = [one for info in series for one in proposals_of(connection, info) if one.finding.id in ids]
    if lacking := sorted(set(ids) - {one.finding.id for one in proposals}):
        raise NotFoundError(
            f"No date is proposed for finding {', '.join(map(str, lacking))}. "
            "`bagdad dates list` lists the proposals. Nothing was changed."
        )
    corrections = []
    for name in dict.fromkeys(one.finding.series for one in proposals):
        dates = {one.row: one.date for one in proposals if one.finding.series == name}
        corrector = Corrector(database, author, name, "records", list(dates), reason="a slip of the pen")
        corrections.append(corrector.redate(dates))
    return corrections
