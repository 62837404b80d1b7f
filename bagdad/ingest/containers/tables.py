"""Rows and columns of text, whichever kind of file they came from."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from bagdad.coding.column import Column
from bagdad.ingest.containers.cells import Cells, read_cells
from bagdad.ingest.containers.text_file import HEAD_LINES, SEPARATORS, HeadRow, TextFile


@dataclass(frozen=True, eq=False, kw_only=True)
class Table(ABC):
    """One way to read a file: a text split at one separator, or one sheet of a workbook."""

    name: str
    digest: str
    settings: dict[str, str]  # how it is read: its encoding and separator, or its sheet
    other_sheets: tuple[str, ...] = ()

    @property
    @abstractmethod
    def head(self) -> list[HeadRow]:
        """The first rows."""

    @abstractmethod
    def cells(self, skip_lines: int, positions: Collection[int], width: int, figures: Collection[int] = ()) -> Cells:
        """Read the columns at some positions. Those of `figures` hold counts."""


@dataclass(frozen=True, eq=False, kw_only=True)
class TextTable(Table):
    file: TextFile
    separator: str
    on_block: Callable[[float], None] | None = None
    holds_prose: bool = False  # so a cell may well have several lines, and many commas

    @classmethod
    def of(cls, file: TextFile, separator: str, on_block: Callable[[float], None] | None = None) -> "TextTable":
        settings = {"encoding": file.encoding, "separator": SEPARATORS[separator]}
        return cls(
            name=file.name, digest=file.digest, settings=settings, file=file, separator=separator, on_block=on_block
        )

    @cached_property
    def head(self) -> list[HeadRow]:
        return self.file.head(self.separator)

    def cells(self, skip_lines: int, positions: Collection[int], width: int, figures: Collection[int] = ()) -> Cells:
        return read_cells(
            self.file, self.separator, skip_lines, positions, width, self.on_block, holds_prose=self.holds_prose
        )


@dataclass(frozen=True, eq=False, kw_only=True)
class HeldTable(Table):
    """Rows that are in memory already. Row i is line i + 1."""

    rows: Sequence[Sequence[str]] = field(repr=False)

    @cached_property
    def head(self) -> list[HeadRow]:
        return [HeadRow(list(row), line) for line, row in enumerate(self.rows[:HEAD_LINES], 1)]

    def cells(self, skip_lines: int, positions: Collection[int], width: int, figures: Collection[int] = ()) -> Cells:
        body = self.rows[skip_lines:]
        lines = np.arange(skip_lines + 1, skip_lines + 1 + len(body), dtype=np.int32)
        columns = {at: Column.of(row[at] if at < len(row) else "" for row in body) for at in positions}
        return Cells(lines, columns, lines[[any(row[width:]) for row in body]])
