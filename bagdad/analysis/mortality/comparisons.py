"""Places, periods and sexes side by side: `decompose` and `standard-table`."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.selection import Selection
from bagdad.analysis.mortality.life_table import PlaceTable, filled_years_of, joint_labels, marked, tables_to_compare
from bagdad.analysis.mortality.model_table import life_table_frame
from bagdad.analysis.mortality.preparation import LifeTableOptions
from bagdad.coding.notes import Note
from bagdad.engines import comparison
from bagdad.engines.arrays import IntArray
from bagdad.engines.brass import fit_to_table
from bagdad.engines.coale_demeny import ABRIDGED_AGES
from bagdad.engines.life_table import LifeTable
from bagdad.errors import MethodError, UsageError, one_of
from bagdad.store.database import Database


@dataclass(frozen=True)
class StandardTable(Estimate):
    """`table` has each kind of standard q. The others have a row for each standard and age, place, or place and age."""

    life_tables: pd.DataFrame
    places: pd.DataFrame
    indices: pd.DataFrame
    life_table: LifeTable  # the chosen standard


def decompose(database: Database, first: Selection, second: Selection, options: LifeTableOptions) -> Estimate:
    if first == second:
        raise UsageError("Name a second place, or give --against-from and --against-to, or --against-sex.")
    tables = tables_to_compare(database, [first, second], options)
    age = _shared_classes(tables, options)
    before, after = (one.life_table.regrouped(age) for one in tables)
    parts = comparison.arriaga(before, after)
    expectancy = f"e{age[0]}"
    frame = _classes(before).assign(qx_first=before.qx, qx_second=after.qx, contribution=parts)
    inputs, assumptions, fallbacks = joint_labels(dict(zip(("First", "Second"), tables, strict=True)))
    order = f"The first table is {tables[0].name}, and the second {tables[1].name}. The parts are Arriaga's."
    return Estimate(
        "decompose",
        f"{expectancy} of {tables[1].name} less that of {tables[0].name}",
        marked(frame, tables),
        inputs,
        (Note("arriaga", order), *assumptions),
        fallbacks,
        summary={
            f"{expectancy}_first": float(before.ex[0]),
            f"{expectancy}_second": float(after.ex[0]),
            "difference": float(parts.sum()),
            **filled_years_of(tables),
        },
    )


def standard_table(
    database: Database, places: Sequence[Selection], options: LifeTableOptions, *, standard: str, groups: int | None
) -> StandardTable:
    standard = one_of(standard, ("median", "mean", "pooled"), "standard")
    if any(place.deaths or place.births or place.population for place in places):
        raise UsageError("A standard takes each place's own series, so none can be named.")
    if groups is not None and not 1 <= groups <= len(places):
        raise UsageError(f"Give --groups from 1 to {len(places)}, the number of places.")
    tables = list({one.place: one for one in tables_to_compare(database, places, options)}.values())
    if len(tables) < 2:
        raise UsageError("A standard needs two places or more.")
    age = _shared_classes(tables, options)
    regrouped = [one.life_table.regrouped(age) for one in tables]
    each = LifeTable(age, np.array([one.lx for one in regrouped]), np.array([one.Lx for one in regrouped]))
    person_years = [np.add.reduceat(one.person_years, np.searchsorted(one.life_table.age, age)) for one in tables]
    standards = comparison.standard_tables(each, np.array(person_years))
    chosen = standards[standard]
    expectancy = f"e{age[0]}"

    index = comparison.indices(each, chosen)
    alpha, beta = fit_to_table(each, chosen)
    names = [one.place for one in tables]
    by_place = pd.DataFrame(
        {
            "place": names,
            "method": [one.summary["method"] for one in tables],
            "deaths": [one.summary["deaths"] for one in tables],
            expectancy: each.ex[:, 0],
            "alpha": alpha,
            "beta": beta,
            "group": comparison.groups_by_shape(index, groups or min(4, max(1, len(tables) // 3))),
        }
    )
    by_age = {"age": np.tile(age[:-1], len(names)), "qx": each.qx[:, :-1].ravel(), "index": index.ravel()}
    if places[0].fill:
        by_place["status"] = [one.table["status"].iloc[0] for one in tables]
        by_age["status"] = by_place["status"].to_numpy().repeat(len(age) - 1)
    inputs, assumptions, fallbacks = joint_labels(dict(zip(names, tables, strict=True)))
    if np.isnan(index).any():
        fallbacks += (Note("no-index", "Where the standard has no deaths, the index is left empty."),)
    if np.isnan(beta).any():
        fallbacks += (
            Note("too-few-ages", "Alpha and beta are left empty for a place with too few ages to fit them on."),
        )
    full = [life_table_frame(table).assign(standard=name) for name, table in standards.items()]
    choice = Note("standard", f"Indices, groups and Brass's alpha and beta take the {standard} as their standard.")
    return StandardTable(
        "standard-table",
        f"Standard life table of {len(tables)} places",
        marked(_classes(chosen).assign(**{name: table.qx for name, table in standards.items()}), tables),
        inputs,
        (choice, *assumptions),
        fallbacks,
        summary={f"{expectancy}_{name}": float(table.ex[0]) for name, table in standards.items()}
        | filled_years_of(tables),
        life_tables=marked(pd.concat(full, ignore_index=True)[["standard", *full[0].columns[:-1]]], tables),
        places=by_place,
        indices=pd.DataFrame({"place": np.repeat(names, len(age) - 1), **by_age}),
        life_table=chosen,
    )


def _shared_classes(tables: Sequence[PlaceTable], options: LifeTableOptions) -> IntArray:
    """Single ages are abridged, unless they were asked for."""
    age: IntArray = reduce(np.intersect1d, (one.life_table.age for one in tables))
    if not len(age):
        raise MethodError(
            "The tables have no class of age in common. Choose their classes with --age-classes.",
            code="no-common-classes",
        )
    if options.age_classes is None and len(age) > 2 * len(ABRIDGED_AGES):
        return np.union1d(age[:1], np.intersect1d(age, ABRIDGED_AGES))
    return age


def _classes(table: LifeTable) -> pd.DataFrame:
    return life_table_frame(table)[["age", "width"]]
