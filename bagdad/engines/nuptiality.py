"""Marriage and fertility as one census shows them: Hajnal's measures, and Coale's indices."""

import numpy as np

from bagdad.engines.arrays import FloatArray
from bagdad.engines.intervals import Interval, normal, wilson

FIVE_YEAR_CLASSES = np.arange(15, 55, 5)  # 15-19 to 50-54
HUTTERITE_RATES = np.array([0.300, 0.550, 0.502, 0.447, 0.406, 0.222, 0.061])  # births a wife, at 15-19 to 45-49


def never_married(single: FloatArray, people: FloatArray) -> Interval:
    """Return the mean of the shares single at 45-49 and 50-54. Both arrays are by `FIVE_YEAR_CLASSES`."""
    share = float(np.mean(single[-2:] / people[-2:]))
    return wilson(share, among=4 / float(np.sum(1 / people[-2:])))


def singulate_mean_age(single: FloatArray, people: FloatArray) -> Interval:
    """Return Hajnal's mean age at first marriage of those who marry by 50, of whom there must be some.

    Assumes that the cohorts married alike, and that the single die and move as the others do.
    """
    shares = single / people
    never = shares[-2:].mean()
    age = (15 + 5 * shares[:-1].sum() - 50 * never) / (1 - never)
    slopes = np.append(np.full(len(shares) - 1, 5.0), 0.0)
    slopes[-2:] += (age - 50) / 2
    # Half a person on each side keeps a small class that is all single from passing for certain.
    smoothed = (single + 0.5) / (people + 1)
    variance = (slopes / (1 - never)) ** 2 @ (smoothed * (1 - smoothed) / people)
    return normal(float(age), float(variance))


def hutterite_births(women: FloatArray) -> float:
    """Return the births a year that these women of 15-19 to 45-49 would have at the Hutterites' rates."""
    return float(women @ HUTTERITE_RATES)


def index_of_marriage(married_shares: FloatArray, women: FloatArray, of_known_status: FloatArray) -> Interval:
    """Return Coale's Im. The shares were found among those `of_known_status`."""
    weights = women * HUTTERITE_RATES / hutterite_births(women)
    return wilson(min(float(weights @ married_shares), 1.0), among=1 / float(weights**2 @ (1 / of_known_status)))
