import json
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bagdad import Bank
from bagdad.errors import BagdadError, NotValidatedError
from bagdad.export import formats

READERS = {
    "csv": pd.read_csv,
    "xlsx": lambda path: pd.read_excel(path, engine="openpyxl"),
    "parquet": pd.read_parquet,
    "json": lambda path: pd.read_json(path, dtype=False),
    "dta": lambda path: pd.read_stata(path).filter(regex="(?<!_code)$"),  # without the labelled twins
}
ACTS = [
    "date,birth_date,sex,age,note",
    "3 Jan 1700,2 Jan 1699,M,1,Forlì",
    "Feb 1700,,F,infant,",
    "31 Dec 1700,,,6 months,",
    "1701,,F,80,",
    "5 Mar 1701,,M,1-4,",
    "5 Dec 1702,,M,,",
    "s.d.,,M,40,",
]


def cells(table):
    table = table.astype(object)
    return [list(table.columns), *table.where(table.notna() & table.ne(""), None).to_numpy().tolist()]


@pytest.fixture
def parish(bank, load):
    load(*ACTS)
    bank.declare_gap("p/deaths", "1701-03", "1701-04", reason="lost")
    return bank


@pytest.mark.parametrize(
    ("arguments", "options"),
    [
        ("--by year,month,sex,age", {"by": "year,month,sex,age"}),
        ("--records", {"records": True}),
        ("--format grid", {"layout": "grid"}),
    ],
)
def test_pandas_reads_every_format_back_equal(parish, run, arguments, options):
    expected = cells(parish.export("p", **options).table)
    for ending, read in READERS.items():
        run(f"export p {arguments} -o out.{ending}")
        assert cells(read(f"out.{ending}")) == expected, ending


def test_any_commands_table_can_be_written(parish, run):
    for command in ("catalogue search", "history", "findings --code date-order"):
        printed = cells(run(f"{command} --format csv").table)
        for ending in ("xlsx", "parquet", "dta"):
            run(f"{command} -o out.{ending} --force")
            assert cells(READERS[ending](f"out.{ending}")) == printed, (command, ending)


def test_the_writers_load_without_pandas():
    code = "import sys, bagdad.cli.output, bagdad.export.formats; sys.exit('pandas' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0


def test_text_stays_text_in_a_spreadsheet(bank, load):
    notes = ["=1+1", "1-4", "{=A1}", "<r><t>x</t></r>", "http://example.org"]
    load("date,note", *(f"1700-05-03,{note}" for note in notes))
    bank.export("p", records=True).write("out.xlsx")
    columns = {column[0].value: column[1:] for column in openpyxl.load_workbook("out.xlsx").active.columns}
    assert [(cell.value, cell.data_type) for cell in columns["note"]] == [(note, "s") for note in notes]
    assert [columns[name][0].value for name in ("date_written", "year", "month", "day")] == ["1700-05-03", 1700, 5, 3]


def test_stata_gets_names_that_it_allows():
    Path("out.dta").write_bytes(formats.encoded(pd.DataFrame({"80+": [1.5], "class": [1], "Età": ["é"]}), "stata"))
    assert cells(pd.read_stata("out.dta")) == [["_80_", "_class", "Età"], [1.5, 1, "é"]]


def test_acts_pass_the_same_gate_and_say_where_they_lie(parish, load):
    acts = parish.export("p", records=True).table
    assert acts["status"].tolist() == [*["observed"] * 3, "partial", "missing", "observed", "unallocated"]
    assert cells(acts[["birth_year", "age_start", "age_width"]])[1:3] == [[1699, 1, 1], [None, 0, 2]]
    load("date,age", "1702,150", name="more.csv")
    with pytest.raises(NotValidatedError, match="age-impossible"):
        parish.export("p", records=True)
    assert len(parish.export("p", records=True, last=1700).table) == 3


def test_a_grid_leaves_missing_months_and_their_years_total_empty(parish, run):
    assert run("export p --format grid").out.splitlines()[:3] == [
        "series,year,jan,feb,mar,apr,may,jun,jul,aug,sep,oct,nov,dec,total",
        "p/deaths,1700,1,1,0,0,0,0,0,0,0,0,0,1,3",
        "p/deaths,1701,0,0,,,0,0,0,0,0,0,0,0,",
    ]


def test_hmd_text_has_dots_for_missing_figures_and_comes_back(parish, run, new_location):
    run("export p --format hmd --age-classes 0,5 -o out.txt")
    table = pd.read_csv("out.txt", sep=r"\s+", skiprows=2, na_values=".")
    assert cells(table)[:2] == [["Year", "Age", "Female", "Male", "Total"], [1700, "0-4", 1, 1, 3]]
    assert table.loc[table["Year"] == 1701, "Total"].isna().all()
    other, options = Bank(new_location()), {"by": "sex", "age_classes": [0, 5], "unchecked": True}
    other.import_files("out.txt")
    assert cells(other.export("p", **options).table[["count"]]) == cells(parish.export("p", **options).table[["count"]])


@pytest.mark.parametrize("arguments", ["--records -o out.zip", "--by sex --format datapackage -o out"])
def test_frictionless_accepts_the_package_and_its_gaps_come_back(parish, run, arguments, new_location):
    run(f"export p {arguments}")
    path, other = arguments.split()[-1], Bank(new_location())
    # In a process of its own, since importing it changes the settings of the csv module.
    command = [
        sys.executable,
        "-m",
        "frictionless",
        "validate",
        "--json",
        path if "." in path else "out/datapackage.json",
    ]
    report = json.loads(subprocess.run(command, capture_output=True, check=True).stdout)
    assert (report["valid"], len(report["tasks"])) == (True, 3 if "--records" in arguments else 2)
    if path.endswith(".zip"):
        with zipfile.ZipFile(path) as archive:
            archive.extractall("out")
    descriptor = json.loads(Path("out/datapackage.json").read_text(encoding="utf-8"))
    assert descriptor["sources"][0]["title"].startswith("Burials of P, 1700-1702.")
    assert "married-child" in str(descriptor["bagdad"]["rules"])
    other.import_files(path)
    assert cells(other.gaps()[["first", "last", "state", "reason"]])[1:] == [
        ["1701-03", "1701-04", "confirmed", "lost"]
    ]
    assert cells(other.export("p").table) == cells(parish.export("p").table)


def test_exported_acts_come_back_with_their_ages(parish, new_location):
    parish.export("p", records=True).write("acts.csv")
    other = Bank(new_location())
    other.import_files("acts.csv")
    columns = ["year", "month", "day", "sex", "age_written", "birth_date", "note"]
    assert cells(other.records("p")[columns]) == cells(parish.records("p")[columns])


@pytest.mark.parametrize("name", ["out.xlsx", "out.zip", "datapackage.json"])
def test_nothing_is_overwritten_without_force(parish, run, name):
    Path(name).write_text("mine")
    assert "--force" in run(f"export p -o {name}", status=1).err
    assert Path(name).read_text() == "mine"
    run(f"export p -o {name} --force")
    assert Path(name).read_bytes() != b"mine"


def test_a_failed_export_leaves_nothing_behind(parish, monkeypatch):
    export, before, write = parish.export("p"), set(Path().iterdir()), Path.write_bytes

    def fill_the_disk(path, content):
        write(path, content[:5])
        if "counts" not in path.name:
            raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", fill_the_disk)
    monkeypatch.setattr(formats, "_SHEET_ROWS", 2)
    for arguments in (["out", "datapackage"], ["out.zip"], ["out.parquet"], ["out.xlsx"]):
        with pytest.raises(BagdadError, match=r"No space|A sheet holds"):
            export.write(*arguments)
    assert set(Path().iterdir()) == before


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--format xlsx", "-o"),
        ("--format datapackage", "-o"),
        ("--format datapackage -o out.csv", "several files"),
        ("--format csv -o out.xlsx", "Leave --format out"),
        ("--records --by sex", "--records gives each act"),
        ("--format hmd --by month", "has no month"),
    ],
)
def test_what_cannot_be_written_is_wrong_usage(parish, run, arguments, message):
    assert message in run(f"export p {arguments}", status=2).err


@settings(max_examples=5)
@given(
    st.lists(
        st.tuples(
            st.integers(1700, 1703),
            st.sampled_from(["1", "3", "7", "12", ""]),
            st.sampled_from("MF?"),
            st.sampled_from(["0", "1-4", "80+", "stillborn", ""]),
        ),
        min_size=1,
        max_size=12,
    ),
    st.integers(1, 9),
    st.sampled_from(["csv", "xlsx", "zip"]),
)
def test_export_then_import_gives_the_same_counts_and_gaps(new_location, acts, month, ending):
    with tempfile.TemporaryDirectory() as folder:
        first, second, path = Bank(new_location()), Bank(new_location()), Path(folder, "in.csv")
        rows = [("year", "month", "sex", "age"), (1700, 2, "M", 3), (1703, 11, "F", 3), *acts]
        path.write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        first.import_files(path, place="Forlì", event="burials", label="two", layout="records")
        first.declare_gap("forli", f"1701-{month}", "1702-01")
        options = {"by": "year,month,sex,age", "unchecked": True}
        first.export("forli", **options).write(f"{folder}/out.{ending}")
        second.import_files(f"{folder}/out.{ending}")
        assert cells(second.export("forli", **options).table) == cells(first.export("forli", **options).table)
        columns = ["series", "first", "last", "state", "recorded"]
        assert cells(second.gaps()[columns]) == cells(first.gaps()[columns])
