"""A method's test of its own result: has any population been like that?"""

from collections.abc import Sequence

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.selection import flagged_years, years_of
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.historical_ranges import LAST_YEAR_OF_THE_OLD_REGIME, RANGES
from bagdad.engines.plausibility import Figures, differs, sides_outside

__all__ = ["Figures", "warn_if_implausible", "warn_if_infants_disagree"]

TOO_FEW_EVENTS = (
    "The likely cause is under-registration, or a population that is too large for these registers. "
    "Check the counts, then run `bagdad analyse reconstruct`, which estimates how complete the registers are."
)
TOO_MANY_EVENTS = (
    "Unless these were years of crisis, the likely cause is a population that is too small for these registers, "
    "or events that were entered twice. Check the counts, and run `bagdad check`."
)
_WRONG_GROWTH = "The likely cause is a wrong population count, or a change of boundaries. Check the counts."
_INFANTS_MAY_DIFFER_BY = 1.5  # a judgement: a life table's q0 and the registers' own ratio are not defined alike


def warn_if_implausible(
    account: Account, periods: Sequence[Months], *results: Figures, cause: str | None = None
) -> BoolArray:
    """Warn of figures outside the historical ranges, and return whether each period has one.

    The periods are in order of time, and each result has a value for each. `cause` gives the likely cause and the
    next step, for a method that does not divide registered events by a population.
    """
    first = np.array([period.first_year for period in periods])
    last = np.array([period.last_year for period in periods])
    flagged = np.zeros(len(periods), dtype=np.bool_)
    findings: dict[str, list[str]] = {}
    for figures in results:
        sides = sides_outside(figures, first, last)
        flagged |= sides != 0
        is_old = last <= LAST_YEAR_OF_THE_OLD_REGIME
        for side in (-1, 1):
            for era in (is_old, ~is_old):
                if (which := era & (sides == side)).any():
                    finding = _finding(figures, periods, which)
                    findings.setdefault(cause or _likely_cause(figures.measure, side), []).append(finding)
    for reason, found in findings.items():
        account.warn("implausible", f"{'; '.join(found)}. {reason}")
    return flagged


def warn_if_infants_disagree(
    account: Account, years: Months, q0: float, *, infant_deaths: float, births: float, cause: str = TOO_FEW_EVENTS
) -> bool:
    """Hold an estimate of q0 against the infant burials per baptism of the same years, and return whether it warned."""
    recorded = Figures.rate("q0", infant_deaths, births)
    if not differs(recorded, q0, factor=_INFANTS_MAY_DIFFER_BY)[0]:
        return False
    account.warn(
        "implausible",
        f"infant mortality comes out at {q0:.3f} in {years_of(years)}, but the registers have "
        f"{recorded.values[0]:.3f} infant deaths for each birth. {cause}",
    )
    return True


def _likely_cause(measure: str, side: int) -> str:
    if measure == "growth":
        return _WRONG_GROWTH
    too_few = side > 0 if measure == "e0" else side < 0
    return TOO_FEW_EVENTS if too_few else TOO_MANY_EVENTS


def _finding(figures: Figures, periods: Sequence[Months], which: BoolArray) -> str:
    """Return `life expectancy is 68.1 in 1871-1880, where 15 to 62 is credible`."""
    chosen = [period for period, is_chosen in zip(periods, which, strict=True) if is_chosen]
    years = np.concatenate([np.arange(period.first_year, period.last_year + 1) for period in chosen])
    known = RANGES[figures.measure]
    least, most = known.old if chosen[0].last_year <= LAST_YEAR_OF_THE_OLD_REGIME else known.later
    values = _spread(figures.values[which], decimals=3 if figures.measure == "q0" else 1)
    when = flagged_years(np.bincount(years) > 0, 0)
    return f"{known.name} is {values} in {when}, where {least:g} to {most:g} is credible"


def _spread(values: FloatArray, *, decimals: int) -> str:
    ends = (f"{end:,.{decimals}f}" for end in (values.min(), values.max()))
    return " to ".join(dict.fromkeys(ends))
