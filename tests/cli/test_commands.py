import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

from bagdad.cli.terminal import aligned


@pytest.fixture
def parish(load, monthly):
    load(*monthly({1710: 0}))
    load("date,birth_date", "1700,1701", "1701,", name="b.csv", event="baptisms")


@pytest.mark.usefixtures("parish")
@pytest.mark.parametrize(
    ("command", "columns"),
    [
        ("records list p/births", "id,date_written,year,month,day,sex,age_written,age_years"),
        ("history", "batch,time,author,action,rows"),
        ("findings", "id,series,code,severity,where,message"),
        ("gap list p", "series,first,last,state,recorded,expected"),
        ("catalogue search", "series,place,event,first,last,covered_years,method,held,status"),
        ("export p/deaths --to 1705 --by year,month", "series,year,month,count,recorded,status"),
        ("analyse model-table --e0 30", "age,width,qx,lx,dx,Lx,Tx,ex"),
    ],
)
def test_each_listing_has_its_promised_columns_in_every_format(run, command, columns):
    columns = columns.split(",")
    table = run(command, "--format", "csv").table
    assert list(table)[: len(columns)] == columns
    assert run(command, "--format", "table").out.split()[: len(columns)] == columns
    assert run(command, "-o", "out.json").out == ""
    written = json.loads(Path("out.json").read_text(encoding="utf-8"))
    rows = written["rows"] if command.startswith("analyse") else written
    assert (len(rows), list(rows[0])) == (len(table), list(table))


@pytest.mark.usefixtures("parish")
def test_check_exits_with_one_until_everything_is_settled(run):
    assert "1710-01  1710-12  suspected" in run("check", status=1).out
    assert run("check --all --format csv", status=1).table["status"].tolist() == ["open", "open"]
    run("gap confirm p/burials --all --reason lost")
    run("check p/burials")
    run("accept 1 --reason 'so written'")
    run("gap declare p/deaths 1720-01 1720-02")
    run("gap dismiss p/deaths --at 1720-02")
    assert "Nothing awaits" in run("check p").err
    assert "p/deaths,1710,,0,missing" in run("export p/deaths").out.splitlines()


@pytest.mark.usefixtures("parish")
@pytest.mark.parametrize(
    ("command", "status", "message"),
    [
        ("export p/deaths", 1, "gap confirm"),
        ("export nowhere/deaths", 1, "catalogue search"),
        ("export p/deaths --to 1705 -o in.csv", 1, "--force"),
        ("export p/deaths --to 1705 -o no/folder.csv", 1, "folder"),
        ("import absent.csv", 1, "does not exist"),
        ("accept 99999999999999999999 --reason r", 1, "no finding"),
        ("--bank absent.db history", 1, "no bank"),
        ("--bank no/folder.db init", 1, "cannot be opened"),
        ("--bank what://ever history", 1, "URL"),
        ("analyse model-table --e0 5", 1, "Give a value from"),
        ("export p/deaths -o out.sav", 2, ".csv"),
        ("export p/deaths --age-classes young", 2, "0,1,5"),
        ("export p/deaths --from 99999999999999999999", 2, "not a year"),
        ("gap confirm p/deaths", 2, "--all"),
        ("gap declare p 1710 1711", 2, "is a place"),
        ("gap declare p/deaths May 1701", 2, "1774-03"),
        ("import in.csv --calendar lunar", 2, "gregorian"),
        ("import in.csv --encoding rot13", 2, "no encoding"),
        ("import in.csv --place ... ", 2, "letter"),
        ("check --set oops", 2, "NAME=VALUE"),
        ("records list p/deaths", 2, "holds counts"),
        ("analyse model-table --level 3 --e0 30", 2, "exactly one"),
        ("analyse inverse-projection p --population many", 2, "plain number"),
    ],
)
def test_a_mistake_gets_a_message_on_standard_error_and_its_status(run, command, status, message):
    outcome = run(command, status=status)
    assert (outcome.out, message in outcome.err) == ("", True), outcome.err


@pytest.mark.sqlite_only
def test_the_bank_is_the_option_then_the_variable_then_the_default(run, monkeypatch):
    assert "Created the bank bagdad.db" in run("init").err
    monkeypatch.setenv("BAGDAD_BANK", "variable.db")
    Path("in.csv").write_text("date,name\n1700,x\n")
    said = run("import in.csv --place P --event burials").err
    assert all(words in said for words in ("Created the bank variable.db", "encoding utf-8", "Not stored: name"))
    run("--bank option.db --author someone import in.csv --place P --event burials")
    assert run("--bank sqlite:///option.db history --format csv").table["author"].tolist() == ["someone"]


def test_a_methods_json_carries_its_assumptions(run):
    result = json.loads(run("analyse model-table --family south --sex male --level 9 --format json").out)
    assert result["inputs"] == ["Coale-Demeny South, male, level 9"]
    assert result["assumptions"]
    assert result["rows"][0]["ex"] == pytest.approx(38.50, abs=0.005)
    assert result["rows"][-1]["width"] is None


def test_users_text_is_neither_markup_nor_terminal_control(load, run):
    load("date,note", "1700,[bold]red[/] \x1b[2J")
    assert r"[bold]red[/] \x1b[2J" in run("records list p/deaths").out


def test_a_narrow_terminal_puts_the_message_under_its_row():
    text = aligned({"id": ["7"], "code": ["undated"], "message": ["The date gives no year."]}, ["id"], 20, [])
    assert text.splitlines()[2:] == [" 7  undated", "    The date gives", "    no year."]


def test_a_narrow_terminal_breaks_headers_then_names_the_columns_it_leaves_out():
    columns = {"year": ["1700"], "place": ["Adria"], "net_migration": ["-5"]}
    assert aligned(columns, ["net_migration"], 22, ["place"]).splitlines() == [
        "                  net_",
        "year  place  migration",
        "----  -----  ---------",
        "1700  Adria         -5",
    ]
    assert aligned(columns, [], 21, ["place"]).splitlines()[3:5] == ["1700  -5", "Not shown: place."]


def test_piped_data_is_utf8_whatever_the_console(load):
    load("date", "1700", place="Łódź")
    command = [sys.executable, "-m", "bagdad", "catalogue", "search"]
    printed = subprocess.run(command, capture_output=True, check=True, env=os.environ | {"PYTHONIOENCODING": "ascii"})
    assert "Łódź" in printed.stdout.decode()


def test_help_loads_no_heavy_library():
    heavy = "import sys, bagdad.cli.app; print({'pandas', 'numpy', 'sqlalchemy', 'scipy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", heavy], capture_output=True, text=True, check=True).stdout == "set()\n"


@pytest.mark.parametrize(
    ("command", "arguments"),
    [
        ("check", "[SERIES_OR_PLACE]..."),
        ("accept", "ID..."),
        ("gap declare", "SERIES FIRST LAST"),
        ("records edit", "[SERIES] ID... [NAME=VALUE...]"),
    ],
)
def test_help_names_arguments_without_python_types(run, command, arguments):
    said = run(f"{command} --help").out
    assert said.splitlines()[0].endswith(f"{command} [OPTIONS] {arguments}")
    assert "<" not in said
