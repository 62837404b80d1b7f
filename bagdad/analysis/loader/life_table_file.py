"""A life table that the user brings in a file."""

import os
import re
from dataclasses import replace

import numpy as np
import pandas as pd

from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.errors import MethodError, UsageError
from bagdad.ingest.side_tables import SideTable, TableKind, read_side_table


def _symbol(label: str) -> str:
    """`l(x)` and `LX` are `lx`, but `Lx` is the years lived."""
    letters = re.sub(r"[\W_]", "", label)
    return letters if letters == "Lx" else letters.lower()


_LIFE_TABLE = TableKind(
    needed=[["age"], ["lx", "qx"]],
    optional=["ex", "width"],
    advice="A life table needs the columns age, and lx or qx. Lx, with a capital, is the years lived.",
    error=MethodError,
    file_error=UsageError,
    name_of=_symbol,
)


def life_table_columns(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Return `age`, `lx` or else `qx`, and any `ex`, as numbers."""
    table = _without_the_stillborn(read_side_table(path, _LIFE_TABLE))
    age = table.numbers("age", fits=lambda ages: (ages < 200).all())
    is_next_age = (age == age.round()) & (np.diff(age, prepend=-1) > 0)
    _require(
        table, "age", is_next_age, "is out of place. Give each class of one table its first age, in years that rise."
    )
    columns = {"age": age}
    if "lx" in table.columns:
        columns["lx"] = table.numbers("lx", fits=lambda lx: _never_rise(lx).all(), any_scale=True)
        _require(table, "lx", _never_rise(columns["lx"]), "cannot be the survivors. Give numbers that never rise.")
    else:
        columns["qx"] = table.numbers("qx", fits=lambda qx: not (qx > 1).any())
        is_fraction = (columns["qx"] >= 0) & (columns["qx"] <= 1)
        # Everyone in the last class dies, whatever its cell says.
        _require(table, "qx", is_fraction[:-1], "is no probability. Give a fraction from 0 to 1, and not per 1,000.")
    if "ex" in table.columns:
        columns["ex"] = table.numbers("ex", fits=lambda ex: not (ex > 200).any())
    return pd.DataFrame(columns)


def _without_the_stillborn(table: SideTable) -> SideTable:
    """Becker's table gives them a row of no width."""
    widths = table.columns.get("width", [""] * len(table.lines))
    kept = [row for row, width in enumerate(widths) if not re.fullmatch(r"0([.,]0*)?", width)]
    if len(kept) < 2:
        raise MethodError(
            f"{table.name} has fewer than two classes of age. Check that it is the right file.", code="bad-life-table"
        )
    columns = {name: [texts[row] for row in kept] for name, texts in table.columns.items()}
    return replace(table, lines=[table.lines[row] for row in kept], columns=columns)


def _never_rise(survivors: FloatArray) -> BoolArray:
    return (survivors >= 0) & (np.diff(survivors, prepend=np.inf) <= 0)


def _require(table: SideTable, column: str, is_right: BoolArray, problem: str) -> None:
    if not is_right.all():
        raise table.fault(int(is_right.argmin()), column, problem)
