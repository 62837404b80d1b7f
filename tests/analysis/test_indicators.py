"""Each indicator on a small, invented case whose arithmetic is in the test."""

import numpy as np
import pytest
from scipy import stats

from bagdad.analysis.indicators.definitions import DEFINITIONS
from bagdad.engines import intervals, nuptiality
from bagdad.errors import MethodError, UsageError


def rows_of(estimate):
    return estimate.table.set_index("indicator")


def codes_of(estimate):
    return {note.code for note in estimate.fallbacks}


@pytest.fixture
def yearly(load):
    def yearly(event, counts, place="P", first=1700):
        lines = (f"{year},{count}" for year, count in enumerate(counts, first))
        load("year,count", *lines, name=f"{place}-{event}.csv", event=event, place=place)

    return yearly


@pytest.fixture
def acts(load):
    """Import acts of 1700, spread over its months. `{date}` in a line is the act's month."""

    def acts(event, header, lines):
        months = [f"1700-{number % 12 + 1:02d}" for number in range(len(lines))]
        dated = sorted(f"{month}-20,{line.format(date=month)}" for month, line in zip(months, lines, strict=True))
        load(f"date,{header}", *dated, name=f"{event}.csv", event=event, covers=(1700, 1700))

    return acts


def test_the_rates(bank, load, yearly):
    yearly("births", [40, 44])
    yearly("deaths", [30, 33])
    yearly("marriages", [10, 11])
    load("year,count", "1700,1000", "1702,1100", event="population")  # 1,025 and 1,075 at mid-year
    result = bank.indicators("p")
    rows = rows_of(result)
    expected = {
        "birth_rate": 40,
        "death_rate": 30,
        "marriage_rate": 10,
        "natural_increase": 10,
        "births_per_marriage": 4,
    }
    assert rows["value"].to_dict() == pytest.approx(expected)
    assert rows["events"].tolist() == [84, 63, 21, 147, 21]
    exact = stats.chi2.ppf([0.025, 0.975], [168, 170]) / 2 / 2.1
    assert rows.loc["birth_rate", ["low", "high"]].tolist() == pytest.approx(exact)
    assert rows.loc["natural_increase", "high"] == pytest.approx((21 + 1.96 * 147**0.5) / 2.1, rel=1e-4)
    lacking = " ".join(note for note in result.fallbacks if note.code == "lacking")
    assert all(name in lacking for name in DEFINITIONS if name not in expected)


def test_the_baptisms(bank, acts):
    lines = ["M,legitimate,live,{date}-18"] * 10 + ["F,legitimate,live,{date}-15"] * 6
    lines += ["M,illegitimate,live,{date}-10"] * 2 + ["F,illegitimate,live,", "F,foundling,live,"]
    lines += ["F,,live,", "F,,live,", ",,live,", "M,legitimate,stillborn,{date}-20"]
    acts("baptisms", "sex,legitimacy,vitality,birth_date", lines)
    rows = rows_of(bank.indicators("p", unchecked=True))
    expected = {"sex_ratio": 120, "illegitimate_share": 3 / 20, "foundling_share": 1 / 20, "stillborn_share": 1 / 24}
    assert rows["value"].to_dict() == pytest.approx(expected | {"days_to_baptism": 2})
    assert rows["events"].tolist() == [22, 20, 20, 24, 18]
    assert rows["unstated"].tolist() == [1, 3, 3, 0, 5]
    wilson = stats.binomtest(3, 20).proportion_ci(method="wilson")
    assert rows.loc["illegitimate_share", ["low", "high"]].tolist() == pytest.approx(list(wilson))


def test_marked_exceptions_alone_give_no_share(bank, acts):
    acts("baptisms", "sex,legitimacy", ["M,", "F,"] * 11 + ["F,illegitimate"] * 2)
    assert rows_of(bank.indicators("p", unchecked=True)).index.tolist() == ["sex_ratio"]


def test_the_children(bank, acts, yearly):
    yearly("births", [100])
    ages = ["3 days"] * 4 + ["2 weeks"] * 2 + ["5 months"] * 6 + ["0"] * 4 + ["2"] * 8 + ["60"] * 16
    acts("burials", "age", [*ages, *[""] * 10, "stillborn"])
    rows = rows_of(bank.indicators("p", unchecked=True))
    # The ten without an age raise each class by a quarter: 20 infants and 10 children.
    # Half of the infants with a fine age are neonatal.
    assert rows["value"].to_dict() == pytest.approx({"q0": 20 / 100, "q1_4": 10 / 80, "neonatal": 10 / 100})
    assert rows.loc["q0", "unstated"] == 10
    assert set(rows["doubt"]) == {"many-unknown-ages"}


def test_a_class_of_all_children_gives_no_infant_mortality(bank, counts, yearly):
    yearly("births", [100])
    counts("deaths", {1700: {"0-9": 40, "10+": 40}})
    with pytest.raises(MethodError, match="No q0"):
        bank.indicators("p", only="q0")


def test_the_marriages(bank, acts):
    lines = ["24,single,20,single"] * 6 + ["30,single,23,single"] * 3 + ["21+,single,40,widowed"] * 2
    lines += ["50,widowed,21+,single", "33,,26,"]
    acts("marriages", "groom_age,groom_marital_status,bride_age,bride_marital_status", lines)
    rows = rows_of(bank.indicators("p", unchecked=True))
    assert rows["value"].tolist() == pytest.approx([26.5, 21.5, 1 / 12, 2 / 12])
    assert rows["events"].tolist() == [9, 9, 12, 12]
    assert rows["unstated"].tolist() == [2, 1, 1, 1]
    assert rows.loc["first_marriage_age_men", "high"] == pytest.approx(26.5 + 2.306 * 3 / 3, abs=1e-3)


def test_the_census(bank, load):
    single = {"F": [10, 6, 3, 2, 1, 1, 1, 1], "M": [10, 9, 5, 3, 2, 2, 2, 0]}  # of ten, at 15-19 to 50-54
    people = [
        f"{sex},{17 + 5 * group},{'single,servant' if number < unmarried else 'married,head'}"
        for sex, by_age in single.items()
        for group, unmarried in enumerate(by_age)
        for number in range(10)
    ]
    lines = (f"1700-07-01,{number // 4},{person}" for number, person in enumerate(people))
    load("date,household,sex,age,marital_status,relation", *lines, event="population")
    births = ("year,sex,legitimacy,count", "1700,M,legitimate,9", "1700,F,illegitimate,1")
    load(*births, name="b.csv", event="births", scheme="counts-sex-legitimacy")
    values = rows_of(bank.indicators("p", unchecked=True))["value"]
    all_women = 10 * (0.300 + 0.550 + 0.502 + 0.447 + 0.406 + 0.222 + 0.061)
    wives = 4 * 0.550 + 7 * 0.502 + 8 * 0.447 + 9 * (0.406 + 0.222 + 0.061)
    expected = {
        "smam_women": (15 + 5 * 2.4 - 50 * 0.1) / 0.9,
        "smam_men": (15 + 5 * 3.3 - 50 * 0.1) / 0.9,
        "never_married_women": 0.1,
        "never_married_men": 0.1,
        "household_size": 4,
        "servant_share": (25 + 33) / 160,
        "if": 10 / all_women,
        "ig": 9 / wives,
        "im": wives / all_women,
    }
    assert values[list(expected)].to_dict() == pytest.approx(expected)


def test_the_intervals_of_a_census_and_a_median_cover_the_truth():
    random = np.random.default_rng(0)
    shares, people = np.array([0.95, 0.65, 0.35, 0.2, 0.15, 0.12, 0.1, 0.1]), np.full(8, 60.0)
    truth = nuptiality.singulate_mean_age(shares * people, people)[0]
    found = [nuptiality.singulate_mean_age(random.binomial(60, shares), people) for _ in range(1000)]
    assert 0.93 < np.mean([low <= truth <= high for _, low, high in found]) < 0.98
    assert intervals.median(np.arange(1.0, 11)) == (5.5, 2, 9)  # the sign test's table, for ten values


def test_places_share_their_periods_and_a_parent_stands_for_them(bank, yearly, run):
    yearly("births", [40] * 10, place="A")
    yearly("marriages", [10] * 10, place="A")
    yearly("births", [50] * 7, place="B", first=1703)
    yearly("marriages", [10] * 7, place="B", first=1703)
    bank.add_card("place", {"name": "Valley"})
    for place in "ab":
        bank.edit_card("place", place, {"parent": "valley"})
    table = run("analyse indicators valley --period 5 --format csv --plot i.png").table
    assert table[["place", "year", "value", "events"]].to_numpy().tolist() == [
        ["A", 1700, 4, 50],
        ["A", 1705, 4, 50],
        ["B", 1700, 5, 20],
        ["B", 1705, 5, 50],
    ]
    run("analyse indicators a b --plot side-by-side.png")
    with pytest.raises(UsageError, match="one place"):
        bank.indicators("valley", births="a/births")
    with pytest.raises(UsageError, match="no indicator"):
        bank.indicators("a", only="births")


def test_a_gap_is_left_out_or_filled_and_marked(bank, load, monthly):
    load(*monthly({1712: 0}))
    load("year,count", "1700,4000", "1715,4000", "1730,4000", name="souls.csv", event="population")
    bank.confirm_gaps("p/burials")
    bare, filled = (bank.indicators("p", period=10, fill=fill).table for fill in (False, True))
    assert bare["value"].tolist() == pytest.approx([30] * 3)
    assert bare["events"].tolist() == [1200, 1080, 1200]
    assert filled["status"].tolist() == ["observed", "filled", "observed"]
    assert filled["high"][1] > filled["high"][0]


def test_figures_that_no_population_has_shown_are_doubted(bank, load):
    lines = [f"{year},{sex},{count}" for year in range(1700, 1710) for sex, count in (("M", 300), ("F", 200))]
    load("year,sex,count", *lines, name="b.csv", event="births")
    load("year,count", "1700,100000", "1710,100000", event="population")
    result = bank.indicators("p", unchecked=True)
    assert rows_of(result)["doubt"].to_dict() == {"birth_rate": "implausible", "sex_ratio": "implausible"}
    assert "implausible" in codes_of(result)


def test_every_indicator_is_defined_in_the_manual(root):
    page = (root / "docs" / "methods" / "indicators.md").read_text(encoding="utf-8")
    assert [name for name in DEFINITIONS if f"`{name}`" not in page] == []
