"""Everything that the quality report says of a place. It passes no gate: what is open is its subject."""

from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.months import whole_years_by_month
from bagdad.analysis.quality.seasonality import seasons_table
from bagdad.catalogue.readiness import ready_spans
from bagdad.coding.names import standard_name
from bagdad.coding.periods import Months, years_asked
from bagdad.coding.spans import Span, spans_without
from bagdad.engines import heaping
from bagdad.engines.arrays import FloatArray
from bagdad.errors import UsageError
from bagdad.series.coverage import month_numbers, spans_of
from bagdad.series.filling import fill_gaps
from bagdad.series.held import HeldSeries
from bagdad.series.keepers import Handover, handovers
from bagdad.series.stated_ages import stated_ages
from bagdad.series.tabulation import tabulate
from bagdad.series.tally import Tally
from bagdad.series.unknowns import unknown_rows
from bagdad.store.database import Database
from bagdad.store.series import find_series
from bagdad.validation.checking import freshly_checked
from bagdad.validation.checks import Remark
from bagdad.validation.findings import Finding, findings_of
from bagdad.validation.notes import beside_its_keeper, crisis_notes

_EVENT_ORDER = ("births", "deaths", "marriages", "population", "indicator")
_FEWEST_AGES = 30


@dataclass(frozen=True)
class SeriesFacts:
    held: HeldSeries
    sound: list[Span]  # whole years in no gap; for a population, the years of its counts
    years: pd.DataFrame  # as `export --fill --unchecked` gives them, where a gap can be filled
    fills: list[Months]
    tally: Tally | None  # of events only
    seasons: pd.DataFrame | None
    ages: FloatArray | None  # as stated; of the last count by single age, in a population
    ages_of: Months | None
    unknowns: dict[str, pd.Series]  # the percentage, by the first year of each five
    keepers: list[Handover]
    crises: list[Remark]
    findings: list[Finding]


@dataclass(frozen=True)
class PlaceFacts:
    place: str
    slug: str
    series: list[SeriesFacts]
    methods: dict[str, list[Span]]

    @property
    def sound_together(self) -> list[Span]:
        """The years that are sound in every event that the place has, in one series of it or another."""
        together = [(1, 9999)]
        events = {one.held.info.event for one in self.series if one.tally}
        for event in events:
            own = [span for one in self.series if one.held.info.event == event for span in one.sound]
            together = spans_without(together, spans_without(together, own))
        return together if events else []


def facts_of(database: Database, place: str) -> PlaceFacts:
    slug = standard_name(place)
    if "/" in slug:
        raise UsageError(f'"{place}" is a series. The report is of a whole place: name {slug.partition("/")[0]}.')
    with freshly_checked(database, lambda connection: find_series(connection, [place])) as (connection, infos):
        infos = sorted(infos, key=lambda info: _EVENT_ORDER.index(info.event))
        slug = infos[0].name.partition("/")[0]
        series = [_series(connection, HeldSeries.load(connection, info)) for info in infos]
        return PlaceFacts(infos[0].place, slug, series, ready_spans(connection, slug))


def _series(connection: Connection, held: HeldSeries) -> SeriesFacts:
    info, span = held.info, held.coverage.months
    sound, years, fills, tally, seasons = held.coverage.years_with_data(held.rows), pd.DataFrame(), [], None, None
    if span and info.can_have_gaps:
        tally, filled = Tally.of(held, span), fill_gaps(held, variables=())
        months = month_numbers(span)
        whole = (held.observed(months) & ~held.in_gaps(months, "suspected")).reshape(-1, 12).all(axis=1)
        sound, fills = spans_of(np.asarray(whole), span.first_year), [one.months for one in filled.fills]
        years = tabulate(filled, Months.of_years(span.first_year, span.last_year), ["year"], None)
        if (by_month := whole_years_by_month(held, years_asked(None, None), Account())).any():
            seasons = seasons_table(info.name, by_month)
    findings = [
        beside_its_keeper(connection, info.id, one) for one in findings_of(connection, info.id, with_accepted=True)
    ]
    return SeriesFacts(
        held,
        sound,
        years,
        fills,
        tally,
        seasons,
        *_ages(held),
        _unknowns(held),
        handovers(connection, info.id),
        crisis_notes(held),
        findings,
    )


def _ages(held: HeldSeries) -> tuple[FloatArray | None, Months | None]:
    rows = held.rows
    chosen = held.coverage.counted & held.ages_as_stated.where(lambda age: age and age.years)
    if held.info.event not in ("deaths", "population") or not chosen.any():
        return None, None
    adults = chosen & held.ages_as_stated.where(lambda age: age and (age.years or 0) >= heaping.WHIPPLE_AGES[0])
    years = Months.of_years(int(rows.year[chosen].min()), int(rows.last_year[chosen].max()))
    if held.info.event == "population" and adults.any():
        years = Months.of_years(*[int(rows.year[adults].max())] * 2)
    ages = stated_ages(held, rows.touching(years))
    return (ages, years) if ages.sum() >= _FEWEST_AGES and not np.isnan(heaping.whipple(ages)) else (None, None)


def _unknowns(held: HeldSeries) -> dict[str, pd.Series]:
    rows, counted = held.rows, held.coverage.counted
    unknown = unknown_rows(held)
    if held.info.can_have_gaps and (rows.month[counted] > 0).any():
        unknown["month"] = rows.month < 0
    if not counted.any():
        return {}
    period = rows.year[counted] // 5 * 5
    every = pd.Series(rows.value[counted]).groupby(period).sum().reindex(range(period.min(), period.max() + 1, 5))
    return {
        name: 100 * pd.Series((rows.value * lacking)[counted]).groupby(period).sum().reindex(every.index) / every
        for name, lacking in unknown.items()
    }
