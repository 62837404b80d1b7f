"""A series as one looks at it to judge it: its figures by year and month, with what the checks made of them."""

from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection

from bagdad.coding.display import Displayed
from bagdad.coding.names import EVENTS
from bagdad.series.coverage import Coverage, month_numbers
from bagdad.series.gaps import Gap, load_gaps
from bagdad.series.held import HeldSeries
from bagdad.series.tally import Tally
from bagdad.store.act_dates import KeptActDates
from bagdad.store.series import SeriesInfo
from bagdad.validation.checks import Remark
from bagdad.validation.findings import Finding, findings_of
from bagdad.validation.notes import beside_its_keeper, crisis_notes
from bagdad.validation.proposals import rests_on_a_slip


@dataclass(frozen=True)
class Year:
    """What is recorded, whether or not it can be trusted. None means that there is no figure, and is not zero."""

    total: float | None
    months: tuple[float | None, ...] = ()  # all twelve, or none in a year that is not counted by months
    without_month: float = 0
    span: tuple[int, int] | None = None  # the years that `total` is for, if several; it is never spread over them


@dataclass(frozen=True)
class Curve(Displayed):
    """`findings` are the open ones. `left_out` counts the rows that are in no year."""

    info: SeriesInfo
    years: dict[int, Year]
    left_out: int
    gaps: list[Gap]
    crises: list[Remark]
    findings: list[Finding]

    @property
    def has_a_gap_on_a_slip(self) -> bool:
        """Whether a suspected gap depends on one of the proposed dates."""
        return any(map(rests_on_a_slip, self.gaps))


def curves_of(connection: Connection, series: list[SeriesInfo], dates: KeptActDates) -> list[Curve]:
    """The series must be freshly checked."""
    curves = []
    for info in sorted(series, key=lambda info: EVENTS.index(info.event)):
        held = _for_counting(connection, info, dates)
        curve = Curve(
            info=info,
            years=_years_of_events(held) if info.can_have_gaps else _snapshots(held),
            left_out=int((~held.rows.dated | held.coverage.strays).sum()),
            gaps=held.gaps,
            crises=crisis_notes(held),
            findings=[beside_its_keeper(connection, info.id, one) for one in findings_of(connection, info.id)],
        )
        curves.append(curve)
    return curves


def _for_counting(connection: Connection, info: SeriesInfo, dates: KeptActDates) -> HeldSeries:
    if info.holds == "counts":
        return HeldSeries.load(connection, info)
    rows = dates.of(connection, info)
    return HeldSeries(info, rows, Coverage.of_series(rows, info), load_gaps(connection, info.id))


def _years_of_events(held: HeldSeries) -> dict[int, Year]:
    if held.coverage.months is None:
        return {}
    tally = Tally.of(held, held.coverage.months)
    months = month_numbers(held.coverage.months)
    has_figure = held.observed(months).reshape(-1, 12) | (tally.monthly > 0)
    totals = tally.totals
    years = {}
    for at, year in enumerate(tally.years.tolist()):
        cells = zip(tally.monthly[at].tolist(), has_figure[at].tolist(), strict=True)
        years[year] = Year(
            total=float(totals[at]) if has_figure[at].any() or totals[at] else None,
            months=() if tally.annual[at] else tuple(count if known else None for count, known in cells),
            without_month=float(tally.year_only[at]),
        )
    rows = held.rows
    in_spans = held.coverage.counted & (rows.last_year > rows.year)
    for first, last in set(zip(rows.year[in_spans].tolist(), rows.last_year[in_spans].tolist(), strict=True)):
        total = float(rows.value[in_spans & (rows.year == first)].sum())
        years |= dict.fromkeys(range(first, last + 1), Year(total, span=(first, last)))
    return years


def _snapshots(held: HeldSeries) -> dict[int, Year]:
    """A year with several counts, or with several prices, shows their mean."""
    rows = held.rows.take(held.coverage.counted)
    years = {}
    for year in np.unique(rows.year).tolist():
        own = rows.year == year
        dates = len(np.unique(32 * rows.month[own] + rows.day[own]))
        years[year] = Year(float(rows.value[own].sum()) / dates)
    return years
