"""Exporting validated series."""

from collections.abc import Sequence
from pathlib import Path

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Calls, FilePath, Names, several
from bagdad.coding.progress import Progress
from bagdad.errors import UsageError
from bagdad.export.counts import export_counts
from bagdad.export.dataset import Dataset, DatasetOptions, export_dataset
from bagdad.export.dataset_folder import refuse_to_overwrite_dataset
from bagdad.export.neighbours import checked_with_neighbours
from bagdad.export.records import export_records
from bagdad.export.result import Export
from bagdad.series.filling import Filling
from bagdad.store.series import find_series


@public_calls
class ExportCalls(Calls):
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
        leave_out: Names = (),
        fill_from: Names = (),
    ) -> Export:
        """Return validated counts. It refuses if an error or a suspected gap in those years is open.

        Args:
            *names: Series or places, one by one or in a list.
            records: Give the acts, not counts.
            layout: "grid" for years by months, or "hmd" for the Human Mortality Database's.

        Returns:
            An `Export`, with `table`, `notes` and `sources`. Its `write(path)` saves it.

        Example:
            >>> burials = bank.export("simulated-parish/burials", first=1800, last=1802)
            >>> burials.table["year"].tolist()
            [1800, 1801, 1802]
            >>> burials.write("by-year.csv")
        """
        if not names:
            raise UsageError("Name at least one series. `bagdad catalogue search` lists them.")
        fill_from = several(fill_from)
        fill = fill or bool(fill_from)
        variables = _variables(by, records=records, reshaped=bool(age_classes or layout or fill))
        withheld = _left_out(leave_out, records=records)
        checked = checked_with_neighbours(self._database, lambda connection: find_series(connection, names), fill_from)
        with checked as (connection, series):
            if records:
                return export_records(
                    connection, series, first=first, last=last, unchecked=unchecked, leave_out=withheld
                )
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
                fill_from=fill_from,
            )

    def export_dataset(
        self,
        folder: FilePath,
        *names: str,
        by: Names = "year",
        first: int | None = None,
        last: int | None = None,
        age_classes: Sequence[int] | None = None,
        records: bool = False,
        unchecked: bool = False,
        fill: Filling = False,
        fill_from: Names = (),
        force: bool = False,
        progress: Progress | None = None,
        leave_out: Names = (),
    ) -> Dataset:
        """Write validated series as a folder of Parquet files, partitioned by event.

        It refuses what `export` refuses. A series that lacks a variable of `by` has NULL there.

        Args:
            folder: Where to write them.
            records: Write the acts, not counts.
            force: Replace an earlier dataset. No other folder is ever replaced.

        Returns:
            A `Dataset`, with its `rows`, `series`, `files` and `notes`.
        """
        fill_from = several(fill_from)
        fill = fill or bool(fill_from)
        variables = _variables(by, records=records, reshaped=bool(age_classes or fill))
        withheld = _left_out(leave_out, records=records)
        options = DatasetOptions(
            variables, first, last, list(age_classes or ()), records, unchecked, fill, withheld, fill_from
        )
        refuse_to_overwrite_dataset(Path(folder), force=force)  # before the checks, which can take long
        checked = checked_with_neighbours(
            self._database, lambda connection: find_series(connection, names), fill_from, progress
        )
        with checked as (connection, series):
            return export_dataset(connection, series, Path(folder), options, force=force, progress=progress)


def _listed(names: Names) -> list[str]:
    return [name.strip().lower() for names_in_one in several(names) for name in names_in_one.split(",")]


def _left_out(names: Names, *, records: bool) -> list[str]:
    if names and not records:
        raise UsageError("--leave-out is for the text of acts. Add --records; counts have only the variables of --by.")
    return _listed(names) if names else []


def _variables(by: Names, *, records: bool, reshaped: bool) -> list[str]:
    variables = _listed(by)
    if records and (variables != ["year"] or reshaped):
        raise UsageError(
            "--records gives each act as it is. Leave out --by, --age-classes, --fill and any wide layout."
        )
    return variables
