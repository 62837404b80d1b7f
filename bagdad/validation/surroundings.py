"""What a place's registers hold in the years around a gap, to decide it by."""

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.coding.periods import Months
from bagdad.errors import NotFoundError
from bagdad.series.coverage import month_numbers
from bagdad.series.gaps import Gap, load_gaps
from bagdad.series.held import HeldSeries
from bagdad.series.tally import Tally
from bagdad.store.series import SeriesInfo, series_of_places

YEARS_AROUND = 5


def gap_at(connection: Connection, series: SeriesInfo, at: Months) -> Gap:
    """Return the gap in a month or a year. A suspected one goes before those that are settled."""
    there = [gap for gap in load_gaps(connection, series.id) if gap.months.overlaps(at)]
    if not there:
        raise no_gap_in(series.name, at)
    return min(there, key=lambda gap: gap.state != "suspected")


def no_gap_in(name: str, at: Months) -> NotFoundError:
    return NotFoundError(
        f"{name} has no gap in {at}. `bagdad gap list {name}` lists its gaps, "
        "and `bagdad gap declare` adds one that you know of."
    )


def registers_beside(connection: Connection, series: SeriesInfo) -> list[SeriesInfo]:
    """Return the other series of births, deaths and marriages of the same place."""
    place = series_of_places(connection, [series.name.partition("/")[0]])
    return [one for one in place if one.can_have_gaps and one.id != series.id]


def counts_around(connection: Connection, series: SeriesInfo, gap: Months, years: int = YEARS_AROUND) -> pd.DataFrame:
    """Return a row for each year of each register of the place, starting with the gap's own."""
    shown = Months.of_years(gap.first_year - years, gap.last_year + years)
    if series.coverage:
        whole = series.coverage.joined(gap)
        shown = Months.of_years(max(shown.first_year, whole.first_year), min(shown.last_year, whole.last_year))
    place = [series, *registers_beside(connection, series)]
    return pd.concat([_years_of(HeldSeries.load(connection, info), shown) for info in place], ignore_index=True)


def _years_of(series: HeldSeries, shown: Months) -> pd.DataFrame:
    tally = Tally.of(series, shown)
    months = month_numbers(shown)
    has_a_figure = series.present(months).reshape(-1, 12).any(axis=1) & ~tally.spanned
    table = {
        "series": series.info.name,
        "year": tally.years,
        "recorded": np.where(has_a_figure | (tally.totals > 0), tally.totals, np.nan),
    }
    for state in ("suspected", "confirmed"):
        table[f"months_{state}"] = series.in_gaps(months, state).reshape(-1, 12).sum(axis=1)
    return pd.DataFrame(table)
