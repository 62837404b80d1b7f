"""What a place's registers are worth: crises, seasons, age heaping, and the quality report."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Calls, FilePath, Names
from bagdad.calls.methods.selecting import selection_of
from bagdad.errors import UsageError

if TYPE_CHECKING:
    from bagdad.analysis.estimate import Estimate
    from bagdad.analysis.quality.heaping import Heaping
    from bagdad.series.filling import Filling


@public_calls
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
        fill_from: Names = (),
        unchecked: bool = False,
    ) -> "Estimate":
        """Compare each year's deaths with the normal, and find the years of crisis.

        Args:
            place: A place with deaths by year, or that series.
            excess: A crisis is this far above normal. 0.5 is half as many deaths again.

        Returns:
            An `Estimate` whose `table` has each year's `deaths`, `normal` and `crisis`.

        Example:
            >>> years = bank.crises("simulated-parish").table
            >>> years.loc[years["crisis"], "year"].tolist()
            [1789, 1824]
        """
        from bagdad.analysis.quality.crises import crises

        if "/" in place and not deaths:
            place, deaths = place.partition("/")[0], place
        selection = selection_of(place, locals())
        return crises(self._database, selection, excess)

    def seasonality(
        self,
        *names: str,
        first: int | None = None,
        last: int | None = None,
        conceptions: bool = False,
        unchecked: bool = False,
    ) -> "Estimate":
        """Return each month's index, allowing for its length. 100 is the mean.

        Args:
            *names: Series, or places for all their events, one by one or in a list.
            conceptions: Give only the births, moved back nine months.

        Returns:
            An `Estimate` whose `table` has a row for each series and month.

        Example:
            >>> months = bank.seasonality("simulated-parish/burials").table
            >>> round(months["index"].mean())
            100
        """
        from bagdad.analysis.quality.seasonality import seasonality

        if not names:
            raise UsageError("Name a place or a series. `bagdad catalogue search` lists them.")
        return seasonality(self._database, names, first, last, unchecked=unchecked, conceptions=conceptions)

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
        """Measure the preference for round ages (Whipple, Myers), and correct it (Rossi).

        Args:
            series: Deaths or a population, by single age.
            correct: Add the ages as Rossi's method corrects them.
            age_classes: The classes whose totals the correction keeps. By default 8, 18, 28...
            family: The Coale-Demeny family: "west", "north", "east" or "south".

        Returns:
            An `Estimate`. `summary` has the indices. `table` is by age, `digits` by final digit,
            and `classes` by five years around a round age.

        Example:
            >>> round(bank.heaping("simulated-parish/burials").summary["whipple"])
            93
        """
        from bagdad.analysis.quality.heaping import measure_heaping

        selection = selection_of(series, locals(), correct_ages=correct)
        return measure_heaping(self._database, selection, age_classes=age_classes, family=family)

    def report(
        self, place: str | None = None, file: FilePath | None = None, *, force: bool = False, alone: bool = False
    ) -> str:
        """Describe the quality of a place's registers, or of a collection's, in one web page.

        Args:
            place: A place. A parent gives the page of its collection, and None or "all" that of the whole bank.
            alone: For a parent, give the page of its own series.
            file: Where to write the page. Its name ends in .html.

        Returns:
            The page, as HTML.
        """
        from bagdad.export.writers import write_file
        from bagdad.report.reporting import report_of

        if file is not None and Path(file).suffix.lower() not in (".html", ".htm"):
            raise UsageError(
                f"The report is a web page, so {file} should end in .html. For a PDF, print it from a browser."
            )
        page = report_of(self._database, place, alone=alone)
        if file is not None:
            write_file(Path(file), page.encode(), force=force)
        return page
