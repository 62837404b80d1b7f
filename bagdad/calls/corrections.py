"""Seeing and mending acts and counts, and the history."""

from collections.abc import Iterable, Mapping

import pandas as pd

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Answers, Calls, asker_for, numbers
from bagdad.coding.progress import Progress
from bagdad.corrections.change_list import list_changes
from bagdad.corrections.redacting import Redaction, redact
from bagdad.corrections.undoing import Undo, undo
from bagdad.entry.conventions import Conventions
from bagdad.entry.editing import Correction, Corrector
from bagdad.entry.rereading import Rereading, RereadRequest, reread
from bagdad.errors import UsageError
from bagdad.series.listing import list_counts, list_records, matching
from bagdad.store.history import history
from bagdad.store.series import one_series

Ids = int | Iterable[int]
Values = Mapping[str, object]


@public_calls
class CorrectionCalls(Calls):
    def records(
        self, series: str, *, first: int | None = None, last: int | None = None, where: Values | None = None
    ) -> pd.DataFrame:
        """List a series' acts, validated or not.

        Returns:
            A DataFrame with each act's `id`, and its values as written and as read.

        Example:
            >>> acts = bank.records("simulated-parish/burials", first=1800, last=1800)
            >>> acts["year"].unique().tolist()
            [1800]
        """
        with self._database.read() as connection:
            info = one_series(connection, series)
            return matching(list_records(connection, info, first, last), info.scheme, where or {})

    def counts(
        self, series: str, *, first: int | None = None, last: int | None = None, where: Values | None = None
    ) -> pd.DataFrame:
        """List a series' counts as they are stored, validated or not.

        Returns:
            A DataFrame with each count and its `id`.
        """
        with self._database.read() as connection:
            info = one_series(connection, series)
            return matching(list_counts(connection, info, first, last), info.scheme, where or {})

    def edit_records(
        self,
        ids: Ids,
        values: Values | None = None,
        *,
        series: str | None = None,
        reason: str | None = None,
        keep: str | None = None,
        strict: bool = False,
        answers: Answers | None = None,
    ) -> Correction:
        """Correct acts.

        Args:
            ids: One act's id, or several.
            values: The new values, such as {"age": 50}. Without them, give `answers`.
            series: The series that they must belong to, as a guard against a wrong id.
            keep: Accept, for this reason, any finding that the new values raise.
            strict: Refuse values that raise a finding, with the code `rule-broken`, unless `keep` is given.

        Returns:
            A `Correction`, with the `batch`, the `changes` and any new `findings`.

        Example:
            >>> ids = bank.records("simulated-parish/burials", where={"sex": "M"})["id"]
            >>> correction = bank.edit_records(ids[:1], {"sex": "F"}, reason="misread")
            >>> bank.undo(correction.batch).undone == correction.batch
            True
        """
        return _edited(self._corrector("records", ids, series, reason), values, keep, answers, strict=strict)

    def edit_counts(
        self,
        ids: Ids,
        values: Values | None = None,
        *,
        series: str | None = None,
        reason: str | None = None,
        answers: Answers | None = None,
    ) -> Correction:
        """Correct counts.

        Args:
            ids: One count's id, or several.
            values: A new count, year, month or class, such as {"count": 12}. Without them, give `answers`.
            series: The series that they must belong to, as a guard against a wrong id.

        Returns:
            A `Correction`, with the `batch`, the `changes` and any new `findings`.
        """
        return _edited(self._corrector("counts", ids, series, reason), values, None, answers)

    def delete_records(self, ids: Ids, *, series: str | None = None, reason: str | None = None) -> Correction:
        """Delete acts.

        Args:
            ids: One act's id, or several.
            series: The series that they must belong to, as a guard against a wrong id.

        Returns:
            A `Correction`, with the `batch` that `undo` takes.
        """
        return self._corrector("records", ids, series, reason).delete()

    def delete_counts(self, ids: Ids, *, series: str | None = None, reason: str | None = None) -> Correction:
        """Delete counts.

        Args:
            ids: One count's id, or several.
            series: The series that they must belong to, as a guard against a wrong id.

        Returns:
            A `Correction`, with the `batch` that `undo` takes.
        """
        return self._corrector("counts", ids, series, reason).delete()

    def history(self) -> pd.DataFrame:
        """List every change to the bank, oldest first.

        Returns:
            A DataFrame with each `batch`, and its `time`, `author`, `action` and `rows`.
        """
        with self._database.read() as connection:
            return history(connection)

    def changes(self, batch: int | None = None) -> pd.DataFrame:
        """List what was changed.

        Args:
            batch: Only what this batch changed.

        Returns:
            A DataFrame with the old and the new values.
        """
        with self._database.read() as connection:
            return list_changes(connection, None if batch is None else int(batch))

    def undo(self, batch: int, *, progress: Progress | None = None) -> Undo:
        """Take a batch back, as a new batch. It refuses if a later change depends on it.

        Args:
            batch: Its number, as in `history()`.

        Returns:
            An `Undo`, with the new `batch` and the `series` that changed.
        """
        with self._database.write() as connection:
            return undo(connection, self.author, int(batch), progress)

    def reread(
        self,
        series: str,
        *,
        calendar: str | None = None,
        year_start: str | None = None,
        year_start_until: int | None = None,
        date_order: str | None = None,
        language: str | None = None,
        source: str | None = None,
        batch: int | None = None,
        dry_run: bool = False,
        progress: Progress | None = None,
    ) -> Rereading:
        """Read the stored text of acts again, as one batch. By default it is read as its register's card says.

        Args:
            language: The language of the dates, ages and codes, such as "nl".
            source: The id of a register's card, which gives the calendar and the year start.
            batch: Only the acts of this import or sitting.

        Returns:
            A `Rereading`, with a `table` of the old and new readings, and the `batch` that `undo` takes.

        Example:
            >>> moved = bank.reread("simulated-parish/burials", year_start="venetian", dry_run=True)
            >>> 0 < moved.other_year < len(bank.records("simulated-parish/burials"))
            True
        """
        conventions = Conventions(calendar, year_start, year_start_until, date_order, language=language)
        request = RereadRequest(conventions=conventions, source=source, batch=batch, dry_run=dry_run)
        with self._database.read() if dry_run else self._database.write() as connection:
            return reread(connection, self.author, one_series(connection, series), request, progress)

    def redact(
        self, series: str, variable: str, *, containing: str | None = None, yes: bool = False, dry_run: bool = False
    ) -> Redaction:
        """Erase a variable's text from the rows, the history and the file. It cannot be undone, and backups keep it.

        Args:
            variable: Such as "note". A date, an age or a code loses only the words that could be a name.
            containing: Erase only the values that have this in them, whatever the case and the accents.
            yes: Confirms it. Without this or `dry_run`, the call is refused.

        Returns:
            A `Redaction`, with the number of distinct `texts`, and `notes` on where they may still be.
        """
        if not (yes or dry_run):
            raise UsageError(
                "Erasing cannot be undone, and backups still hold the text. Confirm it with yes=True.",
                code="not-confirmed",
            )
        return redact(self._database, self.author, series, variable, containing, dry_run=dry_run)

    def _corrector(self, holds: str, ids: Ids, series: str | None, reason: str | None) -> Corrector:
        return Corrector(self._database, self.author, series, holds, list(dict.fromkeys(numbers(ids))), reason)


def _edited(
    corrector: Corrector, values: Values | None, keep: str | None, answers: Answers | None, *, strict: bool = False
) -> Correction:
    if values:
        return corrector.edit(values, keep, strict=strict)
    if answers is None:
        raise UsageError("Give the new values, such as age=50.")
    return corrector.edit_at_the_form(asker_for(answers))
