"""A life table held against the historical ranges, and against its own registers."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData
from bagdad.analysis.loader.raised_events import share_registered
from bagdad.analysis.mortality.preparation import PreparedTable
from bagdad.analysis.plausibility import Figures, warn_if_implausible, warn_if_infants_disagree
from bagdad.coding.periods import Months
from bagdad.engines.life_table import LifeTable

_CAUSES = {
    "deaths": (
        "The likely cause is a wrong rate of growth, migration, or infants missing from the register. "
        "Check --growth-rate, or import population counts and run `bagdad analyse reconstruct`."
    ),
    "necropolis": "The likely cause is that some ages are missing among the skeletons, or were misjudged. Check them.",
}
_INFANTS_DISAGREE = (
    "The likely cause is under-registration, or a population that does not belong to these registers. "
    "Check the counts, then run `bagdad analyse reconstruct`."
)


@dataclass(frozen=True)
class Evidence:
    """What is tested of one table. A figure that it does not give is NaN. Events are those really registered."""

    years: Months
    e0: float
    q0: float
    tfr: float
    deaths: float
    infant_deaths: float
    thousand_person_years: float
    infant_deaths_and_births: tuple[float, float]  # of the years in which both registers are whole and checked

    @classmethod
    def of(cls, sources: PlaceData, prepared: PreparedTable, table: LifeTable) -> Self:
        """`table` is in the method's own classes, which may be finer than those shown."""
        share = share_registered(sources.series["deaths"], prepared.years)
        from_birth = table.age[0] == 0
        has_infants = table.age[:2].tolist() == [0, 1]
        person_years = np.nan if prepared.person_years is None or not from_birth else prepared.person_years.sum()
        are_infants_lost = "q0_4_found" in prepared.summary  # among skeletons, as their table says itself
        return cls(
            prepared.years,
            e0=float(table.ex[0]) if from_birth and not are_infants_lost else np.nan,
            q0=float(table.qx[0]) if has_infants else np.nan,
            tfr=prepared.summary.get("tfr", np.nan),
            deaths=share * float(prepared.deaths.sum()),
            infant_deaths=share * prepared.share_with_an_age * float(prepared.deaths[0]),
            thousand_person_years=share * float(person_years) / 1000,
            infant_deaths_and_births=_infants_and_births(sources, prepared, share),
        )


def warn_of_incredible_tables(tables: Sequence[Evidence], method: str, account: Account) -> None:
    """The tables are of one place, in order of time."""

    def each(name: str) -> list[float]:
        return [getattr(table, name) for table in tables]

    deaths = each("deaths")
    q0 = np.array(each("q0"))
    # Without infant deaths q0 does not tell how many were born, so take few: half as many as died.
    births = np.where(q0 > 0, np.array(each("infant_deaths")) / np.where(q0 > 0, q0, 1), np.array(deaths) / 2)
    warn_if_implausible(
        account,
        [table.years for table in tables],
        Figures.of("e0", each("e0"), deaths),
        Figures.rate("q0", q0 * births, births),
        Figures.rate("death_rate", deaths, each("thousand_person_years")),
        Figures.of("tfr", each("tfr"), deaths),
        cause=_CAUSES.get(method),
    )
    for table in tables:
        infant_deaths, born = table.infant_deaths_and_births
        cause = _CAUSES.get(method, _INFANTS_DISAGREE)
        warn_if_infants_disagree(account, table.years, table.q0, infant_deaths=infant_deaths, births=born, cause=cause)


def _infants_and_births(sources: PlaceData, prepared: PreparedTable, share: float) -> tuple[float, float]:
    years = prepared.years
    if not sources.series["births"]:
        return 0.0, 0.0
    births = sources.series["births"].settled(years)
    deaths = sources.series["deaths"].settled(years)
    both = np.isfinite(births + deaths)
    if prepared.used is not None:
        both &= prepared.used
    under_1 = prepared.deaths[0] / prepared.deaths.sum()
    weight = share * prepared.share_with_an_age
    return float(weight * under_1 * deaths[both].sum()), float(weight * births[both].sum())
