"""What a researcher can say about her files."""

import codecs
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Self

from bagdad.coding.ages import AGE_RECKONINGS
from bagdad.coding.calendars import CALENDARS, YEAR_STARTS, in_english
from bagdad.coding.dates import DATE_ORDERS, LAST_YEAR
from bagdad.coding.names import require_event_term, slug
from bagdad.coding.numbers import DECIMAL_MARKS
from bagdad.coding.periods import PERIOD_KINDS, Months
from bagdad.coding.progress import Progress as Progress
from bagdad.coding.schemes import Scheme, Variable, standard_variables
from bagdad.coding.vocabulary import Vocabulary, language_codes
from bagdad.coding.words import fold
from bagdad.errors import UsageError, one_of

LAYOUTS = ("records", "spouses", "counts", "grid", "freereg", "freecen", "nimegue", "hmd")
ACROSS = ("place", "year", "month", "event", "sex", "age")


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """Each field is the `import` option of the same name, or else the key of a mapping file."""

    place: str | None = None
    event: str | None = None
    label: str | None = None
    scheme: str | None = None
    source: str | None = None
    layout: str | None = None
    across: str | None = None
    mapping: str | None = None
    sheet: str | None = None
    header: bool | None = None
    encoding: str | None = None
    language: str | None = None
    calendar: str | None = None
    year_start: str | None = None
    year_start_until: int | None = None
    age_reckoning: str | None = None
    date_order: str | None = None
    century: int | None = None
    periods: str | None = None
    decimal: str | None = None
    ignore_columns: tuple[str, ...] = ()
    covers: Months | None = None
    absent_is_zero: bool = False
    keep_unread: bool = False
    infer_sex: bool = False
    replace: bool = False
    dry_run: bool = False
    columns: Mapping[str, tuple[str | int, ...]] = field(default_factory=dict)
    constants: Mapping[str, str] = field(default_factory=dict)
    codes: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    age_words: Mapping[str, str] = field(default_factory=dict)
    words: Mapping[str, Any] = field(default_factory=dict)  # in the form of the files in `schemas/words/`
    progress: Progress | None = None
    other_names: Mapping[str, list[str]] = field(default_factory=dict)  # no option: the bank's places by other names
    stored_scheme: Scheme | None = None  # no option: the scheme that `scheme` names, or that the series has already

    @cached_property
    def variables(self) -> dict[str, Variable]:
        """Every variable that a column can hold."""
        own = self.stored_scheme.variables if self.stored_scheme else ()
        return standard_variables() | {variable.name: variable for variable in own}

    @cached_property
    def own_variables(self) -> list[str]:
        return [name for name in self.variables if name not in standard_variables()]

    @cached_property
    def vocabulary(self) -> Vocabulary:
        return Vocabulary.of(self.language, self.words)

    def ignores(self, header: str) -> bool:
        return any(fold(header) == fold(ignored) for ignored in self.ignore_columns)

    def report(self, task: str, share: float) -> None:
        if self.progress:
            self.progress(task, share)

    def with_defaults(self, defaults: Mapping[str, Any]) -> Self:
        """Return the options with a value for each of those that were not given."""
        unset = ImportOptions()
        return replace(
            self, **{name: new for name, new in defaults.items() if getattr(self, name) == getattr(unset, name)}
        )

    def checked(self) -> Self:
        """Return the options in their standard spelling, or refuse them."""
        for name, value in (("place", self.place), ("label", self.label)):
            if value is not None and not slug(value):
                raise UsageError(f'The {name} "{value}" needs at least one letter or digit.')
        if self.century is not None and (self.century % 100 or not 100 <= self.century < LAST_YEAR):
            raise UsageError(f"Give the century by its first year, such as 1600, not {self.century}.")
        if self.year_start_until is not None and not 1 <= self.year_start_until <= LAST_YEAR:
            raise UsageError(f"--year-start-until {self.year_start_until} is not a year from 1 to {LAST_YEAR}.")
        if self.year_start_until is not None and self.year_start is None:
            raise UsageError("--year-start-until needs --year-start, which names the style that was given up.")
        choices = {"layout": LAYOUTS, "calendar": CALENDARS, "date_order": DATE_ORDERS}
        choices |= {"periods": PERIOD_KINDS, "decimal": DECIMAL_MARKS, "across": ACROSS}
        choices |= {"year_start": tuple(YEAR_STARTS), "age_reckoning": AGE_RECKONINGS}
        standard: dict[str, Any] = {
            name: one_of(in_english(getattr(self, name)), allowed, f"--{name.replace('_', '-')}")
            for name, allowed in choices.items()
            if getattr(self, name) is not None
        }
        if self.across and standard.get("layout", "grid") != "grid":
            raise UsageError(f"Only a grid has something across, so leave out --across or --layout {self.layout}.")
        if self.language is not None:
            standard["language"] = ",".join(language_codes(self.language))
        if self.event is not None:
            standard["event"] = require_event_term(self.event)
        if self.encoding is not None and text_encoding(self.encoding) is None:
            raise UsageError(f'There is no encoding "{self.encoding}". Common ones are utf-8, cp1252 and cp850.')
        return replace(self, **standard)


def text_encoding(name: str) -> str | None:
    """Return Python's name for an encoding of text, or None if it knows no such thing."""
    try:
        "a".encode(name)
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        return None
