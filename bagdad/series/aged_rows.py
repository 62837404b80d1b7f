"""Acts and counts by single year of age. Vague or unknown ages are shared out."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import Self

import numpy as np

from bagdad.coding.ages import Age
from bagdad.coding.column import Column
from bagdad.coding.notes import Note
from bagdad.coding.periods import UNKNOWN, Months
from bagdad.coding.phrases import counted
from bagdad.engines.age_classes import AGES, OLDEST, grouped, shares_by_age, to_oldest_age
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.engines.becker import lower_triangles
from bagdad.engines.coale_demeny import HIGHEST_LEVEL, LOWEST_LEVEL, model_table
from bagdad.engines.completeness import nearly_all_aged
from bagdad.engines.inverse_projection import DeathsByAge
from bagdad.engines.life_table import LifeTable
from bagdad.series.ages import birthdays
from bagdad.series.held import HeldSeries

SEX_CODES = {"female": 1, "male": 2}  # 0 is unknown

MANY_WITHOUT_AN_AGE = 0.1  # a judgement: if they are all adults, infant mortality comes out a ninth too high
_ADULT = 15
_OLDEST_EDGE = 90
_FIRST_GUESS_OF_LEVEL = 7
_SHARE_IN_SINGLE_YEARS = 2 / 3
_MOST_THAT_STRADDLE_AN_EDGE = 0.25


@dataclass(frozen=True)
class AgedRows:
    """Completed years run from `first` to `last`. `birthday` is the age that a row's cohort reaches in its year."""

    year: IntArray
    value: FloatArray
    first: IntArray  # UNKNOWN for an unknown age
    last: IntArray
    birthday: IntArray  # UNKNOWN without a year of birth
    sex: IntArray
    stillborn: BoolArray
    is_act: BoolArray

    @classmethod
    def as_stated(cls, series: HeldSeries) -> Self:
        """For heaping: a date of birth gives only the ages that are not stated as a single year."""
        stated_singly = series.rows.column("age").where(lambda age: age and age.years is not None)
        return cls._with_ages(series, series.ages_as_stated, np.where(stated_singly, UNKNOWN, birthdays(series.rows)))

    @classmethod
    def of(cls, series: HeldSeries) -> Self:
        """Where a stated age and a birth date disagree, the date wins."""
        return cls._with_ages(series, series.ages, birthdays(series.rows))

    @classmethod
    def _with_ages(cls, series: HeldSeries, ages: Column[Age | None], birthday: IntArray) -> Self:
        rows = series.rows
        stillborn = series.stillborn
        first = ages.array(lambda age: UNKNOWN if not age or age.min_years is None else age.min_years, np.int64)
        last = ages.array(lambda age: OLDEST if not age or age.max_years is None else age.max_years, np.int64)
        first, last, birthday = (np.where(stillborn, 0, np.minimum(age, OLDEST)) for age in (first, last, birthday))
        sex = rows.column("sex").array(lambda term: SEX_CODES.get(term and term.code, 0), np.int64)
        is_act = np.full(len(rows), series.info.holds == "records")
        return cls(rows.year, rows.value, first, last, birthday, sex, stillborn, is_act)

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))

    def take(self, rows: BoolArray) -> Self:
        chosen = np.flatnonzero(rows)
        return type(self)(*(getattr(self, field.name)[chosen] for field in fields(self)))

    @property
    def total(self) -> float:
        return float(self.value.sum())

    @property
    def with_an_age(self) -> Self:
        return self.take(self.first != UNKNOWN)

    def of_sex(self, sex: str) -> Self:
        """Those of unknown sex count in the proportion of the others, of whom there must be some."""
        share = self.value[self.sex == SEX_CODES[sex]].sum() / self.value[self.sex > 0].sum()
        weighted = replace(self, value=np.where(self.sex > 0, self.value, share * self.value))
        return weighted.take((self.sex == 0) | (self.sex == SEX_CODES[sex]))

    def by_year(self, years: Months) -> FloatArray:
        """A count for a span of years stands in its first."""
        size = years.last_year + 1 - years.first_year
        return np.bincount(self.year - years.first_year, self.value, size).astype(np.float64)


@dataclass(frozen=True)
class ByAge:
    """`total` is by year and by each of `AGES`. `lower` and `upper` are its parts in a known Lexis triangle."""

    total: FloatArray
    lower: FloatArray
    upper: FloatArray
    stated: AgedRows  # the rows that have an age
    unknown: float

    @classmethod
    def of(cls, rows: AgedRows, years: Months, pattern: FloatArray, *, of_deaths: bool = True) -> Self:
        """Share vague ages out by the pattern, then unknown ones in proportion. Some rows must have an age."""
        stated = rows.with_an_age
        key = (stated.first * 256 + stated.last) * 256 + stated.birthday + 1
        _, one_of_each, kind = np.unique(key, return_index=True, return_inverse=True)
        size = years.last_year + 1 - years.first_year
        cells = (stated.year - years.first_year) * len(one_of_each) + kind
        by_kind = np.bincount(cells, stated.value, size * len(one_of_each)).reshape(size, -1)

        birthday = stated.birthday[one_of_each, None]
        is_lower, is_upper = birthday == AGES, birthday - 1 == AGES
        # A cohort's deaths in a year fall in one triangle of each of its two ages, not in the whole of either.
        lower = lower_triangles(pattern) if of_deaths else pattern / 2
        patterns = np.where(is_lower, lower, np.where(is_upper, pattern - lower, pattern))
        shares = shares_by_age(stated.first[one_of_each], stated.last[one_of_each], patterns)
        total = by_kind @ shares
        unknown = rows.take(rows.first == UNKNOWN).by_year(years)
        total += unknown[:, None] * total.sum(axis=0) / total.sum()
        return cls(total, by_kind @ (shares * is_lower), by_kind @ (shares * is_upper), stated, float(unknown.sum()))

    @property
    def pooled(self) -> FloatArray:
        return np.asarray(self.total.sum(axis=0))

    @property
    def share_with_an_age(self) -> float:
        return self.stated.total / (self.stated.total + self.unknown)

    @property
    def from_acts(self) -> bool:
        return bool(self.stated.is_act.any())

    @property
    def youngest(self) -> int:
        """Counts may leave the young out; among acts, nobody of an age means just that."""
        return 0 if self.from_acts else int(self.stated.first.min())

    @property
    def in_single_years(self) -> bool:
        """Judged from age 5 on, since tables in classes often give the first years one by one."""
        rows = self.stated.take(self.stated.first >= 5)
        return rows.total > 0 and rows.value[rows.first == rows.last].sum() >= _SHARE_IN_SINGLE_YEARS * rows.total

    @property
    def edges(self) -> IntArray:
        """The ages at which a class can start without much sharing out."""
        rows = self.stated
        if self.in_single_years:
            return AGES[self.youngest : None if self.from_acts else rows.first.max() + 1]
        stated = np.union1d(rows.first, rows.last[rows.last < rows.first.max()] + 1)
        edges = AGES if self.from_acts else stated
        across = np.array([rows.value[(rows.first < edge) & (rows.last >= edge)].sum() for edge in edges])
        return np.asarray(edges[across <= _MOST_THAT_STRADDLE_AN_EDGE * rows.total])

    @property
    def unmentioned(self) -> BoolArray:
        """The ages between the youngest and the oldest class that no row takes in."""
        rows, size = self.stated, len(AGES) + 1
        inside = np.cumsum(np.bincount(rows.first, minlength=size) - np.bincount(rows.last + 1, minlength=size))[:-1]
        return np.asarray((inside == 0) & (rows.first.min() < AGES) & (rows.first.max() > AGES))

    @property
    def has_many_without_an_age(self) -> bool:
        return 1 - self.share_with_an_age >= MANY_WITHOUT_AN_AGE - 1e-9

    def warnings_of_deaths(self) -> list[Note]:
        """Say how far the deaths without an age could mislead, if they are many."""
        if not self.has_many_without_an_age:
            return []
        text = (
            f"{1 - self.share_with_an_age:.0%} of the dead have no age. The figures are wrong if the young or the old "
            "lack one more often. If only adults do, children's deaths come out "
            f"{self.unknown / self.stated.total:.0%} too high."
        )
        return [Note.warning("many-unknown-ages", text)]

    def sharing_notes(self, age: IntArray, noun: str, pattern: str) -> list[Note]:
        """Say how many were shared out among the classes that start at `age`."""
        rows = self.stated
        notes = []
        across = np.searchsorted(age, rows.first, side="right") != np.searchsorted(age, rows.last, side="right")
        if (vague := rows.value[across].sum()) >= 0.5:
            text = f"Ages that span several classes are shared out as in {pattern}: {counted(vague, noun)}."
            notes.append(Note("vague-ages", text))
        if self.unknown:
            share = f"{counted(self.unknown, noun)}, or {1 - self.share_with_an_age:.1%}"
            notes.append(Note("unknown-ages", f"Unknown ages are shared out in proportion to the known: {share}."))
        return notes


@dataclass(frozen=True)
class ModelPattern:
    """The deaths and the people at each of `AGES` in a West table of both sexes, by which vague ages are shared out."""

    level: int

    @classmethod
    def fitting(cls, deaths: AgedRows) -> Self:
        """Return the level whose mean age at death is nearest to that of the rows."""
        rows = deaths.with_an_age
        kinds, kind = np.unique(rows.first * 256 + rows.last, return_inverse=True)
        shares = shares_by_age(kinds // 256, kinds % 256, cls(_FIRST_GUESS_OF_LEVEL).deaths)
        mean_age = np.average(shares @ (AGES + 0.5), weights=np.bincount(kind, rows.value))
        start = 0 if rows.is_act.any() else min(int(rows.first.min()), 100)
        levels = range(LOWEST_LEVEL, HIGHEST_LEVEL + 1)
        return cls(min(levels, key=lambda level: abs(start + _west(level).ex[start] - mean_age)))

    @property
    def deaths(self) -> FloatArray:
        return self._extended(_west(self.level).dx)

    @property
    def people(self) -> FloatArray:
        return self._extended(_west(self.level).Lx)

    def _extended(self, pattern: FloatArray) -> FloatArray:
        return to_oldest_age(pattern, float(np.exp(-1 / _west(self.level).ex[-1])))

    def __str__(self) -> str:
        return f"Coale-Demeny West level {self.level}"


def finest_classes(by_age: ByAge) -> DeathsByAge:
    """Return the deaths in the finest classes that their sources give."""
    first = np.union1d(0, by_age.edges[by_age.edges <= _OLDEST_EDGE])
    return DeathsByAge(first, grouped(by_age.total, first))


def reliable_deaths_by_age(deaths: AgedRows, years: Months) -> DeathsByAge | None:
    """Return the deaths of the years in which nearly all have an age, if any year has, and adults are among them."""
    stated = deaths.with_an_age
    stated = stated.take(nearly_all_aged(stated.by_year(years), deaths.by_year(years))[stated.year - years.first_year])
    if not stated.value[stated.last >= _ADULT].any():
        return None
    by_age = finest_classes(ByAge.of(stated, years, ModelPattern.fitting(stated).deaths))
    # Acts and counts end their classes differently, and must give the same figures.
    by_age = by_age.regrouped(by_age.first[: np.flatnonzero(by_age.known.any(axis=0))[-1] + 1])
    return by_age if len(by_age.first) > 1 else None


@cache
def _west(level: int) -> LifeTable:
    return model_table("west", "both", level, single_ages=True)
