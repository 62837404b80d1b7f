"""Stable populations, and fertility from a census."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from bagdad.calls.base import Calls, Names, several
from bagdad.errors import UsageError

if TYPE_CHECKING:
    from bagdad.analysis.estimate import Estimate
    from bagdad.analysis.fertility.own_children import OwnChildren
    from bagdad.analysis.fertility.stable import StableFit
    from bagdad.series.filling import Filling


class FertilityCalls(Calls):
    def stable(
        self,
        place: str | None = None,
        *,
        family: str = "south",
        entry: str | None = None,
        period: int = 5,
        first: int | None = None,
        last: int | None = None,
        growth_rate: float | None = None,
        birth_rate: float | None = None,
        death_rate: float | None = None,
        marriage_rate: float | None = None,
        births_per_marriage: float | None = None,
        level: float | None = None,
        childbearing_age: float = 32.0,
        births: Names = (),
        deaths: Names = (),
        marriages: Names = (),
        population: float | Names = (),
        fill: "Filling" = False,
        unchecked: bool = False,
    ) -> "StableFit":
        """Find the stable population of each period of a place; or, with no place, that of rates given as fractions."""
        from bagdad.analysis.fertility.stable import Rates, StableRequest, from_rates, of_a_place
        from bagdad.analysis.loader.place import Selection

        rates = Rates(growth_rate, birth_rate, death_rate, marriage_rate, births_per_marriage, level)
        if place is None:
            return from_rates(family, rates, childbearing_age)
        if rates != Rates(growth_rate):
            raise UsageError("A place gives its own rates, apart from --growth-rate. Leave out the place or the rates.")
        people, named = (None, several(population)) if isinstance(population, str | Sequence) else (population, ())
        selection = Selection(
            place, first, last, "both", several(deaths), several(births), named, unchecked=unchecked, fill=fill
        )
        entry = entry and entry.lower()
        request = StableRequest(
            selection, several(marriages), family, entry, period, people, growth_rate, childbearing_age
        )
        return of_a_place(self._database, request)

    def own_children(
        self,
        series: str,
        *,
        family: str = "west",
        e0: float | None = None,
        q0: float | None = None,
        sex: str = "both",
        year: int | None = None,
        correct_ages: bool = False,
        unchecked: bool = False,
    ) -> "OwnChildren":
        """Estimate fertility in the thirteen years before a census. `e0` or `q0` is of both sexes, or of females."""
        from bagdad.analysis.fertility.own_children import Mortality, own_children

        mortality = Mortality(family, sex, e0, q0)
        return own_children(
            self._database, series, mortality, year=year, correct_ages=correct_ages, unchecked=unchecked
        )

    @staticmethod
    def own_children_factors(
        family: str = "west", *, e0: float | None = None, q0: float | None = None, sex: str = "female"
    ) -> "Estimate":
        """Return De Santis's correction factors for each year back. It needs no bank."""
        from bagdad.analysis.fertility.own_children import Mortality, factors

        return factors(Mortality(family, sex, e0, q0))
