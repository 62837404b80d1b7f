"""A series has one calendar and year start: its register's, which `reread` can bring it to."""

import pytest

from bagdad.errors import ConflictError, UsageError

FLORENTINE = {"id": "book", "place": "P", "first_year": 1700, "last_year": 1710, "year_start": "florentine"}


@pytest.fixture
def card(bank):
    bank.add_card("place", {"name": "P"})
    return lambda **changes: bank.add_card("source", FLORENTINE | changes)


def dates(bank, series="p/deaths"):
    return [tuple(row) for row in bank.records(series)[["year", "month", "day"]].to_numpy().tolist()]


def note_codes(summary):
    return [getattr(note, "code", None) for note in (*summary.files[0].notes, *summary.files[0].warnings)]


def test_the_form_and_import_use_the_places_only_register_and_say_so(bank, card, load, run):
    card()
    assert "follow the card of book: Florentine year" in run("enter P/burials", typed="10/1/1700;\n").err
    assert "register" in note_codes(load("date", "11 Jan 1701"))
    assert dates(bank) == [(1701, 1, 10), (1702, 1, 11)]
    assert "register" not in note_codes(load("date", "12 Jan 1703", name="b.csv", year_start="january"))
    assert dates(bank)[-1] == (1703, 1, 12)


def test_a_register_is_chosen_by_its_event_and_its_years(bank, card, load):
    card(id="first", title="Liber mortuorum I")
    card(id="second", title="Liber mortuorum II", first_year=1710, last_year=1720, year_start="january")
    card(id="third", title="Liber baptizatorum", year_start="pisan")
    load("date", "10 Jan 1700", "10 Jan 1710")
    load("date", "11 Jan 1710", "11 Jan 1715", name="b.csv")
    load("date", "12 Jan 1800", name="c.csv")
    assert [year for year, _, _ in dates(bank)] == [1701, 1711, 1710, 1715, 1800]


def test_no_register_is_guessed_at(bank, card, load, run):
    card()
    assert "register-unsure" in note_codes(load("date", "10 Jan 1705", "10 Jan 1750"))
    card(id="other", year_start="venetian")
    assert "no one register fits" in run("enter P/baptisms", typed="10/1/1700;\n").err
    assert "register-unsure" in note_codes(load("date", "10 Jan 1700", name="b.csv", event="marriages"))
    assert [dates(bank, f"p/{event}")[0][0] for event in ("deaths", "births", "marriages")] == [1705, 1700, 1700]


def test_linking_a_card_that_disagrees_warns_until_the_acts_are_read_again(bank, card, load, run):
    load("date", "10 Dec 1700", "10/1/1700", "20 Feb 1700/1", "25 Mar 1701", date_order="dmy")
    card()
    said = run("catalogue link p/deaths book").err
    assert 'has 1 stored date read otherwise, such as "10/1/1700"' in said
    assert "bagdad reread p/deaths --source book" in said
    assert bank.findings(code="register-style")["where"].tolist() == ["in.csv, line 3"]
    assert "1 act read otherwise, 1 of them in another year" in run("reread p/deaths").err
    assert dates(bank) == [(1700, 12, 10), (1701, 1, 10), (1701, 2, 20), (1701, 3, 25)]
    assert bank.findings(code="register-style").empty


@pytest.mark.parametrize(
    ("options", "warns"), [({"calendar": "english"}, False), ({"calendar": "julian"}, False), ({}, True)]
)
def test_a_calendar_disagrees_only_if_it_gives_other_days(card, load, run, options, warns):
    load("date", "10 May 1705", **options)
    card(calendar="julian")
    assert ("Warning" in run("catalogue link p/deaths book").err) == warns


def test_rereading_gives_what_an_import_would_and_can_be_undone(bank, load, enter):
    lines = ["date,birth_date", "29 Feb 1699,27/2/1699", "marzo 1700,", "s.d.,", "12 pluviôse an IV,", "3 May 1700?,"]
    options = {"calendar": "julian", "year_start": "florentine"}
    load(*lines)
    load(*lines, place="Q", **options)
    before = bank.records("p")
    planned = bank.reread("p", **options, dry_run=True)
    assert planned.batch is None
    assert bank.records("p").equals(before)
    done = bank.reread("p", **options)
    assert done.table.equals(planned.table)
    assert done.table.loc[0, ["old", "new"]].tolist() == [
        "29 Feb 1699 (gregorian, impossible-day)",
        "Thu 29 Feb 1700 (julian)",
    ]
    mine, theirs = (bank.export(place, records=True, unchecked=True).table.iloc[:, 2:] for place in "pq")
    assert mine.equals(theirs)
    assert "29 Feb 1699 (29 Feb 1700, julian)" in bank.changes(done.batch)["new"].tolist()
    assert bank.reread("p", **options).batch is None
    edit = bank.edit_records(5, {"date": "3 Jan 1700"})
    assert dates(bank)[-1] == (1701, 1, 3)
    bank.undo(edit.batch)
    bank.undo(done.batch)
    assert bank.records("p").equals(before)
    bank.edit_records(5, {"date": "3 Jan 1700"})
    assert dates(bank)[-1] == (1700, 1, 3)


def test_rereading_leaves_the_other_series_of_a_file_and_the_other_batches(bank, load):
    first = load("place,year,month,day", "P,1700,2,3", "Q,1700,2,3", place=None)
    load("date", "3 Feb 1705", name="b.csv")
    bank.reread("p", year_start="venetian", batch=first.batch)
    bank.edit_records(2, {"date": "4 Feb 1700"})
    assert (dates(bank), dates(bank, "q")) == ([(1701, 2, 3), (1705, 2, 3)], [(1700, 2, 4)])


def test_a_corrected_date_stands_and_is_named(bank, load):
    load("date", "3 Feb 1700", "4 Feb 1700", year_start="venetian")
    bank.edit_records(2, {"year": 1705})
    done = bank.reread("p", year_start="january")
    assert dates(bank) == [(1700, 2, 3), (1705, 2, 4)]
    assert [note.code for note in done.notes] == ["left-as-corrected"]


def test_another_language_reads_dates_ages_and_codes(bank, load):
    load("date,age,sex", "3 mei 1700,3 maanden,vrouw", "4 May 1700,40,M", language="it", keep_unread=True)
    done = bank.reread("p", language="nl")
    assert done.table["variable"].tolist()[:3] == ["date", "sex", "age"]
    assert bank.records("p").loc[0, ["month", "age_years", "sex"]].tolist() == [5, 0, "female"]
    with pytest.raises(ConflictError, match="3 mei 1700"):
        bank.reread("p", language="it")


def test_what_cannot_be_read_again_is_refused(bank, load):
    load("date", "3 Feb 1700")
    load("year,count", "1700,5", place="Q")
    with pytest.raises(UsageError, match="No one card gives"):
        bank.reread("p")
    with pytest.raises(UsageError, match="holds counts"):
        bank.reread("q", calendar="julian")


@pytest.mark.parametrize(
    ("year_start", "typed", "read"),
    [
        ("florentine", "28/12/1700 2/1 20/3 27/3", [(1700, 12, 28), (1701, 1, 2), (1701, 3, 20), (1701, 3, 27)]),
        ("florentine", "26/3/1701 24/3 2/4", [(1701, 3, 26), (1701, 3, 24), (1701, 4, 2)]),
        ("venetian", "20/2/1700 3/3", [(1701, 2, 20), (1701, 3, 3)]),
        ("pisan", "20/3/1700 27/3", [(1700, 3, 20), (1700, 3, 27)]),
        ("nativity", "20/12/1700 27/12 2/1", [(1700, 12, 20), (1700, 12, 27), (1701, 1, 2)]),
        ("byzantine", "20/8/1700 3/9", [(1700, 8, 20), (1700, 9, 3)]),
        ("january", "28/12/1700 2/1 30/12", [(1700, 12, 28), (1701, 1, 2), (1701, 12, 30)]),
    ],
)
def test_the_year_turns_by_itself_at_the_form(bank, enter, year_start, typed, read):
    enter(*(f"{date};" for date in typed.split()), year_start=year_start)
    assert dates(bank) == read


def test_a_birth_date_turns_back_and_a_correction_stays_in_its_year(bank, enter):
    enter("2/1/1701,30/12;", "28/12/1701;")
    bank.edit_records(2, {"date": "3/1"})
    assert bank.records("p")["birth_date"][0] == "30/12/1700"
    assert dates(bank)[1] == (1701, 1, 3)
