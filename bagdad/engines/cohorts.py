"""Each year's population by age, rebuilt cohort by cohort from censuses, births and deaths (Becker's steps)."""

from dataclasses import dataclass

import numpy as np

from bagdad.engines.age_classes import AGES, OLDEST
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, ratio
from bagdad.engines.becker import lower_triangles

_SMOOTHING = np.array([1, 2, 3, 2, 1])


@dataclass(frozen=True)
class Cohorts:
    """`january` is by age for each 1 January, one more than there are years. Net emigration is by year and age."""

    january: FloatArray
    lower_emigration: FloatArray
    upper_emigration: FloatArray


def rebuild_cohorts(
    times: FloatArray, censuses: FloatArray, births: FloatArray, lower: FloatArray, upper: FloatArray, *, closed: bool
) -> Cohorts:
    """`times` are the censuses', in years from the first 1 January. Deaths are by year and age, in Lexis triangles.

    Children born within the years are followed from their births, since censuses miss infants.
    """
    years = len(births)
    born = np.arange(-OLDEST - 1, years)  # each cohort's year of birth
    birthday = np.arange(years)[:, None] - born  # year by cohort: the age reached in that year
    change = -_by_cohort(lower, birthday) - _by_cohort(upper, birthday - 1) + births[:, None] * (birthday == 0)
    elapsed = np.clip(times[:, None] - np.arange(years), 0, 1)  # census by year

    counted = np.array([_census_by_cohort(time, census, born) for time, census in zip(times, censuses, strict=True)])
    unexplained = counted - elapsed @ change
    emigration = np.zeros_like(change)
    for later in range(1, 1 if closed else len(times)):
        lived = (elapsed[later] - elapsed[later - 1])[:, None] * np.clip(birthday + 0.5, 0, 1)
        emigration += migration_by_year(unexplained[later - 1] - unexplained[later], lived)

    at_the_start = np.where(born < 0, reconciled(unexplained + elapsed @ emigration), 0)
    people = at_the_start + np.concatenate([np.zeros_like(change[:1]), np.cumsum(change - emigration, axis=0)])
    january = _by_age(np.maximum(people, 0), np.arange(years + 1) - 1)
    return Cohorts(january, *emigration_in_triangles(_by_age(emigration, np.arange(years))))


def migration_by_year(residual: FloatArray, lived: FloatArray) -> FloatArray:
    """Smooth each cohort's net emigration between two censuses, and share it among the years by its ages in them.

    `lived` is the part of each year that each cohort, from the oldest to the youngest, spent between the censuses.
    """
    time_lived = lived.sum(axis=0)
    present = time_lived > 0
    smooth = _spread(residual * present, present)
    # The pull of an age is the yearly migration of the cohort that had that age half-way between the censuses.
    year, cohort = np.arange(len(lived)), np.arange(len(residual))
    middle = np.average(year, weights=lived[:, 0])
    pull = np.interp(cohort - (year[:, None] - middle), cohort[present], np.abs(ratio(smooth, time_lived))[present])
    weights = lived * (pull + 1e-12)
    return smooth * ratio(weights, weights.sum(axis=0))


def reconciled(estimates: FloatArray) -> FloatArray:
    """Return the mean of what each census, along the first axis, says of one date. Inner ones count twice: 1, 2, 1."""
    weights = np.full(len(estimates), 2.0)
    weights[[0, -1]] = 1
    return np.asarray(np.average(estimates, axis=0, weights=weights))


def a_year_earlier(january: FloatArray, lower: FloatArray, upper: FloatArray) -> FloatArray:
    """Return a closed population on the 1 January before, from the deaths of the year between."""
    return np.asarray(np.append((january + lower)[1:], 0) + upper)


def emigration_from_counts(january: FloatArray, lower: FloatArray, upper: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return net emigration in triangles, as what deaths leave unexplained between one 1 January and the next."""
    by_birthday = np.zeros_like(lower)
    by_birthday[:, 1:] = (january[:-1] - upper)[:, :-1] - (lower + january[1:])[:, 1:]
    return emigration_in_triangles(by_birthday)


def emigration_in_triangles(by_birthday: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Part each cohort's yearly emigration into that after its birthday, and that before it, at the age below."""
    leaving, arriving = (lower_triangles(np.maximum(sign * by_birthday, 0), [0.0]) for sign in (1, -1))
    before = leaving - arriving
    return by_birthday - before, np.append(before[:, 1:], np.zeros_like(before[:, :1]), axis=1)


def _spread(values: FloatArray, present: BoolArray) -> FloatArray:
    """Share each value among its present neighbours, so that the total is kept."""
    reach = np.convolve(present, _SMOOTHING, "same").astype(np.float64)
    return np.asarray(np.convolve(ratio(values, reach), _SMOOTHING, "same") * present)


def _census_by_cohort(time: float, census: FloatArray, born: IntArray) -> FloatArray:
    """The later in the year, the more of each age have had their birthday."""
    year, passed = divmod(time, 1)
    birthday = (int(year) - born)[None]
    after, before = (_by_cohort(census[None], age)[0] for age in (birthday, birthday - 1))
    return np.asarray(passed * after + (1 - passed) * before)


def _by_cohort(by_age: FloatArray, age: IntArray) -> FloatArray:
    return np.where((age >= 0) & (age <= OLDEST), np.take_along_axis(by_age, np.clip(age, 0, OLDEST), axis=1), 0.0)


def _by_age(by_cohort: FloatArray, year: IntArray) -> FloatArray:
    """Return the cohorts by the age that they reach in each row's year."""
    return np.take_along_axis(by_cohort, year[:, None] - AGES + OLDEST + 1, axis=1)
