"""The import form's choices as a mapping file. The page imports through it, so the saved one gives the same."""

from collections import defaultdict
from typing import Any

import tomli_w
from flask import request

from bagdad.bank import FirstLook
from bagdad.web import fields
from bagdad.web.desk import mark_of

_TEXTS = (
    *("place", "event", "label", "scheme", "layout", "across", "sheet", "encoding", "language", "calendar"),
    *("year_start", "date_order", "age_reckoning", "periods", "decimal"),
)
_NUMBERS = ("century", "year_start_until")
_SWITCHES = ("keep_unread", "absent_is_zero", "infer_sex")


def chosen_options() -> dict[str, Any]:
    """Only the fields named here reach the import, and none of them is a path."""
    options: dict[str, Any] = {name: fields.text(name) for name in _TEXTS}
    options |= {name: fields.number(name) for name in _NUMBERS}
    options |= {name: True for name in _SWITCHES if name in request.form}
    if header := fields.text("header"):
        options["header"] = header == "yes"
    if fields.text("covers_first") or fields.text("covers_last"):
        options["covers"] = [fields.text("covers_first") or "", fields.text("covers_last") or ""]
    return {name: value for name, value in options.items() if value is not None}


def columns_mark(look: FirstLook) -> str:
    """Drop-downs that were set for another sheet's columns must not be taken for this one's."""
    return mark_of(repr([look.sheet, *(column.label for column in look.columns)]))


def has_own_columns(look: FirstLook) -> bool:
    return bool(fields.text("own_columns")) and fields.text("columns_of") == columns_mark(look)


def chosen_variables(look: FirstLook) -> list[str | None]:
    if has_own_columns(look):
        return [fields.text(f"column.{at}") for at in range(len(look.columns))]
    return [column.variable for column in look.columns]


def chosen_codes() -> dict[str, dict[str, str]]:
    codes: dict[str, dict[str, str]] = defaultdict(dict)
    for name, meaning in request.form.items():
        if name.startswith("code.") and meaning.strip():
            variable, _, spelling = name.removeprefix("code.").partition(".")
            codes[variable][spelling] = meaning.strip()
    return dict(codes)


def whole_mapping(look: FirstLook, *, one_file: bool) -> dict[str, Any]:
    """Columns that the import recognises by itself are named only once she has changed one."""
    mapping = chosen_options()
    if one_file and len(look.choices["sheet"]) > 1:
        mapping["sheet"] = look.sheet
    if has_own_columns(look) or not look.recognised:
        keys = defaultdict(list)
        for column, variable in zip(look.columns, chosen_variables(look), strict=True):
            if variable:
                keys[variable].append(column.key)
        mapping["columns"] = {variable: own[0] if len(own) == 1 else own for variable, own in keys.items()}
        if not look.has_header:
            mapping["header"] = False
    if date := fields.text("constant_date"):
        mapping["constants"] = {"date": date}
    if codes := chosen_codes():
        mapping["codes"] = codes
    return mapping


def as_toml(mapping: dict[str, Any]) -> str:
    return f"# The choices made on the workbench's import page.\n{tomli_w.dumps(mapping)}"
