"""The three distributed-lag models of Del Panta and Forini (1993).

A series has a figure for each year in turn, and NaN for a missing one, so that no lag can reach across it.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.errors import MethodError

UNIT_ROOT_LAGS = 4

_SPARE_YEARS = 3  # beyond one for each coefficient, or the errors would mean nothing
_SHORTEST_SUB_PERIOD = 0.15  # of the years, as is usual in a search for breaks


@dataclass(frozen=True)
class Fit:
    """Ordinary least squares. `low` and `high` bound 95% intervals. `fitted` is NaN in a year that was not used."""

    terms: tuple[str, ...]
    coefficient: FloatArray
    std_error: FloatArray
    t: FloatArray
    p_value: FloatArray
    low: FloatArray
    high: FloatArray
    r_squared: float
    fitted: FloatArray
    residuals: FloatArray

    @property
    def years(self) -> int:
        return int(np.isfinite(self.residuals).sum())

    @property
    def durbin_watson(self) -> float:
        """From pairs of years that follow each other, scaled as if there were no break."""
        steps = np.diff(self.residuals)
        if not np.isfinite(steps).any():
            return np.nan
        return float(np.nanmean(steps**2) * (self.years - 1) / np.nansum(self.residuals**2))


@dataclass(frozen=True)
class Cointegration:
    """Y = intercept + slope X + Z, and the test of Z for a unit root, with its critical value at 5%."""

    intercept: float
    slope: float
    residuals: FloatArray
    statistic: float
    critical_value: float
    p_value: float

    @property
    def found(self) -> bool:
        return self.statistic < self.critical_value


def deviations_model(y: FloatArray, x: FloatArray, lags: int) -> Fit:
    """Model 1: the change in Y on X's deviations from its mean, with no constant."""
    return _least_squares(change(y), _with_lags("S", x - np.nanmean(x), range(lags + 1)))


def crisis_model(y: FloatArray, x: FloatArray, lags: int, crisis: BoolArray) -> Fit:
    """Model 2: deviations from the mean of each run of crisis or normal years, and a dummy for each kind."""
    runs = np.split(x, np.flatnonzero(np.diff(crisis)) + 1)
    deviations = np.concatenate([run - np.nanmean(run) if np.isfinite(run).any() else run for run in runs])
    dummies = {"normal": (~crisis).astype(np.float64), "crisis": crisis.astype(np.float64)}
    return _least_squares(change(y), _with_lags("S", deviations, range(lags + 1)) | dummies)


def error_correction_model(y: FloatArray, x: FloatArray, lags: int, own_lags: int = 1) -> tuple[Fit, Cointegration]:
    """Model 3, of Engle and Granger. Last year's distance from equilibrium is a term only if it is stationary."""
    test = cointegration(y, x)
    terms = _with_lags("dY", change(y), range(1, own_lags + 1)) | _with_lags("dX", change(x), range(lags + 1))
    return _least_squares(change(y), terms | (_with_lags("Z", test.residuals, range(1, 2)) if test.found else {})), test


def cointegration(y: FloatArray, x: FloatArray) -> Cointegration:
    """The augmented Dickey-Fuller test on the residuals, against MacKinnon's values for two variables."""
    levels = _least_squares(y, {"constant": np.ones(len(x)), "X": x})
    z = levels.residuals
    terms = _with_lags("Z", z, range(1, 2)) | _with_lags("dZ", change(z), range(1, UNIT_ROOT_LAGS + 1))
    test, tables = _least_squares(change(z), terms), _statsmodels()[1]
    statistic, (intercept, slope) = float(test.t[0]), levels.coefficient.tolist()
    critical = float(tables.mackinnoncrit(N=2, regression="c", nobs=test.years)[1])
    return Cointegration(intercept, slope, z, statistic, critical, float(tables.mackinnonp(statistic, "c", N=2)))


def most_distinct_run(x: FloatArray) -> BoolArray:
    """Flag the middle one of the three sub-periods whose means fit X best."""
    known = np.flatnonzero(np.isfinite(x))
    n, sums = len(known), np.append(0, (x[known] - x[known].mean()).cumsum())
    least = max(2, round(_SHORTEST_SUB_PERIOD * n))
    if n < 3 * least:
        raise MethodError(f"{n} years are too few to cut into three sub-periods. Choose more years.")

    def explained(cut: tuple[int, int]) -> float:
        ends = np.array([0, *cut, n])
        return float((np.diff(sums[ends]) ** 2 / np.diff(ends)).sum())

    cuts = ((start, stop) for start in range(least, n) for stop in range(start + least, n - least + 1))
    start, stop = max(cuts, key=explained)
    return np.isin(np.arange(len(x)), range(known[start], known[stop - 1] + 1))


def change(series: FloatArray) -> FloatArray:
    return np.diff(series, prepend=np.nan)


def _with_lags(name: str, series: FloatArray, lags: range) -> dict[str, FloatArray]:
    return {
        f"{name}(t-{lag})" if lag else f"{name}(t)": np.append(np.full(lag, np.nan), series)[: len(series)]
        for lag in lags
    }


def _least_squares(response: FloatArray, terms: Mapping[str, FloatArray]) -> Fit:
    ordinary_least_squares = _statsmodels()[0]
    design = np.column_stack(list(terms.values()))
    used = np.isfinite(response) & np.isfinite(design).all(axis=1)
    if used.sum() < len(terms) + _SPARE_YEARS:
        raise MethodError(
            f"Only {used.sum()} of the years have every figure and every lag, which is too few for {len(terms)} "
            "coefficients. Choose more years, or fewer --lags."
        )
    every = np.column_stack([design[used], response[used]])
    if np.linalg.matrix_rank(every / np.maximum(np.abs(every).max(axis=0), 1e-300), tol=1e-9) <= len(terms):
        raise MethodError(
            f"In the years used, the terms {', '.join(terms)} cannot be told apart, or leave no error. Check that both "
            "series vary, that neither is a copy of the other, and that any crisis has some of the years but not all."
        )
    result = ordinary_least_squares(response[used], design[used]).fit()
    fitted = np.where(used, design @ result.params, np.nan)
    figures = (result.params, result.bse, result.tvalues, result.pvalues)
    low, high = result.conf_int().T
    return Fit(tuple(terms), *figures, low, high, float(result.rsquared), fitted, response - fitted)


def _statsmodels() -> tuple[Any, Any]:
    try:
        from statsmodels.regression.linear_model import OLS
        from statsmodels.tsa import adfvalues
    except ImportError as error:
        raise MethodError(
            'Distributed lags need statsmodels, which comes with the extra "stats". '
            'In BAGDAD\'s folder, run: pip install ".[stats]"\nOr, anywhere: pip install statsmodels'
        ) from error
    return OLS, adfvalues
