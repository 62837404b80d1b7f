"""What has been seen of whole populations over a decade, with a margin. They are judgements, fitted to no data."""

from dataclasses import dataclass

import numpy as np

from bagdad.engines.arrays import BoolArray, FloatArray

LAST_YEAR_OF_THE_OLD_REGIME = 1919  # later, low fertility and low mortality are no sign of a faulty register

_A_CRISIS_IS_OUTLASTED = 10  # years; in fewer, a plague can pass any limit of mortality


@dataclass(frozen=True)
class Range:
    """The limits of the old regime, and those that hold after it. `deadly` is the side to which a crisis pushes."""

    name: str
    old: tuple[float, float]
    later: tuple[float, float]
    deadly: str = ""

    def limits(self, year: FloatArray, length: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Return the least and the most that is credible, for periods by their last year and their length."""
        is_old = year <= LAST_YEAR_OF_THE_OLD_REGIME
        low, high = (np.where(is_old, old, later) for old, later in zip(self.old, self.later, strict=True))
        is_short = length < _A_CRISIS_IS_OUTLASTED
        if self.deadly == "low":
            low = np.where(is_short, -np.inf, low)
        if self.deadly == "high":
            high = np.where(is_short, np.inf, high)
        return low, high

    def excludes(self, low: FloatArray, high: FloatArray, year: FloatArray, length: FloatArray) -> BoolArray:
        """Whether each estimate lies outside, even at the nearer end of its margin of chance."""
        least, most = self.limits(year, length)
        return np.asarray((high < least) | (low > most))


RANGES = {
    "e0": Range("life expectancy", old=(15, 62), later=(20, 90), deadly="low"),
    "q0": Range("infant mortality", old=(0.05, 0.5), later=(0.001, 0.4), deadly="high"),
    "tfr": Range("total fertility", old=(2, 9.5), later=(0.7, 9.5), deadly="low"),
    "birth_rate": Range("the birth rate per thousand", old=(17, 65), later=(5, 60), deadly="low"),
    "death_rate": Range("the death rate per thousand", old=(10, 70), later=(2, 50), deadly="high"),
    "marriage_rate": Range("the marriage rate per thousand", old=(3, 20), later=(1.5, 20), deadly="low"),
    "growth": Range("yearly growth per thousand", old=(-50, 50), later=(-50, 60), deadly="low"),
}
