"""Exporting, beside importing."""

from collections.abc import Sequence

from bagdad.calls.base import Names, several
from bagdad.calls.importing import ImportCalls
from bagdad.errors import UsageError
from bagdad.export.counts import export_counts
from bagdad.export.records import export_records
from bagdad.export.result import Export
from bagdad.series.filling import Filling
from bagdad.store.series import find_series
from bagdad.validation.checking import freshly_checked


class FileCalls(ImportCalls):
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
