"""Columns that are ticked, as those of printed registers are: `male` and `female`, `stillborn`, `illegitimate`."""

from dataclasses import replace

import numpy as np

from bagdad.coding.column import Column, combine
from bagdad.coding.names import event_of, event_term
from bagdad.coding.words import fold, is_doubtful, is_unknown, meanings, yes_or_no
from bagdad.ingest.faults import quoted
from bagdad.ingest.layouts.evidence import NEARLY_ALL
from bagdad.ingest.layouts.header import Header
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions

# For each code that may head a column: its variable, and the code of an act that is not ticked, if that shows one.
_TICKED = {
    "male": ("sex", ""),
    "female": ("sex", ""),
    "stillborn": ("vitality", "live"),
    "legitimate": ("legitimacy", ""),
    "illegitimate": ("legitimacy", "legitimate"),
    "foundling": ("legitimacy", ""),
    "twin": ("plurality", "single"),
}
_OF_EVENT = {
    "births": ("sex", "vitality", "legitimacy", "plurality"),
    "deaths": ("sex", "vitality"),
    "population": ("sex",),
}
_TICK_MARKS = ("✓", "✔", "×", "/", "|")


def with_ticks_read(sheet: Sheet, header: Header, options: ImportOptions) -> Sheet:
    """A variable that no column gives is read from the columns of its codes, if they hold only yes and no."""
    free = [] if options.columns else header.free_columns(options)
    for name in _variables_of_every_act(sheet, options) if free else ():
        if name in sheet.texts or name in options.constants:
            continue
        if options.stored_scheme and not options.stored_scheme.variable(name):
            continue
        codes = {at: code for at in free if (code := _code_of(header.labels[at], name))}
        if len(codes) >= (2 if name == "sex" else 1):
            sheet = _with_variable(sheet, header, name, codes)
    return sheet


def _variables_of_every_act(sheet: Sheet, options: ImportOptions) -> list[str]:
    """The event is given as an option, or else in a column, which may name several."""
    terms = [options.event]
    if not options.event and "event" in sheet.texts:
        terms = [event_term(text) for text in sheet.texts["event"].values if text]
    of_each = [_OF_EVENT.get(event_of(term or ""), ()) for term in terms]
    return [name for name in next(iter(of_each), ()) if all(name in names for names in of_each)]


def _code_of(label: str, name: str) -> str | None:
    code = meanings("codes", name).get(fold(label), fold(label))
    return code if code in _TICKED and _TICKED[code][0] == name and not label.isdecimal() else None


def _with_variable(sheet: Sheet, header: Header, name: str, codes: dict[int, str]) -> Sheet:
    cells = header.table.cells(header.last_line, codes, len(header.labels))
    rows = np.searchsorted(cells.lines, sheet.lines)
    columns = [cells.columns[at].take(rows) for at in codes]
    texts = {text for column in columns for text in column.values}
    if not any(map(_tick, texts)) or any(_tick(text) is None and not is_unknown(text) for text in texts):
        return sheet
    has_noes = any(_tick(text) is False for text in texts)
    otherwise = [_TICKED[code][1] for code in codes.values() if _TICKED[code][1] not in ("", *codes.values())]

    def code(row: tuple[str, ...]) -> str:
        ticked = [code for code, text in zip(codes.values(), row, strict=True) if _tick(text)]
        if ticked:
            return " and ".join(ticked)
        # A blank means no, unless the transcriber writes the noes too.
        is_no = all(_tick(text) is False or not (has_noes or is_doubtful(text)) for text in row)
        return otherwise[0] if otherwise and is_no else ""

    read: Column[str] = Column.stacked([combine(*columns).map(code)])
    if name == "sex" and read.where(("male", "female").__contains__).mean() < NEARLY_ALL:
        return sheet  # they may be daily counts
    labels = [header.labels[at] for at in codes]
    return replace(
        sheet,
        texts=sheet.texts | {name: read},
        headers=sheet.headers | {name: ", ".join(labels)},
        not_stored=tuple(label for label in sheet.not_stored if label not in labels),
        left_out=tuple(column for column in sheet.left_out if column[0] not in labels),
    ).noting(f"The ticks under {quoted(labels)} give the {name}.")


def _tick(text: str) -> bool | None:
    return True if text in _TICK_MARKS else yes_or_no(text)
