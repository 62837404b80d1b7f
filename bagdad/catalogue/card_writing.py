"""Cards to their tables. The log has each card whole, as it was and as it became."""

from collections.abc import Iterable
from typing import Any

from sqlalchemy import Connection, delete, insert, select, update

from bagdad.catalogue.card_reading import TABLES
from bagdad.catalogue.cards import REFERENCES, Card, PlaceCard, SourceCard, SurveyCard
from bagdad.catalogue.dated import read_dated, read_spans
from bagdad.coding.names import event_of, slug
from bagdad.errors import ConflictError
from bagdad.store.history import log_change
from bagdad.store.models.base import Base, is_standing
from bagdad.store.models.catalogue import (
    Keeper,
    Place,
    PlaceName,
    SeriesSource,
    Sheet,
    SheetItem,
    SheetSpan,
    Source,
    SourceItem,
    Survey,
    SurveyPublication,
)
from bagdad.store.models.data import Series
from bagdad.store.places import places_within, withdraw_place

CARD_SUFFIX = " card"  # the log calls them `place card`, `survey card` ...


def write_card(connection: Connection, batch: int, card: Card, old: Card | None) -> None:
    """Store a card whose references are ids, in place of `old`."""
    table = TABLES[card.KIND]
    values: dict[str, Any] = {name: value for name, value in card if name in table.__table__.c and name != "id"} | {
        "slug": card.id
    }
    for name in ("parent", "place", "compiler"):
        if name in type(card).model_fields:
            values[f"{name}_id"] = getattr(card, name) and _number(connection, REFERENCES[name], getattr(card, name))
    if old is None:
        number = connection.execute(insert(table).returning(table.id), values).scalar_one()
    else:
        number = _number(connection, card.KIND, card.id)
        connection.execute(update(table).where(table.id == number), values)
    if isinstance(card, PlaceCard):
        if isinstance(old, PlaceCard) and card.parent != old.parent:  # nothing lies in a new place yet
            _refuse_a_circle(connection, card)
        # Its own name too, since the id need not spell it.
        names = [{"slug": slug(name), "name": name} for name in (card.name, *card.other_names)]
        _replace(connection, PlaceName, {"place_id": number}, names)
    elif isinstance(card, SourceCard):
        _replace(connection, Keeper, {"source_id": number}, _dated(card.keepers, "name"))
        _replace(connection, SourceItem, {"source_id": number}, _dated(card.items, "item"))
        linked = select(SeriesSource.series_id).where(SeriesSource.source_id == number)
        connection.execute(update(Series).where(Series.id.in_(linked)), {"status": "unchecked"})
    elif isinstance(card, SurveyCard):
        cited = [{"publication_id": _number(connection, "publication", name)} for name in card.publications]
        _replace(connection, SurveyPublication, {"survey_id": number}, cited)
        _write_sheets(connection, card, number)
    log_change(connection, batch, card.KIND + CARD_SUFFIX, {"id": card.id}, old.content if old else None, card.content)


def remove_card(connection: Connection, batch: int, card: Card) -> None:
    number = _number(connection, card.KIND, card.id)
    if users := users_of(connection, card):
        raise ConflictError(
            f"The {card.KIND} {card.id} is in use by {', '.join(users[:5])}. Change or unlink that first."
        )
    if isinstance(card, PlaceCard):
        connection.execute(delete(PlaceName).filter_by(place_id=number))
        withdraw_place(connection, number, card.id)
    else:
        if isinstance(card, SurveyCard):
            _write_sheets(connection, card.model_copy(update={"sheets": []}), number)
            connection.execute(delete(SurveyPublication).filter_by(survey_id=number))
        for child in (Keeper, SourceItem, SeriesSource) if isinstance(card, SourceCard) else ():
            connection.execute(delete(child).filter_by(source_id=number))
        connection.execute(delete(TABLES[card.KIND]).filter_by(id=number))
    log_change(connection, batch, card.KIND + CARD_SUFFIX, {"id": card.id}, card.content, None)


def restore_card(connection: Connection, batch: int, now: Card | None, earlier: Card | None) -> None:
    """Put a card back as it was. A place that has gained a series since it was added keeps its name."""
    if earlier is not None:
        write_card(connection, batch, earlier, now)
    elif isinstance(now, PlaceCard) and all(user.startswith("series") for user in users_of(connection, now) or [""]):
        write_card(connection, batch, PlaceCard.model_validate({"id": now.id, "name": now.name}), now)
    elif now is not None:
        remove_card(connection, batch, now)


def users_of(connection: Connection, card: Card) -> list[str]:
    number, series = _number(connection, card.KIND, card.id), select(Series.name).where(is_standing(Series.name))
    queries: dict[str, dict[str, Any]] = {
        "place": {
            "series": series.where(Series.place_id == number),
            "place": select(Place.slug).where(Place.parent_id == number),
            "source": select(Source.slug).where(Source.place_id == number),
            "survey": select(Survey.slug).where(Survey.place_id == number),
        },
        "compiler": {"survey": select(Survey.slug).where(Survey.compiler_id == number)},
        "publication": {"survey": select(Survey.slug).join(SurveyPublication).filter_by(publication_id=number)},
        "source": {"series": series.join(SeriesSource).filter_by(source_id=number)},
        "survey": {"series": series.join(Sheet).filter_by(survey_id=number)},
    }
    return [
        f"{kind} {name}" for kind, query in queries[card.KIND].items() for name in sorted(connection.scalars(query))
    ]


def _number(connection: Connection, kind: str, card_id: str) -> int:
    number = connection.scalar(select(TABLES[kind].id).where(TABLES[kind].slug == card_id))
    if number is None:
        raise ConflictError(f"The bank has no {kind} {card_id} any more. `bagdad history` shows what took it out.")
    return number


def _refuse_a_circle(connection: Connection, card: PlaceCard) -> None:
    """Look down, not up: an import writes a place before those in it, so there is seldom anything below."""
    if card.parent and card.parent in places_within(connection, card.id):
        raise ConflictError(f"The place {card.id} cannot lie in {card.parent}, which lies in it. Correct one parent.")


def _write_sheets(connection: Connection, card: SurveyCard, survey: int) -> None:
    """A sheet stays linked to its series for as long as it keeps its event and number."""
    linked = select(Sheet.event, Sheet.number, Series.id, Series.name).join(Series).where(Sheet.survey_id == survey)
    links = {
        (event_of(event), number): (series, name)
        for event, number, series, name in connection.execute(linked.where(is_standing(Series.name)))
    }
    if lost := [name for key, (_, name) in links.items() if key not in {sheet.order for sheet in card.sheets}]:
        raise ConflictError(f"That sheet describes {lost[0]}. First: bagdad catalogue unlink {lost[0]} {card.id}")
    theirs = select(Sheet.id).where(Sheet.survey_id == survey)
    for child in (SheetSpan, SheetItem):
        connection.execute(delete(child).where(child.sheet_id.in_(theirs)))
    connection.execute(delete(Sheet).where(Sheet.survey_id == survey))
    for sheet in card.sheets:
        values = {name: value for name, value in sheet if name in Sheet.__table__.c}
        values |= {"survey_id": survey, "series_id": links.get(sheet.order, (None,))[0]}
        owner = {"sheet_id": connection.execute(insert(Sheet).returning(Sheet.id), values).scalar_one()}
        spans = [
            {"first_year": first, "last_year": last, "is_gap": is_gap}
            for is_gap, text in ((False, sheet.years), (True, sheet.gaps))
            for first, last in read_spans(text or "")
        ]
        items = [row | {"kind": "variable"} for row in _dated(sheet.variables, "name")]
        items += [row | {"kind": "tabulation"} for row in _dated(sheet.tabulations, "name")]
        _insert(connection, SheetSpan, owner, spans)
        _insert(connection, SheetItem, owner, items)


def _dated(texts: Iterable[str], column: str) -> list[dict[str, Any]]:
    entries = (entry for text in texts for entry in read_dated(text))
    return [{column: entry.name, "first_year": entry.first, "last_year": entry.last} for entry in entries]


def _replace(connection: Connection, table: type[Base], owner: dict[str, int], rows: list[dict[str, Any]]) -> None:
    connection.execute(delete(table).filter_by(**owner))
    _insert(connection, table, owner, rows)


def _insert(connection: Connection, table: type[Base], owner: dict[str, int], rows: list[dict[str, Any]]) -> None:
    if rows:
        connection.execute(insert(table), [owner | row for row in rows])
