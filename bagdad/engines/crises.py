"""Mortality crises, and the seasons of events. Yearly series have NaN for a missing year."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from bagdad.engines.arrays import BoolArray, FloatArray, ratio
from bagdad.engines.low_counts import chance_of_so_few

CRISIS_EXCESS = 0.5
FEWEST_YEARS_FOR_A_NORM = 7

_HALF_WINDOW, _TRIMMED, _PRECEDING = 5, 2, 10
_YEARS_OF_SHARED_SCATTER = 5
_DAYS = np.array([31, 28.25, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31])


def normal_deaths(deaths: FloatArray) -> FloatArray:
    """Return the centred 11-year mean without its two highest and two lowest years. It needs seven of the eleven."""
    windows = np.sort(sliding_window_view(np.pad(deaths, _HALF_WINDOW, constant_values=np.nan), 2 * _HALF_WINDOW + 1))
    known, rank = (~np.isnan(windows)).sum(axis=1), np.arange(windows.shape[1])
    kept = (rank >= _TRIMMED) & (rank < known[:, None] - _TRIMMED)
    mean = np.where(kept, windows, 0).sum(axis=1) / np.maximum(kept.sum(axis=1), 1)
    return np.where(known >= FEWEST_YEARS_FOR_A_NORM, mean, np.nan)


def is_crisis(deaths: FloatArray, normal: FloatArray, excess: float = CRISIS_EXCESS) -> BoolArray:
    return np.asarray((deaths >= (1 + excess) * normal) & (normal > 0))


def chance_of_so_many(deaths: FloatArray, normal: FloatArray) -> FloatArray:
    """Return how often luck alone gives at least these deaths in a normal year. In a hamlet, 50% more is no rarity."""
    return np.asarray(1 - chance_of_so_few(np.ceil(deaths) - 1, normal, 0))


def intensity(deaths: FloatArray, baseline: FloatArray) -> FloatArray:
    """Return (deaths - mean) / standard deviation of the ten preceding years of `baseline`. It needs seven of them."""
    windows = sliding_window_view(np.pad(baseline, (_PRECEDING, 0), constant_values=np.nan), _PRECEDING)[:-1]
    result, enough = np.full(len(deaths), np.nan), (~np.isnan(windows)).sum(axis=1) >= FEWEST_YEARS_FOR_A_NORM
    if enough.any():
        spread = np.nanstd(windows[enough], axis=1, ddof=1)
        result[enough] = (deaths[enough] - np.nanmean(windows[enough], axis=1)) / np.where(spread > 0, spread, np.nan)
    return result


def seasonal_indices(events: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return each month's events a day, with 100 as the mean of the twelve; and their Poisson standard errors."""
    scale = 100 / _DAYS / np.mean(events / _DAYS)
    return events * scale, np.sqrt(np.maximum(events, 1) * (1 - _DAYS / _DAYS.sum())) * scale


def seasonal_scatter(events: FloatArray) -> FloatArray:
    """Return each month's variance from year to year over that of chance alone, and at least 1.

    `events` is by year and month. A month's own scatter is unsure in few years, so it is drawn to that of all twelve.
    """
    totals = events.sum(axis=1)
    freedom = int((totals > 0).sum()) - 1
    if freedom < 1:
        return np.ones(events.shape[1])
    shares = events.sum(axis=0) / totals.sum()
    found = ((events - np.outer(totals, shares)) ** 2).sum(axis=0) * (freedom + 1) / freedom
    own = ratio(found, totals.sum() * shares * (1 - shares), otherwise=1.0)
    drawn = (freedom * own + _YEARS_OF_SHARED_SCATTER * own.mean()) / (freedom + _YEARS_OF_SHARED_SCATTER)
    return np.asarray(np.maximum(drawn, 1.0))
