"""Checking series, and settling findings and gaps."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Answers, Calls, asker_for, numbers
from bagdad.coding.periods import Months
from bagdad.coding.progress import Progress
from bagdad.store.series import find_series, one_series
from bagdad.validation import decisions
from bagdad.validation.checking import freshly_checked
from bagdad.validation.tables import CheckReport, check_report, finding_table, gap_table


@public_calls
class CheckCalls(Calls):
    def check(
        self, *names: str, thresholds: Mapping[str, Any] | None = None, progress: Progress | None = None
    ) -> CheckReport:
        """Run every check on the series that have changed, and say what awaits a decision.

        Args:
            thresholds: New limits for the checks, by name. They are stored with those series.

        Returns:
            A `CheckReport`. It is `validated` if nothing is open, and has the tables `series` and `gaps`.

        Example:
            >>> bank.check("simulated-parish").validated
            True
        """
        if thresholds:
            with self._database.write() as connection:
                decisions.set_thresholds(connection, self.author, find_series(connection, names), thresholds)
        with freshly_checked(self._database, partial(find_series, names=names), progress) as (connection, series):
            return check_report(connection, series)

    def review(self, *names: str, answers: Answers, warnings: bool = False) -> dict[str, int]:
        """Go through the open errors and suspected gaps at a form, and settle them.

        Args:
            warnings: Go through the warnings too.

        Returns:
            A dictionary that counts the items by what was done with them.
        """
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
        """List what the checks found, errors first.

        Args:
            code: Only this check, such as "date-order".
            severity: Only "error" or "warning"; or "note", for crises.
            accepted: List the accepted findings too.

        Returns:
            A DataFrame with each finding's `id`, `series`, `code`, `severity`, `where` and `message`.

        Example:
            >>> errors = bank.findings("simulated-parish", severity="error")
            >>> len(errors)
            0
        """
        with freshly_checked(self._database, partial(find_series, names=names), progress) as (connection, series):
            return finding_table(connection, series, code=code, severity=severity, with_accepted=accepted)

    def accept(self, ids: int | Iterable[int], *, reason: str) -> int:
        """Accept findings as what the register says.

        Args:
            ids: One finding's id, or several, such as `bank.findings()["id"]`.

        Returns:
            How many of them were still open.
        """
        with self._database.write() as connection:
            return decisions.accept_findings(connection, self.author, numbers(ids), reason)

    def gaps(self, *names: str, progress: Progress | None = None) -> pd.DataFrame:
        """List the gaps, whether suspected, confirmed or dismissed.

        Returns:
            A DataFrame with each gap's `series`, `first` and `last` month, and `state`.

        Example:
            >>> bank.gaps("simulated-parish/burials")["state"].unique().tolist()
            ['confirmed']
        """
        with freshly_checked(self._database, partial(find_series, names=names), progress) as (connection, series):
            return gap_table(connection, series)

    def confirm_gaps(self, series: str, *, at: str | int | None = None, reason: str | None = None) -> list[Months]:
        """Mark suspected gaps as missing.

        Args:
            at: Only the gap at this year or month, such as "1724-05". By default every suspected gap.
            reason: "lost", "illegible", "not transcribed" or "under-registered". By default unknown.

        Returns:
            A list with the `Months` of each gap settled.
        """
        return self._settle_gaps(series, "confirmed", at, reason)

    def dismiss_gaps(self, series: str, *, at: str | int | None = None, reason: str | None = None) -> list[Months]:
        """Let the figures in suspected gaps stand. An absent month is then a true zero.

        Args:
            at: Only the gap at this year or month, such as "1724-05". By default every suspected gap.

        Returns:
            A list with the `Months` of each gap settled.
        """
        return self._settle_gaps(series, "dismissed", at, reason)

    def declare_gap(self, series: str, first: str | int, last: str | int, *, reason: str | None = None) -> Months:
        """Mark months as missing, whatever they hold.

        Args:
            first: The first year or month, such as 1724 or "1724-05".
            last: The last year or month, which is included.
            reason: "lost", "illegible", "not transcribed" or "under-registered". By default unknown.

        Returns:
            The `Months` declared.
        """
        months = Months.parse(first, last)
        with self._database.write() as connection:
            decisions.declare_gap(connection, self.author, one_series(connection, series), months, reason)
        return months

    def _settle_gaps(self, series: str, state: str, at: str | int | None, reason: str | None) -> list[Months]:
        months = None if at is None else Months.parse(at, at)
        with self._database.write() as connection:
            return decisions.settle_gaps(connection, self.author, one_series(connection, series), state, months, reason)
