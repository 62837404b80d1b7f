"""Choosing a place's series, and pulling validated figures from them."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection

from bagdad.coding.names import standard_name
from bagdad.coding.periods import UNKNOWN, WHOLE_YEAR, Months, years_text
from bagdad.coding.phrases import counted
from bagdad.coding.spans import spans_text
from bagdad.engines.arrays import BoolArray, FloatArray
from bagdad.engines.inverse_projection import AgeClassCount
from bagdad.errors import MethodError, UsageError
from bagdad.export.counts import unallocated
from bagdad.export.gate import pass_gate
from bagdad.series.categories import AgeClass, age_class_of
from bagdad.series.coverage import month_numbers, spans_of
from bagdad.series.filling import FilledSeries, Filling, fill_gaps
from bagdad.series.held import HeldSeries
from bagdad.store.series import SeriesInfo, find_series, one_series


@dataclass(frozen=True)
class PopulationCount:
    """`time` is the year plus the fraction of it that had passed. `by_age` leaves out people of unknown age."""

    series: SeriesInfo | None
    time: float
    people: float
    by_age: tuple[AgeClassCount, ...] = ()
    span: Months | None = None  # the years of which it is the mean, if it is no snapshot

    @property
    def year(self) -> int:
        return self.span.first_year if self.span else int(self.time)


def describe_counts(counts: Sequence[PopulationCount]) -> str:
    """Return the line of a result's inputs that names the population counts."""
    years: dict[str, list[int]] = {}
    for count in counts:
        source = count.series.name if count.series else f"{count.people:,.0f} given"
        years.setdefault(source, []).extend(range(count.year, (count.span.last_year if count.span else count.year) + 1))
    listed = {source: flagged_years(np.bincount(found) > 0, 0) for source, found in years.items()}
    return "population: " + "; ".join(f"{source} ({text})" for source, text in listed.items())


def choose_series(connection: Connection, place: str, event: str, named: Sequence[str]) -> list[SeriesInfo]:
    """Return the series named; or else the place's unlabelled series of the event, or its only one, if it has any."""
    if "/" in standard_name(place):
        raise UsageError(f'"{place}" is a series. Name its place, and choose series with --births and --deaths.')
    if named:
        chosen = [one_series(connection, name) for name in named]
        for series in chosen:
            if series.event != event:
                raise UsageError(f"--{event} needs a series of {event}, but {series.name} holds {series.term}.")
        return list({series.id: series for series in chosen}.values())
    candidates = [series for series in find_series(connection, [place]) if series.event == event]
    chosen = [series for series in candidates if series.label is None] or candidates
    if len(chosen) > 1:
        names = ", ".join(series.name for series in chosen)
        raise MethodError(f"{place} has several series of {event}: {names}. Name the one to use with --{event}.")
    return chosen


def yearly_events(
    connection: Connection,
    events: Sequence[Sequence[HeldSeries]],
    years: Months,
    *,
    unchecked: bool,
    fill: Filling = False,
) -> tuple[list[FloatArray], list[str]]:
    """Return the yearly totals of each event, given as its series, and notes. One refusal names all that is open."""
    notes = pass_gate(connection, [series.info for sources in events for series in sources], years, unchecked=unchecked)
    return [_live_events(with_fills(sources, fill), years, notes) for sources in events], notes


def with_fills(sources: Sequence[HeldSeries], fill: Filling) -> list[HeldSeries]:
    """Return the series of one event, with estimated rows in the confirmed gaps for which no other stands in."""
    done = list(sources)
    for number, series in enumerate(sources):
        if fill and not isinstance(series, FilledSeries):
            done[number] = fill_gaps(series, fill, beside=done[:number] + done[number + 1 :])
    return done


def fill_notes(sources: Sequence[HeldSeries], years: Months) -> list[str]:
    """Say what was filled in the years, with its interval. Refuse them if a gap there could not be."""
    return [note for series in sources if isinstance(series, FilledSeries) for note in series.notes(years)]


def filled_years(sources: Sequence[HeldSeries], years: Months, totals: FloatArray) -> tuple[FloatArray, FloatArray]:
    """Return the ends of the 95% interval of each year's total, or NaN where nothing was filled."""
    each = [Months.of_years(year, year) for year in range(years.first_year, years.last_year + 1)]
    return filled_periods(sources, each, totals)


def filled_periods(
    sources: Sequence[HeldSeries], periods: Sequence[Months], totals: FloatArray
) -> tuple[FloatArray, FloatArray]:
    """Return the ends of the 95% interval of each period's total, or NaN where nothing was filled."""
    ends = np.full((2, len(periods)), np.nan)
    filled = [series for series in sources if isinstance(series, FilledSeries)]
    for number, period in enumerate(periods):
        if touched := [series for series in filled if any(fill.months.overlaps(period) for fill in series.fills)]:
            added = sum(one.rows.value[one.estimated & one.rows.touching(period)].sum() for one in touched)
            ends[:, number] = totals[number] - added + sum(one.margins(period, np.ones(1))[:, 0] for one in touched)
    return np.maximum(ends[0], 0), ends[1]


def _live_events(sources: Sequence[HeldSeries], years: Months, notes: list[str]) -> FloatArray:
    """Return the live events of each year, from series that between them observe each month exactly once."""
    months = month_numbers(years)
    require_each_year(sources, years)
    notes += fill_notes(sources, years)
    totals = np.zeros(len(months) // 12)
    for series in sources:
        rows, within = series.rows, rows_observed(series, years, series.observed(months))
        live = within & ~series.stillborn
        totals += np.bincount(rows.year[live] - years.first_year, rows.value[live], len(totals))
        if stillbirths := rows.value[within & ~live].sum():
            notes.append(f"{series.info.name}: {counted(stillbirths, 'stillbirth')} left out.")
        notes += unallocated(series)
    return totals


def observed_months(sources: Sequence[HeldSeries], years: Months) -> BoolArray:
    """Return whether one of the series observes each month of the years, and refuse series that overlap."""
    months = month_numbers(years)
    times_observed = sum((series.observed(months) for series in sources), np.zeros(len(months), dtype=np.int64))
    if doubled := spans_of(times_observed > 1, years.first):
        raise MethodError(
            f"{names_of(sources)} overlap in {Months(*doubled[0])}. Only series that do not overlap can be joined."
        )
    return np.asarray(times_observed == 1)


def require_each_year(sources: Sequence[HeldSeries], years: Months) -> None:
    """Refuse series that between them miss a month of the years, or that have one count for several years."""
    fill_notes(sources, years)
    observed = observed_months(sources, years)
    if missing := spans_of(~observed, years.first):
        whole_years = flagged_years(np.asarray(observed.reshape(-1, 12).all(axis=1)), years.first_year)
        advice = f" Unbroken in these years: {whole_years}." if whole_years else ""
        months = month_numbers(years)[~observed]
        fillable = any(series.in_gaps(months, "confirmed").any() for series in sources)
        raise MethodError(
            f"This method needs unbroken years, but in {names_of(sources)} these months are missing: "
            f"{', '.join(str(Months(*span)) for span in missing)}.{advice} Choose other years with --from and --to."
            + (" Or estimate the confirmed gaps with --fill." if fillable else "")
        )
    for series in sources:
        rows = series.rows
        if (spans := series.coverage.counted & rows.touching(years) & (rows.last_year > rows.year)).any():
            span = years_text(rows.year[spans][0], rows.last_year[spans][0])
            raise MethodError(f"{series.info.name} has one count for {span}. This method needs a figure for each year.")


def rows_observed(series: HeldSeries, years: Months, seen: BoolArray) -> BoolArray:
    """Return whether each row has a figure and lies in a month of the years that is `seen`.

    Where another series stands in for a gap, this one's scraps from the gap must not be added to it.
    """
    rows = series.rows
    within = series.coverage.counted & rows.touching(years)
    if (cut := within & ((rows.year < years.first_year) | (rows.last_year > years.last_year))).any():
        raise MethodError(
            f"{series.info.name} has one count for {years_text(rows.year[cut][0], rows.last_year[cut][0])}, which is "
            "never spread over its years. Choose years and periods that take it whole, or leave it out."
        )
    running = np.append(0, seen.cumsum())
    within[within] = (
        running[rows.last_month[within] + 1 - years.first] > running[rows.first_month[within] - years.first]
    )
    return np.asarray(within)


def names_of(sources: Sequence[HeldSeries]) -> str:
    return " and ".join(series.info.name for series in sources)


def flagged_years(which: BoolArray, first_year: int) -> str:
    """Return `1700-1704, 1709` for the flagged years."""
    return spans_text(spans_of(which, first_year))


def population_counts(sources: Sequence[HeldSeries]) -> list[PopulationCount]:
    """Return one count for each year that has a whole one, in order."""
    counts: dict[int, PopulationCount] = {}
    for series in sources:
        rows = series.rows
        for year in np.unique(rows.year[rows.dated]).tolist():
            people = rows.take(rows.year == year)
            if np.isnan(people.value).any():
                continue
            if year in counts:
                raise MethodError(f"Two of the population series have a count for {year}. Name only one of them.")
            months_passed = np.where(people.month > WHOLE_YEAR, people.month - 1, 0)
            days_passed = np.where((people.month > WHOLE_YEAR) & (people.day != UNKNOWN), people.day - 1, 0)
            # A count that stands for a span of years is its mean population, and belongs in the middle.
            mid_span = np.where(people.last_year > year, (people.last_year + 1 - year) / 2, 0)
            time = year + float(np.median(months_passed / 12 + days_passed / 365.25 + mid_span))
            ages = people.column("age")
            by_age = tuple(
                AgeClassCount(group.first, group.last, float(number))
                for group, number in zip(
                    map(age_class_of, ages.values), np.bincount(ages.codes, people.value), strict=True
                )
                if isinstance(group, AgeClass)
            )
            last_year = int(people.last_year.max())
            span = Months.of_years(year, last_year) if last_year > year else None
            counts[year] = PopulationCount(series.info, time, float(people.value.sum()), by_age, span)
    return sorted(counts.values(), key=lambda count: count.time)
