"""Every check's stable code, severity and remedy. The list in the docs is generated from these."""

from dataclasses import dataclass

_CORRECT_OR_ACCEPT = "Correct it with `bagdad records edit`, or accept it if the register says so."


@dataclass(frozen=True)
class Check:
    code: str
    severity: str  # an `error` blocks export and analysis until it is settled; a `warning` never does
    meaning: str
    remedy: str = _CORRECT_OR_ACCEPT


UNREAD_ROW = Check(
    "unread-row",
    "error",
    "A date or count could not be read, so the row is in no count. It blocks every range of years.",
    "Correct it with `bagdad records edit`, or accept it to leave the row out.",
)
STRAY_YEAR = Check(
    "stray-year",
    "error",
    "A few dates lie far from all the others, such as 1994 for 1694. It blocks every range of years.",
    "Correct it with `bagdad records edit`, or accept it as left out. If the year is right, import with --covers.",
)
MARRIED_CHILD = Check("married-child", "error", "A child is married or widowed.")
DATE_ORDER = Check("date-order", "error", "An act is dated before the birth.")
STILLBORN_WITH_AGE = Check("stillborn-with-age", "error", "A stillborn child has an age of a day or more.")
AGE_IMPOSSIBLE = Check("age-impossible", "error", "An age is beyond any human life.")
OUTSIDE_REGISTER = Check(
    "outside-register",
    "error",
    "A date lies beyond the years of every register that the series is linked to.",
    "Correct it with `bagdad records edit`, correct the years with `bagdad catalogue edit source`, or accept it.",
)
AGE_MISMATCH = Check("age-mismatch", "warning", "The age does not fit the birth date.")
AGE_EXTREME = Check("age-extreme", "warning", "A person is very old, a spouse very young, or a mother either.")
IMPOSSIBLE_DAY = Check("impossible-day", "warning", "The month has no such day. The act counts in that month.")
AMBIGUOUS_YEAR = Check(
    "ambiguous-year",
    "warning",
    "Under the register's year start, the date fits two years. The act counts in the written one.",
    "If the acts around it show its year, write a dual year such as 1650/1 with `bagdad records edit`.",
)
UNDATED = Check(
    "undated",
    "warning",
    "The act has no year, so it is in no year's count.",
    "If the acts around it show its year, give it one with `bagdad records edit`.",
)
UNREAD_VALUE = Check(
    "unread-value", "warning", "An age or code could not be read. It is kept as written, and counts as unknown."
)
OUT_OF_SEQUENCE = Check(
    "out-of-sequence", "warning", "In a file or a sitting that runs by date, an act lies far from both its neighbours."
)
DOUBLE_ENTRY = Check(
    "double-entry",
    "warning",
    "A run of acts repeats an earlier run.",
    "If they were copied twice, take one copy out with `bagdad records delete`.",
)

CHECKS = (
    UNREAD_ROW,
    STRAY_YEAR,
    MARRIED_CHILD,
    DATE_ORDER,
    STILLBORN_WITH_AGE,
    AGE_IMPOSSIBLE,
    OUTSIDE_REGISTER,
    AGE_MISMATCH,
    AGE_EXTREME,
    IMPOSSIBLE_DAY,
    AMBIGUOUS_YEAR,
    UNDATED,
    UNREAD_VALUE,
    OUT_OF_SEQUENCE,
    DOUBLE_ENTRY,
)


@dataclass(frozen=True)
class Hit:
    """A check firing on the row at a position. `values` are the texts that it turns on."""

    check: Check
    row: int
    values: tuple[str, ...]
    message: str
