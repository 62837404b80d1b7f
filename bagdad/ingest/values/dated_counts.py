"""What the dates of counts stand for: days, weeks, or whole months and years that are named by one of their days."""

from dataclasses import replace

import numpy as np

from bagdad.coding.calendars import first_day, last_day
from bagdad.coding.column import Column
from bagdad.coding.names import FLOW_EVENTS, event_of, event_term
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, Period
from bagdad.errors import UnreadableError
from bagdad.ingest.values.readings import ValueReader
from bagdad.series.short_periods import WEEK, day_numbers, step_of

_MOST_WEEKS = 53
_LEAST_LAST_DAY = 28
_YEARS_FIRST_AND_LAST_DAYS = ((1, 1), (12, 31))


def end_of_week(year: int, week: str, calendar: str) -> Period:
    """Week 1 ends on 7 January, and week 53 with the year, so that every week stays in its own year."""
    number = week.removesuffix(".0")
    if not (number.isascii() and number.isdecimal() and len(number) <= 2 and 1 <= int(number) <= _MOST_WEEKS):
        raise UnreadableError(f"has no week from 1 to {_MOST_WEEKS}")
    day = WEEK * int(number)
    for month in range(1, 13):
        # September 1752 keeps its 30 days here, since the numbers of weeks do not show where 11 were dropped.
        length = 30 if month == 9 else last_day(calendar, year, month) - first_day(calendar, year, month) + 1
        if day <= length:
            return Period(year, year, month, day)
        day -= length
    return Period(year, year, 12, 31)


def as_their_dates_show(reader: ValueReader, periods: Column[Period | None]) -> Column[Period | None]:
    """Return the periods, and say whether they are days or weeks. A population is counted on its very day."""
    dated = sorted({(one.year, one.month, one.day) for one in periods.values if one and one.day != UNKNOWN})
    if not dated or _events(reader) == {"population"}:
        return periods
    year, month, day = np.array(dated).T
    months = 12 * year + month - 1
    on_one_day = len(set(day)) == 1 or day.min() >= _LEAST_LAST_DAY
    if len(set(months)) == len(months) > 1 and on_one_day and "week" not in reader.sheet.texts:
        return _whole_periods(reader, periods, months, {date[1:] for date in dated})
    if _events(reader) <= set(FLOW_EVENTS):
        weekly = step_of(np.unique(day_numbers(months, day))) == WEEK
        text = "weekly. Each goes to the month of its date, which is taken as the week's last day"
        reader.notes[f"The counts are {text if weekly else 'daily'}. A month that lacks some is partial."] = None
    return periods


def _events(reader: ValueReader) -> set[str]:
    sheet = reader.sheet
    words = sheet.texts["event"].values if "event" in sheet.texts else [sheet.event or reader.options.event or ""]
    return {event_of(event_term(word) or "") for word in words}


def _whole_periods(
    reader: ValueReader, periods: Column[Period | None], months: np.ndarray, days_of_the_year: set[tuple[int, int]]
) -> Column[Period | None]:
    """Programs write January 1700, or 1700 itself, as 1700-01-01."""
    step = int(np.gcd.reduce(np.diff(months)))
    if step == 1:
        reader.notes["Each month has one date, so its count is taken as the whole month's."] = None
        return periods.map(lambda period: period and replace(period, day=UNKNOWN))
    if step == 12 and days_of_the_year <= set(_YEARS_FIRST_AND_LAST_DAYS):
        reader.notes["Each year has one date, so its count is taken as the whole year's."] = None
        return periods.map(lambda period: period and replace(period, month=WHOLE_YEAR, day=UNKNOWN))
    reader.faults.add(
        f"{reader.sheet.file.name}: its dates lie {step} months apart, so it is not clear what period each one counts.",
        "Give each count its month, its year or its span of years, as in 1781-07, 1781 or 1781-1790.",
    )
    return periods
