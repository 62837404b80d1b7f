"""Opening a file of any kind, as the tables that it could be."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from bagdad.ingest.containers import limits
from bagdad.ingest.containers.code_pages import in_its_code_page
from bagdad.ingest.containers.limits import beyond_limit
from bagdad.ingest.containers.package import is_package, read_package
from bagdad.ingest.containers.tables import Table, TextTable
from bagdad.ingest.containers.text_file import SEPARATORS, XLS_START, ZIP_START, TextFile, first_bytes
from bagdad.ingest.faults import refusal
from bagdad.ingest.layouts.hmd import spaced_table
from bagdad.ingest.options import ImportOptions

_FORMATS_ONLY_WRITTEN = {b"PAR1": "Parquet", b"<stata_dta>": "Stata"}


def open_tables(path: Path, options: ImportOptions) -> tuple[Sequence[Table], ImportOptions]:
    """Return the tables, and the options with any defaults that the file itself carries."""
    if is_package(path):
        return [read_package(path)], options
    start = first_bytes(path)
    if kind := next((name for mark, name in _FORMATS_ONLY_WRITTEN.items() if start.startswith(mark)), None):
        raise refusal(f"{path} is a {kind} file, which is not imported. Save it as CSV or xlsx.")
    tables: Sequence[Table]
    if start.startswith((ZIP_START, XLS_START)):
        from bagdad.ingest.containers.workbook import read_workbook  # most imports need no workbook reader

        tables, defaults = read_workbook(path, options)
        if defaults and options.scheme is None:
            options = options.with_defaults(defaults).checked()
    else:
        file = in_its_code_page(TextFile.examine(path, options.encoding), options)

        def on_block(share: float) -> None:
            options.report(f"Reading {file.name}", share)

        spaced = spaced_table(file, forced=options.layout == "hmd")
        if spaced and options.layout is None:
            options = replace(options, layout="hmd")
        tables = [spaced] if spaced else _distinct([TextTable.of(file, mark, on_block) for mark in SEPARATORS])
    for table in tables:
        if wide := next((row for row in table.head if any(row.cells[limits.COLUMNS :])), None):
            what = f"{table.name}, line {wide.last_line}: a row of {len(wide.cells):,} columns"
            raise beyond_limit(what, limits.COLUMNS, "columns", "Keep only the columns that are to be stored.")
    return tables, options


def _distinct(tables: Sequence[Table]) -> list[Table]:
    """The separators that a file lacks all give the same table, of which one is enough."""
    return [table for at, table in enumerate(tables) if all(table.head != other.head for other in tables[:at])]
