"""The coherence of one act. With vague dates or ages, a rule fires only if every reading conflicts."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from bagdad.coding.ages import Age, completed_years
from bagdad.coding.calendars import gregorian_date
from bagdad.coding.codes import Term
from bagdad.coding.column import Column, combine
from bagdad.coding.dates import WrittenDate
from bagdad.coding.periods import years_text
from bagdad.coding.schemes import Scheme
from bagdad.store.rows import UNREAD_COUNT, UNREAD_PERIOD
from bagdad.validation import checks
from bagdad.validation.checks import Check, Hit
from bagdad.validation.thresholds import Thresholds

Test = Callable[..., str | None]

_DAYS_OF_JULIAN_LAG = 15
_DATES = ("date", "birth_date")
_SPOUSE_AGES = ("groom_age", "bride_age")
_AGES = ("age", "mother_age", *_SPOUSE_AGES)


@dataclass(frozen=True)
class ActRule:
    """`test` takes the thresholds and the readings of `variables`, and says what is wrong, if anything."""

    check: Check
    variables: tuple[str, ...]
    test: Test


_RULES_FOR_RECORDS: list[ActRule] = []


def _rule(check: Check, *uses: str | tuple[str, ...]) -> Callable[[Test], Test]:
    """Register a test once for each variable, or tuple of variables, that it applies to."""

    def register(test: Test) -> Test:
        _RULES_FOR_RECORDS.extend(ActRule(check, (use,) if isinstance(use, str) else use, test) for use in uses)
        return test

    return register


def act_hits(columns: Mapping[str, Column[Any]], scheme: Scheme, limits: Thresholds) -> Iterator[Hit]:
    """Run each rule once on each distinct combination of the readings that it needs."""
    for rule in _rules_for(scheme):
        if not all(variable in columns for variable in rule.variables):
            continue
        used = [columns[variable] for variable in rule.variables]
        messages = _messages(rule.test, limits, used)
        subject = rule.variables[0].replace("_", " ")
        for row in np.flatnonzero(messages.where(bool)).tolist():
            values = tuple(f"{name}={column[row].written}" for name, column in zip(rule.variables, used, strict=True))
            yield Hit(rule.check, row, values, f'The {subject} "{used[0][row].written}" {messages[row]}.')


def _messages(test: Test, limits: Thresholds, columns: list[Column[Any]]) -> Column[str | None]:
    if len(columns) == 1:  # the usual case, and a large file has a hundred thousand distinct dates
        return Column(columns[0].codes, [test(limits, one) if one else None for one in columns[0].values])
    return combine(*columns).map(lambda case: test(limits, *case) if all(case) else None)


def _rules_for(scheme: Scheme) -> list[ActRule]:
    rules = [
        ActRule(checks.UNREAD_VALUE, (variable.name,), _unread)
        for variable in scheme.variables
        if variable.name != "date"
    ]
    if scheme.holds == "records":
        return rules + _RULES_FOR_RECORDS
    return rules + [ActRule(checks.UNREAD_ROW, (name,), _unread) for name in (UNREAD_PERIOD, UNREAD_COUNT)]


@_rule(checks.UNREAD_ROW, "date")
def _unread(_: Thresholds, reading: WrittenDate | Age | Term) -> str | None:
    return "could not be read" if reading.problem == "unread" else None


@_rule(checks.UNDATED, "date")
def _undated(_: Thresholds, date: WrittenDate) -> str | None:
    if date.year is not None or date.problem == "unread":
        return None
    years = possible_years(date)
    return f"is known only to the years {years_text(*years)}" if years else "gives no year"


@_rule(checks.IMPOSSIBLE_DAY, *_DATES)
def _impossible_day(_: Thresholds, date: WrittenDate) -> str | None:
    return f"does not exist in the {date.calendar.title()} calendar" if date.problem == "impossible-day" else None


@_rule(checks.AMBIGUOUS_YEAR, *_DATES)
def _ambiguous_year(_: Thresholds, date: WrittenDate) -> str | None:
    return f"fits two years, and counts in {date.year}" if date.problem == "ambiguous-year" else None


@_rule(checks.DATE_ORDER, ("date", "birth_date"))
def _before_birth(_: Thresholds, date: WrittenDate, birth: WrittenDate) -> str | None:
    lived = _days_between(birth, date)
    return f'comes before the birth date "{birth.written}"' if lived and lived[1] < 0 else None


@_rule(checks.MARRIED_CHILD, ("age", "marital_status"))
def _married_child(limits: Thresholds, age: Age, status: Term) -> str | None:
    if status.code in ("married", "widowed") and _is_under(age, limits.married_age):
        return f"is under {limits.married_age}, yet the person is {status.code}"
    return None


@_rule(checks.MARRIED_CHILD, *_SPOUSE_AGES)
def _child_spouse(limits: Thresholds, age: Age) -> str | None:
    return f"is under {limits.married_age}" if _is_under(age, limits.married_age) else None


@_rule(checks.MARRIED_CHILD, ("birth_date", "date", "marital_status"))
def _married_child_by_dates(limits: Thresholds, birth: WrittenDate, date: WrittenDate, status: Term) -> str | None:
    lived = _days_between(birth, date)
    if status.code in ("married", "widowed") and lived and 0 <= completed_years(lived[1]) < limits.married_age:
        return f'gives an age under {limits.married_age} on "{date.written}", yet the person is {status.code}'
    return None


@_rule(checks.STILLBORN_WITH_AGE, ("age", "vitality"))
def _stillborn_with_age(_: Thresholds, age: Age, vitality: Term) -> str | None:
    return "is given for a stillborn child" if vitality.code == "stillborn" and age.min_days else None


@_rule(checks.AGE_IMPOSSIBLE, *_AGES)
def _impossible_age(limits: Thresholds, age: Age) -> str | None:
    return f"is over {limits.possible_age}" if _is_over(age, limits.possible_age) else None


@_rule(checks.AGE_IMPOSSIBLE, ("birth_date", "date"))
def _impossible_age_by_dates(limits: Thresholds, birth: WrittenDate, date: WrittenDate) -> str | None:
    lived = _days_between(birth, date)
    if lived and completed_years(lived[0]) > limits.possible_age:
        return f'gives an age over {limits.possible_age} on "{date.written}"'
    return None


@_rule(checks.AGE_EXTREME, "age", *_SPOUSE_AGES)
def _very_old(limits: Thresholds, age: Age) -> str | None:
    extreme = _is_over(age, limits.extreme_age) and not _is_over(age, limits.possible_age)
    return f"is over {limits.extreme_age}" if extreme else None


@_rule(checks.AGE_EXTREME, *_SPOUSE_AGES)
def _very_young_spouse(limits: Thresholds, age: Age) -> str | None:
    extreme = _is_under(age, limits.youngest_spouse) and not _is_under(age, limits.married_age)
    return f"is under {limits.youngest_spouse}" if extreme else None


@_rule(checks.AGE_EXTREME, "mother_age")
def _unlikely_mother(limits: Thresholds, age: Age) -> str | None:
    too_old = _is_over(age, limits.oldest_mother) and not _is_over(age, limits.possible_age)
    if too_old or _is_under(age, limits.youngest_mother):
        return f"is outside {limits.youngest_mother}-{limits.oldest_mother}"
    return None


@_rule(checks.AGE_MISMATCH, ("age", "birth_date", "date"))
def _age_against_dates(limits: Thresholds, age: Age, birth: WrittenDate, date: WrittenDate) -> str | None:
    lived = _days_between(birth, date)
    if not lived or lived[1] < 0 or age.min_days is None:
        return None
    too_young = age.max_days is not None and age.max_days + limits.age_slack_days < lived[0]
    if too_young or age.min_days - limits.age_slack_days > lived[1]:
        return f'does not fit the birth date "{birth.written}" and the date "{date.written}"'
    return None


def possible_years(date: WrittenDate) -> tuple[int, int] | None:
    """Return the first and the last year of a date such as `172_`."""
    if date.earliest is None or date.latest is None:
        return None
    # The ends are moved inwards, since a Julian year starts and ends some days off ours.
    lag = 0 if date.calendar in ("gregorian", "republican") else _DAYS_OF_JULIAN_LAG
    return gregorian_date(date.earliest + lag)[0], gregorian_date(date.latest - lag)[0]


def _days_between(start: WrittenDate, end: WrittenDate) -> tuple[int, int] | None:
    """Return the fewest and the most days that can lie between two dates."""
    if start.earliest is None or start.latest is None or end.earliest is None or end.latest is None:
        return None
    return end.earliest - start.latest, end.latest - start.earliest


def _is_under(age: Age, years: int) -> bool:
    return age.max_years is not None and age.max_years < years


def _is_over(age: Age, years: int) -> bool:
    return age.min_years is not None and age.min_years > years
