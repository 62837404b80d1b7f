"""Marks for filled years. They are hatched or hollow, so that they show in grey."""

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from bagdad.analysis.estimate import Estimate


def is_filled(table: pd.DataFrame) -> "pd.Series[bool]":
    return table["status"] == "filled" if "status" in table else pd.Series(False, index=table.index)


def hatch_filled_years(axes: Axes, table: pd.DataFrame, *, shift: float = 0.0, zorder: float = 0.5) -> None:
    """Hatch each filled row's years from top to bottom. A year is centred on its number plus `shift`."""
    filled = table[is_filled(table)]
    ink = "#555555" if zorder > 1 else "#b0b0b0"  # dark over bars, and pale behind a line
    label = "With filled gaps"
    for first, last in zip(filled["year"], filled.get("last_year", filled["year"]), strict=True):
        ends = (first - 0.5 + shift, last + 0.5 + shift)
        axes.axvspan(*ends, facecolor="none", edgecolor=ink, hatch="///", linewidth=0, zorder=zorder, label=label)
        label = "_in the legend already"


def name_filled_years(figure: Figure, estimate: Estimate) -> None:
    """For a figure that has no axis of years."""
    if years := estimate.summary.get("filled_years"):
        figure.supxlabel(f"Rests partly on filled years: {years}", fontsize="small", parse_math=False, wrap=True)
