"""Rows against the cards of their registers."""

from collections.abc import Iterator, Sequence

import numpy as np

from bagdad.coding.periods import years_text
from bagdad.store.links import Register
from bagdad.store.rows import Rows
from bagdad.validation import checks
from bagdad.validation.checks import Hit


def register_hits(rows: Rows, registers: Sequence[Register]) -> Iterator[Hit]:
    """A year that a card does not give leaves that end open."""
    if not registers:
        return
    outside, first, last = rows.dated, rows.first_month, rows.last_month
    for register in registers:
        outside = outside & ((last < register.months.first) | (first > register.months.last))
    cards = ", ".join(f"{one.id} ({one.first_year or ''}-{one.last_year or ''})" for one in registers)
    for row in np.flatnonzero(outside).tolist():
        years = years_text(rows.year[row], rows.last_year[row])
        yield Hit(checks.OUTSIDE_REGISTER, row, (f"year={years}",), f"The year {years} is outside {cards}.")
