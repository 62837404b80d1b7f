"""Years as cards write them: `1650-1660, 1700-10`, and `occupation (1750-1800)`."""

import re
from dataclasses import dataclass

from bagdad.coding.periods import read_period, years_text
from bagdad.coding.spans import Span, merged_spans
from bagdad.errors import UnreadableError

_WITH_YEARS = re.compile(r"(.*\S)\s*\(([-–0-9, ]*[0-9]{3}[-–0-9, ]*)\)")


@dataclass(frozen=True)
class Dated:
    """An end that is None is not known, or is that of the whole card."""

    name: str
    first: int | None = None
    last: int | None = None

    @property
    def years(self) -> str:
        if self.first and self.last:
            return years_text(self.first, self.last)
        return f"{self.first or ''}-{self.last or ''}" if self.first or self.last else ""

    def __str__(self) -> str:
        return f"{self.name} ({self.years})" if self.years else self.name


def read_spans(text: str) -> list[Span]:
    """Raise `ValueError`, for pydantic to report."""
    return merged_spans(_span(part.strip()) for part in re.split("[,;]", text) if part.strip())


def read_dated(text: str) -> list[Dated]:
    """Return one entry for each span in the brackets. `1750-` and `-1800` are open."""
    match = _WITH_YEARS.fullmatch(text.strip())
    if match is None:
        return [Dated(text.strip())]
    entries = []
    for part in filter(None, (part.strip().replace("–", "-") for part in match[2].split(","))):
        first, last = _span(part.strip("- "))
        entries.append(Dated(match[1], None if part.startswith("-") else first, None if part.endswith("-") else last))
    return entries


def _span(text: str) -> Span:
    try:
        period = read_period(text, "spans")
    except UnreadableError as error:
        raise ValueError(f'"{text}" {error}; write years as 1650-1660, 1700-1710') from None
    return period.year, period.last_year
