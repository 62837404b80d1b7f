"""Going through every check of a bank's integrity. Nothing is changed."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal

from sqlalchemy import Connection

from bagdad.coding.display import Displayed
from bagdad.coding.progress import Progress, silently
from bagdad.coding.tables import PlainTable
from bagdad.errors import BankDamagedError
from bagdad.store import invariants, structure
from bagdad.store.database import Database, format_of, is_current
from bagdad.store.frames import frame
from bagdad.store.sequences import lagging_sequences

if TYPE_CHECKING:
    import pandas as pd

_MOST_FAULTS_LISTED = 20
_RESTORE = "Keep this bank as it is. Go on from a copy of the latest backup in which `bagdad doctor` finds no fault."
_RUN_SQL = "New rows may be refused. Run `bagdad backup FILE`, and then the SQL shown, in an SQL editor."
_FORMAT = "format"


@dataclass(frozen=True)
class Verdict:
    """A check has one verdict if it passes or is skipped, and else one for each fault."""

    check: str
    status: Literal["ok", "fault", "skipped"]
    detail: str
    remedy: str | None = None


@dataclass(frozen=True)
class Examination(Displayed):
    """An `older_format` is no fault, but two of the checks wait for its upgrade."""

    verdicts: tuple[Verdict, ...]
    older_format: str | None = None

    @property
    def faults(self) -> tuple[Verdict, ...]:
        return tuple(verdict for verdict in self.verdicts if verdict.status == "fault")

    @property
    def sound(self) -> bool:
        return not self.faults

    @property
    def plain_table(self) -> PlainTable:
        rows = [(one.check, one.status, one.detail, one.remedy) for one in self.verdicts]
        return PlainTable(("check", "status", "detail", "remedy"), rows)

    @property
    def table(self) -> "pd.DataFrame":
        return frame(self.plain_table)


@dataclass(frozen=True)
class _Check:
    name: str
    passed: str
    faults: Callable[[Connection], list[str] | None]  # None if it cannot be made here
    remedy: str = _RESTORE
    vital: bool = False  # the later checks cannot be trusted, or even run, if this one fails
    skipped: str = ""
    of_the_newest_format: bool = False  # it compares the bank with that format's tables


def _to_mend(statements: Callable[[Connection], list[str] | None]) -> Callable[[Connection], list[str] | None]:
    def faults(connection: Connection) -> list[str] | None:
        found = statements(connection)
        return found and [f"an id would be given out again; to mend: `{statement};`" for statement in found]

    return faults


_CHECKS = (
    _Check("storage", "the database reports no damage", structure.damage, vital=True),
    _Check("keys", "every reference leads to a row", structure.broken_keys),
    _Check(_FORMAT, "the format is the newest", lambda _: []),  # a bank of an unknown format is not even opened
    _Check(
        "tables",
        "tables, columns, indexes and constraints are in place",
        structure.departures,
        vital=True,
        of_the_newest_format=True,
    ),
    _Check(
        "values",
        "every value is of its column's kind",
        invariants.mistyped_values,
        skipped="the server sees to it",
        of_the_newest_format=True,
    ),
    _Check("counters", "no id will be given out again", _to_mend(invariants.lagging_counters), _RUN_SQL),
    _Check(
        "sequences",
        "every sequence is past its table's ids",
        _to_mend(lagging_sequences),
        _RUN_SQL,
        skipped="only on PostgreSQL, for a role that may read them",
    ),
    _Check("files", "each series has all the rows that it was given", invariants.miscounted_files),
    _Check("rows", "no row is out of place", invariants.stray_rows),
)


def examine(database: Database, progress: Progress = silently) -> Examination:
    verdicts: list[Verdict] = []
    failed = None
    with database.read(older=True) as connection:
        older = None if is_current(connection) else format_of(connection)
        for done, check in enumerate(_CHECKS):
            progress(f"Checking {check.name}", done / len(_CHECKS))
            if failed:
                verdicts.append(Verdict(check.name, "skipped", f'"{failed}" must pass first'))
                continue
            if older and check.name == _FORMAT:
                verdicts.append(Verdict(check.name, "ok", f"the older format {older}, which this BAGDAD can upgrade"))
                continue
            if older and check.of_the_newest_format:
                verdicts.append(Verdict(check.name, "skipped", "only after `bagdad upgrade`"))
                continue
            try:
                with database.explaining():
                    faults = check.faults(connection)
            except BankDamagedError:
                faults = ["part of the database cannot be read"]
            verdicts += _verdicts(check, faults)
            failed = check.name if faults and check.vital else None
        connection.rollback()  # SQLite refuses even to end a reading of a damaged file by a commit
    return Examination(tuple(verdicts), older)


def _verdicts(check: _Check, faults: list[str] | None) -> list[Verdict]:
    if not faults:
        return [
            Verdict(check.name, "skipped", check.skipped) if faults is None else Verdict(check.name, "ok", check.passed)
        ]
    if len(faults) > _MOST_FAULTS_LISTED:
        faults = [*faults[: _MOST_FAULTS_LISTED - 1], f"and {len(faults) - _MOST_FAULTS_LISTED + 1:,} more"]
    return [Verdict(check.name, "fault", fault, check.remedy) for fault in faults]
