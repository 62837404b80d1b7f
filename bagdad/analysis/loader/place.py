"""A place's deaths, births and population counts, loaded once and drawn on through the gate."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from sqlalchemy import Connection

from bagdad.analysis.loader.age_correction import corrected_rows
from bagdad.analysis.loader.ages import AgedRows
from bagdad.analysis.loader.register import (
    PopulationCount,
    choose_series,
    describe_counts,
    fill_notes,
    names_of,
    observed_months,
    population_counts,
    rows_observed,
    with_fills,
)
from bagdad.coding.dates import LAST_YEAR
from bagdad.coding.periods import Months, years_asked, years_text
from bagdad.coding.phrases import counted
from bagdad.engines.arrays import BoolArray, IntArray
from bagdad.engines.coale_demeny import FEMALE_SHARE_OF_BIRTHS, SEXES
from bagdad.errors import MethodError, UsageError, one_of
from bagdad.export.counts import unallocated
from bagdad.export.gate import pass_gate
from bagdad.series.coverage import month_numbers
from bagdad.series.filling import Filling
from bagdad.series.held import HeldSeries
from bagdad.series.stated_ages import years_ahead
from bagdad.store.database import Database
from bagdad.store.series import SeriesInfo
from bagdad.validation.checking import freshly_checked

EVENTS = ("deaths", "births", "population")

_SHARE_WITH_AN_AGE_IN_A_CENSUS = 0.8  # with fewer, those who have one may be only the children or only the heads


@dataclass(frozen=True)
class Selection:
    """Whose mortality: a place, its years and a sex, and any series named in place of its own."""

    place: str
    first: int | None = None
    last: int | None = None
    sex: str = "both"
    deaths: Sequence[str] = ()
    births: Sequence[str] = ()
    population: Sequence[str] = ()
    stillbirths: bool = False
    unchecked: bool = False
    fill: Filling = False
    correct_ages: bool = False

    def __post_init__(self) -> None:
        object.__setattr__(self, "sex", one_of(self.sex, SEXES, "sex"))
        years_asked(self.first, self.last)


@dataclass
class Account:
    """What went into a result, in the order in which it was met."""

    series: list[SeriesInfo] = field(default_factory=list)
    counts: list[PopulationCount] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    fallbacks: list[str] = field(default_factory=list)

    def labels(self) -> tuple[tuple[str, ...], tuple[str, ...], tuple[str, ...]]:
        """Return the inputs, assumptions and fallbacks of an `Estimate`."""
        inputs = [f"{series.event}: {series.name}" for series in self.series]
        inputs += [describe_counts(self.counts)] if self.counts else []
        stand_ins = sorted({f"{one.term} stand for {one.event}" for one in self.series if one.term != one.event})
        uncorrected = [f"Nothing is added for under-registration: {' and '.join(stand_ins)}."] if stand_ins else []
        return _once(inputs), _once([*self.assumptions, *uncorrected]), _once(self.fallbacks)


def _once(lines: Sequence[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(lines))


@contextmanager
def sources_of(database: Database, selection: Selection, events: Sequence[str] = EVENTS) -> Iterator["PlaceData"]:
    """Give the freshly checked series of the events. There must be deaths; the others may be absent."""

    def choose(connection: Connection) -> list[SeriesInfo]:
        return [
            series
            for event in events
            for series in choose_series(connection, selection.place, event, getattr(selection, event))
        ]

    with freshly_checked(database, choose) as (connection, chosen):
        if not any(series.event == "deaths" for series in chosen):
            raise MethodError(f"{selection.place} has no series of deaths. Import one, or name one with --deaths.")
        yield PlaceData(connection, selection, chosen)


class _Remembered(HeldSeries):
    """Which months are observed takes a sort of all the rows, so it is worked out once for any number of periods."""

    @cached_property
    def _every_month(self) -> BoolArray:
        return super().observed(month_numbers(Months.of_years(0, LAST_YEAR + 1)))

    def observed(self, months: IntArray) -> BoolArray:
        return self._every_month.take(months, mode="clip")


class PlaceData:
    def __init__(self, connection: Connection, selection: Selection, chosen: Sequence[SeriesInfo]) -> None:
        self.selection, self.place = selection, chosen[0].place
        self._connection = connection
        self.series = {
            event: with_fills(
                [_Remembered.load(connection, info) for info in chosen if info.event == event], selection.fill
            )
            for event in EVENTS
        }
        self._rows = {series.info.id: AgedRows.of(series) for held in self.series.values() for series in held}

    def without_the_stillborn(self) -> "PlaceData":
        live = copy(self)
        live.selection = replace(self.selection, stillbirths=False)
        return live

    def years(self, within: Months | None = None) -> Months:
        """Return the years asked for. An end not given is that of the deaths, or of `within` if that is nearer."""
        covered = [series.coverage.months for series in self.series["deaths"] if series.coverage.months]
        if not covered:
            raise MethodError(f"{names_of(self.series['deaths'])} has nothing dated.")
        whole = Months(min(months.first for months in covered), max(months.last for months in covered))
        asked = years_asked(self.selection.first, self.selection.last)
        if not whole.overlaps(asked):
            raise MethodError(
                f"There is nothing in the years asked for: {names_of(self.series['deaths'])} covers {whole}."
            )
        if within and within.overlaps(Months(max(whole.first, asked.first), min(whole.last, asked.last))):
            whole = Months(max(whole.first, within.first), min(whole.last, within.last))
        return Months.of_years(self.selection.first or whole.first_year, self.selection.last or whole.last_year)

    def whole_years(self, event: str, years: Months) -> BoolArray:
        return np.asarray(observed_months(self.series[event], years).reshape(-1, 12).all(axis=1))

    def spans(self, years: Months, event: str = "deaths") -> list[Months]:
        """Return the spans of years for which the events were counted together."""
        found: set[Months] = set()
        for series in self.series[event]:
            rows = series.rows
            spanning = series.coverage.counted & rows.touching(years) & (rows.last_year > rows.year)
            found |= set(map(Months.of_years, rows.year[spanning].tolist(), rows.last_year[spanning].tolist()))
        return sorted(found)

    def gate(self, event: str, years: Months, account: Account) -> None:
        infos = [series.info for series in self.series[event]]
        account.fallbacks += pass_gate(self._connection, infos, years, unchecked=self.selection.unchecked)
        account.fallbacks += fill_notes(self.series[event], years)

    def events(self, event: str, years: Months, account: Account, only: BoolArray | None = None) -> AgedRows:
        """Return the births or deaths of the selection's sex in the observed months of the years, or of `only` some."""
        rows, names = self._observed(event, years, account, only), names_of(self.series[event])
        if self.selection.stillbirths:
            rows = AgedRows.joined([rows.take(~rows.stillborn), self.stillbirths(years, account, only)])
        elif left_out := rows.value[rows.stillborn].sum():
            account.fallbacks.append(f"{names}: {counted(left_out, 'stillbirth')} left out.")
            rows = rows.take(~rows.stillborn)
        if event == "deaths":
            rows = self._corrected(rows, self.series[event], years, None, account)
        return self.of_the_sex(rows, names, account, are_births=event == "births")

    def _corrected(
        self, rows: AgedRows, held: Sequence[HeldSeries], years: Months, time: float | None, account: Account
    ) -> AgedRows:
        if not self.selection.correct_ages:
            return rows
        ahead = max(years_ahead(series, series.rows.touching(years)) for series in held)
        rows, notes = corrected_rows(rows, self.series["births"], time=time, ahead=ahead)
        account.series += [series.info for series in self.series["births"]]
        account.fallbacks += notes
        return rows

    def stillbirths(self, years: Months, account: Account, only: BoolArray | None = None) -> AgedRows:
        """They count as births and as deaths alike, so they come from one register: the deaths, or else the births."""
        rows = self._observed("deaths", years, account, only)
        if not rows.stillborn.any() and any(series.stillborn.any() for series in self.series["births"]):
            rows = self._observed("births", years, account, only)
        if not rows.stillborn.any():
            account.fallbacks.append("Stillbirths were asked for, but none is recorded.")
        return rows.take(rows.stillborn)

    def of_the_sex(self, rows: AgedRows, names: str, account: Account, *, are_births: bool = False) -> AgedRows:
        sex, unknown = self.selection.sex, rows.value[rows.sex == 0].sum()
        if sex == "both" or not rows.total:
            return rows
        if rows.value[rows.sex > 0].any():
            if unknown:
                account.fallbacks.append(f"{names}: those of unknown sex are shared out in proportion to the others.")
            return rows.of_sex(sex)
        if not are_births:
            raise MethodError(f"{names} does not tell the sexes apart in these years. Leave out --sex, or add the sex.")
        account.fallbacks.append(f"{names} does not tell the sexes apart, so there are 105 boys to 100 girls.")
        share = FEMALE_SHARE_OF_BIRTHS if sex == "female" else 1 - FEMALE_SHARE_OF_BIRTHS
        return replace(rows, value=share * rows.value)

    def _observed(self, event: str, years: Months, account: Account, only: BoolArray | None) -> AgedRows:
        self.gate(event, years, account)
        wanted = observed_months(self.series[event], years) & (True if only is None else only.repeat(12))
        parts = []
        for series in self.series[event]:
            seen = wanted & series.observed(month_numbers(years))
            parts.append(self._rows[series.info.id].take(rows_observed(series, years, seen)))
            account.series.append(series.info)
            account.fallbacks += unallocated(series)
        return AgedRows.joined(parts)

    @cached_property
    def counts(self) -> list[PopulationCount]:
        return [count for count in population_counts(self.series["population"]) if count.people > 0]

    @cached_property
    def censuses(self) -> list[PopulationCount]:
        """The counts by age."""
        with_an_age = {
            series.info.id: np.bincount(rows.year, np.nan_to_num(rows.value) * (rows.first >= 0))
            for series in self.series["population"]
            for rows in [self._rows[series.info.id].take(series.rows.dated)]
        }
        return [
            count
            for count in self.counts
            if count.series and with_an_age[count.series.id][count.year] > _SHARE_WITH_AN_AGE_IN_A_CENSUS * count.people
        ]

    def total(self, count: PopulationCount, account: Account) -> float:
        """Return the people of a count, of both sexes."""
        assert count.series is not None
        its_year = Months.of_years(count.year, count.year)
        account.fallbacks += pass_gate(self._connection, [count.series], its_year, unchecked=self.selection.unchecked)
        account.counts.append(count)
        return count.people

    def people(self, count: PopulationCount, account: Account) -> AgedRows:
        """Return the rows of a count, of the selection's sex."""
        assert count.series is not None
        self.total(count, account)
        rows = self._rows[count.series.id]
        held = [series for series in self.series["population"] if series.info.id == count.series.id]
        its_year = Months.of_years(count.year, count.year)
        rows = self._corrected(rows.take(rows.year == count.year), held, its_year, count.time, account)
        return self.of_the_sex(rows, count.series.name, account)


def periods_of(years: Months, length: int) -> list[Months]:
    """Cut the years into periods from the first on. The last may be shorter."""
    if length < 1:
        raise UsageError(f"A period is one year or more, not {length}.")
    starts = range(years.first_year, years.last_year + 1, length)
    return [Months.of_years(start, min(start + length - 1, years.last_year)) for start in starts]


def years_of(years: Months) -> str:
    return years_text(years.first_year, years.last_year)
