"""The model in quarters against simulated lives, drawn one by one in continuous time."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bagdad.engines.coale_demeny import model_table
from bagdad.engines.life_table import LifeTable
from bagdad.engines.marriage_cohort import PARENTS, Regime, follow_cohort, natural_fertility

COUPLES = 100_000
PAIRS = {(18, 25): 0.3, (24, 22): 0.2, (24, 45): 0.3, (38, 40): 0.2}


def regime(pairs=PAIRS, level=5, **changes):
    couples = np.zeros((100, 100))
    for ages, share in pairs.items():
        couples[ages] = share
    tables = (model_table("south", sex, level, single_ages=True) for sex in ("female", "male"))
    remarriage, wait = np.repeat([0.8, 0.4, 0.1], [30, 15, 1]), np.repeat([1.1, 3.0], [35, 1])
    return replace(Regime(couples, *tables, natural_fertility(), 0.6, 0.6, 6, remarriage, wait), **changes)


def draw_lives(given, random):
    """Return each couple's times of death and of remarriage, and each child's couple, birth and death."""

    def years_left(table, age):
        alive = np.interp(age, table.age, table.lx)
        return np.interp(-alive * random.random(len(age)), -table.lx, table.age) - age

    bride, groom = np.array(list(PAIRS))[random.choice(len(PAIRS), COUPLES, p=list(PAIRS.values()))].T
    wife_dies, husband_dies = years_left(given.female, bride), years_left(given.male, groom)
    age = bride + husband_dies
    wedding = husband_dies + np.where(age < 35, 1.1, 3.0)
    willing = random.random(COUPLES) < np.select([age < 30, age < 45], [0.8, 0.4], 0.1)
    remarries = np.where(willing & (wedding < wife_dies), wedding, np.inf)

    # Chances come at one a year, and each is taken with the hazard as its probability.
    couple, clock, mothers, births = np.arange(COUPLES), np.full(COUPLES, 0.75), [], []
    while len(couple):
        clock = clock + random.exponential(size=len(couple))
        able = (clock < wife_dies[couple]) & (clock - 0.75 < husband_dies[couple]) & (bride[couple] + clock < 50)
        couple, clock = couple[able], clock[able]
        f = given.fertility[(bride[couple] + clock).astype(int)]
        hazard = (f + given.lift * f * (1 - f)) * np.exp(-given.decay * clock / (50 - bride[couple]))
        bears = random.random(len(couple)) < hazard
        mothers.append(couple[bears])
        births.append(clock[bears])
        clock = clock + bears * given.interval / 4
    mother, born = np.concatenate(mothers), np.concatenate(births)
    at_birth, boy = np.zeros(len(born)), random.random(len(born)) < 0.52
    dies = born + np.where(boy, years_left(given.male, at_birth), years_left(given.female, at_birth))
    return bride, wife_dies, husband_dies, remarries, mother, born, dies


@pytest.mark.parametrize(
    "changes", [{"interval": 5, "lift": 0.8, "decay": 0.4}, {"interval": 7, "lift": 0.4, "decay": 0.8}]
)
def test_births_widows_and_orphans_agree_with_lives_drawn_one_by_one(changes):
    cohort = follow_cohort(regime(**changes))
    bride, wife_dies, husband_dies, remarries, mother, born, dies = draw_lives(
        regime(**changes), np.random.default_rng(0)
    )

    def agrees(expected, of_each_couple, what):
        error = np.sqrt(max(of_each_couple.var(), expected * (1 - expected)) / COUPLES)
        assert of_each_couple.mean() == pytest.approx(expected, abs=4 * error), what

    def children(which):
        return np.bincount(mother[which], minlength=COUPLES)

    agrees(cohort.births.sum(), children(born > 0), "births")
    agrees(cohort.widowed.sum(), husband_dies < wife_dies, "widowed")
    agrees(cohort.remarriages.sum(), remarries < np.inf, "remarriages")
    agrees(cohort.years_married.sum(), np.minimum(wife_dies, husband_dies), "years married")
    for row, age in enumerate(cohort.bride_ages):
        agrees(cohort.births[row].sum(), children(bride[mother] == age), ("births to brides of", age))
    for year in (1, 2, 5, 10, 20, 35):
        she, he = wife_dies > year, husband_dies > year
        states = {"couples": she & he, "widows": she & ~he, "widowers": he & ~she, "extinct": ~she & ~he}
        for name, flags in (states | {"remarried": she & (remarries < year)}).items():
            agrees(getattr(cohort, name)[:, year].sum(), flags, (name, year))
        agrees(cohort.births[:, year - 1].sum(), children(np.ceil(born) == year), ("births", year))
        growing_up = (born < year) & (year < born + 15) & (dies > year)
        homes = (*states.values(), she & (remarries < year))
        for kind, expected, home in zip(PARENTS, cohort.children[:, :, year].sum(axis=1), homes, strict=True):
            agrees(expected.sum(), children(growing_up & home[mother]), (kind, year))
            agrees(expected[:3].sum(), children(growing_up & home[mother] & (year < born + 3)), (kind, year, "under 3"))


@settings(max_examples=15)
@given(
    st.dictionaries(st.tuples(st.integers(10, 50), st.integers(14, 90)), st.floats(0.5, 1e5), min_size=1, max_size=5),
    st.integers(1, 25),
)
def test_the_four_states_always_sum_to_the_cohort(pairs, level):
    cohort = follow_cohort(regime(pairs, level))
    states = np.array([cohort.couples, cohort.widowers, cohort.widows, cohort.extinct])
    assert states.sum(axis=(0, 1)) == pytest.approx(sum(pairs.values()), rel=1e-12)
    assert min(states.min(), cohort.children.min(), (cohort.widows - cohort.remarried).min()) > -1e-9


def test_without_deaths_or_decay_births_come_at_the_interval_plus_the_mean_wait():
    immortal = LifeTable(np.array([0, 300]), np.array([1e5, 1e5]), np.array([3e7, 1e5]))
    cohort = follow_cohort(
        regime({(15, 20): 1}, female=immortal, male=immortal, fertility=np.array([0.5]), lift=0, decay=0)
    )
    assert cohort.births[0, 0] == pytest.approx(1 - np.exp(-0.5 / 4))  # only the last quarter of the first year
    assert cohort.births[0, 30] == pytest.approx(1 / (1.5 + 1 / 0.5), rel=1e-3)
    assert not cohort.births[0, 35:].any()
