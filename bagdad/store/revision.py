"""Telling whether a bank has changed, and writing only if it has not."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from sqlalchemy import Connection, func, select

from bagdad.errors import ConflictError
from bagdad.store.database import Database
from bagdad.store.models.log import Batch, Change
from bagdad.store.models.quality import Acceptance, GapDecision

# A sitting goes on adding to its batch, so the last batch alone would not tell.
_MARKS = (func.sum(Batch.rows), *(func.max(model.id) for model in (Batch, Change, Acceptance, GapDecision)))
_REVISION = select(*(select(mark).scalar_subquery() for mark in _MARKS))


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
