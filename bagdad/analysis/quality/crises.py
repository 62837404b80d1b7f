"""Mortality crises of a place."""

from typing import Any

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import load_place
from bagdad.analysis.loader.selection import Selection, flagged_years, periods_of, years_of
from bagdad.coding.periods import Months
from bagdad.engines import crises as engine
from bagdad.errors import MethodError, UsageError
from bagdad.store.database import Database

_YEARS_AROUND = 10


def crises(database: Database, selection: Selection, excess: float) -> Estimate:
    """Sound years outside those asked for still serve as their baseline."""
    if not 0 < excess < np.inf:
        raise UsageError(f"--excess is a fraction above zero, such as 0.5, not {excess:g}.")
    account = Account()
    data = load_place(database, selection, events=("deaths",))
    register = data.series["deaths"]
    years = data.years()
    around = Months.of_years(years.first_year - _YEARS_AROUND, years.last_year + _YEARS_AROUND)
    asked = slice(_YEARS_AROUND, -_YEARS_AROUND)
    deaths = register.settled(around)
    deaths[asked] = register.yearly(years, account)
    filled = register.filled_years(around)
    baseline = np.where(filled, np.nan, deaths)
    normal = engine.normal_deaths(baseline)
    judged = ~np.isnan(baseline + normal)
    if not judged[asked].any():
        raise MethodError(
            f"{register.names} has no year in {years_of(years)} with {engine.FEWEST_YEARS_FOR_A_NORM} whole years "
            "among the eleven around it, so there is no norm to judge by. Import more years.",
            code="too-few-years",
        )
    is_crisis = engine.is_crisis(baseline, normal, excess)
    columns: dict[str, Any] = {
        "deaths": deaths,
        "normal": normal,
        "excess": baseline / np.where(normal > 0, normal, np.nan) - 1,
        "intensity": engine.intensity(baseline, baseline),
        "chance": engine.chance_of_so_many(baseline, normal),
        "crisis": pd.arrays.BooleanArray(is_crisis, ~judged),
        "status": np.select([np.isnan(deaths), filled], ["missing", "filled"], "observed"),
    }
    table = pd.DataFrame({"year": np.arange(years.first_year, years.last_year + 1)})
    table = table.assign(**{name: column[asked] for name, column in columns.items()})
    if selection.fill:
        table["low"], table["high"] = register.fill_intervals(periods_of(years, 1), deaths[asked])
    account.assume(
        "normal-deaths",
        "Normal deaths are the centred 11-year mean without its two highest and two lowest years. "
        f"A crisis is {excess:.0%} above that.",
    )
    account.assume(
        "intensity", "Intensity is deaths less the mean of the ten preceding years, over their standard deviation."
    )
    account.assume("chance", "Chance is how often luck alone gives so many deaths in a normal year.")
    text = "Not judged, for being missing, filled or too near to such years: {}."
    account.note_years("not-judged", text, ~judged[asked], years)
    summary = {"crises": flagged_years(is_crisis[asked], years.first_year) or "none"}
    title = f"{data.place}, {years_of(years)}: mortality crises"
    return Estimate("crises", title, table, *account.labels(), summary=summary)
