"""What an import did."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from bagdad.coding.display import Displayed
from bagdad.coding.notes import Note, spell_for_the_caller
from bagdad.coding.periods import years_text
from bagdad.coding.tables import PlainTable
from bagdad.store.frames import frame

if TYPE_CHECKING:
    import pandas as pd

_LONGEST_TEXT = 30


@dataclass(frozen=True)
class SampleRow:
    """One row of a file, as written and as read."""

    line: int
    written: Mapping[str, str]  # the cells that are stored, by header
    read: Mapping[str, str]  # by variable

    def __str__(self) -> str:
        written = " | ".join(text[:_LONGEST_TEXT] for text in self.written.values())
        read = ", ".join(
            text if name in ("series", "date") else f"{name} {text[:_LONGEST_TEXT]}" for name, text in self.read.items()
        )
        return f"Line {self.line}: {written}  ->  {read}"


@dataclass(frozen=True)
class Contents:
    """What a file holds of one event, all its places together. An indicator has only its years."""

    event: str
    years: tuple[int, int] | None  # the first and the last; None if nothing is dated
    total: float | None = None
    a_year: tuple[float, float, float] | None = None  # the least, the median and the most, of the years with a figure
    ages: Mapping[str, Mapping[str, float]] = field(default_factory=dict)  # for each variable, the events by age group
    sexes: Mapping[str, float] = field(default_factory=dict)
    by_year: Mapping[int, float] = field(default_factory=dict, repr=False)  # a span's yearly mean is at its first year

    @property
    def sentences(self) -> list[str]:
        when = f"in {years_text(*self.years)}" if self.years else "without a date"
        noun = {"population": "people", "indicator": "Values"}.get(self.event, self.event)
        text = f"{noun} {when}" if self.total is None else f"{self.total:,.0f} {noun} {when}"
        if self.a_year and self.years and self.years[0] < self.years[1]:
            least, median, most = self.a_year
            if self.event == "population":  # the same people are in several counts, so a sum means nothing
                text = f"People {when}"
            text += f": from {least:,.0f} to {most:,.0f} a year, with a median of {median:,.0f}"
        spreads = {**self.ages, "sex": self.sexes}
        return [f"{text}.", *(_shares(name, spread) for name, spread in spreads.items() if spread)]


def _shares(variable: str, spread: Mapping[str, float]) -> str:
    total = sum(spread.values()) or 1
    shares = "; ".join(f"{group}: {events / total:.1%}" for group, events in spread.items())
    return f"By {variable.replace('_', ' ')}, {shares}."


@dataclass(frozen=True)
class FileSummary:
    name: str
    series: tuple[str, ...]
    read: int
    stored: int
    skipped: int  # rows with nothing in any column that is stored
    flagged: int  # stored rows on which a rule fired
    findings: Mapping[str, int]
    settings: Mapping[str, Any]  # layout, encoding, separator, calendar, date order ...
    not_stored: tuple[str, ...]
    notes: tuple[str, ...]
    # For each variable, the spellings that could not be read and their numbers of rows, the commonest first.
    uncoded: Mapping[str, list[tuple[str, int]]] = field(default_factory=dict)
    samples: tuple[SampleRow, ...] = ()  # three rows: from the start, the middle and the end
    contents: tuple[Contents, ...] = ()
    warnings: tuple[Note, ...] = ()  # reasons to think that the file was misread

    def __post_init__(self) -> None:
        spell_for_the_caller(self, "notes", "warnings")


@dataclass(frozen=True)
class ImportSummary(Displayed):
    """`batch` is None if nothing was written: in a dry run, or when the bank had it all already."""

    batch: int | None
    files: tuple[FileSummary, ...]
    created_bank: bool

    @property
    def stored(self) -> int:
        return sum(file.stored for file in self.files)

    @property
    def table(self) -> "pd.DataFrame":
        return frame(self.plain_table)

    @property
    def plain_table(self) -> PlainTable:
        rows = [
            (
                file.name,
                file.series[0] if len(file.series) == 1 else f"{len(file.series)} series",
                file.read,
                file.stored,
                file.skipped,
                file.flagged,
            )
            for file in self.files
        ]
        return PlainTable(["file", "series", "read", "stored", "skipped", "flagged"], rows)
