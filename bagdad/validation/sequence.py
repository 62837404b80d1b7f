"""Acts that break the order of their file, and the date that a slip of the pen may hide."""

from calendar import month_abbr
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bagdad.coding.calendars import gregorian_date
from bagdad.coding.dates import WrittenDate
from bagdad.coding.periods import UNKNOWN
from bagdad.coding.slips import dates_one_slip_away
from bagdad.series.held import HeldSeries
from bagdad.validation.thresholds import Thresholds

_SHARE_OF_STEPS_BACK_IN_A_SORTED_FILE = 0.2


@dataclass(frozen=True)
class Misplaced:
    """The act at a position, and its neighbours. At an end of its file, it lacks one of them."""

    row: int
    date: WrittenDate
    before: WrittenDate | None
    after: WrittenDate | None
    proposed: WrittenDate | None

    @property
    def where(self) -> str:
        if self.before and self.after:
            return f'between "{self.before.written}" and "{self.after.written}"'
        if self.before:
            return f'after "{self.before.written}"'
        return f'before "{self.after.written}"' if self.after else "alone"

    @property
    def suggestion(self) -> str:
        """A sentence to add to a finding's message, if there is a date to propose."""
        return f" Perhaps {plain_date(self.proposed)}." if self.proposed else ""


def plain_date(date: WrittenDate) -> str:
    """Return `18 Oct 1836`, in a year that starts on 1 January."""
    parts = (date.day, month_abbr[date.month], date.year) if date.month else (date.year,)
    return " ".join(str(part) for part in parts if part)


def misplaced_acts(series: HeldSeries, limits: Thresholds) -> Iterator[Misplaced]:
    """In each file that runs by date, give the acts that lie far from both their neighbours, and the strays."""
    rows = series.rows
    if series.info.holds != "records" or not series.info.can_have_gaps or not len(rows):
        return
    dates = rows.columns["date"]
    earliest = dates.array(lambda date: date.earliest or UNKNOWN, np.int64)
    latest = dates.array(lambda date: date.latest or UNKNOWN, np.int64)
    slack = limits.sequence_slack_days

    def misplaced(row: int, before: int | None, after: int | None) -> Misplaced:
        previous = None if before is None else dates[before]
        following = None if after is None else dates[after]
        return Misplaced(row, dates[row], previous, following, _proposed(dates[row], previous, following, slack))

    for file_id in np.unique(rows.file_id):
        in_the_file = rows.file_id == file_id
        acts = np.flatnonzero(in_the_file & series.coverage.counted)
        steps_back = (latest[acts[1:]] < earliest[acts[:-1]]).sum()
        if not len(acts) or steps_back > max(1, _SHARE_OF_STEPS_BACK_IN_A_SORTED_FILE * len(acts)):
            continue
        before, act, after = acts[:-2], acts[1:-1], acts[2:]
        too_early = latest[act] + slack < earliest[before]
        too_late = earliest[act] - slack > latest[after]
        for at in np.flatnonzero((earliest[before] <= latest[after]) & (too_early | too_late)):
            yield misplaced(int(act[at]), int(before[at]), int(after[at]))
        for row in np.flatnonzero(in_the_file & series.coverage.strays).tolist():
            next_at = int(np.searchsorted(acts, row))
            yield misplaced(
                row,
                before=int(acts[next_at - 1]) if next_at > 0 else None,
                after=int(acts[next_at]) if next_at < len(acts) else None,
            )


def _proposed(
    date: WrittenDate, before: WrittenDate | None, after: WrittenDate | None, slack: int
) -> WrittenDate | None:
    """Return the one date that a slip explains. Where several would fit, none is better than the others."""
    first = before.earliest if before else None
    last = after.latest if after else None
    if first is None and last is not None:
        first = last - slack
    if first is None:
        return None
    if last is None:
        last = first + slack
    # A year to spare on each side, since the date's calendar may not be ours.
    years = range(gregorian_date(first)[0] - 1, gregorian_date(last)[0] + 2)
    candidates = dates_one_slip_away(date, years)
    fitting = [one for one in candidates if (one.latest or 0) >= first and (one.earliest or 0) <= last]
    return fitting[0] if len(fitting) == 1 else None
