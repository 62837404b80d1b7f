"""What a column seems to hold, judged by its header's words and its values, where the header alone does not say."""

from collections.abc import Callable, Sequence
from itertools import pairwise

from bagdad.coding.ages import read_age
from bagdad.coding.headers import header_meaning
from bagdad.coding.names import event_term
from bagdad.coding.numbers import is_number
from bagdad.coding.periods import read_period
from bagdad.coding.words import fold, meanings, word_list
from bagdad.ingest.layouts.header import is_date, is_period

REGISTER_YEARS = range(1300, 2100)
NEARLY_ALL = 0.8
_LEAST_RISING = 0.4  # a number that two rows share rises at every other row
_FEWEST_EXTRACTS = 8
_OLDEST = 120


def nearly_all(values: Sequence[str], test: Callable[[str], object]) -> bool:
    return bool(values) and sum(bool(test(value)) for value in values) >= NEARLY_ALL * len(values)


def is_full_date(text: str) -> bool:
    return not is_number(text) and not is_period(text) and is_date(text)


def is_register_year(text: str) -> bool:
    return is_period(text) and read_period(text, "spans").year in REGISTER_YEARS


def is_running_number(values: Sequence[str]) -> bool:
    """Whether figures number the acts: they go up by one, now and then start again, and two rows may share one."""
    numbers = [int(value) for value in values if value.isdecimal() and len(value) < 20]
    steps = [later - earlier for earlier, later in pairwise(numbers)]
    if len(steps) >= _FEWEST_EXTRACTS and min(steps) > 0:  # acts picked out of a register
        return True
    rising = steps.count(1)
    return bool(steps) and rising >= _LEAST_RISING * len(steps) and rising + steps.count(0) >= NEARLY_ALL * len(steps)


def are_figures(values: Sequence[str]) -> bool:
    """Whether a column could hold counts: numbers that are no years, and do not number the rows."""
    return nearly_all(values, is_number) and not is_running_number(values) and not _are_years(values)


def _are_years(values: Sequence[str]) -> bool:
    if not all(map(is_register_year, filter(is_number, values))):
        return False
    years = [read_period(value, "spans").year for value in values if is_number(value)]
    return max(years) - min(years) <= _OLDEST


def events_named(label: str) -> set[str]:
    """Return the events that the words of a header name, such as the burials of `date_of_burial`."""
    return {term for term in map(event_term, fold(label).split()) if term}


def seems_to_hold(label: str, values: Sequence[str]) -> str | None:
    """Return `date`, `birth_date`, `year`, `event`, `sex`, `vitality`, `age` or `age_unit`; None without evidence."""
    words = [fold(value) for value in values]
    named = {header_meaning(word) for word in fold(label).split()}
    if nearly_all(values, is_full_date):
        return "birth_date" if "birth_date" in named or "births" in events_named(label) else "date"
    if nearly_all(values, is_register_year):
        return None if "births" in events_named(label) or "birth_date" in named else "year"
    if nearly_all(values, event_term):
        return "event"
    sexes = meanings("codes", "sex") | {"male": "male", "female": "female"}
    if nearly_all(words, sexes.get) and ("sex" in named or {"male", "female"} <= set(map(sexes.get, words))):
        return "sex"
    if nearly_all(words, meanings("age_units").get) and any(len(word) > 1 for word in words):
        return "age_unit"
    if any(word == "stillborn" or meanings("codes", "vitality").get(word) == "stillborn" for word in words):
        return "age" if any(map(is_number, values)) else "vitality"
    return "age" if _are_ages(values, headed_so="age" in named) else None


def left_out_as(label: str, values: Sequence[str]) -> str | None:
    """The same for a column that is not stored. It may also hold `figures`, or by its header `counts`."""
    if (kind := seems_to_hold(label, values)) or not are_figures(values):
        return kind
    words = set(fold(label).split())
    if events_named(label) and set(map(header_meaning, words)) & {"day", "month"}:  # the day of a birth is no count
        return None
    return "counts" if events_named(label) or words & (word_list("total") | {"n", "count"}) else "figures"


def _are_ages(values: Sequence[str], *, headed_so: bool) -> bool:
    """Bare figures could be anything, so they need a header with a word for age. Otherwise units must show."""
    ages = [read_age(value).min_years for value in values]
    readable = [value for value, years in zip(values, ages, strict=True) if years is not None and years <= _OLDEST]
    if not values or 2 * len(readable) <= len(values):
        return False
    units = meanings("age_units")
    return headed_so or any(len(word) > 1 and word in units for value in readable for word in fold(value).split())
