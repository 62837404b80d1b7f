"""How complete a researcher says that her registers are, as in `deaths:1813-1850=0.7-0.9`."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

from bagdad.coding.periods import years_text
from bagdad.errors import UsageError

StatedCompleteness = float | str | Sequence[float | str]

_EVENTS = {"births": "births", "baptisms": "births", "deaths": "deaths", "burials": "deaths"}
_FIGURE = r"[0-9]*[.,]?[0-9]+%?"
_STATEMENT = re.compile(
    r"(?:(?P<event>[a-z]+)[:=])?"
    r"(?:(?P<first>[0-9]{3,4})(?:[-–](?P<last>[0-9]{3,4}))?[:=])?"
    rf"(?P<low>{_FIGURE})(?:[-–](?P<high>{_FIGURE}))?"
)
_LEAST = 0.1


@dataclass(frozen=True)
class Completeness:
    """The share of the events that were registered lies between `low` and `high`. None stands for all."""

    low: float
    high: float
    event: str | None = None
    years: tuple[int, int] | None = None

    @classmethod
    def read(cls, given: float | str) -> Self:
        found = _STATEMENT.fullmatch("".join(str(given).lower().split()))
        if not found or (found["event"] and found["event"] not in _EVENTS):
            raise UsageError(
                f'--completeness cannot be "{given}". Write it as in 0.8, 0.7-0.9, "births=0.8" or '
                '"deaths:1813-1850=0.7-0.9".'
            )
        last_figure = found["high"] or found["low"]
        scale = 100 if last_figure.endswith("%") else 1
        low, high = (float(text.rstrip("%").replace(",", ".")) / scale for text in (found["low"], last_figure))
        if not _LEAST <= low <= high <= 1:
            raise UsageError(f'--completeness "{given}" must lie from {_LEAST} to 1, with the lower figure first.')
        years = (int(found["first"]), int(found["last"] or found["first"])) if found["first"] else None
        if years and years[0] > years[1]:
            raise UsageError(f'In --completeness "{given}", write both years in full, and the earlier first.')
        return cls(low, high, event=_EVENTS.get(found["event"]), years=years)

    @property
    def middle(self) -> float:
        return (self.low + self.high) / 2

    def overlaps(self, other: Self) -> bool:
        if self.event and other.event and self.event != other.event:
            return False
        if self.years and other.years:
            return self.years[0] <= other.years[1] and other.years[0] <= self.years[1]
        return True

    def __str__(self) -> str:
        share = f"{self.low:.0%}" if self.low == self.high else f"{self.low:.0%} to {self.high:.0%}"
        years = f" of {years_text(*self.years)}" if self.years else ""
        return f"{share} of the {self.event or 'births and deaths'}{years}"


def read_completeness(given: StatedCompleteness | None) -> tuple[Completeness, ...]:
    if given is None:
        return ()
    texts = [given] if isinstance(given, str | float | int) else given
    stated = tuple(map(Completeness.read, texts))
    for number, one in enumerate(stated):
        for earlier in stated[:number]:
            if one.overlaps(earlier):
                raise UsageError(f"--completeness says both {earlier} and {one}. State each event's years only once.")
    return stated
