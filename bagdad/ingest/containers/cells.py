"""Reading the body of a text file, a block at a time, into columns that hold each distinct text once."""

import csv
import io
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from itertools import chain, islice, zip_longest
from typing import TextIO

import numpy as np

from bagdad.coding.column import Column, Positions
from bagdad.ingest.containers.plain_blocks import PlainBlock, split_plain, take_column
from bagdad.ingest.containers.text_file import TextFile
from bagdad.ingest.faults import refusal

_BLOCK_CHARACTERS = 1 << 20
_BLOCKS_AT_ONCE = 2
_ROWS_A_BLOCK = 20_000


@dataclass(frozen=True)
class Cells:
    """Row i starts on `lines[i]`. `too_long` has the lines with text beyond the last column."""

    lines: Positions
    columns: dict[int, Column[str]]
    too_long: Positions


def read_cells(
    file: TextFile,
    separator: str,
    skip_lines: int,
    positions: Collection[int],
    width: int,
    on_block: Callable[[float], None] | None = None,
    *,
    holds_prose: bool = False,
) -> Cells:
    """Read the columns at some positions, without the spaces around their texts. The others are never kept."""
    size = file.path.stat().st_size
    try:
        with file.open() as text:
            for _ in range(skip_lines):
                text.readline()

            def report() -> None:
                if on_block:
                    on_block(text.buffer.tell() / size)

            parts = list(_Blocks(file.name, separator, positions, width, report, holds_prose).of(text, skip_lines + 1))
    except UnicodeError as error:
        raise file.undecodable() from error
    columns = {at: Column.stacked([part.columns.pop(at).map(str.strip) for part in parts]) for at in positions}
    return Cells(
        np.concatenate([part.lines for part in parts]), columns, np.concatenate([part.too_long for part in parts])
    )


@dataclass(frozen=True)
class _Blocks:
    name: str
    separator: str
    positions: Collection[int]
    width: int
    report: Callable[[], None]
    holds_prose: bool

    def of(self, text: TextIO, line: int) -> Iterator[Cells]:
        """Once a block is not plain, a cell may run over its end, so the rest is read row by row."""
        blocks, rest = self._plain(text)
        lines = np.arange(line, line + sum(block.rows for block in blocks), dtype=np.int32)
        columns = {at: take_column(blocks, at) for at in {at for block in blocks for at in block.columns}}
        yield self._cells(lines, columns, [at for at in columns if at >= self.width])
        yield from self._quoted(chain(io.StringIO(rest), text), line + len(lines))

    def _plain(self, text: TextIO) -> tuple[list[PlainBlock], str]:
        """Return the plain blocks with which the text starts, and what was read beyond them."""
        blocks = iter(lambda: text.read(_BLOCK_CHARACTERS) + text.readline(), "")
        done: list[PlainBlock] = []
        split = partial(split_plain, separator=self.separator, positions=self.positions, width=self.width)
        with ThreadPoolExecutor(_BLOCKS_AT_ONCE) as threads:
            while some := list(islice(blocks, _BLOCKS_AT_ONCE)):
                each = threads.map if len(some) > 1 else map  # a small file is not worth starting a thread
                for number, plain in enumerate(each(split, some)):
                    if plain is None:
                        return done, "".join(some[number:])
                    done.append(plain.compact())
                self.report()
        return done, ""

    def _quoted(self, text: Iterable[str], line: int) -> Iterator[Cells]:
        rows = self._rows(text, line)
        shared: dict[str, str] = {}  # so that a text is held once, however many blocks have it
        while block := list(islice(rows, _ROWS_A_BLOCK)):
            lines, cells = zip(*block, strict=True)
            columns = {
                position: Column.of(texts).map(lambda cell: shared.setdefault(cell, cell))
                for position, texts in enumerate(zip_longest(*cells, fillvalue=""))
                if position in self.positions or position == self.width
            }
            self.report()
            yield self._cells(np.array(lines, dtype=np.int32), columns, [self.width])

    def _rows(self, text: Iterable[str], first_line: int) -> Iterator[tuple[int, list[str]]]:
        """Give each row's line and cells. Any cells beyond the last column are run together as one."""
        reader = csv.reader(self._without_nul(text, first_line), delimiter=self.separator, skipinitialspace=True)
        line = first_line
        remedy = "Close the quotation mark or take it out; a ditto mark needs the value that it stands for."
        try:
            for cells in reader:
                following = first_line + reader.line_num
                if following > line + 1 and self._swallows_rows(cells):
                    raise refusal(f"{self.name}, line {line}: a quotation mark swallows the rows after it. {remedy}")
                yield line, cells if len(cells) <= self.width else [*cells[: self.width], "".join(cells[self.width :])]
                line = following
        except csv.Error as error:
            raise refusal(f"{self.name}, line {line}: a cell never ends. {remedy}") from error

    def _swallows_rows(self, cells: Sequence[str]) -> bool:
        if self.holds_prose and len(cells) == self.width and not cells[-1].endswith("\n"):
            return False
        return any("\n" in cell and cell.count(self.separator) >= self.width - 1 for cell in cells)

    def _without_nul(self, text: Iterable[str], first_line: int) -> Iterator[str]:
        for number, line in enumerate(text, first_line):
            if "\0" in line:
                raise refusal(f"{self.name}, line {number}: this is not text. Save the file again as CSV.")
            yield line

    def _cells(self, lines: Positions, columns: dict[int, Column[str]], extra: Sequence[int]) -> Cells:
        too_long = np.zeros(len(lines), dtype=np.bool_)
        for position in extra:
            if position in columns:
                too_long |= columns[position].where(str.strip)
        blank = Column(np.zeros(len(lines), dtype=np.int8), [""] if len(lines) else [])
        return Cells(lines, {position: columns.get(position, blank) for position in self.positions}, lines[too_long])
