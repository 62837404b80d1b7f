"""Searching the catalogue. It needs no pandas, so that the command answers at once."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from sqlalchemy import Connection, select

from bagdad.catalogue.card_reading import load_cards
from bagdad.catalogue.filters import Search, Searcher
from bagdad.catalogue.holdings import Holding
from bagdad.catalogue.names import has_words, variable_key
from bagdad.catalogue.readiness import readiness
from bagdad.catalogue.variables import recorded_variables
from bagdad.coding.dates import LAST_YEAR
from bagdad.coding.display import Displayed
from bagdad.coding.spans import common_spans, merged_spans, spans_text, spans_without, years_in
from bagdad.coding.tables import Cell, PlainTable
from bagdad.errors import UsageError, one_of
from bagdad.store.frames import frame
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import Place, SeriesSource, Source
from bagdad.store.models.data import Series

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS = (
    *("series", "place", "event", "first", "last", "covered_years", "method", "held", "status", "recorded_as"),
    *("spans", "sheet", "compiler", "medium"),
)
_OF_HOLDINGS = ("event", "min_years", "variable", "method", "medium", "compiler", "publication", "held", "status")


@dataclass(frozen=True)
class Found(Displayed):
    """`notes` name what matched nothing, and what may have been meant."""

    table: PlainTable
    notes: tuple[str, ...]


def search_catalogue(connection: Connection, search: Search, listing: str | None, ready_for: str | None) -> Found:
    searcher = Searcher(connection, search)
    if ready_for is not None:
        if listing is not None or search.asks_about("event", "variable"):
            raise UsageError(
                "--ready-for knows which events and variables it needs. Leave --event, --variable and --list out."
            )
        table = readiness(connection, searcher, ready_for)
    else:
        plural = (listing or "series").lower().removesuffix("s") + "s"
        table = _LISTINGS[one_of(plural, _LISTINGS, "list")](searcher)
    return Found(table, tuple(dict.fromkeys(searcher.notes)))


def search_series(connection: Connection, text: str | None, **conditions: Any) -> "pd.DataFrame":
    """Return the series and sheets that match the words and the fields of `Search`."""
    return frame(_series(Searcher(connection, Search(text=text, **conditions))))


def _series(searcher: Searcher) -> PlainTable:
    search, rows = searcher.search, []
    for one in searcher.holdings():
        row: list[Cell] = [one.series, one.place, one.event, one.first, one.last, years_in(one.spans), one.method]
        row += [
            one.held,
            one.status,
            one.term,
            spans_text(one.spans),
            one.sheet or one.survey,
            one.compiler,
            one.medium,
        ]
        if search.variable:
            recorded = searcher.variable_years[one.name]
            row += [spans_text(recorded), spans_text(spans_without(one.spans, recorded))]
        rows.append([*row, *_km(searcher, one.position)])
    rows.sort(key=lambda row: float(row[-1] or 0) if search.near else 0)
    extra = ["variable_years", "variable_lacking"] * bool(search.variable) + ["km"] * bool(search.near)
    return PlainTable([*_COLUMNS, *extra], rows)


def _places(searcher: Searcher) -> PlainTable:
    """A place without any holding is listed too, unless the search asks about holdings."""
    search, by_place = searcher.search, _grouped(searcher.holdings(), lambda one: [one.place_id])
    ids = set(by_place)
    if not search.asks_about(*_OF_HOLDINGS, "first", "last"):
        conditions = [*searcher.place_conditions(), *map(searcher.place_has_word, searcher.words)]
        ids |= set(searcher.connection.scalars(select(Place.slug).where(is_standing(Place.slug), *conditions)))
    rows = []
    for card in load_cards(searcher.connection, "place", ids).values():
        position, own = None if card.latitude is None else (card.latitude, card.longitude), by_place[card.id]
        if searcher.is_near(position):
            about = [card.id, card.name, card.kind, card.parent, card.diocese, card.province]
            rows.append([*about, _joined(one.term for one in own), _years(own), *_km(searcher, position)])
    return PlainTable(
        ["id", "place", "kind", "parent", "diocese", "province", "events", "spans", *["km"] * bool(search.near)], rows
    )


def _compilers(searcher: Searcher) -> PlainTable:
    by_compiler = _grouped(searcher.holdings(), lambda one: [one.compiler_id])
    rows = [
        (card.id, card.name, card.institution, card.email, *_work(by_compiler[card.id]))
        for card in _cards(searcher, "compiler", by_compiler)
    ]
    return PlainTable(("id", "compiler", "institution", "email", "places", "events", "spans"), rows)


def _publications(searcher: Searcher) -> PlainTable:
    """`other_places` are those that a work also covers, beyond what the search asked for."""
    holdings = searcher.holdings()
    surveys = load_cards(searcher.connection, "survey", {one.survey for one in holdings if one.survey})
    by_work = _grouped(holdings, lambda one: surveys[one.survey].publications if one.survey else [])
    rows = []
    for card in _cards(searcher, "publication", by_work):
        here = {one.place_id for one in by_work[card.id]}
        elsewhere = Searcher(searcher.connection, Search(publication=card.id)).holdings()
        others = _joined(one.place for one in elsewhere if one.place_id not in here)
        rows.append((card.id, _joined(one.place for one in by_work[card.id]), others, str(card)))
    return PlainTable(("id", "places", "other_places", "reference"), rows)


def _surveys(searcher: Searcher) -> PlainTable:
    rows = [
        (survey, own[0].compiler, *_work(own), _joined(one.medium or "not stated" for one in own))
        for survey, own in sorted(_grouped(searcher.holdings(), lambda one: [one.survey]).items())
    ]
    return PlainTable(("id", "compiler", "place", "events", "spans", "media"), rows)


def _variables(searcher: Searcher) -> PlainTable:
    search, rows = searcher.search, []
    wanted = variable_key(search.variable) if search.variable else None
    for one in searcher.holdings():
        for name, recorded in recorded_variables(searcher.connection, one, wanted, search.min_share or 0).items():
            lacking, share = spans_without(one.spans, recorded.spans), recorded.share and round(recorded.share, 3)
            rows.append(
                (
                    one.place,
                    one.event,
                    name,
                    spans_text(recorded.spans),
                    spans_text(lacking),
                    share,
                    one.compiler,
                    one.name,
                )
            )
    return PlainTable(("place", "event", "variable", "spans", "lacking", "share", "compiler", "series_or_sheet"), rows)


def _sources(searcher: Searcher) -> PlainTable:
    """Registers that nobody has copied yet are listed too, unless the search asks about holdings."""
    search, connection = searcher.search, searcher.connection
    linked = (
        select(Source.slug, Series.name)
        .select_from(SeriesSource)
        .join(Source)
        .join(Series)
        .where(is_standing(Series.name))
    )
    series: dict[str, list[str]] = defaultdict(list)
    for source, name in sorted(connection.execute(linked)):
        series[source].append(name)
    names = {one.name for one in searcher.holdings()} if search.asks_about(*_OF_HOLDINGS) else None
    query = (
        select(Source.slug, Place.name, Place.latitude, Place.longitude).join(Place).where(*searcher.place_conditions())
    )
    places = {
        source: name
        for source, name, north, east in connection.execute(query)
        if searcher.is_near(None if north is None or east is None else (north, east))
    }
    rows = [
        (
            card.id,
            places[card.id],
            card.title,
            card.first_year,
            card.last_year,
            card.archive,
            card.shelf_mark,
            _joined(series[card.id]),
        )
        for card in load_cards(connection, "source", places).values()
        if has_words(" ".join(map(str, [places[card.id], *card.content.values()])), search.text or "")
        and common_spans([(card.first_year or 1, card.last_year or LAST_YEAR)], search.years)
        and (names is None or names & set(series[card.id]))
    ]
    return PlainTable(("id", "place", "title", "first", "last", "archive", "shelf_mark", "series"), rows)


def _cards(searcher: Searcher, kind: str, found: Iterable[str]) -> list[Any]:
    """Without any condition, the cards that no survey names are listed too."""
    return list(load_cards(searcher.connection, kind, None if searcher.search == Search() else list(found)).values())


def _grouped(holdings: list[Holding], keys: Callable[[Holding], Iterable[str | None]]) -> dict[str, list[Holding]]:
    groups = defaultdict(list)
    for holding in holdings:
        for key in filter(None, keys(holding)):
            groups[key].append(holding)
    return groups


def _work(holdings: list[Holding]) -> tuple[str, str, str]:
    return _joined(one.place for one in holdings), _joined(one.term for one in holdings), _years(holdings)


def _years(holdings: list[Holding]) -> str:
    return spans_text(merged_spans(span for one in holdings for span in one.spans))


def _joined(texts: Iterable[str | None]) -> str:
    return "; ".join(dict.fromkeys(filter(None, texts)))


def _km(searcher: Searcher, position: tuple[float, float] | None) -> list[Cell]:
    return [round(searcher.distance(position) or 0, 1)] if searcher.search.near else []


_LISTINGS = {
    "series": _series,
    "places": _places,
    "compilers": _compilers,
    "publications": _publications,
    "surveys": _surveys,
    "variables": _variables,
    "sources": _sources,
}
