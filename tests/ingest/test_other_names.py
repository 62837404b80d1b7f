from pathlib import Path

import pytest

from bagdad.errors import ImportRefusedError, UsageError


@pytest.fixture(autouse=True)
def _cards(bank):
    bank.add_card("place", {"name": "Turku", "other_names": ["Åbo", "Aboa", "Old Town"]})
    bank.add_card("place", {"name": "Rauma", "other_names": ["Old Town"]})


def test_rows_under_any_name_of_a_place_feed_its_series(load, counts):
    (file,) = load("place,date", "Åbo,1700", "Turku,1700", "ABOA,1701", place=None).files
    assert file.series == ("turku/deaths",)
    assert '"Åbo" is another name of the place turku.' in file.notes
    assert counts("year", series="Abo/burials") == [[1700, 2], [1701, 1]]


def test_the_option_and_the_form_know_the_other_names(load, enter, bank):
    assert load("date", "1700", place="Åbo").files[0].series == ("turku/deaths",)
    enter("3 May 1700;", series="Aboa/baptisms")
    assert len(bank.records("turku/births")) == 1


def test_a_name_of_two_places_is_refused(load, bank):
    with pytest.raises(ImportRefusedError, match="several places: rauma, turku"):
        load("date", "1700", place="Old Town")
    with pytest.raises(UsageError, match="could be rauma or turku"):
        bank.export("old town")


def test_a_places_own_name_wins_over_another_places_other_name(load, bank):
    bank.add_card("place", {"name": "Aboa"})
    assert load("date", "1700", place="Aboa").files[0].series == ("aboa/deaths",)


def test_an_extra_column_of_a_cards_file_is_named_once(run):
    Path("cards.csv").write_text("card,name,checked by,latitud\nplace,Pori,AB,61.5\nplace,Oulu,CD,65\n")
    said = run("catalogue import cards.csv").err
    assert said.count('"checked by" is no field of any card') == 1
    assert "latitude" in said
    assert "Added 2 cards" in said
