"""A card, or a series, with all that bears on it: for `catalogue show` and for the site."""

from collections.abc import Sequence
from dataclasses import dataclass

from sqlalchemy import Connection, select

from bagdad.catalogue.card_editing import find
from bagdad.catalogue.card_reading import load_cards
from bagdad.catalogue.card_texts import as_texts, kind_named
from bagdad.catalogue.cards import CARDS, Card, CompilerCard, Model, PlaceCard, SourceCard, SurveyCard
from bagdad.catalogue.citation import citation, citation_of_sheet
from bagdad.catalogue.dated import read_dated
from bagdad.catalogue.filters import Search, Searcher
from bagdad.catalogue.holdings import Holding, load_holdings
from bagdad.catalogue.lookup import cards_matching, described
from bagdad.catalogue.names import suggestion
from bagdad.catalogue.variables import recorded_variables
from bagdad.coding.display import Displayed
from bagdad.coding.spans import Span, spans_text, spans_without, years_in
from bagdad.coding.tables import PlainTable
from bagdad.errors import NotFoundError
from bagdad.store.models.catalogue import Place, SeriesSource, Source, Survey
from bagdad.store.models.data import Series
from bagdad.store.ordering import PlainOrder
from bagdad.store.series import one_series, series_numbered


@dataclass(frozen=True)
class Section:
    title: str
    fields: list[tuple[str, str]]
    series: str | None = None  # the one whose data it describes


@dataclass(frozen=True)
class Track:
    """A line of a timeline. Years from `first` to `last` that are in no span are a gap."""

    label: str
    first: int
    last: int
    spans: list[Span]
    held: bool

    @property
    def gaps(self) -> list[Span]:
        return spans_without([(self.first, self.last)], self.spans)


@dataclass(frozen=True)
class Description(Displayed):
    title: str
    sections: list[Section]
    timeline: list[Track]
    citations: list[str]

    @property
    def table(self) -> PlainTable:
        rows = [(section.title, name, text) for section in self.sections for name, text in section.fields]
        rows += [("Timeline", track.label, spans_text(track.spans)) for track in self.timeline]
        return PlainTable(("section", "field", "value"), rows + [("Citation", "", text) for text in self.citations])


def describe(connection: Connection, words: Sequence[str]) -> Description:
    """`words` are a series, a card's id or name, or a kind of card and then that."""
    if (
        len(words) == 1
        and "/" in words[0]
        and not cards_matching(connection, "survey", words[0].partition("/")[0], by_id=True)
    ):
        series = one_series(connection, words[0])
        [holding] = load_holdings(connection, Series.id == series.id)
        return Describer(connection).series(holding)
    kind, name = (
        (kind_named(words[0]), " ".join(words[1:]))
        if _starts_with_a_kind(words)
        else _guess(connection, " ".join(words))
    )
    _, card = find(
        connection,
        "survey" if kind == "sheet" else kind,
        name.partition("/")[0] if kind in ("sheet", "survey") else name,
    )
    assert isinstance(card, Card)
    return Describer(connection).card(card)


@dataclass(frozen=True)
class Describer:
    connection: Connection
    contacts: bool = True

    def series(self, holding: Holding) -> Description:
        assert holding.series_number
        series = series_numbered(self.connection, holding.series_number)
        sources = load_cards(self.connection, "source", [register.id for register in series.registers]).values()
        sections = [self._data(holding), *(part for source in sources for part in _source_sections(source))]
        for survey in load_cards(self.connection, "survey", [holding.survey or ""]).values():
            sections += self._survey_sections(survey, only=holding.sheet)
        timeline = [
            *_tracks([holding]),
            *self._variable_tracks(holding),
            *(track for source in sources for track in _source_tracks(source)),
        ]
        return Description(
            f"{series.term.capitalize()} of {series.place}", sections, timeline, [citation(self.connection, series)]
        )

    def card(self, card: Card) -> Description:
        if isinstance(card, PlaceCard):
            return self.place(card, load_holdings(self.connection, Place.slug == card.id))
        if isinstance(card, SourceCard):
            linked = select(SeriesSource.series_id).join(Source).where(Source.slug == card.id)
            holdings = load_holdings(self.connection, Series.id.in_(linked))
            return Description(
                card.title or card.id, _source_sections(card), [*_source_tracks(card), *_tracks(holdings)], []
            )
        if isinstance(card, SurveyCard):
            holdings = load_holdings(self.connection, Survey.slug == card.id)
            return Description(
                f"Survey {card.id}", self._survey_sections(card), _tracks(holdings), self._citations(holdings)
            )
        holdings = Searcher(self.connection, Search(**{card.KIND: card.id})).holdings()  # type: ignore[arg-type]
        title = card.name if isinstance(card, CompilerCard) else str(card)
        return Description(title, [_section(card.KIND.capitalize(), card)], _tracks(holdings, with_places=True), [])

    def place(self, card: PlaceCard, holdings: list[Holding]) -> Description:
        own = select(Place.id).where(Place.slug == card.id).scalar_subquery()
        under = "; ".join(
            self.connection.scalars(select(Place.name).where(Place.parent_id == own).order_by(PlainOrder(Place.slug)))
        )
        about = _section("Place", card)
        sections = [Section(about.title, about.fields + [("places in it", under)] * bool(under))]
        sections += [self._data(holding) for holding in holdings if holding.held]
        sources = load_cards(
            self.connection, "source", self.connection.scalars(select(Source.slug).where(Source.place_id == own)).all()
        )
        sections += [part for source in sources.values() for part in _source_sections(source)]
        for survey in load_cards(
            self.connection, "survey", {holding.survey for holding in holdings if holding.survey}
        ).values():
            sections += self._survey_sections(survey)
        registers = [
            track
            for source in sources.values()
            for track in _source_tracks(source)[:1]
            if source.first_year and source.last_year
        ]
        return Description(card.name, sections, [*_tracks(holdings), *registers], self._citations(holdings))

    def _data(self, holding: Holding) -> Section:
        variables = [
            name.replace("_", " ") + ("" if recorded.spans == holding.spans else f" ({spans_text(recorded.spans)})")
            for name, recorded in recorded_variables(self.connection, holding).items()
        ]
        fields = {
            "method": holding.method,
            "status": holding.status,
            "years": holding.spans and f"{spans_text(holding.spans)} ({years_in(holding.spans):,} covered)",
            "variables": "; ".join(variables),
        }
        return Section(
            f"Series {holding.series}", [(name, text) for name, text in fields.items() if text], holding.series
        )

    def _variable_tracks(self, holding: Holding) -> list[Track]:
        found = recorded_variables(self.connection, holding).items()
        first, last = holding.first or 0, holding.last or 0
        return [Track(f"  {name.replace('_', ' ')}", first, last, recorded.spans, True) for name, recorded in found]

    def _survey_sections(self, card: SurveyCard, only: str | None = None) -> list[Section]:
        fields = [("place", card.place)] * (only is None)
        for compiler in load_cards(self.connection, "compiler", [card.compiler or ""]).values():
            hidden = ("id", *(() if self.contacts else CompilerCard.CONTACTS))
            fields += [
                ("compiler" if name == "name" else name, text) for name, text in _section("", compiler, hidden).fields
            ]
        fields += [
            ("publication", str(work))
            for work in load_cards(self.connection, "publication", card.publications).values()
        ]
        sheets = [sheet for sheet in card.sheets if only in (None, f"{card.id}/{sheet.key}")]
        return [
            Section(f"Survey {card.id}", fields + ([("note", card.note)] if card.note else [])),
            *(_section(f"Sheet {sheet.number} of {sheet.event}", sheet, ("event", "number")) for sheet in sheets),
        ]

    def _citations(self, holdings: list[Holding]) -> list[str]:
        return [
            citation(self.connection, series_numbered(self.connection, one.series_number))
            if one.series_number
            else citation_of_sheet(one)
            for one in holdings
            if one.term
        ]


def _section(title: str, card: Model, hidden: Sequence[str] = ()) -> Section:
    texts = as_texts(card).items()
    return Section(title, [(name.replace("_", " "), text) for name, text in texts if text and name not in hidden])


def _source_sections(card: SourceCard) -> list[Section]:
    sections: list[Section] = []
    for name, text in as_texts(card).items():
        if name in card.PARTS:
            sections.append(Section(f"Source {card.id}: {card.PARTS[name].lower()}", []))
        if text and sections:
            sections[-1].fields.append((name.replace("_", " "), text))
    return [section for section in sections if section.fields]


def _tracks(holdings: list[Holding], *, with_places: bool = False) -> list[Track]:
    def label(one: Holding) -> str:
        whose = (one.series or "").split("/")[2:] if one.held else [one.compiler or one.survey or ""]
        return ", ".join([*[one.place] * with_places, one.term or "", *whose])

    return [Track(label(one), one.first, one.last, one.spans, one.held) for one in holdings if one.first and one.last]


def _source_tracks(card: SourceCard) -> list[Track]:
    keepers = [entry for text in card.keepers for entry in read_dated(text)]
    spans = [(card.title or card.id, card.first_year, card.last_year)]
    spans += [
        (f"  {one.name}", one.first or card.first_year, one.last or card.last_year) for one in keepers if one.years
    ]
    return [
        Track(name, first, last, [(first, last)], False)
        for name, first, last in spans
        if first and last and first <= last
    ]


def _starts_with_a_kind(words: Sequence[str]) -> bool:
    return len(words) > 1 and words[0].lower() in (*CARDS, "sheet", "register")


def _guess(connection: Connection, name: str) -> tuple[str, str]:
    """An id wins over a name, and a place over other kinds."""
    for by_id in (True, False):
        for kind in CARDS:
            if cards_matching(connection, kind, name.partition("/")[0] if kind == "survey" else name, by_id=by_id):
                return kind, name
    names = [text for kind in CARDS for _, key, about in described(connection, kind) for text in (key, about)]
    raise NotFoundError(
        f'The catalogue has nothing called "{name}".{suggestion(name, names)} `bagdad catalogue search` lists it all.'
    )
