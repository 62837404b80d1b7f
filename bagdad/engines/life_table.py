"""The life table, on any grid of ages."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from bagdad.engines.arrays import FloatArray, IntArray

RADIX = 100_000.0


@dataclass(frozen=True)
class LifeTable:
    """Survivors and person-years by age class. The last class is open.

    Ages run along the last axis, so one object can hold many tables on the same grid.
    """

    age: IntArray
    lx: FloatArray
    Lx: FloatArray

    @classmethod
    def from_probabilities(cls, age: IntArray, qx: FloatArray, ax: FloatArray) -> Self:
        """Build a table from the probabilities of dying and the years lived in each class by those who die in it.

        Everybody dies in the open class, whatever its `qx`; its `ax` is the expectation of life on entering it.
        """
        reaching_next = RADIX * np.cumprod(1 - qx[..., :-1], axis=-1)
        lx = np.concatenate([np.full_like(qx[..., :1], RADIX), reaching_next], axis=-1)
        person_years = ax * _deaths(lx)
        person_years[..., :-1] += np.diff(age) * reaching_next
        return cls(age, lx, person_years)

    @property
    def dx(self) -> FloatArray:
        return _deaths(self.lx)

    @property
    def qx(self) -> FloatArray:
        return np.divide(self.dx, self.lx, out=np.ones_like(self.lx), where=self.lx > 0)

    @property
    def Tx(self) -> FloatArray:
        return np.cumsum(self.Lx[..., ::-1], axis=-1)[..., ::-1]

    @property
    def ex(self) -> FloatArray:
        return np.divide(self.Tx, self.lx, out=np.zeros_like(self.lx), where=self.lx > 0)

    def mixed_with(self, other: Self, *, share: float) -> Self:
        """Return the table of a cohort born `share` to this table and the rest to the other."""
        rest = 1 - share
        return type(self)(self.age, share * self.lx + rest * other.lx, share * self.Lx + rest * other.Lx)


def _deaths(lx: FloatArray) -> FloatArray:
    return -np.diff(lx, axis=-1, append=0.0)
