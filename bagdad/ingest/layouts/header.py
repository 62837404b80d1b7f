"""Finding the header of a table, and what its columns hold."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import pairwise

from bagdad.coding.dates import DateReader
from bagdad.coding.headers import AGE_PARTS, across_meanings, header_meaning, holds_age_units
from bagdad.coding.names import event_term
from bagdad.coding.numbers import is_number
from bagdad.coding.periods import read_period
from bagdad.coding.words import fold, is_unknown, meanings, word_list
from bagdad.errors import UnreadableError
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.layouts.sheet import FORENAME
from bagdad.ingest.layouts.two_rows import has_only_words, is_row_of_units, joined_labels
from bagdad.ingest.options import ImportOptions

NO_ROW = -1

_ROWS_THAT_SHOW_DATA = 3
_PERIODS = {"date", "year", "birth_date"}
_MIGHT_BE_PERIODS = {"day", "age_years"}
_NEVER_ACROSS = {"place", "event", "date", "year", "month", "count", "sex"}  # so no words for ages need be loaded
_MOST_LABELS = 5


@dataclass(frozen=True)
class Header:
    """`row` is the header's place among the table's first rows, and `body` that of the first row below it."""

    table: Table
    row: int
    body: int
    labels: list[str]
    columns: Sequence[tuple[str, tuple[int, ...]]]  # each name, with the columns that give it
    years_across: bool = False
    rows: int = 1  # two, where the labels are joined from a row of groups or of units

    @property
    def names(self) -> set[str]:
        return {name for name, _ in self.columns}

    @property
    def last_line(self) -> int:
        return self.table.head[self.body - 1].last_line if self.body else 0

    @property
    def title_lines(self) -> int:
        return sum(any(row.cells) for row in self.table.head[: self.body]) - self.rows * (self.row != NO_ROW)

    def free_columns(self, options: ImportOptions) -> list[int]:
        """Return the columns that give no variable, and that were not left out on purpose."""
        taken = {at for _, columns in self.columns for at in columns}
        return [at for at, label in enumerate(self.labels) if at not in taken and not options.ignores(label)]

    def sample(self, position: int) -> list[str]:
        """Return the first values of a column."""
        cells = (row.cells[position] for row in self.table.head[self.body :] if position < len(row.cells))
        return [cell for cell in cells if not is_unknown(cell) and fold(cell) not in word_list("total")]

    def holds(self, position: int, test: Callable[[str], object]) -> bool:
        """Whether most of a column's first values pass a test."""
        sample = self.sample(position)
        return 2 * sum(bool(test(cell)) for cell in sample) > len(sample)

    def holds_counts(self, position: int) -> bool:
        """Figures, that is, which do not merely number the rows."""
        figures = [int(cell) for cell in self.sample(position) if cell.isdecimal() and len(cell) < 20]
        numbering = len(figures) > 1 and all(later == earlier + 1 for earlier, later in pairwise(figures))
        return self.holds(position, is_number) and not numbering


def find_header(tables: Sequence[Table], options: ImportOptions) -> Header | None:
    """Return the row that gives the most known headers, a date or a year among them."""
    best, most = None, 0
    for table in tables:
        for number, row in enumerate(table.head):
            if best and number < best.body + _ROWS_THAT_SHOW_DATA and _is_below(best, table, number):
                break
            header, score = _header_of_labels(table, number, row.cells, options)
            if score > most:
                best = header
                most = score
    return best and _with_its_other_row(best, most, options)


def _header_of_labels(
    table: Table, number: int, labels: list[str], options: ImportOptions
) -> tuple[Header | None, int]:
    """Return the header that ends on a row, and how many of its labels are known; or None and 0."""
    names = [_name(cell, options) for cell in labels]
    known = set(names) - {None}
    if not known & (_PERIODS | _MIGHT_BE_PERIODS) and any(labels[:1]):  # as in most rows of data
        return None, 0
    unnamed = [cell for cell, name in zip(labels[1:], names[1:], strict=True) if name not in _NEVER_ACROSS]
    across = [meaning for meaning in across_meanings(unnamed) if meaning]
    # The corner of a counting sheet is often blank. Figures can pass for ages, so those show no header.
    in_words = not all(map(is_number, filter(None, labels)))
    corner = len(across) > 1 and not labels[0] and (in_words or "month" in across[0])
    corner = corner or (options.across == "place" and any(labels) and not labels[0])
    if not (known & (_PERIODS | _MIGHT_BE_PERIODS) or corner):
        return None, 0
    header = Header(table, number, number + 1, labels, [])
    if corner and not known & _PERIODS and header.holds(0, is_period):
        names[0] = "year"
    elif corner and not known & _PERIODS and options.across and header.holds(0, is_date):
        names[0] = "date"
    names = _by_content(header, names, options)
    if not _PERIODS & set(names):
        return None, 0
    columns = [(name, (position,)) for position, name in enumerate(names) if name]
    return replace(header, columns=columns), len(set(names) - {None}) + len(across)


def _with_its_other_row(header: Header, score: int, options: ImportOptions) -> Header:
    """The row below or above is part of the header if it gives the units, or if more labels are known with it."""
    head = header.table.head
    uppers = []
    if header.body < len(head) and has_only_words(head[header.body].cells):
        uppers.append(header.row)
    if header.row > 0 and sum(map(bool, head[header.row - 1].cells)) > 1:
        uppers.append(header.row - 1)
    for upper in uppers:
        above = head[upper].cells
        below = head[upper + 1].cells
        joined, joined_score = _header_of_labels(header.table, upper + 1, joined_labels(above, below), options)
        if joined is None:
            continue
        # Beside a date, a word such as `child` is more likely a value than the header of a grid.
        knows_more = len(joined.names) > len(header.names) if "date" in joined.names else joined_score > score
        tells_apart = len(header.columns) > len(header.names) and len(joined.columns) == len(joined.names)
        if knows_more or tells_apart or (upper == header.row and is_row_of_units(above, below)):
            return replace(joined, rows=2)
    return header


def is_period(text: str) -> bool:
    """Whether a text reads as a year, a month or a span of years."""
    with suppress(UnreadableError):
        return read_period(text, "spans").year > 200
    return False


def is_date(text: str) -> bool:
    """Whether a text reads as a date with a year, in either order and any century."""
    for order in ("dmy", "mdy"):
        with suppress(UnreadableError):
            return DateReader(order=order, century=1600).read(text).earliest is not None
    return False


def _is_below(best: Header, table: Table, number: int) -> bool:
    """Once rows of data have begun under a header, a later row is data too, whatever words it holds."""
    between = table.head[best.body : number + 1][:_ROWS_THAT_SHOW_DATA] if table is best.table else []
    periods = [at for name, (at, *_) in best.columns if name in _PERIODS]
    return any(is_date(row.cells[at]) for row in between for at in periods if at < len(row.cells))


def _name(label: str, options: ImportOptions) -> str | None:
    if options.ignores(label):
        return None
    if options.infer_sex and fold(label) in word_list("forename_headers"):
        return FORENAME
    return next((name for name in options.own_variables if fold(name) == fold(label)), None) or header_meaning(label)


def _by_content(header: Header, names: list[str | None], options: ImportOptions) -> list[str | None]:
    """Settle the headers that have two meanings, such as `Giorno`, `Anni` and `Nombre`, by what stands under them."""
    names = list(names)
    for at, name in enumerate(names):
        if name == "day" and not {"date", "year", "month"} & set(names) and header.holds(at, is_date):
            names[at] = "date"
        elif name == "date" and fold(header.labels[at]) in meanings("dates_of") and not _may_be_dates(header, at):
            names[at] = None  # `Buried` may head places, or counts
        elif name == "label" and not _are_labels(header.sample(at)):
            names[at] = None
        elif name == "age_years" and not {"date", "year"} & set(names) and header.holds(at, is_period):
            names[at] = "year"
    for at, name in enumerate(names):
        unit = meanings("age_units").get(fold(header.labels[at]))
        if unit == "week" and name is None and not options.ignores(header.labels[at]):
            names[at] = "week"
        follows_an_age = at > 0 and names[at - 1] in ("age", *AGE_PARTS)
        if not unit or name in options.own_variables:
            continue
        if name == "year" and "date" in names and {*names[at + 1 : at + 2]} & {*AGE_PARTS}:
            names[at] = None if header.holds(at, is_period) else "age_years"
        elif name == "month" and at and names[at - 1] == "age_years" and ("date" in names or name in names[:at]):
            names[at] = "age_months"
        elif unit == "hour" and at and names[at - 1] == "age_days" and not options.ignores(header.labels[at]):
            names[at] = "age_hours"
        elif name in AGE_PARTS[1:] and not follows_an_age:  # the days of an illness, perhaps
            names[at] = "month" if unit == "month" and not {"date", "month"} & set(names) else None
    for at in header.free_columns(options) if "age" in names and "age_unit" not in names else ():
        if not names[at] and holds_age_units(header.sample(at)):
            names[at] = "age_unit"
    may_count = options.layout != "records" and not options.across
    if may_count and not {"count", "value", "day"} & set(names) and "year" in names:
        free = [at for at, name in enumerate(names) if not name and not options.ignores(header.labels[at])]
        figures = [at for at in free if header.holds_counts(at)]
        words = word_list("count_or_number") | word_list("total")
        if len(figures) == 1 and fold(header.labels[figures[0]]) in words:
            names[figures[0]] = "count"
    for at, label in enumerate(header.labels):
        if fold(label) == "series" and not names[at] and not options.ignores(label) and header.holds(at, _is_series):
            names[at] = "series"
    return names


def _may_be_dates(header: Header, at: int) -> bool:
    return not header.sample(at) or header.holds(at, lambda text: not is_number(text) and is_date(text))


def _are_labels(values: list[str]) -> bool:
    """Labels name a few series. A column with something else in each row describes the rows."""
    return len(set(values)) <= max(_MOST_LABELS, len(values) // 2)


def _is_series(text: str) -> bool:
    return text.count("/") in (1, 2) and event_term(text.split("/")[1]) is not None
