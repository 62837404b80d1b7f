"""What surnames say of inbreeding within a population, and of kinship between populations.

Surnames are numbers from 0 up, the same for grooms and for brides.
"""

from dataclasses import dataclass

import numpy as np

from bagdad.engines.arrays import FloatArray, IntArray, ratio


@dataclass(frozen=True)
class Inbreeding:
    """Observed and random isonymy, and the random, non-random and total inbreeding that they imply."""

    p: float
    pr: float
    fr: float
    fn: float
    f: float


def crow_mange(grooms: IntArray, brides: IntArray) -> Inbreeding:
    """Crow and Mange (1965), method B. Assumes that all who share a surname have it from one ancestor."""
    surnames = int(max(grooms.max(), brides.max())) + 1
    p = float(np.mean(grooms == brides))
    pr = float(np.bincount(grooms, minlength=surnames) @ np.bincount(brides, minlength=surnames) / len(grooms) ** 2)
    fr, fn = pr / 4, (p - pr) / (4 * (1 - pr)) if pr < 1 else np.nan
    return Inbreeding(p, pr, fr, fn, fr + fn - fr * fn)


def repeated_pairs(grooms: IntArray, brides: IntArray) -> float:
    """RP (Lasker and Kaplan 1985): the chance that two marriages have the same groom's and the same bride's surname."""
    return _repetition(grooms * (brides.max() + 1) + brides)


def random_repeated_pairs(grooms: IntArray, brides: IntArray) -> float:
    """The mean of RP over every way of giving these brides to these grooms (Chakraborty 1985)."""
    return _repetition(grooms) * _repetition(brides)


def unordered_pairs(grooms: IntArray, brides: IntArray) -> float:
    """RP2: as RP, whichever spouse has which surname."""
    return repeated_pairs(np.minimum(grooms, brides), np.maximum(grooms, brides))


def random_unordered_pairs(grooms: IntArray, brides: IntArray, permutations: int, seed: int) -> float:
    """The mean of RP2 over random reassignments of the brides. The order of the marriages does not bear on it."""
    random, grooms, brides = np.random.default_rng(seed), np.sort(grooms), np.sort(brides)
    return float(np.mean([unordered_pairs(grooms, random.permutation(brides)) for _ in range(permutations)]))


def _repetition(values: IntArray) -> float:
    times, n = np.unique(values, return_counts=True)[1], len(values)
    return float(times @ (times - 1) / (n * (n - 1))) if n > 1 else np.nan


def lasker(bearers: FloatArray) -> FloatArray:
    """Lasker's (1977) R between each two rows of a table of populations by surnames."""
    people = bearers.sum(axis=1)
    return ratio(bearers @ bearers.T, 2 * np.outer(people, people))


def hedrick(bearers: FloatArray) -> FloatArray:
    """Hedrick's (1971) I between each two rows. On numbers, and not shares, it also falls as their sizes part."""
    products = bearers @ bearers.T
    own = np.diag(products)
    return ratio(products, (own[:, None] + own) / 2)


def principal_coordinates(distances: FloatArray) -> tuple[FloatArray, float]:
    """Classical multidimensional scaling: points on a plane, and the share of the squared distances that it keeps."""
    centring = np.eye(len(distances)) - 1 / len(distances)
    values, vectors = np.linalg.eigh(-centring @ distances**2 @ centring / 2)
    values, vectors = np.where(values > 1e-12, values, 0.0)[::-1], vectors[:, ::-1][:, :2]
    # An axis has no direction of its own, so its farthest point is put on the positive side on every machine.
    signs = np.sign(vectors[np.abs(vectors).round(9).argmax(axis=0), [0, 1]])
    return vectors * signs * np.sqrt(values[:2]), float(values[:2].sum() / values.sum()) if values.any() else 1.0


def turned_towards(points: FloatArray, target: FloatArray) -> FloatArray:
    """Turn and mirror a map, keeping its distances, so that it lies as near as it can to another."""
    left, _, right = np.linalg.svd(points.T @ target)
    return np.asarray(points @ left @ right)
