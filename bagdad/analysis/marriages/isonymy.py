"""Inbreeding and subdivision from the spouses' surnames, and kinship between places or periods."""

from dataclasses import asdict, dataclass

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.marriages import SPOUSES, MarriageSelection
from bagdad.analysis.loader.surnames import surnames_of
from bagdad.coding.phrases import counted, listed
from bagdad.engines import isonymy as engine
from bagdad.errors import MethodError, UsageError
from bagdad.store.database import Database

_COLUMNS = ["period", "marriages", "p", "pr", "fr", "fn", "f", "rp", "rp_random", "rp2", "rp2_random", "isonymous"]
_MOST_PERMUTATIONS = 100_000
_ONE_ORIGIN = "Each surname has one origin and passes from father to child, and brides bear their fathers' surnames."


@dataclass(frozen=True)
class Affinity(Estimate):
    map: pd.DataFrame


def isonymy(database: Database, selection: MarriageSelection, version: str, permutations: int, seed: int) -> Estimate:
    if not 1 <= permutations <= _MOST_PERMUTATIONS or seed < 0:
        raise UsageError(f"Give --permutations from 1 to {_MOST_PERMUTATIONS:,}, and a --seed of 0 or more.")
    surnames = surnames_of(database, selection)
    marriages = surnames.marriages
    account = marriages.account
    versions = surnames.versions(version)
    rows = [
        {"period": period, "surnames": name, **indices(acts[acts["period"] == period], permutations, seed)}
        for period in marriages.labels
        for name, acts in versions.items()
    ]
    if lacking := (surnames.acts[list(SPOUSES)] == "").any(axis=1).sum():
        if lacking == len(surnames.acts):
            raise MethodError(
                f"{marriages.name}: no marriage has both groom_surname and bride_surname. Add the other.",
                code="no-surnames",
            )
        account.note("no-surname", f"{counted(lacking, 'marriage')} left out for want of a surname.")
    account.assume("one-origin", _ONE_ORIGIN)
    account.assume(
        "permutations", f"rp2_random is the mean of {counted(permutations, 'permutation')}, with seed {seed}."
    )
    table = pd.DataFrame(rows, columns=[*_COLUMNS, "surnames"])
    return Estimate("isonymy", f"{marriages.name}: isonymy", table, *account.labels())


def indices(acts: pd.DataFrame, permutations: int = 0, seed: int = 0) -> dict[str, float]:
    """Return the figures of those acts that have both surnames."""
    names = acts.loc[(acts[list(SPOUSES)] != "").all(axis=1), list(SPOUSES)].to_numpy()
    if not len(names):
        return {"marriages": 0, "isonymous": 0}
    grooms, brides = pd.factorize(names.ravel(), sort=True)[0].reshape(-1, 2).T
    return {
        "marriages": len(names),
        **asdict(engine.crow_mange(grooms, brides)),
        "rp": engine.repeated_pairs(grooms, brides),
        "rp_random": engine.random_repeated_pairs(grooms, brides),
        "rp2": engine.unordered_pairs(grooms, brides),
        "rp2_random": engine.random_unordered_pairs(grooms, brides, permutations, seed) if permutations else np.nan,
        "isonymous": int((grooms == brides).sum()),
    }


def affinity(database: Database, selection: MarriageSelection, version: str) -> Affinity:
    """Compare each place, in each period, with every other."""
    surnames = surnames_of(database, selection)
    marriages = surnames.marriages
    account = marriages.account
    places = _names_of_places(surnames.acts)
    every = pd.MultiIndex.from_product([dict.fromkeys(places), marriages.labels], names=["place", "period"])
    pairs = []
    maps = []
    summary = {}
    first_map = None
    for name, acts in surnames.versions(version).items():
        people = acts.assign(place=places).melt(["place", "period"], list(SPOUSES), value_name="surname")
        table = people[people["surname"] != ""].groupby(["place", "period", "surname"]).size().unstack(fill_value=0)
        groups = every[every.isin(table.index)]
        if len(groups) < 2:
            raise MethodError(
                "Affinity compares two populations or more. Name several places, or give --period.",
                code="one-population",
            )
        bearers = table.loc[groups].to_numpy(dtype=np.float64)
        shares = engine.hedrick(bearers / bearers.sum(axis=1, keepdims=True))
        one, other = np.triu_indices(len(groups), 1)
        borne = 1.0 * (bearers > 0)
        figures = {
            "shared_surnames": (borne @ borne.T).astype(np.int64),
            "lasker": engine.lasker(bearers),
            "hedrick": engine.hedrick(bearers),
            "hedrick_shares": shares,
        }
        sides = [groups[one].to_frame(index=False), groups[other].to_frame(index=False).add_prefix("other_")]
        values = {column: figure[one, other] for column, figure in figures.items()}
        pairs.append(pd.concat(sides, axis=1).assign(**values, surnames=name))

        points, summary[f"map_fit_{name}"] = engine.principal_coordinates(np.sqrt(np.maximum(1 - shares, 0)))
        if first_map is None:
            first_map = points
        else:
            points = engine.turned_towards(points, first_map)
        spouses = bearers.sum(axis=1).astype(np.int64)
        maps.append(groups.to_frame(index=False).assign(spouses=spouses, x=points[:, 0], y=points[:, 1], surnames=name))
    if empty := [f"{place}, {period}" for place, period in every[~every.isin(groups)]]:
        account.note("no-surname", f"Left out, having no surname: {listed(empty, '; ')}.")
    account.assume("one-origin", _ONE_ORIGIN)
    account.assume("spouses", "A population is the grooms and brides of a place's acts, wherever they came from.")
    account.assume("map", "The map is by classical multidimensional scaling of the square root of 1 - hedrick_shares.")
    return Affinity(
        "affinity",
        f"{marriages.name}: affinity by surnames",
        pd.concat(pairs, ignore_index=True),
        *account.labels(),
        summary=summary,
        map=pd.concat(maps, ignore_index=True),
    )


def _names_of_places(acts: pd.DataFrame) -> pd.Series:
    """Two parishes of one name are told apart by their ids."""
    ids = acts["series"].str.partition("/")[0]
    return acts["place"].where(ids.groupby(acts["place"]).transform("nunique") == 1, ids)
