"""A series of events as a grid of years by months."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bagdad.coding.periods import WHOLE_YEAR, Months
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.series.coverage import month_numbers, touched
from bagdad.series.held import HeldSeries


@dataclass(frozen=True)
class Tally:
    """Counts for spans of years are left out, since they are never spread."""

    years: IntArray
    monthly: FloatArray  # by year and month
    year_only: FloatArray  # the events without a month
    annual: BoolArray  # the years that are not counted by months
    spanned: BoolArray  # the years within a count for a span
    sound: BoolArray  # by year and month: observed, and under no suspicion

    @classmethod
    def of(cls, series: HeldSeries, span: Months, only: BoolArray | None = None) -> Self:
        """Count the rows, or `only` some, in the years that the span touches."""
        rows, years, months = series.rows, np.arange(span.first_year, span.last_year + 1), month_numbers(span)
        spans, has_month = rows.dated & (rows.last_year > rows.year), rows.month > WHOLE_YEAR
        chosen = series.coverage.counted & rows.touching(span) & ~spans & (True if only is None else only)
        with_month, without = chosen & has_month, chosen & ~has_month
        monthly = np.bincount(rows.first_month[with_month] - months[0], rows.value[with_month], len(months))
        year_only = np.bincount(rows.year[without] - years[0], rows.value[without], len(years))
        whole_years = rows.year[rows.month == WHOLE_YEAR]
        annual = touched(whole_years, whole_years, years) | ~has_month.any()
        spanned = touched(rows.year[spans], rows.last_year[spans], years)
        sound = _sound(series, years, annual=annual, spanned=spanned)
        return cls(years, monthly.reshape(-1, 12).astype(float), year_only.astype(float), annual, spanned, sound)

    def with_the_gaps_of(self, series: HeldSeries) -> Self:
        """Take the same rows with other gaps, and so spare counting them again."""
        return replace(self, sound=_sound(series, self.years, annual=self.annual, spanned=self.spanned))

    @property
    def totals(self) -> FloatArray:
        return np.asarray(self.monthly.sum(axis=1) + self.year_only)

    @property
    def sound_totals(self) -> FloatArray:
        """NaN for a year that is not sound throughout."""
        return np.where(self.sound.all(axis=1), self.totals, np.nan)

    def spread(self, season: FloatArray) -> FloatArray:
        """Return the events by year and month, those without a month being shared out by the season."""
        return np.asarray(self.monthly + self.year_only[:, None] * season)


def _sound(series: HeldSeries, years: IntArray, *, annual: BoolArray, spanned: BoolArray) -> BoolArray:
    months = np.arange(12 * years[0], 12 * years[-1] + 12)
    sound = (series.observed(months) & ~series.in_gaps(months, "suspected")).reshape(-1, 12) & ~spanned[:, None]
    sound[annual & ~sound.all(axis=1)] = False
    return sound
