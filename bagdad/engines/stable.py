"""Stable populations: the age structure that constant mortality and constant growth settle into."""

import numpy as np
from scipy.optimize import brentq

from bagdad.engines.arrays import FloatArray
from bagdad.engines.life_table import RADIX, LifeTable
from bagdad.engines.mortality_model import MortalityModel


def people_per_birth(table: LifeTable, growth_rate: float) -> FloatArray:
    """Return the people at each single age for one yearly birth. Their sum is one over the birth rate."""
    return np.exp(-growth_rate * (table.age + 0.5)) * table.Lx / RADIX


def stable_structure(model: MortalityModel, birth_rate: float, death_rate: float) -> FloatArray:
    """Return the shares by single age of the stable population with these crude rates.

    Rates that no level of the model can give get the structure of its nearest level.
    """
    growth_rate = birth_rate - death_rate

    def excess(level: float) -> float:
        return float(people_per_birth(model.table(level), growth_rate).sum()) * birth_rate - 1

    level: float
    if excess(1) >= 0:
        level = 1
    elif excess(model.highest_level) <= 0:
        level = model.highest_level
    else:
        level = brentq(excess, 1, model.highest_level)
    people = people_per_birth(model.table(level), growth_rate)
    return people / float(people.sum())
