"""A place's series are checked together, since each is evidence on the others."""

from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from itertools import zip_longest
from typing import Self

from sqlalchemy import Connection

from bagdad.coding.phrases import listed
from bagdad.series.coverage import Coverage
from bagdad.series.held import HeldSeries
from bagdad.store.fetching import Cells
from bagdad.store.files import files_of
from bagdad.store.row_storage import begin_rows, load_rows
from bagdad.store.series import SeriesInfo
from bagdad.validation.checks import UNCHECKED_SOURCES, Remark
from bagdad.validation.gap_rules import Decision, gaps_of, load_decisions, scan_of
from bagdad.validation.period_rules import level_remarks, period_remarks
from bagdad.validation.place_rules import place_remarks
from bagdad.validation.registration import registration_remarks
from bagdad.validation.scans import weigh_together
from bagdad.validation.stated_totals import KeptTotals, kept_totals, total_remarks
from bagdad.validation.thresholds import Thresholds


def main_series(place: Sequence[SeriesInfo]) -> dict[str, SeriesInfo]:
    """Return each event's unlabelled series, or its only one."""
    events = [info.event for info in place]
    return {
        info.event: info
        for info in place
        if info.event != "indicator" and (info.label is None or events.count(info.event) == 1)
    }


@dataclass(frozen=True)
class Evidence:
    """All that the bank says of a place's series, each by its id."""

    held: dict[int, HeldSeries]
    decisions: dict[int, list[Decision]]
    on_sources: dict[int, list[Remark]]

    @classmethod
    def load(cls, connection: Connection, place: Sequence[SeriesInfo], begun: Mapping[int, Cells]) -> Self:
        """The series come without their gaps, which are to be found afresh."""
        held = {}
        for info in place:
            rows = load_rows(connection, info, begun=begun.get(info.id))
            held[info.id] = HeldSeries(info, rows, Coverage.of_series(rows, info), gaps=[])
        return cls(
            held=held,
            decisions={info.id: load_decisions(connection, info.id) for info in place},
            on_sources={info.id: list(_unchecked_sources(connection, info)) for info in place if info.estimated},
        )


def judge_places(
    connection: Connection, places: Sequence[Sequence[SeriesInfo]]
) -> Iterator[list[tuple[HeldSeries, list[Remark]]]]:
    """Judge each place, while a second thread fetches the rows of the next. The connection is free at each yield."""
    totals = kept_totals(connection)
    begun: Mapping[int, Cells] = {}
    with ThreadPoolExecutor(max_workers=1) as thread:
        for place, following in zip_longest(places, places[1:], fillvalue=()):
            evidence = Evidence.load(connection, place, begun)
            fetching = thread.submit(begin_rows, connection, following) if following else None
            judged = judge_place(connection, place, totals, evidence)
            begun = fetching.result() if fetching else {}
            yield judged


def judge_place(
    connection: Connection,
    place: Sequence[SeriesInfo],
    totals: KeptTotals | None = None,
    evidence: Evidence | None = None,
) -> list[tuple[HeldSeries, list[Remark]]]:
    """Return each series with its gaps found afresh, and the findings that belong to none of its rows.

    Given `totals` and `evidence`, it must leave the connection alone, since another thread may be using it.
    """
    main = {event: info.id for event, info in main_series(place).items()}
    limits = {info.id: Thresholds(**info.thresholds) for info in place}
    evidence = evidence or Evidence.load(connection, place, {})
    held = dict(evidence.held)
    decisions = evidence.decisions
    scans = {key: scan for key in held if (scan := scan_of(held[key], decisions[key], limits[key]))}
    weigh_together({event: scans[key] for event, key in main.items() if key in scans})

    remarks = {}
    for key, series in held.items():
        held[key] = judged = replace(series, gaps=gaps_of(series, decisions[key], limits[key], scans.get(key)))
        remarks[key] = [*total_remarks(connection, judged, totals), *period_remarks(judged, limits[key])]
        remarks[key] += evidence.on_sources.get(key, ())
        if key in scans:
            remarks[key] += level_remarks(judged, scans[key].tally.with_the_gaps_of(judged), scans[key])
    together = {event: held[key] for event, key in main.items()}
    for event, remark in place_remarks(together, {event: limits[key] for event, key in main.items()}):
        remarks[main[event]].append(remark)
    for remark in registration_remarks(together):
        remarks[main["deaths"]].append(remark)
    return [(held[key], remarks[key]) for key in held]


def _unchecked_sources(connection: Connection, series: SeriesInfo) -> Iterator[Remark]:
    for file in files_of(connection, series.id):
        sources = file.settings.get("open_sources")
        if sources and file.first_year is not None and file.last_year is not None:
            message = (
                f"It was estimated while errors or suspected gaps were open in {listed(sources)}. "
                "Settle those, and store it again."
            )
            # The batch is among the values, so that accepting one estimate does not accept the next.
            yield Remark(UNCHECKED_SOURCES, file.first_year, file.last_year, (f"batch={file.batch}",), message)
