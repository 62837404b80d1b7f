"""Places, as far as series need them."""

from collections.abc import Mapping

from sqlalchemy import Connection, exists, or_, select, update
from sqlalchemy.orm import aliased

from bagdad.coding.names import slug
from bagdad.errors import UsageError
from bagdad.store.chunks import in_chunks
from bagdad.store.history import insert_many_logged, undone_batches
from bagdad.store.models.base import is_standing, withdrawn_name
from bagdad.store.models.catalogue import Place, PlaceName, Source, Survey
from bagdad.store.models.data import Series
from bagdad.store.models.log import Batch, Change

PLACE_CARDS = "place card"  # as the log calls them


def place_id(connection: Connection, batch: int, name: str, key: str | None = None) -> int:
    """Return the id of a place, adding the place if it is new."""
    key = key or slug(name)
    return place_ids(connection, batch, {key: name})[key]


def place_ids(connection: Connection, batch: int, names: Mapping[str, str]) -> dict[str, int]:
    """The same for many names, each under its slug."""
    query = select(Place.slug, Place.id)
    found = {
        key: number
        for keys in in_chunks(list(names))
        for key, number in connection.execute(query.where(Place.slug.in_(keys)))
    }
    new = [key for key in names if key not in found]
    added = insert_many_logged(connection, batch, Place, [{"slug": key, "name": names[key]} for key in new])
    return found | dict(zip(new, added, strict=True))


def places_by_other_name(connection: Connection, name: str | None = None) -> dict[str, list[str]]:
    """Return the ids of the places that go by each name, or by one name. A place's own id wins, and is left out."""
    namesake = aliased(Place)
    query = select(PlaceName.slug, Place.slug).join(Place, Place.id == PlaceName.place_id)
    query = query.where(is_standing(Place.slug), ~exists().where(namesake.slug == PlaceName.slug))
    if name is not None:
        query = query.where(PlaceName.slug == slug(name))
    found: dict[str, list[str]] = {}
    for other_name, place in connection.execute(query):
        found.setdefault(other_name, []).append(place)
    return {other_name: sorted(places) for other_name, places in found.items()}


def place_called(connection: Connection, name: str) -> str:
    """Return the id of the place that has a name among its other names; or else the name itself."""
    places = places_by_other_name(connection, name).get(slug(name), [name])
    if len(places) > 1:
        raise UsageError(f'"{name}" could be {" or ".join(places)}. Name one of them.')
    return places[0]


def is_in_use(connection: Connection, number: int) -> bool:
    below = aliased(Place)
    uses = or_(
        exists().where(Series.place_id == number, is_standing(Series.name)),
        exists().where(below.parent_id == number, is_standing(below.slug)),
        exists().where(Source.place_id == number),
        exists().where(Survey.place_id == number),
    )
    return bool(connection.scalar(select(uses)))


def withdraw_if_unused(connection: Connection, number: int) -> None:
    """A place goes with its last series, unless someone has written its card."""
    key = connection.execute(select(Place.slug).where(Place.id == number)).scalar_one()
    edits = select(Change.batch_id).where(Change.table_name == PLACE_CARDS, Change.row_key["id"].as_string() == key)
    edits = edits.where(Change.batch_id.in_(select(Batch.id).where(Batch.undoes_id.is_(None))))
    if not is_in_use(connection, number) and set(connection.scalars(edits)) <= set(undone_batches(connection)):
        withdraw_place(connection, number, key)


def withdraw_place(connection: Connection, number: int, key: str) -> None:
    connection.execute(
        update(Place).where(Place.id == number), {"slug": withdrawn_name(key, number), "parent_id": None}
    )


def places_within(connection: Connection, key: str) -> list[str]:
    """Return the slug of a place, and then those of all the places under it, at any depth."""
    tree = select(Place.id, Place.slug).where(Place.slug == key).cte(recursive=True)
    below = select(Place.id, Place.slug).join(tree, Place.parent_id == tree.c.id).where(is_standing(Place.slug))
    return [key, *sorted(set(connection.scalars(select(tree.union(below).c.slug))) - {key})]


def parent_of(connection: Connection, key: str) -> str | None:
    parent = aliased(Place)
    return connection.scalar(select(parent.slug).join(Place, Place.parent_id == parent.id).where(Place.slug == key))
