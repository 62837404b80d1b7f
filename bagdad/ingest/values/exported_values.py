"""The values of exported acts. Each has its text and its numbers or its code; where they disagree, those win."""

from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import product

from bagdad.coding.ages import AGE_RECKONINGS, Age, read_age
from bagdad.coding.calendars import CALENDARS, YEAR_STARTS
from bagdad.coding.codes import UNKNOWN_CODE, Term
from bagdad.coding.dates import DATE_ORDERS, DateReader, WrittenDate
from bagdad.coding.schemes import Variable
from bagdad.coding.words import is_doubtful
from bagdad.errors import UnreadableError


class ExportedDates:
    """Finds the year start and the order under which a date's text gives its numbers."""

    def __init__(self) -> None:
        self._styles = list(product(YEAR_STARTS, DATE_ORDERS))
        self._used: Counter[tuple[str, str, str]] = Counter()

    @property
    def settings(self) -> dict[str, str]:
        """The conventions of most of the dates, so that a later correction is read as they were."""
        if not self._used:
            return {}
        calendar, year_start, order = self._used.most_common(1)[0][0]
        settings = {"calendar": calendar, "year_start": year_start, "date_order": order}
        return {name: value for name, value in settings.items() if value not in ("january", "dmy")}

    def read(self, text: str, calendar: str, numbers: Sequence[str]) -> WrittenDate:
        """`numbers` are the year, the month and the day."""
        if calendar not in (*CALENDARS, "republican", ""):
            raise UnreadableError("has a calendar that is not known")
        calendar = calendar if calendar in CALENDARS else "gregorian"
        stated = DateReader(calendar).read_parts(*(numbers[0] and numbers[0].zfill(4), *numbers[1:]))
        century = stated.year and stated.year // 100 * 100
        for style in self._styles:
            year_start, order = style
            with suppress(UnreadableError):
                date = DateReader(calendar, order, century, year_start).read(text)
                if not any(numbers) or (date.year, date.month, date.day) == (stated.year, stated.month, stated.day):
                    self._prefer(style)
                    self._used[calendar, year_start, order] += 1
                    return date
        if not any(numbers):
            return WrittenDate(text, calendar, problem="unread")
        return replace(stated, written=text or stated.written, doubtful=is_doubtful(text))

    def _prefer(self, style: tuple[str, str]) -> None:
        """The next date is likely to be written in the same way."""
        if style != self._styles[0]:
            self._styles.sort(key=lambda other: (other[0] != style[0], other[1] != style[1]))


def exported_age(variable: Variable, text: str, start: str, width: str) -> Age | None:
    if not all(number.isdecimal() and len(number) < 4 for number in (start, width) if number):
        raise UnreadableError("has a start or a width that is no number of years")
    if not start:
        return read_age(text, words=variable.words, reckoning=variable.reckoning) if text else None
    years = (int(start), int(start) + int(width) - 1 if width else None)
    for reckoning in (variable.reckoning, *AGE_RECKONINGS):
        age = read_age(text, words=variable.words, reckoning=reckoning)
        if (age.min_years, age.max_years) == years:
            return age
    age = read_age(f"{start}+" if not width else start if width == "1" else f"{start}-{years[1]}")
    return replace(age, written=text or age.written, doubtful=is_doubtful(text))


def exported_term(variable: Variable, text: str, code: str, local_code: str) -> Term | None:
    if not text and code in ("", UNKNOWN_CODE):
        return None
    term = variable.read(text)
    assert isinstance(term, Term)
    if not code or (text and (term.code, term.local_code or "") == (code, local_code)):
        return term
    meant = variable.read(local_code if local_code in dict(variable.local_codes) else code)
    assert isinstance(meant, Term)
    if meant.problem:
        raise UnreadableError("has a code that is not known")
    return replace(meant, written=text or code, doubtful=is_doubtful(text))
