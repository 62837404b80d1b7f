"""Finding cards by what people call them."""

import re
from collections.abc import Iterator
from typing import Any

from sqlalchemy import Connection, Select, select, union

from bagdad.catalogue.card_reading import TABLES
from bagdad.catalogue.names import SAINT, has_words, name_key, suggestion
from bagdad.coding.names import slug
from bagdad.errors import NotFoundError, UsageError
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import Compiler, Place, PlaceName, Publication, Source, Survey

_MAY_STAND_FOR_ANOTHER = re.compile("ae|oe|[old]")  # as for æ or ø, which a slug keeps


def places_called(connection: Connection, name: str) -> dict[int, str]:
    """Return the number and id of each place that has this id, name or other name."""
    key = name_key(name)
    longest = max((word for word in key.split() if word != SAINT), key=len, default="")
    pattern = f"%{_MAY_STAND_FOR_ANOTHER.sub(lambda match: '_' if len(match[0]) == 1 else '%', longest)}%"
    own = select(Place.id, Place.slug, Place.slug).where(Place.slug.like(pattern), is_standing(Place.slug))
    other = select(Place.id, Place.slug, PlaceName.slug).join(PlaceName).where(PlaceName.slug.like(pattern))
    return {
        number: card_id for number, card_id, found in connection.execute(union(own, other)) if name_key(found) == key
    }


def with_all_under(places: Select[tuple[int]] | list[int]) -> Select[tuple[int]]:
    tree = select(Place.id).where(Place.id.in_(places)).cte(recursive=True)
    return select(tree.union(select(Place.id).join(tree, Place.parent_id == tree.c.id)).c.id)


def described(connection: Connection, kind: str) -> Iterator[tuple[int, str, str]]:
    """Give each card's number, its id, and the text that it is known by."""
    columns: list[Any] = {  # type: ignore[assignment]
        "place": [Place.name],
        "compiler": [Compiler.name, Compiler.institution],
        "publication": [Publication.authors, Publication.year, Publication.title],
        "source": [Source.title, Source.shelf_mark],
        "survey": [Survey.slug],
    }[kind]
    table = TABLES[kind]
    for number, card_id, *parts in connection.execute(
        select(table.id, table.slug, *columns).where(is_standing(table.slug))
    ):
        yield number, card_id, ", ".join(str(part) for part in parts if part)


def cards_matching(connection: Connection, kind: str, text: str, *, by_id: bool = False) -> dict[int, str]:
    """A place must be named whole. For other cards an id wins, or else any words of the name or title will do."""
    table = TABLES[kind]
    if kind == "place" and not by_id:
        return places_called(connection, text)
    exact = {number: slug(text) for number in connection.scalars(select(table.id).where(table.slug == slug(text)))}
    if exact or by_id or not slug(text):
        return exact
    return {number: card_id for number, card_id, about in described(connection, kind) if has_words(about, text)}


def no_such(connection: Connection, kind: str, text: str) -> str:
    names = [about if kind in ("place", "compiler") else card_id for _, card_id, about in described(connection, kind)]
    names += connection.scalars(select(PlaceName.name)) if kind == "place" else []
    return f'The catalogue has no {kind} "{text}".{suggestion(text, names)}'


def card_id(connection: Connection, kind: str, text: str) -> str:
    """Return the id of the one card that a text names."""
    found = sorted(
        (cards_matching(connection, kind, text, by_id=True) or cards_matching(connection, kind, text)).values()
    )
    if not found:
        raise NotFoundError(f"{no_such(connection, kind, text)} To add it: `bagdad catalogue add {kind}`.")
    if len(found) > 1:
        raise UsageError(f'"{text}" could be the {kind} {" or ".join(found[:8])}. Give one of these ids.')
    return found[0]
