"""Where things go in a chart. The templates draw them, with widths in percent so that a chart fills its place."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Self

_MOST_TICKS = 10
_STEPS = (1, 2, 5, 10, 20, 25, 50, 100, 200, 500)


@dataclass(frozen=True)
class Axis:
    """Whole years from left to right. Months are numbered 12 × year + (month - 1)."""

    first: int
    last: int

    @classmethod
    def around(cls, years: Iterable[int]) -> Self | None:
        known = list(years)
        return cls(min(known), max(known)) if known else None

    @property
    def years(self) -> range:
        return range(self.first, self.last + 1)

    @property
    def ticks(self) -> list[int]:
        step = next((step for step in _STEPS if len(self.years) <= step * _MOST_TICKS), _STEPS[-1])
        return [year for year in self.years if year % step == 0]

    def x(self, month: float) -> str:
        return f"{self._percent(month):.3f}%"

    def width(self, first_month: float, last_month: float) -> str:
        return f"{self._percent(last_month + 1) - self._percent(first_month):.3f}%"

    def _percent(self, month: float) -> float:
        return min(max(100 * (month / 12 - self.first) / len(self.years), 0), 100)


def round_top(values: Iterable[float | None]) -> float:
    """Return a round number that no value exceeds, and whose half is round too."""
    highest = max((value for value in values if value), default=0)
    if highest <= 0 or highest == 1:
        return 2
    unit = 10.0 ** math.floor(math.log10(highest))
    steps = (1, 2, 4, 6, 8, 10) if unit == 1 else (1, 1.2, 1.6, 2, 3, 4, 5, 6, 8, 10)  # no half events
    return next(unit * step for step in steps if unit * step >= highest)
