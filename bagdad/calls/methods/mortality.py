"""Mortality: life tables, their comparison, model tables, crude rates and lags."""

from collections.abc import Sequence
from dataclasses import replace
from numbers import Real
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from bagdad.calls.base import Calls, Names, several

if TYPE_CHECKING:
    from bagdad.analysis.estimate import Estimate
    from bagdad.analysis.loader.place import Selection
    from bagdad.analysis.mortality.comparisons import StandardTable
    from bagdad.analysis.mortality.lags import LagModel
    from bagdad.analysis.mortality.life_table import PlaceTable
    from bagdad.analysis.mortality.model_table import ModelTable
    from bagdad.analysis.mortality.preparation import LifeTableOptions
    from bagdad.series.filling import Filling

_SERIES = ("deaths", "births", "population")
_SELECTION = (*_SERIES, "first", "last", "sex", "stillbirths", "unchecked", "fill", "correct_ages")


class LifeTableChoices(TypedDict, total=False):
    """The keywords of every call that builds life tables, named as the options of `analyse life-table`."""

    method: str | None
    first: int | None
    last: int | None
    sex: str
    deaths: Names
    births: Names
    population: Names
    age_classes: Sequence[int] | None
    start_age: int | None
    growth_rate: float | Sequence[float] | None
    a0: float | None
    dying_under_5: float | None
    small_area: bool
    lexis_shares: Sequence[float] | None
    migration: bool | None
    stillbirths: bool
    draws: int
    seed: int
    unchecked: bool
    fill: "Filling"
    correct_ages: bool


class MortalityCalls(Calls):
    def life_table(self, place: str, **choices: Unpack[LifeTableChoices]) -> "PlaceTable":
        """Build a place's life table. Without a `method`, it is the best that the data allows."""
        from bagdad.analysis.mortality.life_table import place_table

        return place_table(self._database, *_request(place, choices))

    def life_tables(self, place: str, *, period: int, **choices: Unpack[LifeTableChoices]) -> "Estimate":
        """Build a life table for every `period` years, one after another in one table."""
        from bagdad.analysis.mortality.life_table import tables_by_period

        return tables_by_period(self._database, *_request(place, choices), period)

    def decompose(
        self,
        place: str,
        against: str | None = None,
        *,
        against_first: int | None = None,
        against_last: int | None = None,
        against_sex: str | None = None,
        against_deaths: Names = (),
        **choices: Unpack[LifeTableChoices],
    ) -> "Estimate":
        """Split by age what a second place, period or sex has in life expectancy over the first (Arriaga)."""
        from bagdad.analysis.mortality.comparisons import decompose

        first, options = _request(place, choices)
        second = replace(first, sex=against_sex or first.sex)
        if against is not None:  # series named for the first place are not the second's
            second = replace(second, place=against, deaths=(), births=(), population=())
        if against_first is not None or against_last is not None:
            second = replace(second, first=against_first, last=against_last)
        return decompose(
            self._database, first, replace(second, deaths=several(against_deaths) or second.deaths), options
        )

    def standard_table(
        self, places: Names, *, standard: str = "median", groups: int | None = None, **choices: Unpack[LifeTableChoices]
    ) -> "StandardTable":
        """Return the mean, quartile and pooled tables of many places, and each place against the `standard`."""
        from bagdad.analysis.mortality.comparisons import standard_table

        selection, options = _request("", choices)
        selections = [replace(selection, place=place) for place in several(places)]
        return standard_table(self._database, selections, options, standard=standard, groups=groups)

    def brass(
        self,
        place: str,
        *,
        family: str = "brass",
        level: float | None = None,
        standard_place: str | None = None,
        **choices: Unpack[LifeTableChoices],
    ) -> "PlaceTable":
        """Fit Brass's model to a place, on his general standard, a Coale-Demeny table, or another place's."""
        from bagdad.analysis.mortality.brass import fit_a_place

        return fit_a_place(self._database, *_request(place, choices), family=family, level=level, other=standard_place)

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
        """Return the Coale-Demeny or Brass table with the given level, parameters or mortality. It needs no bank."""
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
    ) -> "Estimate":
        """Return crude rates, with the death rate split by age. `population` is a mean number, or names its series."""
        from bagdad.analysis.loader.place import Selection
        from bagdad.analysis.mortality.crude_rates import crude_rates

        people, named = (None, several(population)) if isinstance(population, str | Sequence) else (population, ())
        selection = Selection(
            place, first, last, "both", several(deaths), several(births), named, stillbirths, unchecked, fill
        )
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
    ) -> "LagModel":
        """Regress a series on an indicator and its lags. `crisis` has the first and last year of each, for model 2."""
        from bagdad.analysis.mortality.lags import LagRequest, lag_model

        request = LagRequest(series, indicator, model, lags, own_lags, crisis, ages, log, first, last, unchecked, fill)
        return lag_model(self._database, request)


def _request(place: str, choices: LifeTableChoices) -> tuple["Selection", "LifeTableOptions"]:
    from bagdad.analysis.loader.place import Selection
    from bagdad.analysis.mortality.preparation import LifeTableOptions

    given: dict[str, Any] = dict(choices)
    given |= {name: several(given[name]) for name in _SERIES if name in given}
    if (rates := given.get("growth_rate")) is not None:
        given["growth_rate"] = (rates,) if isinstance(rates, Real) else tuple(rates)
    selection = Selection(place, **{name: given.pop(name) for name in _SELECTION if name in given})
    return selection, LifeTableOptions(**given)
