"""Reading the body of a text file, a block at a time, into columns that hold each distinct text once."""

import csv
import io
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice, zip_longest
from typing import TextIO

import numpy as np
import pandas as pd

from bagdad.coding.column import Column, Positions, smallest_type
from bagdad.ingest.faults import refusal
from bagdad.ingest.text_file import TextFile

_BLOCK_CHARACTERS = 1 << 22
_ROWS_A_BLOCK = 20_000
_WIDEST_PLAIN_BLOCK = 1_000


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
) -> Cells:
    """Read the columns at some positions, without the spaces around their texts. The others are never kept."""
    texts: dict[int, dict[str, int]] = {position: {} for position in positions}
    codes: dict[int, list[Positions]] = {position: [np.empty(0, np.int8)] for position in positions}
    lines, too_long = [np.empty(0, np.int32)], [np.empty(0, np.int32)]
    size = file.path.stat().st_size
    try:
        with file.open() as text:
            for _ in range(skip_lines):
                text.readline()
            for block in _Blocks(file.name, separator, positions, width).of(text, skip_lines + 1):
                if on_block:
                    on_block(text.buffer.tell() / size)
                lines.append(block.lines.astype(np.int32))
                too_long.append(block.too_long.astype(np.int32))
                for position, column in block.columns.items():
                    seen = texts[position]
                    renumbered = [seen.setdefault(value.strip(), len(seen)) for value in column.values]
                    codes[position].append(np.array(renumbered, dtype=smallest_type(len(seen)))[column.codes])
    except UnicodeError as error:
        raise file.undecodable() from error
    columns = {position: Column(np.concatenate(codes.pop(position)), list(texts[position])) for position in positions}
    return Cells(np.concatenate(lines), columns, np.concatenate(too_long))


@dataclass(frozen=True)
class _Blocks:
    name: str
    separator: str
    positions: Collection[int]
    width: int

    def of(self, text: TextIO, line: int) -> Iterator[Cells]:
        """Until a quotation mark appears a line is a row, and pandas' parser is safe and several times as fast."""
        while block := text.read(_BLOCK_CHARACTERS) + text.readline():
            plain = None if '"' in block or "\0" in block else self._plain(block, line)
            if plain is None:
                yield from self._quoted(chain(io.StringIO(block), text), line)
                return
            yield plain
            line += len(plain.lines)

    def _plain(self, block: str, line: int) -> Cells | None:
        data = block.removesuffix("\n").encode() + b"\n"
        characters = np.frombuffer(data, dtype=np.uint8)
        separators = np.flatnonzero(characters == ord(self.separator))
        per_line = np.diff(np.searchsorted(separators, np.flatnonzero(characters == ord("\n"))), prepend=0)
        widest = int(per_line.max()) + 1
        if widest > _WIDEST_PLAIN_BLOCK:
            return None
        extra = range(self.width, widest)
        # A first row of our own fixes the width, and keeps pandas from reading a column such as `01004` as numbers.
        first_row = self.separator.join(["text"] * widest).encode() + b"\n"
        frame = pd.read_csv(
            io.BytesIO(first_row + data),
            sep=self.separator,
            header=None,
            usecols=[position for position in {0, *self.positions, *extra} if position < widest],
            dtype="category",
            na_filter=False,
            skip_blank_lines=False,
            low_memory=False,
        )
        body = np.arange(1, len(frame))
        columns = {
            position: Column(np.asarray(frame[position].cat.codes), frame[position].cat.categories.tolist()).take(body)
            for position in map(int, frame.columns)
        }
        return self._cells(body + line - 1, columns, extra)

    def _quoted(self, text: Iterable[str], line: int) -> Iterator[Cells]:
        rows = self._rows(text, line)
        while block := list(islice(rows, _ROWS_A_BLOCK)):
            lines, cells = zip(*block, strict=True)
            columns = {}
            for position, texts in enumerate(zip_longest(*cells, fillvalue="")):
                if position in self.positions or position == self.width:
                    codes, values = pd.factorize(np.array(texts, dtype=object))
                    columns[position] = Column(codes, values.tolist())
            yield self._cells(np.array(lines), columns, [self.width])

    def _rows(self, text: Iterable[str], first_line: int) -> Iterator[tuple[int, list[str]]]:
        """Give each row's line and cells. Any cells beyond the last column are run together as one."""
        reader = csv.reader(self._without_nul(text, first_line), delimiter=self.separator, skipinitialspace=True)
        line = first_line
        remedy = "Close the quotation mark or take it out; a ditto mark needs the value that it stands for."
        try:
            for cells in reader:
                following = first_line + reader.line_num
                if following > line + 1 and any(
                    "\n" in cell and cell.count(self.separator) >= self.width - 1 for cell in cells
                ):
                    raise refusal(f"{self.name}, line {line}: a quotation mark swallows the rows after it. {remedy}")
                yield line, cells if len(cells) <= self.width else [*cells[: self.width], "".join(cells[self.width :])]
                line = following
        except csv.Error as error:
            raise refusal(f"{self.name}, line {line}: a cell never ends. {remedy}") from error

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
        blank = Column.constant("", len(lines))
        return Cells(lines, {position: columns.get(position, blank) for position in self.positions}, lines[too_long])
