"""From sample parishes to a region."""

from typing import TYPE_CHECKING

from bagdad.calls.base import Calls, FilePath, Names, several
from bagdad.coding.names import FLOW_EVENTS, event_of, require_event_term
from bagdad.errors import one_of

if TYPE_CHECKING:
    from bagdad.analysis.regions.regional_total import RegionalTotal
    from bagdad.analysis.regions.sample_plan import SamplePlan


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
        """Estimate a region's events from those of its parishes that have them. `store` names it, and keeps them."""
        from bagdad.analysis.loader.region import RegionRequest
        from bagdad.analysis.regions.regional_total import regional_total

        request = RegionRequest(several(places), _events(events), first, last, population, strata, design, unchecked)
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
        """Say how many parishes give a total with the coefficient of variation `cv`, and draw them from the places."""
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
