"""Run every check on a place's series, and store their findings, gaps and status."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from itertools import count, groupby
from typing import Any

import numpy as np
from sqlalchemy import Connection, and_, bindparam, delete, insert, or_, select, update

from bagdad.coding.periods import UNKNOWN
from bagdad.coding.progress import Progress, stepping
from bagdad.errors import BankReadOnlyError, NotValidatedError
from bagdad.series.coverage import month_numbers, spans_of
from bagdad.series.held import HeldSeries
from bagdad.store.bulk import reserve_ids
from bagdad.store.chunks import in_chunks
from bagdad.store.database import Database
from bagdad.store.files import files_of
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import Place
from bagdad.store.models.data import Series
from bagdad.store.models.quality import StoredFinding, StoredGap
from bagdad.store.scratch import checked_in_scratch
from bagdad.store.series import SeriesInfo, Summary, save_summaries, series_of_places
from bagdad.validation import checks
from bagdad.validation.act_rules import act_hits
from bagdad.validation.checks import Hit, Remark
from bagdad.validation.findings import open_errors
from bagdad.validation.fingerprints import fingerprint, identity
from bagdad.validation.places import judge_places
from bagdad.validation.proposals import with_doubts_on_gaps
from bagdad.validation.register_rules import register_hits
from bagdad.validation.register_styles import style_hits
from bagdad.validation.series_rules import series_hits
from bagdad.validation.thresholds import Thresholds

RULES_VERSION = 7  # raise it whenever a check changes, so that every series is checked again

_YEAR_IN_DOUBT = (checks.UNREAD_ROW, checks.STRAY_YEAR)
# A check of a large bank is committed in parts, so that others can write meanwhile and an interruption loses little.
_PLACES_A_TRANSACTION = 500
_PAUSE_FOR_OTHER_WRITERS = 0.15  # seconds; SQLite's waiting writers try ten times a second
# Someone who keeps writing to a series can outdate each check before it is read. In the end they wait for the reading.
_ROUNDS_BEFORE_HOLDING_THE_LOCK = 2

_AMONG_THE_PLACES = Place.slug.in_(bindparam("places", expanding=True))
_CHANGED = or_(
    Series.rules_version.is_distinct_from(bindparam("rules")),
    and_(is_standing(Series.name), Series.status == "unchecked"),
)
_DUE = select(Place.slug).join(Series).where(_AMONG_THE_PLACES, _CHANGED)
_NOTE_WITHDRAWN = (
    update(Series)
    .where(Series.place_id.in_(select(Place.id).where(_AMONG_THE_PLACES)), ~is_standing(Series.name))
    .values(rules_version=bindparam("rules"))
)
_FINGERPRINTS = select(StoredFinding.fingerprint, StoredFinding.id).where(
    StoredFinding.series_id == bindparam("series")
)
_FINGERPRINTS_OF_PERIODS = _FINGERPRINTS.where(StoredFinding.row_id.is_(None))
_THAT_FINDING = StoredFinding.id == bindparam("number")
_DELETE_FINDING, _UPDATE_FINDING = (
    delete(StoredFinding).where(_THAT_FINDING),
    update(StoredFinding).where(_THAT_FINDING),
)
_DELETE_GAPS = delete(StoredGap).where(StoredGap.series_id == bindparam("series"))


@contextmanager
def freshly_checked(
    database: Database, choose: Callable[[Connection], Sequence[SeriesInfo]], progress: Progress | None = None
) -> Iterator[tuple[Connection, Sequence[SeriesInfo]]]:
    """Give a view of the bank in which the chosen series have been checked since they last changed.

    The check is committed on its own, so the findings that a refusal names are there to be accepted. A read-only bank
    is checked in a scratch copy, which holds the rows of the chosen series' places and of no others.
    """
    for rounds in count():
        with database.read() as connection:
            chosen = choose(connection)
            if not (places := _due(connection, _places_of(chosen))):
                yield connection, chosen
                return
        done = stepping(progress, "Checking", len(places))
        if rounds == _ROUNDS_BEFORE_HOLDING_THE_LOCK:
            with _locked_and_kept(database) as connection:
                _check_changed(connection, choose(connection), done)
                yield connection, choose(connection)
            return
        try:
            for start in range(0, len(places), _PLACES_A_TRANSACTION):
                time.sleep(_PAUSE_FOR_OTHER_WRITERS if start else 0)
                with database.write() as connection:
                    _check_places(connection, _due(connection, places[start : start + _PLACES_A_TRANSACTION]), done)
        except BankReadOnlyError:
            break

    def check(scratch: Connection) -> None:
        _check_changed(scratch, choose(scratch), done)

    with checked_in_scratch(database, choose, check) as connection:
        yield connection, choose(connection)


@contextmanager
def _locked_and_kept(database: Database) -> Iterator[Connection]:
    """Give the write lock, and commit even if the gate refuses, since its refusal names findings by their ids."""
    with database.write() as connection:
        try:
            yield connection
        except NotValidatedError:
            connection.commit()
            raise


def check_if_changed(connection: Connection, series: SeriesInfo) -> None:
    """Check a series if it, or another of its place, has changed."""
    _check_changed(connection, [series])


def check_series(connection: Connection, info: SeriesInfo) -> None:
    """Check a series, and whatever rests on it in the others of its place."""
    _check_places(connection, _places_of([info]), afresh=info.id)


def check_together(connection: Connection, series: Sequence[SeriesInfo], *, if_changed: bool = False) -> None:
    """Check the places of several series, each place once."""
    places = _places_of(series)
    _check_places(connection, _due(connection, places) if if_changed else places)


def _check_changed(
    connection: Connection, series: Sequence[SeriesInfo], done: Callable[[], None] = lambda: None
) -> None:
    _check_places(connection, _due(connection, _places_of(series)), done)


def _places_of(series: Sequence[SeriesInfo]) -> list[str]:
    return list(dict.fromkeys(map(_place_of, series)))


def _place_of(series: SeriesInfo) -> str:
    return series.name.partition("/")[0]


def _due(connection: Connection, places: Sequence[str]) -> list[str]:
    """Return those of the places in which a series has changed or been withdrawn since the last check."""
    asked = ({"places": chunk, "rules": RULES_VERSION} for chunk in in_chunks(places))
    due = {place for parameters in asked for place in connection.scalars(_DUE, parameters)}
    return [place for place in places if place in due]


def _check_places(
    connection: Connection, places: Sequence[str], done: Callable[[], None] = lambda: None, afresh: int | None = None
) -> None:
    """The rows of a series that has not changed are not gone through again, unless it is to be checked `afresh`."""
    if not places:
        return
    in_order = sorted(series_of_places(connection, places), key=_place_of)
    summaries = []
    for judged in judge_places(connection, [list(place) for _, place in groupby(in_order, _place_of)]):
        for series, remarks in judged:
            own = series.info
            with_rows = _is_stale(own) or own.id == afresh
            findings = _findings(connection, series, Thresholds(**own.thresholds)) if with_rows else {}
            findings |= _period_findings(remarks)
            _save_findings(connection, own.id, findings, with_rows=with_rows)
            _save_gaps(connection, with_doubts_on_gaps(connection, series))
            may_have_errors = not with_rows or any(found["severity"] == "error" for found in findings.values())
            is_open = any(gap.state == "suspected" for gap in series.gaps)
            status = "open" if is_open or (may_have_errors and open_errors(connection, own.id)) else "validated"
            summaries.append(Summary(own.id, series.coverage.months, _covered_years(series), status, RULES_VERSION))
        done()
    save_summaries(connection, summaries)
    for chunk in in_chunks(places):
        connection.execute(_NOTE_WITHDRAWN, {"places": chunk, "rules": RULES_VERSION})


def every_hit(series: HeldSeries, limits: Thresholds) -> list[Hit]:
    rows, info = series.rows, series.info
    return [
        *act_hits(rows.columns, info.scheme, limits),
        *register_hits(rows, info.registers),
        *style_hits(rows, info.registers),
        *series_hits(series, limits),
    ]


def _is_stale(series: SeriesInfo) -> bool:
    return series.status == "unchecked" or series.rules_version != RULES_VERSION


def _findings(connection: Connection, series: HeldSeries, limits: Thresholds) -> dict[str, dict[str, Any]]:
    """Return each finding by its fingerprint."""
    rows, hits = series.rows, every_hit(series, limits)
    names = {file.id: file.name for file in files_of(connection, series.info.id)} if hits else {}
    seen: Counter[str] = Counter()
    findings = {}
    for hit in sorted(hits, key=lambda hit: (hit.check.severity, hit.row)):
        row = hit.row
        seen[found := identity(hit, rows)] += 1
        year_known = rows.year[row] != UNKNOWN and hit.check not in _YEAR_IN_DOUBT
        findings[fingerprint(found, seen[found])] = {
            "code": hit.check.code,
            "severity": hit.check.severity,
            "row_id": int(rows.id[row]),
            "location": f"{names[int(rows.file_id[row])]}, line {rows.line[row]}",
            "first_year": int(rows.year[row]) if year_known else None,
            "last_year": int(rows.last_year[row]) if year_known else None,
            "value": "; ".join(hit.values),
            "message": hit.message,
            "remedy": hit.check.remedy,
        }
    return findings


def _period_findings(remarks: Sequence[Remark]) -> dict[str, dict[str, Any]]:
    return {
        fingerprint(repr((remark.check.code, remark.values, remark.where)), 1): {
            "code": remark.check.code,
            "severity": remark.check.severity,
            "row_id": None,
            "location": remark.where,
            "first_year": remark.first_year,
            "last_year": remark.last_year,
            "value": "; ".join(remark.values),
            "message": remark.message,
            "remedy": remark.check.remedy,
        }
        for remark in remarks
    }


def _save_findings(
    connection: Connection, series_id: int, findings: dict[str, dict[str, Any]], *, with_rows: bool
) -> None:
    """A finding that was there before keeps its id. Those of rows are left alone unless `with_rows`."""
    query = _FINGERPRINTS if with_rows else _FINGERPRINTS_OF_PERIODS
    before = {key: number for key, number in connection.execute(query, {"series": series_id})}  # noqa: C416
    gone = [{"number": number} for key, number in before.items() if key not in findings]
    kept = [values | {"number": before[key]} for key, values in findings.items() if key in before]
    keys = [key for key in findings if key not in before]
    ids = reserve_ids(connection, StoredFinding.__tablename__, len(keys)).tolist() if keys else []
    new = [
        findings[key] | {"id": number, "series_id": series_id, "fingerprint": key}
        for key, number in zip(keys, ids, strict=True)
    ]
    for statement, parameters in ((_DELETE_FINDING, gone), (_UPDATE_FINDING, kept), (insert(StoredFinding), new)):
        if parameters:
            connection.execute(statement, parameters)


def _save_gaps(connection: Connection, series: HeldSeries) -> None:
    connection.execute(_DELETE_GAPS, {"series": series.info.id})
    for gap in series.gaps:
        months = {"series_id": series.info.id, "first_month": gap.months.first, "last_month": gap.months.last}
        figures = {"state": gap.state, "recorded": gap.recorded, "expected": gap.expected, "reason": gap.reason}
        connection.execute(insert(StoredGap), months | figures)


def _covered_years(series: HeldSeries) -> list[tuple[int, int]]:
    """Return the spans of years that are not wholly missing or under suspicion."""
    covered = series.coverage.months
    if covered is None or not series.info.can_have_gaps:
        return series.coverage.years_with_data(series.rows)
    months = month_numbers(covered)
    sound = series.observed(months) & ~series.in_gaps(months, "suspected")
    return spans_of(np.any(sound.reshape(-1, 12), axis=1), covered.first_year)
