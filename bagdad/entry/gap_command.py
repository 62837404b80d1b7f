"""Declaring a gap without leaving a form."""

from collections.abc import Callable
from dataclasses import replace

from bagdad.coding.dates import DateReader
from bagdad.coding.names import FLOW_EVENTS
from bagdad.coding.periods import Months, month_text
from bagdad.entry.asking import Asker
from bagdad.entry.form import Command, Form
from bagdad.entry.sitting import Sitting
from bagdad.errors import UnreadableError, UsageError

_JOINING = ("a", "ad", "al", "to", "-")


def gap_command(sitting: Sitting, asker: Asker, then: Callable[[Form, Months], None] | None = None) -> Command:
    def declare(form: Form, text: str) -> None:
        if sitting.target.event not in FLOW_EVENTS:
            raise UsageError(f"{sitting.target.name} can have no gaps: only births, deaths and marriages do.")
        reader = sitting.target.conventions.reader
        if sitting.target.scheme.holds == "counts":  # their years always start in January
            reader = replace(reader, year_start="january")
        months, reason = _read_gap(text.split(), reader)
        sitting.commit(lambda step: step.declare_gap(months, reason or None))
        asker.say(f"Declared the gap {months}.")
        if then:
            then(form, months)

    return Command(":gap 1724-03 1724-06 lost", "declare a gap, with a reason if you like", declare)


def _read_gap(words: list[str], reader: DateReader) -> tuple[Months, str]:
    """Read `1630-06 1630-08 lost`, or `giugno 1630 agosto 1630 lost`. One end will do."""
    first, rest = _leading_month(words, reader)
    if first is None:
        raise UsageError("Name its first and last month, as in :gap 1724-03 1724-06 lost.")
    last, reason = _leading_month(rest[1:] if rest and rest[0] in _JOINING else rest, reader)
    if last is None:
        return Months.parse(first, first), " ".join(rest)
    return Months.parse(first, last), " ".join(reason)


def _leading_month(words: list[str], reader: DateReader) -> tuple[str | None, list[str]]:
    """Return the month that the words start with, if any, and the rest. In words, its year is the register's."""
    if words and words[0].replace("-", "").isdigit():
        return words[0], words[1:]
    text = " ".join(words[:2])
    try:
        date = reader.read(text)
    except UnreadableError:
        date = None
    if date is None or date.month is None:
        # A second end that is mistyped must not pass for the reason.
        if words and (words[0][0].isdigit() or (len(words) > 1 and words[1].isdigit())):
            raise UsageError(f'"{text}" is not a month. Write it as 1774-03, or as March 1774.')
        return None, words
    if date.year is None or date.problem:
        raise UsageError(f'"{text}" lies in two years of this register. Write it as 1774-03, counting from January.')
    return month_text(12 * date.year + date.month - 1), words[2:]
