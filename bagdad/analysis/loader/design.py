"""The file that says how a region's parishes were sampled."""

import os
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property

from bagdad.coding.names import slug
from bagdad.engines.arrays import FloatArray
from bagdad.errors import UsageError
from bagdad.ingest.side_tables import SideTable, TableKind, read_side_table

DESIGN = TableKind(
    needed=[["place"]],
    optional=["stratum", "probability", "selected"],
    advice="Give --design a table with the column place, as `bagdad analyse sample-plan` writes it.",
    error=UsageError,
)


@dataclass(frozen=True)
class Design:
    """Places are named by their slugs. `Design()` is no design: one stratum, in which every place is selected."""

    table: SideTable | None = None
    rows: Mapping[str, int] = field(default_factory=dict)

    @property
    def places(self) -> list[str]:
        return list(self.rows)

    def stratum(self, place: str) -> str:
        return self._strata[self.rows[place]] if self._having("stratum") else ""

    def is_selected(self, place: str) -> bool:
        table = self._having("selected")
        return table.is_yes(self.rows[place], "selected") if table else True

    def chance(self, place: str) -> float | None:
        """Return the chance that the place had of being drawn, if the design says."""
        table = self._having("probability")
        if table is None:
            return None
        chance = float(self._chances[self.rows[place]])
        if not 0 < chance <= 1:
            raise table.fault(self.rows[place], "probability", "is no probability. Give one above 0, up to 1.")
        return chance

    @cached_property
    def _strata(self) -> list[str]:
        """`Hill`, `hill` and `hill.` are one stratum, under its first spelling. `<500` and `>500` are two."""
        assert self.table is not None
        first_spellings: dict[str, str] = {}
        return [first_spellings.setdefault(_as_compared(name), name) for name in self.table.columns["stratum"]]

    @cached_property
    def _chances(self) -> FloatArray:
        assert self.table is not None
        return self.table.numbers("probability", fits=lambda chances: not (chances > 1).any())

    def _having(self, column: str) -> SideTable | None:
        return self.table if self.table and column in self.table.columns else None


def load_design(path: str | os.PathLike[str] | None) -> Design:
    """Read a table of `place`, and any of `stratum`, `probability` and `selected`."""
    if not path:
        return Design()
    table = read_side_table(path, DESIGN)
    cells = table.rows()
    rows: dict[str, int] = {}
    for row, own in enumerate(cells):
        if not own["place"]:
            if own.get("stratum") or own.get("selected"):  # a figure alone is the column's sum
                raise table.fault(row, "place", "names no place. Name one, or delete the row.")
            continue
        earlier = rows.setdefault(slug(own["place"]), row)
        if cells[earlier] | {"place": own["place"]} != own:
            raise table.fault(row, "place", f"has another row, on line {table.lines[earlier]}. Keep one of them.")
    if not rows:
        raise UsageError(f"{table.name} names no place. {DESIGN.advice}")
    return Design(table, rows)


def _as_compared(stratum: str) -> str:
    return " ".join(unicodedata.normalize("NFKC", stratum).casefold().removesuffix(".").split())
