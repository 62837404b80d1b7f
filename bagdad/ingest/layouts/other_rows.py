"""Rows of a table that are neither acts nor counts: headings, a second header, and the notes at its foot."""

import re
from dataclasses import replace

import numpy as np

from bagdad.coding.notes import Note
from bagdad.coding.numbers import is_number
from bagdad.coding.words import fold, is_unknown, word_list
from bagdad.engines.arrays import BoolArray
from bagdad.ingest.faults import lines_text, quoted, refusal
from bagdad.ingest.layouts.evidence import NEARLY_ALL
from bagdad.ingest.layouts.grid_totals import starts_as_total
from bagdad.ingest.layouts.header import Header, is_date
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.values.short_dates import heading_parts, under_their_headings

_FOOTNOTE = re.compile(r"(?:[*†¹²³]+|\(?[1-9a-d*]\))\s*[^\W\d_]+\W+[^\W\d_]")


def without_other_rows(sheet: Sheet, header: Header, options: ImportOptions) -> Sheet:
    when = next((name for name in ("date", "year") if name in sheet.texts), None)
    if when is None or not len(sheet.lines):
        return sheet
    if not options.keep_unread:
        _refuse_second_header(sheet, when)
    sheet = _without_footer(sheet, when)
    return _without_headings(sheet, header) if sheet.holds == "records" and when == "date" else sheet


def _refuse_second_header(sheet: Sheet, when: str) -> None:
    """The table below it may be of another event or place, so it is not simply passed over."""
    label = sheet.headers[when]
    if label in sheet.texts[when].values and label and not is_number(label):
        lines = sheet.lines[sheet.texts[when].where(label.__eq__)]
        raise refusal(
            f"{sheet.file.name}, {lines_text(lines)}: the header comes again. If another table starts there, give it "
            "a sheet or a file of its own. If the same table goes on, delete that row."
        )


def _without_footer(sheet: Sheet, when: str) -> Sheet:
    """A total may stand among the last rows too. It stays, to be checked."""
    footer = {}
    for row in range(len(sheet.lines) - 1, 0, -1):
        date = sheet.texts[when][row]
        if date[:1].isdigit() and date[1:2] != ")":
            break
        cells = [text for column in sheet.texts.values() if (text := column[row])]
        if _is_mean(date, cells) or (cells == [date] and _is_footnote(date)):
            footer[row] = date or cells[0]
        elif not any(fold(cell) in word_list("total") or starts_as_total(cell) for cell in cells):
            break
    if not footer:
        return sheet
    is_footer = np.isin(np.arange(len(sheet.lines)), list(footer))
    texts = quoted([*reversed(footer.values())])
    return sheet.keeping(~is_footer).noting(f"Passed over {lines_text(sheet.lines[is_footer])}, at the foot: {texts}.")


def _is_mean(date: str, cells: list[str]) -> bool:
    return any(fold(cell).partition(" ")[0] in word_list("mean") for cell in ([date] if date else cells[:1]))


def _is_footnote(text: str) -> bool:
    is_marked = _FOOTNOTE.match(text) or fold(text).partition(" ")[0] in word_list("footnote")
    return bool(is_marked) and not is_date(text)


def _without_headings(sheet: Sheet, header: Header) -> Sheet:
    """A year or a month alone on its row, above its acts, is no act. A table that has such rows starts with one."""
    dates = sheet.texts["date"]
    first = next((row.cells for row in header.table.head[header.body :] if any(row.cells)), [])
    if sum(map(bool, first)) != 1 or not heading_parts(dates[0]):
        return sheet
    alone = _has_one_cell(sheet, header) & dates.where(bool)
    is_heading = alone & dates.where(heading_parts)
    if not is_heading[0] or is_heading.all():
        return sheet
    is_act = ~is_heading & ~dates.where(is_unknown)
    full = under_their_headings(dates, is_heading)
    if full is None or not is_act.any():
        return sheet
    lines = lines_text(sheet.lines[is_heading])
    says_more = (~alone[is_act]).mean() >= NEARLY_ALL
    lean_on_them = any(full[row] != dates[row] for row in np.flatnonzero(is_act).tolist())
    if not says_more and not lean_on_them:
        text = (
            f"{lines} may be headings, but each is counted as an act of that date. If they are headings, delete them."
        )
        return sheet.noting(Note.warning("headings-counted", text))
    sheet = replace(sheet, texts=sheet.texts | {"date": full}).keeping(~is_heading)
    return sheet.noting(f"A year or month alone on its row is a heading, and no act: {lines}.")


def _has_one_cell(sheet: Sheet, header: Header) -> BoolArray:
    """Columns that are not stored count too: a name beside a year makes an act."""
    width = len(header.labels)
    if width == 1:
        return np.ones(len(sheet.lines), dtype=np.bool_)
    cells = header.table.cells(header.last_line, range(width), width)
    filled = np.sum([column.where(bool) for column in cells.columns.values()], axis=0)
    return np.isin(sheet.lines, cells.lines[filled == 1])
