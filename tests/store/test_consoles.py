"""Paths with spaces and accents, and the real command on consoles that are not UTF-8."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from bagdad import Bank
from bagdad.store.database import FORMAT_VERSION

FOLDER = "Università di Łódź 100% #1"
CONSOLES = {
    "cp1252": {"PYTHONIOENCODING": "cp1252"},
    "cp850": {"PYTHONIOENCODING": "cp850"},
    "ascii": {"PYTHONIOENCODING": "ascii", "LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"},
}


def test_paths_may_have_spaces_and_accents(filled, run, content, location, later_format):
    Path(FOLDER).mkdir()
    first, second = f"{FOLDER}/Forlì più.db", f"{FOLDER}/così è.db"
    assert first in run("copy", first).err
    assert str(Path(second)) in run("--bank", first, "backup", second).err
    run("--bank", second, "doctor", "-o", f"{FOLDER}/perché.csv")
    later_format()
    assert f"{FOLDER}{os.sep}così è-format-{FORMAT_VERSION}.db" in run("--bank", second, "upgrade").err
    assert content(f"{FOLDER}/così è-format-{FORMAT_VERSION}.db") == content(location)
    assert len(list(Path(FOLDER).iterdir())) == 4


@pytest.fixture
def console(root, encoding):
    def environment():
        return os.environ | CONSOLES[encoding] | {"PYTHONPATH": str(root), "TERM": "xterm", "COLUMNS": "200"}

    class Console:
        @staticmethod
        def piped(*arguments, status=0, given=b""):
            command = [sys.executable, "-m", "bagdad", *arguments]
            ended = subprocess.run(command, input=given, capture_output=True, env=environment())
            assert ended.returncode == status, ended.stderr
            assert b"Traceback" not in ended.stderr
            return ended.stdout.decode("utf-8"), ended.stderr.decode(encoding)

        @staticmethod
        def shown(*arguments, typing=""):
            """Return all that a terminal was sent."""
            pexpect = pytest.importorskip("pexpect.pty_spawn", reason="this system has no pseudo-terminals")
            with pexpect.spawn(sys.executable, ["-m", "bagdad", *arguments], env=environment(), timeout=60) as process:
                if typing:
                    process.expect_exact(b"this sitting")
                    process.send(typing.encode(encoding))
                text = process.read().decode(encoding)
                assert process.wait() == 0, text
            assert "Traceback" not in text
            return text

    return Console


def as_shown(text, encoding):
    return text.encode(encoding, "backslashreplace").decode(encoding)


@pytest.mark.trial
@pytest.mark.parametrize("encoding", CONSOLES)
def test_a_table_keeps_its_columns(bank, console, encoding):
    Bank(author="Łódź e Forlì").add_card("place", {"name": "P"})
    bank.add_card("place", {"name": "Q"})
    header, _, first, second = console.shown("history").splitlines()
    assert as_shown("Łódź e Forlì", encoding) in first
    assert header.index("action") == first.index("catalogue") == second.index("catalogue")


@pytest.mark.trial
@pytest.mark.parametrize("encoding", CONSOLES)
def test_the_care_commands_with_their_progress_bars(filled, console, encoding, content, location):
    Path(FOLDER).mkdir()
    first, second = f"{FOLDER}/Forlì più.db", f"{FOLDER}/così è.db"
    assert "verified every table" in console.shown("copy", first)
    screen = console.shown("--bank", first, "backup", second)
    assert "Backing up" in screen
    assert "verified it" in screen
    assert "\\u25" not in screen  # a bar is drawn with what the console has
    assert "No fault" in console.shown("--bank", second, "doctor")
    assert "newest format" in console.piped("--bank", second, "upgrade")[1]
    assert "exists already" in console.piped("--bank", first, "backup", second, status=1)[1]
    assert content(second) == content(location)


@pytest.mark.trial
@pytest.mark.parametrize("encoding", CONSOLES)
def test_help_notes_piped_answers_and_piped_data(bank, console, encoding):
    assert "backup" in console.shown("--help")
    answers = "{} May 1700\n\nm\n30\n\n\n{};\n"
    Bank().enter("p/burials", answers.format(1, "Łódź"))
    for typed_in, day in (("utf-8", 2), ("cp1252", 3)):
        console.piped("enter", "p/burials", given=answers.format(day, "Forlì").encode(typed_in))
    assert bank.records("p/deaths")["origin"].tolist() == ["Łódź", "Forlì", "Forlì"]
    assert "Łódź" in console.piped("records", "list", "p/deaths", "--format", "csv")[0]
    Path("in.csv").write_text("date\nŁódź più\n", encoding="utf-8")
    said = console.piped("import", "in.csv", "--place", "Q", "--event", "burials", status=1)[1]
    assert as_shown("Łódź più", encoding) in said


@pytest.mark.trial
@pytest.mark.parametrize("encoding", ["cp1252", "cp850"])
def test_the_form_takes_the_keyboards_own_encoding(bank, console, encoding):
    screen = console.shown("enter", "p/burials", typing="1 May 1700\r\rm\r30\r\r\rForlì\r;\x04")
    assert "Stored 1 act" in screen
    assert bank.records("p/deaths")["origin"].tolist() == ["Forlì"]
