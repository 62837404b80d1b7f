"""The people in these files are invented."""

from pathlib import Path

import pytest

from bagdad.errors import ImportRefusedError


def freereg(bank, kind, *rows, first="+INFO", encoding="", **options):
    header = [f"{first},someone@example.org,secret,SEQUENCED,{kind},{encoding}", "#,CCC,Transcriber,,09-May-2012"]
    Path("in.csv").write_bytes("\r\n".join([*header, *rows]).encode(encoding or "cp1252"))
    return bank.import_files("in.csv", **options)


@pytest.mark.parametrize("first", ["+INFO", "#NAME?", "sep=,\r\n+INFO"])
def test_baptisms_are_in_the_english_calendar_and_every_row_is_an_act(bank, first, stored):
    rows = [
        "SOM,Upton,St A,7,1 Feb 1699/00,29 Feb 1699/00,Zebedee,M,Obadiah,,QUILL",
        "SOM,Upton,St A,,,",
        "#,a comment",
    ]
    (file,) = freereg(bank, "BAPTISMS", *rows, first=first).files
    assert (file.stored, file.findings) == (2, {"undated": 1})
    act = bank.records("upton/baptisms").iloc[0]
    assert act[["year", "month", "day", "sex", "birth_date", "folio"]].tolist() == [
        1700,
        2,
        29,
        "male",
        "1 Feb 1699/00",
        "7",
    ]
    held = stored()
    assert not any(
        word in held for word in (b"Zebedee", b"Obadiah", b"QUILL", b"example.org", b"secret", b"Transcriber")
    )


def test_a_burials_relationship_gives_marital_status_but_no_sex_and_no_name(bank):
    relationships = ["wife of Obadiah", "widow Quill", "dau of", "Zebedee", "Zebedee of Upton"]
    freereg(bank, "BURIALS", *(f"SOM,Upton,St A,,1 May 1700,A,{text},,,,B,30" for text in relationships))
    acts = bank.records("upton/burials")
    assert acts["marital_status"].tolist() == ["married", "widowed", "unknown", "unknown", "unknown"]
    assert acts["marital_status_written"].tolist() == ["wife of", "widow", "dau of", "(withheld)", "(withheld)"]
    assert set(acts["sex"]) == {"unknown"}


def test_marriages_in_the_encoding_that_the_file_names(bank):
    row = "SOM,Upton,St A,,1 May 1800,A,BRONTË,30,Frôme,Widower,Miner,,B,COX,Minor,Upton,Spinster,Serv"
    freereg(bank, "MARRIAGES", row, encoding="cp850", scheme="marriages-surnames")
    act = bank.records("upton/marriages").iloc[0]
    groom = act[["groom_surname", "groom_age_years", "groom_residence", "groom_marital_status", "groom_occupation"]]
    bride = act[["bride_surname", "bride_age_written", "bride_residence", "bride_marital_status", "bride_occupation"]]
    assert groom.tolist() == ["BRONTË", 30, "Frôme", "widowed", "Miner"]
    assert bride.tolist() == ["COX", "Minor", "Upton", "single", "Serv"]


def test_a_def_line_announces_the_columns(bank):
    names = "chapman_code,person_age,burial_person_forename,burial_date,place_name"
    freereg(bank, "BURIALS", "#,DEF", names, "SOM,44,Zebedee,2 Jun 1801,Upton")
    assert bank.records("upton/burials")[["year", "age_years", "line"]].to_numpy().tolist() == [[1801, 44, 5]]


def test_the_event_must_be_known_and_agree_with_the_option(bank):
    with pytest.raises(ImportRefusedError, match="fifth cell"):
        freereg(bank, "", "SOM,Upton,St A,,1 May 1700")
    with pytest.raises(ImportRefusedError, match="holds burials, not births"):
        freereg(bank, "BURIALS", "SOM,Upton,St A,,1 May 1700", event="births")
