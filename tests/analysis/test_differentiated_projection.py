from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from bagdad import Bank
from bagdad.engines.coale_demeny import model_table
from bagdad.errors import MethodError, UsageError
from bagdad.report.plots import draw

EAST = model_table("east", "both", 7).regrouped(np.array([0, 1, 5, 15, 50, 70]))
CLASSES = dict(zip(["0", "1-4", "5-14", "15-49", "50-69", "70+"], EAST.dx / 100, strict=True))
YEARS, PEOPLE = range(1700, 1730), EAST.Lx.sum() / 100


@pytest.fixture(scope="module")
def location(new_location):
    return new_location()


@pytest.fixture(scope="module")
def bank(tmp_path_factory, location):
    """Stationary populations of East level 7, with 1,000 births a year, whose sources differ."""
    folder, lines = tmp_path_factory.mktemp("projection"), ["place,event,year,age,count"]
    for place in ("aged", "unknown", "census", "gap", "plain", "infants"):
        lines.append(f"{place},population,1700,,{PEOPLE}")
        for year in YEARS:
            lines.append(f"{place},births,{year},,1000")
            known = {"unknown": 0.0 if year == 1710 else 0.8, "plain": 0.0}.get(place, 1.0)
            deaths = {age: known * count for age, count in CLASSES.items() if place != "infants" or age == "0"}
            deaths["unknown"] = max(1000 - sum(deaths.values()), 0)
            if (place, year) != ("gap", 1715):
                lines += [f"{place},deaths,{year},{age},{count:.6f}" for age, count in deaths.items() if count > 1e-6]
    lines += [f"census,population,1720,{age},{people / 100}" for age, people in zip(CLASSES, EAST.Lx, strict=True)]
    (folder / "in.csv").write_text("\n".join(lines))
    bank = Bank(location)
    bank.import_files(folder / "in.csv")
    bank.confirm_gaps("gap/deaths")
    return bank


def test_classes_find_the_infant_mortality_that_the_family_lacks(bank):
    lee, one, rosina = (bank.inverse_projection("aged", death_classes=edges) for edges in (None, [0], [0, 1, 5, 50]))
    pd.testing.assert_frame_equal(lee.table, one.table)
    assert abs(lee.table["q0"].mean() - EAST.qx[0]) > 0.03
    assert rosina.table["q0"][1:].tolist() == pytest.approx([EAST.qx[0]] * 29, abs=0.002)
    assert "corrected by the later deaths" in rosina.assumptions[1]


def test_unknown_ages_are_shared_out_and_a_year_without_any_is_one_class(bank):
    known, unknown = (
        bank.inverse_projection(place, death_classes="single", last=1709) for place in ("aged", "unknown")
    )
    assert unknown.table["e0"].tolist() == pytest.approx(known.table["e0"].tolist(), abs=1e-4)
    assert any("2,000 deaths, or 20.0%" in note for note in unknown.fallbacks)
    fallbacks = bank.inverse_projection("unknown", death_classes=[0, 5], first=1708, last=1711).fallbacks
    assert "In 1710 under half of the deaths have an age, so they are taken as one class." in fallbacks


def test_a_later_census_sets_its_year_and_corrects_the_start_unless_told_not_to(bank):
    def shares(result, year):
        return np.add.reduceat(result.population_by_age.query(f"year == {year}")["population"].to_numpy(), EAST.age)

    used, ignored = (bank.inverse_projection("census", family="north", structure=way) for way in ("auto", "stable"))
    assert shares(used, 1720) == pytest.approx(EAST.Lx / 100)
    assert shares(ignored, 1720) != pytest.approx(EAST.Lx / 100, rel=0.01)
    assert "first count by age" in used.assumptions[1]


def test_any_life_table_can_be_the_model(bank, run, location):
    own = bank.life_table("aged", method="deaths", growth_rate=0)
    own.table[["age", "qx", "ex"]].to_csv("own.csv", index=False, sep=";")
    for table in (own, own.life_table, "own.csv"):
        result = bank.inverse_projection("plain", life_table=table, last=1702)
        assert result.table["q0"].tolist() == pytest.approx([EAST.qx[0]] * 3, abs=0.005)
    command = f"--bank '{location}' analyse inverse-projection plain --to 1701 --format csv"
    assert run(f"{command} --standard-place aged").table["q0"][0] == pytest.approx(EAST.qx[0], abs=0.005)
    assert "general standard" in run(f"{command} --family brass").err


@pytest.mark.parametrize("text", ["", "age,lx\n0,1\n5,2", "age,qx\n0,200\n5,1", "age,lx\n5,1\n0,1", "a,b\n1,2\n3,4"])
def test_a_faulty_life_table_is_refused(bank, text):
    Path("own.csv").write_text(text)
    with pytest.raises((MethodError, UsageError), match=r"own\.csv"):
        bank.inverse_projection("plain", life_table="own.csv")


def test_periods_and_pyramids_sum_up_the_years(bank):
    result = bank.inverse_projection("aged", last=1711, draws=40)
    assert result.periods[["year", "last_year", "births"]].to_numpy().tolist()[1:] == [
        [1705, 1709, 5000],
        [1710, 1711, 2000],
    ]
    assert result.periods["e0"][0] == pytest.approx(result.table["e0"][:5].mean())
    assert result.periods.eval("e0_high - e0_low")[0] < result.table.eval("e0_high - e0_low")[:5].mean()
    pyramids = result.pyramids([1700, 1710])
    assert pyramids.table.eval("men + women").sum() == pytest.approx(2 * PEOPLE)
    assert [axes.get_title("left")[:4] for axes in draw(pyramids).axes] == ["1700", "1710"]
    with pytest.raises(UsageError, match="from 1700 to 1711"):
        result.pyramids([1750])


def test_a_filled_gap_widens_the_interval_and_the_seed_repeats_it(bank):
    with pytest.raises(MethodError, match="fill=True"):
        bank.inverse_projection("gap")
    filled, again = (
        bank.inverse_projection("gap", first=1713, last=1717, fill=True, draws=300, completeness=1).table for _ in "12"
    )
    pd.testing.assert_frame_equal(filled, again)
    assert filled["deaths"][2] == pytest.approx(1000, rel=0.02)
    widths = filled.eval("e0_high - e0_low")
    assert widths[2] > 1.15 * widths.drop(2).mean()


def test_what_cannot_be_done_is_refused(bank):
    for place, words in (("plain", "gives no age at death"), ("infants", "only children have an age")):
        with pytest.raises(MethodError, match=words):
            bank.inverse_projection(place, death_classes=[0, 5, 50])
    wrong = [{"death_classes": edges} for edges in ([5, 50], [0, 5, 5], [0, 2.5], [], "all")]
    for options in [*wrong, {"draws": 3}, {"draws": 50, "seed": -1}, {"period": 0}, {"structure": "guess"}]:
        with pytest.raises(UsageError):
            bank.inverse_projection("aged", **options)
