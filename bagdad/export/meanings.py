"""What each column of an export means. A meaning has at most 80 characters, which is all that Stata takes."""

from collections.abc import Iterable, Sequence

from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.schemes import Scheme, Variable

STATUSES = ("observed", "partial", "missing", "filled", "unallocated")

_MONTHS = "January February March April May June July August September October November December"
_FIXED = {
    "series": "place/event, and a label if the place has several.",
    "place_id": "The first part of the series' name.",
    "place": "The place's name.",
    "label": "The third part of the series' name, if any.",
    "estimated": "Whether the series was computed from others, not copied from a register.",
    "id": "The act's number in the bank that it came from.",
    "year": "The year, from 1 January. In a span of years, the first.",
    "last_year": "The last year of a span.",
    "month": "The month, in the register's own calendar. Empty if unknown.",
    "day": "The day of the month. Empty if unknown.",
    "calendar": "The calendar of the date. A Republican date's numbers are Gregorian.",
    "count": "The figure to use. Empty, which is not zero, unless wholly observed or filled.",
    "recorded": "What the register holds, even inside a gap.",
    "status": "Whether the period was observed.",
    "low": "The lower end of a filled count's 95% interval.",
    "high": "The upper end of a filled count's 95% interval.",
    "date_written": "The date as the register gives it.",
    "doubtful": "Whether the transcriber marked any value of the act as doubtful.",
    "birth_year": "The year of birth, from 1 January.",
    "total": "The year's count. Empty if any month is missing.",
    "unknown": "The events of the year whose month is not known.",
    "Year": "The year, from 1 January, or a span of years.",
    "Age": "The age class, in completed years.",
    "Cohort": "The year of birth.",
    "Female": "The count of females. Empty if missing.",
    "Male": "The count of males. Empty if missing.",
    "Total": "The count, with those of unknown sex. Empty if missing.",
} | {month[:3].lower(): f"The count of {month}. Empty if missing." for month in _MONTHS.split()}

GAP_MEANINGS = {
    "series": _FIXED["series"],
    "first": "The gap's first month, as YYYY-MM.",
    "last": "The gap's last month.",
    "state": "confirmed: events are missing. dismissed: figures stand. suspected: undecided.",
    "reason": "Why the events are missing, or why the figures stand.",
    "recorded": _FIXED["recorded"],
    "expected": "The events that the surrounding years would lead one to expect.",
}

# A table of acts has these columns under any scheme.
_ALWAYS = (Variable(name="sex", kind="code", codes=("male", "female")), Variable(name="age", kind="age"))


def meanings_of(columns: Iterable[str], schemes: Iterable[Scheme]) -> dict[str, str]:
    known: dict[str, str] = {}
    for variable in _variables(schemes):
        known |= _of_variable(variable)
    known |= _FIXED
    return {name: known[name] for name in columns if name in known}


def codes_of(columns: Sequence[str], schemes: Iterable[Scheme]) -> dict[str, list[str]]:
    """Return the codes of each coded column, in the scheme's order, whether or not any row has them."""
    codes: dict[str, dict[str, None]] = {}
    for variable in _variables(schemes):
        if variable.kind == "code":
            codes.setdefault(variable.name, {}).update(dict.fromkeys(variable.codes))
    listed = {name: [*own, UNKNOWN_CODE] for name, own in codes.items()} | {"status": list(STATUSES)}
    return {name: listed[name] for name in columns if name in listed}


def _variables(schemes: Iterable[Scheme]) -> list[Variable]:
    return [*_ALWAYS, *(variable for scheme in dict.fromkeys(schemes) for variable in scheme.variables)]


def _of_variable(variable: Variable) -> dict[str, str]:
    name = variable.name
    label = variable.label.capitalize()
    written = f"{label}, as the register gives it."
    if variable.kind == "text":
        return {name: f"{label}: free text, as it was transcribed."}
    if variable.kind == "code":
        return {
            name: f"{label}, as a standard code.",
            f"{name}_written": written,
            f"{name}_local": f"{label}, in the scheme's own finer codes.",
        }
    if variable.kind == "date":
        stem = name.removesuffix("_date")
        parts = {f"{stem}_{part}": f"{label}: the {part}. Empty if unknown." for part in ("year", "month", "day")}
        return {name: written} | parts
    return {
        name: f"{label}: the class, in completed years.",
        f"{name}_written": written,
        f"{name}_years": f"{label} in completed years. Empty unless it is one whole year.",
        f"{name}_start": f"{label}: the first completed year of the class.",
        f"{name}_width": f"{label}: the years in the class. Empty if it is open.",
    }
