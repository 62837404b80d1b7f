"""How a region chose its years and rows before `Register` did."""

import numpy as np

from bagdad.analysis.loader.register import Register
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray
from bagdad.series.held import HeldSeries


def whole_years(series: HeldSeries, years: Months) -> BoolArray:
    return Register([series]).years_with_a_figure(years)


def rows_in(series: HeldSeries, years: Months, whole: BoolArray) -> BoolArray:
    """Return whether each row is a live event of the `whole` years."""
    in_the_years = np.isin(series.rows.year, years.first_year + np.flatnonzero(whole))
    return series.coverage.counted & ~series.stillborn & in_the_years
