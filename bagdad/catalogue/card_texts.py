"""Cards to and from plain texts, for forms, CSV cells and messages."""

from collections.abc import Mapping
from typing import Any, TypeVar

from pydantic import ValidationError

from bagdad.catalogue.cards import CARDS, SEPARATOR, Model, Sheet
from bagdad.coding.words import fold
from bagdad.errors import CardError, did_you_mean, one_of

M = TypeVar("M", bound=Model)

MODELS: dict[str, type[Model]] = {**CARDS, Sheet.KIND: Sheet}

_OTHER_WORDS = {"register": "source"}


def kind_named(word: str) -> str:
    singular = fold(word).removesuffix("s")
    return one_of(_OTHER_WORDS.get(singular, singular if singular in MODELS else word), MODELS, "kind of card")


def field_names(model: type[Model]) -> list[str]:
    return [name for name in model.model_fields if name != "sheets"]


def as_text(value: Any) -> str:
    if isinstance(value, list):
        return f"{SEPARATOR} ".join(map(as_text, value))
    return "" if value is None else {True: "yes", False: "no"}[value] if isinstance(value, bool) else str(value)


def as_texts(card: Model) -> dict[str, str]:
    return {name: as_text(getattr(card, name)) for name in field_names(type(card))}


def validated(model: type[M], content: Mapping[str, Any], where: str) -> M:
    """Return the card, or refuse it with each field that is at fault."""
    try:
        return model.model_validate(dict(content))
    except ValidationError as error:
        raise CardError("\n".join(f"{where}: {text}" for text in _faults(model, error))) from None


def complaint(message: str) -> str:
    """Make pydantic's message the end of a sentence."""
    message = message.removeprefix("Value error, ").replace("Input should", "it should")
    return (
        message.partition(", unable to")[0]
        .replace("a valid boolean", "yes or no")
        .replace("valid integer", "whole number")
    )


def _faults(model: type[Model], error: ValidationError) -> list[str]:
    faults = []
    for fault in error.errors():
        names = [part for part in fault["loc"] if isinstance(part, str)]
        in_a_sheet = names[:1] == ["sheets"] and len(fault["loc"]) > 1
        where = ""
        if in_a_sheet:
            names, where = names[1:], f"sheet {int(fault['loc'][1]) + 1}: "
        name = names[0] if names else ""
        what = complaint(fault["msg"])
        if fault["type"] == "missing":
            text = f'"{name}" is needed.'
        elif fault["type"] == "extra_forbidden":
            known = field_names(Sheet if in_a_sheet else model)
            text = f'there is no field "{name}".{did_you_mean(name, known)} Choose from: {", ".join(known)}.'
        else:
            text = f'{name} "{as_text(fault["input"])[:60]}": {what}.' if name else f"{what}."
        faults.append(where + text)
    return faults
