"""The `[words]` of a mapping, which teach a language that has no list of its own."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, Field

from bagdad.coding.headers import AGE_PARTS, COUNT_COLUMNS, DATE_PARTS, SERIES_COLUMNS
from bagdad.coding.schemes import standard_variables
from bagdad.coding.words import fold
from bagdad.errors import UsageError, did_you_mean

_SHORTEST_STEM = 2

Words = Annotated[list[str], BeforeValidator(lambda value: value if isinstance(value, list) else [value])]


class TaughtWords(BaseModel):
    """Each entry is a word or a list of them. A month or a unit may end in `*`, which stands for any ending."""

    model_config = ConfigDict(extra="forbid")

    months: Annotated[list[Words], Field(min_length=12, max_length=12)] = []
    units: dict[Literal["year", "month", "week", "day", "hour", "minute"], Words] = {}
    headers: dict[str, Words] = {}
    fillers: Words = []
    unknown: Words = []

    def as_a_word_list(self) -> dict[str, Any]:
        """Return the words in the form of the files in `schemas/words/`, or refuse them."""
        known = [*standard_variables(), *DATE_PARTS, *AGE_PARTS, *SERIES_COLUMNS, *COUNT_COLUMNS]
        for name in self.headers:
            if name not in known:
                raise UsageError(f'[words], headers: there is no variable "{name}".{did_you_mean(name, known)}')
        tables: dict[str, Any] = {
            "months": {str(number): words for number, words in enumerate(self.months, 1)},
            "age_units": self.units,
            "headers": self.headers,
        }
        for table in tables.values():
            _refuse_unclear_words(table)
        tables |= {"date_fillers": self.fillers, "age_fillers": self.fillers, "unknown": self.unknown}
        return {name: table for name, table in tables.items() if table}


def _refuse_unclear_words(table: dict[str, list[str]]) -> None:
    seen: dict[str, str] = {}
    for meaning, words in table.items():
        for word in words:
            if len(fold(word)) < (_SHORTEST_STEM if "*" in word else 1) or "*" in word[:-1]:
                raise UsageError(f'[words]: "{word}" is no word. Give it whole, or its first letters and then *.')
            if seen.setdefault(fold(word), meaning) != meaning:
                raise UsageError(f'[words]: "{word}" has two meanings. Take one out.')
