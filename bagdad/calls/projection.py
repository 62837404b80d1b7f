"""Reconstructing a population."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bagdad.calls.base import Calls, Names, several

if TYPE_CHECKING:
    from bagdad.analysis.inverse_projection import Reconstruction


class ProjectionCalls(Calls):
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
