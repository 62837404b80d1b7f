"""Reconstructing a population."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bagdad.calls.base import Calls, Names, several

if TYPE_CHECKING:
    from bagdad.analysis.projection.inverse_projection import Reconstruction
    from bagdad.analysis.projection.own_model import GivenTable
    from bagdad.series.filling import Filling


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
        death_classes: Sequence[int] | str | None = None,
        structure: str = "auto",
        life_table: "GivenTable | None" = None,
        period: int = 5,
        draws: int = 0,
        seed: int = 0,
        fill: "Filling" = False,
    ) -> "Reconstruction":
        """Reconstruct a population by Lee's method, or with `death_classes` (first ages, or "single") by Rosina's.

        `population` is the number at the start, or names its series. `life_table` is a result such as that of
        `Bank.life_table`, a frame or a CSV file, and takes the place of the family's age pattern.
        """
        from bagdad.analysis.projection.inverse_projection import ProjectionRequest, reconstruct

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
            death_classes=death_classes,
            structure=structure,
            life_table=life_table,
            period=period,
            draws=draws,
            seed=seed,
            fill=fill,
        )
        return reconstruct(self._database, request)
