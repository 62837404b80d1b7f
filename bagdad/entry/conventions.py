"""How a register writes its dates and ages."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field, fields, replace
from typing import Any, Self

from bagdad.coding.calendars import CALENDARS, YEAR_STARTS, in_english
from bagdad.coding.dates import DATE_ORDERS, LAST_YEAR, DateReader
from bagdad.coding.vocabulary import LANGUAGES, Vocabulary, language_codes
from bagdad.errors import UsageError, one_of


@dataclass(frozen=True)
class Conventions:
    """None stands for what has not been said. The names are those of a stored file's settings."""

    calendar: str | None = None
    year_start: str | None = None
    year_start_until: int | None = None
    date_order: str | None = None
    century: int | None = None
    language: str | None = None
    words: Mapping[str, Any] | None = field(default=None, hash=False)  # those that a mapping taught

    @classmethod
    def of(cls, settings: Mapping[str, Any]) -> Self:
        return cls(**{one.name: settings.get(one.name) for one in fields(cls)})

    @property
    def settings(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}

    @property
    def reader(self) -> DateReader:
        calendar, order = self.calendar or "gregorian", self.date_order or "dmy"
        year_start = self.year_start or "january"
        return DateReader(calendar, order, self.century, year_start, self.year_start_until, self.vocabulary)

    @property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.of(self.language, self.words)

    def over(self, defaults: Self) -> Self:
        """Return these conventions, with the defaults wherever they say nothing."""
        until: dict[str, Any] = {"year_start_until": self.year_start_until} if self.year_start else {}
        return replace(defaults, **self.settings | until)

    def checked(self) -> Self:
        if self.year_start_until is not None and not 1 <= self.year_start_until <= LAST_YEAR:
            raise UsageError(f"{self.year_start_until} is not a year from 1 to {LAST_YEAR}.")
        choices = {"calendar": CALENDARS, "year_start": YEAR_STARTS, "date_order": DATE_ORDERS}
        given = {name: value for name, value in self.settings.items() if name in choices}
        standard: dict[str, Any] = {
            name: one_of(in_english(value), choices[name], f"--{name.replace('_', '-')}")
            for name, value in given.items()
        }
        if self.language is not None:
            standard["language"] = ",".join(language_codes(self.language))
        return replace(self, **standard)

    def __str__(self) -> str:
        start = self.year_start if self.year_start != "january" else None
        until = f" until {self.year_start_until}" if self.year_start_until else ""
        parts = [f"{(self.calendar or 'gregorian').title()} calendar", start and f"{start.title()} year{until}"]
        parts += [LANGUAGES[code] for code in self.vocabulary.named]
        return ", ".join(filter(None, [*parts, "month first" if self.date_order == "mdy" else None]))
