"""A series of mortality against an indicator, such as a price, by distributed lags."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.place import Account, years_of
from bagdad.analysis.loader.register import fill_notes, flagged_years, with_fills
from bagdad.coding.ages import read_age
from bagdad.coding.periods import WHOLE_YEAR, Months, years_asked
from bagdad.coding.phrases import counted
from bagdad.engines import distributed_lags as engine
from bagdad.engines.arrays import BoolArray, FloatArray, ratio
from bagdad.errors import MethodError, UsageError
from bagdad.export.counts import unallocated
from bagdad.export.gate import pass_gate
from bagdad.series.coverage import month_numbers
from bagdad.series.filling import Filling
from bagdad.series.held import HeldSeries
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo, one_series
from bagdad.validation.checking import freshly_checked

_MOST_LAGS = 50
_FIGURES = ("coefficient", "std_error", "t", "p_value", "low", "high")
_MODELS = {
    1: "The yearly change in Y is regressed on S, the deviation of X from its mean, with no constant.",
    2: "The yearly change in Y is regressed on S, the deviation of X from its sub-period's mean, and on two dummies.",
    3: "The yearly change dY is regressed on its past, on dX, and on Z, the residual of Y on X, if Z is stationary.",
}


@dataclass(frozen=True)
class LagRequest:
    series: str
    indicator: str
    model: int = 1
    lags: int = 3
    own_lags: int = 1
    crisis: Sequence[tuple[int, int]] = ()
    ages: str | None = None
    log: bool = False
    first: int | None = None
    last: int | None = None
    unchecked: bool = False
    fill: Filling = False

    def __post_init__(self) -> None:
        years_asked(self.first, self.last)
        if self.model not in _MODELS:
            raise UsageError(f"There is no model {self.model}. Choose from: 1, 2, 3.")
        if not (0 <= self.lags <= _MOST_LAGS and 0 <= self.own_lags <= _MOST_LAGS):
            raise UsageError(f"Give --lags and --own-lags from 0 to {_MOST_LAGS}.")
        if (self.crisis and self.model != 2) or (self.own_lags != 1 and self.model != 3):
            raise UsageError("--crisis belongs to --model 2, and --own-lags to --model 3.")


@dataclass(frozen=True)
class LagModel(Estimate):
    """`years` has both series as they were used, and the fit."""

    years: pd.DataFrame
    series: str
    indicator: str


def lag_model(database: Database, request: LagRequest) -> LagModel:
    def choose(connection: Connection) -> list[SeriesInfo]:
        return [one_series(connection, name) for name in (request.series, request.indicator)]

    with freshly_checked(database, choose) as (connection, chosen):
        years = _common_years(chosen, request)
        account = Account(fallbacks=pass_gate(connection, chosen, years, unchecked=request.unchecked))
        y, x = (
            _yearly(HeldSeries.load(connection, info), years, ages, request, account)
            for info, ages in zip(chosen, (request.ages, None), strict=True)
        )
    account.assumptions += [_MODELS[request.model], "A year is used only if none of its lags is missing."]
    account.assumptions += ["Both series are in natural logarithms, so coefficients are elasticities."] * request.log
    calendar = np.arange(years.first_year, years.last_year + 1)
    by_year, tested = pd.DataFrame({"year": calendar, "y": y, "x": x}), {}
    if request.model == 1:
        fit = engine.deviations_model(y, x, request.lags)
    elif request.model == 2:
        by_year["crisis"] = crisis = _crisis(x, calendar, request, account)
        fit = engine.crisis_model(y, x, request.lags, crisis)
    else:
        fit, test = engine.error_correction_model(y, x, request.lags, request.own_lags)
        by_year["z"], tested = test.residuals, _test_figures(test, account)
    names = [chosen[0].name + (f", ages {request.ages}" if request.ages else ""), chosen[1].name]
    return LagModel(
        "lags",
        f"{names[0]} on {names[1]}, {years_of(years)}: model {request.model}",
        pd.DataFrame({"term": fit.terms, **{name: getattr(fit, name) for name in _FIGURES}}),
        (f"Y: {names[0]}", f"X: {names[1]}"),
        *account.labels()[1:],
        summary={"years": fit.years, "durbin_watson": fit.durbin_watson, "r_squared": fit.r_squared, **tested},
        years=by_year.assign(change=engine.change(y), fitted=fit.fitted, residual=fit.residuals),
        series=names[0],
        indicator=names[1],
    )


def _common_years(chosen: Sequence[SeriesInfo], request: LagRequest) -> Months:
    if people := [info.name for info in chosen if info.event == "population"]:
        raise UsageError(f"{people[0]} holds population counts. Name a series of events, or an indicator.")
    spans = [years_asked(request.first, request.last), *(info.coverage for info in chosen if info.coverage)]
    first, last = max(span.first_year for span in spans), min(span.last_year for span in spans)
    if first > last or len(spans) <= len(chosen):
        covers = "; ".join(f"{info.name} covers {info.coverage or 'no dated month'}" for info in chosen)
        raise MethodError(f"The series have none of the years asked for in common: {covers}.")
    return Months.of_years(first, last)


def _yearly(series: HeldSeries, years: Months, ages: str | None, request: LagRequest, account: Account) -> FloatArray:
    """Return each whole year's live events, or the indicator's mean, and NaN for the other years."""
    if series.info.can_have_gaps:
        (series,) = with_fills([series], request.fill)
        if filled := fill_notes([series], years):
            account.fallbacks += [*filled, "Filled figures lack the swings of real ones, so they weaken any effect."]
    rows, name = series.rows, series.info.name
    observed = series.observed(month_numbers(years))
    whole = np.asarray(observed.reshape(-1, 12).all(axis=1))
    spans = rows.touching(years) & (rows.last_year > rows.year)
    for first, last in set(zip(rows.year[spans], rows.last_year[spans], strict=True)):
        whole[max(first - years.first_year, 0) : last + 1 - years.first_year] = False
    used = series.coverage.counted & rows.touching(years) & ~spans
    if stillbirths := np.nansum(rows.value[used & series.stillborn]):
        account.fallbacks.append(f"{name}: {counted(stillbirths, 'stillbirth')} left out.")
    used &= ~series.stillborn & ~np.isnan(rows.value)
    if ages:
        used &= _aged(series, ages, used, account)
    figures = np.bincount(rows.year[used] - years.first_year, rows.value[used], len(whole)).astype(np.float64)
    if series.info.event == "indicator":
        values = np.bincount(rows.year[used] - years.first_year, minlength=len(whole)).astype(np.float64)
        figures = ratio(figures, values, np.nan)
        if (rows.month[used] > WHOLE_YEAR).any():
            account.assumptions.append(f"{name}: a year's figure is the mean of its twelve months.")
    figures[~whole] = np.nan
    account.fallbacks += unallocated(series)
    if np.isnan(figures).all():
        raise MethodError(
            f"{name} has no whole year with a figure of its own in {years_of(years)}. Choose other years."
        )
    if np.isnan(figures).any():
        account.fallbacks.append(
            f"{name}: no figure for the whole of {flagged_years(np.isnan(figures), years.first_year)}."
        )
    if request.log and (figures <= 0).any():
        zeros = flagged_years(figures <= 0, years.first_year)
        raise MethodError(f"{name} is not above 0 in {zeros}, so it has no logarithm. Leave out --log, or those years.")
    return np.log(figures) if request.log else figures


def _aged(series: HeldSeries, ages: str, among: BoolArray, account: Account) -> BoolArray:
    wanted, rows = read_age(ages), series.rows
    if wanted.min_years is None:
        raise UsageError(f'--ages cannot be "{ages}". Write it as in 0, 1-4 or 70+.')
    first, last = wanted.min_years, np.inf if wanted.max_years is None else wanted.max_years
    youngest = rows.column("age").array(lambda age: (age and age.min_years) or 0, np.float64)
    oldest = rows.column("age").array(lambda age: np.inf if not age or age.max_years is None else age.max_years, float)
    inside = (youngest >= first) & (oldest <= last)
    if not (inside & among).any():
        raise MethodError(f"{series.info.name} has nobody who was surely aged {ages}. Add the age, or change --ages.")
    if doubtful := rows.value[among & ~inside & (oldest >= first) & (youngest <= last)].sum():
        account.fallbacks.append(f"{series.info.name}: {doubtful:,.0f} left out who may or may not have been {ages}.")
    return np.asarray(inside)


def _crisis(x: FloatArray, calendar: np.ndarray, request: LagRequest, account: Account) -> BoolArray:
    crisis = np.zeros(len(x), dtype=np.bool_)
    for first, last in request.crisis:
        these = years_asked(first, last).holds(12 * calendar)
        if not these.any():
            raise UsageError(f"The crisis of {first}-{last} lies outside the years used, {calendar[0]}-{calendar[-1]}.")
        crisis |= these
    if not request.crisis:
        crisis = engine.most_distinct_run(x)
        account.fallbacks.append(
            "Warning: no --crisis was given, so it is the middle one of the three sub-periods whose means fit X best. "
            f"X averages {np.nanmean(x[crisis]):,.4g} in it and {np.nanmean(x[~crisis]):,.4g} outside, so check "
            "that it was a crisis. The errors do not allow for the search."
        )
    account.assumptions.append(f"Years of crisis: {flagged_years(crisis, int(calendar[0]))}.")
    return crisis


def _test_figures(test: engine.Cointegration, account: Account) -> dict[str, float | str]:
    account.assumptions.append(
        f"Z is tested for a unit root with {engine.UNIT_ROOT_LAGS} lags, against MacKinnon's 5% value for "
        "cointegration. The test supposes that Y and X each have a unit root."
    )
    if not test.found:
        account.fallbacks.append("Z cannot be shown to be stationary, so Z(t-1) is dropped.")
    return {
        "intercept": test.intercept,
        "slope": test.slope,
        "unit_root_t": test.statistic,
        "unit_root_critical": test.critical_value,
        "unit_root_p": test.p_value,
        "cointegrated": "yes" if test.found else "no",
    }
