import os
import re
import subprocess
import sys

import pytest
from typer.main import get_command

from bagdad.catalogue import readiness
from bagdad.catalogue.readiness import Needs, method_needs, ready_spans
from bagdad.cli import analyse

VITO_1, VITO_2, EUFEMIA = "vito/deaths/1", "vito/deaths/2", "santa-eufemia-second-institute/births/1"
VITO = [VITO_1, VITO_2]


def rows(table, *columns):
    return table[list(columns)].astype(object).fillna("").to_numpy().tolist()


@pytest.mark.parametrize(
    ("conditions", "found"),
    [
        ({"text": "s. VITO"}, VITO),
        ({"text": "vitus sepolture"}, VITO),
        ({"text": "feltre"}, [EUFEMIA]),
        ({"text": "second inst"}, [EUFEMIA]),
        ({"text": "plague"}, VITO),
        ({"text": "valley quoted"}, [EUFEMIA, *VITO]),
        ({"text": "100%"}, []),
        ({"place": "s. vito"}, VITO),
        ({"place": "St Eufèmia"}, [EUFEMIA]),
        ({"place": "VAL FORLI"}, [EUFEMIA, *VITO]),
        ({"place": "vito"}, []),
        ({"diocese": "belluno"}, VITO),
        ({"province": "Belluno"}, [EUFEMIA, *VITO]),
        ({"near": "San Vito", "within": 11}, VITO),
        ({"near": "San Vito", "within": 11.2}, [*VITO, EUFEMIA]),
        ({"event": "births"}, [EUFEMIA]),
        ({"first": 1690, "last": 1699}, []),
        ({"first": 1705, "last": 1705}, [EUFEMIA, VITO_1]),
        ({"min_years": 51}, [VITO_1]),
        ({"min_years": 12, "last": 1710}, [VITO_1]),
        ({"variable": "sex"}, [VITO_1]),
        ({"variable": "professione", "first": 1745}, [VITO_1]),
        ({"variable": "occupation", "first": 1721, "last": 1739}, []),
        ({"variable": "occupation", "min_years": 22}, []),
        ({"method": "anonymous"}, [VITO_1]),
        ({"medium": "microfilm"}, [VITO_2]),
        ({"compiler": "test"}, VITO),
        ({"publication": "Test 2001"}, [EUFEMIA, *VITO]),
        ({"held": True}, []),
        ({"status": "open"}, []),
    ],
)
def test_filters(bank, valley, conditions, found):
    assert bank.search(**conditions)["sheet"].tolist() == found


def test_distance_is_along_a_great_circle(bank, valley):
    assert bank.search(near="vito-alto", listing="places")["km"].tolist() == [11.1, 0]  # a tenth of a degree
    assert bank.search(place="Arhus So", listing="places")["id"].tolist() == ["arhus-sø"]


@pytest.mark.parametrize(
    ("options", "meant"),
    [
        ("--place 'San Vitto'", "San Vito"),
        ("eufemya", "Sant'Eufemia"),
        ("--diocese Feltri", "Feltre"),
        ("--variable ocupation", "occupation"),
    ],
)
def test_a_near_miss_suggests_the_right_name(valley, run, options, meant):
    assert f'Did you mean "{meant}"?' in run(f"catalogue search {options}").err


def test_what_the_bank_holds_is_described_by_its_data_whatever_its_sheet_says(bank, valley, load):
    years = [*range(1650, 1661), *range(1700, 1711)]
    acts = [f"{year}-{month}-1,m,{'smith' if year > 1705 else '?'}" for year in years for month in range(1, 13)]
    load("date,sex,father_occupation", *acts, place="Sant'Eufemia", event="baptisms")
    assert bank.search(event="births")["held"].tolist() == [True, False]
    bank.link("sant-eufemia/births", "santa-eufemia-second-institute")
    wanted = ("series", "spans", "covered_years", "method", "status", "compiler")
    described = [
        "sant-eufemia/births",
        "1650-1660, 1700-1710",
        22,
        "anonymous individual",
        "unchecked",
        "Second Institute",
    ]
    assert rows(bank.search(event="births"), *wanted) == [described]
    bank.check()
    assert rows(bank.search(held=True), "spans", "covered_years", "status") == [[*described[1:3], "open"]]
    assert rows(bank.search(held=True, variable="occupation"), "variable_years", "variable_lacking") == [
        ["1706-1710", "1650-1660, 1700-1705"]
    ]
    assert bank.search(held=True, variable="legitimacy").empty
    assert bank.search(held=True, listing="variables")["variable"].tolist() == ["month", "sex", "father_occupation"]


def test_a_variable_that_few_acts_state_can_be_passed_over(bank, load):
    load("date,age", "1700,3", "1700,", "1700,?", "1701,4", "1703,5")
    assert rows(bank.search(variable="age", listing="variables"), "spans", "share") == [["1700-1701, 1703", 0.6]]
    assert bank.search(variable="age", min_share=0.5)["variable_years"].tolist() == ["1701, 1703"]


def test_ready_for_gives_the_years_and_says_what_the_others_lack(bank, surveys, load, monthly):
    load(*monthly(), event="baptisms")
    load(*monthly({(1712, 3): None}))
    assert bank.search(place="P", ready_for="inverse-projection")["lacks"].tolist() == ["no population"]
    load("year,count", "1730,4000", event="population")
    bank.check()
    assert rows(bank.search(ready_for="inverse-projection"), "place", "spans", "held", "ask", "lacks") == [
        ["P", "1713-1729", True, "", ""],
        ["Duomo di Belluno", "1560-1639", False, "Rossi and Bianchi", ""],
        ["Adria", "", False, "", "no births"],
        ["Murano", "", False, "", "no population"],
        ["Perugia", "", False, "", "no births"],
        ["Tuscany", "", False, "", "no years in common: it has births 1820-1899, deaths 1815-1819"],
    ]
    assert len(bank.inverse_projection("p", first=1713, last=1729).table) == 17
    lacks = [
        bank.search(place="P", **conditions)["lacks"][0]
        for conditions in (
            {"ready_for": "inverse-projection", "last": 1711},
            {"ready_for": "inverse-projection", "min_years": 18},
            {"ready_for": "rates"},
        )
    ]
    assert lacks[0] == "no population count in or near 1700-1711"
    assert lacks[1].startswith("fewer than 18 unbroken years")
    assert lacks[2] == "no deaths by age; no population by age"
    with bank._database.read() as connection:
        assert ready_spans(connection, "p")["inverse-projection"] == [(1713, 1729)]


def test_a_method_can_need_a_variable_in_one_act_only_and_a_sheet_need_not_say_whose_it_is(bank, load, cards):
    load("date,groom_residence", "1700,Rota", "1700,", "1700,", "1701,", "1702,Rota", "1703,[rota]", event="marriages")
    bank.check()
    cards('[[survey]]\nplace = "P"\nsheets = [{ event = "marriages", years = "1750-60", variables = "surname" }]')
    assert bank.search(ready_for="endogamy")["spans"].tolist() == ["1700-1702"]
    assert rows(bank.search(ready_for="isonymy"), "spans", "held") == [["1750-1760", False]]


def test_a_method_can_take_any_one_of_several_events(bank, load):
    load("date,age", "1787,30", event="population")
    assert bank.search(ready_for="heaping")["spans"].tolist() == ["1787"]
    assert bank.search(ready_for="seasonality")["lacks"].tolist() == ["no births; no deaths; no marriages"]


def test_every_method_declares_its_needs_and_a_new_one_appears_by_itself(bank, surveys, monkeypatch):
    assert {name.partition("/")[0] for name in method_needs()} == set(get_command(analyse.app).commands)
    monkeypatch.setattr(readiness, "method_needs", lambda: {"new": Needs(needs={"marriages": []}, years=50)})
    assert bank.search(ready_for="new").query("ready")["place"].tolist() == ["Tuscany"]


def test_each_question_of_biddes_is_one_documented_command(bank, root, surveys, valley, run):
    bank.add_card("survey", {"place": "Murano", "compiler": "rossi"})
    page = (root / "docs" / "guides" / "catalogue.md").read_text(encoding="utf-8")
    commands = re.findall(r"^\| [^|]*\? \| `bagdad (.*)` \|$", page, re.MULTILINE)
    compiler, his_surveys, publications, years, media, occupation, variables = (
        run(f"{command} --format csv").table for command in commands
    )
    assert compiler["compiler"].tolist() == ["Fiorenzo Rossi"]
    assert rows(his_surveys, "id", "events") == [["adria-rossi", "deaths; population"], ["murano-rossi", ""]]
    assert rows(publications, "id", "other_places") == [["clerici-rossi", "Duomo di Belluno"], ["rossi-1970", ""]]
    assert rows(years, "event", "spans") == [["deaths", "1781-1790, 1811-1820"], ["population", "1785"]]
    assert rows(media, "id", "media") == [["vito", "paper; Microfilm"]]
    assert rows(occupation, "variable_years", "variable_lacking") == [["1700-1720, 1740-1750", "1650-1689, 1721-1739"]]
    assert rows(variables, "event", "variable", "compiler") == [["deaths", "age", "Fiorenzo Rossi"]]


def test_registers_are_listed_whether_or_not_anyone_has_copied_them(bank, valley, surveys):
    assert bank.search(listing="sources")["id"].tolist() == ["adria-burials-1", "book-1"]
    assert bank.search("mortuorum", listing="sources", place="Val Forlì", first=1660)["id"].tolist() == ["book-1"]
    assert bank.search(listing="sources", first=1675).empty


def test_show_has_the_cards_a_timeline_and_a_citation(bank, valley, load, run):
    load("date,age", "1 May 1650,", "1 May 1651,", "1 May 1659,4", "1 May 1660,5", place="vito-alto", source="book-1")
    bank.link("vito-alto/burials", "vito/burials/1")
    text = " ".join(run("catalogue show vito-alto/burials").out.split())
    for part in ("Source book-1: identity", "physical", "contents", "Sheet 1 of burials", "a@example.org"):
        assert part in text
    assert "|1650 |1660 burials ██·······██ month ██·······██ age ·········██ Liber mortuorum ▒▒▒▒▒▒▒▒▒▒▒ " in text
    assert "First priest ▒▒▒▒▒▒ Second priest ▒▒▒▒▒ " in text
    assert text.endswith(
        "Test Institute. Burials of San Vito, 1650-1660. From Parish archive, 01004, Liber mortuorum. "
        "BAGDAD series vito-alto/deaths."
    )
    for name, title in (
        ("S. Vito", "San Vito"),
        ("book-1", "Liber"),
        ("vito", "Survey vito"),
        ("compiler test", "Test"),
    ):
        assert run(f"catalogue show {name}").out.startswith(title)
    assert 'Did you mean "book-1"' in run("catalogue show bok-1", status=1).err


def test_a_search_imports_neither_pandas_nor_scipy(root, valley, load):
    load("date,age", "1700,3")
    for options in ("vito", "--variable age --format csv", "--ready-for life-table --format json"):
        command = [sys.executable, "-X", "importtime", "-m", "bagdad", "catalogue", "search", *options.split()]
        done = subprocess.run(
            command, capture_output=True, encoding="utf-8", env=os.environ | {"PYTHONPATH": str(root)}, check=True
        )
        loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
        assert "sqlalchemy" in loaded
        assert not loaded & {"pandas", "scipy"}


@pytest.mark.parametrize("word", ["archivio", "CITTÀ", "μητρωο"])
def test_a_word_of_a_note_is_found_whatever_its_case_and_accents(bank, word):
    bank.add_card("place", {"name": "Zara"})
    bank.add_card("survey", {"id": "first", "place": "zara", "note": "ÀRCHIVIO della Città, ΜΗΤΡΩΟ"})
    assert bank.search(word)["sheet"].tolist() == ["first"]
