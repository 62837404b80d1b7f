"""Checking a bank that cannot be written, in a passing copy of the part that is wanted."""

import logging
import sqlite3
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager

from sqlalchemy import ColumnElement, Connection, Table, create_engine, delete, insert, select, union
from sqlalchemy.pool import NullPool

from bagdad.store.database import Database, create_tables
from bagdad.store.models.base import Base
from bagdad.store.models.data import Counter, Series, StoredReading
from bagdad.store.models.quality import StoredFinding
from bagdad.store.series import SeriesInfo
from bagdad.store.transfer import read_blocks, write_block

# The bank will give its next ids to other findings, so one noted here must be none that `accept` could ever take.
LAST_LASTING_FINDING = 1_000_000_000

_LARGE = ("records", "counts", "record_values", "count_values", "findings")


@contextmanager
def checked_in_scratch(
    database: Database, choose: Callable[[Connection], Sequence[SeriesInfo]], check: Callable[[Connection], None]
) -> Iterator[Connection]:
    """Give the bank as `check` would leave it, but with the rows and findings of the chosen series' places alone."""
    # SQLite keeps a database without a name in memory, spills it to the system's temporary folder, and removes it.
    engine = create_engine(
        "sqlite://", creator=lambda: sqlite3.connect("", check_same_thread=False), poolclass=NullPool
    )
    its_errors = Database("sqlite://", name=f"The temporary copy in which {database.name} is checked")  # never opened
    with its_errors.explaining(), engine.connect() as scratch:
        create_tables(scratch)
        with database.read() as source:
            place_of = {number: place for number, place in source.execute(select(Series.id, Series.place_id))}  # noqa: C416
            places = {place_of[series.id] for series in choose(source)}
            wanted = [number for number, place in place_of.items() if place in places]
            for table in Base.metadata.tables.values():
                with closing(read_blocks(source, table, *_part_of(table, wanted))) as blocks:
                    for block in blocks:
                        with its_errors.explaining():
                            write_block(scratch, table, block)
        scratch.execute(delete(Counter).filter_by(name=StoredFinding.__tablename__))
        scratch.execute(insert(Counter), {"name": StoredFinding.__tablename__, "last_id": LAST_LASTING_FINDING})
        check(scratch)
        said = f"{database.name} is read-only, so what had changed was checked without storing the result."
        if scratch.scalar(select(StoredFinding.id).where(StoredFinding.id > LAST_LASTING_FINDING).limit(1)):
            said += (
                f" Findings above {LAST_LASTING_FINDING} have passing ids, and cannot be accepted: "
                "whoever may write to the bank gets the lasting ones from `bagdad findings`."
            )
        logging.getLogger(__name__).warning(said)
        yield scratch


def _part_of(table: Table, series: list[int]) -> list[ColumnElement[bool]]:
    if table.name in _LARGE:
        return [table.c.series_id.in_(series)]
    if table.name != StoredReading.__tablename__:
        return []
    used = (
        select(key.parent).where(*_part_of(rows, series)).distinct()
        for rows in map(Base.metadata.tables.__getitem__, _LARGE)
        for key in rows.foreign_keys
        if key.references(table)
    )
    return [table.c.id.in_(union(*used))]
