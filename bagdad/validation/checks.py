"""Every check's stable code, severity and remedy. The list in the docs is generated from these."""

from dataclasses import dataclass

from bagdad.coding.periods import years_text

_CORRECT_OR_ACCEPT = "Correct it with `bagdad records edit`, or accept it if the register says so."


@dataclass(frozen=True)
class Check:
    code: str
    severity: str  # an `error` blocks export and analysis until it is settled; a `warning` or a `note` never does
    meaning: str
    remedy: str = _CORRECT_OR_ACCEPT


UNREAD_ROW = Check(
    "unread-row",
    "error",
    "A date or count could not be read, so the row is not counted. It blocks all years.",
    "Correct it with `bagdad records edit`, or accept it to leave the row out.",
)
STRAY_YEAR = Check(
    "stray-year",
    "error",
    "A few dates lie far from all the others, such as 1740 among 1700-1704. It blocks all years.",
    "Take a proposed date with `bagdad dates accept`, or correct it with `bagdad records edit`. "
    "If you accept it, it is left out. If the year is right, import with --covers.",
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
UNCHECKED_SOURCES = Check(
    "unchecked-sources",
    "error",
    "An estimate was stored with `--unchecked`, from series that had open errors or suspected gaps.",
    "Settle those series and store the estimate again, or accept it as it stands.",
)
AGE_MISMATCH = Check("age-mismatch", "warning", "The age does not fit the birth date.")
AGE_EXTREME = Check("age-extreme", "warning", "An age is unusually high, or unusual for a spouse or a mother.")
IMPOSSIBLE_DAY = Check("impossible-day", "warning", "The month has no such day. The act counts in that month.")
REGISTER_STYLE = Check(
    "register-style",
    "warning",
    "Dates were read under another calendar or year start than their register's card gives.",
    "Read them again with `bagdad reread SERIES`; or accept it, if the transcriber has modernised the dates.",
)
AMBIGUOUS_YEAR = Check(
    "ambiguous-year",
    "warning",
    "Under the register's year start, the date fits two years. The act counts in the written one.",
    "If the acts around it show its year, write a dual year such as 1650/1 with `bagdad records edit`.",
)
UNDATED = Check(
    "undated",
    "warning",
    "The act has no year, so it is not counted in any year.",
    "If the acts around it show its year, give it one with `bagdad records edit`.",
)
UNREAD_VALUE = Check(
    "unread-value",
    "warning",
    "An age, code or birth date could not be read. It is kept as written, and counts as unknown.",
)
OUT_OF_SEQUENCE = Check(
    "out-of-sequence",
    "warning",
    "The acts are in order of date, but this date is far from the one before it and the one after.",
    "Take a proposed date with `bagdad dates accept`, correct it with `bagdad records edit`, or accept it as written.",
)
DOUBLE_ENTRY = Check(
    "double-entry",
    "warning",
    "A run of acts or counts repeats an earlier run, or a year's figures repeat another's.",
    "If they were copied twice, take one copy out with `bagdad records delete` or `bagdad counts delete`.",
)
TOTAL_MISMATCH = Check(
    "total-mismatch",
    "error",
    "A year's counts have changed since you typed their total, and still do not add up to it.",
    "Correct them with `bagdad counts edit`, or accept it if the register's own total is wrong.",
)

_DECLARE_OR_ACCEPT = "If acts are missing, mark those years with `bagdad gap declare`. If not, accept it."
DIP = Check(
    "dip", "warning", "There are fewer events than chance explains, but not so few as in a gap.", _DECLARE_OR_ACCEPT
)
LEVEL_SHIFT = Check(
    "level-shift",
    "warning",
    "Events step up or down for a decade or more. Any change of keeper at the time is named.",
    "Look for a change of keeper or of boundaries. Analyse each side by itself, and accept it.",
)
SEX_RATIO = Check(
    "sex-ratio",
    "warning",
    "Births are far from 105 boys to 100 girls, by a binomial test.",
    "See how the sex was coded, and whether one sex went unrecorded. Then accept it.",
)
INFANT_DEFICIT = Check(
    "infant-deficit",
    "warning",
    "Too few children under 5 are buried for the births.",
    "Look for a book of children's burials. Without one, start life tables with --start-age 5, and accept it.",
)
UNKNOWN_SHARE = Check(
    "unknown-share",
    "warning",
    "Many of a decade's acts give no age, or no sex.",
    "Leave those years out of methods that need it, with --from and --to, and accept it.",
)
AGE_HEAPING = Check(
    "age-heaping",
    "warning",
    "Too many ages of the dead or the living end in 0 or 5.",
    "See `bagdad analyse heaping`, give methods --correct-ages, and accept it.",
)
RATIO_IMPLAUSIBLE = Check(
    "ratio-implausible",
    "warning",
    "Births per marriage, deaths per birth or a crude rate are outside the usual range.",
    "See whether both series cover the same people. " + _DECLARE_OR_ACCEPT,
)
BALANCE = Check(
    "balance",
    "warning",
    "The change between two population counts is far from births minus deaths.",
    "See whether the counts and the registers cover the same people. If it is migration, accept it.",
)
UNDER_REGISTRATION = Check(
    "under-registration",
    "warning",
    "The registers seem incomplete: for the population counted, the ages of the dead imply more deaths.",
    "See whether chapels, or other faiths, kept their own books. `bagdad analyse reconstruct` corrects for it.",
)
CRISIS = Check(
    "crisis",
    "note",
    "Deaths are at least 50% above normal, which chance does not explain. An epidemic is real data.",
    "Nothing needs settling. `bagdad analyse crises` gives the figures.",
)

CHECKS = (
    UNREAD_ROW,
    STRAY_YEAR,
    MARRIED_CHILD,
    DATE_ORDER,
    STILLBORN_WITH_AGE,
    AGE_IMPOSSIBLE,
    OUTSIDE_REGISTER,
    UNCHECKED_SOURCES,
    TOTAL_MISMATCH,
    AGE_MISMATCH,
    AGE_EXTREME,
    IMPOSSIBLE_DAY,
    REGISTER_STYLE,
    AMBIGUOUS_YEAR,
    UNDATED,
    UNREAD_VALUE,
    OUT_OF_SEQUENCE,
    DOUBLE_ENTRY,
    DIP,
    LEVEL_SHIFT,
    SEX_RATIO,
    INFANT_DEFICIT,
    UNKNOWN_SHARE,
    AGE_HEAPING,
    RATIO_IMPLAUSIBLE,
    BALANCE,
    UNDER_REGISTRATION,
    CRISIS,
)


@dataclass(frozen=True)
class Hit:
    """A check firing on the row at a position. `values` are the texts that it turns on."""

    check: Check
    row: int
    values: tuple[str, ...]
    message: str


@dataclass(frozen=True)
class Remark:
    """A check firing on a stretch of years. `values` are the figures that it turns on."""

    check: Check
    first_year: int
    last_year: int
    values: tuple[str, ...]
    message: str

    @property
    def where(self) -> str:
        return years_text(self.first_year, self.last_year)
