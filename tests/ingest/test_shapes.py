"""Totals, spouses, households, dates, labels and places: what the rows of a file stand for."""

from pathlib import Path

import pytest

from bagdad.errors import ImportRefusedError


def mapping(text):
    Path("m.toml").write_text(text, encoding="utf-8")
    return "m.toml"


BY_SEX_AND_AGE = ["M,0,1", "M,1+,2", "M,Total,3", "F,0,4", "F,1+,5", "F,Total,9", "Total,0,5", "Total,1+,7"]


def test_totals_within_totals_are_checked_wherever_they_stand(load, counts):
    rows = ["Total,Total,12", *BY_SEX_AND_AGE]
    load("year,sex,age,count", *(f"{year},{row}" for row in rows for year in (1700, 1701)), "Total,,,24")
    assert counts("year", "sex") == [[1700, "male", 3], [1700, "female", 9], [1701, "male", 3], [1701, "female", 9]]


def test_a_total_that_its_parts_do_not_give_is_refused(load):
    with pytest.raises(ImportRefusedError, match=r'line 2, column "count": "13" is a total.* add up to 12'):
        load("year,sex,age,count", *(f"1700,{row}" for row in ["Total,Total,13", *BY_SEX_AND_AGE]))


def test_a_total_without_parts_is_counted_undivided(load, counts):
    load("year,sex,count", "1700,Total,10", "1701,Total,7", "1701,M,3", "1701,F,4")
    assert counts("year", "sex") == [[1700, "unknown", 10], [1701, "male", 3], [1701, "female", 4]]


def test_totals_by_sex_beside_totals_by_age_are_never_added(load):
    with pytest.raises(ImportRefusedError, match="count each event twice"):
        load("year,sex,age,count", "1700,M,Total,3", "1700,F,Total,9", "1700,Total,0,5", "1700,Total,1+,7")


def test_a_total_among_acts_is_no_act(load):
    (file,) = load("date,sex", "1700-01-03,M", "Total 1700,1", "1701-01-03,F").files
    assert (file.stored, file.skipped) == (2, 1)


def test_each_spouse_gives_a_side_of_one_marriage(load, bank):
    rows = ["5.2.1800,1,F,19", "05.02.1800,1,M,24", "13.2.1800,2,M,30", "9.1.1801,1,M,41", "9.1.1801,1,F,35"]
    columns = mapping('[columns]\ndate = "when"\nact = "no"\nsex = "who"\nage = "years"')
    (file,) = load("when,no,who,years", *rows, event="marriages", mapping=columns).files
    table = bank.records("p/marriages")[["year", "groom_age_years", "bride_age_years"]]
    assert table.fillna(0).to_numpy().tolist() == [[1800, 24, 19], [1800, 30, 0], [1801, 41, 35]]
    assert [warning.code for warning in file.warnings] == ["lone-spouse"]


def test_marriages_whose_dates_come_in_pairs_need_a_word(load):
    lines = ["date,age", *(f"1800-01-{day:02d},{age}" for day in range(1, 13) for age in (25, 20))]
    with pytest.raises(ImportRefusedError, match="a row for each spouse"):
        load(*lines, event="marriages")
    assert load(*lines, event="marriages", layout="spouses").stored == 12


def test_polazna_has_a_row_for_each_spouse(bank, reference):
    columns = mapping('[columns]\ndate = "Дата"\nact = "Брак"\nage = "Возраст"\nresidence = "Место"')
    path = reference / "polazna/marriages.csv"
    assert bank.import_files(path, place="Polazna", event="marriages", mapping=columns, dry_run=True).stored == 1198


@pytest.mark.parametrize(
    ("written", "read"),
    [(["1", "", "", "2", ""], ["1", "1", "1", "2", "2"]), (["1", "1", "", "", "2", "2"], ["1", "1", "", "", "2", "2"])],
)
def test_a_household_number_that_is_given_once_holds_for_its_members(load, bank, written, read):
    load("date,household,age", *(f"1800-01-01,{number},30" for number in written), event="population")
    assert bank.records("p/population")["household"].fillna("").tolist() == read


def test_one_part_of_a_household_key_may_be_given_once(load, bank):
    columns = mapping('[columns]\nyear = 1\nhousehold = ["street", "house"]')
    load("year,street,house", "1800,A,1", "1800,A,", "1800,B,1", "1800,B,", event="population", mapping=columns)
    assert bank.records("p/population")["household"].tolist() == ["A/1", "A/1", "B/1", "B/1"]


def test_a_year_that_is_given_once_holds_for_its_months(load, counts):
    load("year,month,count", "1700,11,1", ",12,2", "1701,1,3", ",2,4")
    assert counts("year") == [[1700, 3], [1701, 7]]


@pytest.mark.parametrize("header", ["date of death,date of burial", "Gestorben,Begraben", "Died,date"])
def test_a_burial_counts_by_its_own_date_or_else_by_the_death(load, counts, header):
    load(header, "31 Dec 1700,2 Jan 1701", "5 May 1702,")
    assert counts("year") == [[1701, 1], [1702, 1]]


def test_a_death_counts_by_its_own_date_or_else_by_the_burial(load, counts):
    load("died,buried", "31 Dec 1700,2 Jan 1701", ",5 May 1702", event="deaths")
    assert counts("year") == [[1700, 1], [1702, 1]]


def test_a_later_death_never_dates_a_baptism(load, bank):
    rows = ["2 Jan 1701,,M,3 May 1760", ",30 Dec 1702,F,3 May 1760", ",,F,3 May 1760"]
    load("date,born,sex,died", *rows, event="baptisms")
    assert bank.records("p/births")["year"].fillna(0).tolist() == [1701, 1702, 0]


def test_a_full_date_is_taken_only_if_it_agrees_with_the_year(load, counts):
    load("year,when,copied", "1701,13/01/1701,14/02/1990", "1702,,14/02/1990")
    assert counts("year") == [[1701, 1], [1702, 1]]
    assert counts("year", "month")[0] == [1701, 1, 1]


def test_a_label_column_keeps_series_apart(load):
    (file,) = load("label,year,count", "Civil,1700,3", "parish,1700,4", ",1700,5").files
    assert file.series == ("p/deaths/civil", "p/deaths/parish", "p/deaths")


def test_a_label_for_every_row_names_no_series(load):
    (file,) = load("label,date", *(f"act {number},1700" for number in range(20))).files
    assert (file.series, file.not_stored) == (("p/deaths",), ("label",))


def test_places_that_differ_only_in_accents_are_never_added_in_silence(load):
    lines = ["place,date", "Kylä,1700", "Kyla,1700", "KYLA,1701"]
    with pytest.raises(ImportRefusedError, match='"Kylä", "Kyla" differ only in their accents'):
        load(*lines, place=None)
    apart = mapping('[codes.place]\n"Kylä" = "Kylä East"\n"Kyla" = "Kyla"')
    assert load(*lines, place=None, mapping=apart).files[0].series == ("kyla-east/deaths", "kyla/deaths")


def test_one_remedy_names_every_column_that_does_not_fit(load, run):
    Path("in.csv").write_text("date,bride_age,legitimacy\n1700,20,leg\n")
    said = run("import in.csv --place P --event burials", status=1).err
    assert '--ignore-column "bride_age" --ignore-column "legitimacy"' in said


def test_a_total_under_an_unknown_word_is_warned_of(load):
    (file,) = load("year,sex,count", "1700,M,6", "1700,F,4", "1700,Yhteensä,10").files
    assert [warning.code for warning in file.warnings] == ["hidden-total"]


def test_a_total_in_the_column_of_a_second_date_is_no_act(load):
    assert load("died,buried,age", "1700-01-03,1700-01-05,40", "Total,,40").stored == 1
