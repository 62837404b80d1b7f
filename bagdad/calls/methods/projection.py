"""Reconstructing a population."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bagdad.calls.arguments import built, public_calls
from bagdad.calls.base import Calls, Names
from bagdad.calls.methods.selecting import people_of, selection_of
from bagdad.errors import UsageError

if TYPE_CHECKING:
    from bagdad.analysis.projection.own_model import GivenTable
    from bagdad.analysis.projection.reconstruct import PopulationHistory
    from bagdad.analysis.projection.tables import Reconstruction
    from bagdad.coding.completeness import StatedCompleteness
    from bagdad.coding.progress import Progress
    from bagdad.series.filling import Filling


@public_calls
class ProjectionCalls(Calls):
    def reconstruct(
        self,
        place: str,
        *,
        period: int = 10,
        first: int | None = None,
        last: int | None = None,
        completeness: "StatedCompleteness | None" = None,
        births: Names = (),
        deaths: Names = (),
        population: float | Names = (),
        family: str = "west",
        childbearing_age: float = 32.0,
        fill: "Filling" = True,
        fill_from: Names = (),
        unchecked: bool = False,
        draws: int = 200,
        seed: int = 0,
        progress: "Progress | None" = None,
    ) -> "PopulationHistory":
        """Give the best population history that the data allows, with a verdict on each period.

        It fills confirmed gaps, uses ages and censuses where there are any, and corrects for
        under-registration where the ages of the dead clearly show it.

        Args:
            period: The years in each row.
            population: The number of people on the first 1 January, or the series that gives it.
            draws: How many random draws the 95% intervals come from.

        Returns:
            An `Estimate`. `table` has each period's `population`, `e0`, `q0`, `tfr` and `completeness`,
            each with `_low` and `_high`. Its `verdict` is "sound", "doubtful" or "unsupported", with a `reason`.

        Example:
            >>> history = bank.reconstruct("simulated-parish", first=1790, last=1809).table
            >>> history["verdict"].tolist()
            ['sound', 'sound']
        """
        from bagdad.analysis.projection.reconstruct import HistoryOptions, reconstruct

        options = built(HistoryOptions, locals(), starting_population=people_of(population))
        return reconstruct(self._database, selection_of(place, locals()), options, progress)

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
        death_classes: Sequence[int] | str | None = None,
        structure: str = "auto",
        life_table: "GivenTable | None" = None,
        period: int = 5,
        draws: int = 0,
        seed: int = 0,
        fill: "Filling" = False,
        fill_from: Names = (),
        standard_place: str | None = None,
        completeness: "StatedCompleteness | None" = None,
    ) -> "Reconstruction":
        """Reconstruct a population from its yearly births and deaths (Lee, Rosina).

        Args:
            population: The number of people on the first 1 January, or the series that gives it.
            closed: Assume no migration.
            death_classes: Fit a level of mortality to each class of age, as Rosina does.
                Give their first ages, such as [0, 5, 50], or "single".
            structure: Where the first ages come from: "auto", "census", "deaths" or "stable".
            life_table: Your own pattern of mortality, in place of the family's: a result of
                `life_table`, or a DataFrame or CSV file with age, and lx or qx.
            period: The years in each row of the result's `periods`.
            standard_place: A place whose life table is the pattern, in place of `life_table`.

        Returns:
            An `Estimate`. `table` has each year's population, life expectancy and fertility.
            It also has `periods`, `population_by_age`, `life_tables` and `pyramids()`.

        Example:
            >>> result = bank.inverse_projection("simulated-parish", first=1790, last=1809, period=10)
            >>> result.periods["e0"].round().tolist()
            [34.0, 36.0]
        """
        from bagdad.analysis.loader.selection import Selection
        from bagdad.analysis.mortality.life_table import place_table
        from bagdad.analysis.mortality.preparation import LifeTableOptions
        from bagdad.analysis.projection.inverse_projection import ProjectionOptions, project_place

        if standard_place:
            if life_table is not None:
                raise UsageError("Give either --life-table or --standard-place.")
            life_table = place_table(self._database, Selection(standard_place, unchecked=unchecked), LifeTableOptions())
        options = built(ProjectionOptions, locals(), starting_population=people_of(population))
        return project_place(self._database, selection_of(place, locals()), options)
