"""Checking series, and settling findings and gaps."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import pandas as pd

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Answers, Calls, Names, asker_for, numbers, several
from bagdad.coding.periods import Months, month_text
from bagdad.coding.progress import Progress
from bagdad.errors import UsageError, one_of
from bagdad.store.series import SeriesInfo, find_series, one_series
from bagdad.validation import decisions
from bagdad.validation.checking import freshly_checked
from bagdad.validation.proposals import proposal_table
from bagdad.validation.surroundings import YEARS_AROUND, counts_around, gap_at
from bagdad.validation.tables import CheckReport, check_report, finding_table, gap_table

if TYPE_CHECKING:
    from bagdad.entry.editing import Correction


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
            `slips` has the proposed dates on which suspected gaps depend.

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

    def proposed_dates(self, *names: str, progress: Progress | None = None) -> pd.DataFrame:
        """List the dates out of sequence that one wrong digit, or a swap, would put between their neighbours.

        Returns:
            A DataFrame with each finding's `id`, its `series`, the act's `row` and `where` it is, the dates `before`
            it, as `written`, and `after` it, the date `proposed`, and the suspected `gap` that depends on it, if any.
            Those with a gap come first.

        Example:
            >>> bank.proposed_dates("simulated-parish").columns.tolist()
            ['id', 'series', 'row', 'where', 'before', 'written', 'after', 'proposed', 'gap']
        """
        with freshly_checked(self._database, partial(find_series, names=names), progress) as (connection, series):
            return proposal_table(connection, series)

    def accept_proposed_dates(self, ids: int | Iterable[int]) -> list["Correction"]:
        """Count acts on the dates proposed for them. The text as written stays.

        Args:
            ids: One finding's id, or several, such as `bank.proposed_dates()["id"]`.

        Returns:
            A `Correction` for each series, with the `batch`, the `changes` and any new `findings`.
        """
        from bagdad.entry.redating import accept_proposed_dates

        return accept_proposed_dates(self._database, self.author, numbers(ids))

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

    def counts_around_gap(self, series: str, at: str | int, *, years: int = YEARS_AROUND) -> pd.DataFrame:
        """Give the yearly counts in and around a gap, in its own series and in the others of its place.

        Args:
            at: A year or month of the gap, such as "1724-05".
            years: How many years to give on each side.

        Returns:
            A DataFrame with `series`, `year`, the events `recorded` (empty if the year has no figure), and how many
            of the year's months lie in gaps: `months_suspected` and `months_confirmed`. The gap's series comes first.

        Example:
            >>> gap = bank.gaps("simulated-parish/burials").iloc[0]
            >>> around = bank.counts_around_gap(gap["series"], gap["first"], years=2)
            >>> around["series"].unique().tolist()
            ['simulated-parish/deaths', 'simulated-parish/births', 'simulated-parish/marriages']
        """
        if years < 0:
            raise UsageError(f"The years on each side of a gap cannot be {years}. Give 0 or more.")
        month = Months.parse(at, at)
        with freshly_checked(self._database, lambda connection: [one_series(connection, series)]) as (
            connection,
            found,
        ):
            return counts_around(connection, found[0], gap_at(connection, found[0], month).months, years)

    def settle_gaps(
        self,
        series: Names,
        state: str,
        *,
        at: str | int | None = None,
        until: str | int | None = None,
        reason: str | None = None,
    ) -> pd.DataFrame:
        """Confirm or dismiss the suspected gaps of several series or places, as one batch.

        To settle a lost book for all its registers, name the place, and give the ends of one gap as `at` and `until`.

        Args:
            series: Series or places, such as `bank.gaps()["series"]`.
            state: "confirmed" if events are missing, or "dismissed" if the figures stand.
            at: Only the gaps at this year or month, such as "1724-05". By default every suspected gap.
            until: With `at`: the gaps that touch any month from there to this year or month.
            reason: "lost", "illegible", "not transcribed", "under-registered", or your own words.

        Returns:
            A DataFrame with the `series`, `first` and `last` month of each gap settled.
        """
        settled = self._settle_gaps(series, one_of(state, ("confirmed", "dismissed"), "state"), at, until, reason)
        rows = [(info.name, month_text(months.first), month_text(months.last)) for info, months in settled]
        return pd.DataFrame(rows, columns=["series", "first", "last"])

    def confirm_gaps(self, series: Names, *, at: str | int | None = None, reason: str | None = None) -> list[Months]:
        """Mark suspected gaps as missing.

        Args:
            series: One series or place, or several.
            at: Only the gap at this year or month, such as "1724-05". By default every suspected gap.
            reason: "lost", "illegible", "not transcribed" or "under-registered". By default unknown.

        Returns:
            A list with the `Months` of each gap settled.
        """
        return [months for _, months in self._settle_gaps(series, "confirmed", at, None, reason)]

    def dismiss_gaps(self, series: Names, *, at: str | int | None = None, reason: str | None = None) -> list[Months]:
        """Let the figures in suspected gaps stand. An absent month is then a true zero.

        Args:
            series: One series or place, or several.
            at: Only the gap at this year or month, such as "1724-05". By default every suspected gap.

        Returns:
            A list with the `Months` of each gap settled.
        """
        return [months for _, months in self._settle_gaps(series, "dismissed", at, None, reason)]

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

    def move_gap(
        self,
        series: str,
        at: str | int,
        first: str | int,
        last: str | int,
        *,
        reason: str | None = None,
        dismiss: bool = False,
    ) -> Months:
        """Confirm a gap with other ends. The figures of the months that it gives up stand; a blank stays missing.

        Args:
            at: A year or month of the gap as it is, such as "1724-05".
            first: Its true first year or month.
            last: Its true last year or month, which is included.
            reason: "lost", "illegible", "not transcribed" or "under-registered". By default the one that it had.
            dismiss: Let the figures stand between the new ends instead, and decide nothing on the rest of the gap.

        Returns:
            The gap's new `Months`.
        """
        months = Months.parse(first, last)
        with self._database.write() as connection:
            info = one_series(connection, series)
            move = decisions.dismiss_with_other_ends if dismiss else decisions.move_gap
            move(connection, self.author, info, Months.parse(at, at), months, reason)
        return months

    def _settle_gaps(
        self, series: Names, state: str, at: str | int | None, until: str | int | None, reason: str | None
    ) -> list[tuple[SeriesInfo, Months]]:
        names = list(dict.fromkeys(several(series)))
        if not names:  # a filter that matched nothing must not come to mean the whole bank
            raise UsageError("The list of names is empty. Name at least one series or place.", code="no-names")
        if at is None and until is not None:
            raise UsageError("Give the month or year at which to start, as well as the one at which to end.")
        months = None if at is None else Months.parse(at, at if until is None else until)
        with self._database.write() as connection:
            return decisions.settle_many(connection, self.author, find_series(connection, names), state, months, reason)
