"""Seeing and mending acts and counts, and the history."""

from collections.abc import Iterable, Mapping

import pandas as pd

from bagdad.calls.base import Answers, Calls, asker_for, numbers
from bagdad.coding.progress import Progress
from bagdad.corrections.change_list import list_changes
from bagdad.corrections.undoing import Undo, undo
from bagdad.entry.editing import Correction, Corrector
from bagdad.errors import UsageError
from bagdad.series.listing import list_counts, list_records, matching
from bagdad.store.history import history
from bagdad.store.series import one_series

Ids = int | Iterable[int]
Values = Mapping[str, object]


class CorrectionCalls(Calls):
    def records(
        self, series: str, *, first: int | None = None, last: int | None = None, where: Values | None = None
    ) -> pd.DataFrame:
        """Return a series' acts as written and as read, validated or not. `where` has values that columns must have."""
        with self._database.read() as connection:
            info = one_series(connection, series)
            return matching(list_records(connection, info, first, last), info.scheme, where or {})

    def counts(
        self, series: str, *, first: int | None = None, last: int | None = None, where: Values | None = None
    ) -> pd.DataFrame:
        """Return a series' counts as they are stored, validated or not."""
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
        answers: Answers | None = None,
    ) -> Correction:
        """Give acts new values, or go through them at the form. `keep` accepts what the new values raise."""
        return _edited(self._corrector("records", ids, series, reason), values, keep, answers)

    def edit_counts(
        self,
        ids: Ids,
        values: Values | None = None,
        *,
        series: str | None = None,
        reason: str | None = None,
        answers: Answers | None = None,
    ) -> Correction:
        """Give counts a new `count`, `year`, `month` or class, or go through them at the form."""
        return _edited(self._corrector("counts", ids, series, reason), values, None, answers)

    def delete_records(self, ids: Ids, *, series: str | None = None, reason: str | None = None) -> Correction:
        return self._corrector("records", ids, series, reason).delete()

    def delete_counts(self, ids: Ids, *, series: str | None = None, reason: str | None = None) -> Correction:
        return self._corrector("counts", ids, series, reason).delete()

    def history(self) -> pd.DataFrame:
        """Return every batch, oldest first."""
        with self._database.read() as connection:
            return history(connection)

    def changes(self, batch: int | None = None) -> pd.DataFrame:
        """Return the old and new values of what a batch changed, or of what every batch did."""
        with self._database.read() as connection:
            return list_changes(connection, None if batch is None else int(batch))

    def undo(self, batch: int, *, progress: Progress | None = None) -> Undo:
        """Take a batch back, as a new batch. It refuses if a later change depends on it."""
        with self._database.write() as connection:
            return undo(connection, self.author, int(batch), progress)

    def _corrector(self, holds: str, ids: Ids, series: str | None, reason: str | None) -> Corrector:
        return Corrector(self._database, self.author, series, holds, list(dict.fromkeys(numbers(ids))), reason)


def _edited(corrector: Corrector, values: Values | None, keep: str | None, answers: Answers | None) -> Correction:
    if values:
        return corrector.edit(values, keep)
    if answers is None:
        raise UsageError("Give the new values, such as age=50.")
    return corrector.edit_at_the_form(asker_for(answers))
