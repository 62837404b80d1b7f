"""Who marries whom: locals and outsiders, how far apart they lived, and how near of kin they were."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from bagdad.engines.arrays import BoolArray, FloatArray, IntArray

DIRECTIONS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")

_EARTH_RADIUS_KM = 6371.0088  # the mean one


@dataclass(frozen=True)
class Unions:
    both_local: int
    groom_outside: int
    bride_outside: int
    neither_local: int

    @property
    def one_local(self) -> int:
        return self.groom_outside + self.bride_outside

    def share(self, marriages: int) -> float:
        every = self.both_local + self.one_local + self.neither_local
        return marriages / every if every else np.nan


def unions(groom_is_local: BoolArray, bride_is_local: BoolArray) -> Unions:
    return Unions(*np.bincount(~groom_is_local + 2 * ~bride_is_local, minlength=4).tolist())


def distance_km(start: FloatArray, end: FloatArray) -> FloatArray:
    """The great-circle distance between points given as latitude and longitude, in degrees, along the last axis."""
    (north, east), (to_north, to_east) = np.radians(start).T, np.radians(end).T
    haversine = (
        np.sin((to_north - north) / 2) ** 2 + np.cos(north) * np.cos(to_north) * np.sin((to_east - east) / 2) ** 2
    )
    return np.asarray(2 * _EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1))))


def direction(start: FloatArray, end: FloatArray) -> IntArray:
    """The position in `DIRECTIONS` of the way that leads from start to end; -1 if they are one point, or unknown."""
    (north, east), (to_north, to_east) = np.radians(start).T, np.radians(end).T
    bearing = np.arctan2(
        np.sin(to_east - east) * np.cos(to_north),
        np.cos(north) * np.sin(to_north) - np.sin(north) * np.cos(to_north) * np.cos(to_east - east),
    )
    points = np.round(bearing / (2 * np.pi) * len(DIRECTIONS)) % len(DIRECTIONS)
    return np.where(distance_km(start, end) > 0, points, -1).astype(np.int64)


def inbreeding_coefficient(ties: Iterable[tuple[int, int]]) -> float:
    """F of a couple's children. A tie is the generations from each spouse up to a common pair of ancestors."""
    return sum((2.0 ** -(a + b) for a, b in ties), 0.0)


def mean_inbreeding(ties_of_each_marriage: Sequence[Iterable[tuple[int, int]]]) -> float:
    """Alpha: the mean of F over all marriages, with or without a tie."""
    return float(np.mean([inbreeding_coefficient(ties) for ties in ties_of_each_marriage] or np.nan))
