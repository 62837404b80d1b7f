"""What an import did."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from bagdad.coding.display import Displayed
from bagdad.coding.notes import spell_for_the_caller
from bagdad.coding.tables import PlainTable
from bagdad.store.frames import frame

if TYPE_CHECKING:
    import pandas as pd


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

    def __post_init__(self) -> None:
        spell_for_the_caller(self, "notes")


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
