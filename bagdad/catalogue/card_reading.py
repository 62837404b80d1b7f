"""Cards from their tables, many at a time."""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from typing import Any

from sqlalchemy import ColumnElement, Connection, Executable, RowMapping, Select, select
from sqlalchemy.orm import aliased

from bagdad.catalogue import cards
from bagdad.catalogue.cards import CARDS, Card
from bagdad.catalogue.dated import Dated
from bagdad.coding.spans import spans_text
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import (
    Compiler,
    Keeper,
    Place,
    PlaceName,
    Publication,
    Sheet,
    SheetItem,
    SheetSpan,
    Source,
    SourceItem,
    Survey,
    SurveyPublication,
)
from bagdad.store.ordering import PlainOrder

Table = type[Place | Compiler | Publication | Source | Survey]

TABLES: dict[str, Table] = {
    "place": Place,
    "compiler": Compiler,
    "publication": Publication,
    "source": Source,
    "survey": Survey,
}

_IDS_A_QUERY = 10_000


def load_cards(connection: Connection, kind: str, ids: Collection[str] | None = None) -> dict[str, Any]:
    """Return the cards of a kind by their ids: all of them, or those of `ids` that exist."""
    table = TABLES[kind]
    wanted = None if ids is None else sorted(ids)
    conditions = [is_standing(table.slug)] if wanted is None else [table.slug.in_(part) for part in _parts(wanted)]
    return {card.id: card for condition in conditions for card in _cards(connection, kind, condition)}


def load_card(connection: Connection, kind: str, card_id: str) -> Card | None:
    card: Card | None = load_cards(connection, kind, [card_id]).get(card_id)
    return card


def _parts(ids: list[str]) -> Iterator[list[str]]:
    return (ids[start : start + _IDS_A_QUERY] for start in range(0, len(ids), _IDS_A_QUERY))


def _cards(connection: Connection, kind: str, condition: ColumnElement[bool]) -> Iterator[Card]:
    """What was stored has been validated, so it is not again: that would take most of the time."""
    table, model = TABLES[kind], CARDS[kind]
    chosen = select(table.id).where(condition)
    more = _MORE[kind](connection, chosen) if kind in _MORE else lambda _: {}
    query = select(table.__table__).where(condition).order_by(PlainOrder(table.slug))
    for name, target in (("parent", Place), ("place", Place), ("compiler", Compiler)):
        if name in model.model_fields:
            other: Any = aliased(target)
            query = query.add_columns(other.slug.label(name)).outerjoin(other, other.id == getattr(table, f"{name}_id"))
    for row in connection.execute(query).mappings():
        content = {name: row[name] for name in model.model_fields if name in row} | {"id": row["slug"]}
        yield model.model_construct(**content | more(row))


More = Callable[[RowMapping], dict[str, Any]]


def _grouped(connection: Connection, query: Executable, make: Callable[..., Any]) -> dict[Any, list[Any]]:
    groups = defaultdict(list)
    for row in connection.execute(query):
        groups[row[0]].append(make(*row[1:]))
    return groups


def _dated(
    connection: Connection, owner: Any, name: Any, chosen: Select[Any], *conditions: Any
) -> dict[Any, list[str]]:
    table = owner.class_
    query = select(owner, name, table.first_year, table.last_year).where(owner.in_(chosen), *conditions)
    return _grouped(connection, query.order_by(table.id), lambda *parts: str(Dated(*parts)))


def _of_places(connection: Connection, chosen: Select[Any]) -> More:
    names = _grouped(connection, select(PlaceName.place_id, PlaceName.name).where(PlaceName.place_id.in_(chosen)), str)
    return lambda row: {"other_names": sorted(set(names[row["id"]]) - {row["name"]})}


def _of_sources(connection: Connection, chosen: Select[Any]) -> More:
    keepers = _dated(connection, Keeper.source_id, Keeper.name, chosen)
    items = _dated(connection, SourceItem.source_id, SourceItem.item, chosen)
    return lambda row: {"keepers": keepers[row["id"]], "items": items[row["id"]]}


def _of_surveys(connection: Connection, chosen: Select[Any]) -> More:
    cited = select(SurveyPublication.survey_id, Publication.slug).join(Publication)
    publications = _grouped(connection, cited.where(SurveyPublication.survey_id.in_(chosen)), str)
    theirs = select(Sheet.id).where(Sheet.survey_id.in_(chosen))
    variables, tabulations = (
        _dated(connection, SheetItem.sheet_id, SheetItem.name, theirs, SheetItem.kind == kind)
        for kind in ("variable", "tabulation")
    )
    spans = select(SheetSpan.sheet_id, SheetSpan.first_year, SheetSpan.last_year).where(SheetSpan.sheet_id.in_(theirs))
    years, gaps = (
        _grouped(connection, spans.where(SheetSpan.is_gap == is_gap).order_by(SheetSpan.id), lambda *span: span)
        for is_gap in (False, True)
    )
    sheets = defaultdict(list)
    for row in connection.execute(select(Sheet.__table__).where(Sheet.survey_id.in_(chosen))).mappings():
        content = {name: row[name] for name in cards.Sheet.model_fields if name in row}
        content |= {"years": spans_text(years[row["id"]]) or None, "gaps": spans_text(gaps[row["id"]]) or None}
        content |= {"variables": variables[row["id"]], "tabulations": tabulations[row["id"]]}
        sheets[row["survey_id"]].append(cards.Sheet.model_construct(**content))
    return lambda row: {
        "publications": sorted(publications[row["id"]]),
        "sheets": sorted(sheets[row["id"]], key=lambda sheet: sheet.order),
    }


_MORE = {"place": _of_places, "source": _of_sources, "survey": _of_surveys}
