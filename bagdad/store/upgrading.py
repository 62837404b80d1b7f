"""Bringing an older bank to the newest format: a backup, then one transaction that commits only once it is verified."""

import re
from dataclasses import dataclass
from itertools import count
from os import PathLike
from os.path import lexists
from pathlib import Path

from sqlalchemy import Connection
from sqlalchemy.exc import IntegrityError

from bagdad.coding.display import Displayed
from bagdad.coding.progress import Progress, silently
from bagdad.errors import BankError
from bagdad.store.backup import Backup, back_up
from bagdad.store.database import Database, format_of, is_current, migrate
from bagdad.store.structure import broken_keys, damage, departures
from bagdad.store.transfer import row_counts


@dataclass(frozen=True)
class Upgrade(Displayed):
    """There is no `backup` if the bank had the newest format already."""

    old_format: str
    new_format: str
    backup: Backup | None


def upgrade(database: Database, backup_file: str | PathLike[str] | None, progress: Progress = silently) -> Upgrade:
    with database.read(older=True) as connection:  # so that a read-only bank that needs nothing is told so
        if is_current(connection):
            return Upgrade(format_of(connection), format_of(connection), None)
    if backup_file is not None and lexists(backup_file):
        raise BankError(f"{backup_file} exists already. Choose another name.")
    backup = None
    try:
        # SQLite alters a table by dropping it, which its foreign keys would forbid while other rows refer to it.
        with database.write(older=True, foreign_keys=False) as connection:
            old = format_of(connection)
            if is_current(connection):  # someone else was quicker
                return Upgrade(old, old, None)
            # Under the write lock, so that the backup holds all that the upgrade starts from.
            backup = back_up(database, backup_file or _free_name(database, old), progress=progress)
            if faults := _migrate_and_verify(connection, progress):
                raise BankError(
                    f"The upgrade of {database.name} was taken back, since afterwards {'; '.join(faults[:5])}. "
                    "Nothing was changed. Run `bagdad doctor`; if it finds no fault, the fault is "
                    "this BAGDAD's, so report it and go on with the earlier release."
                )
            return Upgrade(old, format_of(connection), backup)
    except BankError as error:
        if backup is None:
            raise
        raise type(error)(f"{error} The backup is {backup.path}.") from error


def _migrate_and_verify(connection: Connection, progress: Progress) -> list[str]:
    before = row_counts(connection)
    progress("Upgrading", 0)
    try:
        migrate(connection)
    except IntegrityError as error:
        return [f"a constraint would be broken ({' '.join(str(error.orig).split())})"]
    progress("Verifying", 0)
    after = row_counts(connection)
    miscounted = [
        f"{name} had {after.get(name, 0):,} rows instead of {rows:,}"
        for name, rows in before.items()
        if after.get(name, 0) != rows
    ]
    return [*miscounted, *departures(connection), *damage(connection), *broken_keys(connection)]


def _free_name(database: Database, version: str) -> Path:
    """Beside an SQLite bank; for one on a server, in the current folder."""
    bank = database.path or Path(re.sub(r"\W", "_", database.name.rpartition("/")[2]) or "bagdad").absolute()
    names = (f"{bank.stem}-format-{version}{f'-{number}' if number > 1 else ''}.db" for number in count(1))
    return next(path for path in map(bank.with_name, names) if not path.exists())
