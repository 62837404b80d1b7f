"""Places on a grid of latitude and longitude. It has no coasts or borders, so it needs nobody's map data."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bagdad.catalogue.cards import PlaceCard

_WIDTH = 960
_HEIGHT = 620
_ROOM = 1.3  # the grid's extent, over that of the places
_LEAST_DEGREES = 0.2
_KM_IN_A_DEGREE = 111.2
_MOST_DEGREES_WITH_A_BAR = 15  # of latitude; over more, no one scale is true
_LETTER = 7.5  # a name's letter is about so wide
_LINE = 15
_BESIDE = 9
_LONGEST_NAME = 30

Box = tuple[float, float, float, float]  # left, top, right, bottom


@dataclass(frozen=True)
class Dot:
    place: PlaceCard
    x: float
    y: float
    name: str  # empty where there is no room
    name_x: float
    anchor: str


@dataclass(frozen=True)
class PlaceMap:
    """Positions are in the drawing's own units, from its top left corner."""

    dots: list[Dot]
    meridians: list[tuple[float, str]]
    parallels: list[tuple[float, str]]
    bar: tuple[float, str] | None
    width: int = _WIDTH
    height: int = _HEIGHT


def place_map(places: Sequence[PlaceCard]) -> PlaceMap | None:
    """The projection is equirectangular, and true at the middle latitude. Earlier places are named first."""
    located = [place for place in places if place.latitude is not None]
    if not located:
        return None
    north = np.array([place.latitude for place in located], dtype=float)
    east = np.array([place.longitude for place in located], dtype=float)
    middle_north = (north.min() + north.max()) / 2
    middle_east = (east.min() + east.max()) / 2
    narrowing = max(math.cos(math.radians(middle_north)), 0.1)
    degrees_high = _ROOM * max(np.ptp(north), np.ptp(east) * narrowing * _HEIGHT / _WIDTH, _LEAST_DEGREES)
    per_north = _HEIGHT / degrees_high
    per_east = per_north * narrowing
    across = _WIDTH / 2 + (east - middle_east) * per_east
    down = _HEIGHT / 2 - (north - middle_north) * per_north
    meridians = [
        (_WIDTH / 2 + (degrees - middle_east) * per_east, _degrees_text(degrees, "E", "W"))
        for degrees in _round_degrees(middle_east, _WIDTH / per_east, limit=180)
    ]
    parallels = [
        (_HEIGHT / 2 - (degrees - middle_north) * per_north, _degrees_text(degrees, "N", "S"))
        for degrees in _round_degrees(middle_north, degrees_high, limit=90)
    ]
    bar = None
    if degrees_high <= _MOST_DEGREES_WITH_A_BAR:
        km = _round_step(degrees_high * _KM_IN_A_DEGREE / 8)
        bar = (km / _KM_IN_A_DEGREE * per_north, f"{km:g} km")
    return PlaceMap(list(_dots(located, across.tolist(), down.tolist())), meridians, parallels, bar)


def position_text(latitude: float, longitude: float) -> str:
    return f"{_degrees_text(latitude, 'N', 'S')}, {_degrees_text(longitude, 'E', 'W')}"


def _degrees_text(degrees: float, above_zero: str, below_zero: str) -> str:
    return f"{abs(degrees):.8g}° {below_zero if degrees < 0 else above_zero}"


def _round_step(least: float) -> float:
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)


def _round_degrees(middle: float, extent: float, *, limit: int) -> list[float]:
    """Return where the lines of the grid lie. None is so near an edge that its label would be cut."""
    step = _round_step(extent / 8)
    first = math.ceil(max(middle - 0.45 * extent, -limit) / step)
    last = math.floor(min(middle + 0.45 * extent, limit) / step)
    return [number * step for number in range(first, last + 1)]


def _dots(places: Sequence[PlaceCard], across: Sequence[float], down: Sequence[float]) -> Iterator[Dot]:
    """A name stands to the right of its dot, or else to the left, if there it covers no other dot or name."""
    taken: list[Box] = [(x - 4, y - 4, x + 4, y + 4) for x, y in zip(across, down, strict=True)]
    for place, x, y in zip(places, across, down, strict=True):
        name = place.name if len(place.name) <= _LONGEST_NAME else f"{place.name[: _LONGEST_NAME - 1]}…"
        width = _LETTER * len(name)
        for anchor, name_x, left in (("start", x + _BESIDE, x + _BESIDE), ("end", x - _BESIDE, x - _BESIDE - width)):
            box = (left, y - _LINE / 2, left + width, y + _LINE / 2)
            if 0 <= left <= _WIDTH - width and not any(_overlap(box, other) for other in taken):
                taken.append(box)
                yield Dot(place, x, y, name, name_x, anchor)
                break
        else:
            yield Dot(place, x, y, "", x, "start")


def _overlap(one: Box, other: Box) -> bool:
    return one[0] < other[2] and other[0] < one[2] and one[1] < other[3] and other[1] < one[3]
