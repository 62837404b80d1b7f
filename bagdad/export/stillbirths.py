"""Saying whether stillbirths are in an export."""

from collections.abc import Sequence

import numpy as np
from sqlalchemy import Connection, select

from bagdad.coding.notes import Note
from bagdad.coding.periods import Months
from bagdad.coding.phrases import listed
from bagdad.series.held import HeldSeries
from bagdad.store.models.catalogue import Sheet

_EVENTS = ("births", "deaths")
_WITHOUT_MARKS = {
    True: "Stillbirths are included in {}, as the survey's sheet says, but none is marked as one.",
    False: "Stillbirths are not included in {}, as the survey's sheet says.",
    None: "No stillbirth is marked in {}, and no survey's sheet says whether they are included.",
}


class Stillbirths:
    """Gathers what is known of each series, so as to say the same thing only once."""

    def __init__(self, connection: Connection) -> None:
        stated = select(Sheet.series_id, Sheet.stillbirths_included).where(Sheet.series_id.is_not(None))
        self._stated = {row.series_id: row.stillbirths_included for row in connection.execute(stated)}
        self._marked: list[str] = []
        self._unmarked: dict[bool | None, list[str]] = {}

    def look_at(self, series: HeldSeries, years: Months | None) -> bool | None:
        """Return whether they are included, if that is known. Without `years`, the undated acts count too."""
        info, rows = series.info, series.rows
        if info.event not in _EVENTS:
            return None
        chosen = series.stillborn & rows.touching(years) if years else series.stillborn
        if number := np.nansum(rows.value[chosen]):
            self._marked.append(f"{info.name} ({number:,.0f})")
            return True
        stated = self._stated.get(info.id)
        self._unmarked.setdefault(stated, []).append(info.name)
        return stated

    def notes(self) -> Sequence[Note]:
        notes = []
        if self._marked:
            notes.append(Note("stillbirths-included", f"Stillbirths are included in {listed(self._marked)}."))
        codes = {True: "stillbirths-included", False: "stillbirths-excluded", None: "stillbirths-unknown"}
        for stated, names in self._unmarked.items():
            notes.append(Note(codes[stated], _WITHOUT_MARKS[stated].format(listed(names))))
        return notes
