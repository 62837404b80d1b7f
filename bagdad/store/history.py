"""The log: every change belongs to a batch with an author and a time."""

import getpass
import os
from datetime import UTC, datetime
from typing import Any

import pandas as pd
from sqlalchemy import Connection, insert, select, update

from bagdad.store.models.base import Base
from bagdad.store.models.log import Batch, Change


def default_author() -> str:
    """Return `BAGDAD_AUTHOR`, or else the login name."""
    try:
        return os.environ.get("BAGDAD_AUTHOR") or getpass.getuser()
    except (KeyError, OSError, ImportError):
        return "unknown"


def start_batch(connection: Connection, author: str, action: str, rows: int, detail: str) -> int:
    time = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
    values = {"time": time, "author": author, "action": action, "rows": rows, "detail": detail}
    return connection.execute(insert(Batch).returning(Batch.id), values).scalar_one()


def insert_logged(connection: Connection, batch: int, model: type[Base], values: dict[str, Any]) -> int:
    """Insert a row, log its values, and return its id."""
    table = Base.metadata.tables[model.__tablename__]
    row_id: int = connection.execute(insert(table).returning(table.c.id), values).scalar_one()
    _log(connection, batch, table.name, row_id, None, values)
    return row_id


def update_logged(connection: Connection, batch: int, model: type[Base], row_id: int, values: dict[str, Any]) -> None:
    """Change a row in place, and log its old and new values."""
    table = Base.metadata.tables[model.__tablename__]
    old = connection.execute(select(*(table.c[name] for name in values)).where(table.c.id == row_id)).one()
    connection.execute(update(table).where(table.c.id == row_id), values)
    _log(connection, batch, table.name, row_id, old._asdict(), values)


def history(connection: Connection) -> pd.DataFrame:
    query = select(Batch.id, Batch.time, Batch.author, Batch.action, Batch.rows, Batch.detail).order_by(Batch.id)
    return pd.DataFrame(
        connection.execute(query).all(), columns=["batch", "time", "author", "action", "rows", "detail"]
    )


def _log(
    connection: Connection, batch: int, table: str, row_id: int, old: dict[str, Any] | None, new: dict[str, Any]
) -> None:
    change = {"batch_id": batch, "table_name": table, "row_key": {"id": row_id}, "old": old, "new": new}
    connection.execute(insert(Change), change)
