"""The log in detail: each value that a batch changed, as it was and as it became."""

from collections.abc import Iterator
from typing import Any

import pandas as pd
from sqlalchemy import Connection, select

from bagdad.coding.ages import Age
from bagdad.coding.dates import WrittenDate
from bagdad.coding.periods import month_text
from bagdad.errors import NotFoundError
from bagdad.store.history import LoggedChange, changes_of
from bagdad.store.models.base import standing_name
from bagdad.store.models.data import Series, StoredReading
from bagdad.store.models.log import Batch, File
from bagdad.store.models.quality import Acceptance, GapDecision
from bagdad.store.readings import Reading, load_readings
from bagdad.store.schemes import scheme_numbered
from bagdad.validation.sequence import plain_date

_COLUMNS = ["batch", "time", "author", "action", "subject", "row", "field", "old", "new"]
_FIGURES = ("year", "last_year", "month", "day", "month_unknown", "value")  # in a row, all else names a reading
NOT_READINGS = (*_FIGURES, "retired_in")
_DERIVED = ("status", "fingerprint")


def list_changes(connection: Connection, batch: int | None) -> pd.DataFrame:
    """Imported and typed rows are not listed one by one: `records list --batch` shows them."""
    query = select(Batch.id, Batch.time, Batch.author, Batch.action)
    batches = {row.id: row for row in connection.execute(query)}
    if batch is not None and batch not in batches:
        raise NotFoundError(f"There is no batch {batch}. `bagdad history` lists them.")
    rows = [
        (*batches[change.batch], *_subject(connection, change), *values)
        for change in changes_of(connection, batch)
        for values in _values(connection, change)
    ]
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"row": "Int64"})


def _subject(connection: Connection, change: LoggedChange) -> tuple[str, int | None]:
    def series_name(number: object) -> str:
        return standing_name(connection.execute(select(Series.name).where(Series.id == number)).scalar_one())

    key = change.key
    if "series_id" in key:
        return series_name(key["series_id"]), key.get("id")
    if change.table == Series.__tablename__:
        return series_name(key["id"]), None
    if change.table == File.__tablename__:
        return connection.execute(select(File.name).where(File.id == key["id"])).scalar_one(), None
    for model, word in ((Acceptance, "acceptance"), (GapDecision, "gap decision")):
        if change.table == model.__tablename__:
            return (
                f"{word} in {series_name(connection.scalar(select(model.series_id).where(model.id == key['id'])))}",
                None,
            )
    return f"{change.table.removesuffix('s')} {key.get('name') or (change.new or {}).get('slug') or key['id']}", None


def _values(connection: Connection, change: LoggedChange) -> Iterator[tuple[str, str, str]]:
    old, new = dict(change.old or {}), dict(change.new or {})
    if change.old is None and change.table in ("series", "places"):
        yield "state", "", "added"
        return
    for side in (old, new):  # a survey's sheets, field by field
        for sheet in side.pop("sheets", ()):
            side |= {f"{sheet['event']}/{sheet['number']} {name}": sheet[name] for name in sheet if name != "number"}
    for name in dict.fromkeys([*old, *new]):
        if name in _DERIVED or old.get(name) == new.get(name):
            continue
        field = {"retired_in": "state", "scheme_id": "scheme"}.get(name, name)
        before, after = (_text(connection, change.table, name, side.get(name)) for side in (old, new))
        if before and before == after and change.table == "records":  # the same text, read in another way
            readings = load_readings(connection, [old[name], new[name]])
            before, after = (_with_its_reading(readings[side[name]]) for side in (old, new))
        yield field, before, after


def _with_its_reading(reading: Reading) -> str:
    if reading.problem == "unread":
        meaning = "not read"
    elif isinstance(reading, WrittenDate):
        meaning = f"{plain_date(reading)}, {reading.calendar}" if reading.year else "undated"
    elif isinstance(reading, Age):
        meaning = "unknown" if reading.min_days is None else f"from day {reading.min_days}"
    elif reading.code:
        meaning = reading.code
    else:
        return reading.written
    return f"{reading.written} ({meaning})"


def _text(connection: Connection, table: str, name: str, value: Any) -> str:
    if name == "retired_in":
        return "in use" if value is None else "taken out"
    if value is None:
        return ""
    if table in ("records", "counts") and name not in _FIGURES:
        return connection.execute(select(StoredReading.written).where(StoredReading.id == value)).scalar_one()
    if name == "scheme_id":
        scheme = scheme_numbered(connection, value)
        return f"{scheme.name}: {', '.join(scheme.variable_names)}"
    return month_text(value) if name.startswith("stated_") and name.endswith("_month") else _plain(value)


def _plain(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{name}={_plain(part)}" for name, part in value.items())
    if isinstance(value, list):
        return "; ".join(map(_plain, value))
    return f"{value:.14g}" if isinstance(value, float) else str(value)
