"""The seasons of births, deaths and marriages."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.months import load_months
from bagdad.analysis.loader.selection import Selection
from bagdad.engines.arrays import FloatArray
from bagdad.engines.crises import seasonal_indices
from bagdad.errors import MethodError
from bagdad.store.database import Database

_HALF_A_95_PER_CENT_INTERVAL = 1.96


def seasonality(
    database: Database, names: Sequence[str], first: int | None, last: int | None, *, unchecked: bool
) -> Estimate:
    """Return twelve rows for each series of events that has months."""
    account = Account()
    selection = Selection(names[0], first=first, last=last, unchecked=unchecked)
    tables = [seasons_table(name, events) for name, events in load_months(database, names, selection, account)]
    if not tables:
        raise MethodError(f"{account.fallbacks[-1]} Choose other years, or import the months.", code="no-months")
    account.assume("index", "The index is of events a day, with 100 as the mean of the twelve months.")
    account.assume("intervals", "The 95% intervals show chance alone. One epidemic can make a month stand out.")
    title = f"{', '.join(dict.fromkeys(info.place for info in account.series))}: seasons"
    return Estimate("seasonality", title, pd.concat(tables, ignore_index=True), *account.labels())


def seasons_table(name: str, by_year_and_month: FloatArray) -> pd.DataFrame:
    events = by_year_and_month.sum(axis=0)
    index, error = seasonal_indices(events)
    margin = _HALF_A_95_PER_CENT_INTERVAL * error
    columns = {"events": events, "index": index, "low": np.maximum(index - margin, 0), "high": index + margin}
    return pd.DataFrame({"series": name, "month": np.arange(1, 13)} | columns)
