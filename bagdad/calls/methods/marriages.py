"""Marriages and surnames, and the marriage cohort."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypedDict, Unpack

from bagdad.calls.base import Calls, FilePath, Names, several

if TYPE_CHECKING:
    import pandas as pd

    from bagdad.analysis.estimate import Estimate
    from bagdad.analysis.loader.marriages import MarriageSelection
    from bagdad.analysis.marriages.consanguinity import Consanguinity
    from bagdad.analysis.marriages.endogamy import Endogamy
    from bagdad.analysis.marriages.isonymy import Affinity
    from bagdad.analysis.marriages.marriage_cohort import MarriageCohort
    from bagdad.analysis.marriages.surname_variants import SurnameMerge
    from bagdad.series.filling import Filling


class MarriageChoices(TypedDict, total=False):
    """The keywords of every call that reads marriage acts. Without a `period`, all the years make one."""

    first: int | None
    last: int | None
    period: int | None
    marriages: Names
    unchecked: bool


class MarriageCalls(Calls):
    def endogamy(
        self,
        places: Names,
        *,
        local: Names = (),
        distance_classes: Sequence[float] | None = None,
        **choices: Unpack[MarriageChoices],
    ) -> "Endogamy":
        """Count local spouses by birth and by residence. `local` names hamlets and spellings that have no card."""
        from bagdad.analysis.marriages.endogamy import endogamy

        return endogamy(self._database, _selection(places, choices), several(local), distance_classes)

    def consanguinity(self, places: Names, **choices: Unpack[MarriageChoices]) -> "Consanguinity":
        """Read the degrees in dispensations, and work out the mean coefficient of inbreeding."""
        from bagdad.analysis.marriages.consanguinity import consanguinity

        return consanguinity(self._database, _selection(places, choices))

    def isonymy(
        self,
        places: Names,
        *,
        surnames: str = "both",
        permutations: int = 1000,
        seed: int = 0,
        **choices: Unpack[MarriageChoices],
    ) -> "Estimate":
        """Estimate inbreeding and repeated pairs from the `surnames` as `written`, as `merged`, or `both`."""
        from bagdad.analysis.marriages.isonymy import isonymy

        return isonymy(self._database, _selection(places, choices), surnames, permutations, seed)

    def affinity(self, places: Names, *, surnames: str = "both", **choices: Unpack[MarriageChoices]) -> "Affinity":
        """Compare the surnames of places or periods, and map them."""
        from bagdad.analysis.marriages.isonymy import affinity

        return affinity(self._database, _selection(places, choices), surnames)

    def surname_variants(
        self, places: Names, *, similarity: float = 0.85, prefer: str = "commonest", **choices: Unpack[MarriageChoices]
    ) -> "Estimate":
        """Propose spellings that may be one surname. Nothing is merged."""
        from bagdad.analysis.marriages.surname_variants import propose_variants

        return propose_variants(self._database, _selection(places, choices), similarity, prefer)

    def merge_surnames(
        self,
        spellings: Names = (),
        *,
        into: str | None = None,
        pairs: FilePath | Iterable[tuple[str, str]] | None = None,
        dry_run: bool = False,
    ) -> "SurnameMerge":
        """Count spellings as one surname, in one batch. `pairs` are of variant and standard, or a CSV file of them."""
        from bagdad.analysis.marriages.surname_variants import merge_surnames, read_pairs

        listed = (
            pairs if isinstance(pairs, Iterable) and not isinstance(pairs, str) else pairs and read_pairs(Path(pairs))
        )
        families: list[tuple[Sequence[str], str | None]] = [([variant], standard) for variant, standard in listed or ()]
        if spellings or into or pairs is None:
            families.append((several(spellings), into))
        return merge_surnames(self._database, self.author, families, dry_run=dry_run)

    def surname_merges(self) -> "pd.DataFrame":
        """Return the merges in force, each with the batch that `undo` takes."""
        from bagdad.analysis.marriages.surname_variants import list_merges

        with self._database.read() as connection:
            return list_merges(connection)

    def marriage_cohort(
        self,
        place: str | None = None,
        *,
        scenario: FilePath | Mapping[str, Any] | None = None,
        first: int | None = None,
        last: int | None = None,
        family: str | None = None,
        e0: float | None = None,
        interval: int | None = None,
        lift: float | None = None,
        decay: float | None = None,
        size: float | None = None,
        growth_rate: float | None = None,
        marriages: Names = (),
        deaths: Names = (),
        births: Names = (),
        population: Names = (),
        unchecked: bool = False,
        fill: "Filling" = False,
    ) -> "MarriageCohort":
        """Simulate a cohort of first marriages. Keywords win over the scenario, and the scenario over the place."""
        from bagdad.analysis.loader.place import Selection
        from bagdad.analysis.marriages.cohort_inputs import CohortInputs
        from bagdad.analysis.marriages.cohort_scenario import scenario_from
        from bagdad.analysis.marriages.marriage_cohort import marriage_cohort
        from bagdad.analysis.mortality.preparation import LifeTableOptions

        options = {"family": family, "e0": e0, "interval": interval, "lift": lift, "decay": decay, "size": size}
        given = scenario_from(
            scenario if scenario is None or isinstance(scenario, Mapping) else Path(scenario), options
        )
        series = several(deaths), several(births), several(population)
        selection = Selection(place, first, last, "both", *series, unchecked=unchecked, fill=fill) if place else None
        tables = LifeTableOptions(growth_rate=None if growth_rate is None else [growth_rate])
        return marriage_cohort(CohortInputs(self._database, given, selection, several(marriages), tables))


def _selection(places: Names, choices: MarriageChoices) -> "MarriageSelection":
    from bagdad.analysis.loader.marriages import MarriageSelection

    keywords: dict[str, Any] = {**choices, "marriages": several(choices.get("marriages", ()))}
    return MarriageSelection(several(places), **keywords)
