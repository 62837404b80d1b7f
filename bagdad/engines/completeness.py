"""How complete the registers are, judged by the ages of the dead.

The ages of the dead do not depend on how many of them were registered, but the death rate does. So the right
completeness is the one at which Lee's projection gives the recorded mean age at death. The same ages tell how many
people there were where no count does. Both are fitted together by Gauss and Newton, under normal priors.

Assumes that births and deaths of all ages are missed alike, and that migrants are mostly young adults.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import scipy

from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, ratio
from bagdad.engines.balance import Balanced
from bagdad.engines.calibration import CALIBRATED, ModelErrors
from bagdad.engines.cohort_sizes import stable_starts
from bagdad.engines.inverse_projection import DeathsByAge, Evidence, each_year
from bagdad.engines.mortality_model import MortalityModel
from bagdad.engines.projection_year import Classes, Families
from bagdad.engines.unknowns import DECADE, Unknowns

FEWEST_YEARS = 20  # with ages
LEAST_SHARE_WITH_AN_AGE = 0.8
UNCHECKED_SPREAD = 0.1  # of log completeness, where nothing tells it

# All that follow are judgements, not fitted.
_SPREAD = 0.3  # of log completeness
# How far it wanders in a decade, and the spread of its trend. The pair that explains the ages best is taken.
_DRIFTS = ((0.01, 0.01), (0.03, 0.03), (0.01, 0.08), (0.08, 0.08))
_CLEARLY = 2.5  # standard errors
_WORTH_CORRECTING = 0.05
_OLDEST_CLASS = 70  # higher ages are too often overstated
_TILT_OF_THE_START = 0.005  # the spread of the slope by which the first people's ages depart from stable ones
_AN_ERROR_LASTS = 30  # years
_ROUGHNESS = 0.15  # of the log of the population that the births suggest
_MOST_ROUNDS = 6
_SETTLED = 0.03
_LONGEST_STEP = 0.4


@dataclass(frozen=True)
class Belief:
    """A normal distribution of the unknowns. `checked` flags the years whose ages went into it."""

    unknowns: Unknowns
    mean: FloatArray
    covariance: FloatArray
    checked: BoolArray

    @cached_property
    def log_completeness(self) -> tuple[FloatArray, FloatArray]:
        """Each year's estimate and its standard error."""
        weights = self.unknowns.between_knots
        knots = slice(len(weights))
        variance = np.einsum("ky,kl,ly->y", weights, self.covariance[knots, knots], weights)
        return self.mean[knots] @ weights, np.sqrt(variance)

    @cached_property
    def best(self) -> FloatArray:
        """One row of unknowns. Completeness is 1, but for each run of years under 1 that is somewhere clearly so."""
        knots = len(self.unknowns.knots)
        found = self.mean[:knots]
        error = np.sqrt(np.diag(self.covariance)[:knots])
        clearly = (found < 0) & self.differs(found, error)
        run = np.cumsum(found >= 0)
        return self._given(np.where((found < 0) & np.isin(run, run[clearly]), found, 0.0)[None], self.mean[None])

    @staticmethod
    def differs(log_completeness: FloatArray, error: FloatArray) -> BoolArray:
        """Whether completeness is clearly other than 1, and by enough to matter."""
        return np.asarray(np.abs(log_completeness) > np.maximum(_CLEARLY * error, _WORTH_CORRECTING))

    def drawn(self, draws: int, random: np.random.Generator) -> FloatArray:
        """Where the estimate passes over a hint of under-registration, so does the fuller half of the draws.

        Otherwise a hint too weak to act on could put the whole interval on one side of the estimate.
        """
        values = random.multivariate_normal(self.mean, self.covariance, draws, method="cholesky")
        knots = len(self.unknowns.knots)
        hint = np.where(self.best[0, :knots] == 0, np.minimum(self.mean[:knots], 0), 0)
        fuller = (values - self.mean)[:, :knots] @ hint < 0
        return self._given(np.minimum(values[:, :knots] - np.outer(fuller, hint), 0), values)

    def possible(self, values: FloatArray) -> FloatArray:
        """Return the nearest rows of unknowns in which no register holds more than all."""
        return self._given(np.minimum(values[:, : len(self.unknowns.knots)], 0), values)

    def _given(self, log_completeness: FloatArray, values: FloatArray) -> FloatArray:
        """Set the completeness of each row, and move its migration so that the ages are still explained."""
        knots = log_completeness.shape[1]
        slope = np.linalg.solve(self.covariance[:knots, :knots], self.covariance[:knots, knots:])
        return np.hstack([log_completeness, values[:, knots:] + (log_completeness - values[:, :knots]) @ slope])


def believe(
    unknowns: Unknowns,
    deaths: DeathsByAge | None,
    models: Sequence[MortalityModel],
    *,
    errors: ModelErrors = CALIBRATED,
) -> Belief:
    """Return what is known of the unknowns, given the deaths by age of all the years of their accounts.

    The first model is the one used, and the others show how much the choice matters.
    """
    checked = checkable_years(deaths, unknowns.accounts.deaths)
    if deaths is None or not checked.any():
        covariance = _prior(unknowns, checked, spread=UNCHECKED_SPREAD, drift=_DRIFTS[0])
        return Belief(unknowns, np.zeros(unknowns.size), covariance, checked)
    ages = MeanAges(unknowns, deaths, checked, models)
    priors = [_prior(unknowns, checked, spread=_SPREAD, drift=drift) for drift in _DRIFTS]
    values = _first_guess(unknowns)
    for _ in range(_MOST_ROUNDS):
        projected, slopes, other_causes = ages.projected(values)
        noise = ages.noise(errors) + other_causes.T @ other_causes
        unexplained = ages.recorded - projected + values @ slopes
        prior = max(priors, key=lambda prior: _likelihood(unexplained, slopes.T @ prior @ slopes + noise))
        gain = np.linalg.solve(slopes.T @ prior @ slopes + noise, slopes.T @ prior)
        covariance = prior - prior @ slopes @ gain
        belief = Belief(unknowns, unexplained @ gain, (covariance + covariance.T) / 2, checked)
        # The slopes are always taken at a history that could have been.
        step = belief.possible(belief.mean[None])[0] - values
        moved = np.abs(step @ slopes).max()
        if moved < _SETTLED:
            break
        values = values + step * min(1, _LONGEST_STEP / moved)
    return belief


def nearly_all_aged(known: FloatArray, deaths: FloatArray) -> BoolArray:
    """Flag the years in which nearly all the dead have an age. With fewer, those who have one may be the children."""
    # One ageless burial among three says nothing against its year, if the years around it have their ages.
    around = np.convolve(known - LEAST_SHARE_WITH_AN_AGE * deaths, np.ones(5))[2:-2] > 0
    return np.asarray((known >= np.where(around, 0.5, LEAST_SHARE_WITH_AN_AGE) * deaths) & (deaths > 0))


def checkable_years(by_age: DeathsByAge | None, deaths: FloatArray) -> BoolArray:
    """Flag the years with ages, if there are enough of them, and more than one class."""
    if by_age is None:
        return np.zeros(len(deaths), dtype=np.bool_)
    checked = nearly_all_aged(by_age.known.sum(axis=1), deaths)
    classes = (by_age.regrouped(by_age.first[by_age.first <= _OLDEST_CLASS]).known[checked].sum(axis=0) > 0).sum()
    return np.asarray(checked & (classes > 1) & (checked.sum() >= FEWEST_YEARS))


class MeanAges:
    """The log of the mean age at death in each decade with ages, as recorded and as projected.

    Both count a death at the middle of its class, so coarse classes do not bias the comparison.
    """

    def __init__(
        self, unknowns: Unknowns, deaths: DeathsByAge, checked: BoolArray, models: Sequence[MortalityModel]
    ) -> None:
        self._unknowns = unknowns
        self._models = models
        self._checked = checked
        deaths = deaths.regrouped(deaths.first[deaths.first <= _OLDEST_CLASS])
        classes = Classes(deaths.first, models[0].ages)
        pattern = models[0].table(models[0].highest_level / 3).dx
        middles = classes.totals(pattern * (np.arange(classes.ages) + 0.5)) / classes.totals(pattern)
        self._middles = classes.spread(middles)
        years = np.flatnonzero(checked)
        self._decades = np.zeros((len(checked), max(round(len(years) / DECADE), 1)))
        for number, its_years in enumerate(np.array_split(years, self._decades.shape[1])):
            self._decades[its_years, number] = 1
        self._known = deaths.known.sum(axis=1)
        by_class = self._decades.T @ deaths.known
        self._mean = by_class @ middles / by_class.sum(axis=1)
        self._variance = np.average((middles - self._mean.mean()) ** 2, weights=by_class.sum(axis=0))
        self.recorded = np.log(self._mean)

    def noise(self, errors: ModelErrors) -> FloatArray:
        """Return the covariance of chance, of the model's error, and of the ages that are not stated."""
        registered = self._unknowns.accounts.registered[1]
        chance = self._variance / ((self._known * registered) @ self._decades) / self._mean**2
        ageless = 1 - (self._known @ self._decades) / (self._unknowns.accounts.deaths @ self._decades)
        # Those without an age may all be infants, or all adults, and so a whole spread of ages from the others' mean.
        off = np.sqrt(self._variance) / 2 * ageless / self._mean
        middle = np.arange(len(self._decades)) @ self._decades / self._decades.sum(axis=0)
        lasting = errors.mean_age_lasting**2 * np.exp(-np.abs(middle[:, None] - middle) / _AN_ERROR_LASTS)
        lasting += np.outer(off, off)
        return np.asarray(np.diag(chance + errors.mean_age_by_decade**2) + lasting)

    def projected(self, values: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        """Return the figures at `values`, their slope in each unknown, and how other starts and families move them."""
        unknowns = self._unknowns
        nudge = np.where(np.arange(unknowns.size) < len(unknowns.knots), 0.05, 0.002)
        others = len(self._models) - 1
        rows = np.vstack([values, values + np.diag(nudge), np.tile(values, (1 + others, 1))])
        family = np.append(np.zeros(len(rows) - others, dtype=np.int64), 1 + np.arange(others))
        tilt = np.where(np.arange(len(rows)) == 1 + unknowns.size, _TILT_OF_THE_START, 0.0)
        found = self._project(unknowns.balanced(rows, testing=True), family, tilt)
        change = found[1:] - found[0]
        change[1 + unknowns.size :] /= np.sqrt(max(others, 1))
        return found[0], change[: unknowns.size] / nudge[:, None], change[unknowns.size :]

    def _project(self, flows: Balanced, family: IntArray, tilt: FloatArray) -> FloatArray:
        families = Families(self._models, family)
        start = stable_starts(flows, self._models, family) * np.exp(tilt[:, None] * np.arange(families.ages))
        start *= flows.population[:, :1] / start.sum(axis=1, keepdims=True)
        last = int(np.flatnonzero(self._checked)[-1]) + 1
        mean = np.zeros(flows.births.shape)
        births, deaths, migration = (flow[:, :last] for flow in flows[:3])
        years = each_year(start, births, deaths, migration, families, Evidence(), first_year=None)
        for time, year in enumerate(years):
            if self._checked[time]:
                dead = np.add(*year.solution.mortality.triangles(year.people, flows.births[:, time]))
                mean[:, time] = ratio(dead @ self._middles, dead.sum(axis=1))
        return np.asarray(np.log((mean * self._known) @ self._decades / (self._known @ self._decades)))


def _prior(unknowns: Unknowns, checked: BoolArray, *, spread: float, drift: tuple[float, float]) -> FloatArray:
    """Completeness has a level, wanders, and may have a trend. The trend stops where the ages do."""
    decades = unknowns.knots / DECADE
    with_ages = np.flatnonzero(checked) / DECADE if checked.any() else np.array([decades.mean()])
    trend = decades.clip(with_ages[0], with_ages[-1]) - with_ages.mean()
    away = np.abs(decades - with_ages.mean())
    wandering = (away[:, None] + away - np.abs(decades[:, None] - decades)) / 2
    completeness = (
        spread**2 + drift[0] ** 2 * wandering + drift[1] ** 2 * np.outer(trend, trend) + 1e-6 * np.eye(len(decades))
    )
    return np.asarray(scipy.linalg.block_diag(completeness, unknowns.migration_covariance))


def _first_guess(unknowns: Unknowns) -> FloatArray:
    """Start from complete registers and a population near what the births suggest, since a closed one may die out."""
    knots = len(unknowns.knots)
    rows = np.vstack([np.zeros(unknowns.size), np.eye(unknowns.size)[knots:]])
    events = np.array([[unknowns.accounts.births, unknowns.accounts.deaths]])
    relative = unknowns.population(rows, events) / unknowns.rough_population
    slopes = relative[1:] - relative[0]
    precision = np.linalg.inv(unknowns.migration_covariance) * DECADE * _ROUGHNESS**2
    return np.append(np.zeros(knots), np.linalg.solve(slopes @ slopes.T + precision, slopes @ (1 - relative[0])))


def _likelihood(found: FloatArray, covariance: FloatArray) -> float:
    return float(-(found @ np.linalg.solve(covariance, found) + np.linalg.slogdet(covariance)[1]) / 2)
