"""Invented tables, laid out as people lay them out by hand."""

from pathlib import Path

import pytest

from bagdad.coding.dates import DateReader
from bagdad.errors import ImportRefusedError, UnreadableError


@pytest.fixture
def read(bank):
    """Import some lines, which are separated by ` / `."""

    def read(lines, event="burials", **options):
        Path("in.csv").write_text(lines.replace(" / ", "\n") + "\n", encoding="utf-8")
        return bank.import_files("in.csv", place="P", event=event, **options).files[0]

    return read


@pytest.fixture
def acts(bank):
    def acts(*columns, series="p/deaths"):
        table = bank.records(series)[list(columns)]
        return table.astype(object).where(table.notna(), None).to_numpy().tolist()

    return acts


def warnings(file):
    return [warning.code for warning in file.warnings]


@pytest.mark.parametrize(
    ("lines", "age"),
    [
        ("date,age,sex / dd/mm/yyyy,years,M/F / 14/05/1700,30,M", 30),
        ("date,age / ,(years) / 14/05/1700,30", 30),
        ("date,age / ,months / 14/05/1700,30", 2),
        ("Anno;Mese;Giorno;Età / aaaa;mm;gg;anni / 1700;5;14;30", 30),
        ("Data;Età;; / ;anni;mesi;giorni / 14/05/1700;;30;4", 2),
        ("Datum;Alter;;; / ;Jahre;Monate;Tage;Stunden / 14.05.1700;;;;30", 0),
        ("Date;;;Âge / jour;mois;année; / 14;5;1700;30", 30),
        ("Datum;Geslacht;Leeftijd in dagen / 14-05-1700;m;400", 1),
    ],
)
def test_a_second_row_of_the_header_is_no_act_and_gives_the_units(read, acts, lines, age):
    read(lines)
    assert acts("year", "month", "day", "age_years") == [[1700, 5, 14, age]]


def test_a_row_of_units_holds_under_a_mapping_too(read, acts):
    Path("m.toml").write_text('[columns]\ndate = "when"\nage = "how old"')
    read("when,how old / dd/mm/yyyy,months / 14/05/1700,30", mapping="m.toml")
    assert acts("year", "age_years") == [[1700, 2]]


@pytest.mark.parametrize("first", [",child,", ",days,M", "xx/xx/xxxx,,F"])
def test_a_first_act_without_figures_is_no_row_of_units(read, acts, first):
    assert read(f"date,age,sex / {first} / 14/05/1700,30,M").stored == 2
    assert [1700, 30] in acts("year", "age_years")


def test_counts_pass_over_their_unit_unless_it_scales_them(read):
    with pytest.raises(ImportRefusedError, match='"thousands" is not a number'):
        read("year,count / yyyy,thousands / 1700,3")
    file = read("Anno;Nati;Morti / ;n.;n. / 1700;3;5", event=None)
    assert {one.event: one.total for one in file.contents} == {"births": 3, "deaths": 5}


@pytest.mark.parametrize(
    "header", ["Date;Époux;;Épouse; / ;âge;profession;âge;profession", ";Groom;;Bride; / Date;Age;Name;Age;Name"]
)
def test_the_spouses_may_stand_over_their_columns(read, acts, header):
    read(f"{header} / 14/05/1700;25;;22;", event="marriages")
    assert acts("groom_age_years", "bride_age_years", series="p/marriages") == [[25, 22]]


def test_an_event_without_sexes_may_stand_in_the_upper_row(read):
    file = read(";Nati;;Morti;;Matrimoni / Anno;M;F;M;F; / 1700;10;12;8;9;4", event=None)
    assert {one.event: one.total for one in file.contents} == {"births": 22, "deaths": 17, "marriages": 4}


@pytest.mark.parametrize(
    "lines",
    [
        "date;sex / 1700; / 13/05/1700;M / 20/05/1700;F / 3/6/1700;F / 1701; / 4/1/1701;M",
        "Data;Nome / Maggio 1700; / 13;Anna / 20;Ugo / Giugno 1700; / 3;Ada / Anno 1701; / 4 gennaio;Ugo",
        "date / 1700 / 13 May / 20 May / 3 June / 1701 / 4 Jan",
        "Year;Date / 1700;13/5 / 1700;20/5 / 1700;3/6 / 1701;4/1",
        "Year;Date / 1700;13 May / ;20 May / ;3 June / 1701;4 Jan",
        "Anno;Mese;Giorno / 1700;5;13 / ;;20 / ;6;3 / 1701;1;4",
        'date / 13 May 1700 / 20 " " / 3 June do. / 4 Jan 1701',
        "data / 13/05/1700 / 20 detto / 3 giugno detto / 4 gennaio 1701",
        'date / 05/13/1700 / 20 " / 6/3 do. / 1/4/1701',
        'date / 1700-05-13 / 20 " 1700 / 1700-06-03 / 1701-01-04',
        "date;sex / 13 May 1700;M / 20 May 1700;F / 3 Jun 1700;F / 4 Jan 1701;M / ;Mean / Source: box 4;",
    ],
)
def test_a_date_may_lean_on_a_heading_a_column_or_a_ditto(read, acts, lines):
    read(lines)
    assert acts("year", "month", "day") == [[1700, 5, 13], [1700, 5, 20], [1700, 6, 3], [1701, 1, 4]]


@pytest.mark.parametrize("dates", ['4 " 1700 / 5 May 1700', "28 Dec 1700 / 3 Jan do.", "May 1700 / 14 detto"])
def test_a_ditto_that_the_date_above_does_not_explain_is_refused_as_such(read, dates):
    with pytest.raises(ImportRefusedError, match="has a ditto mark, but the date above it"):
        read(f"date / {dates}")


def test_a_ditto_for_the_month_does_not_make_the_day_a_month():
    with pytest.raises(UnreadableError, match="ditto"):
        DateReader().read('4 " 1700')


def test_a_year_beside_a_name_is_an_act(read):
    file = read("date,name / 1700,Ann / 14/05/1700,Job")
    assert (file.stored, warnings(file)) == (2, [])


def test_years_that_may_be_headings_or_acts_are_counted_with_a_warning(read):
    file = read("date / 1700 / 14/05/1700 / 1701 / 3/5/1701")
    assert (file.stored, warnings(file)) == (4, ["headings-counted"])


@pytest.mark.parametrize("rows", ["1700;5;M / ;;F / 1701;5;M / ;;F", "1720;5;M / ;6;F / 1650;5;M / ;7;F"])
def test_a_year_is_not_carried_to_acts_that_may_be_undated(read, rows):
    assert read(f"year;month;sex / {rows}").findings["undated"] == 2


def test_the_notes_at_the_foot_are_quoted_and_a_total_among_them_is_checked(read):
    table = "Année;Décès / 1700;10 / 1701;11 / 1702;19 / 1703;8 / 1704;2 / Total;{} / Moyenne;10 / * lacune en mars"
    with pytest.raises(ImportRefusedError, match="its parts add up to 50"):
        read(table.format(51))
    file = read(table.format(50))
    assert file.contents[0].total == 50
    assert 'Passed over lines 8, 9, at the foot: "Moyenne", "* lacune en mars".' in file.notes


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        ("date / 3 May 1700 / * Mayy 1700", "no month that is known"),
        ("Anno;M;F / 1700;1;2 /  / Anno;M;F / 1702;8;9", "line 4: the header comes again"),
        ("Anno;Sepolture;;Anno;Sepolture / 1700;10;;1703;8", "two tables seem to stand side by side"),
        ("Année;Décès / 1700;10 / 1701;11* / 1702;19 (1)", '"Décès" looks like counts'),
        ("Year;Burials;Males / 1700;40;22", '"40" is a total, but its parts add up to 22'),
        ("year,cause,count / 1700,fever,3 / 1700,pox,4", 'divided by "cause"'),
    ],
)
def test_a_refusal_gives_the_true_cause(read, lines, cause):
    with pytest.raises(ImportRefusedError, match=cause):
        read(lines)


def test_a_column_of_no_event_beside_several_is_named(read):
    with pytest.raises(ImportRefusedError, match='which event is counted under "Totgeborene"'):
        read("Jahr;Geborene;Totgeborene;Gestorbene / 1700;50;2;40", event=None)


def test_the_event_beside_its_sexes_is_their_total(read, counts):
    assert warnings(read("Year;Burials;Males;Females / 1700;40;22;18")) == []
    assert counts("sex") == [["male", 22], ["female", 18]]


@pytest.mark.parametrize(
    ("lines", "codes"),
    [
        ("Year;Male;Female;Under 1 / 1700;40;42;12", ["columns-added"]),
        ("Year;Male;Female;Under 1;Total / 1700;40;42;12;94", []),
        ("Battesimi di S. Maria / Anno;M;F / 1700;10;12", ["title-differs"]),
        ("Nati e morti di S. Maria / Anno;M;F / 1700;10;12", []),
        ("Deaths per 1,000 / Year;M;F / 1700;30;28", ["scaled-counts"]),
        ("year,burials / 1700,1.234 / 1701,987", ["thousands-mark"]),
        ("year,burials / 1700,1.234 / 1701,9.5", []),
        ("Year,Date / 1700,2019-05-14 / 1701,2019-06-14", ["years-differ"]),
        ("year,cause,count / 1700,plague,3 / 1701,plague,4", ["unstored-column"]),
    ],
)
def test_a_reading_that_the_file_casts_doubt_on_is_warned_of(read, lines, codes):
    assert warnings(read(lines)) == codes


def test_the_summary_says_that_a_dash_is_missing(read):
    file = read("year;count / 1700;4 / 1701;-")
    assert "A dash is read as a missing figure, in 1 cell. If it means none, add absent_is_zero=True." in file.notes


@pytest.mark.parametrize(
    "lines",
    [
        "year,legitimacy,count / 1700,legitimate,30 / 1700,illegitimate,2 / 1700,total,32",
        "Jahr;Geborene;eheliche;uneheliche / 1700;32;30;2",
    ],
)
def test_counts_of_births_keep_their_legitimacy(read, counts, lines):
    read(lines, event="births")
    assert counts("legitimacy", series="p/births") == [["legitimate", 30], ["illegitimate", 2]]


def test_a_series_without_legitimacy_warns_that_it_is_lost(bank, read):
    Path("first.csv").write_text("year,count\n1699,30\n")
    bank.import_files("first.csv", place="P", event="births")
    assert warnings(read("year,legitimacy,count / 1700,illegitimate,2", event="births")) == ["unstored-column"]


@pytest.mark.parametrize(
    "lines",
    [
        "Year;Nov;Dec;Jan;Jun / 1700/01;1;2;3;4",
        "Year;Month;Burials / 1700/01;Nov;1 / 1700/01;Dec;2 / 1700/01;Jan;3 / 1700/01;Jun;4",
    ],
)
def test_the_months_of_a_harvest_year_go_to_their_own_years(read, counts, lines):
    read(lines)
    assert counts("year", "month") == [[1700, 11, 1], [1700, 12, 2], [1701, 1, 3], [1701, 6, 4]]


@pytest.mark.parametrize(
    ("lines", "codes"),
    [
        ("Year;Burials / 1700/01;4 / 1701/02;9", ["split-years"]),
        ("Year;Apr;May;Jun;Jul;Aug;Sep;Oct;Nov;Dec;Jan;Feb;Mar / 1700" + ";3" * 12, ["split-years"]),
        ("Year;Jan;Jun;Dec / 1700/01;1;2;3", ["split-years"]),
        ("Year;Month;Burials / 1700;Dec;4 / 1700/01;Jan;9", []),
        ("Year;Under 1;Under 5;5+ / 1700;10;18;30", ["hidden-total"]),
        ("Year;0-4;5-14;0-14;15+ / 1700;18;7;25;30", ["hidden-total"]),
        ("Year;0-4;5-14;0-14;15+ / 1700;18;7;2;30", []),
    ],
)
def test_years_and_classes_that_may_overlap_are_warned_of(read, lines, codes):
    assert warnings(read(lines)) == codes


@pytest.mark.parametrize(("count", "codes"), [(9, ["hidden-total"]), (8, [])])
def test_a_place_that_is_the_sum_of_the_others_is_warned_of(bank, count, codes):
    Path("in.csv").write_text(f"place,year,count\nAlta,1700,4\nBaja,1700,5\nAll parishes,1700,{count}\n")
    assert warnings(bank.import_files("in.csv", event="burials").files[0]) == codes


def test_a_year_before_a_fraction_takes_the_order_of_its_column(read, acts):
    with pytest.raises(ImportRefusedError, match="could be day-first or month-first"):
        read("date / 1750 3/5 / 1750 4/6")
    read("Datum;Kön / 1750 3/5;m / 1750 14/6;k / Summa;2")
    assert acts("month", "day") == [[5, 3], [6, 14]]


def test_the_event_over_a_date_tells_it_from_another(read, acts):
    assert warnings(read("Birth;;;Death;; / Day;Month;Year;Day;Month;Year / 14;5;1650;3;4;1700")) == []
    assert acts("year", "month", "day") == [[1700, 4, 3]]


def test_places_over_the_columns_are_refused_as_such(read):
    with pytest.raises(ImportRefusedError, match='columns 2 and 4 both count "M"'):
        read(";Alta;;Bassa; / Anno;M;F;M;F / 1700;4;5;6;7")


def test_ticked_columns_give_their_variables(read, acts):
    rows = "14.5.1750;1;;x;no / 15.5.1750;;1;;yes / 29.5.1750;;1;?;"
    file = read(f"date;male;female;stillborn;illegitimate / {rows}", event="births")
    assert acts("sex", "vitality", "legitimacy", series="p/births") == [
        ["male", "stillborn", "legitimate"],
        ["female", "live", "illegitimate"],
        ["female", "unknown", "unknown"],
    ]
    assert (file.not_stored, warnings(file)) == ((), [])


def test_ticks_are_read_where_a_column_names_the_event(read, acts):
    rows = "baptism;14.5.1750;x;;x / baptism;15.5.1750;;x; / burial;29.5.1750;;x;x"
    file = read(f"event;date;male;female;stillborn / {rows}", event=None)
    assert acts("sex", "vitality", series="p/births") == [["male", "stillborn"], ["female", "live"]]
    assert acts("sex", "vitality") == [["female", "stillborn"]]
    assert file.not_stored == ()


def test_ages_under_the_sexes_are_no_ticks(read):
    assert read("date;male;female / 14.5.1750;1; / 15.5.1750;;40 / 29.5.1750;;1").not_stored == ("male", "female")


def test_a_workbook_with_merged_headers(bank, workbook, acts):
    rows = [["Sepolture"], ["Data", "Età"], [None, "anni", "mesi"], ["14/05/1700", 3], ["15/05/1700", None, 14]]
    bank.import_files(workbook("in.xlsx", merged=["A1:C1", "A2:A3", "B2:C2"], Atti=rows), place="P", event="burials")
    assert acts("day", "age_years") == [[14, 3], [15, 1]]
