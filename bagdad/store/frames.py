"""Plain tables as DataFrames, for the library's callers."""

from typing import TYPE_CHECKING

from bagdad.coding.tables import PlainTable

if TYPE_CHECKING:
    import pandas as pd


def frame(table: PlainTable) -> "pd.DataFrame":
    """Whole numbers stay whole beside an empty cell."""
    import pandas as pd  # not at the top, so that the command line can search the catalogue without it

    whole = [name for name in table.columns if {type(cell) for cell in table.column(name)} == {int, type(None)}]
    return pd.DataFrame(list(table.rows), columns=list(table.columns)).astype(dict.fromkeys(whole, "Int64"))
