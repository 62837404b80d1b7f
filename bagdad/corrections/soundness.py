"""What a series must satisfy after any change: its rows fit its scheme, and nothing is in it twice."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from typing import Any

from sqlalchemy import Connection

from bagdad.coding.ages import Age
from bagdad.coding.codes import UNKNOWN_CODE, Term
from bagdad.coding.column import Column
from bagdad.coding.schemes import Scheme, Variable
from bagdad.ingest.faults import Faults
from bagdad.ingest.values.count_rules import refuse_clashes, refuse_impossible_counts
from bagdad.store.files import files_of
from bagdad.store.rows import UNREAD_COUNT, UNREAD_PERIOD, Rows
from bagdad.store.series import SeriesInfo


def misfit(scheme: Scheme, columns: Mapping[str, Column[Any]]) -> str | None:
    """Say which stored value a scheme would hide or give another meaning, if any."""
    for name, column in columns.items():
        readings = [reading for reading in column.values if reading]
        if name in (UNREAD_PERIOD, UNREAD_COUNT) or not readings:
            continue
        variable = scheme.variable(name)
        if variable is None:
            return f'the scheme {scheme.name} lacks the variable "{name}", which has values'
        if odd := next((reading for reading in readings if not _fits(variable, reading)), None):
            return f'the scheme {scheme.name} would change the meaning of the {variable.label} "{odd.written}"'
    return None


def count_faults(connection: Connection, series: SeriesInfo, rows: Rows) -> list[str]:
    """Return what `import` would refuse in these counts."""
    if series.holds != "counts" or not len(rows):
        return []
    faults = Faults()
    sources = [(file.name, rows.take(rows.file_id == file.id)) for file in files_of(connection, series.id)]
    for name, part in sources:
        refuse_impossible_counts(name, part, series.event, faults)
    refuse_clashes(series.name, series.event, sources, faults)
    return [what for what, _ in faults.found]


def files_held_twice(connection: Connection, series: SeriesInfo) -> Iterator[tuple[int, int]]:
    """Give the ids of each two files that `import` would not have let stand together."""
    for one, other in combinations(files_of(connection, series.id), 2):
        years = (one.first_year or 0, other.first_year or 0), (one.last_year or 9999, other.last_year or 9999)
        versions = series.holds == "records" and one.name == other.name and max(years[0]) <= min(years[1])
        if one.batch != other.batch and one.digest and (one.digest == other.digest or versions):
            yield one.id, other.id


def _fits(variable: Variable, reading: object) -> bool:
    if not isinstance(reading, Term):
        return variable.kind == ("age" if isinstance(reading, Age) else "date")
    if reading.local_code:
        return (reading.local_code, reading.code) in variable.local_codes
    if reading.code is None or variable.kind == "text":  # a mapping can give free text a code
        return variable.kind == "text"
    return variable.kind == "code" and reading.code in (*variable.codes, UNKNOWN_CODE)
