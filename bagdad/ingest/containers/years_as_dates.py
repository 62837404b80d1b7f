"""A year that is typed into a cell formatted for dates becomes a day number: 1881 shows as 23 February 1905."""

import re
from collections.abc import Sequence
from datetime import date

_DAY_ZERO = date(1899, 12, 30).toordinal()
_YEARS = range(1300, 2031)  # as day numbers, July 1903 to July 1905
_YEARS_AROUND = range(1900, 1909)
_YEAR = re.compile(r"(?<![0-9])[12][0-9]{3}(?![0-9])")
_NEXT_TO = 2  # years
_WITHIN_REACH = 100  # years


def year_typed(cell: object) -> int | None:
    """Return the year that would show as a cell's date, if any would."""
    number = cell.toordinal() - _DAY_ZERO if isinstance(cell, date) else 0
    return number if number in _YEARS else None


def years_made_dates(column: Sequence[object]) -> list[int]:
    """Return the rows whose date is more likely a year. The column's other dates show whether 1905 is likely."""
    suspects = {row: year for row, year in enumerate(map(year_typed, column)) if year}
    others = {row: year for row, year in enumerate(map(_year_shown, column)) if year and row not in suspects}
    if not others:
        return list(suspects)
    if not any(year in _YEARS_AROUND for year in others.values()):
        reach = range(min(others.values()) - _WITHIN_REACH, max(others.values()) + _WITHIN_REACH + 1)
        return [row for row, year in suspects.items() if year in reach]

    def fits_its_neighbours(row: int, year: int) -> bool:
        around = [others[near] for near in (row - 1, row + 1) if near in others]
        return bool(around) and all(abs(near - year) <= _NEXT_TO and near not in _YEARS_AROUND for near in around)

    return [row for row, year in suspects.items() if fits_its_neighbours(row, year)]


def _year_shown(cell: object) -> int | None:
    if isinstance(cell, date):
        return cell.year
    found = _YEAR.search(str(cell))
    return int(found[0]) if found else None
