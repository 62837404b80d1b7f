"""The Grid layout: one variable down, and another across."""

from dataclasses import replace

import numpy as np

from bagdad.coding.column import Column
from bagdad.coding.headers import TOTAL
from bagdad.coding.phrases import counted
from bagdad.coding.words import fold, is_unknown
from bagdad.ingest.faults import Faults, quoted, refusal
from bagdad.ingest.layouts.divisions import (
    refuse_columns_alike,
    refuse_columns_of_no_event,
    with_overlaps_named,
    with_the_one_event,
)
from bagdad.ingest.layouts.given_once import with_cells_carried_down
from bagdad.ingest.layouts.grid_totals import Across, check_totals, grid_figures, total_rows, with_lone_totals_kept
from bagdad.ingest.layouts.headed import read_columns, usable_columns
from bagdad.ingest.layouts.header import Header
from bagdad.ingest.layouts.hmd import UNKNOWN_SEX_IN_TOTAL, as_hmd, title_of
from bagdad.ingest.layouts.other_rows import without_other_rows
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions


def read_grid(header: Header, across: dict[int, Across], options: ImportOptions, faults: Faults) -> Sheet:
    """Return one row for each cell of the grid. Totals are checked against their parts, and left out."""
    if options.event is None:
        refuse_columns_of_no_event(header, across)
    across = with_the_one_event(across)
    dimensions = list(dict.fromkeys(name for meaning in across.values() for name in meaning if name != TOTAL))
    positions = usable_columns(header, "counts", options, faults, across=dimensions)
    refuse_columns_alike(header, across)
    if twice := next((name for name in dimensions if name in positions), None):
        raise refusal(f"{header.table.name} gives the {twice} both in a column and across. Keep one of the two.")
    figures = {f"column {at}": (at,) for at in across}
    wide = read_columns(header, positions | figures, options.layout or "grid", faults, figures=figures)
    wide = without_other_rows(wide, header, options)
    wide = wide.keeping(
        np.any([column.where(lambda text: not is_unknown(text)) for column in wide.texts.values()], axis=0)
    )
    if "place" in dimensions:
        wide, across = _without_blank_places(wide, across)
        figures = {f"column {at}": (at,) for at in across}
    wide = as_hmd(wide, header, faults) if options.layout == "hmd" else wide
    columns = [wide.texts[name] for name in figures]
    labels, meanings = [wide.headers[name] for name in figures], list(across.values())
    # Beside `births male` and `births female`, `births` is a total too.
    meanings = [
        meaning | {TOTAL: ""}
        if any(meaning.items() < other.items() for other in meanings if TOTAL not in other)
        else meaning
        for meaning in meanings
    ]
    wide = with_overlaps_named(wide, labels, meanings)
    wide = replace(wide, texts={name: wide.texts[name] for name in positions})
    wide = wide if total_rows(wide).any() else with_cells_carried_down(wide)
    if options.layout == "hmd":
        labels, meanings, columns = _with_unknown_sex(header, labels, meanings, columns, options)
    wide = with_lone_totals_kept(wide)
    is_total = total_rows(wide)
    wide = check_totals(wide, labels, meanings, columns, options, faults).keeping(~is_total)

    parts = [number for number, meaning in enumerate(meanings) if TOTAL not in meaning]
    row, part = np.divmod(np.arange(len(wide.lines) * len(parts)), len(parts))
    stacked = Column.stacked([columns[number].take(~is_total) for number in parts])
    texts = {name: column.take(row) for name, column in wide.texts.items()}
    texts |= {name: Column.of(meanings[number].get(name, "") for number in parts).take(part) for name in dimensions}
    sheet = replace(
        wide,
        lines=wide.lines[row],
        texts=texts | {"count": stacked.take(part * len(wide.lines) + row)},
        headers=wide.headers | {name: name for name in (*dimensions, "count")},
        count_headers=Column(part, [labels[number] for number in parts]),
    )
    return _without_idle_blanks(sheet, [number for number in parts if _is_for_unknown(meanings[number])], parts, part)


def _without_blank_places(wide: Sheet, across: dict[int, Across]) -> tuple[Sheet, dict[int, Across]]:
    blank = [at for at in across if all(map(is_unknown, wide.texts[f"column {at}"].values))]
    places = [across[at]["place"] for at in blank if "place" in across[at]]
    if len(places) == sum("place" in meaning for meaning in across.values()):
        raise refusal(f"{wide.file.name} has no figure under any place. Check that it is the right file.")
    if places:
        wide = wide.noting(f"No series is made for {counted(len(places), 'place')} without a figure: {quoted(places)}.")
    return wide, {at: meaning for at, meaning in across.items() if at not in blank}


def _is_for_unknown(meaning: Across) -> bool:
    return any(is_unknown(text) for name, text in meaning.items() if name != "place")


def _without_idle_blanks(sheet: Sheet, unknown: list[int], parts: list[int], part: np.ndarray) -> Sheet:
    """A blank under `unknown` is no missing figure. In HMD's tables, nor are blank sexes beside a total."""
    blank = sheet.texts["count"].where(is_unknown)
    for_unknown = np.isin(np.array(parts)[part], unknown)
    idle = blank & for_unknown
    if sheet.layout == "hmd":
        by_row = (blank == ~for_unknown).reshape(-1, len(parts))
        idle |= blank & np.all(by_row, axis=1).repeat(len(parts)) & bool(unknown)
    return replace(sheet.keeping(~idle), skipped=sheet.skipped)


def _with_unknown_sex(
    header: Header,
    labels: list[str],
    meanings: list[Across],
    columns: list[Column[str]],
    options: ImportOptions,
) -> tuple[list[str], list[Across], list[Column[str]]]:
    """A total with no sexes beside it is of unknown sex. So is its excess, if the title says so."""
    total = next((number for number, meaning in enumerate(meanings) if TOTAL in meaning), None)
    if total is None:
        return labels, meanings, columns
    values, tolerance = grid_figures(columns, options.decimal or "point")
    sexes = np.delete(values, total, axis=1)
    excess = values[:, total] - np.nansum(sexes, axis=1)
    wanted = np.isnan(sexes).all(axis=1) & ~np.isnan(excess)
    if fold(UNKNOWN_SEX_IN_TOTAL) in fold(title_of(header)):
        wanted |= excess > tolerance * len(columns)
    figures = Column.of(f"{number:.7f}" if keep else "" for number, keep in zip(excess, wanted, strict=True))
    figures = figures.map(lambda text: text.replace(".", ",") if options.decimal == "comma" else text)
    if not wanted.any():
        return labels, meanings, columns
    return [*labels, labels[total]], [*meanings, {"sex": "unknown"}], [*columns, figures]
