"""The columns of a dataset. They follow from the options and the schemes, never from the rows, so every file agrees.

A kind is named as in Arrow. Only signed integers, doubles, booleans and text are used, which every reader knows.
"""

from collections.abc import Iterable, Iterator, Sequence

from bagdad.coding.schemes import Scheme
from bagdad.export.free_text import dropped_columns

Columns = dict[str, str]

_OF_THE_SERIES = {"series": "string", "place_id": "string", "place": "string", "label": "string"}
_DATE_PARTS = ("year", "month", "day")


def count_columns(by: Sequence[str], schemes: Sequence[Scheme], *, filled: bool) -> Columns:
    columns = _OF_THE_SERIES | {"estimated": "bool"} | dict.fromkeys(("year", "last_year", "month"), "int32")
    for name in by:
        columns.setdefault(name, "int32" if name == "birth_year" else "string")
        if any(scheme.is_age(name) for scheme in schemes):
            columns |= {f"{name}_start": "int32", f"{name}_width": "int32"}
    columns |= {"count": "double", "recorded": "double", "status": "string"}
    return columns | dict.fromkeys(("low", "high") if filled else (), "double")


def act_columns(schemes: Iterable[Scheme], withheld: Sequence[str] = ()) -> Columns:
    """A name that is a number under one scheme and a text under another is text."""
    columns = _OF_THE_SERIES | {"id": "int64", "date_written": "string"} | dict.fromkeys(_DATE_PARTS, "int32")
    columns |= {"sex": "string", "age_written": "string", "age_years": "int32"}
    for scheme in schemes:
        dropped = dropped_columns(scheme, withheld)
        for name, kind in _of_variables(scheme):
            if name not in dropped:
                columns[name] = kind if columns.get(name, kind) == kind else "string"
    return columns | {"doubtful": "bool", "status": "string", "calendar": "string"}


def _of_variables(scheme: Scheme) -> Iterator[tuple[str, str]]:
    for variable in (variable for variable in scheme.variables if variable.name != "date"):
        name = variable.name
        if variable.kind != "age":
            yield name, "string"
        if variable.kind in ("age", "code"):
            yield f"{name}_written", "string"
        if variable.kind == "age":
            yield from ((f"{name}_{part}", "int32") for part in ("years", "start", "width"))
        if variable.kind == "date":
            yield from ((f"{name.removesuffix('_date')}_{part}", "int32") for part in _DATE_PARTS)
        if variable.local_codes:
            yield f"{name}_local", "string"
