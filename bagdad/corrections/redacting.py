"""Erasing a variable's text for good. It is the only change that alters stored readings or the log."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from sqlalchemy import Column, Connection, Table, bindparam, select, update

from bagdad.coding.display import Displayed
from bagdad.coding.free_text import ERASED, may_name
from bagdad.coding.names import standard_name
from bagdad.coding.notes import Note, spell_for_the_caller
from bagdad.coding.phrases import counted, listed
from bagdad.coding.scheme_files import variable_name
from bagdad.coding.schemes import Variable
from bagdad.coding.words import fold
from bagdad.corrections.change_list import NOT_READINGS
from bagdad.corrections.quotations import QUOTING_TABLES, erase_quotations
from bagdad.errors import UsageError, did_you_mean
from bagdad.store.database import Database
from bagdad.store.history import start_batch
from bagdad.store.models.base import standing_name
from bagdad.store.models.data import Series, StoredReading
from bagdad.store.models.log import Change
from bagdad.store.readings import Reading, ReadingWriter, load_readings
from bagdad.store.row_storage import tables_of
from bagdad.store.series import SeriesInfo, one_series, series_numbered
from bagdad.store.wiping import overwrite_what_is_freed, wipe_free_space

REDACT = "redact"

_HOLDS = ("records", "counts")
_FOR_GOOD = "This cannot be undone. Backups, copies, exports and the imported files still hold the text."
_ON_A_SERVER = "The server's write-ahead log, its archives and its replicas hold it until they are recycled."

Use = tuple[int, str]  # a series' id, and a variable


@dataclass(frozen=True)
class Redaction(Displayed):
    """`texts` are the distinct ones, in rows and in the history. `batch` is None if nothing was erased."""

    batch: int | None
    series: str
    variable: str
    texts: int
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        spell_for_the_caller(self, "notes")


def redact(
    database: Database, author: str, name: str, variable: str, containing: str | None, *, dry_run: bool
) -> Redaction:
    """The free space is wiped even if there is nothing to erase, so that a second run finishes a first."""
    if containing is not None and not fold(containing):
        raise UsageError("--containing needs a letter or a digit. Leave it out to erase all of the variable's text.")
    batch = None
    with database.read() if dry_run else database.write() as connection:
        series = _every_series_called(connection, name)
        name = standing_name(series[0].name)
        chosen = _variable_called(series, variable)
        own = {(one.id, chosen.name) for one in series}
        ids = {reading_id for _, reading_id in _uses(connection, own)}
        readings = load_readings(connection, sorted(ids))
        doomed = {number: one for number, one in readings.items() if _is_doomed(chosen, one, containing)}
        texts = {one.written for one in doomed.values()}
        others = _other_uses(connection, doomed, own)
        notes = [Note("for-good", _FOR_GOOD), *([] if database.path else [Note("server-log", _ON_A_SERVER)])]
        notes += _still_held_elsewhere(connection, others)
        if doomed and not dry_run:
            overwrite_what_is_freed(connection)
            _erase(connection, own, doomed, shared={number for numbers in others.values() for number in numbers})
            erase_quotations(connection, series, chosen.name, texts)
            connection.execute(update(Series).where(Series.id.in_([one.id for one in series])), {"status": "unchecked"})
            batch = start_batch(connection, author, REDACT, len(texts), f"{name}: {chosen.name}")
    if not dry_run:
        notes += wipe_free_space(database, [StoredReading.__tablename__, *QUOTING_TABLES])
    return Redaction(batch, name, chosen.name, len(texts), tuple(notes))


def _every_series_called(connection: Connection, name: str) -> list[SeriesInfo]:
    """A series whose import was undone keeps its rows, and with them their text."""
    names = {row.id: standing_name(row.name) for row in connection.execute(select(Series.id, Series.name))}
    wanted = standard_name(name) if standard_name(name) in names.values() else one_series(connection, name).name
    return [series_numbered(connection, number) for number in sorted(names) if names[number] == wanted]


def _variable_called(series: list[SeriesInfo], given: str) -> Variable:
    variables = {variable.name: variable for one in series for variable in one.scheme.variables}
    name = variable_name(given).removesuffix("_written")
    if name not in variables:
        raise UsageError(
            f'{standing_name(series[0].name)} has no variable "{given}".{did_you_mean(name, variables)} '
            f"Choose from: {', '.join(variables)}."
        )
    return variables[name]


def _is_doomed(variable: Variable, reading: Reading, containing: str | None) -> bool:
    """A date, an age or a code is erased only where its words could be a name."""
    if reading.written in ("", ERASED) or (containing and fold(containing) not in fold(reading.written)):
        return False
    return variable.kind == "text" or may_name(variable, reading)


def _reading_columns() -> Iterator[tuple[Table, Column[int], str | None]]:
    """Give each column that points to readings, with its variable unless the table has a column for that."""
    for holds in _HOLDS:
        rows, values = tables_of(holds)
        yield values, values.c.reading_id, None
        for column in rows.columns:
            if column.references(StoredReading.__table__.c.id):  # type: ignore[arg-type]
                yield rows, column, column.name.removesuffix("_id")


def _uses(connection: Connection, among: set[Use] | range) -> Iterator[tuple[Use, int]]:
    """Give the readings of some variables, or the uses of a range of readings: in rows, retired or not, and the log."""
    for table, column, variable in _reading_columns():
        query = select(table.c.series_id, column, *([] if variable else [table.c.variable])).distinct()
        if isinstance(among, range):
            query = query.where(column.between(among[0], among[-1]))
        else:
            query = query.where(table.c.series_id.in_([number for number, _ in among]), column.is_not(None))
        for series_id, reading_id, *named in connection.execute(query):
            if (use := (series_id, variable or named[0])) in among or isinstance(among, range):
                yield use, reading_id
    logged = select(Change.row_key, Change.old, Change.new).where(Change.table_name.in_(_HOLDS))
    for key, old, new in connection.execute(logged):
        for name, value in [*(old or {}).items(), *(new or {}).items()]:
            use = (key["series_id"], name)
            if value and name not in NOT_READINGS and (value if isinstance(among, range) else use) in among:
                yield use, value


def _other_uses(connection: Connection, doomed: dict[int, Reading], own: set[Use]) -> dict[Use, set[int]]:
    """The series of one file share their readings."""
    others = defaultdict(set)
    for use, reading_id in _uses(connection, range(min(doomed), max(doomed) + 1)) if doomed else ():
        if use not in own and reading_id in doomed:
            others[use].add(reading_id)
    return others


def _still_held_elsewhere(connection: Connection, others: dict[Use, set[int]]) -> list[Note]:
    if not others:
        return []
    names = {row.id: standing_name(row.name) for row in connection.execute(select(Series.id, Series.name))}
    where = listed(sorted(f"{names[number]} {variable}" for number, variable in others))
    texts = counted(len(set().union(*others.values())), "text")
    return [Note.warning("held-elsewhere", f"the same file gave {texts} of these to {where}. Redact that too.")]


def _erase(connection: Connection, own: set[Use], doomed: dict[int, Reading], shared: set[int]) -> None:
    """A reading is overwritten where it lies. Only one that others use as well is replaced by an erased copy."""
    alone = [{"number": number} for number in doomed if number not in shared]
    if alone:
        that_one = StoredReading.id == bindparam("number")
        connection.execute(update(StoredReading).where(that_one).values(written=ERASED), alone)
    copies = ReadingWriter(connection).ids_of([replace(doomed[number], written=ERASED) for number in shared])
    copy_of = dict(zip(shared, copies.tolist(), strict=True))
    if not copy_of:
        return
    pairs = [{"before": number, "after": copy} for number, copy in copy_of.items()]
    for series_id, name in own:
        for table, column, variable in _reading_columns():
            if variable in (None, name):
                where = [table.c.series_id == series_id, *([] if variable else [table.c.variable == name])]
                statement = update(table).where(*where, column == bindparam("before"))
                connection.execute(statement.values({column: bindparam("after")}), pairs)
    logged = select(Change.id, Change.row_key, Change.old, Change.new).where(Change.table_name.in_(_HOLDS))
    for number, key, before, after in connection.execute(logged).all():
        sides = (before or {}, after or {})
        name = next((name for series_id, name in own if series_id == key["series_id"]), "")
        if any(side.get(name) in copy_of for side in sides):
            old, new = (side | {name: copy_of.get(side[name], side[name])} for side in sides)
            connection.execute(update(Change).where(Change.id == number), {"old": old, "new": new})
