"""A series with estimated events in its confirmed gaps. It lives in memory: the bank never holds a fill."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from typing import Literal, Protocol

import numpy as np

from bagdad.coding.column import Column
from bagdad.coding.notes import Note
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, Months
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray
from bagdad.engines.baseline import seasonal_shares
from bagdad.engines.filling import Expectation, count_interval, expect, expect_beside
from bagdad.engines.year_factors import month_shares
from bagdad.errors import MethodError, UsageError
from bagdad.series.ages import BIRTH_VARIABLES
from bagdad.series.coverage import month_numbers, spans_of
from bagdad.series.held import HeldSeries
from bagdad.series.tally import Tally
from bagdad.series.witnesses import Testimony, Witness
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo

Filling = bool | Literal["anyway"]  # `anyway` also fills long gaps, and those with sound data on one side only

LONGEST_FILL_YEARS = 20
_DONOR_YEARS_ON_EACH_SIDE = 5


class Witnesses(Protocol):
    """Gives the other parishes of a series. Unless they `are_followed`, they only warn of a crisis."""

    @property
    def are_followed(self) -> bool: ...

    def __call__(self, series: SeriesInfo) -> Sequence[Witness]: ...


@dataclass(frozen=True)
class Fill:
    """`recorded` and `added` are by year and month, over the years that the gap touches."""

    months: Months
    recorded: FloatArray
    added: FloatArray
    expectation: Expectation
    followed: Sequence[str] = ()  # the other parishes
    remarks: Sequence[Note] = ()

    def margins(self, within: Months, shares: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the fewest and the most events lost, at 95%, in categories that have those shares of them."""
        numbers = month_numbers(self.months)
        months = (self.months.holds(numbers) & within.holds(numbers)).reshape(-1, 12)
        expected, variance = self.expectation.expected[months].sum(), self.expectation.variance(months)
        low, high = count_interval(shares * expected, shares**2 * variance + shares * (1 - shares) * expected)
        recorded, added = shares * self.recorded[months].sum(), shares * self.added[months].sum()
        return np.clip(low - recorded, 0, added), np.maximum(high - recorded, added)


@dataclass(frozen=True)
class FilledSeries(HeldSeries):
    """Its rows are those of `bare`, and then the estimated ones. Filled months count as observed."""

    bare: HeldSeries
    fills: Sequence[Fill]
    refusals: Sequence[tuple[Months, str]]

    def present(self, months: IntArray) -> BoolArray:
        return self.bare.present(months)

    def observed(self, months: IntArray) -> BoolArray:
        return self.bare.observed(months) | self.filled(months)

    def filled(self, months: IntArray) -> BoolArray:
        return np.asarray(np.any([np.zeros(len(months)), *(fill.months.holds(months) for fill in self.fills)], axis=0))

    @property
    def estimated(self) -> BoolArray:
        """Whether each row is an estimate."""
        return np.arange(len(self.rows)) >= len(self.bare.rows)

    def margins(self, within: Months, shares: FloatArray) -> FloatArray:
        """Return two rows: the fewest and the most events lost. Gaps that share a period are taken to err together."""
        found = [fill.margins(within, shares) for fill in self.fills if fill.months.overlaps(within)]
        return np.asarray(np.sum(found, axis=0)) if found else np.zeros((2, len(shares)))

    def notes(self, years: Months) -> list[str]:
        """Say what was filled in the years, or refuse them if a gap there could not be."""
        for months, why in self.refusals:
            if months.overlaps(years):
                raise MethodError(
                    f"{self.info.name}: the gap {months} cannot be filled, since {why}", code="cannot-fill"
                )
        notes: list[str] = []
        for fill in (fill for fill in self.fills if fill.months.overlaps(years)):
            recorded = fill.recorded.sum()
            low, high = (recorded + end[0] for end in fill.margins(fill.months, np.ones(1)))
            text = (
                f"{self.info.name}: {fill.months} is filled, with {recorded + fill.added.sum():,.0f} {self.info.term} "
                f"(95% interval {low:,.0f} to {high:,.0f}) for {recorded:,.0f} recorded."
            )
            notes += [Note("filled", text), *fill.remarks]
        if followed := sorted({place for fill in self.fills if fill.months.overlaps(years) for place in fill.followed}):
            notes.append(Note("filled-from", f"{self.info.name} is filled from the years of: {', '.join(followed)}."))
        return notes


def fill_gaps(
    series: HeldSeries,
    how: Filling = True,
    *,
    variables: Collection[str] | None = None,
    by_month: bool = False,
    beside: Sequence[HeldSeries] = (),
    witnesses: Witnesses | None = None,
) -> FilledSeries:
    """Fill the confirmed gaps, except where a series `beside` this one stands in.

    The estimated rows have the `variables`, by default all, in the proportions of the neighbouring years.
    """
    if how not in (True, "anyway"):
        raise UsageError(f'fill is True, False or "anyway", not {how!r}.')
    confirmed, span = [gap.months for gap in series.gaps if gap.state == "confirmed"], series.coverage.months
    if not confirmed or span is None:
        return FilledSeries(series.info, series.rows, series.coverage, series.gaps, series, (), ())
    span = span.joined(confirmed[0]).joined(confirmed[-1])
    tally, months = Tally.of(series, span), month_numbers(span)
    lost = series.in_gaps(months, "confirmed").reshape(-1, 12)
    # Nothing tells which months of a yearly count were lost, so its whole year is estimated.
    lost[tally.annual & lost.any(axis=1) & ((tally.totals > 0) | ~tally.monthly.any())] = True
    for other in beside:
        lost &= ~other.observed(months).reshape(-1, 12)
    season = seasonal_shares(tally.monthly, tally.sound)
    counts, sound = tally.spread(season), np.flatnonzero(tally.sound)

    follow = witnesses is not None and witnesses.are_followed
    testimony = None
    if witnesses is not None and (follow or series.info.event == "deaths"):
        testimony = Testimony.about(tally, witnesses(series.info))

    fills, refusals, parts = [], [], [series.rows]
    for first, last in spans_of(lost.ravel()):
        run, years = Months(int(months[first]), int(months[last])), slice(first // 12, last // 12 + 1)
        if why := _objection(first, last, sound, spanned=bool(tally.spanned[years].any()), anyway=how == "anyway"):
            refusals.append((run, why))
            continue
        inside = run.holds(month_numbers(run)).reshape(-1, 12)
        followed = testimony.places_in(years) if testimony and follow else []
        if testimony and followed:
            exposure = testimony.factors.factor[:, None] * month_shares(season, testimony.monthly)
            doubt = testimony.factors.doubt
            expectation = expect_beside(counts, tally.sound, exposure, doubt, years.start, years.stop - 1)
        else:
            expectation = expect(counts, tally.sound, season, years.start, years.stop - 1)
        remarks = []
        if testimony:
            name = series.info.name
            remarks = testimony.silence(name, years) if follow else []
            remarks += testimony.crisis_warnings(name, run, years, followed=follow)
        recorded = counts[years] * inside
        added = _added(expectation.expected * inside, recorded)
        fills.append(Fill(run, recorded, added, expectation, followed=followed, remarks=remarks))
        parts += _estimated_rows(series, tally, fills[-1], variables, by_month)
    rows = Rows.joined(parts)
    more = np.ones(len(rows) - len(series.rows), dtype=np.bool_)
    coverage = replace(
        series.coverage,
        strays=np.append(series.coverage.strays, ~more),
        counted=np.append(series.coverage.counted, more),
    )
    return FilledSeries(series.info, rows, coverage, series.gaps, series, fills, refusals)


def _objection(first: int, last: int, sound: IntArray, *, spanned: bool, anyway: bool) -> str | None:
    if spanned:
        return "one count there stands for several years. Choose other years."
    if not len(sound):
        return "the series has no sound month or year to go by."
    if anyway:
        return None
    advice = "Choose other years with --from and --to, or insist with --fill-anyway."
    if last + 1 - first > 12 * LONGEST_FILL_YEARS:
        return f"it is longer than {LONGEST_FILL_YEARS} years. {advice}"
    if sound[0] > first or sound[-1] < last:
        return f"there is no sound data {'before' if sound[0] > first else 'after'} it. {advice}"
    return None


def _added(expected: FloatArray, recorded: FloatArray) -> FloatArray:
    """Each year's shortfall goes to the months that fall short, so that no month drops below its record."""
    short = np.maximum(expected - recorded, 0)
    lacking = np.maximum((expected - recorded).sum(axis=1, keepdims=True), 0)
    return np.asarray(np.round(lacking * short / np.maximum(short.sum(axis=1, keepdims=True), 1e-12), 2))


def _estimated_rows(
    series: HeldSeries, tally: Tally, fill: Fill, variables: Collection[str] | None, by_month: bool
) -> list[Rows]:
    if not fill.added.any():
        return []
    donors, parts = _donors(series, tally, fill.months, variables), []
    for year, added in enumerate(fill.added, fill.months.first_year):
        annual = tally.annual[year - tally.years[0]]
        if by_month and not annual:
            months, events = np.flatnonzero(added) + 1, added[added > 0]
        else:
            months, events = np.array([WHOLE_YEAR if annual else UNKNOWN]), added.sum(keepdims=True)
        rows = _moved_to(donors, year).take(np.tile(np.arange(len(donors)), len(months)))
        parts.append(replace(rows, month=months.repeat(len(donors)), value=np.outer(events, donors.value).ravel()))
    return parts


def _donors(series: HeldSeries, tally: Tally, gap: Months, variables: Collection[str] | None) -> Rows:
    """Return one row of each kind in the nearest sound years, with its share of their events as its value."""
    rows = series.rows
    usable = series.coverage.counted & (rows.value > 0)
    usable[usable] = np.isin(rows.first_month[usable], 12 * tally.years[0] + np.flatnonzero(tally.sound))
    years = np.unique(rows.year[usable])
    before, after = np.searchsorted(years, [gap.first_year, gap.last_year + 1])
    near = years[max(0, before - _DONOR_YEARS_ON_EACH_SIDE) : after + _DONOR_YEARS_ON_EACH_SIDE]
    if not len(near):  # the sound months hold only events of unknown month
        usable, near = series.coverage.counted & (rows.value > 0), tally.years
    names = set(rows.columns if variables is None else variables) - {"date"}
    kept = {name: column for name, column in rows.columns.items() if name in names}
    if variables is None or "age" in variables:
        kept["age"] = series.ages  # read now, while the donors have their own dates
    rows = replace(rows, columns=kept).take(usable & np.isin(rows.year, near))
    dated = any(name in rows.columns for name in BIRTH_VARIABLES)
    keys = np.column_stack([rows.year * dated, *(column.codes for column in rows.columns.values())])
    _, one_of_each, kind = np.unique(keys, axis=0, return_index=True, return_inverse=True)
    return replace(rows.take(one_of_each), value=np.bincount(kind.ravel(), rows.value) / rows.value.sum())


def _moved_to(rows: Rows, year: int) -> Rows:
    """Years of birth move with the events, and their months and days go, so that ages stay as they were."""
    columns = dict(rows.columns)
    for name in (name for name in BIRTH_VARIABLES if name in columns):
        dates = [columns[name][row] for row in range(len(rows))]
        moved = [
            replace(date, year=date.year + year - own, month=None, day=None) if date and date.year else date
            for date, own in zip(dates, rows.year.tolist(), strict=True)
        ]
        columns[name] = Column(np.arange(len(rows)), moved)
    years = np.full(len(rows), year)
    return replace(rows, year=years, last_year=years, day=np.full(len(rows), UNKNOWN), columns=columns)
