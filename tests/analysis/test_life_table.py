"""The methods for a parish, and what all methods share."""

import json

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from bagdad import Bank
from bagdad.engines.coale_demeny import model_table
from bagdad.errors import MethodError, NotValidatedError, UsageError


def said(result):
    return " ".join([*result.assumptions, *result.fallbacks])


def burials(*ages, header="age"):
    return [f"date,{header}", *(f"1700-{1 + number % 12:02d}-15,{age}" for number, age in enumerate(ages))]


def test_the_command_gives_the_promised_columns_and_a_true_zero(counts, run):
    counts("deaths", {1700: {"0": 20, "1-4": 0, "5+": 40}})
    counts("population", {1700: {"0": 100, "1-4": 300, "5+": 2000}})
    result = json.loads(run("analyse life-table p --method rates --a0 0.3 --format json").out)
    assert list(result["rows"][0])[:9] == ["age", "width", "qx", "lx", "dx", "Lx", "Tx", "ex", "Px"]
    assert [row["qx"] for row in result["rows"]][1:] == [0, 1]
    assert result["summary"]["e0"] == pytest.approx(45.4035, abs=5e-5)
    assert result["summary"]["median_length"] == pytest.approx(5 + 50 * np.log(2 * 0.94 / 1.14))
    assert result["inputs"] == ["deaths: p/deaths", "population: p/population (1700)"]


def test_the_command_warns_of_a_constant_hazard_and_starts_at_any_age(counts, run):
    counts("deaths", {1700: {"80-84": 5, "85-89": 2, "90+": 0}})
    counts("population", {1700: {"80-84": 10, "85-89": 3, "90+": 1}})
    outcome = run("analyse life-table p --format csv")
    assert outcome.table["age"].tolist() == [80, 85]
    assert outcome.table["qx"][0] == pytest.approx(0.917915, abs=5e-7)
    assert all(words in outcome.err for words in ("hazard is taken as constant", "merged into the class 85+"))


def test_a_hole_in_the_ages_is_named(bank, counts):
    counts("deaths", {1700: {"0-4": 9, "10-59": 5, "60+": 5}})
    assert "No count takes in ages 5-9" in said(bank.life_table("p"))
    counts("population", {1700: {"0-4": 90, "10-59": 500, "60+": 50}})
    with pytest.raises(MethodError, match="ages 5-9"):
        bank.life_table("p", method="rates")
    assert "nobody in some classes" in said(bank.life_table("p"))
    assert len(bank.life_table("p", method="rates", age_classes=[0, 10, 60]).table) == 3


def test_word_classes_follow_the_model_table_and_unknown_ages_the_rest(bank, load):
    load(*burials(*["infant"] * 10, *["1"] * 2, *["70"] * 8, *[""] * 20))
    result = bank.life_table("p", age_classes=[0, 1, 5])
    level = int(said(result).split("West level ")[1].split(":")[0])
    at_0, at_1 = model_table("west", "both", level, single_ages=True).dx[:2]
    under_1 = 10 * at_0 / (at_0 + at_1)
    assert result.table["deaths"].tolist() == pytest.approx([2 * under_1, 2 * (12 - under_1), 16])
    assert all(words in said(result) for words in (": 10 deaths", "20 deaths, or 50.0%", "100% too high"))


def test_acts_that_give_only_words_get_no_finer_classes_than_the_words(bank, load):
    load(*burials(*["child"] * 10, *["adult"] * 10, "3", "37"))
    result = bank.life_table("p")
    assert result.table["age"].tolist() == [0, 15]
    assert "only 15+" in said(result)


def test_a_birth_date_gives_or_corrects_the_age(bank, load):
    acts = ["1699-06-16,", "1699-06-15,", "1660-01-01,adult", "1650-01-01,12", ",61"]
    load("date,birth_date,age", *(f"1700-06-15,{act}" for act in acts))
    table = bank.life_table("p", age_classes=range(100)).table
    assert table.query("deaths > 0")["age"].tolist() == [0, 1, 40, 50, 61]


def test_stillbirths_are_left_out_unless_asked_for(bank, load):
    load(*burials("stillborn", "0", "30", "60"))
    assert bank.life_table("p").table["qx"][0] == pytest.approx(1 / 3)
    assert "1 stillbirth left out" in said(bank.life_table("p"))
    assert bank.life_table("p", stillbirths=True).table["qx"][0] == pytest.approx(1 / 2)


def test_unknown_sex_is_shared_out_and_a_register_without_sex_is_refused(bank, load):
    load(*burials("0,f", "60,f", "60,f", "60,m", "0,", header="age,sex"))
    assert bank.life_table("p", sex="Female").table["deaths"][0] == pytest.approx(1.75)
    load(*burials("0", "60"), name="q.csv", place="Q")
    with pytest.raises(MethodError, match="does not tell the sexes apart"):
        bank.life_table("q", sex="male")


def test_growth_is_given_for_all_ages_or_each_class_or_comes_from_the_counts(bank, load):
    load(*burials("0", "50"))
    weights = np.exp([0.01 * 0.3, 0.02 * 50.5])
    by_class = bank.life_table("p", growth_rate=[0.01, 0.02], age_classes=[0, 1])
    assert by_class.table["qx"][0] == pytest.approx(weights[0] / weights.sum())
    with pytest.raises(UsageError, match="each of the 2 classes"):
        bank.life_table("p", growth_rate=[0, 0, 0], age_classes=[0, 1])
    load("year,count", "1670,1000", "1700,1350", name="souls.csv", event="population")
    estimated = bank.life_table("p")
    assert estimated.summary["growth_rate"] == pytest.approx(np.log(1.35) / 30)
    assert "rests on 30 years" in said(estimated)


def test_deaths_in_classes_give_back_their_stationary_table(bank, stationary):
    table = stationary([1700], [], single_ages=False, level=18)
    assert bank.life_table("p").summary["e0"] == pytest.approx(table.ex[0], abs=0.06)


def test_the_median_does_not_depend_on_the_classes_shown(bank, load):
    load(*burials("0", "0", "20", "70", "70"))
    result = bank.life_table("p", age_classes=[0, 5])
    assert result.summary["median_length"] == pytest.approx(20.5)
    assert "fewer than 10 years" in said(result)


def test_a_poor_necropolis_gets_its_three_warnings(bank, counts):
    counts("deaths", {"601-700": {"0-14": 8, "20-39": 9, "40+": 3, "unknown": 10}})
    result = bank.life_table("p", dying_under_5=0.4)
    assert all(words in said(result) for words in ("fewer than 40", "a third or more", "wider than ten", "40% die"))
    assert result.summary["tfr"] == pytest.approx(bank.life_table("p").summary["tfr"] * 5 / 6)


def test_intervals_are_seeded_and_narrow_with_more_deaths(bank, counts):
    for place, scale in (("P", 1), ("Q", 100)):
        counts("deaths", {1700: {"0": 20 * scale, "1-49": 30 * scale, "50+": 50 * scale}}, place)
    few, again, other, many = (
        bank.life_table(place, draws=2000, seed=seed).table.iloc[0]
        for place, seed in zip("pppq", (1, 1, 2, 1), strict=True)
    )
    assert few["ex_low"] == again["ex_low"] != other["ex_low"]
    assert few["ex_low"] < many["ex_low"] < many["ex"] < many["ex_high"] < few["ex_high"]
    assert many["qx_high"] - many["qx_low"] == pytest.approx(2 * 1.96 * np.sqrt(0.2 * 0.8 / 10_000), rel=0.1)


def test_a_gap_is_refused_until_settled_and_then_adds_no_exposure(bank, counts, run):
    counts("deaths", {year: {"0-59": 10, "60+": 10} for year in (1700, 1701, 1704)})
    counts("population", {1702: {"0-59": 900, "60+": 100}})
    with pytest.raises(NotValidatedError):
        bank.life_table("p")
    assert "Unchecked" in said(bank.life_table("p", unchecked=True))
    run("gap confirm p/deaths --all")
    result = bank.life_table("p")
    assert result.table["ex"].iloc[-1] == pytest.approx(10)
    assert "1702-1703, so those years are left out" in said(result)
    periods = bank.life_tables("p", period=2)
    assert periods.table["year"].unique().tolist() == [1700, 1704]
    assert periods.fallbacks[0].startswith("No table for 1702-1703")


def test_rates_keep_to_the_years_around_a_census_and_distant_years_are_projected(bank, stationary):
    table = stationary(range(1700, 1731), [1706], single_ages=False)
    near, far = bank.life_table("p"), bank.life_table("p", first=1720)
    assert (near.name, near.summary["method"], far.summary["method"]) == ("P, 1701-1710", "rates", "projection")
    assert far.summary["e0"] == pytest.approx(table.ex[0], abs=0.5)
    assert near.summary["e0"] == pytest.approx(table.ex[0], abs=0.1)
    assert "far from any count" in bank.life_table("p", first=1720, stillbirths=True).assumptions[0]
    assert "no count by age is near 1720-1730" in said(bank.life_table("p", method="rates", first=1720))


@pytest.mark.parametrize(
    ("options", "status", "words"),
    [
        ("--method halley", 2, "Choose from"),
        ("--method rates --growth-rate 0", 2, "goes only with"),
        ("--growth-rate 5", 2, "0.005"),
        ("--growth-rate nan", 2, "0.005"),
        ("--age-classes 5,1", 2, "rising order"),
        ("--age-classes 0-4", 2, "as in 0,1,5"),
        ("--draws 1", 2, "--draws"),
        ("--period 0", 2, "one year or more"),
        ("--a0 1", 2, "fractions"),
        ("--from 1800", 1, "nothing in the years"),
        ("--start-age 90", 1, "Nobody died at age 90"),
        ("--method rates", 1, "no population by age"),
        ("--method becker", 1, "no population by age"),
        ("--method necropolis --age-classes 7", 1, "starts at 7"),
    ],
)
def test_bad_requests_say_what_to_do(load, run, options, status, words):
    load(*burials("0", "60"))
    assert words in run(f"analyse life-table p {options}", status=status).err


AGES = st.sampled_from(["0", "3 mo", "4", "infant", "child", "adult", "20-39", "47", "80+", "104", "stillborn", ""])


@pytest.mark.trial
@settings(max_examples=10, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.lists(AGES, min_size=1, max_size=14), st.lists(AGES, min_size=1, max_size=14))
def test_a_handful_of_acts_gives_a_sound_table_or_a_refusal(tmp_path_factory, new_location, deaths, people):
    folder = tmp_path_factory.mktemp("bank")
    bank = Bank(new_location())
    for event, lines in (("burials", burials(*deaths)), ("census", ["date,age", *(f"1700,{age}" for age in people)])):
        (file := folder / f"{event}.csv").write_text("\n".join(lines))
        bank.import_files(file, place="P", event=event, **({"covers": (1700, 1700)} if event == "burials" else {}))
    for options in ({}, {"method": "rates", "age_classes": [0, 15]}, {"method": "deaths"}, {"method": "necropolis"}):
        try:
            table = bank.life_table("p", draws=20, unchecked=True, **options).table
        except MethodError:
            assert options != {"method": "deaths"} or set(deaths) <= {"stillborn", ""}
            continue
        assert np.isfinite(table.drop(columns="width")).all(axis=None)
        assert table["qx"].between(0, 1).all()
        assert table["lx"].is_monotonic_decreasing
        assert table["dx"].sum() == pytest.approx(100_000)
