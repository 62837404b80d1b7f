"""The catalogue."""

import pandas as pd

from bagdad.calls.base import Calls
from bagdad.catalogue.search import search_series


class CardCalls(Calls):
    def search(
        self,
        text: str | None = None,
        *,
        place: str | None = None,
        event: str | None = None,
        first: int | None = None,
        last: int | None = None,
        status: str | None = None,
    ) -> pd.DataFrame:
        """Return the series that match all the conditions given."""
        with self._database.read() as connection:
            return search_series(connection, text, place=place, event=event, first=first, last=last, status=status)
