"""The conditions of a search. Those on places and cards go to the database; the rest are tried on what it returns."""

import math
from dataclasses import dataclass, field, replace
from typing import Any, Self

from sqlalchemy import ColumnElement, Connection, or_, select

from bagdad.catalogue.cards import METHODS
from bagdad.catalogue.holdings import ESTIMATE, Holding, load_holdings
from bagdad.catalogue.lookup import card_id, cards_matching, described, no_such, with_all_under
from bagdad.catalogue.names import SAINT, has_words, name_key, suggestion, variable_key
from bagdad.catalogue.variables import recorded_variables
from bagdad.coding.names import event_of, event_term, require_event_term
from bagdad.coding.periods import years_asked
from bagdad.coding.schemes import standard_variables
from bagdad.coding.spans import Span, common_spans, merged_spans
from bagdad.coding.words import fold
from bagdad.errors import UsageError, one_of
from bagdad.store.models.catalogue import Compiler, Place, PlaceName, Sheet, Survey, SurveyPublication
from bagdad.store.models.data import Series

Condition = ColumnElement[bool]

_EARTH_RADIUS_KM = 6371.0
_USUAL_KM = 25.0
_NOTES = (Survey.note, Sheet.note)
_REGIONS = (Place.diocese, Place.province, Place.commune, Place.country)


@dataclass(frozen=True, kw_only=True)
class Search:
    """Each field is the option of the same name."""

    text: str | None = None
    place: str | None = None
    diocese: str | None = None
    province: str | None = None
    near: str | None = None
    within: float | None = None
    event: str | None = None
    first: int | None = None
    last: int | None = None
    min_years: int | None = None
    variable: str | None = None
    min_share: float | None = None
    method: str | None = None
    medium: str | None = None
    compiler: str | None = None
    publication: str | None = None
    held: bool | None = None
    status: str | None = None

    @property
    def years(self) -> list[Span]:
        months = years_asked(self.first, self.last)
        return [(months.first_year, months.last_year)]

    def without_years(self) -> Self:
        return replace(self, first=None, last=None, min_years=None)

    def asks_about(self, *fields: str) -> bool:
        return any(getattr(self, name) not in (None, "") for name in fields)


@dataclass
class Searcher:
    """`notes` gathers the names that matched nothing, each with the nearest that exists."""

    connection: Connection
    search: Search
    notes: list[str] = field(default_factory=list)
    variable_years: dict[str, list[Span]] = field(default_factory=dict)  # by the name of each holding found
    centre: tuple[float, float] | None = None

    def holdings(self) -> list[Holding]:
        search, methods = self.search, (*METHODS, ESTIMATE)
        method = search.method and one_of(
            next((m for m in methods if has_words(m, search.method)), search.method), methods, "method"
        )
        status = search.status and one_of(search.status, ("unchecked", "open", "validated"), "status")
        event, years = search.event and event_of(require_event_term(search.event)), search.years
        if not 0 <= (search.min_share or 0) <= 1 or (search.min_share is not None and not search.variable):
            raise UsageError("--min-share is from 0 to 1, and goes with --variable.")
        conditions = [*self.place_conditions(), *self._card_conditions(), *map(self._has_word, self.words)]
        found = [
            holding
            for holding in load_holdings(self.connection, *conditions)
            if event in (None, holding.event)
            and method in (None, holding.method)
            and status in (None, holding.status)
            and search.held in (None, holding.held)
            and (not search.medium or has_words(holding.medium, search.medium))
            and self.is_near(holding.position)
            and self._has_the_years(holding, years)
        ]
        if not found and search.variable and variable_key(search.variable) not in standard_variables():
            self.notes.append(
                f'Nothing has the variable "{search.variable}".{suggestion(search.variable, standard_variables())}'
            )
        if not found and self.words and not self.notes:
            self._suggest_words()
        return found

    @property
    def words(self) -> list[str]:
        """Every saint is dropped, since each of its spellings must match the others."""
        words = fold(self.search.text or "").split()
        return [word for word in words if name_key(word) != SAINT] or words

    def place_conditions(self) -> list[Condition]:
        """What lies under a place lies in its diocese and province too, unless its own card says otherwise."""
        search = self.search
        conditions: list[Condition] = []
        if search.place is not None:
            conditions.append(Place.id.in_(with_all_under(self._cards("place", search.place))))
        for column, asked in ((Place.diocese, search.diocese), (Place.province, search.province)):
            if asked is not None:
                every = self._values(column)
                if not (values := [value for value in every if name_key(value) == name_key(asked)]):
                    self.notes.append(f'No card has the {column.key} "{asked}".{suggestion(asked, every)}')
                tree = select(Place.id).where(column.in_(values)).cte(recursive=True)
                below = select(Place.id).join(tree, Place.parent_id == tree.c.id).where(column.is_(None))
                conditions.append(Place.id.in_(select(tree.union(below).c.id)))
        if search.near is not None:
            self.centre = self._position(search.near)
            degrees = math.degrees(self._radius / _EARTH_RADIUS_KM)
            conditions.append(Place.latitude.between(self.centre[0] - degrees, self.centre[0] + degrees))
        elif search.within is not None:
            raise UsageError("--within needs --near, and the place to measure from.")
        return conditions

    def place_has_word(self, word: str) -> Condition:
        named = select(PlaceName.place_id).where(PlaceName.slug.contains(word, autoescape=True))
        regions = [
            column.in_([value for value in self._values(column) if has_words(value, word)]) for column in _REGIONS
        ]
        return or_(Place.slug.contains(word, autoescape=True), Place.id.in_(named), *regions)

    def distance(self, position: tuple[float, float] | None) -> float | None:
        """In kilometres, along a great circle."""
        if self.centre is None or position is None:
            return None
        (north, east), (other_north, other_east) = (map(math.radians, point) for point in (self.centre, position))
        across = math.cos(north) * math.cos(other_north) * math.sin((other_east - east) / 2) ** 2
        return 2 * _EARTH_RADIUS_KM * math.asin(min(1, math.sqrt(math.sin((other_north - north) / 2) ** 2 + across)))

    def is_near(self, position: tuple[float, float] | None) -> bool:
        return (self.distance(position) or 0) <= self._radius

    @property
    def _radius(self) -> float:
        if self.search.within is not None and not self.search.within >= 0:
            raise UsageError("--within is a number of kilometres, from 0 up.")
        return _USUAL_KM if self.search.within is None else self.search.within

    def _position(self, name: str) -> tuple[float, float]:
        key = card_id(self.connection, "place", name)
        north, east = self.connection.execute(select(Place.latitude, Place.longitude).where(Place.slug == key)).one()
        if north is None or east is None:
            raise UsageError(
                f"{key} has no coordinates. Give them: bagdad catalogue edit place {key} latitude=... longitude=..."
            )
        return north, east

    def _card_conditions(self) -> list[Condition]:
        search = self.search
        conditions: list[Condition] = []
        if search.compiler is not None:
            conditions.append(Compiler.id.in_(self._cards("compiler", search.compiler)))
        if search.publication is not None:
            conditions.append(_cites(self._cards("publication", search.publication)))
        return conditions

    def _has_word(self, word: str) -> Condition:
        compilers, publications = (
            [number for number, _, about in described(self.connection, kind) if has_words(about, word)]
            for kind in ("compiler", "publication")
        )
        ways = [
            self.place_has_word(word),
            Series.name.contains(word, autoescape=True),
            Compiler.id.in_(compilers),
            _cites(publications),
        ]
        # Not SQL's lower(), which leaves the accents, and on SQLite every letter that is not English.
        ways += [note.in_([text for text in self._values(note) if word in fold(text)]) for note in _NOTES]
        if term := event_term(word):
            same = [other for other in ("baptisms", "burials", event_of(term)) if event_of(other) == event_of(term)]
            ways += [Series.event == event_of(term), Sheet.event.in_(same)]
        return or_(*ways)

    def _has_the_years(self, holding: Holding, years: list[Span]) -> bool:
        """With a variable, it is the years in which that was recorded that must suffice."""
        search = self.search

        def suffice(spans: list[Span]) -> bool:
            longest = max((last - first + 1 for first, last in common_spans(spans, years)), default=0)
            return not search.asks_about("first", "last", "min_years") or longest >= max(1, search.min_years or 1)

        if not suffice(holding.spans):
            return False
        if not search.variable:
            return True
        found = recorded_variables(self.connection, holding, variable_key(search.variable), search.min_share or 0)
        spans = merged_spans(span for recorded in found.values() for span in recorded.spans)
        self.variable_years[holding.name] = spans
        return bool(found) and suffice(spans)

    def _cards(self, kind: str, name: str) -> list[int]:
        if not (found := cards_matching(self.connection, kind, name)):
            self.notes.append(no_such(self.connection, kind, name))
        return list(found)

    def _values(self, column: Any) -> list[str]:
        return list(self.connection.scalars(select(column).where(column.is_not(None)).distinct()))

    def _suggest_words(self) -> None:
        names = [about for kind in ("place", "compiler") for _, _, about in described(self.connection, kind)]
        names += [value for column in (PlaceName.name, *_REGIONS) for value in self._values(column)]
        for word in self.words:
            if not load_holdings(self.connection, self._has_word(word)) and not any(
                has_words(name, word) for name in names
            ):
                self.notes.append(f'Nothing has the word "{word}".{suggestion(word, names)}')


def _cites(publications: list[int]) -> Condition:
    return Survey.id.in_(select(SurveyPublication.survey_id).where(SurveyPublication.publication_id.in_(publications)))
