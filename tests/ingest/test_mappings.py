import tomllib
from pathlib import Path

import pytest

from bagdad.cli import progress
from bagdad.errors import ImportRefusedError


@pytest.fixture
def mapped(load):
    def mapped(mapping, *lines, **options):
        Path("m.toml").write_text(mapping, encoding="utf-8-sig")
        return load(*lines, mapping="m.toml", **options).files[0]

    return mapped


def acts(bank, *columns, series="p/deaths"):
    return bank.records(series)[list(columns)].to_numpy().tolist()


def test_columns_constants_and_codes(bank, mapped):
    mapping = """
        age_reckoning = "running"
        [columns]
        household = ["Gade", 2]
        relation = "stand"
        age = "alder"
        [constants]
        date = 1787-07-01
        [codes.relation]
        "*søn*" = "child"
        "sønnesøn" = "other kin"
    """
    rows = ["A,1,Deres Søn,1,Zebedee", "A,2,Sønnesøn,0,", "A,2,pige,9,", ",,,,Quill", "B,,Karl,9,", "B,,karl,9,"]
    file = mapped(mapping, "Gade,Nr,Stand,Alder,Note", *rows, event="census")
    assert acts(bank, "household", "relation", "relation_written", "year", series="p")[:2] == [
        ["A/1", "child", "Deres Søn", 1787],
        ["A/2", "other kin", "Sønnesøn", 1787],
    ]
    assert bank.records("p")["age_years"].fillna(-1).tolist() == [0, -1, 8, 8, 8]
    assert (file.skipped, file.not_stored, file.uncoded) == (1, ("Note",), {"relation": [("Karl", 2), ("pige", 1)]})


def test_what_settles_a_reading_is_stored_and_defaults_are_not(load, mapped):
    plain = load("date", "1700", year_start="january", age_reckoning="completed", dry_run=True).files[0]
    assert plain.settings == {"layout": "records", "encoding": "utf-8", "separator": "comma", "calendar": "gregorian"}
    mapping = 'year-start = "pisan"\nyear_start_until = 1749\nage_reckoning = "running"\n[age_words]\nputto = "0"'
    settings = mapped(mapping, "date,age", "1700,putto", year_start="venetian").settings
    assert settings == plain.settings | {
        "year_start": "venetian",
        "year_start_until": 1749,
        "age_reckoning": "running",
        "age_words": {"putto": "0"},
    }


def test_replace_rereads_a_file_only_when_its_mapping_has_changed(bank, mapped):
    lines = ["date,sex,cause", "1700,k,febre alta"]
    mapping = '[codes.sex]\nk = "female"\n[codes.cause]\n"feb*" = "fever"'
    mapped("# nothing yet", *lines)
    assert [mapped(mapping, *lines, replace=True).stored for _ in range(2)] == [1, 0]
    assert acts(bank, "sex", "cause") == [["female", "febre alta"]]
    assert set(bank.export("p", by="cause").table["cause"]) == {"fever"}


def test_codes_name_places_and_a_mapping_that_names_surnames_stores_them(bank, mapped):
    mapping = '[columns]\nplace = "PAR"\nyear = "YEAR"\ngroom_surname = "SURM"\n[codes.place]\n1 = "Peio"'
    mapped(mapping, "PAR,YEAR,SURM", "1,1825,NA", place=None, event="marriages")
    assert acts(bank, "groom_surname", series="peio/marriages") == [["NA"]]


@pytest.mark.parametrize(
    ("lines", "stored"),
    [
        (["when,who", "3 May 1700,F"], 1),
        (["3 May 1700,F", "4 May 1700,M"], 2),
        (["Burials", "", "s.d.,F", "4 May 1700,M"], 2),
    ],
)
def test_a_first_row_that_reads_as_data_is_no_header(mapped, lines, stored):
    assert mapped("[columns]\ndate = 1\nsex = 2", *lines).stored == stored


def test_months_and_figures_need_no_header(load, counts):
    load(";0", "1690-01;30", "1690-02;18")
    assert counts("month") == [[1, 30], [2, 18]]


@pytest.mark.parametrize(
    ("header", "row", "written"),
    [
        ("Giorno,Anni,Mesi,Giorni", "14/7/1630,0,0,3", "3 d"),
        ("date,ans,mois,jours", "1630,2,6,", "2 y 6 m"),
        ("date,years,months", "1630,0,0", "0"),
        ("date,age,months", "1630,n.d.,18", "18 m"),
        ("date,age,months", "1630,?,6", "_ y 6 m"),
        ("date,age,cause,days", "1630,40,fever,3", "40"),
    ],
)
def test_an_age_in_several_columns(bank, load, header, row, written):
    load(header, row)
    assert acts(bank, "year", "age_written") == [[1630, written]]


def test_sex_letters_are_settled_for_the_whole_column(bank, load):
    load("fecha,sexo", "1700,M", "1700,H")
    assert acts(bank, "sex", "sex_written") == [["female", "M"], ["male", "H"]]
    with pytest.raises(ImportRefusedError, match="male or mujer"):
        load("fecha,sexo", "1700,M", "1700,H", "1700,F")


def test_the_refusal_of_unknown_headers_drafts_a_mapping_that_works(bank, load, mapped):
    lines = ["Kiedy;Kto;Płeć", "14/05/1700;Zebedee;M", "15/05/1700;Keziah;F"]
    with pytest.raises(ImportRefusedError) as error:
        load(*lines)
    draft = str(error.value).split("\n\n", 1)[1].removesuffix("Nothing was imported.")
    assert tomllib.loads(draft)["columns"] == {"date": "Kiedy", "sex": "Płeć"}
    mapped(draft, *lines)
    assert acts(bank, "day", "sex") == [[14, "male"], [15, "female"]]


@pytest.mark.parametrize(
    ("mapping", "message"),
    [
        ("place = P", "is not TOML.*line 1"),
        ("centry = 1600", 'Did you mean "century"'),
        ('century = "soon"', "century cannot be 'soon'"),
        ('calendar = "mayan"', "m.toml: There is no calendar="),
        ("[columns]\ndate = 1\ncentury = 1600", "Move it above"),
        ('[columns]\ndate = "Dat"', 'no column "Dat". Did you mean "Data"'),
        ("[columns]\ndate = 0", "numbered 1 to 4"),
        ('[columns]\ndate = 1\nnote = "N"', "position instead: 3 or 4"),
        ("[columns]\ndate = 1\nforename = 2", 'no variable "forename"'),
        ("[columns]\nsex = 2", "gives no date or year"),
        ('[codes.sex]\nk = "femal"', 'Did you mean "female"'),
        ('[codes.cause]\nk = "fever"', "no column of in.csv gives cause"),
        ('[constants]\nsex = "male"', "Take the constant out"),
        ('[age_words]\nputto = "small"', "is no age"),
        ('header = false\n[columns]\ndate = "Data"', "by its position"),
    ],
)
def test_a_faulty_mapping_is_refused(mapped, mapping, message):
    with pytest.raises(ImportRefusedError, match=message):
        mapped(mapping, "Data,Sesso,n,n", "1700,k,,")


def test_progress_is_reported(load):
    said = []
    load("date", "1700", progress=lambda task, share: said.append((task, share)))
    assert said == [("Reading in.csv", 1), ("Checking in.csv", 0), ("Storing", 0)]


def test_the_command_shows_progress_and_the_commonest_uncoded_spellings(run, monkeypatch, stored):
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    Path("in.csv").write_text("date,sex\n10 gennaio 1650,x\n1 maggio 1650,k\n2 maggio 1650,k\n")
    Path("m.toml").write_text('place = "P"\nevent = "burials"')
    said = run("import in.csv --mapping m.toml --year-start florentine --year-start-until 1749 --dry-run").err
    for words in ("Reading in.csv: 100%", "year start florentine", 'Not read as sex: "k" (2), "x" (1).'):
        assert words in said
    assert stored() is None
