"""The seasons of births, deaths and marriages."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.months import EventsByMonth, load_months
from bagdad.analysis.loader.selection import Selection
from bagdad.coding.names import FLOW_EVENTS
from bagdad.coding.spans import spans_text
from bagdad.engines.arrays import FloatArray
from bagdad.engines.crises import seasonal_indices, seasonal_scatter
from bagdad.errors import MethodError
from bagdad.store.database import Database

_HALF_A_95_PER_CENT_INTERVAL = 1.96
_MONTHS_OF_PREGNANCY = 9


@dataclass(frozen=True)
class Seasons(Estimate):
    """`headings` says in words what each series of the table is, and of which years."""

    headings: Mapping[str, str]
    conceptions: bool


def seasonality(
    database: Database,
    names: Sequence[str],
    first: int | None,
    last: int | None,
    *,
    unchecked: bool,
    conceptions: bool = False,
) -> Seasons:
    """Return twelve rows for each series of events that has months. Only births have `conceptions`."""
    account = Account()
    selection = Selection(names[0], first=first, last=last, unchecked=unchecked)
    events = ("births",) if conceptions else FLOW_EVENTS
    found = list(load_months(database, names, selection, account, events=events))
    tables = [seasons_table(one.info.name, one.events) for one in found]
    if not tables:
        raise MethodError(f"{account.fallbacks[-1]} Choose other years, or import the months.", code="no-months")
    account.assume("index", "The index is of events a day, with 100 as the mean of the twelve months.")
    account.assume("intervals", "The 95% intervals allow for chance, and for how the seasons differ between years.")
    title = f"{', '.join(dict.fromkeys(info.place for info in account.series))}: seasons"
    if conceptions:
        account.assume("conceptions", "A child was conceived nine months before the month of its act.")
        tables = [_conceived(table) for table in tables]
        title += " of conception"
    return Seasons(
        "seasonality",
        title,
        pd.concat(tables, ignore_index=True),
        *account.labels(),
        headings={one.info.name: _heading(one) for one in found},
        conceptions=conceptions,
    )


def _heading(found: EventsByMonth) -> str:
    first = int(found.years[0])
    last = int(found.years[-1])
    years = spans_text([(first, last)])
    if len(found.years) <= last - first:
        years = f"{len(found.years)} years of {years}"
    return f"{found.info.place}, {years}: {found.events.sum():,.0f} {found.info.in_words}"


def seasons_table(name: str, by_year_and_month: FloatArray) -> pd.DataFrame:
    events = by_year_and_month.sum(axis=0)
    index, error = seasonal_indices(events)
    margin = _HALF_A_95_PER_CENT_INTERVAL * error * np.sqrt(seasonal_scatter(by_year_and_month))
    columns = {"events": events, "index": index, "low": np.maximum(index - margin, 0), "high": index + margin}
    return pd.DataFrame({"series": name, "month": np.arange(1, 13)} | columns)


def _conceived(births: pd.DataFrame) -> pd.DataFrame:
    """The index moves with the events, since those of a long month were also conceived over more days."""
    return births.assign(month=(births["month"] - 1 - _MONTHS_OF_PREGNANCY) % 12 + 1).sort_values("month")
