"""What the acts, or the persons of a census, state: their codes, ages and days, as plain arrays."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.register import Register
from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.series.ages import ages_of
from bagdad.series.population import PopulationCount
from bagdad.store.rows import Rows


@dataclass(frozen=True)
class Acts:
    """A row of counts stands for `weight` acts. A number that is not stated is NaN, and a text is empty."""

    rows: Rows
    is_census: bool = False

    @classmethod
    def of(cls, register: Register, years: Months, account: Account) -> Self:
        """Return those of the observed months. A fill only repeats its neighbours' shares, so it is left out."""
        return cls(Rows.joined(register.without_fills().acts(years, account)))

    @classmethod
    def of_census(cls, data: PlaceData, count: PopulationCount, account: Account) -> Self:
        data.total(count, account)
        rows = data.series_of(count).rows
        return cls(rows.take(rows.year == count.year), is_census=True)

    def take(self, chosen: BoolArray) -> Self:
        return type(self)(self.rows.take(chosen), self.is_census)

    def within(self, period: Months) -> Self:
        return self.take((self.rows.year >= period.first_year) & (self.rows.last_year <= period.last_year))

    def in_years(self, which: BoolArray, first_year: int) -> Self:
        return self.take(which[self.rows.year - first_year])

    @property
    def weight(self) -> FloatArray:
        return self.rows.value

    def count(self, chosen: BoolArray | None = None) -> float:
        return float(self.weight.sum() if chosen is None else self.weight[chosen].sum())

    @property
    def stillborn(self) -> BoolArray:
        return ages_of(self.rows, census=self.is_census).where(lambda age: age and age.stillborn)

    def codes(self, variable: str) -> NDArray[np.str_]:
        column = self.rows.column(variable)
        return column.array(lambda term: "" if not term or term.code in (None, UNKNOWN_CODE) else term.code, np.str_)

    def texts(self, variable: str) -> NDArray[np.str_]:
        return self.rows.column(variable).array(lambda term: term.written.strip() if term else "", np.str_)

    def years_of_age(self, variable: str = "age") -> tuple[FloatArray, FloatArray]:
        """Return the fewest and the most completed years. An open class has no most."""
        ages = ages_of(self.rows, census=self.is_census) if variable == "age" else self.rows.column(variable)
        return ages.array(lambda age: age and age.min_years, float), ages.array(
            lambda age: age and age.max_years, float
        )

    def days_of_age(self) -> tuple[FloatArray, FloatArray]:
        """Return the fewest and the most days lived. Two whole dates win over a stated age."""
        ages = ages_of(self.rows, census=self.is_census)
        exact = self.days_since_birth()
        fewest = ages.array(lambda age: age and age.min_days, float)
        most = ages.array(lambda age: age and age.max_days, float)
        return np.where(np.isnan(exact), fewest, exact), np.where(np.isnan(exact), most, exact)

    def days_since_birth(self) -> FloatArray:
        """It takes the day of the act, and a day of birth that is no later."""
        days = self._day_numbers("date") - self._day_numbers("birth_date")
        return np.where(days >= 0, days, np.nan)

    def _day_numbers(self, variable: str) -> FloatArray:
        dates = self.rows.column(variable)
        return dates.array(lambda date: date.earliest if date and date.earliest == date.latest else None, float)
