"""Ditto marks, which repeat the cell above."""

from collections.abc import Collection
from dataclasses import replace

import numpy as np

from bagdad.coding.column import Column
from bagdad.coding.notes import Note
from bagdad.coding.phrases import counted
from bagdad.coding.words import fold, word_list
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.values.short_dates import with_inner_dittos_read

_MARKS = frozenset(('"', '""', "''", "”", "“", "„", "〃", "»", ",,", '-"-', '—"—', "-//-", "-||-"))
_LONGEST_DITTO = 14
# Among figures such a mark as often means none. A key or a note is what it says.
_NEVER_REPEATED = ("count", "recorded", "person", "mother", "note")


def with_dittos_repeated(sheet: Sheet, options: ImportOptions) -> Sheet:
    """A mark with nothing above it stays as it is; and so does one to which a mapping gives a meaning."""
    texts = dict(sheet.texts)
    repeated = 0
    for name, column in sheet.texts.items():
        marks = set() if name in _NEVER_REPEATED else _marks_in(column, name, options.codes.get(name, ()))
        if not marks:
            continue
        is_mark = column.where(marks.__contains__)
        rows = np.arange(len(column))
        above = np.maximum.accumulate(np.where(is_mark, 0, rows))
        repeats = is_mark & ~is_mark[above] & column.where(bool)[above]
        texts[name] = column.take(np.where(repeats, above, rows))
        repeated += len(np.unique(sheet.lines[repeats]))
    if "date" in texts:
        texts["date"], inside_dates = with_inner_dittos_read(texts["date"], options.date_order or sheet.date_order)
        repeated += inside_dates
    if not repeated:
        return sheet
    note = Note("ditto", f"{counted(repeated, 'ditto mark')} took the value of the cell above.")
    return replace(sheet, texts=texts).noting(note)


def _marks_in(column: Column[str], name: str, mapped: Collection[str]) -> set[str]:
    short = (text for text in column.values if text and not text[-1].isdigit() and len(text) <= _LONGEST_DITTO)
    marks = {text for text in short if text.replace(" ", "") in _MARKS or fold(text) in word_list("ditto")}
    if name.endswith("surname"):  # Do and Detto are surnames too
        marks = {text for text in marks if not (text.isalpha() and text[0].isupper()) or fold(text) == "ditto"}
    return {text for text in marks if fold(text) not in map(fold, mapped)}
