"""The tables of a reconstructed population."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.coding.notes import Note
from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.engines.balance import Balanced
from bagdad.engines.inverse_projection import Projection
from bagdad.engines.projection_draws import MEASURES
from bagdad.engines.resampling import interval
from bagdad.errors import UsageError

_PYRAMIDS, _MOST_PYRAMIDS = 4, 12
_OPEN_AGE_OF_A_PYRAMID = 90


@dataclass(frozen=True)
class Reconstruction(Estimate):
    """`table` has a row for each year, and `periods` for several; the other two for each year and single age."""

    population_by_age: pd.DataFrame
    life_tables: pd.DataFrame
    periods: pd.DataFrame = field(default_factory=pd.DataFrame)

    def pyramids(self, years: Sequence[int] | None = None) -> Estimate:
        """Return men and women in five-year classes on some 1 Januaries, by default four that are evenly spaced."""
        first, last = self.table["year"].min(), self.table["year"].max()
        years = sorted(set(years or np.linspace(first, last, _PYRAMIDS).round().astype(int).tolist()))
        if years[0] < first or years[-1] > last or len(years) > _MOST_PYRAMIDS:
            raise UsageError(f"Give up to {_MOST_PYRAMIDS} years for the pyramids, from {first} to {last}.")
        people = self.population_by_age[self.population_by_age["year"].isin(years)]
        people = people.assign(age=np.minimum(people["age"] // 5 * 5, _OPEN_AGE_OF_A_PYRAMID))
        table = people.groupby(["year", "age"], as_index=False)[["population", "men", "women"]].sum()
        sexes = Note(
            "sexes", "The sexes are not observed: each cohort parts into men and women as the model tables do."
        )
        return Estimate("age-pyramids", self.title, table, self.inputs, (*self.assumptions, sexes), self.fallbacks)


def yearly_table(
    year: IntArray, flows: Balanced, projection: Projection, drawn: Mapping[str, FloatArray]
) -> pd.DataFrame:
    counts = {"population": flows.population[:-1], "births": flows.births, "deaths": flows.deaths}
    measures = {name: getattr(projection, name) for name in MEASURES}
    columns = counts | {"net_migration": flows.net_migration} | measures | {"level": projection.level}
    return pd.DataFrame({"year": year} | columns | _intervals(measures, drawn))


def period_table(
    year: IntArray, flows: Balanced, projection: Projection, drawn: Mapping[str, FloatArray], length: int
) -> pd.DataFrame:
    """Return the events of each period, its crude rates, and the means of its years."""
    starts = np.arange(0, len(year), length)

    def total(values: FloatArray) -> FloatArray:
        return np.add.reduceat(values, starts, axis=-1)

    def mean(values: FloatArray) -> FloatArray:
        return ratio(total(np.nan_to_num(values)), total(1.0 * ~np.isnan(values)), otherwise=np.nan)

    events = {name: total(getattr(flows, name)) for name in ("births", "deaths", "net_migration")}
    person_years = total((flows.population[:-1] + flows.population[1:]) / 2)
    measures = {name: mean(getattr(projection, name)) for name in MEASURES}
    return pd.DataFrame(
        {"year": year[starts], "last_year": np.minimum(year[starts] + length - 1, year[-1])}
        | {"population": flows.population[starts]}
        | events
        | measures
        | {f"{name}_per_thousand": 1000 * events[name] / person_years for name in ("births", "deaths")}
        | _intervals(measures, {name: mean(values) for name, values in drawn.items()})
    )


def _intervals(measures: Mapping[str, FloatArray], drawn: Mapping[str, FloatArray]) -> dict[str, FloatArray]:
    columns: dict[str, FloatArray] = {}
    for name, values in drawn.items():
        low, high = interval(values)
        # With few draws, or a family at one extreme, the estimate itself can fall just outside.
        columns |= {f"{name}_low": np.minimum(low, measures[name]), f"{name}_high": np.maximum(high, measures[name])}
    return columns
