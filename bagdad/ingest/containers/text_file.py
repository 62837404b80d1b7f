"""A delimited text file: its digest, its encoding, and its first rows."""

import codecs
import csv
import hashlib
from contextlib import suppress
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import Self, TextIO

from bagdad.errors import ImportRefusedError
from bagdad.ingest.containers import limits
from bagdad.ingest.containers.limits import beyond_limit
from bagdad.ingest.faults import refusal
from bagdad.ingest.options import text_encoding

SEPARATORS = {",": "comma", ";": "semicolon", "\t": "tab"}
HEAD_LINES = 60
ZIP_START, XLS_START = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

_BLOCK_BYTES = 1 << 22
_MARKS = {codecs.BOM_UTF8: "utf-8-sig", codecs.BOM_UTF16_LE: "utf-16", codecs.BOM_UTF16_BE: "utf-16"}


@dataclass(frozen=True)
class HeadRow:
    cells: list[str]
    last_line: int


@dataclass(frozen=True)
class TextFile:
    path: Path
    digest: str
    encoding: str
    encoding_is_sure: bool  # given by the user, or by a byte-order mark

    @classmethod
    def examine(cls, path: Path, encoding: str | None) -> Self:
        """Without a mark, a file is Windows-1252 if most of its accented letters are not valid UTF-8.

        So a UTF-8 file with a stray byte is refused at that line, and not garbled throughout.
        """
        first_bytes(path)
        digest, valid, invalid = hashlib.sha256(), 0, 0
        try:
            with path.open("rb") as file:
                start = block = file.read(_BLOCK_BYTES) + file.readline(_BLOCK_BYTES)
                while block:
                    _refuse_long_rows(path, block, file.tell() - len(block))
                    digest.update(block)
                    if not block.isascii():
                        text = block.decode(errors="ignore")
                        valid += len(text) - len(text.encode("ascii", errors="ignore"))
                        invalid += len(block) - len(text.encode())
                    block = file.read(_BLOCK_BYTES) + file.readline(_BLOCK_BYTES)
        except OSError as error:
            raise _unreadable(path, error) from error
        if not start.strip():
            raise refusal(f"{path} is empty. Check that it was saved.")
        sure = _marked_encoding(start) or (encoding and text_encoding(encoding))
        return cls(path, digest.hexdigest(), sure or ("utf-8" if valid >= invalid else "cp1252"), bool(sure))

    @property
    def name(self) -> str:
        return file_name(self.path)

    def open(self, errors: str = "strict") -> TextIO:
        return self.path.open(encoding=self.encoding, errors=errors)

    def head(self, separator: str) -> list[HeadRow]:
        """Return the first rows, as far as they can be split. Reading the body reports any fault in them."""
        rows = []
        try:
            with self.open("replace") as file, suppress(csv.Error):
                reader = csv.reader(islice(file, HEAD_LINES), delimiter=separator, skipinitialspace=True)
                for cells in reader:
                    rows.append(HeadRow([cell.strip() for cell in cells], reader.line_num))
        except UnicodeError as error:
            raise self.undecodable() from error
        return rows

    def undecodable(self) -> ImportRefusedError:
        line = 1
        try:
            self.path.read_bytes().decode(self.encoding)
        except UnicodeDecodeError as error:
            line += error.object.count(b"\n", 0, error.start)
        return refusal(
            f"{self.name}, line {line}: the text is not {self.encoding}. "
            "Save the file as UTF-8; or, for an import of acts or counts, give --encoding."
        )


def file_name(path: Path) -> str:
    return path.name.encode(errors="replace").decode()


def first_bytes(path: Path) -> bytes:
    """Return enough of a file to tell its kind. Refuse one that is absent, unreadable or too large."""
    if not path.is_file():
        raise refusal(
            f"{path} {'is not a file' if path.exists() else 'does not exist'}. Name a CSV file or a workbook."
        )
    if path.stat().st_size > limits.FILE_BYTES:
        raise beyond_limit(str(path), limits.FILE_BYTES, "bytes", "Split it into several files.")
    try:
        with path.open("rb") as file:
            return file.read(16)
    except OSError as error:
        raise _unreadable(path, error) from error


def _unreadable(path: Path, error: OSError) -> ImportRefusedError:
    return refusal(f"{path} cannot be read: {error.strerror}. If it is open elsewhere, close it.")


def _refuse_long_rows(path: Path, block: bytes, offset: int) -> None:
    """Leap from one line end to the last within the limit, so that short lines cost nothing."""
    start = 0
    while (stop := start + limits.ROW_BYTES + 1) <= len(block):
        end = max(block.rfind(ending, start, stop) for ending in (b"\n", b"\r"))
        if end < 0:
            with path.open("rb") as file:
                line = file.read(offset + start).count(b"\n") + 1
            raise beyond_limit(f"{path}, line {line}: the row", limits.ROW_BYTES, "bytes", "Check that it is a table.")
        start = end + 1


def _marked_encoding(start: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if start.startswith(mark):
            return encoding
    # UTF-16 without a mark gives itself away by the zero in every other byte of plain letters.
    zeros = [start[offset:8:2] == b"\0" * 4 for offset in (0, 1)]
    return None if zeros[0] == zeros[1] else "utf-16-be" if zeros[0] else "utf-16-le"
