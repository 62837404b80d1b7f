"""The errors of the projection's own model, which no amount of data removes.

They are calibrated: each is estimated from six countries before 1914 (Human Mortality Database).
`benchmarks/reconstruction.py` computes them, and scores each country with the values of the other five.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class ModelErrors:
    """Standard deviations. Those of the mean age at death are of its logarithm."""

    mean_age_lasting: float = 0.014
    mean_age_by_decade: float = 0.037
    e0_with_ages: float = 0.36
    e0_without_ages: float = 1.16


CALIBRATED = ModelErrors()
