"""What Windows does otherwise. Each test runs on every system, with Windows' ways put in where they must be."""

import errno
import os
import shlex
import stat
import subprocess
import sys
from pathlib import Path
from types import SimpleNamespace

import pytest

from bagdad.cli import app as program
from bagdad.coding import phrases
from bagdad.report import site


def write(*names):
    for year, name in enumerate(names, 1700):
        Path(name).write_text(f"date\n{year}\n")


def imported(run, *names):
    return run("import --place P --event burials --format csv", *names).table["file"].tolist()


def test_brackets_in_a_files_name_are_no_pattern(run):
    write("b [1].csv", "b 1.csv")
    assert imported(run, "b [1].csv") == ["b [1].csv"]
    Path("b [1].csv").unlink()
    assert "b [1].csv" in run("import --place P --event burials", "b [1].csv", status=1).err


def test_a_star_is_expanded_without_the_lock_of_an_open_workbook(run):
    write("b [1].csv", "a.csv", "~$a.csv")
    assert imported(run, "*.csv") == ["a.csv", "b [1].csv"]


def test_typer_is_told_to_expand_nothing(monkeypatch):
    told = {}
    monkeypatch.setattr(program, "app", lambda **options: told.update(options))
    monkeypatch.setattr(program, "gc", SimpleNamespace(set_threshold=lambda _: None, freeze=lambda: None))
    monkeypatch.setattr(program, "sys", SimpleNamespace(stdout=None, stdin=None))
    program.main()
    assert told["windows_expand_args"] is False


def test_the_real_program_takes_its_arguments_as_they_are(bank):
    write("b [1].csv", "b 1.csv")
    command = [sys.executable, "-m", "bagdad", "--author", "$PATH %PATH%", "import", "b [1].csv"]
    subprocess.run([*command, "--place", "P", "--event", "burials"], check=True, capture_output=True)
    assert bank.history()["author"].tolist() == ["$PATH %PATH%"]
    assert bank.records("p/deaths")["file"].tolist() == ["b [1].csv"]


def test_a_pipe_that_is_closed_as_on_windows_ends_the_command_quietly():
    script = f"""
import sys
from bagdad.cli.app import main

def write(text):
    raise OSError({errno.EINVAL}, "Invalid argument")

sys.stdout.write = write
main()
"""
    done = subprocess.run([sys.executable, "-c", script, "--version"], capture_output=True, text=True)
    assert (done.returncode, done.stderr) == (1, "")


def test_a_pipe_that_is_really_closed_ends_the_command_quietly():
    reading, writing = os.pipe()
    os.close(reading)
    done = subprocess.run([sys.executable, "-m", "bagdad", "--help"], stdout=writing, stderr=subprocess.PIPE)
    os.close(writing)
    assert (done.returncode, done.stderr) == (1, b"")


def test_suggested_commands_have_the_quotes_that_every_shell_reads(load, monthly, run):
    load(*monthly({1710: 0}), place="Sant'Anna di Stazzema")
    said = run("check", "Sant'Anna di Stazzema", status=1).err
    assert 'bagdad check "Sant\'Anna di Stazzema" --review' in said
    assert 'bagdad import "my acts.xlsx"' in run("scheme template burials -o", "my acts.xlsx").err


@pytest.mark.parametrize("word", ["a b", "$HOME x", 'a "b"', "a\\b", "Łódź", "a&b", ""])
def test_a_quoted_word_is_one_word_to_sh(monkeypatch, word):
    monkeypatch.setattr(phrases, "os", SimpleNamespace(name="posix"))
    assert shlex.split(phrases.quoted(word)) == [word]


def test_a_path_on_windows_never_gets_single_quotes(monkeypatch):
    monkeypatch.setattr(phrases, "os", SimpleNamespace(name="nt"))
    assert [phrases.quoted(word) for word in (r"C:\a\b.csv", r"C:\a b\$.csv")] == [r"C:\a\b.csv", r'"C:\a b\$.csv"']


def test_pages_are_drafted_in_a_folder_with_the_usual_rights(bank, monkeypatch):
    """On Windows a file keeps the rights of the folder in which it was made."""
    rights, move = [], site._move

    def noting(draft, folder):
        rights.extend(stat.S_IMODE(one.stat().st_mode) for one in (draft, folder))
        move(draft, folder)

    monkeypatch.setattr(site, "_move", noting)
    bank.add_card("place", {"name": "Adria"})
    bank.publish("site")
    assert rights[0] == rights[1]
    assert not list(Path("site").glob(".*"))
