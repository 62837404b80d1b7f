"""Tables as CSV and JSON, and files that are written whole or not at all."""

import csv
import errno
import io
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bagdad.coding.formulas import guarded
from bagdad.coding.names import short_file_name
from bagdad.coding.tables import Cell, PlainTable
from bagdad.errors import BagdadError

if TYPE_CHECKING:  # a search of the catalogue prints through this module, and must not wait for pandas
    import pandas as pd

_SIGNIFICANT_DIGITS = 14  # all that the data has, without the noise of binary sums
_SQLITE_HEADER = b"SQLite format 3\0"
_ADVICE = {
    errno.ENOSPC: "Free some space and try again",
    errno.ENAMETOOLONG: "Choose a shorter name",
    # Windows gives these two for a path that is too long, or that has a sign which it does not allow.
    errno.EINVAL: "Choose a shorter name, without any of ? * : < > |",
    errno.ENOENT: "Choose a shorter name, in a folder that exists",
}


def plain_rows(table: "pd.DataFrame | PlainTable") -> list[tuple[Cell, ...]]:
    """Return Python values: None for anything missing, and an int for any whole number."""
    if isinstance(table, PlainTable):
        return [tuple(row) for row in table.rows]
    columns = []
    for _, column in table.items():
        cells = column.astype(object).where(column.notna(), None).tolist()
        columns.append([_plain_number(cell) if isinstance(cell, float) else cell for cell in cells])
    return list(zip(*columns, strict=True))


def to_csv(table: "pd.DataFrame | PlainTable") -> str:
    """A text that a spreadsheet would run as a formula gets a leading apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(table.columns)
    writer.writerows([_csv_cell(cell) for cell in row] for row in plain_rows(table))
    return text.getvalue()


def to_json(table: "pd.DataFrame | PlainTable", about: Mapping[str, Any] | None = None) -> str:
    """Return a list of rows; or, with `about`, an object that has those keys and `rows`."""
    rows = [dict(zip(table.columns, row, strict=True)) for row in plain_rows(table)]
    return json.dumps(rows if about is None else {**about, "rows": rows}, ensure_ascii=False, indent=1) + "\n"


def refuse_to_overwrite(path: Path, *, force: bool) -> None:
    try:
        in_a_folder = path.parent.is_dir() and not path.is_dir()
    except OSError as error:
        raise not_written(path, error) from error
    if not in_a_folder:
        raise BagdadError(f"{path} cannot be written. Name a file in a folder that exists.")
    if path.is_file() and path.stat().st_size:
        if not force:
            raise BagdadError(f"{path} exists already. Choose another name, or add --force to overwrite it.")
        with path.open("rb") as file:
            if file.read(len(_SQLITE_HEADER)) == _SQLITE_HEADER:
                raise BagdadError(
                    f"{path} is a bank or another database, and is never overwritten. Choose another name."
                )


def write_file(path: Path, content: bytes, *, force: bool = False) -> None:
    refuse_to_overwrite(path, force=force)
    draft = draft_of(path)
    try:
        if path.exists() and not path.is_file():  # a device or a pipe, which must not be replaced
            path.write_bytes(content)
        else:
            draft.write_bytes(content)
            draft.replace(path)
    except OSError as error:
        raise not_written(path, error) from error
    finally:
        if draft.exists():
            draft.unlink()


def write_files(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write several files into a folder, which is made if need be. None is put in place until all are written."""
    is_new = not folder.exists()
    drafts = {name: draft_of(folder / name) for name in files}
    try:
        folder.mkdir(exist_ok=True)
        for name, draft in drafts.items():
            draft.write_bytes(files[name])
        for name, draft in drafts.items():
            draft.replace(folder / name)
    except BaseException as error:
        for path in (*drafts.values(), *(folder / name for name in files if is_new)):
            path.unlink(missing_ok=True)
        if is_new and folder.is_dir():
            folder.rmdir()
        if isinstance(error, OSError):
            raise not_written(folder, error) from error
        raise


def draft_of(path: Path) -> Path:
    return path.with_name(f".{short_file_name(path.name)}.{os.getpid()}.part")


def not_written(path: Path, error: OSError) -> BagdadError:
    advice = _ADVICE.get(error.errno or 0, "If it is open elsewhere, close it")
    return BagdadError(f"{path} cannot be written: {error.strerror or error}. {advice}.")


def _plain_number(number: float) -> int | float:
    number = float(f"{number:.{_SIGNIFICANT_DIGITS}g}")
    return int(number) if number.is_integer() else number


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, bool):
        return str(cell).lower()
    return guarded(cell) if isinstance(cell, str) else cell
