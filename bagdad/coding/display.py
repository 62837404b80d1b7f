"""How a result looks at a prompt and in a notebook."""

import dataclasses
import inspect
from collections.abc import Mapping, Sequence
from html import escape
from typing import Any

from bagdad.coding.phrases import counted
from bagdad.coding.tables import PlainTable

_WIDEST_VALUE = 60  # characters, in a repr
_MOST_ROWS = 30
_MOST_ITEMS = 50


class Displayed:
    """Gives a dataclass a short `repr`, and an HTML view of its fields and properties."""

    def __init_subclass__(cls) -> None:
        super().__init_subclass__()
        # `@dataclass` writes a repr of every field into each class that has none of its own.
        cls.__repr__ = cls.__repr__  # type: ignore[method-assign]

    def __repr__(self) -> str:
        parts = ", ".join(f"{name}={brief(value)}" for name, value in self._parts().items())
        return f"{type(self).__name__}({parts})"

    def _repr_html_(self) -> str:
        return page(type(self).__name__, self._parts())

    def _parts(self) -> dict[str, Any]:
        fields = [field.name for field in dataclasses.fields(self) if field.repr]  # type: ignore[arg-type]
        properties = [name for name, _ in inspect.getmembers(type(self), lambda one: isinstance(one, property))]
        return {name: getattr(self, name) for name in fields + properties if not name.startswith(("_", "plain_"))}


def is_table(value: object) -> bool:
    return isinstance(value, PlainTable) or hasattr(value, "to_html")


def brief(value: Any) -> str:
    """Return a value's repr, or its size if that would be long."""
    if is_table(value):
        return f"<{counted(len(value), 'row')}>"
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 10_000 else f"{value:.4g}"
    text = repr(value)
    if len(text) <= _WIDEST_VALUE:
        return text
    if isinstance(value, tuple | list | Mapping):
        return f"<{counted(len(value), 'item')}>"
    return f"<{type(value).__name__}>" if dataclasses.is_dataclass(value) else f"{text[:_WIDEST_VALUE]}..."


def page(title: str, parts: Mapping[str, Any], *, folded: Sequence[str] = ()) -> str:
    """Return HTML with a line for each single value, and then a section for each table or list."""
    lines = []
    sections = []
    for name, value in parts.items():
        if value is None:
            continue
        if not (is_table(value) or isinstance(value, tuple | list | Mapping)):
            lines.append(f"<div><b>{escape(name)}</b>: {_text(value)}</div>")
        elif len(value) or name == "table":
            body = _table(value) if is_table(value) else _items(value)
            state = "" if name in folded else " open"
            sections.append(
                f"<details{state}><summary><b>{escape(name)}</b> ({len(value):,})</summary>{body}</details>"
            )
    # The classes keep a notebook from reading the text between two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><h4>{escape(title)}</h4>{"".join(lines + sections)}</div>'


def _text(value: object) -> str:
    return escape(brief(value) if isinstance(value, float) else str(value))


def _items(values: Sequence[object] | Mapping[str, object]) -> str:
    if isinstance(values, Mapping):
        values = [f"{name}: {brief(value) if isinstance(value, float) else value}" for name, value in values.items()]
    items = "".join(f"<li>{_text(value)}</li>" for value in values[:_MOST_ITEMS])
    return f"<ul>{items}</ul>{_left_out(len(values), _MOST_ITEMS)}"


def _table(table: Any) -> str:
    if not isinstance(table, PlainTable):
        return str(table.to_html(index=False, max_rows=_MOST_ROWS, na_rep="", border=0, escape=True))
    rows = ["".join(f"<th>{escape(name)}</th>" for name in table.columns)]
    for row in table.rows[:_MOST_ITEMS]:
        rows.append("".join(f"<td>{'' if cell is None else _text(cell)}</td>" for cell in row))
    return f"<table><tr>{'</tr><tr>'.join(rows)}</tr></table>{_left_out(len(table), _MOST_ITEMS)}"


def _left_out(number: int, shown: int) -> str:
    return f"<div>And {number - shown:,} more.</div>" if number > shown else ""
