"""Telling whether a bank or a series' rows have changed, and writing only if the bank has not."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, bindparam, func, select

from bagdad.errors import ConflictError
from bagdad.store.database import Database
from bagdad.store.models.log import Batch, Change, File, FileSeries
from bagdad.store.models.quality import Acceptance, GapDecision
from bagdad.store.series import SeriesInfo

# A sitting goes on adding to its batch, so the last batch alone would not tell.
_MARKS = (func.sum(Batch.rows), *(func.max(model.id) for model in (Batch, Change, Acceptance, GapDecision)))
_REVISION = select(*(select(mark).scalar_subquery() for mark in _MARKS))
# The times tell a bank from a backup that was put in its place, and has since given out the same ids again.
_FILES = (
    select(File.id, File.digest, File.retired_in, FileSeries.rows, Batch.time)
    .join(FileSeries, FileSeries.file_id == File.id)
    .join(Batch, Batch.id == File.batch_id)
    .where(FileSeries.series_id == bindparam("series"))
    .order_by(File.id)
)
_LOG = select(Change.id, Batch.id, Batch.time, Batch.detail).join(Batch, Batch.id == Change.batch_id)
_END_OF_THE_LOG = _LOG.where(Change.id == select(func.max(Change.id)).correlate(None).scalar_subquery())
_IN_THE_LOG = _LOG.where(Change.id == bindparam("change"))
_LATER_EDIT = (
    select(Change.id)
    .where(Change.id > bindparam("change"), Change.table_name == bindparam("holds"))
    .where(Change.row_key["series_id"].as_integer() == bindparam("series"))
    .limit(1)
)


@dataclass(frozen=True)
class RowsRevision:
    """Rows come and go with a file or a sitting, whose rows are counted. Any other change to one is logged."""

    files: tuple[tuple[Any, ...], ...]
    last_change: tuple[Any, ...]  # of the whole bank, its id first; there is one, since starting a series is logged


def rows_revision(connection: Connection, series: SeriesInfo) -> RowsRevision:
    files = connection.execute(_FILES, {"series": series.id})
    return RowsRevision(tuple(map(tuple, files)), tuple(connection.execute(_END_OF_THE_LOG).one()))


def rows_unchanged(connection: Connection, series: SeriesInfo, then: RowsRevision, now: RowsRevision) -> bool:
    """Whether the rows are read as they were. `redact` is not seen: it erases text, and changes no reading of it."""
    if then == now:
        return True
    since = {"change": then.last_change[0], "holds": series.holds, "series": series.id}
    is_the_same_log = connection.execute(_IN_THE_LOG, since).first() == then.last_change
    return then.files == now.files and is_the_same_log and connection.scalar(_LATER_EDIT, since) is None


def revision_of(connection: Connection) -> str:
    """Return a text that differs after every change. A check changes nothing, since it only derives."""
    return "-".join(str(mark or 0) for mark in connection.execute(_REVISION).one())


class WatchedDatabase(Database):
    """The same bank, for someone who has seen it at a revision. Each write is refused if another came in between."""

    def __init__(self, database: Database, revision: str) -> None:
        vars(self).update(vars(database))
        self._revision = revision

    @contextmanager
    def write(self, **options: Any) -> Iterator[Connection]:
        with super().write(**options) as connection:
            if revision_of(connection) != self._revision:
                raise ConflictError(
                    "Someone changed the bank a moment ago, so this was not stored. Look again, and then repeat it.",
                    code="changed-meanwhile",
                )
            yield connection
            after = revision_of(connection)
        self._revision = after
