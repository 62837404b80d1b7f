"""A file once its layout is known: columns of text under standard names."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from bagdad.coding.column import Column, Positions
from bagdad.coding.schemes import Scheme
from bagdad.engines.arrays import BoolArray
from bagdad.ingest.containers.tables import Table

FORENAME = "forename"  # a column that is read only to infer a sex, and never stored


@dataclass(frozen=True)
class Sheet:
    file: Table
    layout: str
    separator: str  # empty in a workbook
    calendar: str  # unless the user names one
    event: str | None  # as the file itself states it, apart from any `event` column
    lines: Positions
    texts: dict[str, Column[str]]
    headers: dict[str, str]  # what the file calls each column of `texts`
    not_stored: tuple[str, ...]
    skipped: int = 0
    title_lines: int = 0
    place: str | None = None  # as the file's title states it
    notes: tuple[str, ...] = ()
    count_headers: Column[str] | None = None  # in a grid, the header over each figure
    missing: Column[bool] | None = None  # in an export, whether each row was anything but observed
    schemes: Mapping[str, Scheme] = field(default_factory=dict)  # in a package of acts, by the series' name there
    left_out: tuple[tuple[str, str], ...] = ()  # headers that gave nothing, with what their columns seem to hold
    date_order: str | None = None  # where the layout lays it down
    books: Column[Any] | None = None  # in FreeREG, the `Book` that each row was copied from

    @property
    def holds(self) -> str:
        return "records" if self.layout in ("records", "freereg", "freecen", "nimegue") else "counts"

    def keeping(self, rows: BoolArray) -> Self:
        """Return the sheet without the other rows, which are counted as skipped."""
        if rows.all():
            return self
        texts = {name: column.take(rows) for name, column in self.texts.items()}
        return replace(
            self,
            lines=self.lines[rows],
            texts=texts,
            skipped=self.skipped + int((~rows).sum()),
            count_headers=self.count_headers and self.count_headers.take(rows),
            books=self.books and self.books.take(rows),
            missing=self.missing and self.missing.take(rows),
        )

    def noting(self, note: str) -> Self:
        """Return the sheet with something more for the summary to say."""
        return replace(self, notes=(*self.notes, note))

    def has_text(self, *names: str) -> BoolArray:
        """Whether each row has anything in any of the columns."""
        result = np.zeros(len(self.lines), dtype=np.bool_)
        for name in names:
            result |= self.texts[name].where(bool)
        return result
