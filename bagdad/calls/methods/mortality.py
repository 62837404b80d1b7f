"""Mortality: life tables, their comparison, model tables, crude rates and lags."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any

from bagdad.calls.arguments import built, public_calls
from bagdad.calls.base import Calls, Names, several
from bagdad.calls.methods.selecting import people_of, selection_of

if TYPE_CHECKING:
    from bagdad.analysis.estimate import Estimate
    from bagdad.analysis.loader.selection import Selection
    from bagdad.analysis.mortality.comparisons import StandardTable
    from bagdad.analysis.mortality.lags import LagModel
    from bagdad.analysis.mortality.life_table import PlaceTable
    from bagdad.analysis.mortality.model_table import ModelTable
    from bagdad.analysis.mortality.preparation import LifeTableOptions
    from bagdad.coding.completeness import StatedCompleteness
    from bagdad.series.filling import Filling


@public_calls
class MortalityCalls(Calls):
    def life_table(
        self,
        place: str,
        *,
        method: str | None = None,
        first: int | None = None,
        last: int | None = None,
        sex: str = "both",
        deaths: Names = (),
        births: Names = (),
        population: Names = (),
        age_classes: Sequence[int] | None = None,
        start_age: int | None = None,
        growth_rate: float | Sequence[float] | None = None,
        a0: float | None = None,
        dying_under_5: float | None = None,
        small_area: bool = False,
        lexis_shares: Sequence[float] | None = None,
        migration: bool | None = None,
        stillbirths: bool = False,
        draws: int = 0,
        seed: int = 0,
        unchecked: bool = False,
        fill: "Filling" = False,
        fill_from: Names = (),
        correct_ages: bool = False,
        completeness: "StatedCompleteness | None" = None,
    ) -> "PlaceTable":
        """Build a place's life table from deaths alone, skeletons, or deaths and a population.

        Returns:
            An `Estimate`. `table` has a row for each class of age, `summary` has the method
            and the life expectancy, and `life_table` has the columns as arrays.

        Example:
            >>> result = bank.life_table("simulated-parish", first=1790, last=1819)
            >>> round(result.summary["e0"])
            35
        """
        from bagdad.analysis.mortality.life_table import place_table

        return place_table(self._database, *_request(place, locals()))

    def life_tables(
        self,
        place: str,
        *,
        period: int,
        method: str | None = None,
        first: int | None = None,
        last: int | None = None,
        sex: str = "both",
        deaths: Names = (),
        births: Names = (),
        population: Names = (),
        age_classes: Sequence[int] | None = None,
        start_age: int | None = None,
        growth_rate: float | Sequence[float] | None = None,
        a0: float | None = None,
        dying_under_5: float | None = None,
        small_area: bool = False,
        lexis_shares: Sequence[float] | None = None,
        migration: bool | None = None,
        stillbirths: bool = False,
        draws: int = 0,
        seed: int = 0,
        unchecked: bool = False,
        fill: "Filling" = False,
        fill_from: Names = (),
        correct_ages: bool = False,
        completeness: "StatedCompleteness | None" = None,
    ) -> "Estimate":
        """Build a life table for each period.

        Args:
            period: The years that each table covers.

        Returns:
            An `Estimate` whose `table` has a row for each period and class of age.

        Example:
            >>> tables = bank.life_tables("simulated-parish", period=20, first=1790, last=1829).table
            >>> tables["year"].unique().tolist()
            [1790, 1810]
        """
        from bagdad.analysis.mortality.life_table import tables_by_period

        return tables_by_period(self._database, *_request(place, locals()), period)

    def decompose(
        self,
        place: str,
        against: str | None = None,
        *,
        against_first: int | None = None,
        against_last: int | None = None,
        against_sex: str | None = None,
        against_deaths: Names = (),
        method: str | None = None,
        first: int | None = None,
        last: int | None = None,
        sex: str = "both",
        deaths: Names = (),
        births: Names = (),
        population: Names = (),
        age_classes: Sequence[int] | None = None,
        start_age: int | None = None,
        growth_rate: float | Sequence[float] | None = None,
        a0: float | None = None,
        dying_under_5: float | None = None,
        small_area: bool = False,
        lexis_shares: Sequence[float] | None = None,
        migration: bool | None = None,
        stillbirths: bool = False,
        draws: int = 0,
        seed: int = 0,
        unchecked: bool = False,
        fill: "Filling" = False,
        fill_from: Names = (),
        correct_ages: bool = False,
        completeness: "StatedCompleteness | None" = None,
    ) -> "Estimate":
        """Split by age the difference in life expectancy between two tables (Arriaga).

        Args:
            place: The place of the first table.
            against: The place of the second table. By default the same.
            against_first: The second table's first year, if its years differ.
            against_last: The second table's last year, if its years differ.
            against_sex: The second table's sex, if it differs.
            against_deaths: The second table's series of deaths.

        Returns:
            An `Estimate`. `table` has each age's `contribution` to what the second table
            has over the first, and `summary` has the whole `difference`.

        Example:
            >>> result = bank.decompose("simulated-parish", sex="male", against_sex="female", method="deaths")
            >>> list(result.summary)
            ['e0_first', 'e0_second', 'difference']
        """
        from bagdad.analysis.mortality.comparisons import decompose

        selection, options = _request(place, locals())
        second = replace(selection, sex=against_sex or sex)
        if against is not None:  # series named for the first place are not the second's
            second = replace(second, place=against, deaths=(), births=(), population=())
        if against_first is not None or against_last is not None:
            second = replace(second, first=against_first, last=against_last)
        if against_deaths:
            second = replace(second, deaths=several(against_deaths))
        return decompose(self._database, selection, second, options)

    def standard_table(
        self,
        places: Names,
        *,
        standard: str = "median",
        groups: int | None = None,
        method: str | None = None,
        first: int | None = None,
        last: int | None = None,
        sex: str = "both",
        deaths: Names = (),
        births: Names = (),
        population: Names = (),
        age_classes: Sequence[int] | None = None,
        start_age: int | None = None,
        growth_rate: float | Sequence[float] | None = None,
        a0: float | None = None,
        dying_under_5: float | None = None,
        small_area: bool = False,
        lexis_shares: Sequence[float] | None = None,
        migration: bool | None = None,
        stillbirths: bool = False,
        draws: int = 0,
        seed: int = 0,
        unchecked: bool = False,
        fill: "Filling" = False,
        fill_from: Names = (),
        correct_ages: bool = False,
        completeness: "StatedCompleteness | None" = None,
    ) -> "StandardTable":
        """Find the typical life table of many places, and how each departs from it.

        Args:
            places: Two places or more.
            standard: Compare each place with the "median", "mean" or "pooled" table.
            groups: Sort the places into so many groups of like shape.

        Returns:
            An `Estimate`. `table` has the mean, quartile and pooled probabilities of dying.
            It also has the tables `life_tables`, `places` and `indices`.

        Example:
            >>> result = bank.standard_table(["parish-a", "parish-b", "parish-c"])
            >>> result.places["place"].tolist()
            ['parish-a', 'parish-b', 'parish-c']
        """
        from bagdad.analysis.mortality.comparisons import standard_table

        selection, options = _request("", locals())
        selections = [replace(selection, place=place) for place in several(places)]
        return standard_table(self._database, selections, options, standard=standard, groups=groups)

    def brass(
        self,
        place: str,
        *,
        family: str = "brass",
        level: float | None = None,
        standard_place: str | None = None,
        method: str | None = None,
        first: int | None = None,
        last: int | None = None,
        sex: str = "both",
        deaths: Names = (),
        births: Names = (),
        population: Names = (),
        age_classes: Sequence[int] | None = None,
        start_age: int | None = None,
        growth_rate: float | Sequence[float] | None = None,
        a0: float | None = None,
        dying_under_5: float | None = None,
        small_area: bool = False,
        lexis_shares: Sequence[float] | None = None,
        migration: bool | None = None,
        stillbirths: bool = False,
        draws: int = 0,
        seed: int = 0,
        unchecked: bool = False,
        fill: "Filling" = False,
        fill_from: Names = (),
        correct_ages: bool = False,
        completeness: "StatedCompleteness | None" = None,
    ) -> "PlaceTable":
        """Fit Brass's two parameters to a place's life table, which smooths it.

        Args:
            family: The standard: "brass" for his general one, or "west", "north", "east" or "south".
            standard_place: A place whose own life table is the standard instead.

        Returns:
            An `Estimate`. `table` is the fitted life table, and `summary` has `alpha` and `beta`.

        Example:
            >>> list(bank.brass("simulated-parish", first=1790, last=1819).summary)
            ['alpha', 'beta', 'e0', 'e0_observed']
        """
        from bagdad.analysis.mortality.brass import fit_a_place

        return fit_a_place(self._database, *_request(place, locals()), family=family, level=level, other=standard_place)

    @staticmethod
    def model_table(
        family: str = "west",
        sex: str = "both",
        *,
        level: float | None = None,
        e0: float | None = None,
        q0: float | None = None,
        single_ages: bool = False,
        q40: float | None = None,
        alpha: float | None = None,
        beta: float | None = None,
    ) -> "ModelTable":
        """Return a Coale-Demeny or Brass model life table. It needs no bank.

        Args:
            single_ages: Give each year of age, not classes.
            q40: For "brass": the probability of dying at 40 to 49.
            alpha: For "brass": the level. The standard's is 0.
            beta: For "brass": the slope. The standard's is 1.

        Returns:
            An `Estimate` with the life table in `table`, and its `level`.

        Example:
            >>> table = Bank.model_table("south", "female", e0=35).table
            >>> round(table["ex"][0])
            35
        """
        from bagdad.analysis.mortality.brass import Entry, any_model_table

        return any_model_table(family, sex, Entry(level, e0, q0, q40, alpha, beta), single_ages=single_ages)

    def crude_rates(
        self,
        place: str,
        *,
        split_at: Sequence[int] = (1,),
        period: int | None = None,
        first: int | None = None,
        last: int | None = None,
        births: Names = (),
        deaths: Names = (),
        population: float | Names = (),
        stillbirths: bool = False,
        unchecked: bool = False,
        fill: "Filling" = False,
        completeness: "StatedCompleteness | None" = None,
        fill_from: Names = (),
    ) -> "Estimate":
        """Return crude rates, and each class of age's part in the death rate (Clerici and Rossi).

        Args:
            split_at: The ages at which to split the death rate, such as [1, 10].
            population: The mean number of people, or the series that gives it.

        Returns:
            An `Estimate` whose `table` has the rates per thousand: `m` of deaths, and `n` of births.

        Example:
            >>> rates = bank.crude_rates("simulated-parish", first=1790, last=1809, period=10).table
            >>> rates["m_per_1000"].round().tolist()
            [30.0, 27.0]
        """
        from bagdad.analysis.mortality.crude_rates import crude_rates

        selection = selection_of(place, locals())
        people = people_of(population)
        return crude_rates(self._database, selection, split_at=split_at, period=period, people=people)

    def lags(
        self,
        series: str,
        indicator: str,
        *,
        model: int = 1,
        lags: int = 3,
        own_lags: int = 1,
        crisis: Sequence[tuple[int, int]] = (),
        ages: str | None = None,
        log: bool = False,
        first: int | None = None,
        last: int | None = None,
        unchecked: bool = False,
        fill: "Filling" = False,
        fill_from: Names = (),
    ) -> "LagModel":
        """Regress a series on a price and its earlier years (Del Panta and Forini 1993).

        Args:
            indicator: The price or other indicator, such as "london/indicator/wheat".
            model: 1 for deviations from the mean, 2 for the same with crises, 3 for error correction.
            lags: How many earlier years of the indicator to use.
            own_lags: For model 3: how many earlier years of the series itself.
            crisis: For model 2: the first and last year of each crisis, such as [(1816, 1817)].
            ages: Use only the deaths at these ages, such as "1-4" or "70+".
            log: Take the logarithms of both series.

        Returns:
            An `Estimate`. `table` has the coefficients, and `years` has both series and the fit.

        Example:
            >>> result = bank.lags("simulated-parish/burials", "simulated-parish/indicator/wheat", fill=True)
            >>> len(result.table)
            4
        """
        from bagdad.analysis.mortality.lags import LagOptions, fit_lags

        options = built(LagOptions, locals())
        return fit_lags(self._database, series, indicator, selection_of(series, locals()), options)


def _request(place: str, arguments: Mapping[str, Any]) -> tuple["Selection", "LifeTableOptions"]:
    from bagdad.analysis.mortality.preparation import LifeTableOptions

    rates = arguments["growth_rate"]
    if rates is not None:
        rates = (rates,) if isinstance(rates, Real) else tuple(rates)
    return selection_of(place, arguments), built(LifeTableOptions, arguments, growth_rate=rates)
