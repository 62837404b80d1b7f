"""The periods and figures of the Counts layout."""

from dataclasses import replace
from functools import partial
from operator import attrgetter
from typing import Any

import numpy as np

from bagdad.coding.codes import Term
from bagdad.coding.column import Column, Positions, combine, renumber, smallest_type
from bagdad.coding.dates import DateReader, WrittenDate, read_month
from bagdad.coding.headers import header_meaning
from bagdad.coding.numbers import decimal_mark_shown, read_number
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, Period, period_kind_shown, read_period
from bagdad.engines.arrays import IntArray
from bagdad.errors import UnreadableError
from bagdad.ingest.doubts import dashes_note, thousands_warning
from bagdad.ingest.values.dated_counts import as_their_dates_show, end_of_week
from bagdad.ingest.values.figures import Figures
from bagdad.ingest.values.readings import ValueReader
from bagdad.store.rows import UNREAD_COUNT, UNREAD_PERIOD

_PERIOD_COLUMNS = ("year", "last_year", "month", "day")
_PERIOD_KINDS = {"months": "is a month", "spans": "is a span of years", "either": "could be a month or a span of years"}
_DECIMAL_MARKS = {
    "point": "has a decimal point",
    "comma": "has a decimal comma",
    "either": "could have decimals or thousands",
}
_FIELDS = attrgetter(*_PERIOD_COLUMNS)
_NO_PERIOD = Period(UNKNOWN, UNKNOWN)

# Each row's position in a table of periods, that table, and the texts of any that could not be read.
_ReadPeriods = tuple[Positions, IntArray, dict[str, Column[Term | None]]]


def read_counts(reader: ValueReader, readings: dict[str, Column[Any]]) -> Figures:
    """Read the period and the figure of each row. A `date` among the readings is taken out to serve as the period."""
    if "date" in readings:
        period_codes, periods, unread = _as_numbers(reader, *_periods_from_dates(reader, readings.pop("date")))
    else:
        kind = _kind_of_periods(reader)
        period_codes, periods, unread = _plain_months(reader, kind) or _as_numbers(reader, *_periods(reader, kind))
    figures = _figures(reader)
    if None in figures.values:
        unread[UNREAD_COUNT] = _unread_texts(reader.sheet.texts["count"], figures)
    numbers = np.array(figures.values, dtype=np.float64)  # None becomes NaN
    return Figures(period_codes, periods, figures.codes, numbers, unread)


def _as_numbers(reader: ValueReader, texts: Column[str], periods: Column[Period | None]) -> _ReadPeriods:
    periods = as_their_dates_show(reader, periods)
    unread = {UNREAD_PERIOD: _unread_texts(texts, periods)} if None in periods.values else {}
    fields = [_FIELDS(period or _NO_PERIOD) for period in periods.values]
    return periods.codes, np.array(fields, dtype=np.int64).reshape(-1, 4), unread


def _unread_texts(texts: Column[str], values: Column[object]) -> Column[Term | None]:
    pairs = zip(texts.values, values.values, strict=True)
    return Column(texts.codes, [Term(text, problem="unread") if value is None else None for text, value in pairs])


def _kind_of_periods(reader: ValueReader) -> str | None:
    remedy = "say which with --periods months or --periods spans."
    return reader.options.periods or reader.settle(["year"], period_kind_shown, _PERIOD_KINDS, remedy)


def _period_columns(reader: ValueReader) -> list[str]:
    return [name for name in (*_PERIOD_COLUMNS, "week") if name in reader.sheet.texts]


def _plain_months(reader: ValueReader, kind: str | None) -> _ReadPeriods | None:
    """Read a column of single years and one of months each by itself, which is far quicker than pair by pair.

    Return None if there is more to read or to refuse.
    """
    options = reader.options
    if _period_columns(reader) != ["year", "month"] or options.year_start not in (None, "january"):
        return None
    years, months = reader.sheet.texts["year"], reader.sheet.texts["month"]
    try:
        whole = [read_period(text, kind, options.century) for text in years.values]
        numbers = [(read_month(text) or UNKNOWN) if text else WHOLE_YEAR for text in months.values]
    except UnreadableError:
        return None
    if any(period.last_year != period.year or period.month != WHOLE_YEAR for period in whole):
        return None
    limit = len(whole) * len(numbers)
    pairs, codes = renumber(years.codes.astype(smallest_type(limit)) * len(numbers) + months.codes, limit)
    year = np.array([period.year for period in whole], dtype=np.int64)[pairs // len(numbers)]
    month = np.array(numbers, dtype=np.int64)[pairs % len(numbers)]
    return codes, np.column_stack([year, year, month, np.full_like(year, UNKNOWN)]), {}


def _periods(reader: ValueReader, kind: str | None) -> tuple[Column[str], Column[Period | None]]:
    sheet, options = reader.sheet, reader.options
    names = _period_columns(reader)
    cells = combine(*(sheet.texts[name] for name in names))
    texts = cells.map(lambda values: " ".join(values).strip())
    sources = [dict(zip(names, values, strict=True)) for values in cells.values]
    remedy = "Write a period as 1781, 1781-1790 or 1781-07, or keep such rows aside with --keep-unread."
    header = ", ".join(sheet.headers[name] for name in names)
    refused = set()
    if sheet.count_headers and "month" in names:  # in a grid a bad year is one fault, and not one for each month
        years = sheet.texts["year"]
        read = reader.parsed(
            sheet.headers["year"], years, years.values, partial(read_period, kind=kind, century=options.century), remedy
        )
        refused = {text for text, period in zip(years.values, read.values, strict=True) if period is None}

    def period_of(source: dict[str, str]) -> Period | None:
        if source["year"] in refused:
            return None
        period = _period(source, kind, options.century)
        if "week" not in source:
            return period
        return end_of_week(period.year, source["week"], options.calendar or sheet.calendar)

    periods = reader.parsed(header, texts, sources, period_of, remedy)
    if "week" in names:
        reader.notes["The weeks are numbered from 1 January, so week 1 is taken to end on 7 January."] = None
    if options.year_start in (None, "january"):
        return texts, periods
    pairs = zip(periods.values, sources, strict=True)
    placed = [
        period if "/" in source["year"] else _in_our_years(reader, reader.dates(), period) for period, source in pairs
    ]
    return texts, Column(periods.codes, placed)


def _in_our_years(reader: ValueReader, dates: DateReader, period: Period | None) -> Period | None:
    if period is None:
        return None
    shifts = dates.year_shifts(period.year, max(period.month, 0) or None, max(period.day, 0) or None)
    if len(shifts) > 1:
        reader.notes["Counts for a period in which the written year turns stay in the written year."] = None
        return period
    return replace(period, year=max(period.year + shifts[0], 1), last_year=max(period.last_year + shifts[0], 1))


def _period(cells: dict[str, str], kind: str | None, century: int | None) -> Period:
    """A blank month means the whole year. A month given as unknown means the events that lack one."""
    period = read_period(cells["year"], kind, century)
    year, last_year, month = period.year, period.last_year, period.month
    if cells.get("last_year"):
        last_year = read_period(cells["last_year"], kind, century).last_year
    if cells.get("month"):
        month = read_month(cells["month"]) or UNKNOWN
    day = cells.get("day", "").removesuffix(".0")
    if day and not (day.isascii() and day.isdigit() and len(day) <= 2 and 1 <= int(day) <= 31 and month > WHOLE_YEAR):
        raise UnreadableError("has a day that cannot be read")
    if last_year < year or (last_year > year and month != WHOLE_YEAR) or period.month not in (WHOLE_YEAR, month):
        raise UnreadableError("is not one period")
    return Period(year, last_year, month, int(day) if day else UNKNOWN)


def _periods_from_dates(reader: ValueReader, dates: Column[WrittenDate]) -> tuple[Column[str], Column[Period | None]]:
    def period(date: WrittenDate) -> Period | None:
        if date.problem == "unread":  # a fault already
            return None
        if date.year is None:
            raise UnreadableError("gives no year")
        return Period(date.year, date.year, date.month or WHOLE_YEAR, (date.month and date.day) or UNKNOWN)

    texts = reader.sheet.texts["date"]
    return texts, reader.parsed(reader.sheet.headers["date"], texts, dates.values, period, "Give each count its year.")


def _figures(reader: ValueReader) -> Column[float | None]:
    sheet, decimal = reader.sheet, reader.options.decimal
    texts = sheet.texts["count"]
    # Where commas separate the cells, a point is the decimal mark unless some figure shows otherwise.
    if (
        decimal is None
        and sheet.file.settings.get("separator") in ("comma", "spaces")
        and "comma" not in map(decimal_mark_shown, texts.values)
    ):
        decimal = "point"
        is_count = header_meaning(sheet.headers["count"]) != "value" and reader.options.event != "indicator"
        if is_count and sheet.missing is None and (warning := thousands_warning(sheet)):
            reader.notes[warning] = None
    if not reader.options.absent_is_zero and (note := dashes_note(sheet)):
        reader.notes[note] = None
    remedy = "say which mark is the decimal one, with --decimal point or --decimal comma."
    mark = decimal or reader.settle(["count"], decimal_mark_shown, _DECIMAL_MARKS, remedy) or "point"
    reader.settings["decimal"] = mark
    remedy = (
        "Write a number, leave the cell blank if the figure is missing, or keep such rows aside with --keep-unread."
    )
    return reader.parsed(
        sheet.count_headers or sheet.headers["count"], texts, texts.values, lambda text: read_number(text, mark), remedy
    )
