"""Crude rates, and Clerici and Rossi's relations between them. Rates here are for one person, not a thousand."""

from dataclasses import dataclass

import numpy as np

from bagdad.engines.arrays import FloatArray, ratio

_YEAR_LOST_BY_AN_INFANT = 0.6  # the share of infants' deaths that the mean population under 1 lacks


@dataclass(frozen=True)
class InfantRelations:
    """`birth_rate` × `infant_mortality` is the infants' part of the death rate. A ratio to nobody is NaN."""

    birth_rate: FloatArray
    infant_mortality: FloatArray
    above_1_roughly: FloatArray  # m - q n
    above_1: FloatArray  # the same, over the share of the population that is above 1


def parts_of_the_death_rate(deaths: FloatArray, person_years: FloatArray) -> FloatArray:
    """Return the deaths of each class of age, on the last axis, over the whole population. They sum to m."""
    return deaths / person_years[..., None]


def infant_relations(
    births: FloatArray, infant_deaths: FloatArray, deaths: FloatArray, person_years: FloatArray
) -> InfantRelations:
    infants = np.maximum(births - _YEAR_LOST_BY_AN_INFANT * infant_deaths, 0)
    older_deaths = deaths - infant_deaths
    return InfantRelations(
        births / person_years,
        ratio(infant_deaths, births, otherwise=np.nan),
        older_deaths / person_years,
        ratio(older_deaths, person_years - infants, otherwise=np.nan),
    )
