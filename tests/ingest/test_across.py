import pytest

from bagdad.errors import ImportRefusedError


def yearly(bank, series):
    table = bank.export(series, unchecked=True).table.dropna(subset="recorded")
    return dict(zip(table["year"], table["recorded"], strict=True))


def test_each_place_across_is_a_series_unless_it_is_blank(load, bank):
    lines = ["year,Alta,Vuota,Somme,remarks,Total", "1700,3,,4,wet,7", "1701,NA,,5,,5"]
    (file,) = load(*lines, place=None, across="place").files
    assert file.series == ("alta/deaths", "somme/deaths")
    assert file.not_stored == ("remarks",)
    assert 'No series is made for 1 place without a figure: "Vuota".' in file.notes
    assert yearly(bank, "somme/deaths") == {1700: 4, 1701: 5}


def test_a_word_for_a_sum_is_a_total_where_its_figures_are_sums(load):
    (file,) = load("Jahr,Ober,Unter,Summe", "1700,3,4,7", place=None, across="place").files
    assert file.series == ("ober/deaths", "unter/deaths")


@pytest.mark.parametrize(
    ("lines", "across"),
    [
        (["Burials by parish", "parish,1700,1701,Total", "Alta,3,4,7", "Bassa,5,6,11", "Total,8,10,18"], None),
        ([",1701,1700", "Alta,4,3", "Bassa,6,5"], "year"),
    ],
)
def test_years_run_across_places(load, bank, lines, across):
    (file,) = load(*lines, place=None, across=across).files
    assert file.series == ("alta/deaths", "bassa/deaths")
    assert yearly(bank, "bassa/deaths") == {1700: 5, 1701: 6}


def test_months_down_are_known_under_a_blank_corner(load, counts):
    load(",1700,1701", "Jan,1,2", "Feb,3,4")
    assert counts("year", "month") == [[1700, 1, 1], [1700, 2, 3], [1701, 1, 2], [1701, 2, 4]]


@pytest.mark.parametrize(
    ("header", "event"), [("year,25,7,30", "burials"), ("year,3,7,26", "burials"), ("year,0,5,15", "baptisms")]
)
def test_numbers_that_do_not_run_like_ages_need_a_word(load, header, event):
    with pytest.raises(ImportRefusedError, match='across="place"'):
        load(header, "1700,4,9,2", event=event)


def test_numbered_months_are_read_when_announced(load, counts):
    load("year,1,2,3", "1700,4,9,2", across="month")
    assert counts("month") == [[1, 4], [2, 9], [3, 2]]


def test_every_stray_column_of_figures_is_named_at_once(load):
    with pytest.raises(ImportRefusedError, match='"plague", "fever" have figures'):
        load("year,burials,plague,fever", "1700,40,9,2", "1701,30,3,7")
