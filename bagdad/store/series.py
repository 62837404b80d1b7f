"""Finding, starting and updating series."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cache, partial, reduce
from typing import Any, Self

from sqlalchemy import ColumnElement, Connection, Executable, bindparam, delete, exists, insert, select, update

from bagdad.coding.names import FLOW_EVENTS, event_of, series_name, slug, standard_name
from bagdad.coding.periods import Months
from bagdad.coding.schemes import Scheme
from bagdad.errors import ConflictError, NotFoundError, UsageError, did_you_mean
from bagdad.store.chunks import in_chunks
from bagdad.store.history import insert_many_logged
from bagdad.store.links import Register, registers_of
from bagdad.store.models.base import is_standing, standing_name, withdrawn_name
from bagdad.store.models.catalogue import Place
from bagdad.store.models.data import CoveredSpan, Series
from bagdad.store.models.log import File, FileSeries
from bagdad.store.models.quality import GapDecision
from bagdad.store.places import place_called, place_id, place_ids, places_within, withdraw_if_unused
from bagdad.store.schemes import scheme_id, scheme_numbered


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
    stated_coverage: Months | None  # from the first of `stated_spans` to the last
    thresholds: dict[str, Any]
    coverage: Months | None
    status: str
    rules_version: int | None
    registers: tuple[Register, ...] = ()
    estimated: bool = False
    stated_spans: tuple[Months, ...] = ()  # what its files are said to have searched
    decided: tuple[Months, ...] = ()  # the months of its gap decisions

    @property
    def place_key(self) -> str:
        return self.name.partition("/")[0]

    @property
    def in_words(self) -> str:
        """Return `burials`, `burials (second survey)` or, for an indicator, `wheat`."""
        label = (self.label or "").replace("-", " ")
        if not label:
            return self.term
        return label if self.event == "indicator" else f"{self.term} ({label})"

    @property
    def holds(self) -> str:
        return self.scheme.holds

    @property
    def can_have_gaps(self) -> bool:
        return self.event in FLOW_EVENTS

    def covering(self, months: Months) -> Self:
        """Return the series as it will be with one more file, which is said to have searched these months."""
        return replace(
            self, stated_coverage=months.joined(self.stated_coverage), stated_spans=(*self.stated_spans, months)
        )


@dataclass(frozen=True)
class NewSeries:
    place: str
    term: str
    label: str | None
    scheme: Scheme
    estimated: bool = False


@dataclass(frozen=True)
class Summary:
    """What is derived from a series' rows, for the catalogue and the gate."""

    series_id: int
    coverage: Months | None
    spans: Sequence[tuple[int, int]]
    status: str = "unchecked"
    rules_version: int | None = None


def series_called(connection: Connection, name: str) -> SeriesInfo | None:
    """Look up a name in its standard spelling."""
    return next(iter(_load(connection, Series.name == name)), None)


def series_by_name(connection: Connection, names: Sequence[str]) -> dict[str, SeriesInfo]:
    """Return those of the names, in their standard spelling, that the bank has."""
    found = {one.name: one for chunk in in_chunks(names) for one in _load(connection, Series.name.in_(chunk))}
    return {name: found[name] for name in names if name in found}


def series_of_places(connection: Connection, places: Sequence[str]) -> list[SeriesInfo]:
    return [one for slugs in in_chunks(places) for one in _load(connection, Place.slug.in_(slugs))]


def series_numbered(connection: Connection, number: int) -> SeriesInfo:
    return _load(connection, Series.id == number, withdrawn=True)[0]


def series_names(connection: Connection) -> list[str]:
    return list(connection.scalars(select(Series.name).where(is_standing(Series.name))))


def find_series(connection: Connection, names: Iterable[str] = ()) -> list[SeriesInfo]:
    """Return the series named, and all those of each place named. No names means the whole bank."""
    found: dict[int, SeriesInfo] = {}
    names = list(names)
    for name in names:
        place, slash, rest = standard_name(name).partition("/")
        wanted = place_called(connection, place) + slash + rest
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
    """Add an empty series, and its place if that is new."""
    return start_many_series(connection, batch, [NewSeries(place, term, label, scheme, estimated)])[0]


def start_many_series(connection: Connection, batch: int, wanted: Sequence[NewSeries]) -> list[SeriesInfo]:
    """One that was undone takes up its row again if it is alike, so that what was undone can still be brought back."""
    spellings: dict[str, str] = {}
    for one in wanted:
        spellings.setdefault(slug(one.place), one.place)
    places, names = place_ids(connection, batch, spellings), []
    undone = {
        (standing_name(old.name), old.term, old.scheme, old.estimated): old.id
        for old in reversed(_load(connection, ~is_standing(Series.name), withdrawn=True))
    }
    id_of_scheme, new = cache(partial(scheme_id, connection)), []
    for one in wanted:
        names.append(name := series_name(one.place, one.term, one.label))
        values = {"name": name, "place_id": places[slug(one.place)], "status": "unchecked"}
        if earlier := undone.get((name, one.term, one.scheme, one.estimated)):
            connection.execute(update(Series).where(Series.id == earlier), values)
            continue
        values |= {"event": event_of(one.term), "term": one.term, "label": slug(one.label) if one.label else None}
        new.append(
            values | {"holds": one.scheme.holds, "scheme_id": id_of_scheme(one.scheme), "estimated": one.estimated}
        )
    insert_many_logged(connection, batch, Series, new)
    return list(series_by_name(connection, names).values())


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
    save_summaries(connection, [Summary(series.id, coverage, spans, status, rules_version)])


def save_summaries(connection: Connection, summaries: Sequence[Summary]) -> None:
    if not summaries:
        return
    values = [
        {
            "series": one.series_id,
            "first_month": one.coverage and one.coverage.first,
            "last_month": one.coverage and one.coverage.last,
            "status": one.status,
            "rules_version": one.rules_version,
        }
        for one in summaries
    ]
    connection.execute(_UPDATE_ONE, values)
    connection.execute(_DELETE_SPANS, [{"series": one.series_id} for one in summaries])
    spans = [{"series_id": one.series_id, "first_year": a, "last_year": b} for one in summaries for a, b in one.spans]
    if spans:
        connection.execute(insert(CoveredSpan), spans)


_UPDATE_ONE = update(Series).where(Series.id == bindparam("series"))
_DELETE_SPANS = delete(CoveredSpan).where(CoveredSpan.series_id == bindparam("series"))
_EVERY_SERIES = select(Series.__table__, Place.name.label("place")).join(Place, Place.id == Series.place_id)
_STATED = (
    select(FileSeries.series_id, FileSeries.stated_first_month, FileSeries.stated_last_month)
    .join(File)
    .where(FileSeries.stated_first_month.is_not(None), File.retired_in.is_(None))
)
_DECIDED = select(GapDecision.series_id, GapDecision.first_month, GapDecision.last_month).where(
    GapDecision.retired_in.is_(None)
)


def _load(connection: Connection, *conditions: ColumnElement[bool], withdrawn: bool = False) -> list[SeriesInfo]:
    conditions = conditions if withdrawn else (*conditions, is_standing(Series.name))
    query = _EVERY_SERIES.where(*conditions)
    rows = connection.execute(query).all()
    if not rows:
        return []
    ids = query.with_only_columns(Series.id)
    registers = registers_of(connection, ids)
    stated = _spans_by_series(connection, _STATED.where(FileSeries.series_id.in_(ids)))
    decided = _spans_by_series(connection, _DECIDED.where(GapDecision.series_id.in_(ids)))
    schemes = {number: scheme_numbered(connection, number) for number in {row.scheme_id for row in rows}}
    return [
        SeriesInfo(
            id=row.id,
            name=row.name,
            place=row.place,
            event=row.event,
            term=row.term,
            label=row.label,
            scheme=schemes[row.scheme_id],
            stated_coverage=reduce(Months.joined, stated[row.id]) if stated[row.id] else None,
            thresholds=row.thresholds or {},
            coverage=_months(row.first_month, row.last_month),
            status=row.status,
            rules_version=row.rules_version,
            registers=tuple(registers[row.id]),
            estimated=row.estimated,
            stated_spans=tuple(stated[row.id]),
            decided=tuple(decided[row.id]),
        )
        for row in sorted(rows, key=lambda row: row.name)  # PostgreSQL's own order would follow its locale
    ]


def _spans_by_series(connection: Connection, query: Executable) -> dict[int, list[Months]]:
    spans = defaultdict(list)
    for series_id, first, last in sorted(connection.execute(query)):
        spans[series_id].append(Months(first, last))
    return spans


def _months(first: int | None, last: int | None) -> Months | None:
    return None if first is None or last is None else Months(first, last)


def series_within(connection: Connection, places: Iterable[str]) -> list[SeriesInfo]:
    """Return the series of the places, and of all the places under them. A place that yields none is refused."""
    found: dict[int, SeriesInfo] = {}
    for place in places:
        if "/" in standard_name(place):
            raise UsageError(f'"{place}" is a series. Name its place.')
        keys = places_within(connection, standard_name(place))
        matches = [info for some in in_chunks(keys) for info in _load(connection, Place.slug.in_(some))]
        found |= {info.id: info for info in matches or find_series(connection, [place])}
    return list(found.values())
