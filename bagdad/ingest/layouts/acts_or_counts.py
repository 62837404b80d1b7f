"""Whether each row is an act or a count. `1700-01-07, 377` must never be stored as one burial."""

import re
from collections import Counter
from contextlib import suppress

import numpy as np

from bagdad.coding.column import Column, combine
from bagdad.coding.dates import DATE_ORDERS, DateReader
from bagdad.coding.headers import DATE_PARTS, SERIES_COLUMNS
from bagdad.coding.names import event_term
from bagdad.coding.numbers import is_number
from bagdad.coding.words import fold, is_unknown, meanings, word_list
from bagdad.errors import UnreadableError
from bagdad.ingest.faults import quoted, refusal
from bagdad.ingest.layouts.evidence import NEARLY_ALL, are_figures, is_full_date, is_running_number, nearly_all
from bagdad.ingest.layouts.header import NO_ROW, Header
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions

_OF_COUNTS_TOO = {"date", *DATE_PARTS, *SERIES_COLUMNS, "sex", "age", "week"}
_MARKED_FIGURE = re.compile(r"[\[(]?[0-9]{1,3}[\])]? ?(?:[*†?]+|\([0-9a-z]\))?")  # with a doubt or a footnote
_FEWEST_NUMBERS = 5  # fewer figures can rise by one by chance
# A few acts can be evenly spaced by chance. More are asked for where the rows say other things too.
_FEWEST_PERIODS = 3
_FEWEST_PERIODS_OF_FULLER_ROWS = 8
_UNEVENNESS = 0.15  # of the usual step: months have 28 to 31 days, and some weeks 6 or 8


def counts_by_the_day(header: Header, columns: list[int]) -> bool:
    """Whether columns that are headed by events, beside dates, hold counts; and not the numbers of acts."""
    dates = [at for name, (at, *_) in header.columns if name == "date"]
    if "day" not in header.names and not any(header.holds(at, is_full_date) for at in dates):
        return True
    if any(event_term(header.labels[at]) == "population" for at in columns):
        return True
    keys = [at for name, positions in header.columns if name in _OF_COUNTS_TOO for at in positions]
    rows = [row.cells for row in header.table.head[header.body :] if any(row.cells)]
    cells = {tuple(row[at] for at in keys if at < len(row)) for row in rows}
    each_once = len(cells) >= NEARLY_ALL * len(rows) and header.names <= {*_OF_COUNTS_TOO, "note", "folio"}
    return each_once and any(_could_count(header, at) for at in columns)


def _could_count(header: Header, at: int) -> bool:
    values = header.sample(at)
    if event_term(header.labels[at]) == "births":  # beside a date, `birth` may be the year of it
        return are_figures(values)
    return nearly_all(values, is_number) and not is_running_number(values)


def refuse_counts_in_disguise(header: Header, sheet: Sheet, options: ImportOptions) -> None:
    """Refuse a sheet of records that leaves out figures which look like counts."""
    free = [at for at in header.free_columns(options) if header.labels[at] or header.sample(at)]
    by_period = not options.columns and not {"date", "day"} & set(sheet.texts)
    suspects = [at for at in free if _is_headed_as_counts(header, at) or (by_period and header.holds_counts(at))]
    figures = [at for at in free if header.holds_counts(at) or not header.sample(at)]
    why = ""
    if not suspects and figures and (rows_a_period := _rows_to_each_even_period(sheet)):
        suspects = _holding_figures(header, figures, numbered=rows_a_period > 1)
        why = ", since the dates are evenly spaced"
    if not suspects:
        return
    labels = [str(at + 1) if header.row == NO_ROW else header.labels[at] or str(at + 1) for at in suspects]
    if len(suspects) == 1:
        what = (
            f'column "{labels[0]}" looks like counts{why}. If so, head it "count", or name it as count in a --mapping.'
        )
    else:
        what = (
            f"the columns {quoted(labels)} look like counts{why}. If each is a place, add --across place. Or head "
            'the one that you want "count", or name it as count in a --mapping.'
        )
    raise refusal(f"{header.table.name}, {what} If each row is one act, say so with --layout records.")


def _is_headed_as_counts(header: Header, at: int) -> bool:
    """`Burial` also heads the acts' numbers, or a 1 in every row; and `birth` a year."""
    label = header.labels[at]
    values = header.sample(at)
    if not (event_term(label) or fold(label) in word_list("total") or fold(label) in meanings("months")):
        return False
    if not header.holds(at, is_number) and header.holds(at, _MARKED_FIGURE.fullmatch):
        return True
    if not header.holds(at, is_number) or set(values) == {"1"}:
        return False
    if is_running_number(values):
        return len(values) < _FEWEST_NUMBERS
    return _could_count(header, at)


def _holding_figures(header: Header, columns: list[int], *, numbered: bool) -> list[int]:
    """Look at whole columns, since counts may start with blanks. With `numbered`, rows may share an act's number."""
    cells = header.table.cells(header.last_line, columns, len(header.labels), columns)
    found = []
    for at in columns:
        values = [text for text in cells.columns[at].values if not is_unknown(text)]
        if (not values and event_term(header.labels[at])) or (
            nearly_all(values, is_number) and not (numbered and is_running_number(header.sample(at)))
        ):  # counts that are all missing
            found.append(at)
    return found


def _rows_to_each_even_period(sheet: Sheet) -> int:
    """Return how many rows each period has, if nearly all have as many and they are evenly spaced; or else 0."""
    names = ["date"] if "date" in sheet.texts else [name for name in DATE_PARTS if name in sheet.texts]
    if not names or not len(sheet.lines):
        return 0
    periods = combine(*(sheet.texts[name] for name in names))
    sizes = np.bincount(periods.numbered())
    rows, as_many = Counter(sizes[sizes > 0].tolist()).most_common(1)[0]
    is_bare = rows == 1 and set(sheet.texts) <= {*names, *SERIES_COLUMNS}
    if as_many < max(
        NEARLY_ALL * np.count_nonzero(sizes), _FEWEST_PERIODS if is_bare else _FEWEST_PERIODS_OF_FULLER_ROWS
    ):
        return 0
    return rows if any(_is_even(periods, names, order) for order in DATE_ORDERS) else 0


def _is_even(periods: Column[tuple[str, ...]], names: list[str], order: str) -> bool:
    reader = DateReader(order=order, century=1600)
    days = set()
    for cells in periods.values:
        parts = dict(zip(names, cells, strict=True))
        with suppress(UnreadableError):
            date = (
                reader.read(parts["date"])
                if "date" in parts
                else reader.read_parts(*(parts.get(name, "") for name in DATE_PARTS))
            )
            days.add(date.earliest)
    gaps = np.diff(sorted(day for day in days if day is not None))
    if len(gaps) < _FEWEST_PERIODS - 1:
        return False
    usual = np.median(gaps)
    return bool((abs(gaps - usual) <= _UNEVENNESS * usual).mean() >= NEARLY_ALL)
