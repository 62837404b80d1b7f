"""Marriages and surnames, and the marriage cohort."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

from bagdad.calls.arguments import public_calls
from bagdad.calls.base import Calls, FilePath, Names, several
from bagdad.calls.methods.selecting import selection_of

if TYPE_CHECKING:
    import pandas as pd

    from bagdad.analysis.estimate import Estimate
    from bagdad.analysis.marriages.consanguinity import Consanguinity
    from bagdad.analysis.marriages.endogamy import Endogamy
    from bagdad.analysis.marriages.isonymy import Affinity
    from bagdad.analysis.marriages.marriage_cohort import MarriageCohort
    from bagdad.analysis.marriages.surname_variants import SurnameMerge
    from bagdad.series.filling import Filling


@public_calls
class MarriageCalls(Calls):
    def endogamy(
        self,
        places: Names,
        *,
        local: Names = (),
        distance_classes: Sequence[float] | None = None,
        first: int | None = None,
        last: int | None = None,
        period: int | None = None,
        marriages: Names = (),
        unchecked: bool = False,
    ) -> "Endogamy":
        """Count local and outside spouses, by birth and by residence.

        Args:
            local: Hamlets and spellings that are local too, and have no card.
            distance_classes: The kilometres at which classes start, such as [0, 5, 10, 20].

        Returns:
            An `Estimate` with the rates in `table`, and with `distances`, `directions` and `origins`.

        Example:
            >>> bank.endogamy("simulated-parish").table["by"].tolist()
            ['birth', 'residence']
        """
        from bagdad.analysis.loader.marriages import MarriageSelection
        from bagdad.analysis.marriages.endogamy import endogamy

        selection = MarriageSelection(
            several(places), first=first, last=last, period=period, marriages=several(marriages), unchecked=unchecked
        )
        return endogamy(self._database, selection, several(local), distance_classes)

    def consanguinity(
        self,
        places: Names,
        *,
        first: int | None = None,
        last: int | None = None,
        period: int | None = None,
        marriages: Names = (),
        unchecked: bool = False,
    ) -> "Consanguinity":
        """Read the degrees in dispensations, and work out the mean coefficient of inbreeding.

        Returns:
            An `Estimate`. `table` has each period's `alpha`, `degrees` has the marriages by degree,
            `readings` has what was made of each text, and `unread` has the texts not understood.

        Example:
            >>> bank.consanguinity("simulated-parish").table["consanguineous"].tolist()
            [32]
        """
        from bagdad.analysis.loader.marriages import MarriageSelection
        from bagdad.analysis.marriages.consanguinity import consanguinity

        selection = MarriageSelection(
            several(places), first=first, last=last, period=period, marriages=several(marriages), unchecked=unchecked
        )
        return consanguinity(self._database, selection)

    def isonymy(
        self,
        places: Names,
        *,
        surnames: str = "both",
        permutations: int = 1000,
        seed: int = 0,
        first: int | None = None,
        last: int | None = None,
        period: int | None = None,
        marriages: Names = (),
        unchecked: bool = False,
    ) -> "Estimate":
        """Estimate inbreeding (Crow and Mange 1965) and repeated pairs, from spouses' surnames.

        Args:
            permutations: How many random pairings give the repeated pairs expected by chance.

        Returns:
            An `Estimate` whose `table` has each period's isonymy `p` and inbreeding `f`.

        Example:
            >>> bank.isonymy("simulated-parish", permutations=20).table["isonymous"].tolist()
            [34]
        """
        from bagdad.analysis.loader.marriages import MarriageSelection
        from bagdad.analysis.marriages.isonymy import isonymy

        selection = MarriageSelection(
            several(places), first=first, last=last, period=period, marriages=several(marriages), unchecked=unchecked
        )
        return isonymy(self._database, selection, surnames, permutations, seed)

    def affinity(
        self,
        places: Names,
        *,
        surnames: str = "both",
        first: int | None = None,
        last: int | None = None,
        period: int | None = None,
        marriages: Names = (),
        unchecked: bool = False,
    ) -> "Affinity":
        """Measure the kinship between places or periods by their surnames (Lasker, Hedrick).

        Returns:
            An `Estimate`. `table` has a row for each pair, and `map` has a point for each of them.

        Example:
            >>> bank.affinity("simulated-parish", first=1790, last=1829, period=20).table["period"].tolist()
            ['1790-1809']
        """
        from bagdad.analysis.loader.marriages import MarriageSelection
        from bagdad.analysis.marriages.isonymy import affinity

        selection = MarriageSelection(
            several(places), first=first, last=last, period=period, marriages=several(marriages), unchecked=unchecked
        )
        return affinity(self._database, selection, surnames)

    def surname_variants(
        self,
        places: Names,
        *,
        similarity: float = 0.85,
        prefer: str = "commonest",
        first: int | None = None,
        last: int | None = None,
        period: int | None = None,
        marriages: Names = (),
        unchecked: bool = False,
    ) -> "Estimate":
        """Propose spellings that may be one surname. Nothing is merged.

        Args:
            similarity: The least for a pair that no rule explains, from 0.5 to 1.
            prefer: The form to keep: "commonest", "oldest" or "latest".

        Returns:
            An `Estimate` whose `table` has each `variant`, and the form to merge it `into`.

        Example:
            >>> proposed = bank.surname_variants("simulated-parish").table
            >>> merge = bank.merge_surnames(pairs=proposed[["variant", "into"]].to_numpy(), dry_run=True)
            >>> len(merge.pairs) == len(proposed)
            True
        """
        from bagdad.analysis.loader.marriages import MarriageSelection
        from bagdad.analysis.marriages.surname_variants import propose_variants

        selection = MarriageSelection(
            several(places), first=first, last=last, period=period, marriages=several(marriages), unchecked=unchecked
        )
        return propose_variants(self._database, selection, similarity, prefer)

    def merge_surnames(
        self,
        spellings: Names = (),
        *,
        into: str | None = None,
        pairs: FilePath | Iterable[tuple[str, str]] | None = None,
        dry_run: bool = False,
    ) -> "SurnameMerge":
        """Count spellings as one surname in the whole bank. The acts stay as written.

        Args:
            spellings: The spellings of one surname.
            into: The form to keep. By default the commonest.
            pairs: Pairs of a variant and the form to keep, or a CSV file with variant and into.

        Returns:
            A `SurnameMerge`, with the `batch` to undo and the `effect` on isonymy.
        """
        from bagdad.analysis.loader.surname_merges import read_pairs
        from bagdad.analysis.marriages.surname_variants import merge_surnames

        listed = (
            pairs if isinstance(pairs, Iterable) and not isinstance(pairs, str) else pairs and read_pairs(Path(pairs))
        )
        families: list[tuple[Sequence[str], str | None]] = [([variant], standard) for variant, standard in listed or ()]
        if spellings or into or pairs is None:
            families.append((several(spellings), into))
        return merge_surnames(self._database, self.author, families, dry_run=dry_run)

    def surname_merges(self) -> "pd.DataFrame":
        """List the merges of surnames that are in force.

        Returns:
            A DataFrame with a row for each, and the batch that `undo` takes.
        """
        from bagdad.analysis.loader.surname_merges import list_merges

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
        fill_from: Names = (),
    ) -> "MarriageCohort":
        """Simulate the births, widows and orphans of a cohort (Bertino, Grassi and Sonnino 1993).

        Keywords win over the scenario, and the scenario over the place.

        Args:
            place: The place that gives the ages and life tables that the scenario lacks.
            scenario: The inputs, as a TOML file or a dictionary.
            family: With `e0`: "west", "north", "east" or "south".
            e0: Take model tables of this life expectancy at birth.
            interval: The fewest months between births. By default 18.
            lift: The lift of potential fertility. By default 0.6.
            decay: Its decay with the duration of marriage. By default 0.6.
            size: The number of marriages. By default 100,000.
            growth_rate: For life tables from deaths alone: yearly growth, such as 0.005.

        Returns:
            An `Estimate`. `table` has the couples by duration. It also has the tables
            `fertility`, `widows`, `children` and `orphans`.

        Example:
            >>> cohort = bank.marriage_cohort("simulated-parish", first=1790, size=1000)
            >>> round(cohort.table["couples"][0])
            1000
        """
        from bagdad.analysis.loader.cohort_scenario import scenario_from
        from bagdad.analysis.marriages.cohort_inputs import CohortInputs
        from bagdad.analysis.marriages.marriage_cohort import marriage_cohort
        from bagdad.analysis.mortality.preparation import LifeTableOptions

        options = {"family": family, "e0": e0, "interval": interval, "lift": lift, "decay": decay, "size": size}
        given = scenario_from(
            scenario if scenario is None or isinstance(scenario, Mapping) else Path(scenario), options
        )
        selection = selection_of(place, locals()) if place else None
        tables = LifeTableOptions(growth_rate=None if growth_rate is None else [growth_rate])
        return marriage_cohort(CohortInputs(self._database, given, selection, several(marriages), tables))
