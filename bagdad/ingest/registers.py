"""A file is read in the calendar and the year start of its register, unless an option says otherwise."""

from collections.abc import Sequence
from typing import Any

from bagdad.ingest.containers.tables import Table
from bagdad.ingest.faults import Faults, refusal
from bagdad.ingest.layouts.exported_acts import read_exported_acts
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.parts import Part, parts_of, read_tables
from bagdad.store.database import Database
from bagdad.store.links import Register, any_register_says_how
from bagdad.store.series import series_called


def read_as_its_register(
    database: Database | None, tables: Sequence[Table], options: ImportOptions, named: Register | None, faults: Faults
) -> list[Part]:
    """Only a first reading tells which series a file feeds. If their registers say more, it is read again."""
    if exported := read_exported_acts(tables, options, faults):  # its dates are read already
        return parts_of(exported, options, faults)
    if named:
        return read_tables(tables, options.with_defaults(_left_open(named, options)), faults)
    at_first = Faults()
    parts = read_tables(tables, options, at_first)
    said: list[dict[str, Any]] = []
    if database:
        with database.read() as connection:
            names = {part.name for part in parts if part.scheme.holds == "records"}
            for name in sorted(names) if any_register_says_how(connection) else ():
                series = series_called(connection, name)
                said += [_left_open(one, options) for one in series.registers] if series and series.registers else [{}]
    if not any(said):
        faults.found += at_first.found
        return parts
    if len({tuple((_USUAL | one).items()) for one in said}) > 1:
        raise refusal(
            f"{parts[0].file.name}: the registers of its series differ in calendar or year start. "
            "Name the one that it was copied from with --source, or give --calendar and --year-start."
        )
    return read_tables(tables, options.with_defaults(max(said, key=len)), faults)


_USUAL = {"calendar": "gregorian", "year_start": "january", "year_start_until": None}


def _left_open(register: Register, options: ImportOptions) -> dict[str, Any]:
    """The year in which a style was given up goes with that style."""
    given = {"calendar": options.calendar, "year_start": options.year_start, "year_start_until": options.year_start}
    return {name: value for name, value in register.conventions.items() if not given[name]}
