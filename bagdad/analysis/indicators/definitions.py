"""The indicators, in the order of their table. docs/methods/indicators.md defines each."""

from collections.abc import Sequence
from dataclasses import dataclass

from bagdad.errors import one_of


@dataclass(frozen=True)
class Definition:
    """`plausible` names one of the historical `RANGES`, or is a wide range of its own, which is fitted to no data."""

    label: str
    events: tuple[str, ...]  # the series that it is made from
    needs: str
    plausible: str | tuple[float, float]
    decimals: int
    unit: str  # as a figure's axis names it

    @property
    def is_of_a_census(self) -> bool:
        return self.events in (_CENSUS, _FERTILITY)


_BIRTHS = ("births",)
_INFANTS = ("births", "deaths")
_MARRIAGES = ("marriages",)
_CENSUS = ("population",)
_FERTILITY = ("births", "population")
_RATES = ("births", "deaths", "population")  # the first two carry a count beyond its year

_A_POPULATION = "whole years of the events, and a count of the population"
_LEGITIMACY = "baptisms that state legitimacy, of the legitimate too"
_AGED_DEATHS = "whole years of births, and of deaths of which most have an age that tells infants from children"
_SPOUSES_AGES = "marriages with the spouses' marital status and exact ages"
_SPOUSES_STATUS = "marriages with the spouses' marital status, of the single too"
_CENSUS_STATUS = "a census by sex, age and marital status, with someone in each five years of age"
_WOMEN_AND_BIRTHS = "a census by sex and age, and a whole year of births within two years of it"

DEFINITIONS = {
    "birth_rate": Definition("Births per 1,000 people", _RATES, _A_POPULATION, "birth_rate", 1, "Per 1,000 a year"),
    "death_rate": Definition("Deaths per 1,000 people", _RATES, _A_POPULATION, "death_rate", 1, "Per 1,000 a year"),
    "marriage_rate": Definition(
        "Marriages per 1,000 people", (*_RATES, "marriages"), _A_POPULATION, "marriage_rate", 1, "Per 1,000 a year"
    ),
    "natural_increase": Definition(
        "Natural increase per 1,000", _RATES, _A_POPULATION, "growth", 1, "Per 1,000 a year"
    ),
    "births_per_marriage": Definition(
        "Births per marriage",
        ("births", "marriages"),
        "whole years of both births and marriages",
        (1.5, 9),
        2,
        "Births",
    ),
    "sex_ratio": Definition("Boys per 100 girls", _BIRTHS, "births by sex", (98, 112), 1, "Boys"),
    "illegitimate_share": Definition("Share illegitimate", _BIRTHS, _LEGITIMACY, (0, 0.7), 3, "Share"),
    "foundling_share": Definition("Share of foundlings", _BIRTHS, _LEGITIMACY, (0, 0.5), 3, "Share"),
    "stillborn_share": Definition(
        "Share stillborn", _BIRTHS, "births that include the stillborn", (0.005, 0.12), 3, "Share"
    ),
    "days_to_baptism": Definition(
        "Median days to baptism", _BIRTHS, "baptisms with the day of birth", (0, 730), 1, "Days"
    ),
    "q0": Definition("Dying under 1", _INFANTS, _AGED_DEATHS, "q0", 3, "Probability"),
    "q1_4": Definition("Dying from 1 to 4", _INFANTS, _AGED_DEATHS, (0.01, 0.5), 3, "Probability"),
    "neonatal": Definition(
        "Dying under 28 days",
        _INFANTS,
        "q0, and most infants' ages in days, weeks or months",
        (0.01, 0.35),
        3,
        "Probability",
    ),
    "first_marriage_age_men": Definition("Age at first marriage, men", _MARRIAGES, _SPOUSES_AGES, (17, 36), 1, "Years"),
    "first_marriage_age_women": Definition(
        "Age at first marriage, women", _MARRIAGES, _SPOUSES_AGES, (14, 33), 1, "Years"
    ),
    "remarriage_share_men": Definition(
        "Share of grooms who remarry", _MARRIAGES, _SPOUSES_STATUS, (0, 0.5), 3, "Share"
    ),
    "remarriage_share_women": Definition(
        "Share of brides who remarry", _MARRIAGES, _SPOUSES_STATUS, (0, 0.5), 3, "Share"
    ),
    "smam_men": Definition("Singulate age at marriage, men", _CENSUS, _CENSUS_STATUS, (17, 36), 2, "Years"),
    "smam_women": Definition("Singulate age at marriage, women", _CENSUS, _CENSUS_STATUS, (14, 33), 2, "Years"),
    "never_married_men": Definition("Share never married, men", _CENSUS, _CENSUS_STATUS, (0, 0.45), 3, "Share"),
    "never_married_women": Definition("Share never married, women", _CENSUS, _CENSUS_STATUS, (0, 0.45), 3, "Share"),
    "household_size": Definition("People in a household", _CENSUS, "a census with households", (2.5, 15), 2, "People"),
    "servant_share": Definition(
        "Share of servants", _CENSUS, "a census with each person's relation", (0, 0.4), 3, "Share"
    ),
    "if": Definition("Coale's If: all fertility", _FERTILITY, _WOMEN_AND_BIRTHS, (0.12, 0.75), 3, "Index"),
    "ig": Definition("Coale's Ig: marital fertility", _FERTILITY, "what if and im need", (0.2, 1.15), 3, "Index"),
    "im": Definition("Coale's Im: marriage", _CENSUS, _CENSUS_STATUS, (0.2, 0.98), 3, "Index"),
}


def chosen_indicators(only: Sequence[str]) -> list[str]:
    """Return those named, or all, in the order of the table."""
    named = {one_of(name.strip(), DEFINITIONS, "indicator") for names in only for name in names.split(",")}
    return [name for name in DEFINITIONS if name in named or not named]
