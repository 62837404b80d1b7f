"""The cards of the catalogue. Each has an `id` that names it in any bank, so that colleagues can swap them."""

import re
from collections.abc import Iterable
from typing import Annotated, Any, ClassVar, Self

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, WithJsonSchema, model_validator

from bagdad.catalogue.dated import read_dated, read_spans
from bagdad.coding.calendars import CALENDARS, YEAR_STARTS, in_english
from bagdad.coding.dates import LAST_YEAR
from bagdad.coding.names import event_of, event_term, slug
from bagdad.coding.spans import spans_text, spans_without
from bagdad.coding.words import fold

AUTHORITIES = ("parish", "civil")
METHODS = ("nominative", "anonymous individual", "aggregate")
SEPARATOR = ";"  # between the entries of a list, in a CSV cell or a form

_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f\ud800-\udfff]")


def _plain(text: str) -> str:
    if _CONTROL.search(text := text.replace("\r\n", "\n")):
        raise ValueError("it has a control character; take it out")
    return text


def _named(text: str) -> str:
    if not slug(text):
        raise ValueError("it needs at least one letter or digit")
    return text


def _entries(value: Any) -> Any:
    texts = [value] if isinstance(value, str) else value
    if not isinstance(texts, list) or not all(isinstance(text, str) for text in texts):
        return value
    return [entry.strip() for text in texts for entry in text.split(SEPARATOR) if entry.strip()]


def _one_of(choices: Iterable[str]) -> tuple[AfterValidator, Any]:
    """Take a choice in any case, or by its first letters."""

    def read(text: str) -> str:
        begun = [choice for choice in choices if fold(choice).startswith(fold(text) or "?")]
        if len(begun) != 1:
            raise ValueError(f"it should be one of {', '.join(choices)}")
        return begun[0]

    return AfterValidator(read), WithJsonSchema({"enum": list(choices)})


def _event(text: str) -> str:
    if (term := event_term(text)) is None:
        raise ValueError("it is no event; choose baptisms, burials, marriages, population, births, deaths or indicator")
    return term


def _decimal_comma(value: Any) -> Any:
    return value.replace(",", ".") if isinstance(value, str) else value


def _style(value: Any) -> Any:
    return in_english(value) if isinstance(value, str) else value


Text = Annotated[str, Field(max_length=10_000), AfterValidator(_plain)]
Name = Annotated[Text, AfterValidator(_named)]
Id = Annotated[Name, AfterValidator(slug)]
Year = Annotated[int, Field(ge=1, le=LAST_YEAR)]
Years = Annotated[Text, AfterValidator(lambda text: spans_text(read_spans(text)))]
Names = Annotated[
    list[Name],
    BeforeValidator(_entries),
    AfterValidator(lambda names: sorted({slug(name): name for name in names}.values())),
]
DatedNames = Annotated[
    list[Name],
    BeforeValidator(_entries),
    AfterValidator(lambda texts: list(dict.fromkeys(str(entry) for text in texts for entry in read_dated(text)))),
]
Authority = Annotated[str, *_one_of(AUTHORITIES)]
Calendar = Annotated[str, *_one_of(CALENDARS), BeforeValidator(_style)]
YearStart = Annotated[str, *_one_of(YEAR_STARTS), BeforeValidator(_style)]
Method = Annotated[str, *_one_of(METHODS)]
Degrees = Annotated[float, BeforeValidator(_decimal_comma)]


def _about(description: str, **limits: Any) -> Any:
    return Field(None, description=description, **limits)


def _listing(description: str) -> Any:
    return Field([], description=description)


class Model(BaseModel):
    model_config = ConfigDict(
        frozen=True, extra="forbid", str_strip_whitespace=True, coerce_numbers_to_str=True, allow_inf_nan=False
    )

    @model_validator(mode="before")
    @classmethod
    def _blank_is_absent(cls, content: Any) -> Any:
        if not isinstance(content, dict):
            return content
        return {name: value for name, value in content.items() if not (isinstance(value, str) and not value.strip())}

    @property
    def content(self) -> dict[str, Any]:
        """Only the fields that say something."""
        return self.model_dump(exclude_defaults=True)


class Card(Model):
    KIND: ClassVar[str]
    NAMED_AFTER: ClassVar[tuple[tuple[str, ...], ...]]  # for each part of a default id, the first field that is given
    LONGEST_ID: ClassVar[int | None] = 80

    id: Id = Field("", description="Names the card in any bank. By default it is made from the other fields.")

    @model_validator(mode="after")
    def _with_an_id(self) -> Self:
        parts = (next(filter(None, (getattr(self, name) for name in names)), "") for names in self.NAMED_AFTER)
        whole = self.id or slug(" ".join(map(str, parts)))
        object.__setattr__(self, "id", whole[: self.LONGEST_ID].rstrip("-"))
        return self


class PlaceCard(Card):
    """A parish, a commune, or any other unit."""

    KIND = "place"
    NAMED_AFTER = (("name",),)
    LONGEST_ID = None  # its series are named after its whole name, and two long names may start alike

    name: Name = Field(description="Such as S. Venanzio di Galliera.")
    kind: Text | None = _about("parish, commune, region ...")
    parent: Name | None = _about("The place that it lies in.")
    diocese: Text | None = _about("The diocese.")
    commune: Text | None = _about("The commune of the present day.")
    province: Text | None = _about("The province.")
    country: Text | None = _about("The country.")
    latitude: Degrees | None = _about("Degrees north, such as 45.05.", ge=-90, le=90)
    longitude: Degrees | None = _about("Degrees east, such as 12.06.", ge=-180, le=180)
    other_names: Names = _listing("Older, Latin or foreign names.")

    @model_validator(mode="after")
    def _whole(self) -> Self:
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("give both the latitude and the longitude, or neither")
        object.__setattr__(self, "other_names", [name for name in self.other_names if slug(name) != slug(self.name)])
        return self


class CompilerCard(Card):
    """A person or an institute that has collected data."""

    KIND = "compiler"
    NAMED_AFTER = (("name",),)
    CONTACTS: ClassVar = ("address", "phone", "email")

    name: Name = Field(description="The compiler's name.")
    institution: Text | None = _about("Where the compiler works.")
    address: Text | None = _about("Not published unless asked for.")
    phone: Text | None = _about("Not published unless asked for.")
    email: Text | None = _about("Not published unless asked for.")


class PublicationCard(Card):
    """A work that has used surveyed data."""

    KIND = "publication"
    NAMED_AFTER = (("authors", "title"), ("year",))

    authors: Text | None = _about("Such as F. Rossi.")
    year: Year | None = _about("The year of publication.")
    title: Name = Field(description="The title.")
    published_in: Text | None = _about("The journal, volume and pages; or the publisher and city.")
    identifier: Text | None = _about("A DOI or an ISBN.")

    def __str__(self) -> str:
        opening = " ".join(filter(None, [self.authors, f"({self.year})" if self.year else None]))
        return ", ".join(filter(None, [opening, self.title, self.published_in, self.identifier]))


class SourceCard(Card):
    """A register: its identity, its physical state and its contents."""

    KIND = "source"
    NAMED_AFTER = (("place",), ("shelf_mark", "title", "first_year"))
    PARTS: ClassVar = {"place": "Identity", "size": "Physical", "items": "Contents"}  # by the first field of each

    place: Name = Field(description="The place whose acts it records.")
    archive: Text | None = _about("Where it is kept.")
    shelf_mark: Text | None = _about("Its mark in the archive.")
    title: Text | None = _about("Such as Liber mortuorum I.")
    authority: Authority | None = _about("parish or civil.")
    first_year: Year | None = _about("Its first year, as it writes it.")
    last_year: Year | None = _about("Its last year, as it writes it.")
    calendar: Calendar | None = _about(f"{', '.join(CALENDARS)}.")
    year_start: YearStart | None = _about(f"{', '.join(YEAR_STARTS)}.")
    year_start_until: Year | None = _about("The last year written in that style.")
    keepers: DatedNames = _listing("Who kept it, in turn, each with years in brackets: NAME (1650-1672).")
    size: Text | None = _about("Its dimensions and pages.")
    binding: Text | None = _about("Its binding.")
    condition: Text | None = _about("Its state of repair.")
    language: Text | None = _about("The language of its acts.")
    legibility: Text | None = _about("How well it can be read.")
    items: DatedNames = _listing("What its acts usually state, with years if not all: age (1660-1700).")
    note: Text | None = _about("Anything else.")

    @model_validator(mode="after")
    def _years_run_forwards(self) -> Self:
        if self.first_year and self.last_year and self.first_year > self.last_year:
            raise ValueError("the first year comes after the last; swap them")
        return self


class Sheet(Model):
    """What a survey collected of one event, by one method and on one medium."""

    KIND: ClassVar = "sheet"

    event: Annotated[Text, AfterValidator(_event)] = Field(description="baptisms, burials, marriages or population.")
    number: int | None = _about("Among the survey's sheets of this event. By default the next.", ge=1, le=9999)
    years: Years | None = _about("The years surveyed, such as 1650-1660, 1700-1710.")
    gaps: Years | None = _about("Years among them that are known to be lacking.")
    source_kind: Text | None = _about("Such as parish registers, or status animarum.")
    copy_held: bool | None = _about("Whether the compiler has a copy of the source: yes or no.")
    medium: Text | None = _about("What the data is kept on: paper, microfilm, digital ...")
    method: Method | None = _about(f"{', '.join(METHODS)}.")
    variables: DatedNames = _listing("What was recorded, with years if not all: sex; occupation (1750-1800).")
    tabulations: DatedNames = _listing("Tables that exist, such as by year and month.")
    stillbirths_included: bool | None = _about("yes or no.")
    note: Text | None = _about("Anything else.")

    @property
    def key(self) -> str:
        return f"{event_of(self.event)}/{self.number}"

    @property
    def order(self) -> tuple[str, int]:
        return event_of(self.event), self.number or 0

    @model_validator(mode="after")
    def _gaps_lie_within(self) -> Self:
        spans = read_spans(self.years or "")
        if outside := spans_without(read_spans(self.gaps or ""), [(spans[0][0], spans[-1][1])] if spans else []):
            raise ValueError(f"the gap {spans_text(outside)} lies outside the years surveyed; correct one of them")
        return self


class SurveyCard(Card):
    """One compiler's work on one place. The bank need not hold its data."""

    KIND = "survey"
    NAMED_AFTER = (("place",), ("compiler",))

    place: Name = Field(description="The place surveyed.")
    compiler: Name | None = _about("Who collected the data.")
    publications: Names = _listing("The ids of the works that used it.")
    note: Text | None = _about("Anything else.")
    sheets: list[Sheet] = _listing("One or more for each event.")

    @model_validator(mode="after")
    def _numbered(self) -> Self:
        taken = [sheet.key for sheet in self.sheets if sheet.number]
        if twice := [key for key in taken if taken.count(key) > 1]:
            raise ValueError(f"there are two sheets {twice[0]}; give one another number")
        sheets = []
        for sheet in self.sheets:
            free = (n for n in range(1, len(self.sheets) + 1) if f"{event_of(sheet.event)}/{n}" not in taken)
            sheets.append(sheet.model_copy(update={"number": sheet.number or next(free)}))
            taken.append(sheets[-1].key)
        object.__setattr__(self, "sheets", sorted(sheets, key=lambda sheet: sheet.order))
        return self


# A card refers only to kinds before its own, and a place to places.
CARDS: dict[str, type[Card]] = {
    card.KIND: card for card in (PlaceCard, CompilerCard, PublicationCard, SourceCard, SurveyCard)
}
REFERENCES = {"parent": "place", "place": "place", "compiler": "compiler", "publications": "publication"}
