"""The cells of a workbook that show an error, such as #DIV/0!. The workbook's reader gives them as blank."""

import io
import posixpath
import re
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO
from xml.parsers import expat

from bagdad.ingest.containers.archives import column_number
from bagdad.ingest.faults import refusal

Address = tuple[int, int]  # row and column, counted from 0

_BLOCK_BYTES = 1 << 22
_ERROR_CELL = re.compile(rb"""<(?:\w{1,9}:)?c\s[^<>]{0,200}?\bt=["']e["'][^<>]{0,200}>""")
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})([0-9]{1,7})["']""")
# The types of record in an xlsb file.
_ROW_RECORD = 0
_ERROR_RECORDS = (3, 11)  # a pasted error, and a formula that gives one
_SHEET_RECORD = 156


def error_cells_of_xls(path: Path) -> dict[str, list[Address]]:
    """Return those of each sheet. This reader shows them, but is stricter with a damaged file than the other."""
    import xlrd  # few workbooks are this old

    try:
        with xlrd.open_workbook(path, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True) as book:
            return {
                sheet.name: [
                    (row, column)
                    for row in range(sheet.nrows)
                    for column, kind in enumerate(sheet.row_types(row))
                    if kind == xlrd.XL_CELL_ERROR
                ]
                for sheet in book.sheets()
            }
    except Exception as error:  # it has no one class for a file that it cannot read
        raise refusal(f"{path} is a damaged workbook. Save the sheet as xlsx or CSV, and import that.") from error


def error_cells(archive: zipfile.ZipFile) -> dict[str, list[Address]]:
    """Return those of each sheet of an xlsx, xlsb or ods file."""
    names = archive.namelist()
    if "content.xml" in names:
        with archive.open("content.xml") as stream:
            return _in_ods(stream)
    is_binary = "xl/workbook.bin" in names
    book = "workbook.bin" if is_binary else "workbook.xml"
    if not {f"xl/{book}", f"xl/_rels/{book}.rels"} <= set(names):
        return {}
    targets = {
        one.get("Id"): one.get("Target", "") for one in _elements(archive, f"xl/_rels/{book}.rels", "Relationship")
    }
    found = {}
    for sheet in _sheets_of_xlsb(archive) if is_binary else _elements(archive, f"xl/{book}", "sheet"):
        part = posixpath.normpath(posixpath.join("/xl", targets.get(sheet.get("id"), ""))).lstrip("/")
        if part in names:
            with archive.open(part) as stream:
                found[sheet.get("name", "")] = _in_xlsb(stream) if is_binary else _in_xlsx(stream)
    return found


def _elements(archive: zipfile.ZipFile, part: str, wanted: str) -> list[dict[str, str]]:
    """Return the attributes of each element of one name, without their prefixes."""
    found = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        if tag.rpartition(":")[2] == wanted:
            found.append({name.rpartition(":")[2]: value for name, value in attributes.items()})

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    with archive.open(part) as stream:
        parser.ParseFile(stream)
    return found


def _in_xlsx(stream: IO[bytes]) -> list[Address]:
    found = set()
    tail = b""
    while block := stream.read(_BLOCK_BYTES):
        if b'"e"' in tail + block or b"'e'" in tail + block:
            addresses = filter(None, map(_ADDRESS.search, _ERROR_CELL.findall(tail + block)))
            found |= {(int(address[2]) - 1, column_number(address[1]) - 1) for address in addresses}
        tail = block[-500:]
    return sorted(found)


def _in_ods(stream: IO[bytes]) -> dict[str, list[Address]]:
    """Of cells that repeat, the first stands for all."""
    found: dict[str, list[Address]] = {}
    cells: list[Address] = []
    row = next_row = column = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal cells, row, next_row, column
        if tag == "table:table":
            cells = found.setdefault(attributes.get("table:name", ""), [])
            next_row = 0
        elif tag == "table:table-row":
            row = next_row
            next_row += int(attributes.get("table:number-rows-repeated", 1))
            column = 0
        elif tag in ("table:table-cell", "table:covered-table-cell"):
            if attributes.get("calcext:value-type") == "error":
                cells.append((row, column))
            column += int(attributes.get("table:number-columns-repeated", 1))

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(stream)
    return found


def _sheets_of_xlsb(archive: zipfile.ZipFile) -> list[dict[str, str]]:
    """A sheet's record has eight bytes, and then its id and its name, each after its length."""
    found = []
    for kind, content in _records(io.BytesIO(archive.read("xl/workbook.bin"))):
        if kind == _SHEET_RECORD:
            end = 12 + 2 * int.from_bytes(content[8:12], "little")
            found.append({"id": content[12:end].decode("utf-16-le"), "name": content[end + 4 :].decode("utf-16-le")})
    return found


def _in_xlsb(stream: IO[bytes]) -> list[Address]:
    """A row's record starts with its number, and a cell's with its column."""
    found = []
    row = 0
    for kind, content in _records(io.BytesIO(stream.read())):
        if kind == _ROW_RECORD:
            row = int.from_bytes(content[:4], "little")
        elif kind in _ERROR_RECORDS:
            found.append((row, int.from_bytes(content[:4], "little")))
    return found


def _records(stream: IO[bytes]) -> Iterator[tuple[int, bytes]]:
    """Give each record's type and content. The type and the length are written seven bits to a byte."""

    def number() -> int | None:
        value = 0
        for shift in range(0, 28, 7):
            byte = stream.read(1)
            if not byte:
                return None
            value |= (byte[0] & 127) << shift
            if byte[0] < 128:
                break
        return value

    while (kind := number()) is not None:
        yield kind, stream.read(number() or 0)
