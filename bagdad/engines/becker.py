"""Becker's life table (the German table of 1887), and the steps that prepare deaths for it."""

from collections.abc import Sequence

import numpy as np

from bagdad.coding.notes import Note
from bagdad.engines.age_classes import classes_text, require_counts, require_people
from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.engines.life_table import Built, LifeTable
from bagdad.errors import MethodError

# At ages 0 to 4, the share of deaths that fall in the calendar year of the last birthday. That of infants is Germany's.
LOWER_SHARES = (1_543_388 / 2_111_330, 0.5, 0.5, 0.5, 0.5)
ROUND_AGES = np.arange(20, 91, 5)

_HEAP_WEIGHTS = np.array([[5, 26, -4], [-1, 29, -1], [-4, 26, 5]]) / 81
_WHIPPLE_AGES = slice(23, 63)
_HEAPED_FROM = 1.1  # Whipple's index of 110, where data stops being called fairly accurate
_STANDARD_ERRORS = 3


def becker_life_table(
    age: IntArray, lower: FloatArray, upper: FloatArray, year_end: FloatArray, emigration: FloatArray | float = 0.0
) -> Built:
    """Build a table of single ages, with an open last one, from sums over the years.

    Of those who reach an age in a year, `lower` die in that year, `year_end` are alive at its end, and `upper` die in
    the next before their birthday. `emigration` is their net emigration in the first year less that in the second.
    """
    require_counts(lower, upper, year_end)
    at_risk = np.maximum(year_end + lower + np.divide(emigration, 3), 0)
    at_risk[..., -1] = year_end[..., -1]
    require_people(age, at_risk)
    deaths = lower + upper
    if not deaths[..., -1].all():
        raise MethodError(
            f"Nobody died at {age[-1]} or over, so the table cannot be closed. Merge the oldest ages.",
            code="no-open-class",
        )
    qx = deaths / at_risk
    qx[..., -1] = 0
    fallbacks = []
    if (too_high := qx > 1).any():
        qx[too_high] = -np.expm1(-qx[too_high])
        text = f"At ages {classes_text(age, too_high)} more died than were at risk, so the ratio is taken as a hazard."
        fallbacks.append(Note("more-deaths-than-people", text))
    ax = np.full_like(qx, 0.5)
    ax[..., -1] = year_end[..., -1] / deaths[..., -1]
    table = LifeTable.from_probabilities(age, qx, ax)

    # The stationary population is those who reach an age, less those of them who die before the year is out.
    closed, young = table.dx[..., :-1], age[:-1] < len(LOWER_SHARES)
    shares = np.where(deaths > 0, ratio(lower, deaths), 0.5)[..., :-1][..., young]
    table.Lx[..., :-1] = table.lx[..., :-1] - lower_triangles(closed, shares)
    return Built(table, tuple(fallbacks))


def lower_triangles(by_age: FloatArray, shares: FloatArray | Sequence[float] = LOWER_SHARES) -> FloatArray:
    """Return the younger half of each figure b, between neighbours a and c: b/2 + (a - c)/16, kept from 0 to b.

    The first ages take the given shares instead, and an age that lacks a neighbour is halved.
    """
    lower = by_age / 2
    lower[..., 1:-1] += (by_age[..., :-2] - by_age[..., 2:]) / 16
    young = np.shape(shares)[-1]
    lower[..., :young] = by_age[..., :young] * shares
    return np.asarray(np.clip(lower, 0, by_age, out=lower))


def remove_heaps(by_age: FloatArray, round_ages: IntArray = ROUND_AGES) -> FloatArray:
    """Share each round age and its two neighbours along a parabola through the sums of three ages on each side."""
    around = round_ages[:, None] + np.arange(-4, 5)
    sums = by_age[..., around].reshape(*by_age.shape[:-1], len(round_ages), 3, 3).sum(axis=-1)
    parts = np.maximum(sums @ _HEAP_WEIGHTS.T, 0)
    smooth = by_age.astype(np.float64)
    smooth[..., around[:, 3:6]] = parts * ratio(sums[..., 1:2], parts.sum(axis=-1, keepdims=True))
    return smooth


def is_heaped(by_age: FloatArray) -> bool:
    """Whether ages that end in 0 or 5 are a tenth too common, and by more than chance."""
    adults = by_age[_WHIPPLE_AGES]
    on_round_ages, expected = adults[2::5].sum(), adults.sum() / 5
    chance = _STANDARD_ERRORS * np.sqrt(0.8 * expected)
    return bool(on_round_ages > max(_HEAPED_FROM * expected, expected + chance))
