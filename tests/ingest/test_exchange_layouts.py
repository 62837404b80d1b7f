"""FreeCEN, Nimègue, FreeREG's books, and inferred sexes. The people in these files are invented."""

from pathlib import Path

import pytest

from bagdad.errors import ImportRefusedError, UsageError

FREECEN = """\
enumeration_district,civil_parish,folio_number,schedule_number,uninhabited_flag,surname,forenames,relationship,marital_status,sex,age
9,Upton,4,1,,QUILL,Zebedee,Head,M,M,35
,,,,,QUILL,Keziah,Wife,M,F,30
,,5,,,QUILL,Tabitha,Daur,U,F,3m
,,,0,u,,,,,,
,,,0,,COX,Job,Head,W,M,999
,,,0,,FOX,Eli,Head,U,M,40
10,Nether,9,1,,POX,Ada,Servnt,U,F,20
"""


def nimegue(kind, date, cells, commune="01004;Ambérieu", republican=""):
    row = [*f"NIMEGUEV3;{commune};01;Ain;{kind};{date};{republican}".split(";"), *[""] * 30]
    for position, text in cells.items():
        row[position] = text
    return ";".join(row)


def freereg(name, kind, *rows):
    Path(name).write_text("\n".join([f"+INFO,a@example.org,x,SEQUENCED,{kind}", *rows]))
    return name


def test_freecen_gives_households_without_empty_houses_or_names(bank, stored):
    Path("RG091234.csv").write_text(FREECEN)
    (file,) = bank.import_files("RG091234.csv").files
    assert (file.series, file.stored, file.skipped, file.flagged) == (
        ("upton/population", "nether/population"),
        6,
        1,
        0,
    )
    people = bank.records("upton/population")
    assert people["household"].factorize()[0].tolist() == [0, 0, 0, 1, 2]
    assert people["relation"].tolist() == ["head", "spouse", "child", "head", "head"]
    assert people["marital_status"].tolist() == ["married", "married", "single", "widowed", "single"]
    assert people["age_years"].fillna(-1).tolist() == [35, 30, 0, -1, 40]
    assert set(people["date_written"]) == {"7 Apr 1861"}
    assert not any(name in stored() for name in (b"QUILL", b"Zebedee"))


def test_freecen_needs_its_year_and_may_be_one_place(bank):
    Path("piece.csv").write_text(FREECEN)
    with pytest.raises(ImportRefusedError, match="which census"):
        bank.import_files("piece.csv")
    Path("m.toml").write_text('[constants]\ndate = "3 Apr 1881"')
    (file,) = bank.import_files("piece.csv", mapping="m.toml", place="P").files
    assert any("Upton, Nether" in note for note in file.notes)
    assert bank.records("p/population")["household"].nunique() == 4


def test_nimegue_mixes_its_three_events(bank, stored):
    rows = [
        nimegue("N", "03/04/1750", {10: "QUILL", 11: "Zébédée", 12: "M", 13: "fils de Job", 17: "vigneron"}),
        nimegue("D", "00/05/1750", {10: "QUILL", 12: "Lyon", 14: "F", 15: "3 mois"}),
        nimegue("D", "", {14: "?", 15: "60"}, republican="12/Pluv/04"),
        nimegue("M", "05/06/1750", {10: "QUILL", 12: "Lyon", 14: "30", 16: "tisserand", 28: "COX", 32: "25"}),
        nimegue("V", "05/06/1750", {10: "CM"}),
    ]
    Path("n.txt").write_text("\n".join(rows), encoding="cp1252")
    (file,) = bank.import_files("n.txt").files
    assert (file.stored, file.skipped, file.flagged) == (4, 1, 0)
    birth = bank.records("amberieu/births").iloc[0]
    assert birth[["month", "day", "sex", "father_occupation"]].tolist() == [4, 3, "male", "vigneron"]
    deaths = bank.records("amberieu/deaths")[["year", "month", "sex", "age_years"]]
    assert deaths.to_numpy().tolist() == [[1750, 5, "female", 0], [1796, 2, "unknown", 60]]
    marriage = bank.records("amberieu/marriages").iloc[0]
    assert marriage[["groom_age_years", "bride_age_years", "groom_birthplace"]].tolist() == [30, 25, "Lyon"]
    assert not any(name in stored() for name in (b"QUILL", b"COX", b"Job"))


def test_nimegue_keeps_communes_of_one_name_apart_and_refuses_version_2(bank):
    rows = [nimegue("N", "03/04/1750", {}, commune=f"{code};Brion") for code in ("01063", "1063", "38060")]
    Path("n.txt").write_text("\n".join(rows))
    assert bank.import_files("n.txt").files[0].series == ("brion-01063/births", "brion-38060/births")
    Path("old.txt").write_text(rows[0].replace("NIMEGUEV3", "NIMEGUE-V2"))
    with pytest.raises(ImportRefusedError, match="version 2"):
        bank.import_files("old.txt")


@pytest.mark.parametrize(
    ("books", "series"),
    [
        (["SOM,Norton,St A", "DUR,Norton,St B"], ["norton-som/deaths", "norton-dur/deaths"]),
        (["SOM,Norton,St Ann", "SOM,Norton,Bethel"], ["norton/deaths/st-ann", "norton/deaths/bethel"]),
        (["SOM,Norton,St Ann PR", "SOM,Norton,St Ann BT"], ["norton/deaths", "norton/deaths/bt"]),
        (["SOM,Norton,St. John", "som,Norton,Saint John The Baptist", "SOM,Norton,"], ["norton/deaths"]),
    ],
)
def test_freereg_keeps_books_apart(bank, books, series):
    file = freereg("in.csv", "BU", *(f"{book},1,3 May 1820" for book in books))
    assert list(bank.import_files(file).files[0].series) == series
    merged = bank.import_files(file, label="all", ignore_columns=["county", "church", "register_type"])
    assert merged.files[0].series == ("norton/deaths/all",)


def test_another_book_is_not_added_to_a_series_in_silence(bank):
    def burials(name, book, *years):
        return freereg(name, "BURIALS", *(f"{book},1,3 May {year}" for year in years))

    first = burials("a.csv", "SOM,Norton,St Ann", 1800, 1820)
    with pytest.raises(ImportRefusedError, match=r"DUR St Ann(.|\n)*SOM St Ann"):
        bank.import_files([first, burials("b.csv", "DUR,Norton,St Ann", 1850)])
    bank.import_files(first)
    with pytest.raises(ImportRefusedError, match="register type"):
        bank.import_files(burials("c.csv", "SOM,Norton,St Ann BT", 1805, 1815))
    later = bank.import_files(burials("d.csv", "SOM,Norton,St Ann BT", 1821, 1830))
    assert any("other years" in note for note in later.files[0].notes)


def test_a_burials_sex_is_inferred_on_request_and_marked(bank, stored):
    children = [("Zebedee", "SON OF"), ("Zebedee Job", "M"), ("Keziah", "DAU OF"), ("Keziah", "F"), ("Rare", "F")]
    children += [("Francis", "M"), ("Francis", "M"), ("Francis", "F")]
    dead = [
        ("ZEBEDEE", ""),
        ("Keziah Ann", ""),
        ("Francis", ""),
        ("Rare", ""),
        ("Francis", "wife of"),
        ("Zebedee", "son of"),
    ]
    files = [
        freereg("bu.csv", "BU", *(f"SOM,P,St A,,3 May 1820,{name},{relation}" for name, relation in dead)),
        freereg("ba.csv", "BA", *(f"SOM,P,St A,,,3 May 1800,{name},{sex}" for name, sex in children)),
    ]
    bank.import_files(files, label="plain")
    assert set(bank.records("p/deaths/plain")["sex"]) == {"unknown"}
    summary = bank.import_files(files, infer_sex=True)
    assert any("agree in 1 of the 1" in note for note in summary.files[0].notes)
    burials = bank.records("p/deaths")
    assert burials["sex"].tolist() == ["male", "female", "unknown", "unknown", "female", "male"]
    assert burials["sex_written"][[0, 4]].tolist() == [
        "male (inferred from forename)",
        "female (inferred from relationship)",
    ]
    assert not any(name in stored().lower() for name in (b"zebedee", b"keziah", b"francis"))
    assert any("were inferred" in note for note in bank.export("p/deaths", by="sex", unchecked=True).notes)
    with pytest.raises(UsageError, match="have none"):
        bank.import_files("ba.csv", infer_sex=True)


def test_a_stated_sex_stands_in_a_file_with_headers(bank, load, stored):
    rows = ["baptisms,1800,Keziah,F", "baptisms,1800,Keziah,F", "burials,1801,Keziah,", "burials,1801,Keziah,M"]
    load("event,date,forename,sex", *rows, event=None, infer_sex=True)
    assert bank.records("p/deaths")["sex_written"].tolist() == ["female (inferred from forename)", "M"]
    assert b"Keziah" not in stored()
