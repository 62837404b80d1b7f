import numpy as np
import pytest

from bagdad.engines.age_schedules import fertility_schedule
from bagdad.engines.balance import Accounts
from bagdad.engines.brass import brass_table, general_standard
from bagdad.engines.coale_demeny import ABRIDGED_AGES, FAMILIES, model_table
from bagdad.engines.cohort_sizes import best_start
from bagdad.engines.inverse_projection import AgeClassCount, DeathsByAge, Evidence, inverse_projection
from bagdad.engines.life_table import LifeTable
from bagdad.engines.mortality_model import coale_demeny_model
from bagdad.engines.projection_draws import draw_projections
from bagdad.engines.resampling import interval
from bagdad.engines.simulated_history import simulate_history
from bagdad.engines.stable import people_per_birth
from bagdad.errors import MethodError

WEST, AGES = coale_demeny_model("west"), np.arange(101)
THREE, SINGLE = np.array([0, 5, 50]), np.arange(91)


def forward(tables, tfr=5.0):
    """Project 10,000 people through known life tables, and return the start, the births and the deaths by age."""
    people = people_per_birth(tables[0], 0.005)
    start = people = 10_000 * people / people.sum()
    births, deaths = [], []
    for table in tables:
        births.append(tfr / 2 * people @ fertility_schedule(101, 32))
        staying = np.exp(-1 / table.ex[-1])
        before = people * (1 - np.append(table.lx[1:] / table.Lx[:-1], staying))
        reaching = np.append(births[-1], (people - before)[:-1])
        after = reaching * (1 - np.append((table.Lx / table.lx)[:-1], table.ex[-1] * (1 - staying)))
        deaths.append(before + after)
        people = reaching - after + (AGES == 100) * people[-1] * staying
    return start, np.array(births), np.array(deaths), people


def back(start, births, deaths, classes=None, model=WEST):
    evidence = None if classes is None else Evidence(DeathsByAge(AGES, deaths).regrouped(classes))
    zeros = np.zeros(len(births))
    return inverse_projection(start, births, deaths.sum(axis=1), zeros, model, first_year=1700, evidence=evidence)


def in_a_crisis(ages, times):
    table = WEST.table(8)
    return LifeTable.from_probabilities(AGES, 1 - (1 - table.qx) ** np.where(ages, times, 1), table.ax)


@pytest.mark.parametrize(
    ("crisis", "classes"),
    [
        (in_a_crisis(AGES < 5, 2.5), THREE),
        (in_a_crisis(AGES >= 15, 2), THREE),
        (in_a_crisis((AGES >= 15) & (AGES < 50), 4), np.array([0, 15, 50])),  # 0, 5, 50 would remove only half
    ],
)
def test_three_classes_remove_four_fifths_of_lees_error_in_a_crisis_of_children_or_of_adults(crisis, classes):
    tables = [WEST.table(8)] * 5 + [crisis] * 2 + [WEST.table(8)] * 13
    *sources, _ = forward(tables)
    lee, rosina = (np.abs(back(*sources, edges).e0 - [one.ex[0] for one in tables]).mean() for edges in (None, classes))
    assert lee > 0.3
    assert rosina < 0.2 * lee


def test_one_class_is_lees_method():
    *sources, _ = forward([WEST.table(8), in_a_crisis(AGES < 5, 3), WEST.table(9)])
    one = back(*sources, np.array([0]))
    survivors = np.append(sources[1][1], one.population_by_age[1]) * WEST.cohort_survival(one.level[1])
    assert one.population_by_age[2, :100] == pytest.approx(survivors[:100])
    assert one.population_by_age == pytest.approx(back(*sources).population_by_age, rel=1e-12)


@pytest.mark.parametrize(("family", "classes"), [("west", None), ("west", THREE), ("south", SINGLE)])
def test_a_population_projected_forward_is_recovered(family, classes):
    tables = [coale_demeny_model(family).table(level) for level in (8, 3, 6.5, 12, 8, 1, 9, 10)]
    *sources, end = forward(tables)
    result = back(*sources, classes)
    near = 1e-6 if family == "west" else 0.01  # single ages leave the model only the infants' share of their year
    assert result.e0 == pytest.approx([table.ex[0] for table in tables], rel=near / 4)
    assert result.population_by_age[-1, :90] == pytest.approx(end[:90], rel=near)


@pytest.mark.parametrize("classes", [THREE, ABRIDGED_AGES[:-3], SINGLE])
def test_every_class_total_is_met_through_a_plague(classes):
    start, births, deaths, _ = forward([WEST.table(8), in_a_crisis(AGES < 40, 40), WEST.table(12)])
    for year, born, died in zip(back(start, births, deaths, classes).years, births, deaths, strict=True):
        lower, upper = year.solution.mortality.triangles(year.people, np.array([born]))
        assert np.add.reduceat((lower + upper)[0], classes) == pytest.approx(np.add.reduceat(died, classes), rel=1e-9)
        assert year.people_after.sum() == pytest.approx(year.people.sum() + born - died.sum())
        assert (year.people_after >= 0).all()


def test_more_deaths_than_people_in_a_class_are_refused_by_year_and_class():
    start, births, deaths, _ = forward([WEST.table(8)] * 3)
    deaths[1, 2] = 2500
    with pytest.raises(MethodError, match=r"1701 cannot be solved: .* at ages 0-4"):
        back(start, births, deaths, THREE)


def test_a_small_parish_with_empty_classes_and_too_few_old_people_has_a_finite_table():
    start, births, deaths, _ = forward([WEST.table(8)] * 2)
    deaths[0, 5:], deaths[1, 90] = 0, 50
    result = back(start, births, deaths, SINGLE)
    assert result.life_tables.qx[0, 5:90].max() == 0
    assert np.isfinite(result.e0).all()
    assert [year.overstated for year in result.years] == [False, True]
    assert result.population[-1] == pytest.approx(10_000 + births.sum() - deaths.sum())


@pytest.mark.parametrize(
    "table", [model_table("east", "male", 5), brass_table(general_standard(), 0.3, 1.3).regrouped(np.arange(5, 70, 5))]
)
def test_any_life_table_becomes_a_level_of_the_model(table):
    level = WEST.level_with(table.ex[0], at_age=table.age[0])
    own = WEST.through(table).table(level).regrouped(table.age)
    assert own.lx == pytest.approx(table.lx)
    assert own.ex[-1] == pytest.approx(table.ex[-1])


def reconstructed(history, classes, censuses=None, *, from_deaths=True):
    times = np.arange(0, len(history.births) + 1, 10)
    deaths, exact = history.deaths.sum(axis=1), np.zeros((2, len(history.births)))
    accounts = Accounts(history.births, deaths, times, history.people.sum(axis=1)[times], slice(0, len(deaths)), exact)
    finest, flows = DeathsByAge(AGES, history.deaths), accounts.balanced()
    evidence = Evidence(None if classes is None else finest.regrouped(classes), censuses or {})
    start, evidence = best_start(flows, WEST, evidence, finest if from_deaths and classes is not None else None)
    return inverse_projection(start.people, *flows[:3], WEST, evidence=evidence), start, evidence, accounts


def test_later_deaths_or_a_later_census_correct_the_start():
    history = simulate_history(5, 500_000, 40, "north")
    census = [AgeClassCount(age, age, people) for age, people in enumerate(history.people[20])]
    stable, by_deaths, by_census = (
        np.abs(np.add.reduceat(start.people - history.people[0], AGES[:91:5])).sum()
        for _, start, *_ in (
            reconstructed(history, THREE, from_deaths=False),
            reconstructed(history, THREE),
            reconstructed(history, THREE, {20: census}),
        )
    )
    assert by_deaths < 0.7 * stable
    assert by_census < 0.4 * stable


def test_later_deaths_keep_single_ages_from_drifting_under_migration():
    history = simulate_history(1, 500_000, 90, "north", migration=0.005)
    free, held = (reconstructed(history, SINGLE, from_deaths=used)[0] for used in (False, True))
    assert np.abs(held.e0 - history.e0).mean() < min(0.25, np.abs(free.e0 - history.e0).mean())
    assert held.population == pytest.approx(free.population)


@pytest.mark.parametrize("classes", [None, THREE])
def test_the_intervals_cover_the_truth_when_the_family_and_the_start_are_hidden(classes):
    covered, models = [], [coale_demeny_model(family) for family in FAMILIES]
    for seed in range(100, 112):
        history = simulate_history(seed, (1_000, 5_000, 50_000)[seed % 3], 20, FAMILIES[seed % 4], migration=0.002)
        central, start, evidence, accounts = reconstructed(history, classes)
        random = np.random.default_rng(0)
        flows = accounts.drawn(120, random)
        drawn = draw_projections(central, start.doubt, flows, models, evidence, childbearing_age=32, random=random)
        low, high = interval(drawn["e0"])
        covered += ((low <= history.e0) & (history.e0 <= high)).tolist()
    assert 0.85 <= np.mean(covered) <= 0.99
