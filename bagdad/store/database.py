"""Opening a bank, and its transactions."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike, fspath
from pathlib import Path

from sqlalchemy import (
    URL,
    Column,
    Connection,
    MetaData,
    PrimaryKeyConstraint,
    String,
    Table,
    create_engine,
    event,
    inspect,
    make_url,
    text,
)
from sqlalchemy.exc import ArgumentError, DBAPIError, IntegrityError
from sqlalchemy.pool import NullPool

from bagdad.bundled import MIGRATIONS
from bagdad.errors import BankBusyError, BankError
from bagdad.store.models.base import Base

FORMAT_VERSION = "0001"  # the newest migration
VERSION_TABLE = "bagdad_version"
WAIT_FOR_LOCK_SECONDS = 60.0

_POSTGRESQL_WRITE_LOCK = 0xBA6DAD
_POSTGRESQL_LOCK_NOT_AVAILABLE = "55P03"


class Database:
    """A bank at a path or a URL. No connection stays open between transactions."""

    def __init__(self, location: str | PathLike[str]) -> None:
        url = _url(fspath(location))
        self._is_sqlite = url.get_backend_name() == "sqlite"
        # Absolute, so that a change of folder does not lose the bank, and no name can mean SQLite's memory.
        self.path = Path(url.database or "").expanduser().absolute() if self._is_sqlite else None
        without_password = url.set(query={}).render_as_string(hide_password=True)  # a query can hold one too
        self.name = (url.database or ".") if self._is_sqlite else without_password
        url = url.set(database=str(self.path)) if self.path else url
        try:
            timeout = {"timeout": WAIT_FOR_LOCK_SECONDS} if self._is_sqlite else {}
            self._engine = create_engine(url, poolclass=NullPool, connect_args=timeout)
        except (ImportError, ArgumentError) as error:
            raise BankError(f"{self.name} needs a database driver that is not installed: {error}.") from error
        if self._is_sqlite:
            event.listen(self._engine, "connect", _prepare_sqlite)

    def exists(self) -> bool:
        if self._file_is_absent():
            return False
        with self._transaction(write=False) as connection:
            return self._holds_a_bank(connection)

    @contextmanager
    def read(self) -> Iterator[Connection]:
        """Give one consistent view of the bank."""
        with self._opened(write=False, create=False) as connection:
            yield connection

    @contextmanager
    def write(
        self, *, create: bool = False, wait: float | None = None, foreign_keys: bool = True
    ) -> Iterator[Connection]:
        """Give a transaction that holds the write lock from its start, so that what it reads stays true.

        `wait` is how many seconds to wait for the lock, if not the usual time. Without `foreign_keys` SQLite checks
        none of them, and the caller answers for them.
        """
        with self._opened(write=True, create=create, wait=wait, foreign_keys=foreign_keys) as connection:
            yield connection

    @contextmanager
    def _opened(
        self, *, write: bool, create: bool, wait: float | None = None, foreign_keys: bool = True
    ) -> Iterator[Connection]:
        absent = BankError(f"There is no bank at {self.name}. Import a file to start one, or name yours with --bank.")
        if not create and self._file_is_absent():
            raise absent
        with self._transaction(write=write, wait=wait, foreign_keys=foreign_keys) as connection:
            if not self._holds_a_bank(connection):
                if not create:
                    raise absent
                create_tables(connection)
            yield connection

    @contextmanager
    def _transaction(
        self, *, write: bool, wait: float | None = None, foreign_keys: bool = True
    ) -> Iterator[Connection]:
        try:
            with self._engine.begin() as connection:
                if wait is not None:
                    setting = "PRAGMA busy_timeout" if self._is_sqlite else "SET LOCAL lock_timeout"
                    connection.exec_driver_sql(f"{setting} = {max(1, round(1000 * wait))}")
                if self._is_sqlite:
                    if not foreign_keys:  # within a transaction, SQLite would ignore it
                        connection.exec_driver_sql("PRAGMA foreign_keys = OFF")
                    connection.exec_driver_sql("BEGIN IMMEDIATE" if write else "BEGIN")
                elif write:
                    connection.execute(text("SELECT pg_advisory_xact_lock(:key)"), {"key": _POSTGRESQL_WRITE_LOCK})
                else:
                    connection.exec_driver_sql("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
                yield connection
        except IntegrityError:
            raise  # a fault of the program, not of the user's bank
        except DBAPIError as error:
            raise self._refusal(error) from error

    def _file_is_absent(self) -> bool:
        return self.path is not None and not self.path.exists()

    def _holds_a_bank(self, connection: Connection) -> bool:
        """False for an empty database. Anything that is neither that nor a bank of this format is refused."""
        tables = inspect(connection).get_table_names()
        if not tables:
            return False
        if VERSION_TABLE not in tables:
            raise BankError(f"{self.name} is a database, but no BAGDAD bank. Name another with --bank.")
        version = connection.scalar(text(f"SELECT version_num FROM {VERSION_TABLE}"))
        if version != FORMAT_VERSION:
            raise BankError(
                f"{self.name} has format {version}, and this BAGDAD reads format {FORMAT_VERSION}. "
                "Install a newer BAGDAD. The bank was not touched."
            )
        return True

    def _refusal(self, error: DBAPIError) -> BankError:
        code = getattr(error.orig, "sqlite_errorcode", 0) & 0xFF
        if getattr(error.orig, "sqlstate", None) == _POSTGRESQL_LOCK_NOT_AVAILABLE:
            code = sqlite3.SQLITE_BUSY
        cause = {
            sqlite3.SQLITE_BUSY: "is being changed by someone else. Try again when they have finished",
            sqlite3.SQLITE_NOTADB: "is no BAGDAD bank. Name another with --bank",
            sqlite3.SQLITE_CANTOPEN: "cannot be opened. Check that it is a file, in a folder that exists",
            sqlite3.SQLITE_READONLY: "is read-only. Work on a copy, or ask for the right to write to it",
            sqlite3.SQLITE_FULL: "is on a full disk. Free some space and try again",
            sqlite3.SQLITE_CORRUPT: "is damaged. Restore it from a copy",
        }.get(code, f"cannot be used: {' '.join(str(error.orig).split())}")
        return (BankBusyError if code == sqlite3.SQLITE_BUSY else BankError)(
            f"{self.name} {cause}. Nothing was changed."
        )


def create_tables(connection: Connection) -> None:
    """Make an empty database a bank. The migrations give the same tables, but Alembic takes long to load."""
    Base.metadata.create_all(connection, checkfirst=False)
    version = Table(
        VERSION_TABLE,
        MetaData(),
        Column("version_num", String(32), nullable=False),
        PrimaryKeyConstraint("version_num", name=f"{VERSION_TABLE}_pkc"),
    )
    version.create(connection)
    connection.execute(version.insert(), {"version_num": FORMAT_VERSION})


def migrate(connection: Connection) -> None:
    """Bring a database to the newest format, inside the caller's transaction."""
    from alembic import command  # slow to load, and seldom needed
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, "head")


def _url(location: str) -> URL:
    if "://" not in location:
        return URL.create("sqlite", database=location)
    try:
        url = make_url(location)
    except (ArgumentError, ValueError):
        url = None
    if url is None or url.get_backend_name() not in ("sqlite", "postgresql"):
        raise BankError("The bank's URL cannot be read. Give a path, or a URL that starts sqlite:/// or postgresql://.")
    return url.set(drivername="postgresql+psycopg") if url.drivername == "postgresql" else url


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # we issue BEGIN ourselves; the driver would put it off until the first write
    connection.execute("PRAGMA foreign_keys = ON")
