"""An SQLite bank of an older format is upgraded when it is first used. A read-only one is read from a passing copy."""

import logging
import shutil
import tempfile
import weakref
from pathlib import Path

from bagdad.errors import BankReadOnlyError
from bagdad.store.database import Database, migrate
from bagdad.store.transfer import driver_of
from bagdad.store.upgrading import upgrade

# One copy serves a `Database` for as long as the file's time and size stay the same.
_COPIES: weakref.WeakKeyDictionary[Database, tuple[tuple[int, int], Database]] = weakref.WeakKeyDictionary()


def in_the_newest_format(database: Database, *, to_write: bool) -> Database:
    """Return the bank itself, upgraded; or a copy to read, if it cannot be written."""
    try:
        done = upgrade(database, None)
    except BankReadOnlyError:
        if to_write:
            raise
        return _passing_copy(database)
    if done.backup:
        logging.getLogger(__name__).warning(
            f"Upgraded {database.name} from format {done.old_format} to {done.new_format}. "
            f"The bank as it was, which the earlier BAGDAD can open, is in {done.backup.path}."
        )
    return database


def _passing_copy(database: Database) -> Database:
    assert database.path
    status = database.path.stat()
    state = (status.st_mtime_ns, status.st_size)
    if database in _COPIES and _COPIES[database][0] == state:
        return _COPIES[database][1]
    folder = Path(tempfile.mkdtemp(prefix="bagdad-"))
    copy = Database(folder / "copy.db", name=f"The temporary copy of {database.name}")
    weakref.finalize(copy, shutil.rmtree, folder, ignore_errors=True)
    with database.read(older=True) as source, copy.outside_a_transaction() as target:
        driver_of(source).backup(driver_of(target))
    with copy.bare() as connection:
        migrate(connection)
    _COPIES[database] = (state, copy)
    logging.getLogger(__name__).warning(
        f"{database.name} has an older format and is read-only, so it is read from an upgraded temporary copy."
    )
    return copy
