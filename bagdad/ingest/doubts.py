"""What else in a file says that its figures may not mean what they were read as."""

from collections.abc import Iterator

import numpy as np

from bagdad.coding.names import event_of
from bagdad.coding.notes import Note
from bagdad.coding.numbers import decimal_mark_shown
from bagdad.coding.phrases import counted
from bagdad.coding.words import fold, meanings, word_list
from bagdad.ingest.faults import cell
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions

_DASHES = ("-", "–", "—")
_EVENTS_OF_REGISTERS = {"births", "deaths", "marriages"}


def title_warnings(sheet: Sheet, title: str, options: ImportOptions) -> Iterator[Note]:
    """A title is passed over, but it may name another event, or say that the figures are thousands or rates."""
    words = fold(title)
    terms = [term for word in words.split() if (term := meanings("events").get(word))]
    named = set(map(event_of, terms)) & _EVENTS_OF_REGISTERS
    event = event_of(options.event or "")
    if named and event in _EVENTS_OF_REGISTERS - named and "event" not in sheet.texts:
        yield Note.warning(
            "title-differs", f"its title speaks of {terms[0]}, but it is read as {options.event}. Check --event."
        )
    is_scaled = "%" in title or "‰" in title or any(f" {word} " in f" {words} " for word in word_list("scaled"))
    if (
        is_scaled
        and sheet.holds == "counts"
        and event != "indicator"
        and fold(sheet.headers.get("count", "")) != "value"
    ):
        yield Note.warning(
            "scaled-counts",
            "its title speaks of thousands, rates or percentages, but its figures are stored as plain counts. "
            "If they are not, multiply them out first.",
        )


def thousands_warning(sheet: Sheet) -> Note | None:
    """`1.234` may be a thousand and more, if every figure with a point has three decimals."""
    texts = sheet.texts["count"]
    marked = [text for text in texts.values if "." in text and text.strip(".")]
    if not marked or any(decimal_mark_shown(text) != "either" for text in marked):
        return None
    row = np.flatnonzero(texts.where(marked[0].__eq__))[:1]
    where = cell(sheet.file.name, sheet.lines[row], sheet.headers["count"], marked[0])
    return Note.warning(
        "thousands-mark", f"{where} is read with a decimal point. If the point marks thousands, add --decimal comma."
    )


def dashes_note(sheet: Sheet) -> Note | None:
    """Printed tables as often write a dash for none."""
    texts = sheet.texts["count"]
    if set(_DASHES).isdisjoint(texts.values):
        return None
    cells = counted(int(texts.where(_DASHES.__contains__).sum()), "cell")
    return Note("dashes", f"A dash is read as a missing figure, in {cells}. If it means none, add --absent-is-zero.")
