"""Cells that are written on the first row of their group alone: a household's number, or the year of twelve months."""

from dataclasses import replace
from operator import itemgetter

import numpy as np

from bagdad.coding.column import Column, combine
from bagdad.ingest.layouts.evidence import NEARLY_ALL
from bagdad.ingest.layouts.sheet import Sheet

_MOST_REPEATS = 0.2  # of the numbers written: one may be written again at the top of a page
_LEAST_BLANKS = 0.25  # of the rows


def with_cells_carried_down(sheet: Sheet) -> Sheet:
    if sheet.holds == "records" and "year" in sheet.texts and "" in sheet.texts["year"].values:
        sheet = _with_years_of_acts_carried_down(sheet)
    name = "household" if sheet.holds == "records" else "year"
    if name not in sheet.texts or (name == "year" and "month" not in sheet.texts):
        return sheet
    column = sheet.texts[name]
    parts = _parts_of_key(column) if name == "household" else [column]
    carried = [_carried_down(part) for part in parts]
    if all(new is old for new, old in zip(carried, parts, strict=True)):
        return sheet
    texts = sheet.texts | {name: combine(*carried).map("/".join)}
    return _noting_carried(replace(sheet, texts=texts), name)


def _with_years_of_acts_carried_down(sheet: Sheet) -> Sheet:
    """Only if the years rise, and the acts without one have a day or a month. Otherwise those are undated."""
    years = sheet.texts["year"]
    written = years.where(bool)
    in_order = [years[row] for row in np.flatnonzero(written).tolist()]
    finer = [name for name in ("month", "day", "date") if name in sheet.texts]
    carried = _carried_down(years)
    if carried is years or in_order != sorted(in_order) or sheet.has_text(*finer)[~written].mean() < NEARLY_ALL:
        return sheet
    texts = {"year": carried}
    if "month" in sheet.texts and "day" in sheet.texts:
        months = sheet.texts["month"]
        # A month is not carried into the next year, or to an act without a day.
        stays = months.where(bool) | written | ~sheet.texts["day"].where(bool)
        if _carried_down(months) is not months:
            texts["month"] = months.take(np.maximum.accumulate(np.where(stays, np.arange(len(months)), 0)))
    for name in texts:
        sheet = _noting_carried(sheet, name)
    return replace(sheet, texts=sheet.texts | texts)


def _noting_carried(sheet: Sheet, name: str) -> Sheet:
    return sheet.noting(
        f'"{sheet.headers[name]}" is written once for each {name}, so it is carried down to the rows below.'
    )


def _parts_of_key(column: Column[str]) -> list[Column[str]]:
    """A key that was joined from several columns may have any of them written once."""
    sizes = {text.count("/") + 1 for text in column.values if text}
    if len(sizes) != 1:
        return [column]
    (size,) = sizes
    pieces = column.map(lambda text: text.split("/") if text else [""] * size)
    return [pieces.map(itemgetter(at)) for at in range(size)]


def _carried_down(column: Column[str]) -> Column[str]:
    written = column.where(bool)
    if not written[:1].any() or (~written).mean() < _LEAST_BLANKS:
        return column
    numbers = column.numbered()
    # Where every member has the number, a blank is someone whose household is not known.
    if (written[1:] & (numbers[1:] == numbers[:-1])).sum() > _MOST_REPEATS * written.sum():
        return column
    return column.take(np.maximum.accumulate(np.where(written, np.arange(len(written)), 0)))
