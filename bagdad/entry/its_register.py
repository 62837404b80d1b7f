"""The register that a sitting follows when none is named."""

from sqlalchemy import Connection

from bagdad.coding.notes import Note
from bagdad.coding.phrases import listed
from bagdad.entry.conventions import Conventions
from bagdad.ingest.registers import agree, disagreements, fitting_registers, register_note
from bagdad.store.links import Register
from bagdad.store.place_registers import registers_for
from bagdad.store.row_storage import load_rows
from bagdad.store.series import SeriesInfo
from bagdad.validation.register_styles import style_of


def conventions_of_its_register(
    connection: Connection, name: str, series: SeriesInfo | None, given: Conventions
) -> tuple[Conventions, list[Note]]:
    """Return what the cards say, if they agree, and what to tell her. What she has `given` needs no card."""
    candidates = [register for rank in registers_for(connection, name) for register in rank]
    candidates += series.registers if series else ()
    if not any(_adds_to(register, given) for register in candidates):
        return Conventions(), []
    registers = _fitting(connection, name, series)
    if registers and agree([register.conventions for register in registers]):
        said = max((register.conventions for register in registers), key=len)
        if not any(_adds_to(register, given) for register in registers):
            return Conventions(), []
        used = {key: value for key, value in said.items() if not given.settings.get(key.removesuffix("_until"))}
        return Conventions.of(said), [register_note(registers, used), *disagreements(connection, name, registers)]
    if given.calendar or given.year_start:
        return Conventions(), []
    cards = listed(
        [f"{one.id} ({style_of(one) or 'no style given'})" for one in dict.fromkeys(registers or candidates)]
    )
    text = f"no one register fits, so no card's calendar or year start is used: {cards}. Name one with --source."
    return Conventions(), [Note.warning("register-unsure", text)]


def _adds_to(register: Register, given: Conventions) -> bool:
    return bool((register.calendar and not given.calendar) or (register.year_start and not given.year_start))


def _fitting(connection: Connection, name: str, series: SeriesInfo | None) -> list[Register]:
    """She has typed no date yet, so a series is taken to go on from its last act."""
    if series is None:
        return next(filter(None, registers_for(connection, name)), [])
    rows = load_rows(connection, series)
    return fitting_registers(connection, name, series, rows.take(rows.dated.nonzero()[0][-1:]))
