"""Checking series, and settling findings and gaps."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from bagdad.calls.base import Answers, Calls, asker_for, numbers
from bagdad.coding.periods import Months
from bagdad.coding.progress import Progress
from bagdad.store.series import find_series, one_series
from bagdad.validation import decisions
from bagdad.validation.checking import freshly_checked
from bagdad.validation.tables import CheckReport, check_report, finding_table, gap_table


class CheckCalls(Calls):
    def check(
        self, *names: str, thresholds: Mapping[str, Any] | None = None, progress: Progress | None = None
    ) -> CheckReport:
        """Check the series or places named, or the whole bank. `thresholds` are stored with those series."""
        if thresholds:
            with self._database.write() as connection:
                decisions.set_thresholds(connection, self.author, find_series(connection, names), thresholds)
        with freshly_checked(self._database, partial(find_series, names=names), progress) as (connection, series):
            return check_report(connection, series)

    def review(self, *names: str, answers: Answers, warnings: bool = False) -> dict[str, int]:
        """Go through the open errors and suspected gaps, and any `warnings`. Return how many met with each outcome."""
        from bagdad.entry.reviewing import Reviewer

        return Reviewer(self._database, self.author, asker_for(answers)).review(names, warnings=warnings)

    def findings(
        self,
        *names: str,
        code: str | None = None,
        severity: str | None = None,
        accepted: bool = False,
        progress: Progress | None = None,
    ) -> pd.DataFrame:
        """Return the open findings, errors first; with `accepted`, the accepted ones too. Crises are `note`s."""
        with freshly_checked(self._database, partial(find_series, names=names), progress) as (connection, series):
            return finding_table(connection, series, code=code, severity=severity, with_accepted=accepted)

    def accept(self, ids: int | Iterable[int], *, reason: str) -> int:
        """Accept findings as what the register says, and return how many were still open."""
        with self._database.write() as connection:
            return decisions.accept_findings(connection, self.author, numbers(ids), reason)

    def gaps(self, *names: str, progress: Progress | None = None) -> pd.DataFrame:
        """Return the gaps, in any state, of the series or places named, or of the whole bank."""
        with freshly_checked(self._database, partial(find_series, names=names), progress) as (connection, series):
            return gap_table(connection, series)

    def confirm_gaps(self, series: str, *, at: str | int | None = None, reason: str | None = None) -> list[Months]:
        """Mark as missing the gap at a month or year, or else every suspected gap. Return those settled."""
        return self._settle_gaps(series, "confirmed", at, reason)

    def dismiss_gaps(self, series: str, *, at: str | int | None = None, reason: str | None = None) -> list[Months]:
        """Let the figures stand in the gap at a month or year, or else in every suspected gap. Return those settled."""
        return self._settle_gaps(series, "dismissed", at, reason)

    def declare_gap(self, series: str, first: str | int, last: str | int, *, reason: str | None = None) -> Months:
        """Mark months as missing, whatever they hold. Each end is `YYYY-MM` or a whole year."""
        months = Months.parse(first, last)
        with self._database.write() as connection:
            decisions.declare_gap(connection, self.author, one_series(connection, series), months, reason)
        return months

    def _settle_gaps(self, series: str, state: str, at: str | int | None, reason: str | None) -> list[Months]:
        months = None if at is None else Months.parse(at, at)
        with self._database.write() as connection:
            return decisions.settle_gaps(connection, self.author, one_series(connection, series), state, months, reason)
