"""Counts that are low without being a gap: dips, and lasting steps. Yearly series have NaN for a missing year."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import betainc

from bagdad.engines.arrays import BoolArray, FloatArray

YEARS_BESIDE_A_STEP = 10

_DIP_YEARS = (1, 3)
_SCATTER_OF_A_FEW_YEARS = 0.05**2  # what three years share, however much their own luck evens out
_PAIRS_OUT_OF_ORDER = 0.02
_STEP_FITS_BETTER = 0.6


def chance_of_so_few(recorded: FloatArray | float, expected: FloatArray | float, scatter: float) -> FloatArray:
    """Return a negative binomial's lower tail. `scatter` is the squared coefficient of variation beyond Poisson's."""
    shape = 1 / max(scatter, 1e-9)
    return np.asarray(betainc(shape, np.maximum(np.add(recorded, 1), 1e-300), shape / (shape + expected)))


def dips(counts: FloatArray, expected: FloatArray, scatter: float, share_lost: float, chance: float) -> BoolArray:
    """Mark the years, alone or in threes, that have improbably lost at least a share of their events."""
    found = np.zeros(len(counts), dtype=np.bool_)
    for length in (length for length in _DIP_YEARS if length <= len(counts)):
        recorded, normal = (np.convolve(values, np.ones(length), "valid") for values in (counts, expected))
        low = recorded <= (1 - share_lost) * normal
        shared = _SCATTER_OF_A_FEW_YEARS * (length > 1)
        low[low] = chance_of_so_few(recorded[low], normal[low], scatter / length + shared) < chance
        found |= np.convolve(low, np.ones(length)) > 0
    return np.asarray(found & (counts <= (1 - share_lost / 2) * expected))


def steps(counts: FloatArray, factor: float) -> list[tuple[int, float, float]]:
    """Return the first year of each new level, with the medians of the ten known years before it and from it.

    The two decades differ by the factor, hardly overlap, and are fitted much better by a step than by a trend.
    """
    known, side = np.flatnonzero(~np.isnan(counts)), YEARS_BESIDE_A_STEP
    if len(known) < 2 * side:
        return []
    windows, years = (sliding_window_view(values, 2 * side) for values in (counts[known], known))
    before, after = np.sort(windows.reshape(-1, 2, side))[..., (side - 1) // 2 : side // 2 + 1].mean(axis=2).T
    far = (np.maximum(before, after) >= factor * np.minimum(before, after)) & (before != after)
    found: list[tuple[float, int]] = []
    for at in np.flatnonzero(far & (np.ptp(years, axis=1) < 3 * side)).tolist():
        root, sign = np.sqrt(windows[at]), np.sign(after[at] - before[at])
        if (sign * np.subtract.outer(root[side:], root[:side]) <= 0).mean() > _PAIRS_OUT_OF_ORDER:
            continue
        off_the_step = root.reshape(2, side).var(axis=1).mean()
        off_the_trend = root.var() * (1 - np.corrcoef(years[at], root)[0, 1] ** 2)
        if off_the_step < _STEP_FITS_BETTER * off_the_trend:
            found.append((off_the_step / root.var(), at))
    chosen: list[int] = []
    for _, at in sorted(found):
        if all(abs(at - other) >= side for other in chosen):
            chosen.append(at)
    return [(int(known[at + side]), float(before[at]), float(after[at])) for at in sorted(chosen)]
