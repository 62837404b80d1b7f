"""A design as plain texts, which `Design` has replaced."""

import os
from dataclasses import replace

from bagdad.analysis.loader.design import DESIGN
from bagdad.coding.names import slug
from bagdad.errors import UsageError
from bagdad.ingest.side_tables import read_side_table


def read_design(path: str | os.PathLike[str]) -> dict[str, dict[str, str]]:
    """Return the cells of each place's row."""
    rows = read_side_table(path, replace(DESIGN, keeps_other_columns=True)).rows()
    if not rows:
        raise UsageError(f"{path} names no place. {DESIGN.advice}")
    return {slug(row["place"]): row for row in rows if row["place"]}
