"""From sample parishes to a region."""

from typing import TYPE_CHECKING

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Calls, FilePath, Names, several
from bagdad.coding.names import FLOW_EVENTS, event_of, require_event_term
from bagdad.errors import one_of

if TYPE_CHECKING:
    from bagdad.analysis.regions.regional_total import RegionalTotal
    from bagdad.analysis.regions.sample_plan import SamplePlan


@public_calls
class RegionCalls(Calls):
    def regional_total(
        self,
        places: Names = (),
        *,
        events: Names = ("births", "deaths"),
        method: str = "predictive",
        first: int | None = None,
        last: int | None = None,
        period: int = 1,
        population: float | str | None = None,
        strata: str | None = None,
        design: FilePath | None = None,
        store: str | None = None,
        unchecked: bool = False,
    ) -> "RegionalTotal":
        """Estimate a region's events from its sample parishes (Montanari and Bussini).

        Args:
            places: The region's parishes, or their parent place. For "chain", also "all".
            events: Any of "births", "deaths" and "marriages".
            method: "predictive", "design", "ratio" or "rotating"; or "chain", which needs no counts of souls.
            period: Total so many years at a time.
            population: The region's people, as a number or a series, if not those of the parishes.
            store: Keep the estimate in the bank, as the series of this place.

        Returns:
            An `Estimate` whose `table` has each `total` with its interval.
            With `store`, `stored` names the series and `batch` takes them back.

        Example:
            >>> result = bank.regional_total(["parish-a", "parish-b", "parish-c"], period=10)
            >>> result.table["event"].unique().tolist()
            ['births', 'deaths']
        """
        from bagdad.analysis.loader.region import RegionRequest
        from bagdad.analysis.regions.chain import chain_total
        from bagdad.analysis.regions.regional_total import METHODS, regional_total

        request = RegionRequest(several(places), _events(events), first, last, population, strata, design, unchecked)
        if one_of(method, [*METHODS, "chain"], "method") == "chain":
            return chain_total(self._database, self.author, request, period=period, store=store)
        return regional_total(self._database, self.author, request, method=method, period=period, store=store)

    def sample_plan(
        self,
        places: Names = (),
        *,
        cv: float = 0.05,
        parish_cv: float | None = None,
        correlation: float | None = None,
        size: int | None = None,
        event: str = "deaths",
        first: int | None = None,
        last: int | None = None,
        period: int = 1,
        strata: str | None = None,
        design: FilePath | None = None,
        seed: int = 0,
        unchecked: bool = False,
    ) -> "SamplePlan":
        """Say how many parishes a regional total needs, and draw them.

        Args:
            places: The region's parishes, or their parent place. Without any, give `parish_cv`.
            cv: The coefficient of variation wanted for the total.
            parish_cv: The coefficient of variation of an estimate from one parish.
            correlation: The correlation of a parish's rates in successive periods.
            size: Draw so many parishes.
            event: "births", "deaths" or "marriages".
            period: Total so many years at a time.

        Returns:
            An `Estimate`. `sizes` has the parishes that each method needs, and `table` the sample.

        Example:
            >>> bank.sample_plan(cv=0.05, parish_cv=0.3).sizes["parishes"].tolist()
            [36]
        """
        from bagdad.analysis.loader.region import RegionRequest
        from bagdad.analysis.regions.sample_plan import Aim, sample_plan, sizes_alone

        aim = Aim(cv, parish_cv, correlation, size, seed)
        if not places and design is None:
            return sizes_alone(aim)
        request = RegionRequest(several(places), _events(event), first, last, None, strata, design, unchecked)
        return sample_plan(self._database, request, aim, period)


def _events(words: Names) -> list[str]:
    events = [one_of(event_of(require_event_term(word)), FLOW_EVENTS, "yearly event") for word in several(words)]
    return list(dict.fromkeys(events)) or ["births", "deaths"]
