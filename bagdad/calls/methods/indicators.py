"""The standard indicators."""

from typing import TYPE_CHECKING

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Calls, Names, several
from bagdad.calls.methods.selecting import selection_of

if TYPE_CHECKING:
    from bagdad.analysis.estimate import Estimate
    from bagdad.series.filling import Filling


@public_calls
class IndicatorCalls(Calls):
    def indicators(
        self,
        places: Names,
        *,
        first: int | None = None,
        last: int | None = None,
        period: int | None = None,
        only: Names = (),
        births: Names = (),
        deaths: Names = (),
        marriages: Names = (),
        population: Names = (),
        fill: "Filling" = False,
        fill_from: Names = (),
        unchecked: bool = False,
    ) -> "Estimate":
        """Return the standard measures that the data allows, for one place or for many side by side.

        Args:
            only: The indicators to give, such as ["birth_rate", "q0"]. By default all.

        Returns:
            An `Estimate` whose `table` has a row for each `place`, `indicator` and period, with its `value`,
            the interval `low` to `high`, the `events` behind it, and any `doubt`.

        Example:
            >>> table = bank.indicators("simulated-parish", only="sex_ratio").table
            >>> table["indicator"].tolist(), bool(table["low"][0] < 105 < table["high"][0])
            (['sex_ratio'], True)
        """
        from bagdad.analysis.indicators.indicators import indicators

        selection = selection_of("", locals())
        return indicators(self._database, several(places), selection, period=period, only=several(only))
