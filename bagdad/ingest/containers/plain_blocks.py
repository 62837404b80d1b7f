"""Splitting blocks of text in which each line is one row, with Arrow's parser, which is far faster than Python's."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyarrow as pa
from pyarrow import csv

from bagdad.coding.column import Column, Positions, smallest_type

_WIDEST = 1_000
_QUOTE, _LINE_END = ord('"'), ord("\n")
_TEXTS = pa.dictionary(pa.int32(), pa.string())
_MEMORY = pa.system_memory_pool()  # Arrow's own pool would keep what it has freed


@dataclass(frozen=True)
class PlainBlock:
    """Each column is its rows' codes and its distinct texts, which stay in Arrow until all blocks are joined."""

    rows: int
    columns: dict[int, tuple[Positions, Any]]

    def compact(self) -> "PlainBlock":
        """Copy it small. Do so outside the parser's thread, whose memory would otherwise stay in pieces."""
        return PlainBlock(
            self.rows,
            {
                at: (codes.astype(smallest_type(len(texts))), pa.concat_arrays([texts], _MEMORY))
                for at, (codes, texts) in self.columns.items()
            },
        )


def split_plain(block: str, separator: str, positions: Collection[int], width: int) -> PlainBlock | None:
    """Read the columns at `positions`, and those beyond `width`, as far as the block has them.

    Return None if the block is one that the two parsers might read differently.
    """
    if "\0" in block:
        return None
    data = (block if block.endswith("\n") else f"{block}\n").encode()
    characters = np.frombuffer(data, dtype=np.uint8)
    quotes = np.flatnonzero(characters == _QUOTE) if '"' in block else np.empty(0, np.int64)
    if len(quotes) and not _only_whole_cells_are_quoted(characters, quotes, ord(separator)):
        return None
    try:
        return _parsed(data, separator, positions, width, width)
    except pa.ArrowInvalid:  # some row has more cells than the header, or fewer
        pass
    ends, separators = (np.flatnonzero(characters == mark) for mark in (_LINE_END, ord(separator)))
    separators = separators[np.searchsorted(quotes, separators) % 2 == 0]
    cells = np.diff(np.searchsorted(separators, ends), prepend=0) + 1
    if (widest := int(cells.max())) > _WIDEST or widest * len(ends) > 4 * len(data):
        return None
    padded = np.insert(characters, ends.repeat(widest - cells), ord(separator))
    return _parsed(padded.tobytes(), separator, positions, width, widest)


def take_column(blocks: Sequence[PlainBlock], position: int) -> Column[str]:
    """Take a column out of the blocks, and return it as one. It is blank in a block that is too narrow for it."""
    pieces = [block.columns.pop(position, None) for block in blocks]
    distinct = [pa.DictionaryArray.from_arrays(_counting(len(piece[1])), piece[1]) for piece in pieces if piece]
    unified = pa.chunked_array(distinct, _TEXTS).unify_dictionaries(_MEMORY).chunks
    texts = (unified[0].dictionary.to_pylist() if unified else []) + [""] * (None in pieces)
    small, renumberings = smallest_type(len(texts)), map(_codes, unified)
    codes = [
        next(renumberings).astype(small).take(piece[0]) if piece else np.full(block.rows, len(texts) - 1, small)
        for block, piece in zip(blocks, pieces, strict=True)
    ]
    return Column(np.concatenate([np.empty(0, small), *codes]), texts)


def _only_whole_cells_are_quoted(characters: Any, quotes: Positions, separator: int) -> bool:
    """Each pair of marks opens at the start of a cell and closes at its end, on the same line. `""` is one mark."""
    beside = np.concatenate([characters[quotes[::2] - 1], characters[quotes[1::2] + 1]])
    open_at_a_line_end = np.searchsorted(quotes, np.flatnonzero(characters == _LINE_END)) % 2
    return bool(
        ((beside == separator) | (beside == _LINE_END) | (beside == _QUOTE)).all() and not open_at_a_line_end.any()
    )


def _parsed(data: bytes, separator: str, positions: Collection[int], width: int, cells: int) -> PlainBlock:
    wanted = [str(at) for at in sorted({*positions, *range(width, cells)}) if at < cells] or ["0"]
    data = separator.join(map(str, range(cells))).encode() + b"\n" + data
    table = csv.read_csv(
        pa.py_buffer(data),
        csv.ReadOptions(use_threads=False, block_size=len(data) + 1),
        csv.ParseOptions(delimiter=separator, ignore_empty_lines=False),
        csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(wanted, _TEXTS), include_columns=wanted),
        memory_pool=_MEMORY,
    )
    columns = {}
    for name in wanted:
        [texts] = table[name].chunks
        columns[int(name)] = _codes(texts), texts.dictionary
    return PlainBlock(table.num_rows, columns)


# Arrow's own conversions to and from NumPy would load pandas.


def _codes(texts: Any) -> Positions:
    return np.frombuffer(texts.indices.buffers()[1], np.int32, len(texts))


def _counting(length: int) -> Any:
    return pa.Array.from_buffers(pa.int32(), length, [None, pa.py_buffer(np.arange(length, dtype=np.int32))])
