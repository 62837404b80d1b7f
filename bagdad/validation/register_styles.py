"""Stored dates against the calendar and the year start that their registers' cards give."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial

import numpy as np

from bagdad.coding.calendars import first_day
from bagdad.coding.dates import DATE_ORDERS, DateReader, WrittenDate
from bagdad.coding.notes import Note
from bagdad.coding.phrases import counted
from bagdad.engines.arrays import BoolArray
from bagdad.errors import UnreadableError
from bagdad.store.links import Register
from bagdad.store.rows import Rows
from bagdad.validation import checks
from bagdad.validation.checks import Hit

_YEAR = re.compile(r"[0-9]{4}")
_DUAL_YEAR = re.compile(r"[0-9]{4}/[0-9_*]")


def style_of(register: Register) -> str:
    """Return `Julian calendar, Florentine year until 1749`, or as much of it as the card gives."""
    parts = []
    if register.calendar:
        parts.append(f"{register.calendar.title()} calendar")
    if register.year_start:
        until = f" until {register.year_start_until}" if register.year_start_until else ""
        parts.append(f"{register.year_start.title()} year{until}")
    return ", ".join(parts)


def may_hold(register: Register, rows: Rows) -> BoolArray:
    """Whether each act is of the register's years, under whichever year start it was read."""
    as_written = (rows.year >= (register.first_year or 0)) & (rows.year <= (register.last_year or rows.year))
    as_ours = (rows.last_month >= register.months.first) & (rows.first_month <= register.months.last)
    return rows.dated & (as_written | as_ours)


def misread_acts(rows: Rows, registers: Sequence[Register]) -> BoolArray:
    """Whether each act has a date that every register of its years would read otherwise."""
    held = np.zeros(len(rows), dtype=np.bool_)
    agreed = held.copy()
    if "date" not in rows.columns or not any(register.conventions for register in registers):
        return held
    for register in registers:
        own = may_hold(register, rows)
        held |= own
        agreed[own] |= ~rows.columns["date"].take(own).where(partial(_is_misread, register))
    return held & ~agreed


def style_hits(rows: Rows, registers: Sequence[Register]) -> Iterator[Hit]:
    """One hit for each file or sitting, at its first such act."""
    misread = misread_acts(rows, registers)
    for file_id in np.unique(rows.file_id[misread]):
        acts = np.flatnonzero(misread & (rows.file_id == file_id))
        register = next(one for one in registers if may_hold(one, rows.take(acts[:1]))[0])
        message = (
            f"The card of {register.id} says: {style_of(register)}. This file or sitting has "
            f'{counted(len(acts), "date")} read otherwise, from "{rows.columns["date"][acts[0]].written}" on.'
        )
        yield Hit(checks.REGISTER_STYLE, int(acts[0]), (f"register={register.id}",), message)


def disagreement(series: str, rows: Rows, register: Register) -> Note | None:
    """Warn if a series has acts that the register would read otherwise."""
    acts = np.flatnonzero(misread_acts(rows, [register]))
    if not len(acts):
        return None
    return Note.warning(
        "register-style",
        f"the card of {register.id} says: {style_of(register)}. But {series} has {counted(len(acts), 'stored date')} "
        f'read otherwise, such as "{rows.columns["date"][acts[0]].written}". '
        f"To see what would move: `bagdad reread {series} --source {register.id} --dry-run`",
    )


def _is_misread(register: Register, date: WrittenDate) -> bool:
    if date.year is None or date.calendar == "republican":
        return False
    month = (date.year, date.month or 1)
    if register.calendar and first_day(register.calendar, *month) != first_day(date.calendar, *month):
        return True
    return bool(register.year_start) and _is_a_year_out(register, date, date.year)


def _is_a_year_out(register: Register, date: WrittenDate, year: int) -> bool:
    """A date that is further out was corrected, as a slip of the pen."""
    readers = [
        DateReader(date.calendar, order, year // 100 * 100, register.year_start or "", register.year_start_until)
        for order in DATE_ORDERS
    ]
    is_suspect = False
    written = _YEAR.findall(date.written)
    if len(written) == 1 and not _DUAL_YEAR.search(date.written):  # as a rule, and then the text need not be parsed
        shifts = readers[0].year_shifts(int(written[0]), date.month, date.day)
        is_suspect = min(abs(int(written[0]) + shift - year) for shift in shifts) == 1
        if not is_suspect:
            return False
    for reader in readers:
        with suppress(UnreadableError):
            other = reader.read(date.written)
            if other.year and (other.month, other.day) == (date.month, date.day):
                return abs(other.year - year) == 1
    return is_suspect
