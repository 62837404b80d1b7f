"""One stored count as the fields of a form, and back."""

import math
from collections.abc import Mapping
from typing import Any

from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.dates import DateReader, read_month
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, read_period, years_text
from bagdad.coding.vocabulary import Vocabulary
from bagdad.entry.asking import BLANK
from bagdad.entry.count_form import figure_answer, read_figure
from bagdad.entry.counts import cell_at, period_at, refuse_faulty_counts
from bagdad.entry.fields import answer_of, field_of
from bagdad.entry.form import Answer, Answers, Field
from bagdad.entry.sitting import Step
from bagdad.entry.target import Target
from bagdad.errors import UnreadableError, UsageError
from bagdad.ingest.values.recoding import readers_as_stored
from bagdad.store.readings import ReadingWriter
from bagdad.store.row_changes import Fields
from bagdad.store.rows import UNREAD_COUNT, UNREAD_PERIOD, Rows


def count_fields(target: Target, *, by_day: bool = False, settings: Mapping[str, Any] | None = None) -> list[Field]:
    """`settings` are those of the file that a count came from, so that a correction is read as the count was."""
    settings = settings or {}
    vocabulary = Vocabulary.of(settings.get("language"), settings.get("words"))
    signed = target.event == "indicator"
    fields = [
        Field("count", "count", lambda text, _: read_figure(text, signed=signed), "A number; - if it is missing."),
        Field("year", "year", _year, "1724, or a span such as 1781-1790."),
        Field(
            "month",
            "month",
            vocabulary.applied_to(_month),
            "1 to 12; - for the whole year; unknown for the events without a month.",
        ),
        *([Field("day", "day", _day, "1 to 31, or -.")] if by_day or target.event == "population" else []),
    ]
    readers = readers_as_stored(target.scheme, settings)
    return fields + [field_of(one, DateReader(), None, (), readers.get(one.name)) for one in target.scheme.variables]


def known_answers(rows: Rows, row: int) -> Answers:
    period = period_at(rows, row)
    unread_period, unread_count = (rows.column(name)[row] for name in (UNREAD_PERIOD, UNREAD_COUNT))
    answers = {name: answer_of(reading) for name, reading in cell_at(rows, row).items()}
    answers["count"] = Answer(unread_count.written) if unread_count else figure_answer(float(rows.value[row]))
    if unread_period:
        return answers | {"year": Answer(unread_period.written)}
    answers["year"] = _year(years_text(period.year, period.last_year), {})
    answers["month"] = _month({UNKNOWN: UNKNOWN_CODE, WHOLE_YEAR: ""}.get(period.month, str(period.month)), {})
    return answers | ({"day": _day(str(period.day), {})} if period.day != UNKNOWN else {})


def store_count(step: Step, edits: Mapping[int, tuple[Answers, Answers]]) -> None:
    """Change each row from its old answers to its new ones, unless something would then be counted twice."""
    writer = ReadingWriter(step.connection)
    for row_id, (old, new) in edits.items():
        changed = [name for name in new if new[name].text != old.get(name, Answer("")).text]
        fields = _period_fields(new) if {"year", "month", "day"} & set(changed) else {}
        if "count" in changed:
            fields |= {"value": None if math.isnan(new["count"].value) else new["count"].value, UNREAD_COUNT: None}
        for name in (name for name in changed if step.series.scheme.variable(name)):
            fields[name] = int(writer.ids_of([new[name].value])[0]) or None
        if fields:
            step.change(row_id, fields)
    refuse_faulty_counts(step, None)


def _period_fields(answers: Answers) -> Fields:
    period, month, day = (answers.get(name, Answer("")).value for name in ("year", "month", "day"))
    if period is None or (month and period.last_year != period.year) or (day and (month or 0) <= WHOLE_YEAR):
        raise UsageError("That is not one period. Give a year; a span has no month, and a day needs one.")
    return {
        "year": period.year,
        "last_year": period.last_year if period.last_year != period.year else None,
        "month": month if month != UNKNOWN else None,
        "month_unknown": month == UNKNOWN or None,
        "day": day,
        UNREAD_PERIOD: None,
    }


def _year(text: str, _: Answers) -> Answer:
    return Answer(text, read_period(text, "spans"))


def _month(text: str, _: Answers) -> Answer:
    if text in ("", BLANK):
        return Answer("", None, "the whole year")
    month = read_month(text)
    return Answer(str(month or UNKNOWN_CODE), month or UNKNOWN)


def _day(text: str, _: Answers) -> Answer:
    if text in ("", BLANK):
        return Answer("")
    if text not in map(str, range(1, 32)):
        raise UnreadableError("is no day")
    return Answer(text, int(text))
