"""One event of a place, as a method may have it: joined, filled, and through the gate."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from sqlalchemy import Connection

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.selection import Selection, flagged_years
from bagdad.coding.completeness import Completeness
from bagdad.coding.dates import LAST_YEAR
from bagdad.coding.periods import Months, years_text
from bagdad.coding.phrases import counted
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, ratio
from bagdad.errors import MethodError
from bagdad.export.counts import unallocated
from bagdad.export.gate import MOST_SERIES_IN_FULL, Standing, pass_many, pass_standings
from bagdad.export.neighbours import Neighbours
from bagdad.series.aged_rows import AgedRows
from bagdad.series.coverage import month_numbers, spans_of
from bagdad.series.filling import FilledSeries, Filling, fill_gaps
from bagdad.series.held import HeldSeries
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo


class _Remembered(HeldSeries):
    """Which months are observed takes a sort of all the rows, so it is worked out once for any number of periods."""

    @cached_property
    def _every_month(self) -> BoolArray:
        return super().observed(month_numbers(Months.of_years(0, LAST_YEAR + 1)))

    def observed(self, months: IntArray) -> BoolArray:
        return self._every_month.take(months, mode="clip")


@dataclass(frozen=True)
class Register:
    """The series of one event, of which there may be none. Whatever takes an `Account` passes the gate."""

    held: Sequence[HeldSeries]
    standings: Sequence[Standing] = ()
    unchecked: bool = False
    completeness: Sequence[Completeness] = ()  # as stated; the events are raised to make up for it

    @classmethod
    def load(
        cls,
        connection: Connection,
        chosen: Sequence[SeriesInfo],
        selection: Selection,
        neighbours: Neighbours | None = None,
    ) -> Self:
        """Registers that are loaded together may share their `neighbours`, which are then read once."""
        held: list[HeldSeries] = [_Remembered.load(connection, info) for info in chosen]
        if all(info.can_have_gaps for info in chosen):
            held = with_fills(held, selection.fill, neighbours or Neighbours(connection, selection.fill_from))
        events = {info.event for info in chosen} & {"births", "deaths"}
        return cls(
            held,
            standings=[Standing.load(connection, info) for info in chosen],
            unchecked=selection.unchecked,
            completeness=[one for one in selection.completeness if events and one.event in (None, *events)],
        )

    def __len__(self) -> int:
        return len(self.held)

    def __iter__(self) -> Iterator[HeldSeries]:
        return iter(self.held)

    def __getitem__(self, number: int) -> HeldSeries:
        return self.held[number]

    @property
    def infos(self) -> list[SeriesInfo]:
        return [series.info for series in self]

    @property
    def names(self) -> str:
        return " and ".join(series.info.name for series in self)

    @property
    def covered(self) -> Months:
        spans = [series.coverage.months for series in self if series.coverage.months]
        if not spans:
            raise MethodError(f"{self.names} has nothing dated.", code="nothing-dated")
        return Months(min(months.first for months in spans), max(months.last for months in spans))

    @cached_property
    def _aged(self) -> list[AgedRows]:
        return [AgedRows.of(series) for series in self]

    def without_fills(self) -> Self:
        if not self._filled:
            return self
        return replace(self, held=[series.bare if isinstance(series, FilledSeries) else series for series in self])

    def observed(self, years: Months) -> BoolArray:
        """Return whether one of the series observes each month of the years, and refuse series that overlap."""
        months = month_numbers(years)
        times_observed = sum((series.observed(months) for series in self), np.zeros(len(months), dtype=np.int64))
        if doubled := spans_of(times_observed > 1, years.first):
            raise MethodError(
                f"{self.names} overlap in {Months(*doubled[0])}. Only series that do not overlap can be joined.",
                code="overlap",
            )
        return np.asarray(times_observed == 1)

    def whole_years(self, years: Months) -> BoolArray:
        return np.asarray(_by_year(self.observed(years)).all(axis=1))

    def filled_months(self, years: Months) -> BoolArray:
        """By year and month."""
        months = month_numbers(years)
        filled = np.zeros(len(months), dtype=np.bool_)
        for series in self._filled:
            filled |= series.filled(months)
        return _by_year(filled)

    def filled_years(self, years: Months) -> BoolArray:
        return np.asarray(self.filled_months(years).any(axis=1))

    def spans(self, years: Months) -> list[Months]:
        """Return the spans of years for which the events were counted together."""
        found: set[Months] = set()
        for series in self:
            rows = series.rows
            spanning = series.coverage.counted & rows.touching(years) & (rows.last_year > rows.year)
            found |= set(map(Months.of_years, rows.year[spanning].tolist(), rows.last_year[spanning].tolist()))
        return sorted(found)

    def years_with_a_figure(self, years: Months) -> BoolArray:
        """Return whether each year is whole, and is counted by itself."""
        whole = self.whole_years(years)
        for span in self.spans(years):
            whole &= ~span.holds(month_numbers(years)[::12])
        return whole

    def open_years(self, years: Months) -> BoolArray:
        """Return whether something in each year awaits a decision."""
        each = [Months.of_years(year, year) for year in range(years.first_year, years.last_year + 1)]
        return np.array([any(standing.is_open(year) for standing in self.standings) for year in each])

    def require_each_year(self, years: Months) -> None:
        """Refuse series that between them miss a month of the years, or that have one count for several years."""
        self.fill_notes(years)
        observed = self.observed(years)
        if missing := spans_of(~observed, years.first):
            text = f"This method needs unbroken years, but in {self.names} these months are missing: "
            text += ", ".join(str(Months(*span)) for span in missing) + "."
            if whole_years := flagged_years(self.whole_years(years), years.first_year):
                text += f" Unbroken in these years: {whole_years}."
            text += " Choose other years with --from and --to."
            if any(series.in_gaps(month_numbers(years)[~observed], "confirmed").any() for series in self):
                text += " Or estimate the confirmed gaps with --fill."
            raise MethodError(text, code="broken-years")
        if spans := self.spans(years):
            span = years_text(spans[0].first_year, spans[0].last_year)
            raise MethodError(
                f"{self.names} has one count for {span}. This method needs a figure for each year.", code="span"
            )

    def stated_completeness(self, years: Months) -> FloatArray:
        """Return two rows: the least and the most that was registered of each year's events, or NaN if not stated."""
        ends = np.full((2, years.last_year + 1 - years.first_year), np.nan)
        for stated in self.completeness:
            span = Months.of_years(*stated.years) if stated.years else years
            ends[:, span.holds(month_numbers(years)[::12])] = [[stated.low], [stated.high]]
        return ends

    def registered(self, years: Months) -> FloatArray:
        """Return the share by which each year's events are divided."""
        return np.asarray(np.nan_to_num(self.stated_completeness(years).mean(axis=0), nan=1.0))

    def gate(self, years: Months, account: Account) -> None:
        pass_together([self], years, account)

    def rows(self, years: Months, account: Account, only: BoolArray | None = None) -> AgedRows:
        """Return the events, stillbirths too, in the observed months of the years, or of `only` some years."""
        self._draw_on(years, account)
        for stated in self.completeness:
            if not stated.years or Months.of_years(*stated.years).overlaps(years):
                self._require_whole_spans(stated, years)
                account.assume("completeness", f"The registers are taken to hold {stated}, as stated, and are raised.")
        return self._rows(years, only)

    def acts(self, years: Months, account: Account) -> list[Rows]:
        """As `rows`, but each series by itself, with all its variables."""
        self._draw_on(years, account)
        wanted = self.observed(years)
        parts = []
        for series in self:
            rows = series.rows
            kept = rows_observed(series, years, wanted & series.observed(month_numbers(years)))
            if in_gaps := np.nansum(rows.value[series.coverage.counted & rows.touching(years) & ~kept]):
                events = counted(in_gaps, series.info.event.removesuffix("s"))
                account.note("in-gaps", f"{series.info.name}: {events} in confirmed gaps left out.")
            parts.append(rows.take(kept))
        return parts

    def live(self, years: Months, account: Account, only: BoolArray | None = None) -> AgedRows:
        rows = self.rows(years, account, only)
        if left_out := rows.value[rows.stillborn].sum():
            account.note("stillbirths-left-out", f"{self.names}: {counted(left_out, 'stillbirth')} left out.")
        return rows.take(~rows.stillborn)

    def yearly(self, years: Months, account: Account) -> FloatArray:
        """Return each year's live events, or an indicator's mean. A year without a figure of its own is NaN."""
        whole = self.years_with_a_figure(years)
        return self._totals(self.live(years, account, whole), years, whole)

    def unbroken(self, years: Months, account: Account) -> FloatArray:
        """Return each year's live events, or refuse the years."""
        self.gate(years, account)
        self.require_each_year(years)
        return self.yearly(years, account)

    def settled(self, years: Months) -> FloatArray:
        """As `yearly`, for years that only lend support: one that would not pass the gate is NaN, and not refused."""
        whole = self.years_with_a_figure(years) & ~self.open_years(years)
        rows = self._rows(years, whole)
        return self._totals(rows.take(~rows.stillborn), years, whole)

    def fill_notes(self, years: Months) -> list[str]:
        """Say what was filled in the years, with its interval. Refuse them if a gap there could not be."""
        return [note for series in self._filled for note in series.notes(years)]

    def fill_intervals(self, periods: Sequence[Months], totals: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the ends of the 95% interval of each period's total, or NaN where nothing was filled."""
        ends = np.full((2, len(periods)), np.nan)
        for number, period in enumerate(periods):
            touched = [one for one in self._filled if any(fill.months.overlaps(period) for fill in one.fills)]
            if touched:
                added = sum(one.rows.value[one.estimated & one.rows.touching(period)].sum() for one in touched)
                lost = sum(one.margins(period, np.ones(1))[:, 0] for one in touched)
                ends[:, number] = totals[number] + (lost - added) / self.registered(period).mean()
        return np.maximum(ends[0], 0), ends[1]

    def _require_whole_spans(self, stated: Completeness, years: Months) -> None:
        own = Months.of_years(*stated.years) if stated.years else None
        for span in self.spans(years):
            if own and own.overlaps(span) and own.joined(span) != own:
                raise MethodError(
                    f"{self.names} has one count for {years_text(span.first_year, span.last_year)}. "
                    "State --completeness for all of those years, or for none.",
                    code="span",
                )

    def _draw_on(self, years: Months, account: Account) -> None:
        self.gate(years, account)
        account.series += self.infos
        account.fallbacks += [note for series in self for note in unallocated(series)]

    @property
    def _filled(self) -> list[FilledSeries]:
        return [series for series in self if isinstance(series, FilledSeries)]

    def _rows(self, years: Months, only: BoolArray | None) -> AgedRows:
        wanted = self.observed(years)
        if only is not None:
            wanted &= only.repeat(12)
        months = month_numbers(years)
        parts = [
            aged.take(rows_observed(series, years, wanted & series.observed(months)))
            for series, aged in zip(self, self._aged, strict=True)
        ]
        rows = AgedRows.joined(parts)
        if not self.completeness:
            return rows
        return replace(rows, value=rows.value / self.registered(years)[rows.year - years.first_year])

    def _totals(self, rows: AgedRows, years: Months, whole: BoolArray) -> FloatArray:
        totals = rows.by_year(years)
        if self[0].info.event == "indicator":
            values = np.bincount(rows.year - years.first_year, minlength=len(totals))
            totals = ratio(totals, values.astype(np.float64), otherwise=np.nan)
        return np.where(whole, totals, np.nan)


def pass_together(registers: Sequence[Register], years: Months, account: Account, *, unbroken: bool = True) -> None:
    """The gate of every method. One refusal names all that is open.

    A gap that was to be filled and cannot be is refused, unless the years need not be `unbroken`.
    """
    standings = [standing for register in registers for standing in register.standings]
    unchecked = any(register.unchecked for register in registers)
    if len(standings) <= MOST_SERIES_IN_FULL:
        account.fallbacks += pass_standings(standings, years, unchecked=unchecked)
    else:
        account.fallbacks += pass_many(standings, years, unchecked=unchecked)
        account.fallbacks += [note for standing in standings for note in standing.notes]
    if unbroken:
        account.fallbacks += [note for register in registers for note in register.fill_notes(years)]


def common_years(registers: Sequence[Register], selection: Selection) -> Months:
    """Return the years asked for. An end that is not given is that of the whole years that every register covers."""
    first = selection.first or max(math.ceil(register.covered.first / 12) for register in registers)
    last = selection.last or min((register.covered.last + 1) // 12 - 1 for register in registers)
    if first > last:
        events = " and the ".join(register[0].info.event for register in registers)
        raise MethodError(
            f"The {events} have no whole year in common there. See `bagdad catalogue search`.", code="no-common-years"
        )
    return Months.of_years(first, last)


def with_fills(sources: Sequence[HeldSeries], fill: Filling, neighbours: Neighbours | None = None) -> list[HeldSeries]:
    """Return the series of one event, with estimated rows in the confirmed gaps for which no other stands in."""
    done = list(sources)
    for number, series in enumerate(sources):
        if fill and not isinstance(series, FilledSeries):
            done[number] = fill_gaps(series, fill, beside=done[:number] + done[number + 1 :], witnesses=neighbours)
    return done


def rows_observed(series: HeldSeries, years: Months, seen: BoolArray) -> BoolArray:
    """Return whether each row has a figure and lies in a month of the years that is `seen`.

    Where another series stands in for a gap, this one's scraps from the gap must not be added to it.
    """
    rows = series.rows
    within = series.coverage.counted & rows.touching(years)
    running = np.append(0, seen.cumsum())
    seen_by_its_end = running.take(rows.last_month[within] + 1 - years.first, mode="clip")
    within[within] = seen_by_its_end > running.take(rows.first_month[within] - years.first, mode="clip")
    if (cut := within & ((rows.year < years.first_year) | (rows.last_year > years.last_year))).any():
        raise MethodError(
            f"{series.info.name} has one count for {years_text(rows.year[cut][0], rows.last_year[cut][0])}, which is "
            "never spread over its years. Choose years and periods that take it whole, or leave it out.",
            code="span",
        )
    return np.asarray(within)


def _by_year(months: BoolArray) -> BoolArray:
    return months.reshape(-1, 12)
