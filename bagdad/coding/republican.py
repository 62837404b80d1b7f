"""Dates of the French Republican calendar, which are known by their words."""

from functools import cache

from bagdad.coding.date_pieces import without_ordinal_ending
from bagdad.coding.numerals import whole_number
from bagdad.coding.words import meanings
from bagdad.errors import UnreadableError

_LAST_YEAR = 99  # it was kept to the year XIV, and again under the Commune, in LXXIX
_DAYS_A_MONTH = 30


def republican_days(pieces: list[str], *, year_alone: bool) -> tuple[int, int] | None:
    """Return the first and last day number that a date can mean, or None if it is not Republican.

    `year_alone` says that the text starts as `an IV` does.
    """
    months = meanings("republican_months")
    at = next((position for position, piece in enumerate(pieces) if piece in months), None)
    if at is None:
        year = _number(pieces) if year_alone else None
        return (_new_year(year), _new_year(year + 1) - 1) if year and year <= _LAST_YEAR else None
    year = _number(pieces[at + 1 :])
    if not year or year > _LAST_YEAR:
        raise UnreadableError("has no Republican year, such as an IV")
    first = _new_year(year) + _DAYS_A_MONTH * (int(months[pieces[at]]) - 1)
    last = min(first + _DAYS_A_MONTH, _new_year(year + 1)) - 1
    if at == 0 or (at == 1 and {"*", "_"} & set(pieces[0])):
        return first, last
    day = _number(pieces[:at])
    if not day or first + day - 1 > last:
        raise UnreadableError("has a day that the Republican calendar lacks")
    return first + day - 1, first + day - 1


def _number(pieces: list[str]) -> int | None:
    return whole_number(" ".join(map(without_ordinal_ending, pieces)))


@cache
def _new_year(year: int) -> int:
    """The year began on the day of the autumn equinox in Paris."""
    from convertdate import french_republican

    return int(french_republican.to_jd(year, 1, 1) + 0.5)
