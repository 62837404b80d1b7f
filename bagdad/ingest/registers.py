"""A file is read in the calendar and the year start of its register, unless an option says otherwise."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from sqlalchemy import Connection

from bagdad.coding.notes import Note
from bagdad.coding.phrases import listed
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.faults import Faults, refusal
from bagdad.ingest.layouts.exported_acts import read_exported_acts
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.parts import Part, parts_of, read_tables
from bagdad.store.database import Database
from bagdad.store.links import Register, any_register_says_how
from bagdad.store.place_registers import registers_for
from bagdad.store.row_storage import load_rows
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo, series_called
from bagdad.validation.register_styles import disagreement, may_hold, style_of

_USUAL = {"calendar": "gregorian", "year_start": "january", "year_start_until": None}
_SHARE_A_REGISTER_MUST_HOLD = 0.95  # of a file's dated acts; the rest may be slips of the pen
_NAME_IT = "Name the one that it was copied from with --source, or give --calendar and --year-start."


def read_as_its_register(
    database: Database | None, tables: Sequence[Table], options: ImportOptions, named: Register | None, faults: Faults
) -> list[Part]:
    """Only a first reading tells which series a file feeds. If their registers say more, it is read again."""
    if exported := read_exported_acts(tables, options, faults):  # its dates are read already
        return parts_of(exported, options, faults)
    at_first = Faults()
    parts = read_tables(tables, options.with_defaults(_left_open(named, options)) if named else options, at_first)
    of_acts = [part for part in parts if part.scheme.holds == "records"]
    conventions: dict[str, Any] = {}
    notes: list[Note] = []
    if database and of_acts:
        with database.read() as connection:
            if named:
                notes = [note for part in of_acts for note in disagreements(connection, part.name, [named])]
            elif any_register_says_how(connection):
                conventions, notes = _of_their_registers(connection, of_acts, options)
    if conventions:
        parts = read_tables(tables, options.with_defaults(conventions), faults)
    else:
        faults.found += at_first.found
    if not (notes and parts):
        return parts
    source = replace(parts[0].source, notes=(*parts[0].source.notes, *notes))
    return [replace(part, source=source) for part in parts]


def fitting_registers(connection: Connection, name: str, series: SeriesInfo | None, acts: Rows) -> list[Register]:
    """Return the registers that some acts of a series may come from, by their event and their years."""
    linked = list(series.registers if series else ())
    ranks = registers_for(connection, name)
    ranks[0] = list(dict.fromkeys([*linked, *ranks[0]]))
    for rank in ranks:
        if not acts.dated.any() and rank:
            return linked or rank
        held = {register: own for register in rank if (own := may_hold(register, acts)).any()}
        if held:
            together = np.any(list(held.values()), axis=0)
            return [register for register, own in held.items() if (own == together).all()] or list(held)
    return linked


def hold_them_all(registers: Sequence[Register], acts: Rows) -> bool:
    held = np.any([may_hold(register, acts) for register in registers], axis=0)
    return bool(held.sum() >= _SHARE_A_REGISTER_MUST_HOLD * acts.dated.sum())


def agree(conventions: Sequence[dict[str, Any]]) -> bool:
    return len({tuple((_USUAL | one).items()) for one in conventions}) <= 1


def register_note(registers: Sequence[Register], used: Mapping[str, Any]) -> Note:
    """Say which registers the dates follow, and which of their conventions are `used`."""
    style = style_of(Register("", None, None, **{name: used.get(name) for name in _USUAL}))
    cards = f"card{'s' if len(registers) > 1 else ''} of {listed([one.id for one in registers])}"
    return Note("register", f"The dates follow the {cards}: {style}. --calendar and --year-start override that.")


def disagreements(connection: Connection, name: str, registers: Sequence[Register]) -> list[Note]:
    """Warn of stored acts that a register would read otherwise. For one that is linked already, `check` does."""
    series = series_called(connection, name)
    if series is None or series.holds != "records":
        return []
    new = [register for register in registers if register.conventions and register not in series.registers]
    rows = load_rows(connection, series) if new else None
    return [note for register in new if rows and (note := disagreement(name, rows, register))]


def _of_their_registers(
    connection: Connection, parts: Sequence[Part], options: ImportOptions
) -> tuple[dict[str, Any], list[Note]]:
    """Return the conventions that the registers add to the options, and what to say of them."""
    fitting: dict[str, list[Register]] = {}
    said: list[dict[str, Any]] = []
    is_linked = False
    is_held = True
    for part in parts:
        series = series_called(connection, part.name)
        acts = part.rows()
        registers = fitting[part.name] = fitting_registers(connection, part.name, series, acts)
        said += [_left_open(one, options) for one in registers] or [{}]
        if series and any(_left_open(one, options) for one in registers if one in series.registers):
            is_linked = True
        elif registers and not hold_them_all(registers, acts):
            is_held = False
    if not any(said):
        return {}, []
    every = list(dict.fromkeys(one for registers in fitting.values() for one in registers))
    if is_linked and not agree(said):
        raise refusal(f"{parts[0].file.name}: the registers of its series differ in calendar or year start. {_NAME_IT}")
    if not is_linked and not (agree(said) and is_held):
        cards = listed([f"{one.id} ({style_of(one) or 'no style given'})" for one in every])
        text = f"no one register fits all its acts, so no card's calendar or year start is used: {cards}. {_NAME_IT}"
        return {}, [] if agree([*said, {}]) else [Note.warning("register-unsure", text)]
    warnings = [note for name, registers in fitting.items() for note in disagreements(connection, name, registers)]
    conventions = max(said, key=len)
    return conventions, [register_note(every, conventions), *warnings]


def _left_open(register: Register, options: ImportOptions) -> dict[str, Any]:
    """The year in which a style was given up goes with that style."""
    given = {"calendar": options.calendar, "year_start": options.year_start, "year_start_until": options.year_start}
    return {name: value for name, value in register.conventions.items() if not given[name]}
