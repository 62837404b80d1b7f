import json
from pathlib import Path

import jsonschema
import pytest

from bagdad import Bank
from bagdad.bundled import SCHEMAS
from bagdad.catalogue.cards import CARDS
from bagdad.errors import CardError, ConflictError


def contents(bank):
    return [(card.KIND, card.content) for card in bank.cards()]


def card(bank, card_id):
    return next(card for card in bank.cards() if card.id == card_id)


def test_a_card_is_stored_whole_in_its_standard_spelling(bank, valley):
    assert card(bank, "book-1").keepers == ["First priest (1650-1655)", "Second priest (1656-)"]
    assert (card(bank, "book-1").place, card(bank, "book-1").authority) == ("vito-alto", "parish")
    first, second = card(bank, "vito").sheets
    assert (first.event, first.number, first.gaps, second.number) == ("burials", 1, "1690-1699", 2)
    assert first.variables == ["sesso", "occupation (1700-1720)", "occupation (1740-)"]
    filled = {(kind, name) for kind, content in contents(bank) for name in content}
    assert filled == {(kind, name) for kind, model in CARDS.items() for name in model.model_fields}
    assert set(first.content) == set(type(first).model_fields)


@pytest.mark.parametrize("ending", ["toml", "csv"])
def test_colleagues_can_swap_catalogues_and_importing_twice_changes_nothing(
    bank, valley, surveys, run, location, new_location, stored, ending
):
    run(f"catalogue export -o swap.{ending}")
    other = new_location()
    assert "Created the bank" in run("--bank", other, "catalogue", "import", f"swap.{ending}").err
    assert contents(Bank(other)) == contents(bank)
    for either in (other, location):
        before = stored(either)
        assert "Nothing changed" in run("--bank", either, "catalogue", "import", f"swap.{ending}").err
        assert stored(either) == before


def test_the_csv_keeps_text_as_text_and_can_be_saved_by_a_spreadsheet(bank, valley, run):
    text = run("catalogue export --format csv").out
    assert all(cell in text for cell in (",'=Example,", ",'+00 123,", ",-10.2,"))
    assert "123" not in run("catalogue export --no-contacts").out
    Path("excel.csv").write_bytes(
        "My places\r\n\r\nCard;Name;Latitude;Longitude\r\nPlace; Cefalù ;38,04;14,02\r\n".encode("cp1252")
    )
    bank.import_cards("excel.csv")
    assert card(bank, "cefalu").content == {"id": "cefalu", "name": "Cefalù", "latitude": 38.04, "longitude": 14.02}


def test_conflicts_are_listed_and_not_overwritten_while_the_rest_comes_in(bank, valley, run):
    Path("theirs.toml").write_text(
        """
        place = [
            { name = "Val Forlì", diocese = "Trento", latitude = 1, longitude = 2 },
            { name = "Århus Sø", country = "Denmark" },
        ]
        survey = [{ id = "vito", place = "vito-alto", sheets = [{ event = "burials", number = 2, medium = "tape" }] }]
        """,
        encoding="utf-8",
    )
    listed = run("catalogue import theirs.toml --format csv", status=1).table
    assert listed.to_numpy().tolist() == [
        ["place", "val-forli", "diocese", "Belluno", "Trento"],
        ["survey", "vito", "deaths/2 medium", "Microfilm", "tape"],
    ]
    assert (card(bank, "val-forli").diocese, card(bank, "val-forli").latitude) == ("Belluno", None)
    assert (card(bank, "arhus-sø").country, card(bank, "arhus-sø").latitude) == ("Denmark", 56.15)
    run("catalogue import theirs.toml --overwrite")
    assert [sheet.medium for sheet in card(bank, "vito").sheets] == ["paper", "tape"]


def test_a_place_that_a_series_made_takes_its_card_without_conflict(bank, load, cards):
    load("date", "1700", place="ADRIA")
    assert cards('[[place]]\nname = "Adria"\nprovince = "Rovigo"').changed == 1
    assert bank.search(province="rovigo")[["series", "place"]].to_numpy().tolist() == [["adria/deaths", "Adria"]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('[[place]]\nname = "A"\ndiocess = "B"', r'place 1 \(A\): there is no field "diocess". Did you mean "diocese"'),
        ('[[place]]\nname = "A"\nlatitude = 95\nlongitude = 1', 'latitude "95": it should be less'),
        ('[[place]]\nname = "A"\nlatitude = 45', "both the latitude and the longitude"),
        ('[[place]]\nname = "A\\u001b[2J"', "control character"),
        ('[[place]]\nkind = "parish"', '"name" is needed'),
        ('place = [{ name = "A", parent = "B" }, { name = "B", parent = "A" }]', "lie in each other"),
        ('[[place]]\nname = "Val Forlì"\nparent = "San Vito"', "cannot lie in"),
        ('[[source]]\nplace = "Val Forly"', 'Did you mean "Val Forlì"'),
        ('[[source]]\nplace = "Val Forlì"\ncalendar = "mayan"', "gregorian, julian, english"),
        ('[[source]]\nplace = "Val Forlì"\nfirst_year = 1700\nlast_year = 1600', "swap them"),
        ('[[survey]]\nplace = "Val Forlì"\nsheets = [{ event = "burials", years = "soon" }]', 'sheet 1: years "soon"'),
        ('[[survey]]\nplace = "Val Forlì"\nsheets = [{ event = "burials", gaps = "1700" }]', "outside the years"),
        ('[[survey]]\nplace = "Val Forlì"\ncompiler = "Institute"', "could be the compiler"),
        ('[[parish]]\nname = "A"', "no kind of card"),
        ("place = 3", r"\[\[place\]\]"),
        ("", "there is no card"),
    ],
)
def test_a_faulty_card_is_named_and_nothing_is_imported(bank, valley, cards, text, message):
    with pytest.raises(CardError, match=message):
        cards(text + '\n[[compiler]]\nname = "Sound"' * bool(text))
    assert len(bank.history()) == 1


def test_changes_are_in_the_history_and_can_be_undone(bank, valley, run):
    before = contents(bank)
    run("catalogue edit place 'S. Vito' diocese=Trento latitude= longitude=")
    run("catalogue edit sheet vito/burials/2 medium=tape")
    run("catalogue add sheet survey=vito event=marriages years=1700-1710")
    run("catalogue delete sheet vito/deaths/1")
    run("catalogue delete source book-1")
    assert 'diocese "" -> "Trento"' in bank.history()["detail"][1]
    assert bank.changes(3)[["subject", "field", "old", "new"]].to_numpy().tolist() == [
        ["survey card vito", "burials/2 medium", "Microfilm", "tape"]
    ]
    assert "bagdad undo 5" in run("undo 3", status=1).err
    for batch in (6, 5, 4, 3, 2):
        bank.undo(batch)
    assert contents(bank) == before
    undone = bank.undo(1)
    assert contents(bank) == []
    bank.undo(undone.batch)
    assert contents(bank) == before


def test_a_card_that_is_in_use_stays(bank, load):
    bank.add_card("place", {"name": "P", "diocese": "D"})
    source = bank.add_card("source", {"place": "p", "shelf_mark": "II"})
    assert source.id == "p-ii"
    with pytest.raises(ConflictError, match="in use by source p-ii"):
        bank.undo(1)
    imported = load("date", "1700", source="p-ii")
    with pytest.raises(ConflictError, match="in use by series p/deaths"):
        bank.delete_card("source", "p-ii")
    bank.link("p/deaths", "p-ii", remove=True)
    bank.undo(source.batch)
    bank.undo(1)
    assert contents(bank) == [("place", {"id": "p", "name": "P"})]
    assert imported.stored == len(bank.records("p/deaths"))


def test_a_place_with_a_card_outlives_its_series(bank, load):
    load("date", "1700")
    bank.edit_card("place", "P", {"diocese": "D"})
    bank.undo(1)
    assert card(bank, "p").diocese == "D"


@pytest.mark.trial
def test_the_card_form(bank, valley, terminal):
    form = terminal("catalogue add survey").see("> place")
    form.press("Val Forly\r").see('Did you mean "Val Forlì"?')
    form.press("val\t\rSecond\r;").see("A sheet, for one event?")
    form.press("y\rmatrimoni\r\r1700-\r").see('The years "1700-" will not do')
    form.press("1700-50\r\r\rperhaps\r").see("it should be yes or no")
    form.press("y\r\ragg\rage; surname\r;n\r").see("Added the sheet val-forli-second-institute/marriages/1")
    assert card(bank, "val-forli-second-institute").sheets[0].content == {
        "event": "marriages",
        "number": 1,
        "years": "1700-1750",
        "copy_held": True,
        "method": "aggregate",
        "variables": ["age", "surname"],
    }
    form = terminal("catalogue edit source book-1").see("> Identity: place [vito-alto]", "Physical: size")
    form.press("\r-\r;").see("Changed the source book-1")
    assert (card(bank, "book-1").archive, card(bank, "book-1").note) == (None, "Two\nlines")


def test_the_form_takes_piped_lines_and_creates_a_bank(bank):
    bank.card_form("place", ["Adria", "commune;"])
    assert card(bank, "adria").kind == "commune"


def test_the_json_schemas_are_current_and_accept_the_cards(bank, valley):
    for card in bank.cards():
        schema = json.loads((SCHEMAS / "cards" / f"{card.KIND}.schema.json").read_text(encoding="utf-8"))
        assert schema == type(card).model_json_schema(), "run `make docs`"
        jsonschema.validate(card.content, schema)
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"place": "a", "sheets": [{"event": "burials", "method": "guess"}]}, schema)


LONG_NAMES = [f"{'Llanfair ' * 10}{ending}" for ending in ("Uchaf", "Isaf")]


def test_two_long_names_that_start_alike_are_two_places(bank):
    for name in LONG_NAMES:
        bank.add_card("place", {"name": name})
    assert {one.name for one in bank.cards()} == set(LONG_NAMES)


def test_the_card_of_a_long_name_is_that_of_its_series(bank, load):
    load("place,date", *(f"{name},1700" for name in LONG_NAMES), place=None)
    bank.add_card("place", {"name": LONG_NAMES[0], "diocese": "Bangor"})
    bank.edit_card("place", LONG_NAMES[1], {"diocese": "St Asaph"})
    assert sorted(one.diocese or "" for one in bank.cards()) == ["Bangor", "St Asaph"]


def test_a_card_that_has_only_a_name_is_not_replaced_by_another_name(bank):
    bank.add_card("place", {"id": "p", "name": "Adria"})
    with pytest.raises(ConflictError, match="There is a place p already"):
        bank.add_card("place", {"id": "p", "name": "Belluno"})
    bank.add_card("place", {"id": "p", "name": "Adria", "province": "Rovigo"})
    assert card(bank, "p").province == "Rovigo"
