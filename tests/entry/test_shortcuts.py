"""Ways out of a question, and ways to type less."""

import pytest

from bagdad.errors import ConflictError

MARRIAGE = "{day}/2/1724,,,,,,Rossi{day},,,,,,Bianchi;"


def test_at_a_rules_question_up_goes_back_and_ctrl_c_drops_the_act(bank, enter):
    enter("14/5/1724,,f,5,m,<,s;", "15,,f,5,m,:drop", "16;")
    acts = bank.records("p/deaths")
    assert acts[["day", "marital_status"]].to_numpy().tolist() == [[14, "single"], [16, "unknown"]]


def test_ctrl_c_ends_a_review(bank, load, monthly):
    load(*monthly({1710: 0}))
    assert bank.review(answers=[":drop", "c", "lost"]) == {}


def test_a_register_is_named_by_its_shelf_mark_unless_two_have_it(bank, enter, load):
    bank.add_card("place", {"name": "P"})
    card = {"place": "P", "shelf_mark": "Morti, III", "year_start": "florentine"}
    bank.add_card("source", card | {"id": "one"})
    enter("10/1/1650;", source="morti III")
    load("date", "11/1/1650", source="Morti, III", date_order="dmy")
    assert bank.records("p/deaths")["year"].tolist() == [1651, 1651]
    bank.add_card("source", card | {"id": "two"})
    with pytest.raises(ConflictError, match="one, two"):
        enter("12;", source="Morti III")


def test_a_missing_parent_is_added_without_leaving_the_form(bank):
    bank.card_form("place", ["San Vito", "parish", ":add Cadore", "", "region;", ";"])
    cards = {card.id: card for card in bank.cards()}
    assert (cards["san-vito"].parent, cards["cadore"].kind) == ("cadore", "region")


def test_a_shorter_form_is_offered_once_and_can_become_a_scheme(bank, run):
    acts = [MARRIAGE.format(day=day) for day in range(1, 12)]
    typed = ",".join([*acts, ":short", "12,Verdi,Neri", ":folio 3r", "13,Galli,Conti"]).replace(",", "\n")
    said = run("enter p/marriages --scheme marriages-surnames", typed=typed + "\n").err
    assert said.count("14 fields are empty in all 10 acts") == said.count("type :short") == 1
    last = bank.records("p/marriages").iloc[-1]
    assert last[["day", "groom_surname", "bride_surname", "folio"]].tolist() == [13, "Galli", "Conti", "3r"]


def test_the_commands_that_short_suggests_make_it_last(bank, run):
    typed = f"{MARRIAGE.format(day=1)},:short,".replace(",", "\n")
    said = run("enter p/marriages --scheme marriages-surnames", typed=typed).err
    for line in said.splitlines():
        if line.startswith("  bagdad "):
            run(line.removeprefix("  bagdad "))
    assert bank.scheme("p/marriages").variable_names == ["date", "groom_surname", "bride_surname"]


def test_short_again_brings_the_fields_back(bank, enter):
    enter("14/5/1724,,m;", ":short", "15,f", ":short", "16,,f,40;")
    assert bank.records("p/deaths")["age_years"].fillna(0).tolist() == [0, 0, 40]
