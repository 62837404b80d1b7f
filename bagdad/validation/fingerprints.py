"""What ties an acceptance to a finding: the check, the values, the date, and which of several alike it is.

There is no row id in it, so an acceptance outlives `import --replace`. Banks store fingerprints: never change them.
"""

import hashlib
from bisect import insort
from collections import defaultdict
from collections.abc import Iterable, Mapping

from sqlalchemy import Connection, insert, select

from bagdad.store.history import update_logged
from bagdad.store.models.quality import Acceptance
from bagdad.store.rows import Rows
from bagdad.validation.checks import Hit


def identity(hit: Hit, rows: Rows) -> str:
    row = hit.row
    return repr((hit.check.code, hit.values, int(rows.year[row]), int(rows.month[row]), int(rows.day[row])))


def fingerprint(of: str, ordinal: int) -> str:
    return hashlib.sha256(f"{of}{ordinal}".encode()).hexdigest()[:32]


class FindingsByRow:
    """The rows on which each finding fires, so that one row's acceptances can change without a check of the rest."""

    def __init__(self, hits: Iterable[Hit], rows: Rows) -> None:
        self._rows: dict[str, list[int]] = defaultdict(list)
        self._identities: dict[int, set[str]] = defaultdict(set)
        for hit in hits:
            insort(self._rows[found := identity(hit, rows)], row_id := int(rows.id[hit.row]))
            self._identities[row_id].add(found)

    def of(self, row_id: int) -> set[str]:
        return self._identities.get(row_id, set())

    def store(
        self, connection: Connection, batch: int, series_id: int, now: Mapping[int, Mapping[str, str | None]]
    ) -> None:
        """`now` has the findings that some rows are about to have, each with the reason for keeping it, if any.

        Acceptances lapse with their findings, and follow those whose place among their like has shifted.
        """
        live = (Acceptance.series_id == series_id, Acceptance.retired_in.is_(None))
        for found, rows in self._after(now).items():
            before = {fingerprint(found, ordinal): row for ordinal, row in enumerate(self._rows.get(found, ()), 1)}
            after = {row: fingerprint(found, ordinal) for ordinal, row in enumerate(rows, 1)}
            moved = {old: after.get(row) for old, row in before.items() if after.get(row) != old}
            query = select(Acceptance.id, Acceptance.fingerprint).where(*live, Acceptance.fingerprint.in_(moved))
            for number, old in connection.execute(query).all() if moved else ():
                change = {"fingerprint": moved[old]} if moved[old] else {"retired_in": batch}
                update_logged(connection, batch, Acceptance, number, change)
            for row, reasons in now.items():
                if reasons.get(found):
                    kept = {"series_id": series_id, "fingerprint": after[row], "reason": reasons[found]}
                    connection.execute(insert(Acceptance), kept | {"batch_id": batch})

    def remember(self, now: Mapping[int, Mapping[str, str | None]]) -> None:
        """Call it once what `store` wrote is committed."""
        self._rows.update(self._after(now))
        self._identities.update({row: set(reasons) for row, reasons in now.items()})

    def _after(self, now: Mapping[int, Mapping[str, str | None]]) -> dict[str, list[int]]:
        touched = {found for row, reasons in now.items() for found in (*self.of(row), *reasons)}
        return {
            found: sorted(
                [row for row in self._rows.get(found, ()) if row not in now]
                + [row for row, reasons in now.items() if found in reasons]
            )
            for found in sorted(touched)
        }
