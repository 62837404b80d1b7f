"""The ages at marriage and the life tables of a cohort: from its scenario, or else from the bank."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.cohort_scenario import YOUNGEST_SPOUSE, Mortality, Scenario
from bagdad.analysis.loader.marriages import SPOUSES, MarriageSelection, marriages_of
from bagdad.analysis.loader.selection import Selection
from bagdad.analysis.mortality.life_table import joint_labels, place_table
from bagdad.analysis.mortality.preparation import UNAGED_TOO_MANY, LifeTableOptions
from bagdad.coding.ages import Age
from bagdad.coding.column import combine
from bagdad.coding.phrases import counted
from bagdad.engines import coale_demeny
from bagdad.engines.arrays import FloatArray
from bagdad.engines.life_table import LifeTable
from bagdad.engines.marriage_cohort import END_OF_FERTILITY, LAST_AGE
from bagdad.errors import BagdadError, MethodError, UsageError
from bagdad.store.database import Database

_SEXES = ("female", "male")
_WIDEST_CLASS = 10  # years; "of full age" or "minor" says too little
_FEW_MARRIAGES = 50


@dataclass
class CohortInputs:
    """Draws on the scenario and on the place, if there is one, and keeps account of what it takes."""

    database: Database
    scenario: Scenario
    selection: Selection | None
    marriages: Sequence[str]
    options: LifeTableOptions  # of the place's life tables
    inputs: list[str] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    fallbacks: list[str] = field(default_factory=list)
    name: str | None = None

    @property
    def account(self) -> Account:
        return Account(assumptions=self.assumptions, fallbacks=self.fallbacks)

    def couples(self) -> FloatArray:
        """Return the share of the cohort at each pair of ages."""
        if self.scenario.marriages:
            self.inputs.append("ages at marriage: the scenario")
            couples = self.scenario.couples()
        else:
            couples = self._couples_of_the_place()
        if late := couples[END_OF_FERTILITY + 1 :].sum():
            text = f"Brides over {END_OF_FERTILITY} are left out: {late / couples.sum():.1%} of them all."
            self.account.note("late-brides", text)
        couples = couples[: END_OF_FERTILITY + 1]
        if not couples.any():
            raise MethodError(
                f"No bride is aged {END_OF_FERTILITY} or less. Give other marriages.", code="no-young-brides"
            )
        return np.asarray(couples / couples.sum())

    def life_tables(self) -> list[LifeTable]:
        """Return the women's and the men's."""
        given = self.scenario.mortality
        if given.female or given.male:
            if not (given.female and given.male) or given.e0 is not None:
                raise BagdadError("Under [mortality], give either e0, or both female and male.")
            self.inputs.append("mortality: the scenario's probabilities of dying")
            return [_given_table(sex, getattr(given, sex)) for sex in _SEXES]
        return self._tables_of_the_place() if given.e0 is None else self._model_tables(given, given.e0)

    def _model_tables(self, given: Mortality, e0: float) -> list[LifeTable]:
        level = coale_demeny.level_for_e0(given.family, "both", e0)
        self.inputs.append(f"mortality: Coale-Demeny {given.family.title()}, e0 = {e0:g} for both sexes together")
        return [coale_demeny.model_table(given.family, sex, level, single_ages=True) for sex in _SEXES]

    def _tables_of_the_place(self) -> list[LifeTable]:
        if self.selection is None:
            raise UsageError("The cohort needs mortality. Give --e0, or [mortality] in the scenario, or name a place.")
        if "family" in self.scenario.mortality.model_fields_set:
            raise UsageError("A family of model tables needs a level. Give --e0 too, or leave the family out.")
        try:
            tables = {
                f"{sex}s": place_table(self.database, replace(self.selection, sex=sex), self.options, may_project=False)
                for sex in _SEXES
            }
        except MethodError as by_sex:
            try:
                tables = {"both sexes": place_table(self.database, self.selection, self.options)}
            except MethodError as error:
                raise MethodError(f"{error} Or take a model life table, with --e0.", code=error.code) from error
            self.account.note("one-table", f"One life table serves for both sexes: {by_sex.cause}")
        found = list(tables.values())
        if start := max(table.life_table.age[0] for table in found):
            raise MethodError(
                f"The place's life table starts at {start}, and children need one from birth. Give --e0.",
                code="no-child-mortality",
            )
        inputs, assumptions, fallbacks = joint_labels(tables)
        self.inputs += [*inputs, *(f"{table.title}, e0 = {table.life_table.ex[0]:.1f}" for table in found)]
        self.assumptions += assumptions
        self.fallbacks += fallbacks
        self.name = self.name or found[0].place
        return [found[0].life_table, found[-1].life_table]

    def _couples_of_the_place(self) -> FloatArray:
        if (asked := self.selection) is None:
            raise UsageError("The cohort needs ages at marriage. Name a place, or a --scenario with [marriages].")
        selection = MarriageSelection(
            [asked.place], first=asked.first, last=asked.last, marriages=self.marriages, unchecked=asked.unchecked
        )
        with marriages_of(self.database, selection) as (_, marriages):
            rows = marriages.rows
        self.name = marriages.name
        first_time = ~rows.column("bride_marital_status").where(
            lambda term: term and term.code in ("widowed", "married")
        )
        ages = combine(*(rows.column(f"{spouse}_age").map(_ages) for spouse in reversed(SPOUSES)))
        numbers = np.bincount(ages.codes, np.nan_to_num(rows.value) * first_time, len(ages.values))
        couples = np.zeros((LAST_AGE, LAST_AGE))
        for (brides, grooms), number in zip(ages.values, numbers, strict=True):
            if brides and grooms:
                couples[np.ix_(brides, grooms)] += number / len(brides) / len(grooms)
        if not couples.any():
            raise MethodError(
                f"{marriages.name}: no first marriage has both groom_age and bride_age. Add them, choose other years, "
                "or give [marriages] in a --scenario.",
                code="no-ages",
            )
        inputs, _, fallbacks = marriages.account.labels()
        self.inputs += [f"{', '.join(inputs)} ({couples.sum():,.0f} with both ages)"]
        self.fallbacks += fallbacks
        if widows := np.nansum(rows.value[~first_time]):
            self.account.note("married-before", f"{counted(widows, 'bride')} left out as married before.")
        if unaged := round(numbers.sum() - couples.sum()):
            text = f"{counted(unaged, 'marriage')} left out for want of both ages to within ten years."
            self.account.note("unknown-ages", text)
        if unaged > UNAGED_TOO_MANY * numbers.sum():
            self.account.warn(
                "many-unknown-ages", "where adults are merely of full age, those with an age are too young."
            )
        if couples.sum() < _FEW_MARRIAGES:
            self.account.warn("few-marriages", f"the ages at marriage rest on only {counted(couples.sum(), 'act')}.")
        return couples


def _ages(age: Age | None) -> range:
    if age is None or age.min_years is None or age.max_years is None:
        return range(0)
    likely = age.min_years >= YOUNGEST_SPOUSE and age.max_years < min(age.min_years + _WIDEST_CLASS, LAST_AGE)
    return range(age.min_years, age.max_years + 1) if likely else range(0)


def _given_table(sex: str, probabilities: Mapping[int, float]) -> LifeTable:
    """The last class is open, and keeps the force of mortality of the one before it."""
    age = np.array(sorted(probabilities))
    qx = np.array([probabilities[age] for age in sorted(probabilities)])
    if len(age) < 2 or age[0] != 0 or qx[-1] != 1 or not 0 < qx[-2] <= qx[:-1].max() < 1:
        raise BagdadError(
            f"mortality.{sex} needs the probability of dying in each class from age 0 on. Give 1 for the last class "
            "alone, which is open, and more than 0 for the one before it."
        )
    width = np.diff(age)
    return LifeTable.from_probabilities(age, qx, np.append(width / 2, -width[-1] / np.log1p(-qx[-2])))
