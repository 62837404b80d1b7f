"""Opening a bank, and its transactions."""

import logging
import os
import re
import sqlite3
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from itertools import count

from sqlalchemy import Column, Connection, MetaData, PrimaryKeyConstraint, String, Table, create_engine, event, inspect
from sqlalchemy.exc import ArgumentError, DBAPIError
from sqlalchemy.pool import NullPool

from bagdad.bundled import MIGRATIONS
from bagdad.errors import BankBusyError, BankError, UsageError
from bagdad.store.locations import locate
from bagdad.store.models.base import Base
from bagdad.store.refusals import DAMAGED, NO_BANK, READ_ONLY, refusal, refused
from bagdad.store.shared_folders import warn_of_shared_folder

FORMAT_VERSION = "0002"  # the newest migration
VERSION_TABLE = "bagdad_version"
WAIT_FOR_LOCK_SECONDS = 60.0

_SECONDS_A_TRY = 1.0  # SQLite does not heed Ctrl-C while it waits
_LONGEST_WAIT_SECONDS = 86_400
_WAIT_FOR_SERVER_SECONDS = 15
_POSTGRESQL_WRITE_LOCK = 0xBA6DAD
_POSTGRESQL_IS_READ_ONLY = (
    "SELECT current_setting('transaction_read_only') = 'on' "
    "OR NOT has_table_privilege(to_regclass('batches'), 'INSERT')"
)


class Database:
    """A bank at a path or a URL. No connection stays open between transactions."""

    def __init__(self, location: str | os.PathLike[str], *, name: str | None = None, wait: float | None = None) -> None:
        """`name` is what messages call it, if not by its location. `wait` is the seconds to wait while it is busy."""
        self.wait = WAIT_FOR_LOCK_SECONDS if wait is None else wait
        if not 0 <= self.wait <= _LONGEST_WAIT_SECONDS:
            raise UsageError(f"The wait for a busy bank is from 0 to {_LONGEST_WAIT_SECONDS} seconds, not {wait:g}.")
        self._location = replace(locate(location), name=name) if name else locate(location)
        self.name, self.path, url = self._location.name, self._location.path, self._location.url
        self._is_sqlite = self.path is not None
        if self._is_sqlite:
            options: dict[str, object] = {"timeout": self.wait}
        else:
            options = {"connect_timeout": url.query.get("connect_timeout", _WAIT_FOR_SERVER_SECONDS)}
            options["client_encoding"] = "utf8"  # whatever the server's own, so that text comes back as text
        try:
            self._engine = create_engine(url, poolclass=NullPool, connect_args=options)
        except ImportError:
            raise BankError(
                f"{self.name} needs a database driver that is not installed. "
                'In the folder of BAGDAD, run `pip install ".[postgres]"`.'
            ) from None
        except (ArgumentError, ValueError):
            raise BankError(f"The URL of {self.name} has a driver or an option that is not known.") from None
        if self._is_sqlite:
            event.listen(self._engine, "connect", _prepare_sqlite)

    def exists(self) -> bool:
        if self.file_is_absent():
            return False
        with self._transaction(write=False) as connection:
            return self._holds_a_bank(connection, older=self._is_sqlite)

    @contextmanager
    def read(self, *, older: bool = False) -> Iterator[Connection]:
        """Give one consistent view of the bank.

        Unless an `older` format is asked for, an SQLite bank is upgraded first, and one on a server is refused.
        """
        with self._opened(write=False, create=False, older=older) as connection:
            yield connection

    @contextmanager
    def write(
        self, *, create: bool = False, wait: float | None = None, foreign_keys: bool = True, older: bool = False
    ) -> Iterator[Connection]:
        """Give a transaction that holds the write lock from its start, so that what it reads stays true.

        `wait` is how many seconds to wait for the lock, if not the usual time. Without `foreign_keys` SQLite checks
        none of them, and the caller answers for them.
        """
        with self._opened(write=True, create=create, wait=wait, foreign_keys=foreign_keys, older=older) as connection:
            yield connection

    @contextmanager
    def bare(self) -> Iterator[Connection]:
        """Give the write lock on a database that need hold no bank yet. SQLite's foreign keys are off."""
        with self._transaction(write=True, foreign_keys=False) as connection:
            yield connection

    @contextmanager
    def outside_a_transaction(self) -> Iterator[Connection]:
        """SQLite copies pages only into a database that has no transaction open."""
        with self.explaining(connected=False):
            connection = self._engine.connect()
        with self.explaining(), connection:
            yield connection

    @contextmanager
    def explaining(self, *, connected: bool = True) -> Iterator[None]:
        """Turn the driver's errors, bare or wrapped by SQLAlchemy, into refusals that name this bank."""
        driver = self._engine.dialect.loaded_dbapi
        try:
            yield
        except (DBAPIError, driver.Error, UnicodeEncodeError) as error:
            cause = (error.orig or error) if isinstance(error, DBAPIError) else error
            if isinstance(cause, driver.IntegrityError):
                raise  # a fault of the program, not of the user's bank
            # An error in connecting can quote the URL, so it is kept out of tracebacks.
            raise refusal(self._location, cause, connected=connected) from (error if connected else None)

    @contextmanager
    def _opened(
        self, *, write: bool, create: bool, wait: float | None = None, foreign_keys: bool = True, older: bool = False
    ) -> Iterator[Connection]:
        absent = BankError(f"There is no bank at {self.name}. Import a file to start one, or name yours with --bank.")
        if not create and self.file_is_absent():
            raise absent
        with self._transaction(write=write, wait=wait, foreign_keys=foreign_keys) as connection:
            if not self._holds_a_bank(connection, older=older or self._is_sqlite):
                if not create:
                    raise absent
                create_tables(connection)
                warn_of_shared_folder(self.path)
            elif write and self.path and not all(os.access(one, os.W_OK) for one in (self.path, self.path.parent)):
                # SQLite would refuse only at the first change. It still has the last word: a network disk can mislead.
                mark = connection.exec_driver_sql("PRAGMA user_version").scalar_one()
                connection.exec_driver_sql(f"PRAGMA user_version = {mark}")
            if older or not self._is_sqlite or is_current(connection):
                yield connection
                return
        from bagdad.store.first_use import in_the_newest_format  # it builds on this module

        newest = in_the_newest_format(self, to_write=write)
        with newest._opened(write=write, create=False, wait=wait, foreign_keys=foreign_keys) as connection:
            yield connection

    @contextmanager
    def _transaction(
        self, *, write: bool, wait: float | None = None, foreign_keys: bool = True
    ) -> Iterator[Connection]:
        """Wait for a busy bank, and say so, unless the caller gives a `wait` of its own and does the talking."""
        seconds = self.wait if wait is None else wait
        with self.outside_a_transaction() as connection:
            begin = partial(self._begin, connection, write=write, foreign_keys=foreign_keys)
            self._when_free(connection, begin, seconds, quietly=wait is not None)
            self._limit_waiting(connection, seconds)  # on SQLite, a commit waits for those who are reading
            yield connection
            connection.commit()

    def _when_free(self, connection: Connection, begin: Callable[[], None], seconds: float, *, quietly: bool) -> None:
        deadline = time.monotonic() + seconds
        for tries in count():
            try:
                with self.explaining():
                    self._limit_waiting(connection, min(_SECONDS_A_TRY, deadline - time.monotonic()))
                    begin()
                return
            except BankBusyError:
                if time.monotonic() >= deadline:
                    raise
                connection.rollback()
            if tries == 0 and not quietly:
                logging.getLogger(__name__).warning(
                    f"Someone else is writing to {self.name}. Waiting for up to {seconds:g} seconds."
                )

    def _limit_waiting(self, connection: Connection, seconds: float) -> None:
        setting = "PRAGMA busy_timeout" if self._is_sqlite else "SET LOCAL lock_timeout"
        connection.exec_driver_sql(f"{setting} = {max(1, round(1000 * seconds))}")

    def _begin(self, connection: Connection, *, write: bool, foreign_keys: bool) -> None:
        """Start a transaction, and take its lock."""
        execute = connection.exec_driver_sql
        if self._is_sqlite:
            if not foreign_keys:  # within a transaction, SQLite would ignore it
                execute("PRAGMA foreign_keys = OFF")
            execute("BEGIN IMMEDIATE" if write else "BEGIN")
            execute("PRAGMA schema_version")  # a reader gets its lock only as it reads
            return
        # A writer must see what was committed while it waited, whatever the server's default.
        execute(f"SET TRANSACTION ISOLATION LEVEL {'READ COMMITTED' if write else 'REPEATABLE READ'}")
        if write:
            if execute(_POSTGRESQL_IS_READ_ONLY).scalar():  # before the lock, which a reader must not hold
                raise refused(self.name, READ_ONLY)
            execute(f"SELECT pg_advisory_xact_lock({_POSTGRESQL_WRITE_LOCK})")

    def file_is_absent(self) -> bool:
        try:
            return self.path is not None and not self.path.exists()
        except OSError:  # a folder that may not be entered, or a name too long; opening it will say so
            return False

    def tables(self, connection: Connection) -> list[str]:
        """Return the names of the tables, or refuse a file that SQLite would take for sound or empty, and is not."""
        tables = inspect(connection).get_table_names()
        # SQLite pads a last page that was cut short, and writes over a file of one byte.
        if self.path and self.path.stat().st_size % connection.exec_driver_sql("PRAGMA page_size").scalar_one():
            raise refused(self.name, DAMAGED if tables else NO_BANK)
        return tables

    def _holds_a_bank(self, connection: Connection, *, older: bool = False) -> bool:
        """False for an empty database. Anything that is neither that nor a bank of this format is refused."""
        tables = self.tables(connection)
        if not tables:
            return False
        if VERSION_TABLE not in tables:
            raise BankError(f"{self.name} is a database, but no BAGDAD bank. Name another with --bank.")
        version = format_of(connection)
        if not re.fullmatch(r"(?!0000)[0-9]{4}", version):
            raise refused(self.name, f"does not say which format it has, so it is no BAGDAD bank or it {DAMAGED}")
        if version > FORMAT_VERSION or (version < FORMAT_VERSION and not older):
            remedy = "Run `bagdad upgrade` as its owner, which backs it up"
            if version > FORMAT_VERSION:
                remedy = "Install a newer BAGDAD"
            raise BankError(
                f"{self.name} has format {version}, and this BAGDAD reads format {FORMAT_VERSION}. "
                f"{remedy}. The bank was not touched."
            )
        return True


def format_of(connection: Connection) -> str:
    return " ".join(map(str, connection.exec_driver_sql(f"SELECT * FROM {VERSION_TABLE}").scalars()))


def is_current(connection: Connection) -> bool:
    return format_of(connection) == FORMAT_VERSION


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


def migrate(connection: Connection, version: str = "head") -> None:
    """Bring a database to a format, by default the newest, inside the caller's transaction."""
    from alembic import command  # slow to load, and seldom needed
    from alembic.config import Config

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(MIGRATIONS).replace("%", "%%"))
    command.upgrade(config, version)


def _prepare_sqlite(connection: sqlite3.Connection, _: object) -> None:
    connection.isolation_level = None  # we issue BEGIN ourselves; the driver would put it off until the first write
    connection.execute("PRAGMA foreign_keys = ON")
