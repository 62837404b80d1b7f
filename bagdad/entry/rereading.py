"""Reading a series' stored text again under other conventions. The text itself never changes."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.coding.ages import Age
from bagdad.coding.codes import Term
from bagdad.coding.dates import DateReader, WrittenDate
from bagdad.coding.display import Displayed
from bagdad.coding.notes import Note, spell_for_the_caller
from bagdad.coding.phrases import counted, listed
from bagdad.coding.progress import Progress, reporting
from bagdad.entry.conventions import Conventions
from bagdad.entry.fields import shown
from bagdad.errors import ConflictError, NotFoundError, UnreadableError, UsageError
from bagdad.ingest.registers import agree, fitting_registers, hold_them_all
from bagdad.ingest.values.recoding import readers_as_stored
from bagdad.series.summary import save_coverage
from bagdad.store.files import StoredFile, files_of, save_rereading
from bagdad.store.history import start_batch
from bagdad.store.links import register_named
from bagdad.store.readings import Reading, ReadingWriter
from bagdad.store.row_changes import change_row
from bagdad.store.row_storage import load_rows
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo


@dataclass(frozen=True)
class Rereading(Displayed):
    """`table` has each value that is read otherwise. `batch` is None in a dry run, or if nothing changes."""

    batch: int | None
    series: str
    table: pd.DataFrame
    acts: int
    other_year: int  # the acts among them that now count in another year
    notes: tuple[str, ...]

    def __post_init__(self) -> None:
        spell_for_the_caller(self, "notes")


@dataclass(frozen=True, kw_only=True)
class RereadRequest:
    conventions: Conventions
    source: str | None
    batch: int | None
    dry_run: bool


@dataclass(frozen=True)
class _Move:
    row_id: int
    variable: str
    old: Reading | None
    new: Reading


@dataclass
class _Plan:
    files: list[tuple[StoredFile, Conventions]] = field(default_factory=list)
    moves: list[_Move] = field(default_factory=list)
    left: list[int] = field(default_factory=list)  # acts with a value that does not follow from its text
    notes: list[Note] = field(default_factory=list)


def reread(
    connection: Connection, author: str, series: SeriesInfo, request: RereadRequest, progress: Progress | None
) -> Rereading:
    plan = _planned(connection, series, request)
    moves = sorted(plan.moves, key=lambda move: move.row_id)
    acts = len({move.row_id for move in moves})
    batch = None
    if plan.files and not request.dry_run:
        styles = "; ".join(dict.fromkeys(str(new) for _, new in plan.files))
        batch = start_batch(connection, author, "reread", acts, f"{series.name}: {styles}")
        _store(connection, batch, series, plan, progress)
    rows = [(move.row_id, move.variable, move.new.written, _said(move.old), _said(move.new)) for move in moves]
    table = pd.DataFrame(rows, columns=["id", "variable", "written", "old", "new"])
    other_year = sum(move.variable == "date" and _year(move.old) != _year(move.new) for move in moves)
    return Rereading(batch, series.name, table, acts, other_year, tuple(plan.notes))


def _planned(connection: Connection, series: SeriesInfo, request: RereadRequest) -> _Plan:
    if series.holds != "records":
        raise UsageError(
            f"{series.name} holds counts, whose periods are stored as numbers and not as text. "
            "Import their file again with --replace."
        )
    files = [file for file in files_of(connection, series.id) if request.batch in (None, file.batch)]
    if not files:
        raise NotFoundError(f"Batch {request.batch} gave no act to {series.name}. `bagdad history` lists the batches.")
    given = request.conventions.checked()
    rows = load_rows(connection, series)
    plan = _Plan()
    passed_over = []
    for file in files:
        acts = rows.take(rows.file_id == file.id)
        said = _of_its_register(connection, series, acts, request)
        if said is None:
            passed_over.append(f"{file.name} (batch {file.batch})")
            continue
        old = Conventions.of(file.settings)
        asked = given.over(said)
        new = asked.over(old)
        before = len(plan.moves)
        _reread_file(plan, series, acts, file.settings, new, asked.calendar)
        if len(plan.moves) > before or new.reader != old.reader:
            plan.files.append((file, new))
    if passed_over:
        text = f"No one card gives the conventions of {listed(passed_over)}"
        advice = "Give --calendar, --year-start or --language; --batch chooses one import or sitting."
        if len(passed_over) == len(files):
            raise UsageError(f"{text}. {advice}")
        plan.notes.append(Note.warning("not-reread", f"{text}, so those acts stay as they are. {advice}"))
    if left := list(map(str, sorted(set(plan.left)))):
        text = f"left as they are: {counted(len(left), 'act')} whose stored value does not follow from its text"
        plan.notes.append(Note.warning("left-as-corrected", f"{text}, as after a correction. Ids: {listed(left)}."))
    return plan


def _of_its_register(
    connection: Connection, series: SeriesInfo, acts: Rows, request: RereadRequest
) -> Conventions | None:
    """Return what a card says of a file's acts, if one is to be asked; or None if none can say."""
    if request.source is not None:
        registers = [register_named(connection, request.source)]
    elif request.conventions.settings or not len(acts):
        return Conventions()
    else:
        registers = fitting_registers(connection, series.name, series, acts)
    said = [register.conventions for register in registers]
    is_chosen = request.source is not None and request.batch is not None
    if not (any(said) and agree(said) and (is_chosen or hold_them_all(registers, acts))):
        return None
    return Conventions.of(max(said, key=len))


def _reread_file(
    plan: _Plan, series: SeriesInfo, acts: Rows, settings: Mapping[str, Any], new: Conventions, calendar: str | None
) -> None:
    old = Conventions.of(settings)
    readers: dict[str, Callable[[Any], Reading | None]] = {
        one.name: partial(_date_again, old.reader, new.reader, calendar)
        for one in series.scheme.variables
        if one.kind == "date"
    }
    if new.vocabulary != old.vocabulary:
        before = readers_as_stored(series.scheme, settings)
        after = readers_as_stored(series.scheme, {**settings, **new.settings})
        coded = (one.name for one in series.scheme.variables if one.kind in ("age", "code"))
        readers |= {name: partial(_value_again, before[name], after[name]) for name in coded}
    for name in (name for name in readers if name in acts.columns):
        column = acts.columns[name]
        again = column.map(lambda reading, read=readers[name]: (reading, reading and read(reading)))  # type: ignore[misc]
        plan.left += acts.id[again.where(lambda pair: pair[0] and not pair[1])].tolist()
        for row in np.flatnonzero(again.where(lambda pair: pair[1] and pair[1] != pair[0])).tolist():
            plan.moves += _moves(series, acts, row, name, again[row][1])


def _moves(series: SeriesInfo, acts: Rows, row: int, name: str, new: Reading) -> Iterator[_Move]:
    """`stillborn`, written as the age, also gives the vitality."""
    row_id = int(acts.id[row])
    yield _Move(row_id, name, acts.columns[name][row], new)
    is_stillborn = name == "age" and isinstance(new, Age) and new.stillborn
    if is_stillborn and series.scheme.variable("vitality") and not acts.column("vitality")[row]:
        yield _Move(row_id, "vitality", None, Term(new.written, "stillborn"))


def _date_again(old: DateReader, new: DateReader, calendar: str | None, date: WrittenDate) -> WrittenDate | None:
    """Return None for a date that the old conventions do not give: it was corrected, and a correction stands."""
    if date.calendar != "republican":  # an export can bring dates of several calendars in one file
        old = replace(old, calendar=date.calendar)
        new = replace(new, calendar=calendar or date.calendar)
    if date.problem == "unread":
        with suppress(UnreadableError):
            return new.read(date.written)
        return date
    for read in (DateReader.read, _from_three_cells):
        try:
            is_as_read = read(old, date.written) == date
        except UnreadableError:
            continue
        if is_as_read:
            try:
                return read(new, date.written)
            except UnreadableError as error:
                raise ConflictError(
                    f'Read in that way, the date "{date.written}" {error}. Check the options, or choose one import '
                    "or sitting with --batch. Nothing was changed."
                ) from None
    return None


def _from_three_cells(reader: DateReader, text: str) -> WrittenDate:
    year, month, day = [*text.split("-", 2), "", ""][:3]
    return reader.read_parts(year, month, day)


def _value_again(old: Callable[[str], Reading], new: Callable[[str], Reading], value: Age | Term) -> Reading | None:
    again = new(value.written)
    return again if value.problem == "unread" or value in (again, old(value.written)) else None


def _store(connection: Connection, batch: int, series: SeriesInfo, plan: _Plan, progress: Progress | None) -> None:
    for file, conventions in plan.files:
        save_rereading(connection, batch, file.id, series.id, conventions.settings)
    ids = ReadingWriter(connection).ids_of([move.new for move in plan.moves]).tolist()
    fields: dict[int, dict[str, int]] = {}
    for move, reading_id in zip(plan.moves, ids, strict=True):
        fields.setdefault(move.row_id, {})[move.variable] = reading_id
    for row_id in reporting(progress, "Reading again", fields):
        change_row(connection, batch, series.holds, series.id, row_id, fields[row_id])
    save_coverage(connection, series, load_rows(connection, series))


def _said(reading: Reading | None) -> str:
    if reading is None:
        return ""
    if isinstance(reading, WrittenDate) and reading.year:
        problem = f", {reading.problem}" if reading.problem else ""
        return f"{shown(reading)} ({reading.calendar}{problem})"
    return shown(reading)


def _year(date: Reading | None) -> int | None:
    return date.year if isinstance(date, WrittenDate) else None
