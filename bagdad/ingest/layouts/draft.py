"""A mapping to start from, drafted from what a table's first rows look like."""

from collections.abc import Callable, Sequence
from typing import Any

import tomli_w

from bagdad.coding.ages import read_age
from bagdad.coding.dates import date_order_shown
from bagdad.coding.headers import header_meaning
from bagdad.coding.words import fold, meanings
from bagdad.ingest.containers.tables import Table
from bagdad.ingest.layouts.header import NO_ROW, Header, is_date, is_period
from bagdad.ingest.layouts.mapped_header import reads_as_data, widest, with_first_row_as_header, without_header
from bagdad.ingest.options import ImportOptions

_COLUMNS_LISTED = 60
_LONGEST_LABEL = 60


def draft_mapping(tables: Sequence[Table], options: ImportOptions) -> str:
    """Return TOML. What could not be guessed is in comments."""
    header = without_header(widest(tables))
    if header.table.head and options.header is not False and not reads_as_data(header.table.head[header.body].cells):
        header = with_first_row_as_header(header)
    guesses = _guesses(header)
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
        line = _line(guesses.get(at, "VARIABLE"), label if by_label and label.isprintable() else at + 1)
        lines.append(line if at in guesses else f"# {line}")
    return "\n".join(lines)


def _guesses(header: Header) -> dict[int, str]:
    named = {} if header.row == NO_ROW else dict(enumerate(map(header_meaning, header.labels)))
    found = {name: at for at, name in reversed(named.items()) if name and name != "note"}

    def guess(name: str, test: Callable[[int], bool]) -> None:
        free = (at for at in range(len(header.labels)) if at not in found.values() and test(at))
        if name not in found and (at := next(free, None)) is not None:
            found[name] = at

    def is_full_date(text: str) -> bool:
        return is_date(text) and not is_period(text) and not text.isdecimal()

    if "year" not in found:
        guess("date", lambda at: header.holds(at, is_full_date))
    if "date" not in found:
        guess("year", lambda at: header.holds(at, is_period))
    guess("sex", lambda at: header.holds(at, lambda text: fold(text) in meanings("codes", "sex")))
    if "year" in found and len(header.labels) == 2 and len(set(years := header.sample(found["year"]))) == len(years):
        guess("count", header.holds_counts)
    elif "age_years" not in found:  # bare figures could be anything, so only words for units show an age
        guess("age", lambda at: header.holds(at, lambda text: not text.isdecimal() and read_age(text).min_days))
    return {at: name for name, at in found.items()}


def _line(key: str, value: object) -> str:
    return tomli_w.dumps({key: value}).strip()
