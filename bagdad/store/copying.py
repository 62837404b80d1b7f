"""A whole bank into an empty database of either kind, in one transaction that commits only once it is verified."""

import hashlib
from collections.abc import Generator, Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from dataclasses import dataclass

from sqlalchemy import Connection, MetaData, Table, inspect, text
from sqlalchemy.exc import IntegrityError

from bagdad.coding.display import Displayed
from bagdad.coding.progress import Progress, silently
from bagdad.errors import BankError
from bagdad.store.database import VERSION_TABLE, Database, create_tables, format_of, is_current, migrate
from bagdad.store.sequences import reset_sequences
from bagdad.store.structure import broken_keys
from bagdad.store.transfer import Block, count_rows, is_sqlite, read_blocks, row_counts, write_block


@dataclass(frozen=True)
class Copy(Displayed):
    """`location` has no password. `left_out` has the tables and columns that were added from outside BAGDAD."""

    location: str
    rows: dict[str, int]
    left_out: tuple[str, ...] = ()


class _Tally:
    """The number of rows and the digest of each table, as its blocks go by."""

    def __init__(self, doing: str, total: int, progress: Progress) -> None:
        self.tables: dict[str, tuple[int, str]] = {}
        self._doing, self._total, self._progress, self._done = doing, total, progress, 0

    def blocks(self, database: Database, connection: Connection, table: Table) -> Generator[Block, None, None]:
        rows, digest = 0, hashlib.sha256()
        with database.explaining():
            for block in read_blocks(connection, table):
                self._progress(f"{self._doing} {table.name}", self._done / self._total)
                digest.update(repr(block).encode())
                rows, self._done = rows + len(block), self._done + len(block)
                yield block
        self.tables[table.name] = rows, digest.hexdigest()


def copy_bank(source: Database, target: Database, progress: Progress = silently, *, older: bool = False) -> Copy:
    """With `older`, a bank of an earlier format is copied in that format."""
    with source.read(older=older) as origin:
        version, current = format_of(origin), is_current(origin)
    if source.name == target.name or (source.path and target.path and source.path.resolve() == target.path.resolve()):
        raise BankError(f"{target.name} is the bank itself. Name an empty database, or a new file.")
    with _leaving_no_empty_file(target), target.bare() as copy:
        _start(target, copy, None if current else version)
        tables = _tables_of(copy)
        # The view of the source ends first, since on SQLite it keeps others from committing.
        with (
            _refusing_broken_rules(source, copy),
            _keys_checked_at_the_end(source, copy, progress),
            source.read(older=older) as origin,
        ):
            left_out = _left_out(origin, tables)
            total = sum(count_rows(origin, table) for table in tables)
            sent = _Tally("Copying", total, progress)
            for table in tables:
                with target.explaining(), closing(sent.blocks(source, origin, table)) as blocks:
                    for block in blocks:
                        _write(source, copy, table, block)
        arrived = _Tally("Verifying", total, progress)
        for table in tables:
            for _ in arrived.blocks(target, copy, table):
                pass
            if arrived.tables[table.name] != sent.tables[table.name]:
                raise BankError(
                    f"The table {table.name} did not arrive in {target.name} as it is in {source.name}, so the copy "
                    "was not kept. `bagdad doctor` finds values of the wrong kind."
                )
        reset_sequences(copy)
        if not is_sqlite(copy):  # or the first queries would be planned as if the tables were empty
            copy.exec_driver_sql(f"ANALYZE {', '.join(table.name for table in tables)}")
    return Copy(target.name, {name: rows for name, (rows, _) in arrived.tables.items()}, left_out)


def _start(target: Database, copy: Connection, older_version: str | None) -> None:
    """A bank that was created and never used counts as empty."""
    if not (tables := target.tables(copy)):
        return migrate(copy, older_version) if older_version else create_tables(copy)
    if VERSION_TABLE not in tables or not is_current(copy) or any(row_counts(copy).values()):
        raise BankError(f"{target.name} is not empty. Name an empty database, or a new file. Nothing was changed.")
    return None


def _tables_of(copy: Connection) -> list[Table]:
    """As the database has them, since the models know only the newest format."""
    metadata = MetaData()
    metadata.reflect(copy, only=lambda name, _: name != VERSION_TABLE)
    return sorted(metadata.tables.values(), key=lambda table: table.name)


def _left_out(origin: Connection, tables: Sequence[Table]) -> tuple[str, ...]:
    found, known = inspect(origin), {table.name: table.columns.keys() for table in tables}
    others = [name for name in found.get_table_names() if name not in (*known, VERSION_TABLE)]
    columns = ((name, column["name"]) for name in known for column in found.get_columns(name))
    return (*others, *(f"{name}.{column}" for name, column in columns if column not in known[name]))


def _write(source: Database, copy: Connection, table: Table, block: Block) -> None:
    try:
        write_block(copy, table, block)
    except copy.dialect.loaded_dbapi.DataError as error:
        cells = ((row, name, cell) for row in block for name, cell in zip(table.columns.keys(), row, strict=True))
        what = f"a value in {table.name} that the other database cannot store ({' '.join(str(error).split())})"
        for row, name, cell in cells:
            if isinstance(cell, str) and "\0" in cell:
                values = dict(zip(table.columns.keys(), row, strict=True))
                key = ", ".join(f"{column.name} {values[column.name]}" for column in table.primary_key)
                what = f"a NUL, which PostgreSQL cannot store, in {table.name}.{name} at {key}: {cell[:60]!r}"
                break
        raise BankError(
            f"{source.name} has {what}. Mend it in a backup with an SQL editor, and copy that. Nothing was copied."
        ) from error


@contextmanager
def _keys_checked_at_the_end(source: Database, copy: Connection, progress: Progress) -> Iterator[None]:
    """Then a row may come before the one it refers to, and PostgreSQL checks a key in one query, not row by row."""
    query = text(
        "SELECT conrelid::regclass::text, quote_ident(conname), pg_get_constraintdef(oid) FROM pg_constraint "
        "WHERE contype = 'f' AND pg_table_is_visible(conrelid)"
    )
    keys = [] if is_sqlite(copy) else copy.execute(query).all()
    for table, name, _ in keys:
        copy.exec_driver_sql(f"ALTER TABLE {table} DROP CONSTRAINT {name}")
    yield
    for done, (table, name, definition) in enumerate(keys):
        progress("Checking keys", done / len(keys))
        copy.exec_driver_sql(f"ALTER TABLE {table} ADD CONSTRAINT {name} {definition}")
    if is_sqlite(copy) and (broken := broken_keys(copy)):
        raise _unsound(source, broken[0])


@contextmanager
def _refusing_broken_rules(source: Database, copy: Connection) -> Iterator[None]:
    try:
        yield
    except (IntegrityError, copy.dialect.loaded_dbapi.IntegrityError) as error:
        raise _unsound(source, " ".join(str(getattr(error, "orig", error)).split()).rstrip(".")) from error


def _unsound(source: Database, fault: str) -> BankError:
    return BankError(f"{source.name} breaks a rule of its tables: {fault}. Run `bagdad doctor`. Nothing was copied.")


@contextmanager
def _leaving_no_empty_file(target: Database) -> Iterator[None]:
    is_new = target.file_is_absent()
    try:
        yield
    except BaseException:
        with suppress(OSError):
            if is_new and target.path and target.path.stat().st_size == 0:
                target.path.unlink()
        raise
