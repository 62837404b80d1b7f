"""The total rows and columns of a grid, which show whether its figures were copied rightly."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from bagdad.coding.column import Column, combine
from bagdad.coding.headers import TOTAL
from bagdad.coding.numbers import DECIMAL_MARKS, read_number
from bagdad.coding.phrases import counted
from bagdad.coding.words import fold, word_list
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.errors import UnreadableError
from bagdad.ingest.faults import Faults, cell, lines_text
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions

Across = dict[str, str]  # what a column's header says of its figures, such as their month

_DIVISIONS = ("sex", "age", "month", "legitimacy")
_MOST_DECIMALS = 6
_TOTALS_NAMED = 20
_REMEDY = (
    "Correct the total or the figure that was miscopied; or take the total out. "
    "If the other columns count only some of it, leave them out with --ignore-column."
)


def total_rows(wide: Sheet) -> BoolArray:
    """A place is a total only if it says so outright, since Somme and Alle are places too."""
    marked = [np.zeros(len(wide.lines), dtype=np.bool_)]
    for name, column in wide.texts.items():
        if name not in ("label", "series"):
            marked.append(column.where(starts_as_total if name == "place" else _says_total))
    return np.asarray(np.any(marked, axis=0))


def with_lone_totals_kept(wide: Sheet) -> Sheet:
    """Where a period is not divided by sex, age or month, its total is all there is: the row stays, undivided."""
    names = [name for name in _DIVISIONS if name in wide.texts and wide.texts[name].where(_says_total).any()]
    for name in names:
        column = wide.texts[name]
        # The other divisions are left out of the key, so that `Total, Total` finds its parts in `male, 0`.
        others = {key: texts for key, texts in wide.texts.items() if key not in _DIVISIONS}
        period = combine(Column.constant("", len(column)), *others.values()).numbered()
        is_total = column.where(_says_total)
        alone = is_total & ~np.isin(period, period[~is_total]) & ~total_rows(replace(wide, texts=others))
        if alone.any():
            texts = combine(column, Column(alone.astype(np.int8), [False, True])).map(
                lambda cell: "" if cell[1] else cell[0]
            )
            wide = replace(wide, texts=wide.texts | {name: texts}).noting(
                f"A total with no parts by {name} is counted as it stands: {lines_text(wide.lines[alone])}."
            )
    return wide


def grid_figures(columns: Sequence[Column[str]], mark: str) -> tuple[FloatArray, float]:
    """Return the figures, with NaN where there is none; and how far rounding can have moved each of them."""

    def number(text: str) -> float:
        try:
            return read_number(text, mark)
        except UnreadableError:  # reading the counts reports it
            return math.nan

    values = np.column_stack([column.array(number, np.float64) for column in columns])
    given = values[~np.isnan(values)]
    decimals = next((n for n in range(_MOST_DECIMALS) if (given.round(n) == given).all()), _MOST_DECIMALS)
    return values, 0.5 * 10**-decimals + 1e-9 if decimals else 0


def check_totals(
    wide: Sheet,
    labels: list[str],
    meanings: list[Across],
    columns: list[Column[str]],
    options: ImportOptions,
    faults: Faults,
) -> Sheet:
    """Add a fault for each total that its parts do not give, and return the sheet with a note of what was checked."""
    is_total, totals = total_rows(wide), [number for number, meaning in enumerate(meanings) if TOTAL in meaning]
    if not totals and not is_total.any():
        return wide
    # The decimal mark is settled later. Here it is whichever reads the most figures, and then gives the fewest faults.
    trials = []
    for mark in [options.decimal] if options.decimal else DECIMAL_MARKS:
        values, tolerance = grid_figures(columns, mark)
        wrong = [*_wrong_across(values, meanings, tolerance), *_wrong_down(wide, values, is_total, tolerance)]
        trials.append((int(np.isnan(values).sum()), len(wrong), wrong, values))
    *_, wrong, values = min(trials, key=lambda trial: trial[:2])
    for row, number, parts in sorted(wrong)[:_TOTALS_NAMED]:
        where = cell(wide.file.name, wide.lines[row : row + 1], labels[number], columns[number][row])
        faults.add(f"{where} is a total, but its parts add up to {parts:.10g}.", _REMEDY)
    if len(wrong) > _TOTALS_NAMED:
        faults.add(f"{wide.file.name}: {len(wrong) - _TOTALS_NAMED:,} more totals are at fault.", _REMEDY)
    alone = np.isnan(np.delete(values, totals, axis=1)).all(axis=1) & ~np.isnan(values).all(axis=1) & ~is_total
    if alone.any():
        wide = wide.noting(
            f"A total with no parts is not counted, and its period is missing: {lines_text(wide.lines[alone])}."
        )
    checked = [counted(n, f"total {noun}") for n, noun in ((is_total.sum(), "row"), (len(totals), "column")) if n]
    return wide.noting(f"Checked against the parts, and not counted: {' and '.join(checked)}.")


def _says_total(text: str) -> bool:
    return not text.isdecimal() and (fold(text) in word_list("total") or starts_as_total(text))


def starts_as_total(text: str) -> bool:
    if "tot" not in text.lower():  # a column of dates has too many texts to fold
        return False
    word = fold(text).partition(" ")[0]
    return word.startswith("tot") and word in word_list("total")


def _differs(total: FloatArray, parts: FloatArray, tolerance: float) -> BoolArray:
    """`parts` has a row for each total. Where a part is blank, the total need only reach the others."""
    excess, slack = total - np.nansum(parts, axis=1), tolerance * (parts.shape[1] + 1)
    return np.asarray((excess < -slack) | ((excess > slack) & ~np.isnan(parts).any(axis=1)))


def _wrong_across(values: FloatArray, meanings: list[Across], tolerance: float) -> Iterator[tuple[int, int, float]]:
    for number, total in enumerate(meanings):
        said = total.items() - {(TOTAL, "")}
        chosen = [at for at, other in enumerate(meanings) if TOTAL not in other and said <= other.items()]
        if TOTAL in total and chosen:
            parts = values[:, chosen].copy()
            for_unknown = [at for at, column in enumerate(chosen) if "unknown" in meanings[column].values()]
            parts[:, for_unknown] = np.nan_to_num(parts[:, for_unknown])
            for row in np.flatnonzero(_differs(values[:, number], parts, tolerance)).tolist():
                yield row, number, float(np.nansum(parts[row]))


def _wrong_down(
    wide: Sheet, values: FloatArray, is_total: BoolArray, tolerance: float
) -> Iterator[tuple[int, int, float]]:
    """A total row may sum the rows since the last one, the rows that share its other cells, or all those above it."""
    numbers = {name: column.numbered() for name, column in wide.texts.items()}
    stated = {name: column.where(lambda text: text and not _says_total(text)) for name, column in wide.texts.items()}

    @cache
    def rows_by(names: tuple[str, ...]) -> dict[tuple[int, ...], list[int]]:
        found: dict[tuple[int, ...], list[int]] = {}
        for row in np.flatnonzero(~is_total).tolist():
            found.setdefault(tuple(numbers[name][row] for name in names), []).append(row)
        return found

    start = 0
    for row in np.flatnonzero(is_total).tolist():
        since = values[start:row]
        start = row + 1
        if len(since) and not _differs(values[row], since.T, tolerance).any():
            continue
        names = tuple(name for name in numbers if stated[name][row])
        alike = np.array(rows_by(names).get(tuple(numbers[name][row] for name in names), []), dtype=np.int64)
        groups = [group for group in (values[alike], since, values[alike[alike < row]]) if len(group)]
        verdicts = [(_differs(values[row], group.T, tolerance), group) for group in groups or [since]]
        wrong, group = min(verdicts, key=lambda verdict: verdict[0].sum())
        yield from ((row, at, float(np.nansum(group[:, at]))) for at in np.flatnonzero(wrong).tolist())
