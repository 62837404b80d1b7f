"""Comparing life tables on one grid of ages: two by decomposition, many against a standard."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage

from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.engines.life_table import LifeTable

STANDARDS = ("mean", "lower_quartile", "median", "upper_quartile", "pooled")


def arriaga(first: LifeTable, second: LifeTable) -> FloatArray:
    """Return each class's part in the second table's life expectancy less the first's.

    This is the sum of Arriaga's direct, indirect and interaction terms, written so that nothing is divided by l.
    """
    gain_from_here_on = first.lx / first.lx[..., :1] * (second.ex - first.ex)
    return -np.diff(gain_from_here_on, axis=-1, append=0.0)


def standard_tables(places: LifeTable, person_years: FloatArray) -> dict[str, LifeTable]:
    """Return a table for each of `STANDARDS`, from the q of many places along the first axis.

    The pooled q is all the deaths over all at risk, which follow from the `person_years` observed in each class.
    """
    qx, reached = places.qx, places.lx > 0
    at_risk = person_years * ratio(places.lx, places.Lx)
    ax = ratio((places.ax * reached).sum(axis=0), reached.sum(axis=0).astype(np.float64))
    pooled = ratio((qx * at_risk).sum(axis=0), at_risk.sum(axis=0), otherwise=1.0)
    columns = (qx.mean(axis=0), *np.quantile(qx, [0.25, 0.5, 0.75], axis=0), pooled)
    return {name: LifeTable.from_probabilities(places.age, q, ax) for name, q in zip(STANDARDS, columns, strict=True)}


def indices(places: LifeTable, standard: LifeTable) -> FloatArray:
    """Return q in each closed class, with the standard's as 100. It is NaN where the standard has no deaths."""
    return 100 * ratio(places.qx[..., :-1], standard.qx[:-1], otherwise=np.nan)


def groups_by_shape(index: FloatArray, groups: int) -> IntArray:
    """Group places by Ward's method on their indices, each divided by its own mean, so that the level plays no part.

    Groups are numbered from 1, in the order of their first places. Places that are all alike make fewer groups.
    """
    known = index[:, ~np.isnan(index).any(axis=0)]
    if not known.size:
        return np.ones(len(index), dtype=np.int64)
    shapes = ratio(known, known.mean(axis=1, keepdims=True), otherwise=1.0).round(9)
    found = fcluster(linkage(shapes, "ward"), groups, "maxclust").tolist()
    in_order = list(dict.fromkeys(found))
    return np.array([in_order.index(group) + 1 for group in found])
