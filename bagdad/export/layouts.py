"""Counts laid out wide: a grid of years by months, and the text tables of the Human Mortality Database."""

import pandas as pd

from bagdad.errors import UsageError
from bagdad.export.writers import plain_rows
from bagdad.ingest.layouts.hmd import UNKNOWN_SEX_IN_TOTAL
from bagdad.store.series import SeriesInfo

EXPORT_LAYOUTS = ("grid", "hmd")

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_NO_MONTH = 13
_HMD_VARIABLES = {"age": "Age", "birth_year": "Cohort"}


def variables_for(layout: str, by: list[str], series: list[SeriesInfo]) -> list[str]:
    """Return what to count by for a layout, or refuse what it cannot hold."""
    if layout == "grid":
        return [*by, "month"]
    if len(series) > 1 or series[0].event == "indicator":
        raise UsageError("An HMD table holds one series of events or population. Name one.")
    if other := next((name for name in by if name not in ("year", "sex", *_HMD_VARIABLES)), None):
        raise UsageError(f"An HMD table is by year, sex, age and birth_year, and has no {other}. Take it out of --by.")
    return [*by, "sex"] if series[0].scheme.variable("sex") else by


def month_grid(table: pd.DataFrame, summed: set[str]) -> pd.DataFrame:
    """A month that was not observed is empty, and so is its year's total. Only the `summed` series have totals."""
    if table["month"].isna().all():
        raise UsageError("These counts have no months to lay out as a grid. Export them by year.")
    keys = [name for name in table if name not in ("month", "count", "recorded", "status")]
    table = table.assign(
        month=table["month"].fillna(_NO_MONTH), row=table.groupby(keys, dropna=False, sort=False).ngroup()
    )
    grid = table.drop_duplicates("row").set_index("row")[keys]
    whole_year = table["status"].eq("observed").groupby([table["series"], table["year"]]).transform("all")
    observed = whole_year.groupby(table["row"]).first()
    for month, name in enumerate((*_MONTHS, "unknown"), 1):
        rows = table[table["month"] == month]
        # A category that has no row in an observed month had no events in it.
        seen = pd.MultiIndex.from_frame(rows.loc[rows["status"] == "observed", ["series", "year"]])
        is_zero = observed if month == _NO_MONTH else pd.MultiIndex.from_frame(grid[["series", "year"]]).isin(seen)
        counts = rows.set_index("row")["count"].reindex(grid.index)
        grid[name] = counts.mask(counts.isna() & is_zero, 0)
    grid["total"] = table.groupby("row")["count"].sum().where(observed & grid["series"].isin(summed))
    # A count for a whole year is that year's total, and not its events of unknown month.
    grid["unknown"] = grid["unknown"].where(grid[list(_MONTHS)].notna().any(axis=1))
    return grid.drop(columns=[] if grid["unknown"].any() else ["unknown"]).reset_index(drop=True)


def hmd_table(table: pd.DataFrame) -> pd.DataFrame:
    """`Total` has the events of unknown sex too. A row that states no sex has only its total."""
    years = table["year"].astype(object)
    if "last_year" in table:
        years = years.mask(table["last_year"] > table["year"], years.astype(str) + "-" + table["last_year"].astype(str))
    keys = pd.DataFrame({"Year": years} | {new: table[name] for name, new in _HMD_VARIABLES.items() if name in table})
    row = keys.groupby(list(keys), dropna=False, sort=False).ngroup()
    result = keys.groupby(row).first()
    sexes = table.get("sex", pd.Series("unknown", index=table.index))
    for sex in ("Female", "Male"):
        result[sex] = table["count"].where(sexes == sex.lower()).groupby(row).sum(min_count=1)
    result["Total"] = table["count"].groupby(row).sum(min_count=1)
    undivided = ((result["Total"] > 0) & (result["Female"] + result["Male"] == 0)).fillna(False)
    result.loc[undivided, ["Female", "Male"]] = pd.NA
    if "Age" in result:
        result["Age"] = result["Age"].replace("unknown", "UNK")
    return result.reset_index(drop=True)


def hmd_text(table: pd.DataFrame, series: SeriesInfo) -> str:
    """A title, an empty line and the header, as HMD's readers expect; `.` is a missing figure."""
    rows = plain_rows(table)
    has_unknown = ((table["Total"] - table["Female"] - table["Male"]).abs() > 1e-9).any()
    about = "; ".join([f"BAGDAD series {series.name}", *([UNKNOWN_SEX_IN_TOTAL] if has_unknown else [])])
    cells = [list(table.columns), *(["." if cell is None else str(cell) for cell in row] for row in rows)]
    widths = [max(map(len, column)) + 4 for column in zip(*cells, strict=True)]
    lines = ["".join(map(str.rjust, row, widths)) for row in cells]
    return "\n".join([f"{' '.join(series.place.split())}, {series.term.capitalize()} ({about})", "", *lines, ""])
