"""What a file says of its table, in the formats that have room for it."""

from collections.abc import Sequence
from typing import Any

import pandas as pd

from bagdad.coding.tables import PlainTable
from bagdad.export.formats import Annotations
from bagdad.export.meanings import GAP_MEANINGS, codes_of, meanings_of
from bagdad.export.package import described, described_gap, gap_table, title_of
from bagdad.export.provenance import Provenance


def annotations_of(table: pd.DataFrame, sources: Sequence[Provenance], notes: Sequence[str]) -> Annotations:
    schemes = [source.series.scheme for source in sources]
    columns = list(table.columns)
    meanings = meanings_of(columns, schemes)
    codes = codes_of(columns, schemes)
    explained = [("data", name, meanings.get(name), ", ".join(codes.get(name, ()))) for name in columns]
    explained += [("gaps", name, meaning, "") for name, meaning in GAP_MEANINGS.items()]
    sheets: dict[str, pd.DataFrame | PlainTable] = {
        "citation": PlainTable(["series", "citation"], [(one.series.name, one.citation) for one in sources]),
        "gaps": gap_table(sources),
        "columns": PlainTable(["sheet", "column", "meaning", "codes"], explained),
    }
    if notes:
        sheets["assumptions"] = PlainTable(["assumption"], [(str(note),) for note in notes])
    metadata: dict[str, Any] = {
        "notes": list(notes),
        "columns": meanings,
        "series": [described(one) | {"gaps": list(map(described_gap, one.gaps))} for one in sources],
    }
    return Annotations(title_of(sources), meanings, codes, sheets, metadata)
