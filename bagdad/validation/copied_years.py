"""`double-entry` for a year whose figures are, one for one, those of an earlier year."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.special import gammaln

from bagdad.engines.arrays import FloatArray, IntArray
from bagdad.series.held import HeldSeries
from bagdad.validation import checks
from bagdad.validation.checks import Remark
from bagdad.validation.thresholds import Thresholds

_FEWEST_DISTINCT_FIGURES = 3  # a total that was shared out evenly is no copy


def copied_years(series: HeldSeries, limits: Thresholds) -> Iterator[Remark]:
    """Counts are compared cell by cell, and acts month by month. An estimate may well repeat itself."""
    rows = series.rows
    chosen = series.coverage.counted & (rows.year == rows.last_year) & (rows.value > 0)
    if series.info.holds == "counts" and not rows.columns and not rows.month.any():
        return  # one total a year
    if series.info.estimated or series.info.event == "indicator" or not chosen.any():
        return
    year, value = rows.year[chosen], rows.value[chosen]
    years = np.unique(year)
    if len(years) == len(year):
        return
    cell = _cells(series)[chosen]
    # Equal years have equal digests, so that most series need no comparing.
    digests = np.bincount(year - years[0], value * np.sqrt(cell + np.pi))[years - years[0]].round(6)
    _, same_as, sizes = np.unique(digests, return_inverse=True, return_counts=True)
    pairs = len(years) * (len(years) - 1) / 2
    alike: dict[bytes, list[int]] = defaultdict(list)
    for candidate in years[sizes[same_as] > 1].tolist():
        figures = np.bincount(cell[year == candidate], value[year == candidate]).astype(np.float64)
        earlier = alike[figures.tobytes()]
        figures = figures[figures > 0]
        telling = len(np.unique(figures)) >= _FEWEST_DISTINCT_FIGURES
        if earlier and telling and pairs * _chance_of_the_same(figures) < limits.chance:
            message = f"The {len(figures):,} figures of {candidate} are the very same as those of {earlier[0]}."
            yield Remark(checks.DOUBLE_ENTRY, candidate, candidate, (f"as={earlier[0]}",), message)
        earlier.append(candidate)


def _cells(series: HeldSeries) -> IntArray:
    """Number each row's month and categories, whichever file it came from."""
    rows = series.rows
    cell = rows.month - rows.month.min()
    for column in rows.columns.values() if series.info.holds == "counts" else ():
        numbers = column.map(lambda reading: reading and reading.written).numbered()
        _, cell = np.unique(cell * (numbers.max() + 1) + numbers, return_inverse=True)
    return np.asarray(cell)


def _chance_of_the_same(figures: FloatArray) -> float:
    """At most: a Poisson count is likeliest to be x when its mean is x."""
    return float(np.exp(np.sum(figures * np.log(figures) - figures - gammaln(figures + 1))))
