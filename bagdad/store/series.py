"""Finding, starting and updating series."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, delete, exists, insert, select, update

from bagdad.coding.names import FLOW_EVENTS, event_of, series_name, slug, standard_name
from bagdad.coding.periods import Months
from bagdad.coding.schemes import Scheme
from bagdad.errors import ConflictError, NotFoundError, UsageError, did_you_mean
from bagdad.store.history import insert_logged
from bagdad.store.links import Register, registers_of
from bagdad.store.models.base import is_standing, standing_name, withdrawn_name
from bagdad.store.models.catalogue import Place
from bagdad.store.models.data import CoveredSpan, Series, StoredScheme
from bagdad.store.models.log import File, FileSeries
from bagdad.store.places import place_id, withdraw_if_unused
from bagdad.store.schemes import scheme_id


@dataclass(frozen=True)
class SeriesInfo:
    """A series as it stood when it was read."""

    id: int
    name: str
    place: str
    event: str
    term: str
    label: str | None
    scheme: Scheme
    stated_coverage: Months | None
    thresholds: dict[str, Any]
    coverage: Months | None
    status: str
    rules_version: int | None
    registers: tuple[Register, ...] = ()
    estimated: bool = False

    @property
    def holds(self) -> str:
        return self.scheme.holds

    @property
    def can_have_gaps(self) -> bool:
        return self.event in FLOW_EVENTS


def series_called(connection: Connection, name: str) -> SeriesInfo | None:
    """Look up a name in its standard spelling."""
    return next(iter(_load(connection, Series.name == name)), None)


def series_numbered(connection: Connection, number: int) -> SeriesInfo:
    return _load(connection, Series.id == number, withdrawn=True)[0]


def series_names(connection: Connection) -> list[str]:
    return list(connection.scalars(select(Series.name).where(is_standing(Series.name))))


def find_series(connection: Connection, names: Iterable[str] = ()) -> list[SeriesInfo]:
    """Return the series named, and all those of each place named. No names means the whole bank."""
    found: dict[int, SeriesInfo] = {}
    names = list(names)
    for name in names:
        wanted = standard_name(name)
        if "/" in wanted:
            # `place/event` also finds a place's only series of that event, when that has a label.
            place, _, event = wanted.partition("/")
            matches = _load(connection, Series.name == wanted) or _load(
                connection, Place.slug == place, Series.event == event
            )
            if len(matches) > 1:
                raise UsageError(f'"{name}" could be {" or ".join(match.name for match in matches)}. Name one of them.')
        else:
            matches = _load(connection, Place.slug == wanted)
        if not matches:
            known = {found if "/" in wanted else found.partition("/")[0] for found in series_names(connection)}
            raise NotFoundError(
                f'The bank has no {"series" if "/" in wanted else "place"} "{name}".{did_you_mean(wanted, known)} '
                "`bagdad catalogue search` lists what it holds."
            )
        found |= {series.id: series for series in matches}
    return list(found.values()) if names else _load(connection)


def one_series(connection: Connection, name: str) -> SeriesInfo:
    found = find_series(connection, [name])
    if len(found) > 1:
        raise UsageError(f'"{name}" is a place. Name one of its series: {", ".join(series.name for series in found)}.')
    return found[0]


def start_series(
    connection: Connection,
    batch: int,
    place: str,
    term: str,
    label: str | None,
    scheme: Scheme,
    *,
    estimated: bool = False,
) -> SeriesInfo:
    """Add an empty series, and its place if that is new.

    One that was undone takes up its row again if it is alike, so that what was undone can still be brought back.
    """
    name = series_name(place, term, label)
    values = {"name": name, "place_id": place_id(connection, batch, place), "status": "unchecked"}
    for earlier in _load(connection, Series.name.startswith(f"~{name}~"), Series.term == term, withdrawn=True):
        if (earlier.scheme, earlier.estimated) == (scheme, estimated):
            connection.execute(update(Series).where(Series.id == earlier.id), values)
            return series_numbered(connection, earlier.id)
    values |= {"event": event_of(term), "term": term, "label": slug(label) if label else None, "holds": scheme.holds}
    values |= {"scheme_id": scheme_id(connection, scheme), "estimated": estimated}
    return series_numbered(connection, insert_logged(connection, batch, Series, values))


def restore_or_withdraw(connection: Connection, batch: int, number: int) -> tuple[str, bool]:
    """A series stands while any file or sitting that gave it rows does. Return its name, and whether it stands."""
    series = series_numbered(connection, number)
    name, that_one = standing_name(series.name), update(Series).where(Series.id == number)
    fed = exists().where(FileSeries.series_id == number, FileSeries.rows > 0, FileSeries.file_id == File.id)
    stands = bool(connection.scalar(select(fed.where(File.retired_in.is_(None)))))
    if stands and name != series.name:
        if series_called(connection, name):
            raise ConflictError(
                f"{name} has been started again since, under another scheme, so the earlier one cannot come back. "
                "Undo the later batches of it first: `bagdad history` lists them. Nothing was changed."
            )
        place = place_id(connection, batch, series.place, name.partition("/")[0])
        connection.execute(that_one, {"name": name, "place_id": place})
    elif not stands and name == series.name:
        connection.execute(that_one, {"name": withdrawn_name(name, number)})
        save_summary(connection, series, None, [])
        withdraw_if_unused(connection, connection.execute(select(Series.place_id).filter_by(id=number)).scalar_one())
    return name, stands


def save_summary(
    connection: Connection,
    series: SeriesInfo,
    coverage: Months | None,
    spans: Sequence[tuple[int, int]],
    status: str = "unchecked",
    rules_version: int | None = None,
) -> None:
    """Store what is derived from a series' rows, for the catalogue and the gate."""
    first, last = (coverage.first, coverage.last) if coverage else (None, None)
    summary = {"first_month": first, "last_month": last, "status": status, "rules_version": rules_version}
    connection.execute(update(Series).where(Series.id == series.id), summary)
    connection.execute(delete(CoveredSpan).where(CoveredSpan.series_id == series.id))
    if spans:
        connection.execute(
            insert(CoveredSpan), [{"series_id": series.id, "first_year": a, "last_year": b} for a, b in spans]
        )


_EVERY_SERIES = (
    select(Series.__table__, Place.name.label("place"), StoredScheme.definition)
    .join(Place, Place.id == Series.place_id)
    .join(StoredScheme, StoredScheme.id == Series.scheme_id)
    .order_by(Series.name)
)


def _load(connection: Connection, *conditions: ColumnElement[bool], withdrawn: bool = False) -> list[SeriesInfo]:
    conditions = conditions if withdrawn else (*conditions, is_standing(Series.name))
    query = _EVERY_SERIES.where(*conditions)
    registers = registers_of(connection, query.with_only_columns(Series.id).order_by(None))
    return [
        SeriesInfo(
            id=row.id,
            name=row.name,
            place=row.place,
            event=row.event,
            term=row.term,
            label=row.label,
            scheme=Scheme.model_validate(row.definition),
            stated_coverage=_months(row.stated_first_month, row.stated_last_month),
            thresholds=row.thresholds or {},
            coverage=_months(row.first_month, row.last_month),
            status=row.status,
            rules_version=row.rules_version,
            registers=tuple(registers[row.id]),
            estimated=row.estimated,
        )
        for row in connection.execute(query)
    ]


def _months(first: int | None, last: int | None) -> Months | None:
    return None if first is None or last is None else Months(first, last)
