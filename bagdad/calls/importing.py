"""Importing files."""

import os
from collections.abc import Iterable
from pathlib import Path

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Calls, FilePath, Names, several
from bagdad.coding.periods import Months
from bagdad.ingest.importing import import_files
from bagdad.ingest.options import ImportOptions, Progress
from bagdad.ingest.summary import ImportSummary


@public_calls
class ImportCalls(Calls):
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
        across: str | None = None,
        mapping: FilePath | None = None,
        sheet: str | int | None = None,
        encoding: str | None = None,
        language: str | None = None,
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
        infer_sex: bool = False,
        replace: bool = False,
        dry_run: bool = False,
        progress: Progress | None = None,
    ) -> ImportSummary:
        """Import text files or workbooks as one batch. If any has a fault, nothing is written.

        Args:
            files: One file of acts or counts, or several.
            place: The place, unless the file gives it.
            event: The event, such as "burials", unless the file gives it.
            label: Names a second series of the same event.
            scheme: The scheme of a new series. "marriages-surnames" keeps spouses' surnames.
            layout: "records", "spouses" (a row for each), "counts", "grid", "freereg", "freecen", "nimegue" or "hmd".
                By default it is recognised.
            across: What runs across a grid: "place", "year", "month", "event", "sex" or "age". All but places are
                recognised as a rule.
            mapping: A TOML file that describes the columns.
            sheet: The sheet of a workbook, by its name or number.
            encoding: The encoding of a text file, such as "cp1252". By default it is recognised.
            age_reckoning: "completed", or "running" if newborns are 1.
            century: The century of two-digit years, such as 1600.
            periods: Whether periods like 1801-10 are "months" or "spans".
            decimal: Whether figures like 1.234 have a decimal "point" or "comma".
            ignore_columns: The headers of columns to leave out.
            covers: The first and last year or month searched, if wider than the data.
            absent_is_zero: A period with no count had no events.
            keep_unread: Store unreadable rows aside, and do not refuse the file.
            infer_sex: Give a burial without a sex the one that its relationship or its forename shows.
            replace: Put a corrected file in the place of the one of its name.

        Returns:
            An `ImportSummary`, with the `batch`, the rows `stored`, and a `table` of the files. Each of its `files`
            shows what was understood: `samples` of rows as written and as read, the `contents` by event (years, events
            a year, ages and sexes), and any `warnings`.

        Example:
            >>> summary = Bank("parish.db").import_files(["baptisms.csv", "burials.csv"])
            >>> summary.table["series"].tolist()
            ['simulated-parish/births', 'simulated-parish/deaths']
        """
        options = ImportOptions(
            place=place,
            event=event,
            label=label,
            scheme=scheme,
            source=source,
            layout=layout,
            across=across,
            mapping=None if mapping is None else os.fspath(mapping),
            sheet=None if sheet is None else str(sheet),
            encoding=encoding,
            language=language,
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
            infer_sex=infer_sex,
            replace=replace,
            dry_run=dry_run,
            progress=progress,
        )
        paths = [Path(files)] if isinstance(files, str | os.PathLike) else [Path(file) for file in files]
        return import_files(self._database, self.author, paths, options)
