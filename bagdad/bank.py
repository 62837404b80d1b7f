"""`Bank`, the library's public face. Each method is one command of the command line."""

import os
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd

from bagdad.catalogue.search import search_series
from bagdad.coding.periods import Months
from bagdad.errors import UsageError
from bagdad.export.counts import Export, export_counts
from bagdad.ingest.importing import import_files
from bagdad.ingest.options import ImportOptions
from bagdad.ingest.summary import ImportSummary
from bagdad.series.listing import list_records
from bagdad.store.database import Database
from bagdad.store.history import default_author, history
from bagdad.store.series import find_series, one_series
from bagdad.validation import decisions
from bagdad.validation.checking import freshly_checked
from bagdad.validation.tables import CheckReport, check_report, finding_table, gap_table

if TYPE_CHECKING:  # the methods and the plots are slow to load, so each call imports its own
    from bagdad.analysis.estimate import Estimate
    from bagdad.analysis.inverse_projection import Reconstruction
    from bagdad.analysis.model_table import ModelTable

FilePath = str | os.PathLike[str]
Names = str | Sequence[str]


class Bank:
    """A data bank at a path or a database URL; by default `BAGDAD_BANK`, or else `bagdad.db` here.

    Every call is its own transaction, and nothing stays open between calls. Only `init` and `import_files` create a
    missing bank. `first` and `last` are inclusive years. Every refusal is a `BagdadError`.
    """

    def __init__(self, location: FilePath | None = None, *, author: str | None = None) -> None:
        self._database = Database(location or os.environ.get("BAGDAD_BANK") or "bagdad.db")
        self.author = author or default_author()

    def __repr__(self) -> str:
        return f"Bank({self.location!r})"

    @property
    def location(self) -> str:
        """The path or the URL, without any password."""
        return self._database.name

    def init(self) -> bool:
        """Create an empty bank, and return False if there was one already."""
        if self._database.exists():
            return False
        with self._database.write(create=True):
            return True

    def import_files(
        self,
        files: FilePath | Iterable[FilePath],
        *,
        place: str | None = None,
        event: str | None = None,
        label: str | None = None,
        scheme: str | None = None,
        layout: str | None = None,
        encoding: str | None = None,
        calendar: str | None = None,
        date_order: str | None = None,
        century: int | None = None,
        periods: str | None = None,
        decimal: str | None = None,
        ignore_columns: Names = (),
        covers: tuple[str | int, str | int] | None = None,
        absent_is_zero: bool = False,
        keep_unread: bool = False,
        replace: bool = False,
        dry_run: bool = False,
    ) -> ImportSummary:
        """Import CSV files of acts or counts as one batch. If any has a fault, nothing is written."""
        options = ImportOptions(
            place=place,
            event=event,
            label=label,
            scheme=scheme,
            layout=layout,
            encoding=encoding,
            calendar=calendar,
            date_order=date_order,
            century=century,
            periods=periods,
            decimal=decimal,
            ignore_columns=_several(ignore_columns),
            covers=Months.parse(*covers) if covers else None,
            absent_is_zero=absent_is_zero,
            keep_unread=keep_unread,
            replace=replace,
            dry_run=dry_run,
        )
        paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(file) for file in files]
        return import_files(self._database, self.author, paths, options)

    def records(self, series: str, *, first: int | None = None, last: int | None = None) -> pd.DataFrame:
        """Return a series' acts as written and as read, validated or not."""
        with self._database.read() as connection:
            return list_records(connection, one_series(connection, series), first, last)

    def history(self) -> pd.DataFrame:
        """Return every batch, oldest first."""
        with self._database.read() as connection:
            return history(connection)

    def search(
        self,
        text: str | None = None,
        *,
        place: str | None = None,
        event: str | None = None,
        first: int | None = None,
        last: int | None = None,
        status: str | None = None,
    ) -> pd.DataFrame:
        """Return the series that match all the conditions given."""
        with self._database.read() as connection:
            return search_series(connection, text, place=place, event=event, first=first, last=last, status=status)

    def check(self, *names: str, thresholds: Mapping[str, Any] | None = None) -> CheckReport:
        """Check the series or places named, or the whole bank. `thresholds` are stored with those series."""
        if thresholds:
            with self._database.write() as connection:
                decisions.set_thresholds(connection, self.author, find_series(connection, names), thresholds)
        with freshly_checked(self._database, lambda connection: find_series(connection, names)) as (connection, series):
            return check_report(connection, series)

    def findings(
        self, *names: str, code: str | None = None, severity: str | None = None, accepted: bool = False
    ) -> pd.DataFrame:
        """Return the open findings, errors first; with `accepted`, the accepted ones too."""
        with freshly_checked(self._database, lambda connection: find_series(connection, names)) as (connection, series):
            return finding_table(connection, series, code=code, severity=severity, with_accepted=accepted)

    def accept(self, ids: int | Iterable[int], *, reason: str) -> int:
        """Accept findings as what the register says, and return how many were still open."""
        numbers = [int(number) for number in ids] if isinstance(ids, Iterable) else [int(ids)]
        with self._database.write() as connection:
            return decisions.accept_findings(connection, self.author, numbers, reason)

    def gaps(self, *names: str) -> pd.DataFrame:
        """Return the gaps, in any state, of the series or places named, or of the whole bank."""
        with freshly_checked(self._database, lambda connection: find_series(connection, names)) as (connection, series):
            return gap_table(connection, series)

    def confirm_gaps(self, series: str, *, at: str | int | None = None, reason: str | None = None) -> list[Months]:
        """Mark as missing the gap at a month or year, or else every suspected gap. Return those settled."""
        return self._settle_gaps(series, "confirmed", at, reason)

    def dismiss_gaps(self, series: str, *, at: str | int | None = None, reason: str | None = None) -> list[Months]:
        """Let the figures stand in the gap at a month or year, or else in every suspected gap. Return those settled."""
        return self._settle_gaps(series, "dismissed", at, reason)

    def declare_gap(self, series: str, first: str | int, last: str | int, *, reason: str | None = None) -> Months:
        """Mark months as missing, whatever they hold. Each end is `YYYY-MM` or a whole year."""
        months = Months.parse(first, last)
        with self._database.write() as connection:
            decisions.declare_gap(connection, self.author, one_series(connection, series), months, reason)
        return months

    def export(
        self,
        *names: str,
        by: Names = "year",
        first: int | None = None,
        last: int | None = None,
        age_classes: Sequence[int] | None = None,
        unchecked: bool = False,
    ) -> Export:
        """Return validated counts, or refuse if an error or a suspected gap in those years awaits a decision."""
        if not names:
            raise UsageError("Name at least one series. `bagdad catalogue search` lists them.")
        variables = [name.strip().lower() for names_in_one in _several(by) for name in names_in_one.split(",")]
        with freshly_checked(self._database, lambda connection: find_series(connection, names)) as (connection, series):
            return export_counts(
                connection, series, by=variables, first=first, last=last, age_classes=age_classes, unchecked=unchecked
            )

    @staticmethod
    def model_table(
        family: str = "west",
        sex: str = "both",
        *,
        level: float | None = None,
        e0: float | None = None,
        q0: float | None = None,
        single_ages: bool = False,
    ) -> "ModelTable":
        """Return the Coale-Demeny table with the given level, life expectancy or infant mortality. It needs no bank."""
        from bagdad.analysis.model_table import model_table

        return model_table(family, sex, level=level, e0=e0, q0=q0, single_ages=single_ages)

    def inverse_projection(
        self,
        place: str,
        *,
        first: int | None = None,
        last: int | None = None,
        family: str = "west",
        births: Names = (),
        deaths: Names = (),
        population: float | Names = (),
        closed: bool = False,
        childbearing_age: float = 32.0,
        unchecked: bool = False,
    ) -> "Reconstruction":
        """Reconstruct a population by Lee's method. `population` is the number at the start, or names its series."""
        from bagdad.analysis.inverse_projection import ProjectionRequest, reconstruct

        request = ProjectionRequest(
            place=place,
            first=first,
            last=last,
            family=family,
            births=_several(births),
            deaths=_several(deaths),
            population_series=_several(population) if isinstance(population, str | Sequence) else (),
            starting_population=None if isinstance(population, str | Sequence) else float(population),
            closed=closed,
            childbearing_age=childbearing_age,
            unchecked=unchecked,
        )
        return reconstruct(self._database, request)

    @staticmethod
    def plot(estimate: "Estimate", file: FilePath, *, force: bool = False) -> None:
        """Draw the result of a method as PNG, PDF or SVG. An existing file is overwritten only with `force`."""
        from bagdad.report.plots import save_plot

        save_plot(estimate, Path(file), force=force)

    def _settle_gaps(self, series: str, state: str, at: str | int | None, reason: str | None) -> list[Months]:
        months = None if at is None else Months.parse(at, at)
        with self._database.write() as connection:
            return decisions.settle_gaps(connection, self.author, one_series(connection, series), state, months, reason)


def _several(names: Names) -> tuple[str, ...]:
    return (names,) if isinstance(names, str) else tuple(names)
