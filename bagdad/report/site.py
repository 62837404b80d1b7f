"""The catalogue as a static site, which needs no server and loads nothing from elsewhere."""

import json
import secrets
import shutil
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any
from urllib.parse import quote

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from sqlalchemy import Connection

from bagdad.catalogue.card_reading import load_cards
from bagdad.catalogue.cards import CompilerCard, PlaceCard, PublicationCard, SourceCard, SurveyCard
from bagdad.catalogue.descriptions import Describer, Description, Track
from bagdad.catalogue.holdings import Holding, load_holdings
from bagdad.catalogue.names import SAINTS, name_key
from bagdad.coding.names import short_file_name
from bagdad.coding.phrases import counted
from bagdad.coding.spans import spans_text
from bagdad.errors import BagdadError
from bagdad.report.site_map import place_map
from bagdad.report.site_passages import Passage, about_place, about_register, about_series, about_survey, tracks_of

_SOURCES = Path(__file__).with_name("site_files")
_COPIED = ("site.css", "search.js")
_DATA = "catalogue.js"  # a script, since a page opened from a disk may not fetch JSON
_PAGES = "places"
_MAP = "map.html"
_MOST_TICKS = 8


def publish(connection: Connection, folder: Path, *, title: str, contacts: bool, force: bool) -> int:
    """Return the number of places. The pages of an earlier site go, so none is left with old contacts."""
    try:
        taken = folder.exists() and any(folder.iterdir())
        if taken and not (force and (folder / _DATA).is_file()):
            advice = "Add --force to replace it" if (folder / _DATA).is_file() else "Name a new folder"
            raise BagdadError(f"{folder} is not empty. {advice}.")
        folder.mkdir(parents=True, exist_ok=True)
        with _draft_in(folder) as draft:
            places = 0
            (draft / _PAGES).mkdir()
            for path, text in _files(connection, title, contacts):
                (draft / path).write_text(text, encoding="utf-8")
                places += path.startswith(f"{_PAGES}/")
            for page in (folder / _PAGES).glob("place-*.html"):
                page.unlink()
            (folder / _MAP).unlink(missing_ok=True)
            _move(draft, folder)
    except OSError as error:
        raise BagdadError(f"{folder} cannot be written: {error.strerror}. Name another folder.") from error
    return places


@contextmanager
def _draft_in(folder: Path) -> Iterator[Path]:
    """No temporary folder, since on Windows the pages would keep its rights, which are for their owner alone."""
    draft = folder / f".{secrets.token_hex(4)}.part"
    draft.mkdir()
    try:
        yield draft
    finally:
        shutil.rmtree(draft, ignore_errors=True)


def _move(draft: Path, folder: Path) -> None:
    (folder / _PAGES).mkdir(exist_ok=True)
    for path in [path for path in draft.rglob("*") if path.is_file()]:
        path.replace(folder / path.relative_to(draft))


def _files(connection: Connection, title: str, contacts: bool) -> Iterator[tuple[str, str]]:
    templates = Environment(
        loader=FileSystemLoader(_SOURCES), autoescape=True, undefined=StrictUndefined, trim_blocks=True
    )
    places: dict[str, PlaceCard] = load_cards(connection, "place")
    holdings, below = defaultdict(list), defaultdict(list)
    for holding in load_holdings(connection):
        holdings[holding.place_id].append(holding)
    for place in places.values():
        below[place.parent].append(place)
    held = {place for place, own in holdings.items() if any(one.held for one in own)}
    drawn = place_map(sorted(places.values(), key=lambda place: place.id not in held))
    templates.globals |= {"site": title, "page": _page, "years": spans_text, "counted": counted, "map": drawn}
    cards = _Cards(connection, contacts=contacts)
    describer = Describer(connection, contacts)
    entries = []
    for place in places.values():
        about, above = describer.place(place, holdings[place.id]), _above(place, places)
        tracks = tracks_of(holdings[place.id], cards.registers[place.id])
        context = {
            "place": place,
            "above": above,
            "below": below[place.id],
            "opening": about_place(place, above[-1] if above else None),
            "tracks": tracks,
            "scale": _scale(tracks),
            "passages": list(cards.passages(place, holdings[place.id], about)),
            "citations": about.citations,
        }
        yield f"{_PAGES}/{_file_name(place)}", templates.get_template("place.html").render(context)
        # Only what the page shows can be searched, so contacts cannot leak through the index.
        texts = [text for section in about.sections for _, text in section.fields]
        texts += [
            name for other in above for name in (other.name, *other.other_names, other.diocese, other.province) if name
        ]
        entries.append(_entry(place, above, holdings[place.id], texts))
    yield "index.html", templates.get_template("index.html").render()
    yield "places.html", templates.get_template("places.html").render(places=list(places.values()))
    rows = [(place, tracks) for place in places.values() if (tracks := tracks_of(holdings[place.id]))]
    scale = _scale([track for _, tracks in rows for track in tracks])
    yield "timeline.html", templates.get_template("timeline.html").render(rows=rows, scale=scale)
    if drawn:
        yield _MAP, templates.get_template(_MAP).render(held=held, unlocated=len(places) - len(drawn.dots))
    data = json.dumps({"saints": sorted(SAINTS), "places": entries}, separators=(",", ":")).replace("<", "\\u003c")
    yield _DATA, f"const CATALOGUE = {data};\n"
    for name in _COPIED:
        yield name, (_SOURCES / name).read_text(encoding="utf-8")


class _Cards:
    """The cards that the places' pages tell of, read once."""

    def __init__(self, connection: Connection, *, contacts: bool) -> None:
        self.contacts = contacts
        self.compilers: dict[str, CompilerCard] = load_cards(connection, "compiler")
        self.works: dict[str, PublicationCard] = load_cards(connection, "publication")
        self.surveys: dict[str, SurveyCard] = load_cards(connection, "survey")
        self.registers: dict[str, list[SourceCard]] = defaultdict(list)
        for register in load_cards(connection, "source").values():
            self.registers[register.place].append(register)

    def passages(self, place: PlaceCard, holdings: list[Holding], about: Description) -> Iterator[Passage]:
        variables = {section.series: dict(section.fields).get("variables") for section in about.sections}
        yield from (about_series(one, variables[one.series]) for one in holdings if one.held)
        yield from map(about_register, self.registers[place.id])
        for key in sorted({one.survey for one in holdings if one.survey}):
            survey = self.surveys[key]
            works = [self.works[work] for work in survey.publications]
            yield from about_survey(survey, self.compilers.get(survey.compiler or ""), works, contacts=self.contacts)


def _entry(place: PlaceCard, above: list[PlaceCard], holdings: list[Holding], texts: list[str]) -> dict[str, Any]:
    events = [word for one in holdings for word in (one.term, one.event) if word]
    return {
        "name": place.name,
        "page": f"{_PAGES}/{_page(place)}",
        "within": ", ".join(other.name for other in reversed(above)),
        "words": " ".join(dict.fromkeys(name_key(" ".join([*texts, *events])).split())),
        "holdings": [
            {"event": one.event, "term": one.term, "spans": one.spans, "held": one.held, "compiler": one.compiler}
            for one in holdings
            if one.term
        ],
    }


def _page(place: PlaceCard) -> str:
    return quote(_file_name(place))


def _file_name(place: PlaceCard) -> str:
    return f"place-{short_file_name(place.id)}.html"


def _above(place: PlaceCard, places: dict[str, PlaceCard]) -> list[PlaceCard]:
    return [*_above(places[place.parent], places), places[place.parent]] if place.parent else []


def _scale(tracks: list[Track]) -> dict[str, Any] | None:
    """Return round ends for a timeline, and the years to mark on it."""
    if not tracks:
        return None
    first, last = min(track.first for track in tracks), max(track.last for track in tracks) + 1
    step = next(step for step in (1, 2, 5, 10, 20, 50, 100, 200, 500) if (last - first) / step < _MOST_TICKS - 1)
    first, last = first - first % step, last + -last % step
    return {"first": first, "years": last - first, "ticks": range(first, last, step)}
