"""The life table, on any grid of ages."""

from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np

from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.errors import MethodError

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
        lx = np.empty(qx.shape)
        lx[..., 0] = RADIX
        np.subtract(1, qx[..., :-1], out=lx[..., 1:])
        np.multiply.accumulate(lx, axis=-1, out=lx)
        # In place, since for many tables fresh memory costs more than the arithmetic.
        width = np.append(np.diff(age), 0.0)
        person_years = np.subtract(ax, width, out=np.empty_like(lx))
        person_years *= qx
        person_years += width
        person_years[..., -1] = ax[..., -1]
        person_years *= lx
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

    @property
    def ax(self) -> FloatArray:
        """The years lived in a class by those who die in it. Where nobody does, half the class."""
        width, deaths = np.append(np.diff(self.age), 0), self.dx
        half = np.broadcast_to(width / 2, deaths.shape).copy()
        lived = np.divide(self.Lx - width * (self.lx - deaths), deaths, out=half, where=deaths > 1e-9 * self.lx)
        return np.asarray(lived)

    @property
    def survival_ratios(self) -> FloatArray:
        """L(x + 1) / L(x), each divided by its width. The last two classes share T(open) / T(last closed)."""
        if len(self.age) == 1:
            return np.asarray(np.exp(-1 / self.ex))
        people = self.Lx[..., :-1] / np.diff(self.age)
        last_two = self.Lx[..., -2:].sum(axis=-1, keepdims=True)
        after = np.concatenate([people[..., 1:], self.Lx[..., -1:], self.Lx[..., -1:]], axis=-1)
        return ratio(after, np.concatenate([people[..., :-1], last_two, last_two], axis=-1))

    @property
    def median_length(self) -> FloatArray:
        """The age that half of those in the first row reach."""
        half = self.lx[..., :1] / 2
        last = (self.lx > half).sum(axis=-1, keepdims=True) - 1
        lx, dx, ex = (np.take_along_axis(column, last, axis=-1) for column in (self.lx, self.dx, self.ex))
        width = np.append(np.diff(self.age), 0)[last]
        within = np.where(width > 0, width * (lx - half) / dx, ex * np.log(lx / half))
        return np.asarray((self.age[last] + within)[..., 0])

    def survivors_at(self, ages: FloatArray | IntArray) -> FloatArray:
        """Return l at any ages from the first on: linear within a class, and exponential in the open one."""
        row = np.searchsorted(self.age, ages, side="right") - 1
        passed, width = ages - self.age[row], np.append(np.diff(self.age), 0)[row]
        closed = self.lx[..., row] - self.dx[..., row] * passed / np.maximum(width, 1)
        hazard = ratio(self.lx[..., -1:], self.Lx[..., -1:])
        return np.where(width > 0, closed, self.lx[..., -1:] * np.exp(-hazard * passed))

    def regrouped(self, age: IntArray) -> Self:
        """Return the same table on some of its own ages. If they start later, so does the radix."""
        if len(strangers := np.setdiff1d(age, self.age)):
            raise MethodError(
                f"No class of the table starts at {strangers[0]}. Choose other classes of age.", code="no-such-class"
            )
        rows = np.searchsorted(self.age, age)
        entering = self.lx[..., rows[:1]] / RADIX
        if not entering.all():
            raise MethodError(f"Nobody lives to {age[0]}, so no table can start there.", code="no-survivors")
        return type(self)(age, self.lx[..., rows] / entering, np.add.reduceat(self.Lx, rows, axis=-1) / entering)

    def mixed_with(self, other: Self, *, share: float) -> Self:
        """Return the table of a cohort born `share` to this table and the rest to the other."""
        rest = 1 - share
        return type(self)(self.age, share * self.lx + rest * other.lx, share * self.Lx + rest * other.Lx)


class Built(NamedTuple):
    """A table, and each thing that its method had to do another way."""

    table: LifeTable
    fallbacks: tuple[str, ...] = ()


def _deaths(lx: FloatArray) -> FloatArray:
    return -np.diff(lx, axis=-1, append=0.0)
