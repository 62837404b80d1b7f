"""The free text of exported acts: naming it, and leaving it out."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

from bagdad.coding.free_text import ERASED, may_name
from bagdad.coding.notes import Note
from bagdad.coding.scheme_files import variable_name
from bagdad.coding.schemes import Scheme, Variable
from bagdad.errors import UsageError, did_you_mean
from bagdad.store.rows import Rows

ALL_FREE_TEXT = "free-text"


def variables_left_out(names: Sequence[str], schemes: Iterable[Scheme]) -> list[str]:
    """Return the variables whose free text is to be left out."""
    known = list(dict.fromkeys(variable.name for scheme in schemes for variable in scheme.variables))
    wanted = [variable_name(name).removesuffix("_written") for name in names]
    for given, name in zip(names, wanted, strict=True):
        if name not in (*known, variable_name(ALL_FREE_TEXT)):
            raise UsageError(
                f'These acts have no variable "{given}".{did_you_mean(name, known)} '
                f"Choose from: {', '.join([ALL_FREE_TEXT, *known])}."
            )
    return known if variable_name(ALL_FREE_TEXT) in wanted else wanted


def dropped_columns(scheme: Scheme, left_out: Collection[str]) -> list[str]:
    return [variable.name for variable in scheme.variables if variable.kind == "text" and variable.name in left_out]


def without_free_text(rows: Rows, scheme: Scheme, left_out: Collection[str]) -> Rows:
    """A variable of free text goes whole. A date, an age or a code loses only the words that were not understood."""
    if not left_out:
        return rows
    columns = {name: column for name, column in rows.columns.items() if name not in dropped_columns(scheme, left_out)}
    for variable in scheme.variables:
        if variable.name in left_out and variable.name in columns:
            columns[variable.name] = columns[variable.name].map(partial(_withheld, variable))
    return replace(rows, columns=columns)


def free_text_notes(may_hold_names: Iterable[str], left_out: Sequence[str]) -> list[Note]:
    """`left_out` are the variables as the user named them."""
    notes = []
    if left_out:
        what = "all variables" if ALL_FREE_TEXT in left_out else ", ".join(left_out)
        notes.append(Note("left-out", f"The free text of {what} is left out."))
    if names := ", ".join(dict.fromkeys(may_hold_names)):
        text = f"free text may hold names in: {names}. Read it before you share this, or add --leave-out free-text."
        notes.append(Note.warning("may-hold-names", text))
    return notes


def _withheld(variable: Variable, reading: Any) -> Any:
    return replace(reading, written=ERASED) if may_name(variable, reading) else reading
