"""Making the database give up the space in which erased text still lies."""

import time

from sqlalchemy import Connection, text

from bagdad.coding.notes import Note
from bagdad.errors import BankError
from bagdad.store.database import Database
from bagdad.store.transfer import is_sqlite

_AGAIN = "Run the same `bagdad redact` again"
_SECONDS_FOR_OTHERS_TO_END = 5.0
_SECONDS_BETWEEN_LOOKS = 0.1
# A rewritten table keeps the old rows that any of these might still see.
_OLDER_TRANSACTIONS = text(
    "SELECT count(*) FROM pg_stat_activity WHERE pid <> pg_backend_pid() "
    "AND backend_type IS DISTINCT FROM 'autovacuum worker' AND (age(backend_xid) > age(CAST(:now AS xid)) "
    "OR datname = current_database() AND age(backend_xmin) > age(CAST(:now AS xid)))"
)
_FILE_OF_A_TABLE = text("SELECT pg_relation_filenode(CAST(:name AS regclass))")


def overwrite_what_is_freed(connection: Connection) -> None:
    """Have SQLite zero the old text at once, in case the rebuilding afterwards fails."""
    if is_sqlite(connection):
        connection.exec_driver_sql("PRAGMA secure_delete = ON")


def wipe_free_space(database: Database, tables: list[str]) -> list[Note]:
    """Rebuild an SQLite file, or rewrite some PostgreSQL tables. Return a warning of whatever is left."""
    try:
        with database.outside_a_transaction() as connection:
            left = _rebuild(connection) if is_sqlite(connection) else _rewrite(connection, tables, database.wait)
    except BankError as error:
        left = f"{error} {_AGAIN} then."
    if left is None:
        return []
    return [Note.warning("not-wiped", f"the text is erased from the bank, but may still lie in its files. {left}")]


def _rebuild(connection: Connection) -> str | None:
    connection.exec_driver_sql("VACUUM")
    # Only a bank that somebody has put in WAL mode has a log to empty.
    is_busy, _, _ = connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)").one()
    return f"Someone is reading it. {_AGAIN} when they have finished." if is_busy else None


def _rewrite(connection: Connection, tables: list[str], wait: float) -> str | None:
    connection = connection.execution_options(isolation_level="AUTOCOMMIT")
    connection.exec_driver_sql(f"SET lock_timeout = {max(1, round(1000 * wait))}")
    now = connection.scalar(text("SELECT CAST(CAST(pg_current_xact_id() AS xid) AS text)"))
    deadline = time.monotonic() + min(wait, _SECONDS_FOR_OTHERS_TO_END)
    while connection.scalar(_OLDER_TRANSACTIONS, {"now": now}):
        if time.monotonic() > deadline:
            return f"An older transaction is still open on the server. {_AGAIN} when it has ended."
        time.sleep(_SECONDS_BETWEEN_LOOKS)
    skipped = []
    for name in [*tables, "pg_statistic"]:  # the planner keeps samples of each column
        before = connection.scalar(_FILE_OF_A_TABLE, {"name": name})
        connection.exec_driver_sql(f"VACUUM (FULL, ANALYZE) {name}")
        if connection.scalar(_FILE_OF_A_TABLE, {"name": name}) == before:  # it only warns one who is not the owner
            skipped.append(name)
    return f"This role may not rewrite {', '.join(skipped)}. {_AGAIN} as the database's owner." if skipped else None
