"""What an Italian register says, typed as it stands."""

import pytest

from bagdad.errors import AnswerRefusedError


def column(bank, name, series="p/births"):
    return bank.records(series)[name].tolist()


def test_detto_repeats_the_date_the_month_or_another_field(bank, enter):
    enter("14 maggio 1724,,m,3,,,Borgo;", "detto,,detto,4,,,Detto;", "adì 20 detto,,f,5,,,\\detto,;")
    assert column(bank, "day", "p/deaths") == [14, 14, 20]
    assert column(bank, "month", "p/deaths") == [5, 5, 5]
    assert column(bank, "sex", "p/deaths") == ["male", "male", "female"]
    assert column(bank, "origin", "p/deaths") == ["Borgo", "Borgo", "detto"]


@pytest.mark.parametrize(
    ("options", "act", "word", "birth"),
    [
        ({}, "14/5/1724", "detto", "14 May 1724"),
        ({}, "14/5/1724", "oggi", "14 May 1724"),
        ({}, "1/1/1725", "ieri", "31 Dec 1724"),
        ({}, "1/3/1700", "ier l'altro", "27 Feb 1700"),
        ({"calendar": "giuliano"}, "1/3/1700", "ieri", "29 Feb 1700"),
        ({"year_start": "fiorentino"}, "25/3/1701", "ieri", "24 Mar 1700"),
    ],
)
def test_a_birth_is_dated_from_its_baptism(bank, enter, options, act, word, birth):
    enter(f"{act},{word};", series="P/baptisms", **options)
    assert column(bank, "birth_date") == [birth]


@pytest.mark.parametrize("typed", ["maggio 1724,ieri;", "14/5/1724;,ieri;"])
def test_ieri_is_refused_where_it_would_invent_a_day(enter, typed):
    with pytest.raises(AnswerRefusedError, match='"ieri"'):
        enter(typed, series="P/baptisms")


def test_figlia_naturale_gives_a_sex_and_a_legitimacy(bank, enter):
    enter("14/5/1724,,figlia naturale,figlia naturale;", series="P/baptisms")
    assert (column(bank, "sex"), column(bank, "legitimacy")) == (["female"], ["illegitimate"])


def test_fiorentino_is_a_year_start_in_an_import_and_on_a_card(bank, load):
    load("date", "10 gennaio 1650", year_start="fiorentino")
    assert column(bank, "year", "p/deaths") == [1651]
    bank.add_card("source", {"id": "book", "place": "P", "year_start": "stile fiorentino"})
    assert [card.year_start for card in bank.cards() if card.id == "book"] == ["florentine"]


@pytest.mark.parametrize(
    ("options", "typed", "gap"),
    [
        ({}, "giugno 1630 agosto 1630 lost", ["1630-06", "1630-08", "lost"]),
        ({}, "giugno 1630 a 1630-08 a fire", ["1630-06", "1630-08", "a fire"]),
        ({}, "giugno 1630 a fire", ["1630-06", "1630-06", "a fire"]),
        ({"year_start": "florentine"}, "giugno 1630 febbraio 1630 lost", ["1630-06", "1631-02", "lost"]),
    ],
)
def test_a_gap_can_be_named_in_words(bank, enter, options, typed, gap):
    enter("14/5/1630;", f":gap {typed}", **options)
    assert gap in bank.gaps()[["first", "last", "reason"]].to_numpy().tolist()


@pytest.mark.parametrize("typed", ["giugno 1630 agotso 1630", "giugno 1630 marzo 1631", "giugno"])
def test_a_gap_whose_end_is_unclear_is_refused(bank, enter, typed):
    with pytest.raises(AnswerRefusedError):
        enter("14/5/1630;", f":gap {typed}", year_start="florentine")
    assert "confirmed" not in bank.gaps()["state"].tolist()
