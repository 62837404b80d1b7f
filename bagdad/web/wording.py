"""The bank's values in the words of a register, and the commands that do the same as a page."""

import os
import re
import shlex
import subprocess
from collections.abc import Sequence
from datetime import datetime
from typing import Any

import pandas as pd

from bagdad.bank import Curve, Gap, Months, SeriesInfo
from bagdad.web.desk import desk
from bagdad.web.labels import MONTHS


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


def recorded_in(gap: Gap, curve: Curve) -> str:
    """Months that nobody counted or searched have no figure, which is not a figure of 0."""
    years = (curve.years.get(month // 12) for month in range(gap.months.first, gap.months.last + 1))
    figures = (
        year.months[at % 12] if year.months else year.total for at, year in enumerate(years, gap.months.first) if year
    )
    if not gap.recorded and all(one is None for one in figures):
        return "no figure"
    return f"{figure(gap.recorded)} recorded"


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
