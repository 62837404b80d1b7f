"""Counts by years that straddle two of ours, such as the harvest year `1700/01` from August to July."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from bagdad.coding.column import combine
from bagdad.coding.dates import LAST_MONTH_OF_DUAL_YEARS, read_month
from bagdad.coding.notes import Note
from bagdad.engines.arrays import IntArray
from bagdad.errors import UnreadableError
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions

_MONTHS = 12


def with_split_years_placed(sheet: Sheet, options: ImportOptions) -> Sheet:
    """The order of the months shows which of them lie in the earlier year. Left alone, all would go to the later."""
    if sheet.holds != "counts" or "year" not in sheet.texts or options.year_start not in (None, "january"):
        return sheet
    years = sheet.texts["year"]
    if "/" not in "".join(years.values):
        return _with_rotation_named(sheet) if sheet.count_headers and options.year_start is None else sheet
    is_split = years.where(lambda text: "/" in text)
    if "month" not in sheet.texts:
        return _counted_in_the_later_year(sheet, years[int(np.argmax(is_split))])
    months = sheet.texts["month"].array(_month, np.int64)
    is_late = is_split & (months > LAST_MONTH_OF_DUAL_YEARS)
    if not is_late.any():
        return sheet
    first = _first_month(years.numbered()[is_split & (months > 0)], months[is_split & (months > 0)])
    if first is None:
        return _counted_in_the_later_year(sheet, years[int(np.argmax(is_late))])

    def year_of(cells: tuple[str, str]) -> str:
        return cells[0].partition("/")[0] if _month(cells[1]) >= first else cells[0]

    texts = sheet.texts | {"year": combine(years, sheet.texts["month"]).map(year_of)}
    return replace(sheet, texts=texts).noting(
        f'In a year such as "{years[int(np.argmax(is_late))]}", months {first} to 12 are of the earlier year.'
    )


def _counted_in_the_later_year(sheet: Sheet, example: str) -> Sheet:
    text = f'"{example}" is counted in the later of its two years, as if it ran from January to December.'
    return sheet.noting(Note.warning("split-years", text))


def _first_month(years: IntArray, months: IntArray) -> int | None:
    """Return the month with which each written year starts, if some year goes on from December to January."""
    before: set[int] = set()
    after: set[int] = set()
    for year in np.unique(years):
        order = list(dict.fromkeys(months[years == year].tolist()))
        turn = order.index(min(order))
        if turn:
            before.update(order[:turn])
            after.update(order[turn:])
    if not before or max(after) >= min(before) or not set(months.tolist()) <= before | after:
        return None
    return min(before)


def _with_rotation_named(sheet: Sheet) -> Sheet:
    """A row that runs from April to March may well end in the next year."""
    if "month" not in sheet.texts:
        return sheet
    order = [month for month in dict.fromkeys(map(_month, sheet.texts["month"].values)) if month]
    if len(order) != _MONTHS or order[0] == 1 or order != [(order[0] + at - 1) % _MONTHS + 1 for at in range(_MONTHS)]:
        return sheet
    text = (
        f"its months run from month {order[0]} round to month {order[-1]}, but all are counted in the year as written. "
        "If January is of the next year, write the years as 1700/01."
    )
    return sheet.noting(Note.warning("split-years", text))


def _month(text: str) -> int:
    with suppress(UnreadableError):  # reading the periods reports it
        return read_month(text) or 0
    return 0
