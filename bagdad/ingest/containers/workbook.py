"""The sheets of an xlsx, xlsb, xls or ods workbook, as text."""

import hashlib
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any

import numpy as np
from python_calamine import CalamineError, CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from bagdad.coding.numbers import decimal_mark_shown
from bagdad.coding.words import fold
from bagdad.ingest.containers.archives import refuse_vast_sheets, unpacked
from bagdad.ingest.containers.cells import Cells
from bagdad.ingest.containers.error_cells import error_cells, error_cells_of_xls
from bagdad.ingest.containers.tables import HeldTable
from bagdad.ingest.containers.text_file import ZIP_START, file_name, first_bytes
from bagdad.ingest.containers.years_as_dates import year_typed, years_made_dates
from bagdad.ingest.faults import refusal
from bagdad.ingest.options import ImportOptions

EXPORT_SHEETS = ("data", "citation", "gaps", "columns")

_DEFAULTS_SHEET, _DEFAULTS = "bagdad", ("scheme", "place", "event", "label")
# Programs count days differently before this, since Excel has a 29 February 1900 and nothing before that year.
_FIRST_SURE_DAY_NUMBER = date(1900, 3, 1)
_FIRST_SURE_ODS_DATE = date(1582, 10, 15)  # an ods cell holds the date itself, but shows earlier ones as Julian
_YEARS_GIVEN_TO_TWO_DIGITS = range(1930, 2050)
_CELLS_NAMED = 5

Address = tuple[int, int]


@dataclass(frozen=True, eq=False, kw_only=True)
class Worksheet(HeldTable):
    unsure_dates: tuple[Address, ...]
    merged: tuple[tuple[Address, Address], ...]
    years_as_dates: tuple[Address, ...] = ()
    errors: tuple[Address, ...] = ()

    def cells(self, skip_lines: int, positions: Collection[int], width: int, figures: Collection[int] = ()) -> Cells:
        """A cell that is merged down over several rows, such as a year beside its months, holds for each of them."""
        self._refuse(
            [(row, at) for row, at in self.unsure_dates if row >= skip_lines and at in positions],
            "a date cell cannot be trusted with a date before March 1900. Format the column as text and retype it; "
            "or, if the dates look right, save the sheet as CSV.",
        )
        if years := [(row, at) for row, at in self.years_as_dates if row >= skip_lines and at in positions]:
            shown = self.rows[years[0][0]][years[0][1]]
            self._refuse(
                years,
                f"{shown} looks like the number {year_typed(date.fromisoformat(shown))} in a cell that is formatted "
                "for dates. Format the cell as text and retype it; or, if the date is right, save the sheet as CSV.",
            )
        self._refuse(
            [(row, at) for row, at in self.errors if row >= skip_lines and at in figures],
            "a count shows an error, such as #DIV/0!. Correct its formula, or clear the cell if the figure is missing.",
        )
        cells = super().cells(skip_lines, positions, width)
        columns = dict(cells.columns)
        for at in set(positions) - set(figures):
            source = np.arange(len(cells.lines))
            for (top, left), (bottom, _) in self.merged:
                if left == at and top >= skip_lines:
                    source[top - skip_lines : bottom - skip_lines + 1] = top - skip_lines
            columns[at] = columns[at].take(source)
        return replace(cells, columns=columns)

    def _refuse(self, cells: list[Address], why: str) -> None:
        if cells:
            named = ", ".join(f"{_letters(at)}{row + 1}" for row, at in cells[:_CELLS_NAMED])
            more = f" and {len(cells) - _CELLS_NAMED:,} more" if len(cells) > _CELLS_NAMED else ""
            raise refusal(f'{self.name}, sheet "{self.settings["sheet"]}", {named}{more}: {why}')


def read_workbook(path: Path, options: ImportOptions) -> tuple[list[Worksheet], dict[str, str]]:
    """Return the sheet that `--sheet` names, or else every visible one; and the options that a template carries."""
    first_sure = _FIRST_SURE_DAY_NUMBER
    errors: dict[str, list[Address]] = {}
    is_packed = first_bytes(path).startswith(ZIP_START)
    if is_packed:
        refuse_vast_sheets(path)
        with unpacked(path) as archive:
            first_sure = _FIRST_SURE_ODS_DATE if "content.xml" in archive.namelist() else first_sure
            errors = error_cells(archive)
    with _opened(path) as book:
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
        defaults = {}
        if _DEFAULTS_SHEET in {sheet.name for sheet in sheets} - set(visible):
            rows = [[*map(_text, row), ""] for row in book.get_sheet_by_name(_DEFAULTS_SHEET).to_python()]
            defaults = {row[0]: row[1] for row in reversed(rows) if row[0] in _DEFAULTS and row[1]}
        if tuple(visible[: len(EXPORT_SHEETS)]) == EXPORT_SHEETS:  # the others only describe the first
            visible = [name for name in visible if name not in (*EXPORT_SHEETS[1:], "assumptions")]
        names = visible if options.sheet is None else [_sheet_named(path, options.sheet, visible)]
        found = [_worksheet(path, book, name, visible, first_sure, options.century) for name in names]
    if not is_packed:  # only now, so that a password or a file of another kind is refused as such
        errors = error_cells_of_xls(path)
    found = [sheet for sheet in found if any(map(any, sheet.rows))]
    found = [replace(sheet, errors=tuple(errors.get(sheet.settings["sheet"], ()))) for sheet in found]
    if not found:
        raise refusal(f"{path}{f', sheet {names[0]},' if options.sheet else ''} is empty. Check that it was saved.")
    return found, defaults


@contextmanager
def _opened(path: Path) -> Iterator[CalamineWorkbook]:
    try:
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:  # by content, whatever its ending
            yield book
    except PasswordError as error:
        raise refusal(f"{path} has a password. Save a copy without one.") from error
    except BaseException as error:
        # The reader's own failures on a damaged file arrive as a PanicException, which cannot be imported.
        if not isinstance(error, CalamineError | OverflowError) and type(error).__name__ != "PanicException":
            raise
        raise refusal(f"{path} is no workbook that can be read. Save the sheet as CSV, and import that.") from error


def _sheet_named(path: Path, wanted: str, names: list[str]) -> str:
    matches = [name for name in names if name == wanted] or [name for name in names if fold(name) == fold(wanted)]
    matches = matches or [name for number, name in enumerate(names, 1) if str(number) == wanted]
    if len(matches) != 1:
        raise refusal(f'{path} has no sheet "{wanted}". Choose one with --sheet: {", ".join(names)}.')
    return matches[0]


def _worksheet(
    path: Path, book: CalamineWorkbook, name: str, names: list[str], first_sure: date, century: int | None
) -> Worksheet:
    sheet = book.get_sheet_by_name(name)
    rows: list[Any] = sheet.to_python(skip_empty_area=False) if sheet.height else []
    suspect = sorted({at for row in rows for at, cell in enumerate(row) if isinstance(cell, date) and year_typed(cell)})
    years = [(number, at) for at in suspect for number in years_made_dates([row[at] for row in rows])]
    unsure, digest = [], hashlib.sha256()
    for number, row in enumerate(rows):
        unsure += [
            (number, at)
            for at, cell in enumerate(row)
            if isinstance(cell, date | time | timedelta) and _is_unsure(cell, first_sure, century)
        ]
        row[:] = map(_text, row)
        # Of the contents, since saving a workbook, or editing another of its sheets, changes its bytes.
        digest.update(repr(row).encode())
    return Worksheet(
        name=file_name(path),
        digest=digest.hexdigest(),
        settings={"sheet": name},
        other_sheets=tuple(other for other in names if other != name),
        rows=rows,
        unsure_dates=tuple(unsure),
        years_as_dates=tuple(years),
        merged=tuple(sheet.merged_cell_ranges or ()),
    )


def _is_unsure(cell: date | time | timedelta, first_sure: date, century: int | None) -> bool:
    """A day number below 1 arrives as a time of day. And a spreadsheet makes 1930 of the 30 that meant 1630."""
    if not isinstance(cell, date) or cell.toordinal() < first_sure.toordinal():
        return True
    return century is not None and century < 1900 and cell.year in _YEARS_GIVEN_TO_TWO_DIGITS


def _text(cell: object) -> str:
    if isinstance(cell, str):
        return cell.strip()
    if isinstance(cell, float):
        text = f"{cell:.15g}"
        return f"{text}0" if decimal_mark_shown(text) == "either" else text  # 1.234 is no thousand here
    return f"{cell.year:04d}-{cell.month:02d}-{cell.day:02d}" if isinstance(cell, date) else str(cell)


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)
