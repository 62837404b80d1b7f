"""A package's `readings.csv`: how each text of its acts was read, so that no other bank need guess.

A row without an `id` holds for every act with that text. Plain free text has no row.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from bagdad.coding.ages import Age
from bagdad.coding.calendars import CALENDARS
from bagdad.coding.codes import UNKNOWN_CODE, Term
from bagdad.coding.dates import LAST_YEAR, WrittenDate
from bagdad.coding.formulas import unguarded
from bagdad.coding.schemes import Scheme, Variable
from bagdad.coding.slips import EMENDED
from bagdad.store.readings import Reading
from bagdad.store.rows import Rows

MEANINGS = {
    "series": "The series, as in records.csv.",
    "variable": "The variable that the text is a value of.",
    "id": "The one act that was read so. Empty for all the other acts with this text.",
    "written": "The text, as in records.csv.",
    "calendar": "A date's calendar.",
    "year": "A date's year, from 1 January.",
    "month": "A date's month.",
    "day": "A date's day.",
    "earliest": "A date's first possible Julian day number, or an age's fewest days.",
    "latest": "A date's last possible Julian day number, or an age's most days.",
    "code": "The standard code; or stillborn, for an age.",
    "local_code": "The scheme's own refinement of the code.",
    "doubtful": "Whether the transcriber marked the value as doubtful.",
    "problem": "unread, impossible-day or ambiguous-year.",
}

_PROBLEMS = (None, "unread", "impossible-day", "ambiguous-year", EMENDED)
_MOST_DAYS = 2**31 - 1


def reading_rows(series: str, scheme: Scheme, rows: Rows) -> Iterator[dict[str, Any]]:
    for variable in (variable for variable in scheme.variables if variable.name in rows.columns):
        column = rows.columns[variable.name]
        by_text: dict[str, Counter[Reading]] = defaultdict(Counter)
        for reading, acts in zip(column.values, np.bincount(column.codes).tolist(), strict=False):
            if reading and acts:
                by_text[reading.written][reading] += acts
        usual: set[Reading] = set()
        key = {"series": series, "variable": variable.name}
        for text, readings in by_text.items():
            commonest = readings.most_common(1)[0][0]
            if text or variable.name == "date":  # any other blank cell is no value, as a rule
                usual.add(commonest)
                if commonest != Term(text):
                    yield key | _cells(commonest)
        for row in np.flatnonzero(column.where(lambda one, usual=usual: one and one not in usual)).tolist():  # type: ignore[misc]
            yield key | {"id": int(rows.id[row])} | _cells(column[row])


@dataclass(frozen=True)
class ListedReadings:
    """Both are by series and variable; then by the text, or by the act's id."""

    by_text: dict[tuple[str, str], dict[str, Reading]] = field(default_factory=dict)
    by_act: dict[tuple[str, str], dict[str, Reading]] = field(default_factory=dict)

    @classmethod
    def of(cls, rows: Iterable[Mapping[str, str]], schemes: Mapping[str, Scheme]) -> Self:
        """Raise `ValueError` or `LookupError` for a row that no bank could have written."""
        listed = cls()
        for row in rows:
            variable = schemes[row["series"]].variable(row["variable"])
            if variable is None:
                raise KeyError(row["variable"])
            reading = _reading(variable, row)
            table = listed.by_act if row["id"] else listed.by_text
            table.setdefault((row["series"], variable.name), {})[row["id"] or reading.written] = reading
        return listed


def _cells(reading: Reading) -> dict[str, Any]:
    cells: dict[str, Any] = {name: getattr(reading, name) for name in MEANINGS if hasattr(reading, name)}
    if isinstance(reading, Age):
        cells |= {"earliest": reading.min_days, "latest": reading.max_days}
        cells["code"] = "stillborn" if reading.stillborn else None
    return cells


def _reading(variable: Variable, row: Mapping[str, str]) -> Reading:
    written = unguarded(row["written"])
    doubtful = row["doubtful"] == "true"
    problem = _among(row["problem"] or None, _PROBLEMS)
    earliest = _number(row["earliest"], 0, _MOST_DAYS)
    latest = _number(row["latest"], earliest or 0, _MOST_DAYS)
    if variable.kind == "date":
        calendar = _among(row["calendar"], (*CALENDARS, "republican"))
        parts = (_number(row["year"], 1, LAST_YEAR + 1), _number(row["month"], 1, 12), _number(row["day"], 1, 31))
        return WrittenDate(written, calendar, *parts, earliest, latest, doubtful, problem)
    if variable.kind == "age":
        return Age(written, earliest, latest, row["code"] == "stillborn", doubtful, problem)
    code = unguarded(row["code"]) or None
    local_code = _among(unguarded(row["local_code"]) or None, (None, *dict(variable.local_codes)))
    if variable.kind == "code":
        _among(code, (*variable.codes, UNKNOWN_CODE))
    return Term(written, code, doubtful, problem, local_code)


def _number(text: str, least: int, most: int) -> int | None:
    if text and not least <= int(text) <= most:
        raise ValueError(text)
    return int(text) if text else None


def _among(value: Any, allowed: Iterable[object]) -> Any:
    if value not in allowed:
        raise ValueError(value)
    return value
