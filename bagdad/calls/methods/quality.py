"""What a place's registers are worth: crises, seasons, age heaping, and the quality report."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bagdad.calls.base import Calls, FilePath, Names, several
from bagdad.errors import UsageError

if TYPE_CHECKING:
    from bagdad.analysis.estimate import Estimate
    from bagdad.analysis.quality.heaping import Heaping
    from bagdad.series.filling import Filling


class QualityCalls(Calls):
    def crises(
        self,
        place: str,
        *,
        first: int | None = None,
        last: int | None = None,
        deaths: Names = (),
        excess: float = 0.5,
        fill: "Filling" = False,
        unchecked: bool = False,
    ) -> "Estimate":
        """Hold each year's deaths against the normal. A crisis is `excess` above it."""
        from bagdad.analysis.loader.place import Selection
        from bagdad.analysis.quality.crises import crises

        if "/" in place and not deaths:
            place, deaths = place.partition("/")[0], place
        selection = Selection(place, first, last, deaths=several(deaths), unchecked=unchecked, fill=fill)
        return crises(self._database, selection, excess)

    def seasonality(
        self, *names: str, first: int | None = None, last: int | None = None, unchecked: bool = False
    ) -> "Estimate":
        """Return each month's index for the series named, or for all the events of a place."""
        from bagdad.analysis.quality.crises import seasonality

        if not names:
            raise UsageError("Name a place or a series. `bagdad catalogue search` lists them.")
        return seasonality(self._database, names, first, last, unchecked=unchecked)

    def heaping(
        self,
        series: str,
        *,
        first: int | None = None,
        last: int | None = None,
        sex: str = "both",
        correct: bool = False,
        births: Names = (),
        age_classes: Sequence[int] | None = None,
        family: str = "west",
        unchecked: bool = False,
    ) -> "Heaping":
        """Measure the heaping of the ages of the dead or the living, and `correct` it by Rossi's method."""
        from bagdad.analysis.quality.heaping import HeapingRequest, heaping

        request = HeapingRequest(series, first, last, sex, correct, several(births), age_classes, family, unchecked)
        return heaping(self._database, request)

    def report(self, place: str, file: FilePath | None = None, *, force: bool = False) -> str:
        """Return a place's quality report as one HTML page, and write it to `file` if one is named."""
        from bagdad.export.writers import write_file
        from bagdad.report.quality_facts import facts_of
        from bagdad.report.quality_page import quality_page

        if file is not None and Path(file).suffix.lower() not in (".html", ".htm"):
            raise UsageError(
                f"The report is a web page, so {file} should end in .html. For a PDF, print it from a browser."
            )
        page = quality_page(facts_of(self._database, place))
        if file is not None:
            write_file(Path(file), page.encode(), force=force)
        return page
