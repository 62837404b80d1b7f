"""The cells of a workbook that show an error, such as #DIV/0!. The workbook's reader gives them as blank."""

import posixpath
import re
import zipfile
from typing import IO
from xml.parsers import expat

from bagdad.ingest.containers.archives import column_number

Address = tuple[int, int]  # row and column, counted from 0

_BLOCK_BYTES = 1 << 22
_ERROR_CELL = re.compile(rb"""<(?:\w{1,9}:)?c\s[^<>]{0,200}?\bt=["']e["'][^<>]{0,200}>""")
_ADDRESS = re.compile(rb"""\br=["']([A-Z]{1,3})([0-9]{1,7})["']""")


def error_cells(archive: zipfile.ZipFile) -> dict[str, list[Address]]:
    """Return those of each sheet of an xlsx or ods file."""
    names = archive.namelist()
    if "content.xml" in names:
        with archive.open("content.xml") as stream:
            return _in_ods(stream)
    if not {"xl/workbook.xml", "xl/_rels/workbook.xml.rels"} <= set(names):
        return {}
    targets = {
        one.get("Id"): one.get("Target", "") for one in _elements(archive, "xl/_rels/workbook.xml.rels", "Relationship")
    }
    found = {}
    for sheet in _elements(archive, "xl/workbook.xml", "sheet"):
        part = posixpath.normpath(posixpath.join("/xl", targets.get(sheet.get("id"), ""))).lstrip("/")
        if part in names:
            with archive.open(part) as stream:
                found[sheet.get("name", "")] = _in_xlsx(stream)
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
