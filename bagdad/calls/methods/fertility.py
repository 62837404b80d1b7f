"""Stable populations, and fertility from a census."""

from typing import TYPE_CHECKING

from bagdad.calls.arguments import built, public_calls
from bagdad.calls.base import Calls, Names
from bagdad.calls.methods.selecting import people_of, selection_of
from bagdad.errors import UsageError

if TYPE_CHECKING:
    from bagdad.analysis.estimate import Estimate
    from bagdad.analysis.fertility.own_children import OwnChildren
    from bagdad.analysis.fertility.stable import StableFit
    from bagdad.series.filling import Filling


@public_calls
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
        fill_from: Names = (),
        unchecked: bool = False,
    ) -> "StableFit":
        """Find the stable population that fits marriages, births or deaths (Sonnino).

        Give a place, or else its rates. Rates are yearly fractions, such as 0.01.

        Args:
            place: The place whose periods are fitted.
            family: The Coale-Demeny family: "west", "north", "east" or "south".
            entry: What to fit a place by: "nuptiality", "births" or "deaths".
            period: The years in each period.
            growth_rate: The rate of growth. With a place, it replaces the observed one.
            birth_rate: Without a place: births for each person.
            death_rate: Without a place: deaths for each person.
            marriage_rate: Without a place: marriages for each person.
            births_per_marriage: Without a place: births over marriages in the same years.
            level: Without a place: the Coale-Demeny level, from 1 to 25.
            population: The mean number of people, or the series that gives it.

        Returns:
            An `Estimate`. `table` has each period's level, life expectancy and rates,
            and `ages` has its structure by age.

        Example:
            >>> round(bank.stable(growth_rate=0.005, birth_rate=0.035).table["e0"][0])
            33
        """
        from bagdad.analysis.fertility.stable import Rates, fit_periods, from_rates

        rates = built(Rates, locals())
        if place is None:
            return from_rates(family, rates, childbearing_age)
        if rates != Rates(growth_rate):
            raise UsageError("A place gives its own rates, apart from --growth-rate. Leave out the place or the rates.")
        return fit_periods(
            self._database,
            selection_of(place, locals()),
            family=family,
            entry=entry,
            period=period,
            people=people_of(population),
            growth_rate=growth_rate,
            childbearing_age=childbearing_age,
        )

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
        """Estimate fertility in the thirteen years before a census, from mothers and their children.

        Args:
            series: A census with households, or its place.
            sex: Whose `e0` or `q0` it is: "both" or "female".
            year: The year of the census, if there are several.

        Returns:
            An `Estimate`. `table` has each year's total fertility, `rates` has it by mother's age,
            and `sensitivity` has it under other mortality.

        Example:
            >>> len(bank.own_children("simulated-parish/population/census", e0=35).table)
            13
        """
        from bagdad.analysis.fertility.own_children import Mortality, own_children

        mortality = Mortality(family, sex, e0, q0)
        return own_children(
            self._database, series, mortality, year=year, correct_ages=correct_ages, unchecked=unchecked
        )

    @staticmethod
    def own_children_factors(
        family: str = "west", *, e0: float | None = None, q0: float | None = None, sex: str = "female"
    ) -> "Estimate":
        """Return De Santis's factors, which correct children per woman for mortality. It needs no bank.

        Args:
            sex: Whose `e0` or `q0` it is: "both" or "female".

        Returns:
            An `Estimate` whose `table` has the factor `k` for each year back.

        Example:
            >>> Bank.own_children_factors(e0=35).table["k"].round(2).tolist()[:3]
            [1.15, 1.3, 1.35]
        """
        from bagdad.analysis.fertility.own_children import Mortality, factors

        return factors(Mortality(family, sex, e0, q0))
