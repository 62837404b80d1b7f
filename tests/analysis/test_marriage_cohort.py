"""The cohort's inputs, from a scenario and from a simulated parish, and its tables."""

import re
from pathlib import Path

import numpy as np
import pytest

from bagdad.errors import BagdadError, MethodError

ONE_PAIR = {"marriages": {"20": {"30": 1}}}


def test_the_scenario_of_the_docs_needs_no_bank(root, bank, run):
    page = (root / "docs" / "methods" / "marriage-cohort.md").read_text(encoding="utf-8")
    Path("italy.toml").write_text(re.search("```toml\n(.*?)```", page, re.DOTALL)[1])
    states = run("analyse marriage-cohort --scenario italy.toml --format csv --plot cohort.svg").table
    assert states[["couples", "widowers", "widows", "extinct"]].sum(axis=1).to_numpy() == pytest.approx(100_000)
    assert not bank.exists()

    estimate = bank.marriage_cohort(scenario="italy.toml")
    by_bride = estimate.fertility.groupby(estimate.fertility["age_at_marriage"] == "all")["births"].sum()
    assert by_bride.tolist() == pytest.approx([states["births"].sum()] * 2)
    assert estimate.children["children"].sum() == pytest.approx(estimate.orphans["children"].sum())
    assert estimate.widows["fatherless"].sum() == pytest.approx(estimate.orphans["mother_only"].sum())
    assert estimate.widows.query("age < 65")["widowed"].sum() == pytest.approx(1e5 * estimate.summary["widowed_by_65"])
    quoted = "{widowed_by_65:.0%} are widowed by 65, after {mean_duration_at_widowhood:.1f} years"
    assert quoted.format(**estimate.summary) in " ".join(page.split())
    assert bank.marriage_cohort(scenario="italy.toml", interval=21).table["births"].sum() < states["births"].sum()


def test_own_probabilities_and_schedules_are_followed(bank):
    tables = {"female": {0: 0, 60: 0.5, 80: 1}, "male": {0: 0, 30: 0.2, 40: 0.5, 80: 1}}
    again = {"probability": {20: 0.5, 30: 0}, "months": {20: 24}}
    estimate = bank.marriage_cohort(
        scenario=ONE_PAIR | {"mortality": tables, "remarriage": again, "fertility": {25: 1, 30: 0}}, size=100
    )
    table = estimate.table
    assert table.loc[10, ["couples", "widows", "widowers", "remarried"]].tolist() == pytest.approx([80, 20, 0, 8])
    assert table["remarriages"].sum() == pytest.approx(10)
    assert np.flatnonzero(table["births"]).tolist() == [5, 6, 7, 8, 9]


def test_the_bank_gives_the_ages_at_marriage_and_the_life_table(bank, load, stationary):
    table = stationary(range(1800, 1803), [1800, 1803], single_ages=False)
    acts = [
        "1800,30,20,",
        "1801,30,20,single",
        "1801,30-31,25,",
        "1802,40,35,widow",
        "1802,full age,20,",
        "1802,70,60,",
    ]
    load("date,groom_age,bride_age,bride_marital_status", *acts, event="marriages", name="m.csv")
    estimate = bank.marriage_cohort("P", size=3)

    def alive(age):
        return np.divide(*table.survivors_at(np.array([age + 10, age])))

    couples = 2 * alive(20) * alive(30) + alive(25) * (alive(30) + alive(31)) / 2
    assert estimate.table["couples"][10] == pytest.approx(couples, rel=1e-3)
    notes = " ".join(estimate.fallbacks)
    for words in ("1 bride left out", "1 marriage left out", "over 50", "serves for both sexes", "No widow remarries"):
        assert words in notes
    assert bank.marriage_cohort("P", scenario=ONE_PAIR).summary["brides_mean_age"] == 20
    assert "Coale-Demeny North" in bank.marriage_cohort("P", family="north", e0=30).inputs[1]


def test_each_sex_has_its_own_table_where_the_burials_tell_them_apart(bank, load):
    deaths = {"female": (40, 10, 10, 40), "male": (40, 10, 30, 20)}
    lines = (
        f"1800,{sex},{age},{10 * n}"
        for sex in deaths
        for age, n in zip(("0", "1-19", "20-59", "60+"), deaths[sex], strict=True)
    )
    load("year,sex,age,count", *lines)
    at_20 = bank.marriage_cohort("P", scenario={"marriages": {"20": {"20": 1}}}, size=1).table.iloc[40]
    assert at_20[["couples", "widows", "widowers"]].tolist() == pytest.approx([0.8 * 0.4, 0.8 * 0.6, 0.2 * 0.4])
    growing = bank.marriage_cohort("P", scenario={"marriages": {"20": {"20": 1}}}, size=1, growth_rate=0.01)
    assert growing.table["couples"][40] > at_20["couples"]


def test_a_missing_input_is_named(bank, load, run):
    assert "Name a place, or a --scenario" in run("analyse marriage-cohort", status=2).err
    assert "--interval cannot be 16" in run("analyse marriage-cohort --interval 16", status=2).err
    load("date,groom_age", "1800,25", event="marriages")
    with pytest.raises(MethodError, match="both groom_age and bride_age"):
        bank.marriage_cohort("P")
    with pytest.raises(MethodError, match=r"no series of deaths.*e0="):
        bank.marriage_cohort("P", scenario=ONE_PAIR)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("intervall = 18", 'Did you mean "interval"'),
        ("lift = 2", "lift cannot be 2"),
        ("[marriages]\n24-20 = { 30 = 1 }", "the younger first"),
        ("[marriages]\n20 = { 30 = -1 }", r"marriages\.20\.30 cannot be -1"),
        ("[marriages]\n20 = { 30 = 1 }\n[mortality]\nfemale = { 0 = 0.2, 5 = 1 }", "both female and male"),
        ("[marriages]\n20 = { 30 = 1 }\n[mortality]\nfemale = { 5 = 1 }\nmale = { 5 = 1 }", "from age 0"),
        ("[remarriage]\nprobability = { 20 = 0.5 }", r"remarriage\.months is missing"),
    ],
)
def test_a_fault_in_a_scenario_is_named(bank, text, words):
    Path("s.toml").write_text(text)
    with pytest.raises(BagdadError, match=words):
        bank.marriage_cohort(scenario="s.toml")
