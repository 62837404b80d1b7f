"""A backup: one view of the bank in an SQLite file, which has its name only once it is whole, verified and on disk."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from os import PathLike, fspath
from pathlib import Path

from sqlalchemy import Connection

from bagdad.coding.display import Displayed
from bagdad.coding.names import short_file_name
from bagdad.coding.progress import Progress, silently
from bagdad.errors import BankError, UsageError
from bagdad.store.copying import copy_bank
from bagdad.store.database import Database, format_of
from bagdad.store.locations import from_home, is_url
from bagdad.store.structure import damage
from bagdad.store.transfer import driver_of, row_counts

_PAGES_A_STEP = 2048
_BESIDE_A_BANK = ("-journal", "-wal", "-shm")
_LONGEST_NAME = 255 - len("-journal")  # bytes, on the usual disks


@dataclass(frozen=True)
class Backup(Displayed):
    """`rows` counts each table's. `left_out` has what was added to a PostgreSQL bank from outside BAGDAD."""

    path: Path
    format: str
    rows: dict[str, int]
    size: int
    left_out: tuple[str, ...] = ()


def back_up(
    database: Database, file: str | PathLike[str], *, force: bool = False, progress: Progress = silently
) -> Backup:
    if is_url(fspath(file)):
        raise UsageError("A backup is a file, such as backup.db. To move the bank to a URL, use `bagdad copy`.")
    path = from_home(file)
    if len(os.fsencode(path.name)) > _LONGEST_NAME:  # Windows would not say why it refuses
        raise BankError(f"The name of the backup {path} is too long. Choose a shorter one.")
    try:
        _refuse_to_replace(database, path, force=force)
        with database.read(older=True) as connection:
            version = format_of(connection)
        with _draft_of(path) as draft:
            target = Database(draft, name=f"The backup {path}")
            if database.path is None:
                copied = copy_bank(database, target, progress, older=True)
                rows, left_out = copied.rows, copied.left_out
            else:
                rows, left_out = _copy_pages(database, target, progress), ()
            _refuse_to_replace(database, path, force=force)  # again, since the copying took time
        return Backup(path, version, rows, path.stat().st_size, left_out)
    except OSError as error:
        raise BankError(
            f"The backup {path} cannot be written: {error.strerror}. Name another file, or close it if it is open."
        ) from error


def _copy_pages(database: Database, target: Database, progress: Progress) -> dict[str, int]:
    """The view holds a read lock throughout, or SQLite would start again whenever someone else wrote."""
    with database.read(older=True) as source, target.outside_a_transaction() as copy:
        with database.explaining():
            rows = row_counts(source)
        driver_of(source).backup(
            driver_of(copy),
            pages=_PAGES_A_STEP,
            progress=lambda _, left, pages: progress("Copying", 1 - left / max(pages, 1)),
        )
    progress("Verifying", 0)
    with target.read(older=True) as copy:
        _verify(database, copy, rows)
    return rows


def _verify(database: Database, copy: Connection, rows: dict[str, int]) -> None:
    if faults := damage(copy) or (["it has other rows than the bank"] if row_counts(copy) != rows else []):
        raise BankError(
            f"The backup of {database.name} is not sound, and was not kept: {faults[0]}. "
            "Keep your earlier backups, and run `bagdad doctor`."
        )


def _refuse_to_replace(database: Database, path: Path, *, force: bool) -> None:
    if not path.parent.is_dir() or (path.exists() and not path.is_file()):
        raise BankError(f"The backup {path} cannot be written. Name a file in a folder that exists.")
    if bank := database.path:
        its_own = [Path(f"{bank.resolve()}{ending}") for ending in ("", *_BESIDE_A_BANK)]
        if path.resolve() in its_own or (path.exists() and bank.exists() and path.samefile(bank)):
            raise BankError(f"{path} is the bank itself, or part of it. Choose another name for the backup.")
    if path.exists() and not force:
        raise BankError(f"{path} exists already. Choose another name, or add --force to overwrite it.")
    # SQLite would take such a file for the backup's own, and write its pages into it.
    if beside := [name for ending in _BESIDE_A_BANK if Path(name := f"{path}{ending}").exists()]:
        raise BankError(f"{beside[0]} shows that {path} is in use, or was left in mid-change. Choose another name.")


@contextmanager
def _draft_of(path: Path) -> Iterator[Path]:
    draft = path.with_name(f"{short_file_name(path.name)}.{secrets.token_hex(4)}.part")
    draft.touch(exist_ok=False)
    try:
        yield draft
        _flush(draft, os.O_RDWR)
        draft.replace(path)
        with suppress(OSError):  # Windows cannot open a folder, and some file systems cannot flush one
            _flush(path.parent, os.O_RDONLY)
    finally:
        for ending in ("", *_BESIDE_A_BANK):
            Path(f"{draft}{ending}").unlink(missing_ok=True)


def _flush(path: Path, mode: int) -> None:
    descriptor = os.open(path, mode)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
