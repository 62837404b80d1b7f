"""The result of a method."""

import os
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from bagdad.coding.display import Displayed, brief, is_table, page
from bagdad.coding.notes import spell_for_the_caller
from bagdad.errors import UsageError

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Drawer = Callable[["Estimate", Path | None, bool, bool], "Figure"]

_FALLBACKS_IN_A_REPR = 8
_drawer: Drawer | None = None


def draw_with(drawer: Drawer) -> None:
    """Say what draws an `Estimate`. The figures are in `report`, which this layer may not import."""
    global _drawer
    _drawer = drawer


@dataclass(frozen=True)
class Estimate(Displayed):
    """A table, with what went into it, what was assumed, and each thing that had to be done another way."""

    method: str
    title: str
    table: pd.DataFrame
    inputs: tuple[str, ...]
    assumptions: tuple[str, ...]
    fallbacks: tuple[str, ...]
    summary: Mapping[str, float | str] = field(default_factory=dict, kw_only=True)  # figures that fit in no row
    figure_title: str = field(default="", kw_only=True)  # for print, where `title` has slugs or lacks the years

    def __post_init__(self) -> None:
        spell_for_the_caller(self, "assumptions", "fallbacks")

    def plot(self, file: str | os.PathLike[str] | None = None, *, force: bool = False, title: bool = True) -> "Figure":
        """Draw the figure that a paper would print for this method.

        Args:
            file: Also write it here. Its name ends in .png, .pdf or .svg.
            force: Overwrite the file if it exists.
            title: False leaves out the title, for a paper that gives the figure a caption.

        Returns:
            The matplotlib figure, which a notebook shows and which you may change.
        """
        if _drawer is None:
            raise UsageError("The figures are not loaded. Run `from bagdad import Bank` first.", code="no-figure")
        return _drawer(self, None if file is None else Path(file), force, title)

    def __repr__(self) -> str:
        lines = [f"{type(self).__name__}: {self.title}"]
        if self.summary:
            lines.append(", ".join(f"{name}={brief(value)}" for name, value in self.summary.items()))
        lines.append(", ".join(f"{name}={brief(table)}" for name, table in self._tables().items()))
        # No figure is shown without the reasons to doubt it, and warnings come first.
        fallbacks = sorted(self.fallbacks, key=lambda note: not getattr(note, "is_warning", False))
        lines += fallbacks[:_FALLBACKS_IN_A_REPR]
        if len(fallbacks) > _FALLBACKS_IN_A_REPR:
            lines.append(f"And {len(fallbacks) - _FALLBACKS_IN_A_REPR} more in .fallbacks.")
        return "\n  ".join(lines)

    def _repr_html_(self) -> str:
        tables = self._tables()
        notes = {"assumptions": self.assumptions, "inputs": self.inputs}
        parts = {"summary": self.summary, "fallbacks": self.fallbacks, **tables, **notes}
        return page(self.title, parts, folded=[name for name in tables if name != "table"])

    def _tables(self) -> dict[str, pd.DataFrame]:
        values = {one.name: getattr(self, one.name) for one in fields(self)}
        return {name: value for name, value in values.items() if is_table(value)}
