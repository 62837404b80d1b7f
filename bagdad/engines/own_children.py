"""Fertility from one census, by the own-children method (Cho, Retherford and Choe 1986; De Santis 1993).

A child aged t was born t + 1/2 years ago on average, when a mother now aged x was about x - t exactly.
"""

from dataclasses import dataclass

import numpy as np

from bagdad.engines.arrays import FloatArray, ratio
from bagdad.engines.life_table import RADIX, LifeTable

YEARS_BACK = np.arange(13)
AGES_AT_BIRTH = np.arange(12, 56)
MOTHERS_CLASSES = np.arange(15, 50, 5)

_AGES_NOW = YEARS_BACK[:, None] + AGES_AT_BIRTH
_BRASS_SPAN, _BRASS_MEAN_AFTER_THE_START = 33, 13.2


@dataclass(frozen=True)
class Fertility:
    """By years back and by each of `AGES_AT_BIRTH`: children per woman in the census, and births per woman then."""

    uncorrected: FloatArray
    rates: FloatArray

    @property
    def tfr(self) -> FloatArray:
        return np.asarray(self.rates.sum(axis=1))

    @property
    def k(self) -> FloatArray:
        """De Santis's factor: total fertility over its uncorrected total."""
        return ratio(self.tfr, self.uncorrected.sum(axis=1), otherwise=np.nan)

    @property
    def by_class(self) -> FloatArray:
        """Yearly rates in `MOTHERS_CLASSES`. The first and the last take in the few births beyond them."""
        completed = (self.rates + np.pad(self.rates[:, 1:], ((0, 0), (0, 1)))) / 2
        completed[:, 0] += self.rates[:, 0] / 2
        return np.add.reduceat(completed, np.append(0, MOTHERS_CLASSES[1:] - AGES_AT_BIRTH[0]), axis=1) / 5


def own_children(
    linked: FloatArray, children: FloatArray, women: FloatArray, child_table: LifeTable, mother_table: LifeTable
) -> Fertility:
    """Survive children and women backwards, under tables by single age that held over all those years.

    `linked` is by the child's age and the mother's. All the `children` of an age are taken to have mothers aged as
    the linked ones have; or, if none is linked, as those of all ages had at the birth.
    """
    by_age_at_birth, at_risk = np.take_along_axis(linked, _AGES_NOW, axis=1), women[_AGES_NOW]
    usual = ratio(by_age_at_birth.sum(axis=0), at_risk.sum(axis=0)) * at_risk
    by_age_at_birth = np.where(by_age_at_birth.any(axis=1, keepdims=True), by_age_at_birth, usual)
    everyone = by_age_at_birth * ratio(children[YEARS_BACK], by_age_at_birth.sum(axis=1))[:, None]
    uncorrected = ratio(everyone, at_risk)
    return Fertility(uncorrected, uncorrected * _corrections(child_table, mother_table))


def correction_factors(child_table: LifeTable, mother_table: LifeTable, mean_age: float = 29.1) -> FloatArray:
    """Return De Santis's K for each year back, with Brass's fertility polynomial as the weights."""
    since = np.clip(AGES_AT_BIRTH - (mean_age - _BRASS_MEAN_AFTER_THE_START), 0, _BRASS_SPAN)
    fertility = since * (_BRASS_SPAN - since) ** 2
    return np.asarray(fertility.sum() / (fertility / _corrections(child_table, mother_table)).sum(axis=1))


def with_mothers_moved(linked: FloatArray, stated: FloatArray, corrected: FloatArray) -> FloatArray:
    """Carry children along when women go from their `stated` ages to `corrected` ones, keeping their order of age."""
    old, new = (np.append(0, np.cumsum(women)) / women.sum() for women in (stated, corrected))
    overlap = np.maximum(np.minimum(old[1:, None], new[1:]) - np.maximum(old[:-1, None], new[:-1]), 0)
    return linked @ ratio(overlap, overlap.sum(axis=1, keepdims=True))


def _corrections(child_table: LifeTable, mother_table: LifeTable) -> FloatArray:
    """The mother's chance of living from the birth to the census, over the child's."""
    mothers = mother_table.Lx[_AGES_NOW] / mother_table.lx[AGES_AT_BIRTH]
    return np.asarray(mothers / (child_table.Lx[YEARS_BACK, None] / RADIX))
