import pytest

from bagdad.errors import AnswerRefusedError, ImportRefusedError, NotValidatedError


@pytest.fixture
def book(bank):
    bank.add_card("place", {"name": "P"})
    about = {"place": "P", "first_year": 1700, "last_year": 1702, "calendar": "julian", "year_start": "venetian"}
    return bank.add_card("source", {"id": "book"} | about).id


def dates(bank):
    return bank.records("p/deaths")[["year", "month", "day"]].to_numpy().tolist()


def test_a_register_gives_the_defaults_of_import_however_the_file_names_its_series(bank, load, book):
    load("date", "1 Feb 1700", source=book)
    load("place,event,date", "P,burial,1 Feb 1701", name="b.csv", place=None, event=None)
    summary = load("date", "29 Feb 1700", name="c.csv", year_start="january")
    assert dates(bank) == [[1701, 2, 1], [1702, 2, 1], [1700, 2, 29]]
    assert summary.files[0].findings == {}


def test_a_register_gives_the_defaults_of_entry(bank, enter, book):
    enter("1/2/1700;", source=book)
    enter("1/2/1701;")
    assert dates(bank) == [[1701, 2, 1], [1702, 2, 1]]


def test_registers_that_differ_are_never_guessed_between(bank, load, book):
    load("date", "1 May 1700", source=book)
    bank.add_card("source", {"id": "later", "place": "P", "calendar": "gregorian"})
    bank.link("p/deaths", "later")
    with pytest.raises(ImportRefusedError, match="source="):
        load("date", "1 Feb 1701", name="b.csv")
    load("date", "1 Feb 1800", name="b.csv", source="later")
    assert dates(bank)[1] == [1800, 2, 1]


def test_outside_register_fires_on_import_in_check_and_in_the_form_and_follows_the_card(bank, load, enter, book):
    summary = load("date", "1 Mar 1700", "28 Feb 1702", "1 Mar 1703", "17__", source=book)
    assert summary.files[0].findings["outside-register"] == 1
    assert bank.findings(code="outside-register")["where"].tolist() == ["in.csv, line 4"]
    with pytest.raises(AnswerRefusedError):
        enter("1/6/1704", "")
    enter("1/6/1704,k,a loose sheet,;")
    assert len(bank.findings(code="outside-register")) == 1
    edit = bank.edit_card("source", book, {"last_year": 1704})
    assert bank.findings(code="outside-register", accepted=True).empty
    bank.undo(edit.batch)
    assert len(bank.findings(code="outside-register")) == 1


def test_years_of_the_register_that_nobody_has_copied_are_never_zeros(bank, load, book):
    load("date", "1 Jan 1699/00", "31 Dec 1700")
    assert bank.check().validated
    linked = bank.link("p/deaths", book)
    with pytest.raises(NotValidatedError, match="1701-01 to 1702-12"):
        bank.export("p/deaths")
    assert bank.export("p/deaths", unchecked=True).table["status"].tolist() == ["observed", "missing", "missing"]
    assert bank.search()[["first", "last", "spans"]].to_numpy().tolist() == [[1700, 1702, "1700"]]
    bank.undo(linked)
    assert bank.check().validated
