"""A simulated cohort of first marriages, as tables."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.cohort_scenario import Scenario, by_single_age
from bagdad.analysis.marriages.cohort_inputs import CohortInputs
from bagdad.engines.arrays import FloatArray, IntArray, ratio
from bagdad.engines.marriage_cohort import (
    END_OF_CHILDHOOD,
    END_OF_FERTILITY,
    LAST_AGE,
    PARENTS,
    Cohort,
    Regime,
    follow_cohort,
    natural_fertility,
)

_BY_DURATION = ("couples", "widowers", "widows", "extinct", "remarried", "births", "widowed", "remarriages")
_LAST_WITH_A_CHILD = END_OF_FERTILITY + END_OF_CHILDHOOD
_TRIED = {"lift": (0.4, 0.8), "decay": (0.4, 0.8), "interval": (15, 21)}  # by the model's authors


@dataclass(frozen=True)
class MarriageCohort(Estimate):
    """`table` and `children` are by duration, `widows` by the woman's age, and `orphans` by the child's."""

    fertility: pd.DataFrame
    widows: pd.DataFrame
    children: pd.DataFrame
    orphans: pd.DataFrame


def marriage_cohort(inputs: CohortInputs) -> MarriageCohort:
    scenario = inputs.scenario
    couples = inputs.couples()
    female, male = inputs.life_tables()
    again = scenario.remarriage
    regime = Regime(
        couples=scenario.size * couples,
        female=female,
        male=male,
        fertility=by_single_age(scenario.fertility, before=0) if scenario.fertility else natural_fertility(),
        lift=scenario.lift,
        decay=scenario.decay,
        interval=scenario.interval // 3,
        remarriage=by_single_age(again.probability if again else {0: 0}),
        wait=by_single_age(again.months if again else {0: 0}) / 12,
    )
    cohort = follow_cohort(regime)
    duration = np.arange(cohort.couples.shape[1])
    ages = cohort.bride_ages[:, None] + duration
    by_duration = dict(zip(PARENTS, cohort.children.sum(axis=(1, 3)), strict=True))
    by_age = dict(zip(PARENTS, cohort.children.sum(axis=(1, 2)), strict=True))
    children = _with_orphans(pd.DataFrame({"duration": duration, **by_duration}))
    account = _account_of(scenario)
    return MarriageCohort(
        "marriage-cohort",
        f"{scenario.name or inputs.name or 'Scenario'}: simulated cohort of {scenario.size:,.0f} first marriages",
        pd.DataFrame({"duration": duration, **{name: getattr(cohort, name).sum(axis=0) for name in _BY_DURATION}}),
        (
            *inputs.inputs,
            f"potential fertility: {'the scenario' if scenario.fertility else 'Coale and Trussell (1974)'}",
        ),
        (*account.assumptions, *inputs.assumptions),
        (*inputs.fallbacks, *account.fallbacks),
        summary=_summary(cohort, ages, scenario.size),
        fertility=_fertility(cohort, ages),
        widows=_widows(cohort, ages),
        children=children[duration <= _LAST_WITH_A_CHILD - cohort.bride_ages[0]],
        orphans=_with_orphans(pd.DataFrame({"age": np.arange(END_OF_CHILDHOOD), **by_age})),
    )


def _account_of(scenario: Scenario) -> Account:
    account = Account()
    account.assume(
        "independent-deaths",
        "Spouses die independently, and only death ends a marriage. Nobody is conceived before it.",
    )
    account.assume(
        "birth-hazard",
        f"Births are {scenario.interval} months apart or more. Potential fertility is a yearly hazard, with a lift "
        f"a = {scenario.lift:g} and a decay k = {scenario.decay:g}.",
    )
    account.assume(
        "children",
        "52% of births are boys. Children die by their parents' tables. Births of second marriages are not counted.",
    )
    for name, (low, high) in _TRIED.items():
        value = getattr(scenario, name)
        if not low <= value <= high:
            text = f"{name} = {value:g} is outside the range that the model's authors tried, {low:g} to {high:g}."
            account.warn("untried-parameter", text)
    if not scenario.remarriage:
        account.note("no-remarriage", "No widow remarries. Give [remarriage] in a --scenario.")
    return account


def _summary(cohort: Cohort, ages: IntArray, size: float) -> dict[str, float | str]:
    early = cohort.widowed * (ages < _LAST_WITH_A_CHILD)
    return {
        "brides_mean_age": float(cohort.couples[:, 0] @ cohort.bride_ages / size),
        "births_per_marriage": float(cohort.births.sum() / size),
        "widowed_by_65": float(early.sum() / size),
        "mean_duration_at_widowhood": float(ratio((early * (ages - ages[:, :1] + 0.5)).sum(), early.sum(), np.nan)),
        "widows_remarrying": float(ratio(cohort.remarriages.sum(), cohort.widowed.sum(), np.nan)),
    }


def _with_orphans(table: pd.DataFrame) -> pd.DataFrame:
    living = table[list(PARENTS[:4])].sum(axis=1).to_numpy()
    return table.assign(children=living, orphaned=1 - ratio(table["both_parents"].to_numpy(), living, np.nan))


def _fertility(cohort: Cohort, ages: IntArray) -> pd.DataFrame:
    """Return marital fertility in classes of five years, for all brides and by their age at marriage."""
    fertile = ages < END_OF_FERTILITY
    married_at = np.broadcast_to(ages[:, :1] // 5 * 5, ages.shape)[fertile]
    cells = pd.DataFrame(
        {
            "age_at_marriage": [f"{age}-{age + 4}" for age in married_at],
            "age": ages[fertile] // 5 * 5,
            "births": cohort.births[fertile],
            "years_married": cohort.years_married[fertile],
        }
    )
    table = pd.concat([cells, cells.assign(age_at_marriage="all")]).groupby(["age_at_marriage", "age"]).sum()
    return table.assign(rate=table["births"] / table["years_married"]).reset_index()


def _widows(cohort: Cohort, ages: IntArray) -> pd.DataFrame:
    def by_age(numbers: FloatArray) -> FloatArray:
        return np.asarray(np.bincount(ages.ravel(), numbers.ravel())[ages.min() : LAST_AGE + 1], dtype=np.float64)

    widows = by_age(cohort.widows)
    fatherless = by_age(cohort.children[PARENTS.index("mother_only")].sum(axis=2))
    return pd.DataFrame(
        {
            "age": np.arange(ages.min(), LAST_AGE + 1),
            "wives": by_age(cohort.couples),
            "widows": widows,
            **{name: by_age(getattr(cohort, name)) for name in ("remarried", "widowed", "remarriages")},
            "fatherless": fatherless,
            "orphans_per_widow": ratio(fatherless, widows * (widows > 1e-9 * cohort.couples[:, 0].sum()), np.nan),
        }
    )
