"""Who kept a series' registers, and when the pen changed hands."""

from dataclasses import dataclass

from sqlalchemy import Connection, select

from bagdad.store.models.catalogue import Keeper, SeriesSource


@dataclass(frozen=True, order=True)
class Handover:
    year: int
    keeper: str


def handovers(connection: Connection, series_id: int) -> list[Handover]:
    """Return the year in which each keeper began, in order. One who goes on into a new book is no change."""
    query = select(Keeper.first_year, Keeper.name).join(SeriesSource, SeriesSource.source_id == Keeper.source_id)
    rows = connection.execute(query.where(SeriesSource.series_id == series_id))
    found = sorted(Handover(year, name) for year, name in rows if year is not None)
    return [one for number, one in enumerate(found) if not number or one.keeper != found[number - 1].keeper]
