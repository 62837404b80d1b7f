"""Small invented registers, worked out by hand."""

from pathlib import Path

import numpy as np
import pytest

from bagdad.errors import MethodError, NotValidatedError

KM = 11.119508  # a tenth of a degree along a meridian, or along the equator
PLACES = "date,groom_birthplace,groom_residence,bride_birthplace,bride_residence"


@pytest.fixture
def parish(bank, load):
    load(
        PLACES,
        "1800,,,,",
        "1801,North,P,,di questa parrocchia",
        "1802,,S. Est,p,",
        "1803,Hamlet,Hamlet,Sant'Est,P",
        "1804,Tramontana,North,Santo Est,Santo Est",
        "1805,Germany,Germany,,",
        "1806,[illegible],,,",
        event="marriages",
    )
    bank.edit_card("place", "P", {"latitude": 0, "longitude": 0})
    bank.add_card("place", {"name": "North", "other_names": ["Tramontana"], "latitude": 0.1, "longitude": 0})
    bank.add_card("place", {"name": "Santo Est", "latitude": 0, "longitude": 0.3})
    bank.add_card("place", {"name": "Hamlet", "parent": "P", "latitude": 0, "longitude": -0.1})
    return bank


def test_endogamy_by_birth_and_by_residence(parish):
    estimate = parish.endogamy("P")
    table = estimate.table.set_index("by")
    columns = ["marriages", "both_local", "one_local", "neither_local", "groom_outside", "bride_outside"]
    assert table.loc["birth", columns].tolist() == [6, 1, 4, 1, 3, 1]
    assert table.loc["residence", columns].tolist() == [6, 3, 2, 1, 2, 0]
    assert table["endogamy"].tolist() == pytest.approx([1 / 6, 3 / 6])
    assert "1 marriage left out: the groom's place is illegible." in estimate.fallbacks
    assert any(line.startswith("No coordinates in the catalogue for: Germany.") for line in estimate.fallbacks)
    assert parish.endogamy("P", local="germany").table["both_local"].tolist() == [2, 4]


def test_distances_and_directions_come_from_the_catalogue(parish, run):
    estimate = parish.endogamy("P")
    birth, km = estimate.table.iloc[0], KM * np.array([0, 1, 3, 4, np.hypot(1, 3)])
    assert birth[["located", "mean_km", "median_km"]].tolist() == pytest.approx([5, km.mean(), 3 * KM], abs=1e-3)
    assert birth["mean_km_apart"] == pytest.approx(km[1:].mean(), abs=1e-3)
    directions = estimate.directions.query("by == 'birth' and grooms + brides > 0")
    assert directions[["direction", "grooms", "brides"]].to_numpy().tolist() == [
        ["N", 2, 0],
        ["E", 1, 2],
        ["unknown", 1, 0],
    ]
    classes = run("analyse endogamy p --show distances --distance-classes 20,40 --format csv --plot e.png").table
    assert classes["marriages"][:5].tolist() == [1, 1, 2, 1, 1]
    assert Path("e.png").stat().st_size


def test_a_place_stands_for_those_under_it_and_an_empty_period_stays_empty(parish, load):
    load(PLACES, "1820,P,P,,", place="North", event="marriages", name="north.csv")
    parish.add_card("place", {"name": "Valley"})
    for place in ("P", "North"):
        parish.edit_card("place", place, {"parent": "Valley"})
    table = parish.endogamy("Valley", period=10).table.query("by == 'birth'")
    assert table[["period", "marriages", "both_local"]].to_numpy().tolist() == [
        ["1800-1809", 6, 2],
        ["1810-1819", 0, 0],
        ["1820", 1, 1],
    ]
    assert table["endogamy"].isna().tolist() == [False, True, False]


def test_a_name_that_two_cards_bear_is_not_located(parish):
    parish.add_card("place", {"name": "Another", "other_names": ["North"], "latitude": 50, "longitude": 0})
    estimate = parish.endogamy("P")
    assert estimate.table["located"].tolist() == [4, 4]
    assert any("Several cards" in line and "North" in line for line in estimate.fallbacks)


def test_acts_in_a_confirmed_gap_are_left_out(parish):
    parish.declare_gap("p/marriages", "1801", "1802")
    estimate = parish.endogamy("P")
    assert estimate.table["marriages"].tolist() == [4, 4]
    assert "p/marriages: 2 marriages in confirmed gaps left out." in estimate.fallbacks


def test_alpha_and_what_could_not_be_read(bank, load, run):
    load(
        "date,consanguinity,dispensation_text",
        "1800,2-2,",
        "1801,,terzo e quarto grado di consanguineità",
        "1802,yes,quarto tangente il terzo",
        "1803,,in duplici tertio gradu consanguinitatis",
        "1804,,secondo grado di affinità",
        "1805,,dispensati dalla consanguineità",
        "1806,,",
        "1807,none,",
        event="marriages",
    )
    estimate = bank.consanguinity("P")
    alpha = (1 / 16 + 2 / 128 + 2 / 64) / 8
    assert estimate.table.iloc[0].tolist() == ["1800-1807", 8, 4, 1, 1, 0.5, alpha]
    assert estimate.degrees[["degrees", "marriages"]].to_numpy().tolist() == [
        ["2 in 2", 1],
        ["3 in 3 + 3 in 3", 1],
        ["3 in 4", 2],
    ]
    assert estimate.degrees["alpha"].sum() == alpha
    shown = run("analyse consanguinity p --show unread --format csv --plot c.svg")
    assert shown.table[["year", "text"]].to_numpy().tolist() == [[1805, "dispensati dalla consanguineità"]]
    run(next(line for line in shown.err.splitlines() if "records edit" in line).partition("bagdad ")[2])
    assert bank.consanguinity("P").table[["unread", "alpha"]].iloc[0].tolist() == [0, alpha + 1 / 128 / 8]


def test_a_method_that_lacks_an_input_says_what_to_add(bank, load):
    load("date,groom_age", "1800,25", "1801,30", event="marriages")
    load("year,count", "1800,5", place="Q", event="marriages", name="q.csv")
    load("year,count", "1800,5", place="R", name="r.csv")
    for method, place, advice in (
        (bank.endogamy, "P", "Record groom_birthplace"),
        (bank.consanguinity, "P", "as dispensation_text"),
        (bank.isonymy, "P", "--scheme marriages-surnames"),
        (bank.affinity, "P", "--scheme marriages-surnames"),
        (bank.surname_variants, "P", "--scheme marriages-surnames"),
        (bank.isonymy, "Q", 'holds counts.*scheme="marriages-surnames"'),
        (bank.endogamy, "R", "no series of marriages"),
    ):
        with pytest.raises(MethodError, match=advice):
            method(place)


def test_the_advice_on_recording_surnames_works(load, run):
    load("date,groom_surname,bride_surname", "1800,Rossi,Rossi", event="marriages")
    run(run("analyse isonymy p", status=1).err.partition("bagdad ")[2].partition("\n")[0].replace("FILE", "in.csv"))
    assert run("analyse isonymy p --marriages p/marriages/surnames --permutations 1 --format csv").table["p"][0] == 1


def test_a_street_of_the_parish_is_local_and_a_mistyped_hamlet_is_named(bank, load):
    load("date,groom_residence", '1800,"Mill Lane, P"', '1801,"Mill Lane, Q"', "1802,Welton", event="marriages")
    estimate = bank.endogamy("P", local=["Welton", "Waltun"])
    assert estimate.table["both_local"].tolist() == [2, 2]
    assert "no spouse is from Waltun," in " ".join(estimate.fallbacks)
    assert "No act gives a birthplace" in estimate.fallbacks[0]


def test_marriages_pass_the_gate(bank, load):
    load("date,groom_residence,bride_age", "1800-02-01,Q,3", "1800-03-01,P,20", event="marriages")
    with pytest.raises(NotValidatedError):
        bank.endogamy("P")
    assert bank.endogamy("P", unchecked=True).fallbacks[0].startswith("Unchecked")
