"""What an export says of itself: its meanings, its stillbirths and its free text."""

import json
from pathlib import Path

import pandas as pd
import pyarrow.parquet as pq
import pytest

from bagdad.coding.schemes import standard_scheme, standard_scheme_names
from bagdad.export.dataset_columns import act_columns, count_columns
from bagdad.export.meanings import meanings_of

NAMED = [
    "date,sex,age,marital_status,occupation,folio,note",
    "3 Jan 1700,F,40,moglie di Pietro Bianchi,serva di Pietro Bianchi,12r,",
    "5 Dec 1701,M,stillborn,,,13v,figlio di Pietro Bianchi",
]


@pytest.fixture
def parish(bank, load):
    summary = load(*NAMED)
    bank.declare_gap("p/deaths", "1701-03", "1701-04", reason="lost")
    return summary


def codes(result):
    return [getattr(note, "code", None) for note in result.notes]


def test_a_workbook_has_the_citation_the_gaps_the_meanings_and_the_assumptions(parish, run):
    run("export p --by year,sex -o out.xlsx")
    sheets = pd.read_excel("out.xlsx", sheet_name=None, engine="openpyxl")
    assert list(sheets) == ["data", "citation", "gaps", "columns", "assumptions"]
    assert sheets["citation"]["citation"][0].startswith("Burials of P, 1700-1701.")
    assert sheets["gaps"].loc[0, "first":"reason"].tolist() == ["1701-03", "1701-04", "confirmed", "lost"]
    explained = sheets["columns"].query("sheet == 'data'").set_index("column")
    assert explained["meaning"].dropna().index.tolist() == list(sheets["data"])
    assert explained["codes"]["sex"] == "male, female, unknown"
    assert "Stillbirths are included in p/deaths (1)." in sheets["assumptions"]["assumption"].tolist()


def test_stata_has_labels_and_a_code_has_one_number_in_every_export(parish, run):
    run("export p --records --from 1701 -o out.dta")
    with pd.read_stata("out.dta", iterator=True, convert_categoricals=False) as file:
        table = file.read()
        assert file.data_label == "Burials of P"
        assert file.variable_labels()["date_written"] == "The date as the register gives it."
        assert all(file.variable_labels().values())
        assert file.value_labels()["sex_code"] == {1: "male", 2: "female", 3: "unknown"}
    assert table[["sex_code", "vitality_code", "status_code"]].to_numpy().tolist() == [[1, 2, 1]]
    assert table[["sex", "status"]].to_numpy().tolist() == [["male", "observed"]]


def test_parquet_has_the_same_notes(parish, bank, run):
    run("export p -o out.parquet")
    about = json.loads(pq.read_metadata("out.parquet").metadata[b"bagdad"])
    assert about["notes"] == list(bank.export("p").notes)
    assert list(about["columns"]) == list(pd.read_parquet("out.parquet"))
    assert about["series"][0]["citation"].startswith("Burials of P")
    assert about["series"][0]["gaps"][0]["reason"] == "lost"


def test_every_standard_column_has_a_meaning_that_fits_stata():
    schemes = list(map(standard_scheme, standard_scheme_names()))
    of_acts = act_columns(scheme for scheme in schemes if scheme.holds == "records")
    columns = of_acts | count_columns(["sex", "age", "birth_year"], schemes, filled=True)
    meanings = meanings_of(columns, schemes)
    assert list(meanings) == list(columns)
    assert max(map(len, meanings.values())) <= 80


@pytest.mark.parametrize("records", [False, True])
def test_an_export_says_whether_stillbirths_are_in_it(parish, bank, load, records):
    assert "stillbirths-included" in codes(bank.export("p", records=records))
    assert "stillbirths-included" in codes(bank.export_dataset("all", records=records))
    assert "stillbirths-unknown" in codes(bank.export("p", records=records, last=1700))
    bank.add_card("survey", {"id": "s", "place": "P", "sheets": [{"event": "burials", "stillbirths_included": False}]})
    bank.link("p/deaths", "s")
    assert "stillbirths-excluded" in codes(bank.export("p", records=records, last=1700))
    load("date", "3 May 1700", event="marriages", name="m.csv")
    assert bank.export("p/marriages", records=records).notes == ()


def test_import_and_export_name_the_columns_that_may_hold_names(parish, run):
    named = "may hold names in: marital_status, occupation, note."
    assert any(named in note for note in parish.files[0].notes)
    assert named in run("export p --records").err
    assert named in run("export --all --records -o all").err
    assert "may hold names in: marital_status, note." in run("export p --records --leave-out occupation").err


def test_free_text_can_be_left_out_of_every_file(parish, run):
    printed = run("export p --records --leave-out free-text")
    assert "may hold names" not in printed.err
    assert "occupation" not in printed.table
    assert printed.table["sex_written"].tolist() == ["F", "M"]
    run("export p --records --leave-out free-text --format datapackage -o out")
    run("export --all --records --leave-out free-text -o all")
    texts = [printed.out, pd.read_parquet("all").to_csv(), *(path.read_text() for path in Path("out").iterdir())]
    assert not any("Bianchi" in text for text in texts)
    assert 'no variable "nota"' in run("export p --records --leave-out nota", status=2).err
    assert "--records" in run("export p --leave-out note", status=2).err


def test_a_name_that_a_mappings_pattern_has_coded_is_left_out_too(load, run):
    Path("m.toml").write_text('[codes.marital_status]\n"moglie di *" = "married"\n')
    load("date,marital_status", "3 Jan 1700,moglie di Pietro", mapping="m.toml")
    table = run("export p --records --leave-out free-text").table
    assert table.loc[0, ["marital_status", "marital_status_written"]].tolist() == ["married", "[...]"]


def test_a_package_leaves_none_of_an_earlier_ones_files_and_all_of_the_users(parish, run):
    run("export p --records --format datapackage -o out")
    Path("out/readme.txt").write_text("mine")
    run("export p --format datapackage -o out --force")
    left = ["counts.csv", "datapackage.json", "gaps.csv", "readme.txt"]
    assert sorted(path.name for path in Path("out").iterdir()) == left
    Path("out/records.csv").write_text("mine")
    run("export p --format datapackage -o out --force")
    assert Path("out/records.csv").read_text() == "mine"


def test_freereg_marriages_are_screened_like_burials(bank, load):
    groom = "John,Smith,21,Wells,son of Thomas Smith,Servant to Mr Hill,,"
    bride = "Ann,Brown,,Frome,Widow of Henry Brown,,"
    load("+INFO,,,f.csv,MARRIAGES", f"SOM,P,St Mary,1,3 May 1800,{groom}{bride}", event=None)
    [act] = bank.records("p").to_dict("records")
    assert (act["groom_marital_status_written"], act["groom_occupation"]) == ("son of", "Servant to")
    assert (act["bride_marital_status"], act["bride_marital_status_written"]) == ("widowed", "Widow of")
