"""Run every check on a place's series, and store their findings, gaps and status."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import numpy as np
from sqlalchemy import Connection, and_, bindparam, delete, insert, or_, select, update

from bagdad.coding.periods import UNKNOWN
from bagdad.errors import BankReadOnlyError
from bagdad.series.coverage import month_numbers, spans_of
from bagdad.series.held import HeldSeries
from bagdad.store.bulk import reserve_ids
from bagdad.store.database import Database
from bagdad.store.files import files_of
from bagdad.store.models.base import is_standing
from bagdad.store.models.data import Series
from bagdad.store.models.quality import StoredFinding, StoredGap
from bagdad.store.scratch import checked_in_scratch
from bagdad.store.series import SeriesInfo, find_series, save_summary
from bagdad.validation import checks
from bagdad.validation.act_rules import act_hits
from bagdad.validation.checks import Hit, Remark
from bagdad.validation.findings import open_errors
from bagdad.validation.fingerprints import fingerprint, identity
from bagdad.validation.places import judge_place
from bagdad.validation.register_rules import register_hits
from bagdad.validation.series_rules import series_hits
from bagdad.validation.thresholds import Thresholds

RULES_VERSION = 4  # raise it whenever a check changes, so that every series is checked again

_YEAR_IN_DOUBT = (checks.UNREAD_ROW, checks.STRAY_YEAR)


@contextmanager
def freshly_checked(
    database: Database, choose: Callable[[Connection], Sequence[SeriesInfo]]
) -> Iterator[tuple[Connection, Sequence[SeriesInfo]]]:
    """Give a view of the bank in which the chosen series have been checked since they last changed.

    The check is committed on its own, so the findings that a refusal names are there to be accepted. A read-only bank
    is checked in a scratch copy, which holds the rows of the chosen series' places and of no others.
    """

    def check(connection: Connection) -> None:
        due = _due(connection)
        for series in choose(connection):
            if series.id in due:
                due.difference_update(_check_place(connection, series))

    while True:
        with database.read() as connection:
            chosen = choose(connection)
            if _due(connection).isdisjoint(series.id for series in chosen):
                yield connection, chosen
                return
        try:
            with database.write() as connection:
                check(connection)
        except BankReadOnlyError:
            break
    with checked_in_scratch(database, choose, check) as connection:
        yield connection, choose(connection)


def check_if_changed(connection: Connection, series: SeriesInfo) -> None:
    """Check a series if it, or another of its place, has changed."""
    if series.id in _due(connection):
        _check_place(connection, series)


def check_series(connection: Connection, info: SeriesInfo) -> None:
    """Check a series, and whatever rests on it in the others of its place."""
    _check_place(connection, info, afresh=True)


def _due(connection: Connection) -> set[int]:
    """Return the series of every place in which one has changed or been withdrawn since the last check."""
    other_rules = Series.rules_version.is_distinct_from(RULES_VERSION)
    changed = or_(other_rules, and_(is_standing(Series.name), Series.status == "unchecked"))
    return set(connection.scalars(select(Series.id).where(Series.place_id.in_(select(Series.place_id).where(changed)))))


def _check_place(connection: Connection, info: SeriesInfo, *, afresh: bool = False) -> list[int]:
    """Return the series checked. The rows of one that has not changed are not gone through again."""
    place = find_series(connection, [info.name.partition("/")[0]])
    for series, remarks in judge_place(connection, place):
        own = series.info
        with_rows = _is_stale(own) or (afresh and own.id == info.id)
        of_rows = _findings(connection, series, Thresholds(**own.thresholds)) if with_rows else {}
        _save_findings(connection, own.id, of_rows | _period_findings(remarks), with_rows=with_rows)
        _save_gaps(connection, series)
        is_open = any(gap.state == "suspected" for gap in series.gaps) or open_errors(connection, own.id)
        status = "open" if is_open else "validated"
        save_summary(connection, own, series.coverage.months, _covered_years(series), status, RULES_VERSION)
    its_place = select(Series.place_id).filter_by(id=info.id).scalar_subquery()
    withdrawn = update(Series).where(Series.place_id == its_place, ~is_standing(Series.name))
    connection.execute(withdrawn, {"rules_version": RULES_VERSION})
    return [one.id for one in place]


def every_hit(series: HeldSeries, limits: Thresholds) -> list[Hit]:
    rows, info = series.rows, series.info
    return [
        *act_hits(rows.columns, info.scheme, limits),
        *register_hits(rows, info.registers),
        *series_hits(series, limits),
    ]


def _is_stale(series: SeriesInfo) -> bool:
    return series.status == "unchecked" or series.rules_version != RULES_VERSION


def _findings(connection: Connection, series: HeldSeries, limits: Thresholds) -> dict[str, dict[str, Any]]:
    """Return each finding by its fingerprint."""
    rows, names = series.rows, {file.id: file.name for file in files_of(connection, series.info.id)}
    hits = every_hit(series, limits)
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
    query = select(StoredFinding.fingerprint, StoredFinding.id).where(StoredFinding.series_id == series_id)
    query = query if with_rows else query.where(StoredFinding.row_id.is_(None))
    before = {key: number for key, number in connection.execute(query)}  # noqa: C416
    that_one = StoredFinding.id == bindparam("number")
    gone = [{"number": number} for key, number in before.items() if key not in findings]
    kept = [values | {"number": before[key]} for key, values in findings.items() if key in before]
    keys = [key for key in findings if key not in before]
    ids = reserve_ids(connection, StoredFinding.__tablename__, len(keys)).tolist() if keys else []
    new = [
        findings[key] | {"id": number, "series_id": series_id, "fingerprint": key}
        for key, number in zip(keys, ids, strict=True)
    ]
    for statement, parameters in (
        (delete(StoredFinding).where(that_one), gone),
        (update(StoredFinding).where(that_one), kept),
        (insert(StoredFinding), new),
    ):
        if parameters:
            connection.execute(statement, parameters)


def _save_gaps(connection: Connection, series: HeldSeries) -> None:
    connection.execute(delete(StoredGap).where(StoredGap.series_id == series.info.id))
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
