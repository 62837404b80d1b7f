"""`export --all`, read back by DuckDB."""

import errno
import json
import os
from pathlib import Path

import duckdb
import pandas as pd
import pyarrow.parquet as pq
import pytest

from bagdad.cli import progress
from bagdad.errors import BagdadError, NotValidatedError
from bagdad.export import parquet_parts

OF_THE_SERIES = ["place_id", "place", "label", "estimated", "event"]


def query(statement, folder="out"):
    with duckdb.connect() as connection:
        connection.read_parquet(f"{folder}/*/*.parquet", hive_partitioning=True).create_view("dataset")
        return connection.sql(statement).df()


def cells(table):
    table = table.astype(object)
    return table.where(table.notna(), None).to_numpy().tolist()


def contents(folder="."):
    return {path: path.is_file() and path.read_bytes() for path in Path(folder).rglob("*") if path.suffix != ".db"}


@pytest.fixture
def mixed(bank, load, monthly):
    """Acts and counts of every event, with a gap, a true zero, a span, a fraction and an undated act."""
    burials = ["3 Jan 1700,2 Jan 1699,M,1,=1+1", "Feb 1700,,F,infant,", "1701,,F,80,", "5 Dec 1702,,M,,", "s.d.,,M,40,"]
    load("date,birth_date,sex,age,note", *burials, name="a.csv", place="Forlì")
    load("date,sex", "1 May 1700,M", "2 May 1702,F", name="b.csv", place="Forlì", event="baptisms")
    load("date,groom_age", "1 May 1700,25", name="c.csv", place="Forlì", event="marriages")
    load(*monthly({1710: None, (1703, 5): 0}), name="d.csv", place="1750")
    load("year,count", "1700-1704,51.5", "1705,9", name="e.csv", label="spans")
    load("year,sex,count", "1700,M,400", "1700,F,410", "1710,F,420", name="f.csv", event="population")
    load("year,month,count", "1700,1,2.5", "1700,3,2.75", name="g.csv", event="indicator", label="wheat")
    bank.accept(bank.findings(severity="error")["id"], reason="so written")
    bank.dismiss_gaps("1750/deaths", at="1703-05")
    for name in set(bank.gaps()["series"]):
        bank.confirm_gaps(name, reason="lost")
    return bank


@pytest.mark.parametrize(
    ("flags", "options"),
    [
        ("", {}),
        ("--by year,month", {"by": "year,month"}),
        ("--by sex,birth_year,groom_age", {"by": "sex,birth_year,groom_age"}),
        ("--by sex --age-classes 0,5 --from 1700 --to 1712", {"by": "sex,age", "first": 1700, "last": 1712}),
        ("--by month --fill --from 1705", {"by": "month", "fill": True, "first": 1705}),
    ],
)
def test_the_dataset_equals_the_ordinary_exports(mixed, run, flags, options):
    run(f"export --all -o out {flags}")
    dataset, compared = query("FROM dataset"), 0
    for name, last in mixed.search()[["series", "last"]].to_numpy():
        mine = dataset[dataset["series"] == name]
        if last < options.get("first", 0):
            assert mine.empty
            continue
        has = {"forli/deaths": "sex,age,birth_year", "forli/births": "sex,birth_year", "forli/marriages": "groom_age"}
        has = f"year,month,{has.get(name, 'sex,age,birth_year' * ('indicator' not in name))}".split(",")
        by = [word for word in options.get("by", "year").split(",") if word in has] + ["month"] * ("indicator" in name)
        classes = [0, 5] if "age" in by else None
        ordinary = mixed.export(name, **options | {"by": by or "year", "age_classes": classes}).table
        ordinary = ordinary.assign(last_year=ordinary.get("last_year", ordinary["year"]))
        assert cells(mine[list(ordinary)]) == cells(ordinary), name
        assert mine.drop(columns=[*ordinary, *OF_THE_SERIES]).isna().all(axis=None)
        compared += len(ordinary)
    assert compared == len(dataset) > 0


def test_missing_is_null_and_zero_is_zero_and_each_row_says_whose_it_is(mixed, run):
    said = run("export --all -o out --by year,month,sex").err
    rows = "SELECT place_id, place, event, estimated, count, status FROM dataset WHERE series = '1750/deaths'"
    assert cells(query(f"{rows} AND year IN (1703, 1710) AND month = 5")) == [
        ["1750", "1750", "deaths", False, 0, "observed"],
        ["1750", "1750", "deaths", False, None, "missing"],
    ]
    assert cells(query("SELECT DISTINCT place, label, sex FROM dataset WHERE event = 'indicator'")) == [
        ["P", "wheat", None]
    ]
    assert "sex is NULL in the 2 series without that variable." in said
    assert "forli/deaths: unallocated" in said
    assert f"Wrote {len(query('FROM dataset')):,} rows of 7 series to out, in 5 Parquet files." in said


def test_the_acts_equal_the_ordinary_exports_whatever_their_schemes(mixed, load, run):
    own = "--variables date,marital_status --own birth_month --code marital_status:nun=single"
    run(f"scheme new own --event census {own}")
    load("date,birth_month,marital_status", "1700,May,nun", name="h.csv", place="Q", event="census", scheme="own")
    assert "not acts: 4 series" in run("export --all -o out --records").err
    dataset = query("FROM dataset")
    for name in ("forli/births", "forli/deaths", "forli/marriages", "q/population"):
        mine, ordinary = dataset[dataset["series"] == name], mixed.export(name, records=True).table
        if "birth_month" in ordinary:  # a number under one scheme, and a text under another
            ordinary["birth_month"] = ordinary["birth_month"].astype("string")
        assert cells(mine[list(ordinary)]) == cells(ordinary)
    assert len(dataset) == 9


@pytest.mark.parametrize("options", [{"by": "month,sex,age", "fill": True, "first": 1705}, {"records": True}])
def test_every_file_has_one_schema_of_types_that_spark_reads(mixed, options):
    dataset = mixed.export_dataset("out", **options)
    (schema,) = {pq.read_schema(file) for file in dataset.files}
    assert set(map(str, schema.types)) <= {"string", "int32", "int64", "double", "bool"}
    assert "event" not in schema.names  # Spark takes it from the folder
    assert all(path.name.startswith(("_", "event=")) for path in Path("out").iterdir())
    assert len(pd.read_parquet("out")) == dataset.rows


def test_the_provenance_goes_with_the_rows(mixed):
    mixed.export_dataset("out", last=1720)
    with duckdb.connect() as connection:
        listed = connection.sql("FROM 'out/_series.jsonl'").df().set_index("series")
    assert sorted(listed.index) == sorted(mixed.search()["series"])
    assert listed["citation"]["forli/deaths"] == "Burials of Forlì, 1700-1702. BAGDAD series forli/deaths."
    _, gap = listed["gaps"]["1750/deaths"]
    assert (gap["first"], gap["last"], gap["state"], gap["reason"]) == ("1710-01", "1710-12", "confirmed", "lost")
    assert json.loads(Path("out/_bagdad.json").read_bytes())["options"]["last"] == 1720


@pytest.fixture
def many(bank, load):
    """25 series, each of which lacks 1702."""
    load(
        "place,year,count", *(f"P{place:02},{year},9" for place in range(25) for year in (1700, 1701, 1703)), place=None
    )
    return bank


def test_series_share_files_and_only_a_group_of_rows_waits_in_memory(many, monkeypatch):
    monkeypatch.setattr(parquet_parts, "ROWS_A_GROUP", 10)
    monkeypatch.setattr(parquet_parts, "GROUPS_A_FILE", 4)
    files_then = []
    dataset = many.export_dataset(
        "out", unchecked=True, progress=lambda *_: files_then.append(len(list(Path().glob(".out.*/*/*.parquet"))))
    )
    files = [pq.read_metadata(file) for file in dataset.files]
    assert [(file.num_row_groups, file.num_rows) for file in files] == [(4, 48), (4, 48), (1, 4)]
    assert set(files_then) == {0, 1, 2}
    assert query("SELECT series FROM dataset")["series"].tolist() == [name for name in dataset.series for _ in range(4)]


def test_the_gate_names_open_series_within_a_screen_and_unchecked_says_so(many, run, monkeypatch):
    said = run("export --all -o out", status=1).err
    assert said.startswith("25 of 25 series are not validated")
    assert "  p00/deaths: 1 suspected gap and 0 open errors\n" in said
    assert "  and 5 more\n" in said
    assert len(said.splitlines()) <= 24
    with pytest.raises(NotValidatedError, match="bagdad gap confirm p03/deaths --at 1702-01"):
        many.export_dataset("out", "p03", "p04")
    assert list(contents()) == [Path("in.csv")]

    assert "Unchecked" not in run("export --all -o early --to 1701").err
    run("export p03 p04 --format dataset -o two --to 1701")
    assert len(query("FROM dataset", "two")) == 4
    monkeypatch.setattr(progress, "_SECONDS_BETWEEN_LINES", 0)
    said = run("export --all -o out --unchecked").err
    assert "Exporting: 100%" in said
    assert "Unchecked: errors or suspected gaps are open in 25 of 25 series: p00/deaths, " in said
    assert json.loads(Path("out/_bagdad.json").read_bytes())["options"]["unchecked"]
    assert cells(query("SELECT DISTINCT count, status FROM dataset WHERE year = 1702")) == [[None, "missing"]]


@pytest.fixture
def exported(bank, load):
    load("year,count", "1700,9", "1701,8")
    Path("Forlì 100%").mkdir()
    bank.export_dataset("Forlì 100%")  # an empty folder will do
    return Path("Forlì 100%")


def test_force_replaces_a_dataset_whole(bank, exported, load, run):
    before = contents()
    assert "--force" in run("export --all -o", exported, status=1).err
    assert contents() == before
    (exported / "Thumbs.db").touch()
    load("year,count", "1700,5", name="in.csv", place="Q", event="baptisms")
    run("export q --format dataset --force -o", exported)
    assert cells(query("SELECT series, count FROM dataset", exported)) == [["q/births", 5]]
    assert sorted(os.listdir()) == sorted([exported.name, "in.csv", *map(str, Path().glob("bagdad.db*"))])  # noqa: PTH208


@pytest.mark.parametrize(
    "spoil",
    [
        lambda folder: (folder / "thesis.docx").write_text("chapter one"),
        lambda folder: (folder / "event=deaths" / "part-00001.parquet").write_text("someone else's"),
        lambda folder: (folder / "plots").mkdir(),
        lambda folder: (folder / "_bagdad.json").unlink(),
        lambda folder: (folder / "_bagdad.json").write_text("[]"),
    ],
)
def test_force_deletes_nothing_that_an_export_did_not_write(bank, exported, spoil):
    spoil(exported)
    before = contents()
    with pytest.raises(BagdadError, match="no part of a dataset"):
        bank.export_dataset(exported, force=True)
    assert contents() == before


def test_a_file_that_is_saved_in_the_folder_during_the_export_is_kept(bank, exported):
    with pytest.raises(BagdadError, match=r"notes\.txt"):
        bank.export_dataset(exported, force=True, progress=lambda *_: (exported / "notes.txt").write_text("mine"))
    assert (exported / "notes.txt").read_text() == "mine"


@pytest.mark.parametrize(
    ("owner", "name", "fault", "raised"),
    [
        (pq.ParquetWriter, "write_table", KeyboardInterrupt(), KeyboardInterrupt),
        (pq.ParquetWriter, "write_table", OSError(errno.ENOSPC, "No space left on device"), BagdadError),
        (Path, "rename", PermissionError(errno.EACCES, "In use"), BagdadError),
    ],
)
def test_a_failure_leaves_the_earlier_dataset_and_no_draft(bank, exported, monkeypatch, owner, name, fault, raised):
    before, sound = contents(), getattr(owner, name)

    def fail(subject, *arguments):
        if getattr(subject, "suffix", ".part") == ".part":
            raise fault
        return sound(subject, *arguments)

    monkeypatch.setattr(owner, name, fail)
    with pytest.raises(raised):
        bank.export_dataset(exported, force=True, last=1700)
    assert contents() == before


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        ("", 2, "or give --all"),
        ("p --all -o out", 2, "not both"),
        ("--all", 2, "Name the folder with -o"),
        ("--all -o out --format csv", 2, "Parquet"),
        ("--all -o out.xlsx", 2, "Name a folder"),
        ("--all -o . --force", 1, "where you are"),
        ("--all -o no/out", 1, "inside one that exists"),
        ("--all -o out --by sexx", 2, 'Did you mean "sex"'),
        ("--all -o out --age-classes 5,1", 2, "rising order"),
        ("--all -o out --records", 2, "hold counts"),
        ("--all -o out --records --by sex", 2, "each act as it is"),
        ("--all -o out --from 1900", 1, "p/deaths covers 1700"),
    ],
)
def test_a_mistake_is_explained_and_writes_nothing(load, run, arguments, status, message):
    load("year,count", "1700,9")
    assert message in run(f"export {arguments}", status=status).err
    assert list(contents()) == [Path("in.csv")]


def test_an_empty_bank_has_nothing_to_export(bank, run):
    bank.init()
    assert "no series yet" in run("export --all -o out", status=1).err
