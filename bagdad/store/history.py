"""The log: every change belongs to a batch with an author and a time."""

import getpass
import os
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection, insert, select, update

from bagdad.store.models.base import Base
from bagdad.store.models.log import Batch, Change

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class LoggedChange:
    """`old` is None for something new, and `new` for something removed."""

    batch: int
    table: str
    key: dict[str, Any]
    old: dict[str, Any] | None
    new: dict[str, Any] | None


def default_author() -> str:
    """Return `BAGDAD_AUTHOR`, or else the login name."""
    try:
        return os.environ.get("BAGDAD_AUTHOR") or getpass.getuser()
    except (KeyError, OSError, ImportError):
        return "unknown"


def start_batch(
    connection: Connection, author: str, action: str, rows: int, detail: str, *, undoes: int | None = None
) -> int:
    time = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    values = {"time": time, "author": author, "action": action, "rows": rows, "detail": detail, "undoes_id": undoes}
    return connection.execute(insert(Batch).returning(Batch.id), values).scalar_one()


def extend_batch(connection: Connection, batch: int, rows: int, detail: str) -> None:
    """A sitting's batch grows with each act."""
    connection.execute(update(Batch).where(Batch.id == batch).values(rows=Batch.rows + rows, detail=detail))


def insert_logged(connection: Connection, batch: int, model: type[Base], values: dict[str, Any]) -> int:
    """Insert a row, log its values, and return its id."""
    return insert_many_logged(connection, batch, model, [values])[0]


def insert_many_logged(
    connection: Connection, batch: int, model: type[Base], rows: Sequence[dict[str, Any]]
) -> list[int]:
    if not rows:
        return []
    table = Base.metadata.tables[model.__tablename__]
    ids = list(connection.scalars(insert(table).returning(table.c.id, sort_by_parameter_order=True), rows))
    logged = [
        {"batch_id": batch, "table_name": table.name, "row_key": {"id": row_id}, "old": None, "new": values}
        for row_id, values in zip(ids, rows, strict=True)
    ]
    connection.execute(insert(Change), logged)
    return ids


def update_logged(connection: Connection, batch: int, model: type[Base], row_id: int, values: dict[str, Any]) -> None:
    """Change a row in place, and log its old and new values."""
    table = Base.metadata.tables[model.__tablename__]
    old = connection.execute(select(*(table.c[name] for name in values)).where(table.c.id == row_id)).one()
    connection.execute(update(table).where(table.c.id == row_id), values)
    log_change(connection, batch, table.name, {"id": row_id}, old._asdict(), values)


def log_change(
    connection: Connection,
    batch: int,
    table: str,
    key: dict[str, Any],
    old: dict[str, Any] | None,
    new: dict[str, Any] | None,
) -> None:
    connection.execute(insert(Change), {"batch_id": batch, "table_name": table, "row_key": key, "old": old, "new": new})


def changes_of(connection: Connection, batch: int | None) -> list[LoggedChange]:
    """Return a batch's changes, or everyone's, in the order in which they were made."""
    query = select(Change.batch_id, Change.table_name, Change.row_key, Change.old, Change.new).order_by(Change.id)
    return [LoggedChange(*row) for row in connection.execute(query.filter_by(batch_id=batch) if batch else query)]


def undone_batches(connection: Connection) -> dict[int, int]:
    """Return each batch that is undone, with the batch that undid it. An undo that is itself undone does not count."""
    undone: dict[int, int] = {}
    query = select(Batch.id, Batch.undoes_id).where(Batch.undoes_id.is_not(None)).order_by(Batch.id.desc())
    for batch, target in connection.execute(query):
        if batch not in undone and target is not None:
            undone.setdefault(target, batch)
    return undone


def history(connection: Connection) -> "pd.DataFrame":
    import pandas as pd  # not at the top, so that a search of the catalogue does without it

    query = select(Batch.id, Batch.time, Batch.author, Batch.action, Batch.rows, Batch.detail).order_by(Batch.id)
    table = pd.DataFrame(
        connection.execute(query).all(), columns=["batch", "time", "author", "action", "rows", "detail"]
    )
    return table.assign(undone_by=table["batch"].map(undone_batches(connection)).astype("Int64"))
