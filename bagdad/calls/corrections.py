"""Seeing and mending acts and counts, and the history."""

import pandas as pd

from bagdad.calls.base import Calls
from bagdad.series.listing import list_records
from bagdad.store.history import history
from bagdad.store.series import one_series


class CorrectionCalls(Calls):
    def records(self, series: str, *, first: int | None = None, last: int | None = None) -> pd.DataFrame:
        """Return a series' acts as written and as read, validated or not."""
        with self._database.read() as connection:
            return list_records(connection, one_series(connection, series), first, last)

    def history(self) -> pd.DataFrame:
        """Return every batch, oldest first."""
        with self._database.read() as connection:
            return history(connection)
