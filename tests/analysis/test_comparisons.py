import json

import numpy as np
import pytest

from bagdad import Bank
from bagdad.errors import MethodError, UsageError


def test_places_periods_and_sexes_are_decomposed(load, run):
    def lines(place, year, sex, infants):
        return [f"{place},{year},{sex},{age},{count}" for age, count in ((0, infants), (30, 50), (60, 50))]

    cells = [
        ("P", 1700, "f", 100),
        ("P", 1700, "m", 50),
        ("P", 1701, "f", 25),
        ("P", 1701, "m", 25),
        ("Q", 1700, "f", 0),
    ]
    load("place,year,sex,age,count", *(line for cell in cells for line in lines(*cell)), place=None)
    for options, change_in_q0 in (
        ("p q --to 1700", -3 / 7),
        ("p --to 1700 --against-from 1701", 1 / 5 - 3 / 7),
        ("p --to 1700 --sex female --against-sex male", 1 / 3 - 1 / 2),
    ):
        result = json.loads(run(f"analyse decompose {options} --format json").out)
        parts, summary = [row["contribution"] for row in result["rows"]], result["summary"]
        assert parts[0] == pytest.approx(-change_in_q0 * (45.5 - 0.3))
        assert sum(parts) == pytest.approx(parts[0]) == summary["e0_second"] - summary["e0_first"]
    assert "second place" in run("analyse decompose p", status=2).err


def test_a_standard_gives_each_place_its_index_group_and_brass_parameters(bank, stationary, run):
    for level in (5, 9, 13):
        stationary([1700], [1700], single_ages=False, place=f"L{level}", level=level)
    result = bank.standard_table(["l5", "l9", "l13"], groups=2)
    assert result.table["median"][:18].tolist() == pytest.approx(bank.life_table("l9").table["qx"][:18].tolist())
    assert result.indices.query("place == 'L9'")["index"].to_numpy() == pytest.approx(100)
    assert np.sign(result.places["alpha"].round(6)).tolist() == [1, 0, -1]
    assert (result.places["beta"][1], result.places["group"].nunique()) == (pytest.approx(1), 2)
    assert run("analyse standard-table l5 l9 --show life-tables --format csv").table["standard"].nunique() == 5
    assert run("analyse standard-table l5 l9 --show places --standard mean --format csv").table["place"].tolist() == [
        "L5",
        "L9",
    ]
    with pytest.raises(UsageError, match="two places"):
        bank.standard_table(["l5", "L5"])


def test_tables_by_different_methods_carry_a_warning(bank, stationary):
    stationary([1700], [1700], single_ages=False)
    stationary([1700], [], single_ages=False, place="Q")
    assert "different methods" in bank.decompose("p", "q").fallbacks[-1]


def test_brass_tables_meet_what_they_are_given(run):
    def table(options):
        return run(f"analyse model-table {options} --format csv").table.set_index("age")

    assert table("--family brass --alpha 0")["lx"][50] == pytest.approx(100_000 / (1 + np.exp(2 * -0.0212)))
    assert table("--family brass --e0 31 --beta 1.2")["ex"][0] == pytest.approx(31)
    for standard in ("--family brass", "--family south --level 6"):
        fitted = table(f"{standard} --q0 0.25 --q40 0.15")
        assert (fitted["qx"][0], 1 - fitted["lx"][50] / fitted["lx"][40]) == pytest.approx((0.25, 0.15))


@pytest.mark.parametrize(
    "options", [{}, {"alpha": 0, "e0": 30}, {"alpha": 0, "level": 3}, {"alpha": 9}, {"alpha": 0, "q40": 0.1}, {"q0": 2}]
)
def test_a_brass_table_needs_one_clear_entry(options):
    with pytest.raises(UsageError):
        Bank.model_table("brass", **options)


def test_brass_is_fitted_to_a_place_on_any_standard(bank, stationary, load, run):
    stationary([1700], [])
    stationary([1700], [], place="Q", level=14)
    own = json.loads(run("analyse brass p --family west --level 9 --format json").out)["summary"]
    assert (own["alpha"], own["beta"]) == pytest.approx((0, 1), abs=1e-6)
    assert bank.brass("p", standard_place="q").summary["alpha"] > 0.2
    general = bank.brass("p").summary
    assert general["e0"] == pytest.approx(general["e0_observed"], abs=1)
    load("date,age", "1700-01-01,50", place="R")
    with pytest.raises(MethodError, match="too few ages"):
        bank.brass("r")


def test_a_note_keeps_its_code_when_it_names_its_table(bank, counts):
    counts("deaths", {1700: {0: 50, 30: 50, 60: 50, "?": 100}, 1701: {0: 50, 30: 50, 60: 50}, 1702: {"?": 100}})
    notes = {note.code: note for note in bank.life_tables("p", method="deaths", period=1).fallbacks}
    assert notes["many-unknown-ages"].startswith("1700: Warning: ")
    assert notes["many-unknown-ages"].is_warning
    assert notes["no-ages"].startswith("No table for 1702: ")
    with pytest.raises(MethodError) as refusal:
        bank.life_tables("p", method="deaths", period=1, first=1702)
    assert refusal.value.code == "no-ages"
