"""A series' links: to the registers that it was copied from, and to the sheet that describes it."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection, Select, delete, insert, or_, select, update

from bagdad.coding.calendars import YEAR_STARTS
from bagdad.coding.dates import LAST_YEAR
from bagdad.coding.names import event_of, slug
from bagdad.coding.periods import Months
from bagdad.coding.phrases import listed
from bagdad.errors import ConflictError, NotFoundError, did_you_mean
from bagdad.store.history import log_change
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import SeriesSource, Sheet, Source, Survey
from bagdad.store.models.data import Series
from bagdad.store.ordering import PlainOrder

LINKS = "links"  # as the log calls them


@dataclass(frozen=True)
class Register:
    """What a source card tells the readers and the checks. Its years are as the register writes them."""

    id: str
    first_year: int | None
    last_year: int | None
    calendar: str | None
    year_start: str | None
    year_start_until: int | None

    @property
    def conventions(self) -> dict[str, Any]:
        said = {"calendar": self.calendar, "year_start": self.year_start, "year_start_until": self.year_start_until}
        return {name: value for name, value in said.items() if value}

    @property
    def months(self) -> Months:
        """Every month that it can hold. A Florentine 1700 runs on to our March 1701."""
        months, start = (
            Months.of_years(self.first_year or 1, self.last_year or LAST_YEAR),
            YEAR_STARTS[self.year_start or "january"],
        )
        if start.ahead:
            return Months(months.first - 13 + start.month, months.last)
        still_so = months.last_year <= (self.year_start_until or LAST_YEAR)
        return Months(months.first, months.last + still_so * (start.month - (start.day == 1)))


_REGISTERS = select(
    Source.slug, Source.first_year, Source.last_year, Source.calendar, Source.year_start, Source.year_start_until
)


def registers_of(connection: Connection, series: Select[Any]) -> dict[int, list[Register]]:
    """Return the registers of each series whose id the query gives."""
    found = defaultdict(list)
    query = _REGISTERS.add_columns(SeriesSource.series_id).join(SeriesSource).where(SeriesSource.series_id.in_(series))
    for *fields, series_id in connection.execute(query.order_by(PlainOrder(Source.first_year, Source.slug))):
        found[series_id].append(Register(*fields))
    return found


def any_register_says_how(connection: Connection) -> bool:
    """Whether any register's card gives a calendar or a year start."""
    says = or_(Source.calendar.is_not(None), Source.year_start.is_not(None))
    return connection.scalar(select(Source.id).where(says).limit(1)) is not None


def register_named(connection: Connection | None, name: str) -> Register:
    """Find a register by the id of its card, or else by its shelf mark."""
    row = connection.execute(_REGISTERS.where(Source.slug == slug(name))).first() if connection else None
    if row is None and connection and (marked := _with_shelf_mark(connection, name)):
        return marked
    if row is None:
        near = did_you_mean(slug(name), connection.scalars(select(Source.slug))) if connection else ""
        raise NotFoundError(
            f'The catalogue has no source "{name}".{near} `bagdad catalogue search --list sources` lists them.'
        )
    return Register(*row)


def _with_shelf_mark(connection: Connection, mark: str) -> Register | None:
    query = _REGISTERS.add_columns(Source.shelf_mark).where(Source.shelf_mark.is_not(None))
    found = [Register(*fields) for *fields, own in connection.execute(query) if slug(own) == slug(mark)]
    if len(found) > 1:
        ids = listed(sorted(register.id for register in found))
        raise ConflictError(f'Several registers have the shelf mark "{mark}": {ids}. Give one of these ids.')
    return found[0] if found else None


def links_of(connection: Connection, series_id: int) -> dict[str, Any]:
    sources = (
        select(Source.slug)
        .join(SeriesSource)
        .where(SeriesSource.series_id == series_id)
        .order_by(PlainOrder(Source.slug))
    )
    sheets = select(Survey.slug, Sheet.event, Sheet.number).join(Sheet).where(Sheet.series_id == series_id)
    sheet = next((f"{survey}/{event_of(event)}/{number}" for survey, event, number in connection.execute(sheets)), None)
    return {"sources": list(connection.scalars(sources)), "sheet": sheet}


def set_links(connection: Connection, batch: int, series_id: int, changes: dict[str, Any]) -> None:
    old = links_of(connection, series_id)
    new = old | changes
    if new == old:
        return
    numbers = list(connection.scalars(select(Source.id).where(Source.slug.in_(new["sources"]))))
    sheet = new["sheet"] and _sheet_numbered(connection, new["sheet"], series_id)
    if len(numbers) < len(new["sources"]) or (new["sheet"] and not sheet):
        raise ConflictError(
            "A card of these links has been deleted, or its sheet describes another series. Unlink that first."
        )
    connection.execute(delete(SeriesSource).where(SeriesSource.series_id == series_id))
    for number in numbers:
        connection.execute(insert(SeriesSource), {"series_id": series_id, "source_id": number})
    connection.execute(update(Sheet).where(Sheet.series_id == series_id), {"series_id": None})
    connection.execute(update(Sheet).where(Sheet.id == sheet), {"series_id": series_id})
    if new["sources"] != old["sources"]:
        connection.execute(update(Series).where(Series.id == series_id), {"status": "unchecked"})
    changed = [name for name in new if new[name] != old[name]]
    log_change(
        connection,
        batch,
        LINKS,
        {"series_id": series_id},
        *({name: side[name] for name in changed} for side in (old, new)),
    )


def link_register(connection: Connection, batch: int, series_id: int, register: Register) -> None:
    set_links(
        connection, batch, series_id, {"sources": sorted({*links_of(connection, series_id)["sources"], register.id})}
    )


def _sheet_numbered(connection: Connection, name: str, series_id: int) -> int | None:
    survey, event, number = name.split("/")
    taken = select(Series.id).where(Series.id == Sheet.series_id, Series.id != series_id, is_standing(Series.name))
    query = select(Sheet.id, Sheet.event).join(Survey).where(Survey.slug == survey, Sheet.number == int(number))
    return next(
        (found for found, term in connection.execute(query.where(~taken.exists())) if event_of(term) == event), None
    )
