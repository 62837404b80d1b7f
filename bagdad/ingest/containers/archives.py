"""Looking into a packed workbook before it is opened, since a few kilobytes can unpack to more than any memory."""

import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO
from xml.parsers import expat

from bagdad.ingest.containers import limits
from bagdad.ingest.containers.limits import beyond_limit
from bagdad.ingest.faults import refusal

_BLOCK_BYTES = 1 << 22
_FILLED_CELL = re.compile(rb"""<(?:\w{1,9}:)?c\s[^<>]{0,80}?\br=["']([A-Z]{1,7})([0-9]{1,10})["'][^<>]{0,200}(?<!/)>""")
_TRIM = "Delete the stray cells far to the right or below, or save the sheet as CSV."


@contextmanager
def unpacked(path: Path) -> Iterator[zipfile.ZipFile]:
    """Open an archive within the limit. A part that is longer than it claims counts as damaged when it is read."""
    try:
        with zipfile.ZipFile(path) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.UNPACKED_BYTES:
                raise beyond_limit(f"{path}, unpacked,", limits.UNPACKED_BYTES, "bytes", "Save the sheet as CSV.")
            yield archive
    except (zipfile.BadZipFile, zlib.error, expat.ExpatError, EOFError, RuntimeError, ValueError, OSError) as error:
        raise refusal(f"{path} is a damaged workbook or archive. Save the sheet as CSV, and import that.") from error


def refuse_vast_sheets(path: Path) -> None:
    """A sheet is loaded as a whole rectangle, so one stray cell in its far corner costs as much as a full sheet."""
    with unpacked(path) as archive:
        for part in archive.infolist():
            with archive.open(part) as stream:
                extents = _ods_extents(stream) if part.filename == "content.xml" else _xlsx_extents(stream)
                for rows, columns in extents:
                    if columns > limits.COLUMNS:
                        raise beyond_limit(f"{path}: a sheet of {columns:,} columns", limits.COLUMNS, "columns", _TRIM)
                    if rows * columns > limits.SHEET_CELLS:
                        what = f"{path}: a sheet of {rows:,} rows by {columns:,} columns"
                        raise beyond_limit(what, limits.SHEET_CELLS, "cells", _TRIM)


def _xlsx_extents(stream: IO[bytes]) -> Iterator[tuple[int, int]]:
    rows, columns, tail = 0, 0, b""
    while block := stream.read(_BLOCK_BYTES):
        if found := _FILLED_CELL.findall(tail + block):
            letters, numbers = map(set, zip(*found, strict=True))
            rows, columns = max(rows, *map(int, numbers)), max(columns, *map(column_number, letters))
            yield rows, columns
        tail = block[-400:]


def column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters)))


def _ods_extents(stream: IO[bytes]) -> Iterator[tuple[int, int]]:
    """Rows and cells say how often they repeat, and the empty ones that pad a sheet out cost nothing."""
    extents, row, column = [(0, 0)], 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        if tag == "table:table":
            extents.append((0, 0))
            row = 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes or "table:formula" in attributes:
                extents[-1] = (row, max(column, extents[-1][1]))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(stream)
    yield from extents
