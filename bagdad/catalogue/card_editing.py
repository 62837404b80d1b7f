"""Adding, changing and deleting one card or sheet. Each is one batch."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from sqlalchemy import Connection

from bagdad.catalogue.card_reading import load_card
from bagdad.catalogue.card_texts import as_texts, validated
from bagdad.catalogue.card_writing import remove_card, write_card
from bagdad.catalogue.cards import CARDS, Card, Model, PlaceCard, Sheet, SurveyCard
from bagdad.catalogue.lookup import card_id
from bagdad.catalogue.merging import with_ids
from bagdad.catalogue.names import name_key
from bagdad.coding.display import Displayed
from bagdad.coding.names import event_of, event_term, slug
from bagdad.errors import CardError, ConflictError, NotFoundError
from bagdad.store.history import start_batch


@dataclass(frozen=True)
class CardChange(Displayed):
    """`batch` is None if nothing changed. A sheet's `id` is `survey/event/number`."""

    batch: int | None
    kind: str
    id: str


def find(connection: Connection, kind: str, name: str) -> tuple[str, Model]:
    """Return the id and the content of a card, or of a sheet named as `survey/event` or `survey/event/number`."""
    if kind != Sheet.KIND:
        card = _card(connection, kind, name)
        return card.id, card
    survey_name, event, number, *_ = [*name.split("/"), "", ""]
    survey = _survey(connection, survey_name)
    sheets = [sheet for sheet in survey.sheets if event_of(sheet.event) == event_of(event_term(event) or "")]
    sheets = [sheet for sheet in sheets if number in ("", str(sheet.number))]
    if len(sheets) != 1:
        names = ", ".join(f"{survey.id}/{sheet.key}" for sheet in survey.sheets) or "none"
        raise NotFoundError(f'"{name}" is not one sheet. That survey has: {names}.')
    return f"{survey.id}/{sheets[0].key}", sheets[0]


def check_alone(kind: str, values: Mapping[str, Any]) -> None:
    """Refuse what can be refused without a bank, so that none is created for it."""
    if kind in CARDS:
        validated(CARDS[kind], values, f"The {kind}")


def add_card(connection: Connection, author: str, kind: str, values: Mapping[str, Any]) -> CardChange:
    """A place that a series has made has no card yet, so it can still be added."""
    if kind == Sheet.KIND:
        if not (content := dict(values)).get("survey"):
            raise CardError("A sheet needs its survey, as in survey=adria-rossi.")
        survey = _survey(connection, str(content.pop("survey")))
        new = _with_sheets(survey, [*survey.sheets, validated(Sheet, content, "The sheet")])
        [key] = {sheet.key for sheet in new.sheets} - {sheet.key for sheet in survey.sheets}
        return CardChange(_store(connection, author, "add", new, survey), kind, f"{survey.id}/{key}")
    card = with_ids(connection, validated(CARDS[kind], values, f"The {kind}"))
    if not values.get("id"):  # make it from the ids of the cards that it names, however they were spelled
        card = validated(CARDS[kind], card.content | {"id": ""}, f"The {kind}")
    old = load_card(connection, kind, card.id)
    if old and not _only_names(old, card):
        raise ConflictError(
            f"There is a {kind} {card.id} already. Change it with `bagdad catalogue edit {kind} {card.id}`, "
            "or give this one another id."
        )
    return CardChange(_store(connection, author, "add", card, old), kind, card.id)


def edit_card(connection: Connection, author: str, kind: str, name: str, values: Mapping[str, Any]) -> CardChange:
    """An empty value clears its field."""
    found, old = find(connection, kind, name)
    if slug(str(values.get("id", found))) != slug(found):
        raise CardError(
            "An id never changes, since colleagues' catalogues know the card by it. Add a new card instead."
        )
    content = {key: value for key, value in (old.content | dict(values)).items() if value is not None}
    new = validated(type(old), content, f"The {kind} {found}")
    if isinstance(new, Card) and isinstance(old, Card):
        return CardChange(_store(connection, author, "edit", with_ids(connection, new), old), kind, found)
    survey = _survey(connection, found.partition("/")[0])
    sheets = [new if sheet.content == old.content else sheet for sheet in survey.sheets]
    return CardChange(_store(connection, author, "edit", _with_sheets(survey, sheets), survey), kind, found)


def delete_card(connection: Connection, author: str, kind: str, name: str) -> CardChange:
    found, old = find(connection, kind, name)
    if isinstance(old, Card):
        batch = start_batch(connection, author, "catalogue delete", 1, f"{kind} {found}")
        remove_card(connection, batch, old)
        return CardChange(batch, kind, found)
    survey = _survey(connection, found.partition("/")[0])
    others = [sheet for sheet in survey.sheets if sheet.content != old.content]
    return CardChange(_store(connection, author, "delete", _with_sheets(survey, others), survey), kind, found)


def _only_names(old: Card, new: Card) -> bool:
    """Whether `old` is a place that holds nothing but a name, which `new` keeps in its id or in its own names."""
    if not isinstance(old, PlaceCard) or not isinstance(new, PlaceCard):
        return False
    kept = {name_key(name) for name in (new.id, new.name, *new.other_names)}
    return set(old.content) == {"id", "name"} and name_key(old.name) in kept


def _store(connection: Connection, author: str, verb: str, card: Card, old: Card | None) -> int | None:
    if old and old.content == card.content:
        return None
    before, after = as_texts(old) if old else {}, as_texts(card)
    changes = [f'{name} "{before[name]}" -> "{text}"' for name, text in after.items() if old and before[name] != text]
    detail = f"{card.KIND} {card.id}" + (f": {'; '.join(changes) or 'its sheets'}" if old else "")
    batch = start_batch(connection, author, f"catalogue {verb}", 1, detail)
    write_card(connection, batch, card, old)
    return batch


def _card(connection: Connection, kind: str, name: str) -> Card:
    card = load_card(connection, kind, card_id(connection, kind, name))
    assert card is not None
    return card


def _survey(connection: Connection, name: str) -> SurveyCard:
    card = _card(connection, SurveyCard.KIND, name)
    assert isinstance(card, SurveyCard)
    return card


def _with_sheets(survey: SurveyCard, sheets: list[Any]) -> SurveyCard:
    return validated(
        SurveyCard, survey.content | {"sheets": [sheet.content for sheet in sheets]}, f"The survey {survey.id}"
    )
