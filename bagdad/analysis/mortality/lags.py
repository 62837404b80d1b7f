"""A series of mortality against an indicator, such as a price, by distributed lags."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import load_series
from bagdad.analysis.loader.raised_events import statuses
from bagdad.analysis.loader.register import Register, pass_together
from bagdad.analysis.loader.selection import Selection, flagged_years, periods_of, years_of
from bagdad.coding.ages import read_age
from bagdad.coding.periods import WHOLE_YEAR, Months, years_asked
from bagdad.engines import distributed_lags as engine
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.errors import MethodError, UsageError
from bagdad.series.aged_rows import AgedRows
from bagdad.store.database import Database

_MOST_LAGS = 50
_FIGURES = ("coefficient", "std_error", "t", "p_value", "low", "high")
_MODELS = {
    1: "The yearly change in Y is regressed on S, the deviation of X from its mean, with no constant.",
    2: "The yearly change in Y is regressed on S, the deviation of X from its sub-period's mean, and on two dummies.",
    3: "The yearly change dY is regressed on its past, on dX, and on Z, the residual of Y on X, if Z is stationary.",
}


@dataclass(frozen=True)
class LagOptions:
    model: int = 1
    lags: int = 3
    own_lags: int = 1
    crisis: Sequence[tuple[int, int]] = ()
    ages: str | None = None
    log: bool = False

    def __post_init__(self) -> None:
        if self.model not in _MODELS:
            raise UsageError(f"There is no model {self.model}. Choose from: 1, 2, 3.")
        if not (0 <= self.lags <= _MOST_LAGS and 0 <= self.own_lags <= _MOST_LAGS):
            raise UsageError(f"Give --lags and --own-lags from 0 to {_MOST_LAGS}.")
        if (self.crisis and self.model != 2) or (self.own_lags != 1 and self.model != 3):
            raise UsageError("--crisis belongs to --model 2, and --own-lags to --model 3.")


@dataclass(frozen=True)
class LagModel(Estimate):
    """`years` has both series as they were used, and the fit. `measures` says in words what Y and X are."""

    years: pd.DataFrame
    series: str
    indicator: str
    measures: tuple[str, str] = field(default=("Y", "X"), kw_only=True)
    logarithms: bool = field(default=False, kw_only=True)


def fit_lags(database: Database, series: str, indicator: str, selection: Selection, options: LagOptions) -> LagModel:
    account = Account()
    registers = load_series(database, [series, indicator], selection)
    years = _common_years(registers, selection)
    pass_together(registers, years, account)
    y = _yearly(registers[0], years, account, ages=options.ages, log=options.log)
    x = _yearly(registers[1], years, account, ages=None, log=options.log)
    account.assume("model", _MODELS[options.model])
    account.assume("whole-lags", "A year is used only if none of its lags is missing.")
    if options.log:
        account.assume("logarithms", "Both series are in natural logarithms, so coefficients are elasticities.")
    calendar = np.arange(years.first_year, years.last_year + 1)
    by_year = pd.DataFrame({"year": calendar, "y": y, "x": x})
    tested = {}
    if options.model == 1:
        fit = engine.deviations_model(y, x, options.lags)
    elif options.model == 2:
        crisis = _crisis(x, calendar, options, account)
        by_year["crisis"] = crisis
        fit = engine.crisis_model(y, x, options.lags, crisis)
    else:
        fit, test = engine.error_correction_model(y, x, options.lags, options.own_lags)
        by_year["z"] = test.residuals
        tested = _test_figures(test, account)
    by_year = by_year.assign(change=engine.change(y), fitted=fit.fitted, residual=fit.residuals)
    terms = pd.DataFrame({"term": fit.terms, **{name: getattr(fit, name) for name in _FIGURES}})
    if selection.fill:
        by_year["status"] = statuses(registers, periods_of(years, 1))
        terms["status"] = statuses(registers, [years])[0]
    names = [registers[0].names + (f", ages {options.ages}" if options.ages else ""), registers[1].names]
    of_y, of_x = (register[0].info for register in registers)
    measures = (of_y.in_words + (f" at ages {options.ages}" if options.ages else ""), of_x.in_words)
    elsewhere = "" if of_x.place_key == of_y.place_key else f" in {of_x.place}"
    return LagModel(
        "lags",
        f"{names[0]} on {names[1]}, {years_of(years)}: model {options.model}",
        terms,
        (f"Y: {names[0]}", f"X: {names[1]}"),
        *replace(account, series=[]).labels()[1:],
        summary={"years": fit.years, "durbin_watson": fit.durbin_watson, "r_squared": fit.r_squared, **tested},
        years=by_year,
        series=names[0],
        indicator=names[1],
        measures=measures,
        logarithms=options.log,
        figure_title=(
            f"{of_y.place}, {years_of(years)}: {measures[0]} against {measures[1]}{elsewhere}, model {options.model}"
        ),
    )


def _common_years(registers: Sequence[Register], selection: Selection) -> Months:
    chosen = [register[0].info for register in registers]
    if people := [info.name for info in chosen if info.event == "population"]:
        raise UsageError(f"{people[0]} holds population counts. Name a series of events, or an indicator.")
    spans = [selection.asked, *(info.coverage for info in chosen if info.coverage)]
    first = max(span.first_year for span in spans)
    last = min(span.last_year for span in spans)
    if first > last or len(spans) <= len(chosen):
        covers = "; ".join(f"{info.name} covers {info.coverage or 'no dated month'}" for info in chosen)
        raise MethodError(f"The series have none of the years asked for in common: {covers}.", code="no-common-years")
    return Months.of_years(first, last)


def _yearly(register: Register, years: Months, account: Account, *, ages: str | None, log: bool) -> FloatArray:
    """Return each whole year's live events, or the indicator's mean, and NaN for the other years."""
    name = register.names
    figures = register.yearly(years, account)
    whole = ~np.isnan(figures)
    if register.filled_years(years).any():
        account.note("filled-swings", "Filled figures lack the swings of real ones, so they weaken any effect.")
    if register[0].info.event == "indicator" and (register[0].rows.month > WHOLE_YEAR).any():
        account.assume("yearly-mean", f"{name}: a year's figure is the mean of its twelve months.")
    if not whole.any():
        text = f"{name} has no whole year with a figure of its own in {years_of(years)}. Choose other years."
        raise MethodError(text, code="no-years")
    if ages:
        figures[whole] = _aged(register.live(years, account, whole), ages, name, account).by_year(years)[whole]
    account.note_years("years-missing", name + ": no figure for the whole of {}.", ~whole, years)
    if log and (figures <= 0).any():
        zeros = flagged_years(figures <= 0, years.first_year)
        text = f"{name} is not above 0 in {zeros}, so it has no logarithm. Leave out --log, or those years."
        raise MethodError(text, code="no-logarithm")
    return np.log(figures) if log else figures


def _aged(rows: AgedRows, ages: str, name: str, account: Account) -> AgedRows:
    wanted = read_age(ages)
    if wanted.min_years is None:
        raise UsageError(f'--ages cannot be "{ages}". Write it as in 0, 1-4 or 70+.')
    first = wanted.min_years
    last = np.inf if wanted.max_years is None else wanted.max_years
    youngest = np.maximum(rows.first, 0)
    inside = (youngest >= first) & (rows.last <= last)
    if not inside.any():
        text = f"{name} has nobody who was surely aged {ages}. Add the age, or change --ages."
        raise MethodError(text, code="no-ages")
    if doubtful := rows.value[~inside & (rows.last >= first) & (youngest <= last)].sum():
        account.note("ages-left-out", f"{name}: {doubtful:,.0f} left out who may or may not have been {ages}.")
    return rows.take(inside)


def _crisis(x: FloatArray, calendar: np.ndarray, options: LagOptions, account: Account) -> BoolArray:
    crisis = np.zeros(len(x), dtype=np.bool_)
    for first, last in options.crisis:
        these = years_asked(first, last).holds(12 * calendar)
        if not these.any():
            raise UsageError(f"The crisis of {first}-{last} lies outside the years used, {calendar[0]}-{calendar[-1]}.")
        crisis |= these
    if not options.crisis:
        crisis = engine.most_distinct_run(x)
        account.warn(
            "crisis-searched",
            "no --crisis was given, so it is the middle one of the three sub-periods whose means fit X best. "
            f"X averages {np.nanmean(x[crisis]):,.4g} in it and {np.nanmean(x[~crisis]):,.4g} outside, so check "
            "that it was a crisis. The errors do not allow for the search.",
        )
    account.assume("crisis-years", f"Years of crisis: {flagged_years(crisis, int(calendar[0]))}.")
    return crisis


def _test_figures(test: engine.Cointegration, account: Account) -> dict[str, float | str]:
    account.assume(
        "unit-root",
        f"Z is tested for a unit root with {engine.UNIT_ROOT_LAGS} lags, against MacKinnon's 5% value for "
        "cointegration. The test supposes that Y and X each have a unit root.",
    )
    if not test.found:
        account.note("not-cointegrated", "Z cannot be shown to be stationary, so Z(t-1) is dropped.")
    return {
        "intercept": test.intercept,
        "slope": test.slope,
        "unit_root_t": test.statistic,
        "unit_root_critical": test.critical_value,
        "unit_root_p": test.p_value,
        "cointegrated": "yes" if test.found else "no",
    }
