"""The ages of one series of deaths or of people as they were stated, and as Rossi's method corrects them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.age_correction import corrected_rows
from bagdad.analysis.loader.place import PlaceData, load_place, series_named
from bagdad.analysis.loader.selection import Selection, flagged_years
from bagdad.coding.periods import Months
from bagdad.engines.age_classes import AGES
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.errors import MethodError
from bagdad.series.aged_rows import SEX_CODES, AgedRows
from bagdad.series.held import HeldSeries
from bagdad.series.stated_ages import stated_ages, years_ahead
from bagdad.store.database import Database


@dataclass(frozen=True)
class StatedAges:
    """`within` flags the rows of the years asked for, and `chosen` those that are also of the sex."""

    data: PlaceData
    series: HeldSeries
    within: BoolArray
    chosen: BoolArray

    @classmethod
    def load(cls, database: Database, selection: Selection, account: Account) -> Self:
        """The selection's `place` names the series."""
        info = series_named(database, selection.place)
        if info.event not in ("deaths", "population"):
            text = f"{info.name} holds {info.term}. Heaping is measured on deaths or on a population."
            raise MethodError(text, code="no-ages")
        selection = replace(selection, place=info.name.partition("/")[0], deaths=[info.name], population=[info.name])
        events = (info.event, "births") if selection.correct_ages else (info.event,)
        data = load_place(database, selection, events=events, needed=())
        data.gate(info.event, selection.asked, account)
        account.series += [info, *data.series["births"].infos]
        series = data.series[info.event][0]
        within = series.coverage.counted & series.rows.touching(selection.asked)
        if selection.sex == "both":
            return cls(data, series, within, within)
        return cls(data, series, within, within & (AgedRows.of(series).sex == SEX_CODES[selection.sex]))

    @property
    def counts(self) -> FloatArray:
        return stated_ages(self.series, self.chosen)

    @property
    def total(self) -> float:
        return float(self.series.rows.value[self.chosen].sum())

    @property
    def years(self) -> Months:
        rows = self.series.rows
        return Months.of_years(int(rows.year[self.chosen].min()), int(rows.last_year[self.chosen].max()))

    def corrected(self, classes: Sequence[int] | None, family: str, account: Account) -> FloatArray:
        """Return the counts by age as stated. Each census is corrected by itself, with both sexes together."""
        year = self.series.rows.year
        ahead = years_ahead(self.series, self.within)
        parts: list[tuple[BoolArray, float | None]] = [(self.within, None)]
        if self.series.info.event == "population":
            times = {count.year: count.time for count in self.data.counts}
            years = np.unique(year[self.within]).tolist()
            parts = [(self.within & (year == one), times.get(one, one)) for one in years]
            if len(years) > 1:
                listed = flagged_years(np.bincount(years) > 0, 0)
                account.note("counts-added", f"The counts of {listed} are added up. Choose one with --from and --to.")
        classes = classes and [max(age - ahead, 0) for age in classes]
        aged = AgedRows.as_stated(self.series)
        counts = np.zeros(len(AGES))
        for chosen, time in parts:
            done, notes = corrected_rows(
                aged.take(chosen), self.data.series["births"], time=time, classes=classes, family=family, ahead=ahead
            )
            account.assumptions += notes[:1]
            account.fallbacks += notes[1:]
            wanted = (done.first == done.last) & ~done.stillborn & (done.first + ahead < len(AGES))
            if self.data.selection.sex != "both":
                wanted &= done.sex == SEX_CODES[self.data.selection.sex]
            counts += np.bincount(done.first[wanted] + ahead, done.value[wanted], len(AGES))
        return counts
