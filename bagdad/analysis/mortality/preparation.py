"""What every life-table method is asked, and what it gives back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.selection import years_of
from bagdad.coding.periods import Months
from bagdad.engines.age_classes import AGES, OLDEST, classes_text
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.engines.life_table import Built
from bagdad.errors import MethodError, UsageError, one_of
from bagdad.series.aged_rows import AgedRows, ByAge, ModelPattern

# The most exacting come first.
METHODS = ("becker", "istat-regional", "istat-provincial", "rates", "projection", "deaths", "necropolis")
MOST_DRAWS = 20_000
UNAGED_TOO_MANY = 1 / 3

FASTEST_GROWTH = 0.1
_METHODS_OF_OPTION = {
    "growth_rate": ("deaths",),
    "a0": ("deaths", "rates", "istat-regional", "istat-provincial"),
    "dying_under_5": ("necropolis",),
    "small_area": ("istat-regional",),
    "lexis_shares": ("becker", "istat-regional"),
    "migration": ("becker",),
}


@dataclass(frozen=True)
class LifeTableOptions:
    """How to build a life table. Without a `method`, it is the best that the data and the other options allow."""

    method: str | None = None
    age_classes: Sequence[int] | None = None
    start_age: int | None = None
    growth_rate: Sequence[float] | None = None
    a0: float | None = None
    dying_under_5: float | None = None
    small_area: bool = False
    lexis_shares: Sequence[float] | None = None
    migration: bool | None = None
    draws: int = 0
    seed: int = 0

    def __post_init__(self) -> None:
        if self.method is not None:
            object.__setattr__(self, "method", one_of(self.method, METHODS, "method"))
        ages = [] if self.age_classes is None else list(self.age_classes)
        if ages != sorted(set(ages)) or not all(0 <= age <= OLDEST for age in (*ages, self.start_age or 0)):
            raise UsageError(f"Give ages from 0 to {OLDEST}, and the first of each class in rising order: 0,1,5,15,50.")
        if not all(abs(rate) <= FASTEST_GROWTH for rate in self.growth_rate or ()):
            raise UsageError("A growth rate is a fraction from -0.1 to 0.1: write 0.005 for five per thousand a year.")
        fractions = {"--a0": [self.a0], "--dying-under-5": [self.dying_under_5], "--lexis-shares": self.lexis_shares}
        for option, values in fractions.items():
            if not all(value is None or 0 < value < 1 for value in values or ()):
                raise UsageError(f"{option} takes fractions above 0 and below 1.")
        if len(self.lexis_shares or ()) > 5:
            raise UsageError("--lexis-shares takes at most five shares, for ages 0 to 4.")
        if not (self.draws == 0 or 2 <= self.draws <= MOST_DRAWS) or self.seed < 0:
            raise UsageError(f"Give --draws from 2 to {MOST_DRAWS:,}, such as 1000, and a --seed of 0 or more.")
        self.methods()

    def methods(self) -> list[str]:
        """Return the methods that use every option given."""
        allowed = [method for method in METHODS if self.method in (None, method)]
        for option, methods in _METHODS_OF_OPTION.items():
            if getattr(self, option) is not getattr(LifeTableOptions, option):
                allowed = [method for method in allowed if method in methods]
                if not allowed:
                    flag = "--closed" if getattr(self, option) is False else f"--{option.replace('_', '-')}"
                    raise UsageError(f"{flag} goes only with the method {' or '.join(methods)}. Leave it out.")
        return allowed

    def classes(self, default: IntArray, youngest: int = 0, oldest: int = OLDEST) -> IntArray:
        """Return the ages at which the table's classes start."""
        start = youngest if self.start_age is None else self.start_age
        ages = np.array(default if self.age_classes is None else self.age_classes, dtype=np.int64)
        return np.append(start, ages[(ages > start) & (ages <= oldest)])


@dataclass(frozen=True)
class PreparedTable:
    """A method made ready. `build` turns `counts`, or many resampled versions of them, into a table.

    That table is shown in the classes `age`. `deaths` and `person_years` are those observed at each of `AGES`; a
    method without a population has no `person_years`.
    """

    build: Callable[[FloatArray], Built]
    counts: FloatArray
    age: IntArray
    years: Months
    deaths: FloatArray
    share_with_an_age: float
    person_years: FloatArray | None = None
    summary: dict[str, float] = field(default_factory=dict)
    live_and_stillborn: tuple[float, float] | None = None  # births, for a first row that counts the stillborn
    used: BoolArray | None = None  # which of the years have ages, if the method can leave out the others
    intervals: dict[str, FloatArray] | None = None  # the columns, if the method makes its own and is not resampled


def aged_deaths(sources: PlaceData, years: Months, account: Account, only: BoolArray | None = None) -> AgedRows:
    """Return the deaths, some of which must have an age."""
    rows = sources.events("deaths", years, account, only)
    names = sources.series["deaths"].names
    if not rows.total:
        who = "deaths" if sources.selection.sex == "both" else f"{sources.selection.sex} deaths"
        raise MethodError(
            f"{names} has no {who} in {years_of(years)}, so there is no life table. Take more years.", code="no-deaths"
        )
    if not rows.with_an_age.total:
        raise MethodError(
            f"{names} has no ages in {years_of(years)}. Add the age at death or the birth date, "
            "or use `bagdad analyse inverse-projection`, which needs neither.",
            code="no-ages",
        )
    return rows


def deaths_by_age(
    sources: PlaceData, years: Months, account: Account, only: BoolArray | None = None
) -> tuple[ByAge, ModelPattern]:
    rows = aged_deaths(sources, years, account, only)
    pattern = ModelPattern.fitting(rows)
    return ByAge.of(rows, years, pattern.deaths), pattern


def note_the_sharing(deaths: ByAge, age: IntArray, pattern: str, account: Account, noun: str = "death") -> None:
    """Say what was shared out, and name any hole between classes."""
    account.fallbacks += deaths.sharing_notes(age, noun, pattern)
    if noun == "death":
        account.fallbacks += deaths.warnings_of_deaths()
    elif 1 - deaths.share_with_an_age >= UNAGED_TOO_MANY - 1e-9:
        text = "a third or more have no age. The table is wrong if the young or the old lack one more often."
        account.warn("many-unknown-ages", text)
    if not deaths.from_acts and not deaths.in_single_years and deaths.unmentioned.any():
        ages = classes_text(AGES, deaths.unmentioned)
        account.note("ages-not-counted", f"No count takes in ages {ages}, so nobody is taken to have died at them.")
    if age[0] < deaths.youngest:
        text = f"No count takes in ages under {deaths.youngest}, so nobody is taken to have died there."
        account.note("young-not-counted", text)
