"""Names and numbers that the system, or NumPy, cannot take as they are."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

import pytest

from bagdad.errors import BagdadError

HUGE = "9" * 20


@pytest.mark.sqlite_only
def test_a_file_whose_name_starts_with_a_tilde_is_a_file(run):
    assert "There is no bank at ~nobody.db" in run("--bank ~nobody.db history", status=1).err
    run("--bank ~nobody.db init")
    run("--bank ~nobody.db backup ~old.db")
    assert sorted(path.name for path in Path().iterdir()) == ["~nobody.db", "~old.db"]
    assert "There is no bank" in run("--bank ~no-such-user/bank.db history", status=1).err


@pytest.mark.sqlite_only
def test_a_tilde_for_a_folder_is_the_home(run, monkeypatch, tmp_path):
    (tmp_path / "home").mkdir()
    for variable in ("HOME", "USERPROFILE"):
        monkeypatch.setenv(variable, str(tmp_path / "home"))
    run("--bank ~/bank.db init")
    assert (tmp_path / "home" / "bank.db").exists()


@pytest.mark.skipif(os.name == "nt", reason="Windows may limit the whole path")
def test_the_longest_name_that_the_disk_allows_is_written(run):
    name = "x" * 250 + ".csv"
    run("analyse model-table --e0 30 -o", name)
    assert [path.name for path in Path().iterdir()] == [name]


@pytest.mark.parametrize(
    ("command", "ending"),
    [("export p/deaths -o", ".csv"), ("export p/deaths -o", ".zip"), ("export p --format datapackage -o", "")],
)
def test_a_longer_name_is_refused_with_the_right_advice(load, run, command, ending):
    load("date", "1700")
    assert "shorter" in run(command, "x" * 300 + ending, status=1).err


def test_the_library_refuses_a_longer_name_too(load, bank):
    load("date", "1700")
    with pytest.raises(BagdadError, match="shorter"):
        bank.export("p/deaths").write("x" * 300 + ".csv")


@pytest.mark.parametrize(
    "command",
    [
        f"export p/deaths --by year,age --age-classes 0,{HUGE}",
        f"analyse life-table p --age-classes 0,{HUGE}",
        f"analyse heaping p/deaths --correct --age-classes 0,{HUGE}",
        f"analyse crude-rates p --split-at {HUGE}",
        f"analyse inverse-projection p --death-classes 0,{HUGE}",
    ],
)
def test_a_number_that_is_no_age_is_refused(load, run, command):
    load("date,age", "1700,40")
    assert f"{HUGE} is no age" in run(command, status=2).err


def test_places_with_very_long_names_each_get_a_page_that_is_linked(load, run):
    load("place,date", *(f"{'Llanfair' * 38}{ending},1700" for ending in "ab"), place=None)
    run("catalogue publish site")
    links = re.findall(r'href="(places/[^"]+)"', Path("site/places.html").read_text(encoding="utf-8"))
    assert len(set(links)) == 2
    assert all(Path("site", unquote(link)).is_file() for link in links)
