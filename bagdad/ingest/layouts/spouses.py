"""Marriages that have a row for each spouse."""

from collections import Counter
from dataclasses import replace

import numpy as np

from bagdad.coding.codes import sex_letters
from bagdad.coding.column import Column, Positions, combine
from bagdad.coding.headers import DATE_PARTS, OF_A_SPOUSE, SERIES_COLUMNS
from bagdad.coding.names import event_of
from bagdad.coding.notes import Note
from bagdad.coding.phrases import counted
from bagdad.coding.words import fold
from bagdad.ingest.faults import lines_text, refusal
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.values.recoding import value_reader

NO_ROW = -1

_WHEN = ("date", *DATE_PARTS)
_FEWEST_DATES = 10  # that all of these have an even number of rows is unlikely to be chance
_NEARLY_ALL = 0.85

Couple = tuple[int, int]


def with_spouses_joined(sheet: Sheet, options: ImportOptions) -> Sheet:
    """Make one row of the two of each marriage, if the mapping names their `act` or the layout is `spouses`."""
    event = event_of(sheet.event or options.event or "")
    if "act" not in sheet.texts and options.layout != "spouses":
        if event == "marriages" and sheet.layout == "records" and options.layout is None:
            _refuse_rows_in_pairs(sheet)
        return sheet
    if event != "marriages":
        raise refusal(f"{sheet.file.name}: only marriages have a row for each spouse. Add --event marriages.")
    couples = np.array(sorted(_couples(sheet)))
    first, second = couples.T
    groom, bride = _groom_and_bride(sheet, first, second, options)
    texts: dict[str, Column[str]] = {}
    headers = dict(sheet.headers)
    for name, column in sheet.texts.items():
        if name in OF_A_SPOUSE:
            texts |= {f"groom_{name}": _cells(column, groom), f"bride_{name}": _cells(column, bride)}
            headers |= {f"{spouse}_{name}": f"{headers[name]} ({spouse})" for spouse in ("groom", "bride")}
        elif name not in ("act", "sex"):
            texts[name] = combine(_cells(column, first), _cells(column, second)).map(lambda both: both[0] or both[1])
    notes = (*sheet.notes, *_notes(sheet, first, second))
    return replace(sheet, lines=sheet.lines[first], texts=texts, headers=headers, notes=notes)


def _dates(sheet: Sheet) -> Column[tuple[str, ...]]:
    """Return each row's date in a form in which 5.2.1830 is 05.02.1830."""
    columns = [sheet.texts[name] for name in _WHEN if name in sheet.texts]
    return combine(*columns).map(lambda cells: tuple(word.lstrip("0") for word in fold(" ".join(cells)).split()))


def _couples(sheet: Sheet) -> list[Couple]:
    """Neighbours of one number belong together; or, without numbers, of one date. Then rows of one number and year."""
    rows = len(sheet.lines)
    dates = _dates(sheet)
    acts = sheet.texts.get("act", Column.constant("", rows))
    series = combine(Column.constant("", rows), *(sheet.texts[name] for name in SERIES_COLUMNS if name in sheet.texts))
    keys = [(series[row], acts[row] or dates[row]) for row in range(rows)]
    years = dates.map(lambda words: max(words, key=lambda word: (word.isdecimal(), len(word)), default=""))
    years = sheet.texts.get("year", years)
    with_year = [(keys[row], years[row]) for row in range(rows)]
    sizes = Counter(with_year)
    couples = []
    alone: dict[object, list[int]] = {}
    row = 0
    while row < rows:
        # Numbers start again each year, so a neighbour of another year fits only if this row has no other partner.
        if (
            row + 1 < rows
            and keys[row] == keys[row + 1]
            and (years[row] == years[row + 1] or sizes[with_year[row]] == 1)
        ):
            couples.append((row, row + 1))
            row += 2
        else:
            alone.setdefault(with_year[row] if acts[row] else row, []).append(row)
            row += 1
    for group in alone.values():
        couples += zip(group[::2], [*group[1::2], NO_ROW], strict=False)
    return couples


def _groom_and_bride(
    sheet: Sheet, first: Positions, second: Positions, options: ImportOptions
) -> tuple[Positions, Positions]:
    if "sex" not in sheet.texts:
        return first, second
    texts = sheet.texts["sex"]
    spellings = (sex_letters(texts.values) or {}) | dict(options.codes.get("sex", {}))
    read = value_reader(options.variables["sex"], spellings, options)
    sexes = np.append(texts.array(lambda text: getattr(read(text), "code", None), object), [""])  # `NO_ROW` has none
    bride_first = (sexes[first] == "female") | (sexes[second] == "male")
    return np.where(bride_first, second, first), np.where(bride_first, first, second)


def _cells(column: Column[str], rows: Positions) -> Column[str]:
    return Column.of("" if row == NO_ROW else column[row] for row in rows.tolist())


def _notes(sheet: Sheet, first: Positions, second: Positions) -> list[str]:
    notes: list[str] = [f"{counted(len(sheet.lines), 'row')} of spouses make {counted(len(first), 'marriage')}."]
    if "sex" not in sheet.texts and set(OF_A_SPOUSE) & set(sheet.texts):
        notes.append("No column gives the sex, so the first row of each marriage is taken as the groom's.")
    if (alone := second == NO_ROW).any():
        text = f"a row without a partner counts as a marriage of its own: {lines_text(sheet.lines[first[alone]])}."
        notes.append(Note.warning("lone-spouse", text))
    dates = _dates(sheet)
    numbers = dates.numbered()
    stated = dates.where(bool)
    if (differ := ~alone & (numbers[first] != numbers[second]) & stated[first] & stated[second]).any():
        text = f"two spouses have different dates, and the first is kept: {lines_text(sheet.lines[first[differ]])}."
        notes.append(Note.warning("spouses-differ", text))
    return notes


def _refuse_rows_in_pairs(sheet: Sheet) -> None:
    if any(name.startswith(("groom_", "bride_")) for name in sheet.texts):
        return
    sizes = np.bincount(_dates(sheet).numbered())
    sizes = sizes[sizes > 0]
    if len(sizes) >= _FEWEST_DATES and (sizes % 2 == 0).mean() >= _NEARLY_ALL:
        raise refusal(
            f"{sheet.file.name} seems to have a row for each spouse, since its dates come in pairs. If so, add "
            "--layout spouses, or name the column of the marriages' numbers as act in a --mapping. If each row is one "
            "marriage, say so with --layout records."
        )
