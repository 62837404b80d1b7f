"""What a researcher can say about her files."""

import codecs
from dataclasses import dataclass, replace
from typing import Any, Self

from bagdad.coding.calendars import CALENDARS
from bagdad.coding.dates import DATE_ORDERS, LAST_YEAR
from bagdad.coding.names import require_event_term, slug
from bagdad.coding.numbers import DECIMAL_MARKS
from bagdad.coding.periods import PERIOD_KINDS, Months
from bagdad.coding.schemes import Scheme, Variable, standard_variables
from bagdad.errors import UsageError, one_of

LAYOUTS = ("records", "counts", "freereg")


@dataclass(frozen=True, kw_only=True)
class ImportOptions:
    """Each field is the `import` option of the same name."""

    place: str | None = None
    event: str | None = None
    label: str | None = None
    scheme: str | None = None
    layout: str | None = None
    encoding: str | None = None
    calendar: str | None = None
    date_order: str | None = None
    century: int | None = None
    periods: str | None = None
    decimal: str | None = None
    ignore_columns: tuple[str, ...] = ()
    covers: Months | None = None
    absent_is_zero: bool = False
    keep_unread: bool = False
    replace: bool = False
    dry_run: bool = False
    stored_scheme: Scheme | None = None  # no option: the scheme that `scheme` names, or that the series has already

    @property
    def variables(self) -> dict[str, Variable]:
        """Every variable that a column can hold."""
        own = self.stored_scheme.variables if self.stored_scheme else ()
        return standard_variables() | {variable.name: variable for variable in own}

    def checked(self) -> Self:
        """Return the options in their standard spelling, or refuse them."""
        for name, value in (("place", self.place), ("label", self.label)):
            if value is not None and not slug(value):
                raise UsageError(f'The {name} "{value}" needs at least one letter or digit.')
        if self.century is not None and (self.century % 100 or not 100 <= self.century < LAST_YEAR):
            raise UsageError(f"Give the century by its first year, such as 1600, not {self.century}.")
        choices = {"layout": LAYOUTS, "calendar": CALENDARS, "date_order": DATE_ORDERS}
        choices |= {"periods": PERIOD_KINDS, "decimal": DECIMAL_MARKS}
        standard: dict[str, Any] = {
            name: one_of(getattr(self, name), allowed, f"--{name.replace('_', '-')}")
            for name, allowed in choices.items()
            if getattr(self, name) is not None
        }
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
