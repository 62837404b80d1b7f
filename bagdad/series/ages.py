"""The one reading of age: what a row states, sharpened by its date or year of birth. See `HeldSeries.ages`."""

import numpy as np

from bagdad.coding.ages import Age, days_at_birthday
from bagdad.coding.column import Column, combine
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR
from bagdad.engines.arrays import BoolArray, IntArray
from bagdad.store.rows import Rows

BIRTH_VARIABLES = ("birth_date", "birth_year")  # of records, and of counts

_STILLBORN = Age("", stillborn=True)
_NOT_YET, _CANNOT_TELL, _PASSED = -1, 0, 1  # the birthday, in the year of a row


def ages_of(rows: Rows, *, census: bool, keep_single_ages: bool = False) -> Column[Age | None]:
    """Return each row's age. Where a stated age and a birth date disagree, the date wins.

    An age that the date changes is in whole years, and has no text. Under `keep_single_ages` the date is heeded only
    where the stated age is vague or unknown.
    """
    ages: Column[Age | None] = rows.column("age")
    if any(name in rows.columns for name in BIRTH_VARIABLES):
        birthday = birthdays(rows)
        if keep_single_ages:
            birthday[ages.where(lambda age: age and age.years is not None)] = UNKNOWN
        ages = _by_birth(ages, birthday, _birthday_passed(rows, census=census))
    stillborn = rows.column("vitality").where(lambda term: term and term.code == "stillborn")
    if stillborn.any():
        ages = Column(np.where(stillborn, np.int32(len(ages.values)), ages.codes), [*ages.values, _STILLBORN])
        ages = ages.take(np.arange(len(rows)))  # drops the ages that only the stillborn had
    return ages


def birthdays(rows: Rows) -> IntArray:
    """Return the age that each row's cohort reaches in the row's year; UNKNOWN without a year of birth."""
    born = _part_of_birth(rows, "year")
    usable = (born != UNKNOWN) & (born <= rows.year) & (rows.year == rows.last_year)
    return np.where(usable, rows.year - born, UNKNOWN)


def _part_of_birth(rows: Rows, part: str) -> IntArray:
    born = rows.column("birth_date" if "birth_date" in rows.columns else "birth_year")
    return born.array(lambda date: (date and getattr(date, part)) or UNKNOWN, np.int64)


def _birthday_passed(rows: Rows, *, census: bool) -> IntArray:
    month = rows.month
    day = rows.day
    if census:
        # A stated age says more about the day of a census than the convention of 1 January does.
        at_new_year = (month <= WHOLE_YEAR) & ~rows.column("age").where(lambda age: age and age.min_years is not None)
        month = np.where(at_new_year, 1, month)
        day = np.where(at_new_year | ((month == 1) & (day == UNKNOWN)), 1, day)
    birth_month = _part_of_birth(rows, "month")
    birth_day = _part_of_birth(rows, "day")
    months_known: BoolArray = (birth_month > WHOLE_YEAR) & (month > WHOLE_YEAR)
    passed = np.where(months_known, np.sign(month - birth_month), _CANNOT_TELL)
    by_day = months_known & (month == birth_month) & (day != UNKNOWN) & (birth_day != UNKNOWN)
    passed[by_day] = np.where(day >= birth_day, _PASSED, _NOT_YET)[by_day]
    if census:
        passed[(passed == _CANNOT_TELL) & (month == 1) & (day == 1)] = _NOT_YET
        passed[(month == 12) & (day == 31)] = _PASSED
    return passed


def _by_birth(stated: Column[Age | None], birthday: IntArray, passed: IntArray) -> Column[Age | None]:
    """Work out each distinct case once."""
    birthday_column = Column(birthday - UNKNOWN, range(UNKNOWN, int(birthday.max(initial=0)) + 1))
    passed_column = Column(passed - _NOT_YET, (_NOT_YET, _CANNOT_TELL, _PASSED))
    return combine(stated, birthday_column, passed_column).map(lambda case: _sharpened(*case))


def _sharpened(stated: Age | None, birthday: int, passed: int) -> Age | None:
    if birthday == UNKNOWN or (stated and stated.stillborn):
        return stated
    youngest = birthday if passed == _PASSED else max(birthday - 1, 0)
    oldest = max(birthday - 1, 0) if passed == _NOT_YET else birthday
    if stated and stated.min_years is not None:
        first = max(youngest, stated.min_years)
        last = oldest if stated.max_years is None else min(oldest, stated.max_years)
        if (first, last) == (stated.min_years, stated.max_years):
            return stated
        if first <= last:
            return _in_years(first, last)
    return _in_years(youngest, oldest)


def _in_years(first: int, last: int) -> Age:
    return Age("", min_days=days_at_birthday(first), max_days=days_at_birthday(last + 1) - 1)
