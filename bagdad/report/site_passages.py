"""A place's cards as sentences, for a reader who does not know the bank's ids."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from bagdad.catalogue.card_texts import as_texts
from bagdad.catalogue.cards import CompilerCard, Model, PlaceCard, PublicationCard, Sheet, SourceCard, SurveyCard
from bagdad.catalogue.descriptions import Track
from bagdad.catalogue.holdings import ESTIMATE, Holding
from bagdad.coding.phrases import counted
from bagdad.coding.spans import spans_text, years_in
from bagdad.report.site_map import position_text

_METHODS = {
    "nominative": "act by act, with names",
    "anonymous individual": "act by act, without names",
    "aggregate": "as counts",
    ESTIMATE: "as estimates",
}
_STATUSES = {
    "validated": "The series has passed its checks.",
    "open": "Its checks have raised questions that are not yet settled.",
    "unchecked": "The series has not been checked since it last changed.",
}
_SAID_OF_A_REGISTER = ("id", "place", "title", "archive", "shelf_mark", "authority", "first_year", "last_year", "note")


@dataclass(frozen=True)
class Passage:
    """A heading, paragraphs, and the details that read best as a list."""

    title: str
    paragraphs: list[str]
    details: list[tuple[str, str]] = field(default_factory=list)
    is_part: bool = False  # of the passage before


def about_place(card: PlaceCard, parent: PlaceCard | None) -> str:
    units = {"diocese": card.diocese, "present-day commune": card.commune, "province": card.province}
    within = [parent.name] if parent else []
    within += [f"the {unit} of {name}" for unit, name in units.items() if name]
    if card.country:
        within.append(card.country)
    sentences = []
    if card.kind:
        article = "an" if card.kind[0].lower() in "aeiou" else "a"
        sentences.append(f"{card.name} is {article} {card.kind}")
    if within:
        sentences.append(f"{'It' if sentences else card.name} lies in {', '.join(within)}")
    if card.latitude is not None and card.longitude is not None:
        sentences.append(f"Its position is {position_text(card.latitude, card.longitude)}")
    if card.other_names:
        sentences.append(f"It is also called {_and(card.other_names)}")
    return _paragraph(*sentences)


def about_series(holding: Holding, variables: str | None) -> Passage:
    held = f"This bank holds the series {_METHODS[holding.method or '']}"
    if holding.spans:
        held += f", for {spans_text(holding.spans)} ({counted(years_in(holding.spans), 'year')})"
    text = _paragraph(held, variables and f"It records {variables}", _STATUSES.get(holding.status or ""))
    return Passage(_subject(holding), [text])


def about_register(card: SourceCard) -> Passage:
    what = f"A {card.authority} register" if card.authority else "A register"
    if card.first_year and card.last_year:
        what += f" of {spans_text([(card.first_year, card.last_year)])}"
    elif card.first_year:
        what += f" that begins in {card.first_year}"
    elif card.last_year:
        what += f" that ends in {card.last_year}"
    text = _paragraph(
        what,
        card.archive and f"It is kept at {card.archive}",
        card.shelf_mark and f"Its shelf mark is {card.shelf_mark}",
    )
    details = _details(card, without=_SAID_OF_A_REGISTER)
    return Passage(_register_name(card), [text, card.note or ""], details)


def about_survey(
    card: SurveyCard, compiler: CompilerCard | None, works: Sequence[PublicationCard], *, contacts: bool
) -> Iterator[Passage]:
    details = [("Used in", str(work)) for work in works]
    if compiler is None:
        yield Passage("A survey whose compiler is not recorded", [card.note or ""], details)
    else:
        if contacts:
            details = _details(compiler, without=("id", "name", "institution")) + details
        works_at = compiler.institution and f"The compiler works at {compiler.institution}"
        yield Passage(f"Survey by {compiler.name}", [_paragraph(works_at), card.note or ""], details)
    yield from map(_about_sheet, card.sheets)


def tracks_of(holdings: Sequence[Holding], registers: Sequence[SourceCard] = ()) -> list[Track]:
    """Return the lines of a timeline, under names and not ids."""
    tracks = []
    for one in holdings:
        if one.first and one.last:
            whose = f" ({one.compiler})" if one.compiler and not one.held else ""
            tracks.append(Track(_subject(one) + whose, one.first, one.last, one.spans, one.held))
    for card in registers:
        if card.first_year and card.last_year:
            span = (card.first_year, card.last_year)
            tracks.append(Track(_register_name(card), *span, [span], held=False))
    return tracks


def _about_sheet(sheet: Sheet) -> Passage:
    collected = [
        sheet.years and f"for {sheet.years}",
        sheet.source_kind and f"from {sheet.source_kind}",
        _METHODS.get(sheet.method or ""),
    ]
    how = ", ".join(filter(None, collected))
    copies: Mapping[bool | None, str] = {
        True: "The compiler has a copy of the source",
        False: "The compiler has no copy of the source",
    }
    stillbirths: Mapping[bool | None, str] = {True: "Stillbirths are included", False: "Stillbirths are left out"}
    text = _paragraph(
        how and f"Collected {how}",
        sheet.gaps and f"Nothing is there for {sheet.gaps}",
        "; ".join(sheet.variables) and f"It records {'; '.join(sheet.variables)}",
        stillbirths.get(sheet.stillbirths_included),
        sheet.medium and f"The medium is {sheet.medium}",
        copies.get(sheet.copy_held),
    )
    details = [("Tables", "; ".join(sheet.tabulations))] if sheet.tabulations else []
    title = sheet.event.capitalize() + (f", sheet {sheet.number}" if sheet.number != 1 else "")
    return Passage(title, [text, sheet.note or ""], details, is_part=True)


def _subject(holding: Holding) -> str:
    label = " ".join((holding.series or "").split("/")[2:]).replace("-", " ")
    return (holding.term or "").capitalize() + (f": {label}" if label else "")


def _register_name(card: SourceCard) -> str:
    return card.title or f"Register {card.shelf_mark or ''}".strip()


def _details(card: Model, *, without: Sequence[str]) -> list[tuple[str, str]]:
    texts = as_texts(card).items()
    return [(name.replace("_", " ").capitalize(), text) for name, text in texts if text and name not in without]


def _and(names: Sequence[str]) -> str:
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def _paragraph(*sentences: str | None) -> str:
    return " ".join(f"{sentence.removesuffix('.')}." for sentence in sentences if sentence)
