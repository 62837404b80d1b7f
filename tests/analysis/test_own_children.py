import numpy as np
import pandas as pd
import pytest

from bagdad import Bank
from bagdad.engines.age_schedules import fertility_schedule
from bagdad.engines.coale_demeny import model_table
from bagdad.errors import MethodError, UsageError
from bagdad.report.plots import draw

TFR, GROWTH, SCHEDULE = 5.0, 0.013, fertility_schedule(101, 31)
BOTH, FEMALE = (model_table("north", sex, 9, single_ages=True) for sex in ("both", "female"))


def simulated_census(women, seed=0):
    """Follow each woman and child to the census. Orphans are lodgers, and each mother heads a household."""
    random = np.random.default_rng(seed)
    age = -np.log(random.uniform(np.exp(-66 * GROWTH), 1, women)) / GROWTH
    dies_at = np.interp(random.random(women), FEMALE.lx[::-1] / 100_000, FEMALE.age[::-1])
    mother, ago = np.arange(women).repeat(13), np.tile(np.arange(13), women) + random.random(13 * women)
    then = age[mother] - ago
    born = (then < dies_at[mother]) & (random.random(len(ago)) < TFR * SCHEDULE[then.clip(0).astype(int)])
    kept = born & (random.random(len(ago)) < BOTH.survivors_at(ago) / 100_000)
    alive = np.flatnonzero((age < dies_at) & (age >= 13))
    adults = {"household": alive, "relation": "head", "sex": "female", "age": age[alive].astype(int)}
    relation = np.where(np.isin(mother[kept], alive), "child", "lodger")
    sex = random.choice(["male", "female"], len(relation))
    children = {"household": mother[kept], "relation": relation, "sex": sex, "age": ago[kept].astype(int)}
    husbands = adults | {"relation": "spouse", "sex": "male"}
    return pd.concat(map(pd.DataFrame, (adults, husbands, children))).assign(date="1800-01-01")


@pytest.fixture(scope="module")
def bank(tmp_path_factory, new_location):
    folder, census = tmp_path_factory.mktemp("census"), simulated_census(15_000)
    rounded = (census["age"] > 22) & (census["household"] % 2 == 0)
    heaped = census.assign(age=census["age"].where(~rounded, (census["age"] + 2) // 5 * 5))
    bank = Bank(new_location())
    for name, people in (("true", census), ("heaped", heaped), ("alone", census[:50].drop(columns="household"))):
        people.to_csv(folder / f"{name}.csv", index=False)
        bank.import_files(folder / f"{name}.csv", place=name, event="population")
    return bank


def test_the_fertility_of_a_simulated_census_is_recovered_within_3_per_cent(bank):
    result = bank.own_children("true/population", family="north", e0=BOTH.ex[0])
    print(f"Simulated census: TFR {result.summary['tfr']:.3f} against {TFR}")
    assert result.summary["tfr"] == pytest.approx(TFR, rel=0.03)
    by_class = result.rates.groupby("age")["rate"].mean()
    assert by_class.tolist() == pytest.approx(TFR * SCHEDULE[15:50].reshape(7, 5).mean(axis=1), abs=0.015)
    assert 5 * by_class.sum() == pytest.approx(result.summary["tfr"])
    assert result.table["year"].tolist() == list(range(1799, 1786, -1))
    assert 0 < result.table["unlinked"][0] < result.table["unlinked"][12]

    assert (result.table.eval("tfr_minus_5 > tfr > tfr_plus_5") & result.table.eval("tfr_south > tfr")).all()
    own = result.sensitivity.query("family == 'north'")
    assert own["change_per_cent"].is_monotonic_decreasing
    assert own["change_per_cent"].iloc[2] == pytest.approx(0)
    assert draw(result).axes[0].lines[0].get_ydata() == pytest.approx(result.table["tfr"])


def test_corrected_ages_bring_a_heaped_census_nearer_the_true_rates(bank):
    true, heaped, corrected = (
        bank.own_children(place, family="north", q0=BOTH.qx[0], correct_ages=correct)
        for place, correct in (("true", False), ("heaped", False), ("heaped", True))
    )
    assert corrected.summary["tfr"] == pytest.approx(TFR, rel=0.03)
    assert corrected.table["children"].tolist() == heaped.table["children"].tolist()
    misses = [(one.rates["rate"] - true.rates["rate"]).abs().mean() for one in (heaped, corrected)]
    assert misses[1] < misses[0]


def test_the_factors_of_de_santis_need_no_bank(run):
    table = run("analyse own-children-factors --e0 42.47 --format csv --plot k.svg").table
    assert table["k"][[4, 12]].tolist() == pytest.approx([1.2662, 1.2078], rel=0.015)


def test_what_is_lacking_is_named(bank):
    with pytest.raises(UsageError, match="e0= and q0="):
        bank.own_children("true")
    with pytest.raises(MethodError, match="household and relation"):
        bank.own_children("alone", e0=40)
    with pytest.raises(MethodError, match="has a census for 1800"):
        bank.own_children("alone", e0=40, year=1801)


def test_the_mother_column_links_without_relations(tmp_path):
    lines = ["date,household,person,mother,sex,age", "1800,1,1,,female,30", "1800,1,2,1,male,0", "1800,2,1,,female,30"]
    (tmp_path / "in.csv").write_text("\n".join([*lines, "1800,2,2,,female,0"]))
    bank = Bank()
    bank.import_files("in.csv", place="P", event="population")
    row = bank.own_children("p", e0=40, unchecked=True).table.iloc[0]
    assert (row["children"], row["unlinked"], row["uncorrected"]) == pytest.approx((2, 1, 1))


def test_a_census_that_missed_most_children_is_warned_of(bank, tmp_path):
    census = simulated_census(3_000)
    kept = census[(census["age"] >= 13) | (census["household"] % 4 == 0)]
    kept.to_csv(tmp_path / "few.csv", index=False)
    bank.import_files(tmp_path / "few.csv", place="few", event="population")
    for name, warned in (("true", False), ("few", True)):
        result = bank.own_children(f"{name}/population", e0=40)
        assert any(note.code == "implausible" for note in result.fallbacks) == warned
