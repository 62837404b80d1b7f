"""A place's yearly events, and the years in which they can be set against each other."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.register import Register
from bagdad.analysis.loader.selection import flagged_runs
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray
from bagdad.engines.intervals import Z


@dataclass(frozen=True)
class Total:
    """The live events of some years. `fill_variance` is the doubt of those filled, or estimated for a region."""

    events: float
    filled: bool
    fill_variance: float


@dataclass(frozen=True)
class Flows:
    data: PlaceData
    periods: Sequence[Months]
    account: Account

    @property
    def years(self) -> Months:
        return self.periods[0].joined(self.periods[-1])

    def flagged(self, period: Months) -> BoolArray:
        return period.holds(12 * np.arange(self.years.first_year, self.years.last_year + 1))

    def whole_years(self, *registers: Register) -> BoolArray:
        """Return the years that every register has whole. A count for a span of years is taken whole or not at all."""
        whole = np.all([register.whole_years(self.years) for register in registers], axis=0)
        spans = [span for register in registers for span in register.spans(self.years)]
        for span in spans:
            if not any(period.joined(span) == period for period in self.periods):
                whole &= ~self.flagged(span)
        while broken := [span for span in spans if len(set(whole[self.flagged(span)])) > 1]:
            whole &= ~self.flagged(broken[0])
        return np.asarray(whole)

    def each_period(self, whole: BoolArray) -> Iterator[tuple[Months, BoolArray]]:
        """Give each period that has any of the years, and those years."""
        for period in self.periods:
            if (used := whole & self.flagged(period)).any():
                yield period, used

    def totals(self, register: Register, whole: BoolArray) -> list[Total]:
        """Return one for each of `each_period`."""
        # The notes of what was left out are the same for every indicator, and are taken once, elsewhere.
        by_year = register.live(self.years, Account(), whole).by_year(self.years)
        filled = register.filled_years(self.years)
        errors = self.data.sampling_errors(register[0].info.event, self.years)
        totals = []
        for _, used in self.each_period(whole):
            runs = flagged_runs(used & filled, self.years.first_year)
            low, high = register.fill_intervals(runs, np.array([by_year[self.flagged(run)].sum() for run in runs]))
            variance = float(np.nansum(((high - low) / (2 * Z)) ** 2))
            variance += float(errors[used].sum()) ** 2  # an estimate errs alike in neighbouring years
            totals.append(Total(float(by_year[used].sum()), filled=bool(runs), fill_variance=variance))
        return totals
