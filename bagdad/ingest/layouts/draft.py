"""A mapping to start from, drafted from what a table's first rows look like."""

from collections.abc import Sequence
from typing import Any

import tomli_w

from bagdad.coding.dates import date_order_shown
from bagdad.coding.headers import DATE_PARTS, header_meaning
from bagdad.coding.names import event_of
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.layouts.evidence import seems_to_hold
from bagdad.ingest.layouts.header import NO_ROW, Header
from bagdad.ingest.layouts.mapped_header import reads_as_data, widest, with_first_row_as_header, without_header
from bagdad.ingest.options import ImportOptions

_COLUMNS_LISTED = 60
_LONGEST_LABEL = 60


def draft_mapping(tables: Sequence[Table], options: ImportOptions) -> str:
    """Return TOML. What the file gives no evidence for is in comments."""
    header = without_header(widest(tables))
    if header.table.head and options.header is not False and not reads_as_data(header.table.head[header.body].cells):
        header = with_first_row_as_header(header)
    guesses, hints = _guesses(header, options)
    top: dict[str, Any] = {"place": options.place, "event": options.event, "sheet": header.table.settings.get("sheet")}
    top |= {"header": False if header.row == NO_ROW else None}
    lines = [_line(name, value) for name, value in top.items() if value is not None]
    lines += [f"# {_line(name, value)}" for name, value in (("place", "Name"), ("event", "burials")) if not top[name]]
    dates = [text for at, name in guesses.items() if name == "date" for text in header.sample(at)]
    if {date_order_shown(text) for text in dates} - {None} == {"either"}:
        lines.append('# date_order = "dmy"')
    if dates and not any(text[-4:].isdecimal() or text[:4].isdecimal() for text in dates):
        lines.append("# century = 1600")
    lines += ["", "[columns]"]
    for at, label in enumerate(header.labels[:_COLUMNS_LISTED]):
        by_label = header.row != NO_ROW and header.labels.count(label) == 1 and 0 < len(label) <= _LONGEST_LABEL
        line = _line(
            guesses.get(at) or hints.get(at, "VARIABLE"), label if by_label and label.isprintable() else at + 1
        )
        lines.append(line if at in guesses else f"# {line}")
    return "\n".join(lines)


def _guesses(header: Header, options: ImportOptions) -> tuple[dict[int, str], dict[int, str]]:
    """Return the variables that only one column can give; and, as hints, those that several could."""
    labels = [""] * len(header.labels) if header.row == NO_ROW else header.labels
    columns = range(min(len(labels), _COLUMNS_LISTED))
    named = {at: name for at in columns if (name := header_meaning(labels[at])) and name != "note"}
    seen = {at: seems_to_hold(labels[at], header.sample(at)) for at in columns if at not in named}
    hints = named | {at: name for at, name in seen.items() if name and name not in named.values()}
    if event_of(options.event or "") == "births" and "date" not in hints.values():
        hints = {at: "date" if name == "birth_date" else name for at, name in hints.items()}
    candidates = list(hints.values())
    sure = {at: name for at, name in hints.items() if candidates.count(name) == 1}
    if "date" in candidates:
        sure = {at: name for at, name in sure.items() if name not in DATE_PARTS}
    elif "year" in sure.values() and len(labels) == 2 and len(hints) == 1:
        (at,) = sure
        years = header.sample(at)
        if len(set(years)) == len(years) and header.holds_counts(1 - at):
            sure[1 - at] = "count"
    return sure, hints


def _line(key: str, value: object) -> str:
    return tomli_w.dumps({key: value}).strip()
