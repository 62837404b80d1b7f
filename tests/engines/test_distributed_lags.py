"""All the series are simulated."""

import numpy as np
import pytest
from statsmodels.stats.stattools import durbin_watson
from statsmodels.tsa.stattools import coint

from bagdad.engines import distributed_lags as engine
from bagdad.errors import MethodError

PLANTED = np.array([3.0, -2.0, 1.0, 0.5])


def assert_recovered(fit, planted, precision):
    assert (np.abs(fit.coefficient - planted) < 4 * fit.std_error).all()
    assert fit.std_error.max() < precision


def test_model_2_recovers_planted_coefficients_and_finds_the_crisis():
    random, crisis = np.random.default_rng(1), np.isin(np.arange(150), range(50, 90))
    swings = np.concatenate([run - run.mean() for run in np.split(random.normal(size=150), [50, 90])])
    x = swings + np.repeat([100, 90, 104], [50, 40, 60])
    y = np.cumsum(np.convolve(swings, PLANTED)[:150] + np.where(crisis, 4, -1) + random.normal(0, 0.2, 150))
    fit = engine.crisis_model(y, x, 3, crisis)
    assert fit.terms == ("S(t)", "S(t-1)", "S(t-2)", "S(t-3)", "normal", "crisis")
    assert_recovered(fit, [*PLANTED, -1, 4], 0.04)
    assert (engine.most_distinct_run(x) == crisis).all()


def test_model_3_recovers_planted_coefficients():
    random, years = np.random.default_rng(2), 3000
    steps, errors = random.normal(size=(2, years))
    x, y = steps.cumsum(), np.full(years, 10.0)
    for t in range(3, years):
        short_run = 0.25 * (y[t - 1] - y[t - 2]) + PLANTED @ steps[t - 3 : t + 1][::-1]
        y[t] = y[t - 1] + short_run - 0.4 * (y[t - 1] - 10 - 2 * x[t - 1]) + errors[t]
    fit, test = engine.error_correction_model(y, x, 3)
    assert fit.terms == ("dY(t-1)", "dX(t)", "dX(t-1)", "dX(t-2)", "dX(t-3)", "Z(t-1)")
    assert_recovered(fit, [0.25, *PLANTED, -0.4], 0.06)
    assert test.slope == pytest.approx(2, abs=0.03)


def test_a_cointegrated_pair_is_told_from_two_independent_random_walks():
    x, other, noise = np.random.default_rng(3).normal(size=(3, 100, 130))
    x, other = x.cumsum(axis=1), other.cumsum(axis=1)
    true = [engine.cointegration(5 + 2 * one + error, one).found for one, error in zip(x, noise, strict=True)]
    false = [engine.cointegration(two, one).found for one, two in zip(x, other, strict=True)]
    assert np.mean(true) > 0.95
    assert np.mean(false) < 0.05 + 3 * np.sqrt(0.05 * 0.95 / 100)
    assert "Z(t-1)" not in engine.error_correction_model(other[false.index(False)], x[false.index(False)], 3)[0].terms


def test_on_unbroken_years_the_statistics_are_those_of_statsmodels():
    y, x = np.random.default_rng(4).normal(size=(2, 80)).cumsum(axis=1)
    test, (statistic, p_value, _) = engine.cointegration(y, x), coint(y, x, maxlag=4, autolag=None)
    assert (test.statistic, test.p_value) == pytest.approx((statistic, p_value))
    fit = engine.deviations_model(y, x, 3)
    assert fit.durbin_watson == pytest.approx(durbin_watson(fit.residuals[3:]))


def test_a_lag_never_reaches_across_a_missing_year():
    y, x = np.random.default_rng(5).normal(size=(2, 40))
    y[10], x[20] = np.nan, np.nan
    fit = engine.deviations_model(y, x, 3)
    assert np.flatnonzero(np.isnan(fit.fitted)).tolist() == [0, 1, 2, 10, 11, 20, 21, 22, 23]
    steps = [fit.residuals[t] - fit.residuals[t - 1] for t in (*range(4, 10), *range(13, 20), *range(25, 40))]
    assert fit.durbin_watson == pytest.approx(np.mean(np.square(steps)) * 30 / np.nansum(fit.residuals**2))


def test_series_that_cannot_carry_a_model_are_refused():
    y = np.random.default_rng(6).normal(size=40)
    with pytest.raises(MethodError, match="too few for 4 coefficients"):
        engine.deviations_model(y[:8], y[8:16], 3)
    for series in ((y, np.full(40, 0.1)), (np.full(40, 7.0), y)):
        with pytest.raises(MethodError, match="cannot be told apart"):
            engine.deviations_model(*series, 0)
    with pytest.raises(MethodError, match="cannot be told apart"):
        engine.cointegration(2 * y + 1, y)
