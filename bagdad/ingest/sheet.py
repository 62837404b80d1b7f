"""A file once its layout is known: columns of text under standard names."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from bagdad.coding.column import Column, Positions
from bagdad.engines.arrays import BoolArray
from bagdad.ingest.text_file import TextFile


@dataclass(frozen=True)
class Sheet:
    file: TextFile
    layout: str
    separator: str
    calendar: str  # unless the user names one
    event: str | None  # as the file itself states it, apart from any `event` column
    lines: Positions
    texts: dict[str, Column[str]]
    headers: dict[str, str]  # what the file calls each column of `texts`
    not_stored: tuple[str, ...]
    skipped: int = 0
    title_lines: int = 0

    @property
    def holds(self) -> str:
        return "counts" if self.layout == "counts" else "records"

    def keeping(self, rows: BoolArray) -> Self:
        """Return the sheet without the other rows, which are counted as skipped."""
        if rows.all():
            return self
        texts = {name: column.take(rows) for name, column in self.texts.items()}
        return replace(self, lines=self.lines[rows], texts=texts, skipped=self.skipped + int((~rows).sum()))

    def has_text(self, *names: str) -> BoolArray:
        """Whether each row has anything in any of the columns."""
        result = np.zeros(len(self.lines), dtype=np.bool_)
        for name in names:
            result |= self.texts[name].where(bool)
        return result
