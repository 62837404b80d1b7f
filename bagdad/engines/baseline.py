"""What a series of events should hold in each month: a slow level times a season, with the scatter around it."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bagdad.engines.arrays import BoolArray, FloatArray

YEARS_FOR_A_SEASON = 3

_SEASON_PRIOR_EVENTS = 5  # in each month; pulls the season of a thin series towards flat
_EVENTS_FOR_A_LEVEL = 150  # the level's window widens until it weighs this many events
_HALF_WINDOW_YEARS = (10, 40)
_GENEROUS_HALF_WINDOW_YEARS = 50
_CRISIS_FACTOR = 1.5  # counts further above normal than this, and than chance, are cut down to it
# Squared coefficients of variation. The first two are presumed until the series shows its own, and weigh as much as
# _PRIOR_YEARS of it. The third stays however long a run is, since real levels swing for years on end.
_PERIOD_SCATTER, _YEAR_SCATTER, _LEVEL_SCATTER = 0.2**2, 0.1**2, 0.1**2
_PRIOR_YEARS = 3
_UNKNOWN_SEASON_SCATTER = 0.5**2


@dataclass(frozen=True)
class Baseline:
    """Expected events, by year and period, and squared coefficients of variation beyond Poisson's."""

    expected: FloatArray
    period_scatter: FloatArray  # for each period of the year: a moving Lent makes March less sure than June
    year_scatter: float  # shared by the periods of one year
    level_scatter: float  # shared by all the periods of a run


def seasonal_shares(counts: FloatArray, known: BoolArray) -> FloatArray:
    """Return each period's share of a year's events, from the wholly known years. No epidemic year outweighs others."""
    years = counts[known.all(axis=1) & (counts.sum(axis=1) > 0)]
    events = np.full(counts.shape[1], float(_SEASON_PRIOR_EVENTS))
    if len(years) >= YEARS_FOR_A_SEASON:
        totals = years.sum(axis=1)
        events += np.minimum(1, np.median(totals) / totals) @ years
    return np.asarray(events / events.sum())


def generous_baseline(counts: FloatArray, known: BoolArray, season: FloatArray) -> Baseline:
    """Return a baseline that errs high, so that even a gap of decades stands out against it and can be set aside."""
    exposure = known @ season
    years = np.flatnonzero(exposure)
    rates = (counts * known).sum(axis=1)[years] / exposure[years]
    level = (
        _running_quantile(rates, _GENEROUS_HALF_WINDOW_YEARS, 0.75)
        if len(years) >= YEARS_FOR_A_SEASON
        else _median_rate(counts, known, season)
    )
    expected = np.outer(np.interp(np.arange(len(counts)), years, np.broadcast_to(level, years.shape)), season)
    return Baseline(expected, np.full(len(season), _PERIOD_SCATTER), _YEAR_SCATTER, _LEVEL_SCATTER)


def fit_baseline(counts: FloatArray, sound: BoolArray, season: FloatArray) -> Baseline:
    """Fit the level and the scatter to the sound periods alone, and carry the level across the others.

    Years without a sound period are closed up before smoothing, so each level rests on the nearest sound years,
    however far they are.
    """
    years = np.flatnonzero(sound.any(axis=1))
    weights = sound[years] * season
    exposure = weights.sum(axis=1)
    trimmed = without_crises(counts[years] * sound[years], sound[years], season)
    totals = trimmed.sum(axis=1)

    yearly_events = max(totals.sum() / exposure.sum(), 1e-9)
    half_window = int(np.clip(_EVENTS_FOR_A_LEVEL / yearly_events, *_HALF_WINDOW_YEARS))
    level = _smooth(totals, half_window) / _smooth(exposure, half_window)

    period_scatter, year_scatter = _scatter(trimmed, level[:, None] * weights)
    if len(years) < YEARS_FOR_A_SEASON and len(season) > 1:
        period_scatter = period_scatter + _UNKNOWN_SEASON_SCATTER
    level_error = 1 / (yearly_events * min(half_window, exposure.sum()))
    expected = np.outer(np.interp(np.arange(len(counts)), years, level), season)
    return Baseline(expected, period_scatter, year_scatter, _LEVEL_SCATTER + level_error)


def without_crises(counts: FloatArray, sound: BoolArray, season: FloatArray) -> FloatArray:
    """Cut down the periods and the years that are far above normal."""
    if len(counts) >= YEARS_FOR_A_SEASON:
        usual = _running_quantile(counts.sum(axis=1) / (sound @ season), 7, 0.5)
    else:
        usual = np.full(len(counts), _median_rate(counts, sound, season))
    normal = np.outer(usual, season) * sound
    trimmed = np.minimum(counts, _ceiling(normal))
    year_ceiling = _ceiling(normal.sum(axis=1))
    return np.asarray(trimmed * (year_ceiling / np.maximum(trimmed.sum(axis=1), year_ceiling))[:, None])


def _ceiling(normal: FloatArray) -> FloatArray:
    # The last term leaves room for chance where next to nothing is normal.
    return np.asarray(_CRISIS_FACTOR * normal + 3 * np.sqrt(normal) + 2)


def _scatter(counts: FloatArray, expected: FloatArray) -> tuple[FloatArray, float]:
    """Split the variance beyond Poisson's into a part for each period and a part that a year's periods share."""
    periods, trust = counts.shape[1], len(counts) / (len(counts) + _PRIOR_YEARS)
    yearly = float(_excess_variance(counts.sum(axis=1), expected.sum(axis=1)))
    if periods == 1:
        return np.zeros(1), trust * yearly + (1 - trust) * _YEAR_SCATTER
    pooled = float(_excess_variance(counts.ravel(), expected.ravel()))
    shared = float(np.clip((periods * yearly - pooled) / (periods - 1), 0, pooled))
    own = np.maximum(_excess_variance(counts, expected), pooled) - shared
    return trust * own + (1 - trust) * _PERIOD_SCATTER, trust * shared + (1 - trust) * _YEAR_SCATTER


def _excess_variance(counts: FloatArray, expected: FloatArray) -> FloatArray:
    excess = ((counts - expected) ** 2 - expected).sum(axis=0)
    return np.asarray(np.maximum(excess, 0) / np.maximum((expected**2).sum(axis=0), 1e-9))


def _median_rate(counts: FloatArray, known: BoolArray, season: FloatArray) -> float:
    return float(np.median((counts / season)[known]))


def _running_quantile(values: FloatArray, half_window: int, quantile: float) -> FloatArray:
    """Near the ends the window stays whole, and stops being centred."""
    width = min(2 * half_window + 1, len(values))
    by_window = np.sort(sliding_window_view(values, width), axis=1)[:, round(quantile * (width - 1))]
    return np.asarray(by_window[np.clip(np.arange(len(values)) - half_window, 0, len(by_window) - 1)])


def _smooth(values: FloatArray, half_window: int) -> FloatArray:
    triangle = half_window + 1.0 - np.abs(np.arange(-half_window, half_window + 1))
    return np.asarray(np.convolve(values, triangle)[half_window:-half_window])
