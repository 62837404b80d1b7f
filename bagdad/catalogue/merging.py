"""Taking in a colleague's cards. What either side alone says is kept, and what they dispute is listed."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from graphlib import CycleError, TopologicalSorter
from typing import Any

from sqlalchemy import Connection

from bagdad.catalogue.card_reading import load_cards
from bagdad.catalogue.card_texts import as_text, validated
from bagdad.catalogue.card_writing import write_card
from bagdad.catalogue.cards import CARDS, REFERENCES, Card, Model, PlaceCard, SurveyCard
from bagdad.catalogue.lookup import card_id
from bagdad.catalogue.names import name_key
from bagdad.coding.display import Displayed
from bagdad.coding.names import slug
from bagdad.coding.tables import PlainTable
from bagdad.errors import BagdadError, CardError
from bagdad.store.history import extend_batch, start_batch

_POOLED = ("other_names", "publications")  # lists that two people can both add to


@dataclass(frozen=True)
class Conflict:
    kind: str
    id: str
    field: str
    ours: str
    theirs: str


@dataclass(frozen=True)
class CardImport(Displayed):
    """`batch` is None if nothing was written. A card with a conflict stays as it was, unless overwritten."""

    batch: int | None
    added: int
    changed: int
    unchanged: int
    conflicts: tuple[Conflict, ...]
    notes: tuple[str, ...] = ()  # the columns that were not stored

    @property
    def table(self) -> PlainTable:
        rows = [(one.kind, one.id, one.field, one.ours, one.theirs) for one in self.conflicts]
        return PlainTable(("kind", "id", "field", "bank", "file"), rows)


def import_cards(
    connection: Connection, author: str, cards: Sequence[Card], detail: str, *, overwrite: bool
) -> CardImport:
    batch, added, changed, unchanged = None, 0, 0, 0
    conflicts: list[Conflict] = []
    faults: list[str] = []
    known: dict[str, set[str]] = {}
    for kind in CARDS:
        held = load_cards(connection, kind)
        known[kind] = set(held)
        for incoming in _in_order([card for card in cards if kind == card.KIND]):
            try:
                theirs, ours = with_ids(connection, incoming, known), held.get(incoming.id)
                card, disputes = _merged(ours, theirs) if ours else (theirs, [])
                conflicts += disputes
                if ours and (card.content == ours.content or (disputes and not overwrite)):
                    unchanged += not disputes
                    continue
                batch = batch or start_batch(connection, author, "catalogue import", 0, detail)
                write_card(connection, batch, card, ours)
            except BagdadError as error:
                faults.append(f"{detail}, {kind} {incoming.id}: {error}")
                continue
            held[card.id] = card
            known[kind].add(card.id)
            added, changed = added + (ours is None), changed + (ours is not None)
    if faults:
        raise CardError("\n".join([*faults[:50], "Nothing was imported."]))
    if batch:
        extend_batch(connection, batch, added + changed, detail)
    return CardImport(batch, added, changed, unchanged, tuple(conflicts))


def with_ids(connection: Connection, card: Card, known: dict[str, set[str]] | None = None) -> Card:
    """Return the card with an id wherever it names another card. `known` ids need no looking up."""

    def resolved(kind: str, text: str) -> str:
        return slug(text) if known and slug(text) in known[kind] else card_id(connection, kind, text)

    changes: dict[str, Any] = {}
    for name, kind in REFERENCES.items():
        if value := getattr(card, name, None):
            changes[name] = (
                sorted({resolved(kind, one) for one in value}) if isinstance(value, list) else resolved(kind, value)
            )
    return card.model_copy(update=changes)


def _in_order(cards: list[Card]) -> list[Card]:
    """A place comes after the one that it lies in."""
    places = [card for card in cards if isinstance(card, PlaceCard)]
    if not places:
        return cards
    numbers = {
        name_key(name): number for number, place in enumerate(places) for name in (*place.other_names, place.name)
    }
    numbers |= {name_key(place.id): number for number, place in enumerate(places)}
    above = {number: numbers.get(name_key(place.parent or "")) for number, place in enumerate(places)}
    try:
        order = TopologicalSorter({number: [] if parent is None else [parent] for number, parent in above.items()})
        return [places[number] for number in order.static_order()]
    except CycleError as error:
        circle = " in ".join(places[number].id for number in reversed(error.args[1]))
        raise CardError(f"These places lie in each other: {circle}. Correct a parent. Nothing was imported.") from None


def _merged(ours: Card, theirs: Card) -> tuple[Card, list[Conflict]]:
    """Return the card with their values wherever they give any, and the fields in which ours differ."""
    content = _filled(ours, theirs)
    disputes = list(_disputes(ours, theirs))
    if isinstance(ours, SurveyCard) and isinstance(theirs, SurveyCard):
        sheets = {sheet.key: sheet for sheet in ours.sheets}
        merged = {key: sheet.content for key, sheet in sheets.items()}
        for sheet in theirs.sheets:
            merged[sheet.key] = _filled(sheets.get(sheet.key, sheet), sheet)
            disputes += [
                (f"{sheet.key} {name}", mine, other)
                for name, mine, other in _disputes(sheets.get(sheet.key, sheet), sheet)
            ]
        content["sheets"] = list(merged.values())
    conflicts = [Conflict(ours.KIND, ours.id, *dispute) for dispute in disputes]
    return validated(type(ours), content, "with what the bank has"), conflicts


def _filled(ours: Model, theirs: Model) -> dict[str, Any]:
    mine, given = ours.content, theirs.content
    return mine | given | {name: mine.get(name, []) + given[name] for name in _POOLED if name in given}


def _disputes(ours: Model, theirs: Model) -> Iterator[tuple[str, str, str]]:
    mine = ours.content
    # A place that only a series has made has no card yet, so its name may be spelled better.
    bare = isinstance(ours, PlaceCard) and set(mine) == {"id", "name"} and name_key(ours.name) == name_key(ours.id)
    for name, value in theirs.content.items():
        differs = name in mine and mine[name] != value and name not in (*_POOLED, "sheets")
        if differs and not (bare and name_key(value) == name_key(mine[name])):
            yield name, as_text(mine[name]), as_text(value)
