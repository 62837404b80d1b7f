"""Importing and exporting."""

import os
from collections.abc import Iterable, Sequence
from pathlib import Path

from bagdad.calls.base import Calls, FilePath, Names, several
from bagdad.coding.periods import Months
from bagdad.errors import UsageError
from bagdad.export.counts import export_counts
from bagdad.export.records import export_records
from bagdad.export.result import Export
from bagdad.ingest.importing import import_files
from bagdad.ingest.options import ImportOptions, Progress
from bagdad.ingest.summary import ImportSummary
from bagdad.series.filling import Filling
from bagdad.store.series import find_series
from bagdad.validation.checking import freshly_checked


class FileCalls(Calls):
    def import_files(
        self,
        files: FilePath | Iterable[FilePath],
        *,
        place: str | None = None,
        event: str | None = None,
        label: str | None = None,
        scheme: str | None = None,
        source: str | None = None,
        layout: str | None = None,
        mapping: FilePath | None = None,
        sheet: str | int | None = None,
        encoding: str | None = None,
        calendar: str | None = None,
        year_start: str | None = None,
        year_start_until: int | None = None,
        age_reckoning: str | None = None,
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
        progress: Progress | None = None,
    ) -> ImportSummary:
        """Import text files or workbooks as one batch. If any has a fault, nothing is written.

        `progress` is called now and then with what is being done, and the share of it that is done.
        """
        options = ImportOptions(
            place=place,
            event=event,
            label=label,
            scheme=scheme,
            source=source,
            layout=layout,
            mapping=None if mapping is None else os.fspath(mapping),
            sheet=None if sheet is None else str(sheet),
            encoding=encoding,
            calendar=calendar,
            year_start=year_start,
            year_start_until=year_start_until,
            age_reckoning=age_reckoning,
            date_order=date_order,
            century=century,
            periods=periods,
            decimal=decimal,
            ignore_columns=several(ignore_columns),
            covers=Months.parse(*covers) if covers else None,
            absent_is_zero=absent_is_zero,
            keep_unread=keep_unread,
            replace=replace,
            dry_run=dry_run,
            progress=progress,
        )
        paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(file) for file in files]
        return import_files(self._database, self.author, paths, options)

    def export(
        self,
        *names: str,
        by: Names = "year",
        first: int | None = None,
        last: int | None = None,
        age_classes: Sequence[int] | None = None,
        records: bool = False,
        layout: str | None = None,
        unchecked: bool = False,
        fill: Filling = False,
    ) -> Export:
        """Return validated counts, or refuse if an error or a suspected gap in those years awaits a decision.

        `records` gives the acts instead. `layout` is `grid`, for years by months, or `hmd`. `write` saves it.
        `fill` estimates confirmed gaps; "anyway" does so even for a long one, or one at an end of its series.
        """
        if not names:
            raise UsageError("Name at least one series. `bagdad catalogue search` lists them.")
        variables = [name.strip().lower() for names_in_one in several(by) for name in names_in_one.split(",")]
        if records and (variables != ["year"] or age_classes or layout or fill):
            raise UsageError(
                "--records gives each act as it is. Leave out --by, --age-classes, --fill and any wide layout."
            )
        with freshly_checked(self._database, lambda connection: find_series(connection, names)) as (connection, series):
            if records:
                return export_records(connection, series, first=first, last=last, unchecked=unchecked)
            return export_counts(
                connection,
                series,
                by=variables,
                first=first,
                last=last,
                age_classes=age_classes,
                unchecked=unchecked,
                layout=layout,
                fill=fill,
            )
