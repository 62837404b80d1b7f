"""What a result says that it rests on."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from bagdad.analysis.loader.selection import flagged_years
from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.engines.arrays import BoolArray
from bagdad.series.population import PopulationCount
from bagdad.store.series import SeriesInfo

_MOST_IN_FULL = 10
_EXAMPLES = 3


@dataclass
class Account:
    """What went into a result, in the order in which it was met. Each line is a `Note`."""

    series: list[SeriesInfo] = field(default_factory=list)
    counts: list[PopulationCount] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    fallbacks: list[str] = field(default_factory=list)

    def assume(self, code: str, text: str) -> None:
        self.assumptions.append(Note(code, text))

    def note(self, code: str, text: str) -> None:
        """Say that something was left out, or done another way."""
        self.fallbacks.append(Note(code, text))

    def warn(self, code: str, text: str) -> None:
        """Say that the result may be wrong."""
        self.fallbacks.append(Note.warning(code, text))

    def note_years(self, code: str, text: str, which: BoolArray, years: Months) -> None:
        """If any of the years is flagged, note the text with those years in place of its `{}`."""
        if which.any():
            self.note(code, text.format(flagged_years(which, years.first_year)))

    def noted(self, *codes: str) -> list[str]:
        return [line for line in self.fallbacks if isinstance(line, Note) and line.code in codes]

    def in_brief(self) -> list[str]:
        """Return the fallbacks, with a few examples in place of many of one code. A region may have thousands."""
        lines = [(getattr(line, "code", line), line) for line in _once(self.fallbacks)]
        totals = Counter(code for code, _ in lines)
        met: Counter[str] = Counter()
        brief = []
        for code, line in lines:
            met[code] += 1
            is_common = totals[code] > _MOST_IN_FULL
            if not is_common or met[code] <= _EXAMPLES:
                brief.append(line)
            if is_common and met[code] == _EXAMPLES:
                brief.append(Note(code, f"There are {totals[code] - _EXAMPLES:,} more notes like the last."))
        return brief

    def labels(self) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]:
        """Return the inputs, assumptions and fallbacks of an `Estimate`."""
        inputs = [f"{series.event}: {series.name}" for series in self.series]
        if self.counts:
            inputs.append(describe_counts(self.counts))
        assumptions = list(self.assumptions)
        stand_ins = sorted({f"{one.term} stand for {one.event}" for one in self.series if one.term != one.event})
        if stand_ins and not any(isinstance(line, Note) and line.code == "completeness" for line in assumptions):
            text = f"Nothing is added for under-registration: {' and '.join(stand_ins)}."
            assumptions.append(Note("complete-registers", text))
        return _once(inputs), _once(assumptions), _once(self.fallbacks)


def _once(lines: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(lines))


def describe_counts(counts: Sequence[PopulationCount]) -> str:
    """Return the line of a result's inputs that names the population counts."""
    years: dict[str, list[int]] = {}
    for count in counts:
        source = count.series.name if count.series else f"{count.people:,.0f} given"
        years.setdefault(source, []).extend(range(count.year, (count.span.last_year if count.span else count.year) + 1))
    listed = {source: flagged_years(np.bincount(found) > 0, 0) for source, found in years.items()}
    return "population: " + "; ".join(f"{source} ({text})" for source, text in listed.items())
