"""The seasons of births, deaths and marriages."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.months import load_months
from bagdad.analysis.loader.selection import Selection
from bagdad.coding.names import FLOW_EVENTS
from bagdad.engines.arrays import FloatArray
from bagdad.engines.crises import seasonal_indices, seasonal_scatter
from bagdad.errors import MethodError
from bagdad.store.database import Database

_HALF_A_95_PER_CENT_INTERVAL = 1.96
_MONTHS_OF_PREGNANCY = 9


def seasonality(
    database: Database,
    names: Sequence[str],
    first: int | None,
    last: int | None,
    *,
    unchecked: bool,
    conceptions: bool = False,
) -> Estimate:
    """Return twelve rows for each series of events that has months. Only births have `conceptions`."""
    account = Account()
    selection = Selection(names[0], first=first, last=last, unchecked=unchecked)
    found = load_months(database, names, selection, account, events=("births",) if conceptions else FLOW_EVENTS)
    tables = [seasons_table(name, events) for name, events in found]
    if not tables:
        raise MethodError(f"{account.fallbacks[-1]} Choose other years, or import the months.", code="no-months")
    account.assume("index", "The index is of events a day, with 100 as the mean of the twelve months.")
    account.assume("intervals", "The 95% intervals allow for chance, and for how the seasons differ between years.")
    title = f"{', '.join(dict.fromkeys(info.place for info in account.series))}: seasons"
    if conceptions:
        account.assume("conceptions", "A child was conceived nine months before the month of its act.")
        tables = [_conceived(table) for table in tables]
        title += " of conception"
    return Estimate("seasonality", title, pd.concat(tables, ignore_index=True), *account.labels())


def seasons_table(name: str, by_year_and_month: FloatArray) -> pd.DataFrame:
    events = by_year_and_month.sum(axis=0)
    index, error = seasonal_indices(events)
    margin = _HALF_A_95_PER_CENT_INTERVAL * error * np.sqrt(seasonal_scatter(by_year_and_month))
    columns = {"events": events, "index": index, "low": np.maximum(index - margin, 0), "high": index + margin}
    return pd.DataFrame({"series": name, "month": np.arange(1, 13)} | columns)


def _conceived(births: pd.DataFrame) -> pd.DataFrame:
    """The index moves with the events, since those of a long month were also conceived over more days."""
    return births.assign(month=(births["month"] - 1 - _MONTHS_OF_PREGNANCY) % 12 + 1).sort_values("month")
