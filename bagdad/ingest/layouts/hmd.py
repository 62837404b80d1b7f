"""Text tables of the Human Mortality Database: grids of years by sex, with columns split on white space."""

import re
from dataclasses import replace
from itertools import islice

import numpy as np

from bagdad.coding.names import event_term
from bagdad.coding.words import fold
from bagdad.ingest.containers.tables import HeldTable
from bagdad.ingest.containers.text_file import HEAD_LINES, TextFile
from bagdad.ingest.faults import Faults, lines_text, refusal
from bagdad.ingest.layouts.header import Header
from bagdad.ingest.layouts.sheet import Sheet

UNKNOWN_SEX_IN_TOTAL = "Total includes unknown sex"  # in the title of an export

_COLUMNS = {"popname", "year", "age", "cohort", "female", "male", "total"}
_NO_COUNTS = ("rate", "rates", "exposure", "exposures", "expectancy", "tables")
_TERRITORY = re.compile(r"([0-9]{4})([-+])")


def spaced_table(file: TextFile, *, forced: bool) -> HeldTable | None:
    """Return the file split on white space, if it has HMD's header. One with tabs alone is an ordinary table."""
    try:
        with file.open("replace") as text:
            lines = [line.strip() for line in islice(text, HEAD_LINES)]
        if not forced and not any("\t" not in line and _is_header(line.split()) for line in lines):
            return None
        with file.open() as text:
            rows = [line.split() for line in text]
    except UnicodeError as error:
        raise file.undecodable() from error
    if not any(map(_is_header, rows[:HEAD_LINES])):
        return None
    settings = {"encoding": file.encoding, "separator": "spaces"}
    return HeldTable(name=file.name, digest=file.digest, settings=settings, rows=rows)


def title_of(header: Header) -> str:
    return " ".join(cell for row in header.table.head[: header.row + 1 - header.rows] for cell in row.cells if cell)


def as_hmd(sheet: Sheet, header: Header, faults: Faults) -> Sheet:
    """Take the place and the event from the title, and one population from the two at a change of territory."""
    name, title = sheet.file.name, title_of(header)
    place, _, subject = title.partition("Last modified")[0].partition("(")[0].rpartition(",")
    words = fold(subject).split()
    if set(words) & set(_NO_COUNTS):
        raise refusal(f'{name} holds "{subject.strip()}", which are no counts. Import births, deaths or population.')
    if "year" not in sheet.texts:
        raise refusal(f'{name} has no column headed "Year", as HMD tables have. Leave --layout out.')
    # With no separator to mark an empty cell, a short row would put its figures under the wrong headers.
    short = np.any([~column.where(bool) for column in sheet.texts.values()], axis=0)
    if short.any():
        faults.add(f"{name}, {lines_text(sheet.lines[short])}: a cell is left out.", "Write . for a missing figure.")

    before = sheet.texts["year"].where(lambda text: (year := _TERRITORY.fullmatch(text)) and year[2] == "-")
    if before.any():
        years = ", ".join(sorted(text[:4] for text in sheet.texts["year"].take(before).values))
        sheet = sheet.keeping(~before).noting(
            f"The territory changed in {years}; the figures for the new one are kept."
        )
    texts = sheet.texts | {"year": sheet.texts["year"].map(lambda text: text.removesuffix("+"))}
    return replace(sheet, texts=texts, event=event_term(words[0]) if words else None, place=place.strip() or None)


def _is_header(cells: list[str]) -> bool:
    names = {cell.lower() for cell in cells}
    return {"year", "female", "male"} <= names <= _COLUMNS
