"""Each check on a period or a place, where it fires and where it must not. All figures are invented."""

import numpy as np
import pytest

YEARS = range(1700, 1740)


def wobbling(level, changes=None, years=YEARS, seed=0):
    counts = np.random.default_rng(seed).poisson(level, len(years))
    return ["year,count", *(f"{year},{(changes or {}).get(year, n)}" for year, n in zip(years, counts, strict=True))]


def found(bank, code):
    return bank.findings(code=code)["where"].tolist()


def test_dip(bank, load):
    load(*wobbling(1000, {1710: 650, 1720: 900, 1730: 100}))
    assert found(bank, "dip") == ["1710"]
    assert bank.gaps()["first"].tolist() == ["1730-01"]


def test_level_shift_but_no_trend_or_epidemic(bank, load):
    load(*wobbling(np.repeat([100, 170], 20)))
    load(*wobbling(np.geomspace(50, 400, 40)), place="Trend")
    load(*wobbling(100, {1719: 400, 1720: 600, 1721: 300}), place="Plague")
    assert bank.findings()[["series", "code", "where"]].to_numpy().tolist() == [["p/deaths", "level-shift", "1720"]]
    assert bank.findings(severity="note")["where"].tolist() == ["1719", "1720", "1721"]
    assert bank.check().validated


@pytest.mark.parametrize(("boys", "girls", "where"), [(60, 30, ["1700-1739"]), (3, 2, []), (10700, 10000, [])])
def test_sex_ratio(bank, load, boys, girls, where):
    cells = [f"{year},{sex},{n}" for year in YEARS for sex, n in (("m", boys), ("f", girls))]
    load("year,sex,count", *cells, event="baptisms")
    assert found(bank, "sex-ratio") == where


def test_infant_deficit_follows_the_baptisms_and_spares_unknown_ages(bank, load):
    young = {170: "0", 171: "30", 172: "unknown", 173: "2"}
    load("year,age,count", *(f"{year},{age},20" for year in YEARS for age in (young[year // 10], "60")))
    assert found(bank, "infant-deficit") == []
    batch = load(*wobbling(60), event="baptisms", name="b.csv").batch
    assert bank.findings("p/burials", code="infant-deficit")["where"].tolist() == ["1710-1719"]
    assert found(bank, "unknown-share") == ["1720-1729"]
    bank.undo(batch)
    assert found(bank, "infant-deficit") == []


def test_an_acceptance_outlives_a_recheck_and_lapses_with_the_figures(bank, load):
    load(*wobbling(1000, {1710: 650}))
    bank.accept(bank.findings()["id"], reason="famine")
    load(*wobbling(1000, seed=1), event="baptisms", name="b.csv")
    assert found(bank, "dip") == []
    load(*wobbling(1000, {1710: 640}), replace=True)
    assert found(bank, "dip") == ["1710"]


@pytest.mark.parametrize(("round_ages", "others", "where"), [(40, 10, ["1750"]), (10, 10, []), (2, 1, [])])
def test_age_heaping(bank, load, round_ages, others, where):
    load("year,age,count", *(f"1750,{a},{others if a % 5 else round_ages}" for a in range(80)), event="population")
    assert found(bank, "age-heaping") == where


def test_a_handful_of_round_ages_is_no_heaping(bank, load):
    load("date,age", *(f"1750,{age}" for age in (25, 30, 40, 45, 50, 60)))
    assert found(bank, "age-heaping") == []


def test_ratios_spare_a_crisis(bank, load):
    load(*wobbling(100), event="baptisms", name="b.csv")
    load(*wobbling(80, {1715: 2500}, seed=1))
    load(*wobbling(24, seed=2), event="marriages", name="m.csv")
    load("year,count", "1720,3000", event="population", name="p.csv")
    assert found(bank, "ratio-implausible") == []
    load(*wobbling(20, seed=1), replace=True)
    load(*wobbling(6, seed=2), event="marriages", name="m.csv", replace=True)
    messages = " ".join(bank.findings(code="ratio-implausible")["message"])
    assert all(words in messages for words in ("deaths to", "marriages: 1", "7 deaths a year per 1,000"))


def test_balance(bank, load):
    load(*wobbling(100), event="baptisms", name="b.csv")
    load(*wobbling(80, {1735: ""}, seed=1))
    load(
        "year,count", "1700,3000", "1710,3150", "1720,5000", "1730,5200", "1739,9000", event="population", name="p.csv"
    )
    assert found(bank, "balance") == ["1710-1720"]


def test_counts_copied_twice(bank, load, monthly):
    counts = np.random.default_rng(0).poisson(20, (30, 12))
    counts[11] = counts[10]
    load(*monthly({(1700 + year, month + 1): n for (year, month), n in np.ndenumerate(counts)}))
    load(*monthly(), place="Flat")
    assert found(bank, "double-entry") == ["1711"]


def test_a_kept_total_comes_back_when_its_parts_change(bank, enter, run):
    enter("1700," + "5," * 12 + "61,k,the priest miscounted", scheme="counts")
    assert found(bank, "total-mismatch") == []
    january = bank.counts("p/burials")["id"][0]
    bank.edit_counts(january, {"count": 9})
    assert "bagdad counts list p/deaths --from 1700 --to 1700" in run("export p", status=1).err
    bank.edit_counts(january, {"count": 6})
    assert bank.check().validated


def test_a_silence_too_short_for_one_register_counts_beside_another(bank, load, monthly):
    def silent(level, seed):
        counts = np.random.default_rng(seed).poisson(level, (30, 12))
        counts[15] = 0
        return monthly({(1700 + year, month + 1): n for (year, month), n in np.ndenumerate(counts)})

    for place, level in (("Hamlet", 0.7), ("Town", 10)):
        load(*silent(0.7, 1), place=place)
        assert bank.gaps(place).empty
        load(*silent(level, 2), place=place, event="baptisms", name="b.csv")
        gap = bank.gaps(f"{place}/burials").iloc[0]
        assert gap["first"] <= "1715-01" < "1715-12" <= gap["last"]
        assert gap["reason"] == "the baptisms fail too: a lost book?"
    load(*monthly({1715: 0}), place="Other", event="baptisms")
    load(*monthly(), place="Other")
    assert bank.gaps("other/burials").empty
