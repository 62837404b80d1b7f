"""The surnames of the whole bank, and the merges that join their spellings."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

import pandas as pd
from sqlalchemy import Connection

from bagdad.analysis.loader.marriages import SPOUSES
from bagdad.analysis.loader.surnames import VARIABLES, folded_surname
from bagdad.coding.codes import Term
from bagdad.coding.phrases import listed
from bagdad.errors import BagdadError
from bagdad.ingest.side_tables import TableKind, read_side_table
from bagdad.store.database import Database
from bagdad.store.history import history, start_batch
from bagdad.store.row_storage import load_rows
from bagdad.store.series import find_series
from bagdad.store.surname_merges import Merge, merges_in_force, save_merge, standard_forms

Pair = tuple[str, str]  # a variant, and what it is merged into

_PAIRS = TableKind(
    needed=[["variant"], ["into"]],
    advice="The table needs the columns variant and into.",
    error=BagdadError,
    outcome="Nothing was merged.",
)


class HeldSurnames:
    """`acts` has the folded surnames of each series. A merge corrects the bank, so it takes those not validated too."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._merges = merges_in_force(connection)
        self.acts: dict[str, pd.DataFrame] = {}
        self.not_validated: list[str] = []
        for series in find_series(connection):
            if series.holds == "records" and any(map(series.scheme.variable, VARIABLES)):
                rows = load_rows(connection, series)
                columns = [rows.column(name).array(_folded, object) for name in VARIABLES]
                self.acts[series.name] = pd.DataFrame(dict(zip(SPOUSES, columns, strict=True)))
                if series.status != "validated":
                    self.not_validated.append(series.name)

    def forms(self, further: Sequence[Pair] = ()) -> dict[str, str]:
        """Return the standard form of each variant, under the merges in force and any further ones."""
        return standard_forms([*self._merges, *(Merge(0, *pair) for pair in further)])

    def merge(self, pairs: Sequence[Pair], author: str) -> int:
        detail = listed([f"{variant} into {into}" for variant, into in pairs])
        batch = start_batch(self._connection, author, "merge surnames", len(pairs), detail)
        for pair in pairs:
            save_merge(self._connection, Merge(batch, *pair))
        return batch


@contextmanager
def held_surnames(database: Database, *, read_only: bool) -> Iterator[HeldSurnames]:
    with database.read() if read_only else database.write() as connection:
        yield HeldSurnames(connection)


def _folded(term: Term | None) -> str:
    return folded_surname(term.code or term.written) if term else ""


def list_merges(connection: Connection) -> pd.DataFrame:
    merges = pd.DataFrame(merges_in_force(connection), columns=["variant", "into", "batch"]).astype({"batch": "int64"})
    return merges.merge(history(connection)[["batch", "time", "author"]].astype({"batch": "int64"}), on="batch")


def read_pairs(path: Path) -> list[tuple[str, str]]:
    """Read the proposals that the user has left in a file."""
    table = read_side_table(path, _PAIRS)
    for column, names in table.columns.items():
        if "" in names:
            raise table.fault(names.index(""), column, "is no surname. Give both variant and into, or delete the row.")
    return list(zip(table.columns["variant"], table.columns["into"], strict=True))
