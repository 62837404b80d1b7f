"""`reconstruct`, on a simulated stationary population with the mortality of West level 9."""

import numpy as np
import pandas as pd
import pytest

from bagdad.engines.coale_demeny import model_table
from bagdad.errors import MethodError, NotValidatedError

TABLE = model_table("west", "both", 9, single_ages=False)
E0 = TABLE.ex[0]
BIRTHS = 2000
YEARS = range(1800, 1840)


@pytest.fixture
def parish(bank, load):
    """Import the population as registers and counts would have it."""

    def parish(
        *,
        births=1.0,
        deaths=1.0,
        infants=1.0,
        ages=True,
        ageless_adults=0.0,
        counts=(1800, 1820, 1840),
        people=1.0,
        years=YEARS,
    ):
        classes = [f"{first}-{after - 1}" for first, after in zip(TABLE.age, TABLE.age[1:], strict=False)]
        dead = deaths * BIRTHS * TABLE.dx / TABLE.lx[0] * np.where(TABLE.age == 0, infants, 1)
        ageless = dead * ageless_adults * (TABLE.age >= 15)
        lines = [
            f"{year},{age},{n:.3f}"
            for year in years
            for age, n in zip([*classes, f"{TABLE.age[-1]}+"], dead - ageless, strict=True)
        ]
        if ageless_adults:
            lines += [f"{year},unknown,{ageless.sum():.3f}" for year in years]
        totals = [f"{year},{dead.sum():.1f}" for year in years]
        load(*(["year,age,count", *lines] if ages else ["year,count", *totals]), name="d.csv", event="deaths")
        load("year,count", *(f"{year},{births * BIRTHS}" for year in years), name="b.csv", event="births")
        if counts:
            load(
                "year,count",
                *(f"{year},{people * BIRTHS * E0:.0f}" for year in counts),
                name="p.csv",
                event="population",
            )

    return parish


def history(bank, **options):
    return bank.reconstruct("p", draws=60, **options)


def codes(result):
    return {note.code for note in result.fallbacks}


def holds_the_truth(table):
    return ((table["e0_low"] <= E0) & (table["e0_high"] >= E0)).all()


def test_complete_registers_are_sound_and_left_uncorrected(bank, parish):
    parish()
    result = history(bank)
    table = result.table
    assert table["year"].tolist() == [1800, 1810, 1820, 1830]
    assert table["e0"].to_numpy() == pytest.approx(E0, abs=0.2)
    assert table["q0"].to_numpy() == pytest.approx(TABLE.qx[0], abs=0.002)
    assert (table["completeness"] == 1).all()
    assert (table["verdict"] == "sound").all()
    assert holds_the_truth(table)
    assert "under-registration" not in set(bank.findings()["code"])
    pd.testing.assert_frame_equal(table, history(bank).table)


def test_under_registration_is_found_corrected_and_raised_by_the_check(bank, parish):
    parish(births=0.7, deaths=0.7)
    bank.check()
    (finding,) = bank.findings().query("code == 'under-registration'").itertuples()
    assert (finding.series, finding.severity, finding.where) == ("p/deaths", "warning", "1800-1839")
    assert "70%" in finding.message or "71%" in finding.message
    result = history(bank)
    assert result.table["completeness"].to_numpy() == pytest.approx(0.7, abs=0.015)
    assert result.table["e0"].to_numpy() == pytest.approx(E0, abs=0.7)
    assert (result.table["verdict"] == "doubtful").all()
    assert "under-registration" in codes(result)
    assert "under-registration" in bank.report("p")
    assert bank.export("p/births").table["count"].eq(1400).all()


def test_the_plain_projection_keeps_its_estimate_but_its_interval_and_warnings_are_honest(bank, parish):
    parish(births=0.7, deaths=0.7)
    result = bank.inverse_projection("p", draws=100)
    assert (result.periods["e0"] > E0 + 10).all()
    assert holds_the_truth(result.periods)
    assert {"under-registration", "implausible", "ages-unused"} <= codes(result)
    stated = bank.inverse_projection("p", completeness=0.7)
    assert stated.table["e0"].to_numpy() == pytest.approx(E0, abs=0.2)
    assert "implausible" not in codes(stated)


def test_a_stated_completeness_is_taken_for_births_and_deaths_apart(bank, parish):
    parish(births=0.9, deaths=0.6)
    exact = history(bank, completeness=["births=0.9", "deaths=0.6"]).table
    assert exact["e0"].to_numpy() == pytest.approx(E0, abs=0.2)
    assert exact[["births_completeness", "deaths_completeness"]].to_numpy() == pytest.approx(
        np.tile([0.9, 0.6], (4, 1))
    )
    assert set(exact["reason"]) == {"completeness is as stated"}
    vague = history(bank, completeness=["births=0.9", "deaths=0.5-0.7"]).table
    assert (vague.eval("e0_high - e0_low") > 2 * exact.eval("e0_high - e0_low")).all()


def test_a_statement_that_the_ages_contradict_is_followed_and_doubted(bank, parish):
    parish(births=0.8, deaths=0.8)
    table = history(bank, completeness=1).table
    assert (table["completeness"] == 1).all()
    assert table["reason"].str.contains("suggest a completeness near 0.8").all()


def test_without_ages_nothing_is_sound(bank, parish):
    parish(ages=False)
    table = history(bank).table
    assert (table["verdict"] == "doubtful").all()
    assert (table["completeness_low"] < 0.9).all()
    assert holds_the_truth(table)


@pytest.mark.parametrize(("share", "verdict"), [(0.12, "sound"), (0.28, "doubtful")])
def test_adults_buried_without_an_age_are_not_taken_for_under_registration(bank, parish, share, verdict):
    parish(ageless_adults=share)
    table = bank.reconstruct("p").table
    assert (table["completeness"] == 1).all()
    assert (table["q0_low"] <= TABLE.qx[0]).all()
    assert holds_the_truth(table)
    assert (table["verdict"] == verdict).all()
    assert table["reason"].str.contains("of the dead have no age").all() == (verdict == "doubtful")
    assert "under-registration" not in set(bank.findings()["code"])


def test_lost_infant_burials_are_doubted(bank, parish):
    parish(infants=0.4)
    table = history(bank).table
    assert (table["completeness"] == 1).all()
    assert table["reason"].str.contains("infant").all()


def test_years_that_one_late_count_cannot_support_have_no_estimate(bank, parish):
    # Run back from the count, this natural increase leaves nobody by 1800.
    parish(deaths=0.6, ages=False, counts=[1900], years=range(1790, 1900))
    result = history(bank)
    first, last = result.table.iloc[0], result.table.iloc[-1]
    assert first["verdict"] == "unsupported"
    assert first[["population", "e0", "e0_low", "tfr"]].isna().all()
    assert last["verdict"] == "doubtful"
    assert result.table["tfr"].max() < 10
    assert "implausible" in codes(bank.inverse_projection("p", first=1830))


def test_gaps_are_filled_and_marked_and_a_long_one_parts_the_history(bank, parish):
    lost = {1805, 1806, *range(1820, 1845)}
    parish(years=[year for year in range(1800, 1870) if year not in lost], counts=(1800, 1820))
    with pytest.raises(NotValidatedError):
        history(bank)
    for event in ("births", "deaths"):
        bank.confirm_gaps(f"p/{event}")
    result = history(bank)
    rows = result.table[["year", "last_year", "status", "verdict"]].to_numpy().tolist()
    assert rows == [
        [1800, 1809, "filled", "doubtful"],
        [1810, 1819, "observed", "sound"],
        [1820, 1844, "missing", "unsupported"],
        [1845, 1869, "observed", "unsupported"],
    ]
    assert result.plot("history.svg").axes[0].get_ylabel() == "People"
    plain = bank.inverse_projection("p", last=1819, fill=True).table
    assert plain.loc[plain["status"] == "filled", "year"].tolist() == [1805, 1806]


def test_the_years_asked_for_do_not_change_their_estimates(bank, parish):
    parish(births=0.7, deaths=0.7)
    part = history(bank, first=1810, last=1819).table
    assert part["e0"].tolist() == pytest.approx([history(bank).table["e0"][1]])


def test_a_count_just_after_the_registers_end_is_used(bank, parish):
    parish(counts=(1800, 1843))
    result = history(bank)
    assert "count-moved" in codes(result)
    assert result.counts["year"].tolist() == [1800, 1840]


def test_one_refusal_names_all_that_is_lacking(bank, load):
    load("year,count", "1800,10", "1801,11", "1803,12")
    with pytest.raises(MethodError) as refusal:
        history(bank)
    for words in ("births or baptisms", "a count of its people", "bagdad gap confirm p/deaths"):
        assert words in str(refusal.value)


def test_a_plague_is_no_reason_to_withhold_its_decade(bank, load):
    before, after = 2000, 1100
    births = (f"{year},{before if year <= 1630 else after}" for year in range(1620, 1650))
    deaths = {year: before if year < 1630 else after for year in range(1620, 1650)} | {1630: before + 900 * E0}
    load("year,count", *births, name="b.csv", event="births")
    load("year,count", *(f"{year},{count:.0f}" for year, count in deaths.items()), name="d.csv")
    load("year,count", f"1620,{before * E0:.0f}", f"1650,{after * E0:.0f}", name="p.csv", event="population")
    table = history(bank, unchecked=True).table
    assert 1000 * table["deaths"][1] / (10 * after * E0) > 70
    assert table["e0"][1] < 25
    assert "unsupported" not in set(table["verdict"])


def test_a_class_that_hides_the_infants_is_no_sign_that_they_are_missing(bank, parish, load):
    parish(ages=False)
    children = BIRTHS * TABLE.dx[TABLE.age < 10].sum() / TABLE.lx[0]
    lines = (f"{year},{age},{n:.1f}" for year in YEARS for age, n in (("0-9", children), ("10+", BIRTHS - children)))
    load("year,age,count", *lines, name="two.csv", label="two")
    assert set(history(bank, deaths="p/deaths/two").table["verdict"]) == {"sound"}


def test_progress_is_told(bank, parish):
    parish()
    told = []
    history(bank, progress=lambda task, share: told.append(share))
    assert told[0] == 0
    assert told[-1] == 1
