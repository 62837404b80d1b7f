"""A file's language, and what only a whole column can settle. The acts are invented."""

from collections import defaultdict
from pathlib import Path

import pytest

from bagdad.coding.vocabulary import LANGUAGES, USUAL_LANGUAGES, Vocabulary, language_file
from bagdad.coding.words import fold, meanings
from bagdad.errors import ImportRefusedError, UsageError

# Each says: 13 June 1810, a widow of 42; and 2 October 1810, a boy of some months.
FILES = {
    "pt": ["data;sexo;idade;estado", "13 de junho de 1810;F;42 anos;viúva", "2 de outubro de 1810;M;três meses;"],
    "nl": ["datum;geslacht;leeftijd;burgerlijke staat", "13 juni 1810;v;42 j;weduwe", "2 okt. 1810;m;één mnd;"],
    "da": ["Dato;Køn;Alder;Civilstand", "d. 13. juni 1810;K;42 Aar;Enke", "2. oktober 1810;M;3 måneder;"],
    "sv": ["Dödsdatum;Kön;Ålder;Civilstånd", "13:e juni 1810;kv;42 år;änka", "2 oktober 1810;m;3 månader;"],
    "pl": [
        "Data zgonu;Płeć;Wiek;Stan cywilny",
        "13 czerwca 1810 r.;K;42 lata;wdowa",
        "2-go października 1810;M;3 mies.;",
    ],
    "cs": ["Datum úmrtí;Pohlaví;Věk;Stav", "13. června 1810;ž;42 let;vdova", "2. října 1810;m;3 měsíce;"],
    "ru": [
        "Дата смерти;Пол;Возраст;Семейное положение",
        "13 июня 1810г.;ж;42 года;вдова",  # noqa: RUF001
        "2 октября 1810;м;3 мес;",
    ],
}
FINNISH = """
[words]
months = ["tammi*", "helmi*", "maalis*", "huhti*", "touko*", "kesä*", "heinä*", "elo*", "syys*", "loka*", "marras*", "joulu*"]
units = { year = ["v", "vuo*"], month = ["kk", "kuukau*"] }
headers = { date = "Päivä", age = "Ikä" }
"""  # noqa: E501


def acts(bank, *columns):
    table = bank.records("p/deaths")[list(columns)].astype(object)
    return table.where(table.notna(), None).to_numpy().tolist()


def codes(summary):
    return [getattr(note, "code", None) for note in summary.files[0].notes]


@pytest.mark.parametrize("language", FILES)
@pytest.mark.parametrize("windows", [False, True])
def test_a_file_shows_its_language_and_its_code_page(bank, language, windows):
    encoding = language_file(language).get("encoding", "cp1252") if windows else "utf-8"
    Path("in.csv").write_bytes("\n".join(FILES[language]).encode(encoding))
    (file,) = bank.import_files("in.csv", place="P", event="burials").files
    assert (file.settings["language"], file.settings["encoding"], file.flagged) == (language, encoding, 0)
    assert acts(bank, "month", "day", "sex", "age_years", "marital_status") == [
        [6, 13, "female", 42, "widowed"],
        [10, 2, "male", 0, "unknown"],
    ]


def test_the_usual_languages_need_no_setting(load):
    (file,) = load("data,sesso,età,remarks", "3 maggio 1700,M,3 mois,dagen").files
    assert "language" not in file.settings


def test_words_alone_show_the_language_and_two_can_mix(bank, load):
    (file,) = load("date,age", "3 maart 1800,3 maanden", "4 juillet 1800,2 jaren").files
    assert file.settings["language"] == "nl,fr"
    assert acts(bank, "month", "age_years") == [[3, 0], [7, 2]]


def test_a_named_language_shuts_out_the_others(bank, load):
    load("date,age", "1800,3 t", "1800,3 g", "1800,3 giorni", language="Norwegian")
    assert acts(bank, "age_years") == [[0], [None], [None]]
    with pytest.raises(UsageError, match=r"no language .klingon.*\[words\]"):
        load("date", "1800", language="Klingon")


def test_m_and_v_are_doubted_until_the_language_is_known(bank, load):
    lines = ["date,sex", "1850,m", "1850,v", "1850,v"]
    summary = load(*lines)
    assert [note.code for note in summary.files[0].warnings if 'language="nl"' in note] == ["sex-letters"]
    assert acts(bank, "sex") == [["female"], ["male"], ["male"]]
    load(*lines, language="nl", replace=True)
    assert acts(bank, "sex") == [["male"], ["female"], ["female"]]
    assert not load("fecha,sexo", *lines[1:], label="es").files[0].warnings


def test_edits_and_the_form_keep_the_language(bank, load, enter):
    load(*FILES["nl"])
    bank.edit_records([2], {"sex": "v", "age": "7 j", "date": "3 mei 1810"})
    enter("4 maart 1811,,v,2 jaar;")
    assert acts(bank, "month", "sex", "age_years")[1:] == [[5, "female", 7], [3, "female", 2]]


def test_a_mapping_teaches_another_language_for_good(bank, load):
    Path("fi.toml").write_text(FINNISH, encoding="utf-8")
    load("Päivä,Ikä", "3. kesäkuuta 1800,42 vuotta", "4. joulukuuta 1800,3 kk", mapping="fi.toml")
    bank.edit_records([1], {"date": "5. elokuuta 1800", "age": "14 kuukautta"})
    assert acts(bank, "month", "age_years") == [[8, 1], [12, 0]]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('months = ["a", "b"]', "at least 12"),
        ('units = { year = "v", week = "V" }', "two meanings"),
        ('units = { year = "*" }', "no word"),
        ('headers = { dat = "x" }', 'no variable "dat"'),
        ('weeks = "x"', "Choose from: months"),
    ],
)
def test_faulty_words_are_refused(load, line, message):
    Path("m.toml").write_text(f"[words]\n{line}")
    with pytest.raises(ImportRefusedError, match=message):
        load("date", "1800", mapping="m.toml")


def test_an_unknown_month_is_not_blamed_on_the_order(load):
    with pytest.raises(ImportRefusedError, match=r'"tammikuuta" for its month(.|\n)*\[words\]') as refusal:
        load("date", "3 tammikuuta 1800")
    assert "day-first" not in str(refusal.value)


def test_no_longer_word_means_two_things_in_any_two_languages():
    """So a wrong choice between two languages leaves a word unread, and never misreads it."""
    meant = defaultdict(set)
    for code in LANGUAGES:
        with Vocabulary((code,)).in_force():
            tables = [("months",), ("age_units",), ("events",), ("headers",), ("feasts",), ("sex_of",)]
            for table in (*tables, *(("codes", name) for name in language_file("en")["codes"])):
                for word, meaning in meanings(*table).items():
                    meant[table, word].add(meaning)
    assert {key for key, found in meant.items() if len(found) > 1 and len(key[1]) > 2} == set()


@pytest.mark.parametrize("code", sorted(set(LANGUAGES) - set(USUAL_LANGUAGES)))
def test_every_listed_word_reads_as_listed(code):
    from bagdad.coding.ages import read_age
    from bagdad.coding.dates import DateReader

    words = language_file(code)
    with Vocabulary((code,)).in_force():
        for month, names in words["months"].items():
            assert {DateReader().read(f"3 {name} 1800").month for name in names} == {int(month)}
        for unit, names in words["age_units"].items():
            assert [name for name in names if read_age(f"30 {name}").min_days != read_age(f"30 {unit}").min_days] == []
        for name, table in words["codes"].items():
            assert [w for key, listed in table.items() for w in listed if meanings("codes", name)[fold(w)] != key] == []


@pytest.mark.parametrize(
    ("classes", "expected"),
    [
        ("0-1|1-5|5-10|10-60|60+", "0|1-4|5-9|10-59|60+"),
        ("0-1|1-5|5-10", "0|1-4|5-9"),
        ("0-1|1-4|5-9", "0|1-4|5-9"),
        ("0 to 10|10 to 20|30 to 40", "0-9|10-19|30-39"),
        ("0-4|5-9|10-19", "0-4|5-9|10-19"),
        ("[0,5)|[5,10)|[10,Inf)", "0-4|5-9|10+"),
        ("0|1/4|5/9|10/12|13/19", "0|1-4|5-9|10-12|13-19"),
        ("0|1|5|10|15|20|25", "0|1-4|5-9|10-14|15-19|20-24|25+"),
        ("0|10|20|30|40+", "0-9|10-19|20-29|30-39|40+"),
        ("0|1|5|10|12|15|20", "0|1|5|10|12|15|20"),
    ],
)
def test_age_classes_are_read_by_their_whole_column(load, counts, classes, expected):
    load("year;age;count", *(f"1800;{text};5" for text in classes.split("|")))
    assert [str(age) for age, _ in counts("age")] == expected.split("|")


def test_classes_that_truly_overlap_are_left_so_and_said(bank, load):
    (file,) = load("year,age,count", "1800,20-30,4", "1800,30-40,4", "1800,25-45,2").files
    assert "codes" not in file.settings
    assert any("overlap" in note for note in file.notes)


@pytest.mark.parametrize("header", ["age_unit", "kind of figure"])
def test_the_unit_in_a_column_of_its_own(bank, load, header):
    load(f"date,age,{header}", "1900,40,years", "1900,12,hours", "1900,22,months", "1900,7,", "1900,,")
    assert acts(bank, "age_years", "age_written") == [
        [40, "40 years"],
        [0, "12 hours"],
        [1, "22 months"],
        [None, "7 (no unit)"],
        [None, ""],
    ]


def test_ditto_marks_repeat_the_cell_above(bank, load):
    lines = ["3 May 1724,do.,", "do,3,smallpox", '5 May 1724,Id.,""""', "idem,〃,do."]
    assert "ditto" in codes(load("date,age,cause", *lines))
    assert acts(bank, "day", "age_written", "cause") == [
        [3, "do.", ""],
        [3, "3", "smallpox"],
        [5, "3", "smallpox"],
        [5, "3", "smallpox"],
    ]


def test_an_unreadable_birth_date_costs_only_itself(load, counts):
    lines = ["18/07/1901,00/00/0", "02/08/1901,Feb 6", "13/09/1901,20/01/1899", "14/09/1901,01/20/1899"]
    (file,) = load("date,birth_date", *lines).files
    assert file.findings == {"unread-value": 3}
    assert counts("year") == [[1901, 4]]


def test_birth_dates_in_another_order_are_still_refused(load):
    with pytest.raises(ImportRefusedError, match="month-first"):
        load("date,birth_date", "18/07/1901,01/20/1899", "19/07/1901,02/21/1899", "20/07/1901,03/04/1899")


def test_the_form_reads_the_rarer_forms(bank, enter):
    enter("Dom. 7 p. Trin. 1770,,,in his 70th year;", "Michaelmas,,,3/12;", "2-4 Oct;")
    assert acts(bank, "year", "month", "day", "age_years") == [
        [1770, 7, 29, 69],
        [1770, 9, 29, 0],
        [1770, 10, None, None],
    ]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Hija legítima, india", ["female", "legitimate"]),
        ("Indio de Ishua. Hijo natural", ["male", "illegitimate"]),
        ("hijo, natural de Aucara", ["male", "unknown"]),
        ("son's widow", ["unknown", "unknown"]),
        ("not male", ["unknown", "unknown"]),
    ],
)
def test_sex_and_legitimacy_may_share_a_cell(bank, load, text, expected):
    load("date;sex;legitimacy", f"1800;{text};{text}", event="baptisms")
    assert bank.records("p/births")[["sex", "legitimacy"]].iloc[0].tolist() == expected


def test_a_corrected_count_is_read_as_its_file_was(bank, load, counts):
    load("jaar,maand,geslacht,leeftijd,aantal", "1800,mei,m,0-1,4", "1800,mei,v,1-5,3")
    bank.edit_records([1], {"sex": "v", "age": "1-5", "month": "maart"}, series="p/deaths")
    assert counts("month", "sex", "age") == [[3, "female", "1-4", 4], [5, "female", "1-4", 3]]
