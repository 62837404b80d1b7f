"""The bank's values in the words of a register, and the commands that do the same as a page."""

import os
import re
import shlex
import subprocess
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import pandas as pd

from bagdad.bank import Curve, Months, SeriesInfo
from bagdad.errors import BagdadError
from bagdad.web.desk import desk

MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")

# Messages name the command line's flags. On a page, the same thing is a labelled field.
LABELS = {
    "place": "Place",
    "event": "Register of",
    "label": "Label",
    "sheet": "Sheet",
    "calendar": "Calendar",
    "language": "Language",
    "date-order": "Order of dates",
    "century": "Century of two-digit years",
    "year-start": "The year starts on",
    "year-start-until": "That style ends in",
    "layout": "Layout",
    "across": "The columns across are",
    "encoding": "Encoding",
    "age-reckoning": "Ages are in",
    "periods": "1801-10 means",
    "decimal": "Decimal mark",
    "scheme": "Scheme",
    "keep-unread": "Keep unreadable rows aside",
    "absent-is-zero": "A period without a count had no events",
    "infer-sex": "Infer the sex of burials from relationships and forenames",
    "replace": "Replace the earlier file of this name",
    "from": "From",
    "to": "To",
    "period": "Years in a period",
    "population": "People at the start",
    "by": "Count by",
    "fill": "Fill gaps with estimates",
    "reason": "Reason",
    "ignore-column": "leave out",
    "leave-out": "Leave out the acts' free text",
    "covers": "Searched from",
}
_LEFT_ALONE = r'"[^"\n]*"|`[^`\n]*`|bagdad [^\n]*'  # her own text, and whole commands
_FLAG = r"(?<![^\s(])--(?P<flag>[a-z][a-z-]*)"
_SERIES = r"(?P<series>(?<![\w/-])[\w-]+/(?:births|deaths|marriages|population|indicator)(?:/[\w-]+)?)\b"
_PIECE = re.compile(rf"{_LEFT_ALONE}|{_FLAG}(?: free-text| N\b)?|{_SERIES}")


def plainly(message: object) -> str:
    """Say a field for a flag, a place and a register for a series, and an uploaded file without its folder."""
    text = re.sub(re.escape(str(desk().folder)) + r"[/\\]\w+[/\\](\w+[/\\])?", "", str(message))
    text = text.replace("a --mapping", "the drop-downs").replace("mapping.toml:", "Your choices:")
    return _PIECE.sub(_in_words, text)


def _in_words(piece: re.Match[str]) -> str:
    if piece["series"]:
        return _series_titles(piece["series"].partition("/")[0]).get(piece["series"], piece[0])
    return f"“{LABELS[piece['flag']]}”" if piece["flag"] in LABELS else piece[0]


def _series_titles(place: str) -> dict[str, str]:
    """A message is still worth showing if the bank cannot be read just now."""
    try:
        known: dict[str, dict[str, str]] = desk().remembered("titles", dict)
        if place not in known:
            held = desk().bank.search(place=place, held=True)[["series", "place", "recorded_as"]]
            known[place] = {
                series: " ".join([name, term, *series.split("/")[2:]]) for series, name, term in held.to_numpy()
            }
        return known[place]
    except BagdadError:
        return {}


def title_of(series: SeriesInfo | Curve) -> str:
    info = series.info if isinstance(series, Curve) else series
    return info.term.capitalize() + (f" ({info.label})" if info.label else "")


def month_name(month: int) -> str:
    return f"{MONTHS[month % 12]} {month // 12}"


def months_name(months: Months) -> str:
    return " to ".join(dict.fromkeys(map(month_name, (months.first, months.last))))


def years_name(spans: Sequence[tuple[int, int]]) -> str:
    return ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in spans)


def words(name: str) -> str:
    """Return `Marital status` for `marital_status`."""
    spaced = re.sub("[_-]", " ", name)
    return spaced[:1].upper() + spaced[1:]


def counted(number: float, noun: str) -> str:
    return f"{number:,.0f} {noun}{'' if number == 1 else 's'}"


def figure(value: Any, decimals: int | None = None) -> str:
    """A missing number is a dash. Without `decimals` it has three digits that matter, or all of its whole ones."""
    if pd.isna(value):
        return "–"
    if decimals is not None:
        return f"{value:z,.{decimals}f}"
    return f"{value:,.0f}" if abs(value) >= 100 or value == int(value) else f"{value:.3g}"


def cell(value: Any) -> str:
    """Return a stored value as it would be typed."""
    if pd.isna(value):
        return ""
    return f"{value:.14g}" if isinstance(value, float) else str(value)


def local_time(stamp: str) -> str:
    return datetime.fromisoformat(stamp).astimezone().strftime("%d %b %Y, %H:%M")


def command(*arguments: object, **options: object) -> str:
    """Return a command line for this bank. An option that is None or False is left out, and True is a bare flag."""
    location = desk().bank.location
    parts = ["bagdad", *([] if location == "bagdad.db" else ["--bank", location]), *map(str, arguments)]
    for name, value in options.items():
        if value is not None and value is not False:
            parts.append("--" + {"first": "from", "last": "to"}.get(name, name).replace("_", "-"))
            parts += [] if value is True else [str(value)]
    return subprocess.list2cmdline(parts) if os.name == "nt" else shlex.join(parts)
