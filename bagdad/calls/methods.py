"""The estimation methods."""

from collections.abc import Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bagdad.calls.base import Calls, FilePath, Names, several

if TYPE_CHECKING:  # the methods and the plots are slow to load, so each call imports its own
    from bagdad.analysis.estimate import Estimate
    from bagdad.analysis.inverse_projection import Reconstruction
    from bagdad.analysis.model_table import ModelTable


class MethodCalls(Calls):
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
            births=several(births),
            deaths=several(deaths),
            population_series=several(population) if isinstance(population, str | Sequence) else (),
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
