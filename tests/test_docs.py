import re
import runpy
import shlex
import shutil
import sys
from types import ModuleType

import pytest
from typer.main import get_command

from bagdad.bundled import DEMO
from bagdad.cli.app import app
from bagdad.store.models.base import Base


@pytest.fixture
def pages(root):
    return {path: path.read_text(encoding="utf-8") for path in [root / "README.md", *(root / "docs").rglob("*.md")]}


def commands(command, name=""):
    yield name.strip(), command
    for word, below in getattr(command, "commands", {}).items():
        yield from commands(below, f"{name} {word}")


def test_every_command_option_and_table_is_documented(pages):
    text, every = "\n".join(pages.values()), dict(commands(get_command(app)))
    options = {
        flag for command in every.values() for parameter in command.params for flag in parameter.opts if flag[0] == "-"
    }
    assert {"--date-order", "--plot"} <= options
    wanted = [*(f"`{name}" for name in (*every, *Base.metadata.tables)), *options]
    assert [word for word in wanted if word not in text] == []


def test_every_link_leads_to_a_page_and_a_heading(pages):
    for path, text in pages.items():
        for target, heading in re.findall(r"\]\(([^)#]+)#?([^)]*)\)", text):
            headings = re.findall(r"^#+ (.*)", pages[(path.parent / target).resolve()], re.MULTILINE)
            assert heading in ["", *(found.lower().replace(" ", "-") for found in headings)], (path.name, target)


def test_the_list_of_checks_is_up_to_date(root, pages):
    page = pages[root / "docs" / "guides" / "checks.md"]
    assert runpy.run_path(root / "docs" / "generate.py")["regenerated"](page) == page, "run `make docs`"


def test_every_command_line_in_the_docs_is_understood(root, pages, command_lines):
    """The real command line parses each, with the commands' own work taken out."""
    program, called = get_command(app), []
    for name, command in commands(program):
        command.callback = None if hasattr(command, "commands") else lambda name=name, **_: called.append(name)
    shown = [line for path in pages for line, _ in command_lines(path) if line.startswith("bagdad ")]
    for line in shown:
        program.main(shlex.split(line)[1:], "bagdad", standalone_mode=False)
    assert len(called) == len([line for line in shown if not line.endswith(("--help", "--version"))]) > 80

    # A mention in the text may leave out arguments, so only its command and its options are tried.
    mentions = [line for text in pages.values() for line in re.findall(r"`bagdad ([^`\[]+)`", text)]
    assert len(mentions) > 15
    for line in mentions:
        assert program.main([*shlex.split(line), "--help"], "bagdad", standalone_mode=False) == 0, line


@pytest.mark.sqlite_only  # the example names its file
def test_the_librarys_example_works(blocks):
    shutil.copytree(DEMO, ".", dirs_exist_ok=True)
    names = {}
    exec(blocks("docs/library.md", "python")[0], names)
    assert len(names["burials"]) == 42
    assert len(names["result"].table) == 50


def test_the_example_of_a_new_method_works(blocks, bank, load, monkeypatch):
    engine, method, call, _ = blocks("docs/development.md", "python")
    for name, source in (("engines.vital_index", engine), ("analysis.quality.vital_index", method)):
        module = ModuleType(f"bagdad.{name}")
        exec(source, vars(module))
        monkeypatch.setitem(sys.modules, module.__name__, module)
    names = dict(vars(sys.modules["bagdad.calls.methods.quality"]))
    exec(call, names)
    load("year,count", "1700,30", "1701,20", name="births.csv", event="births")
    load("year,count", "1700,20", "1701,25", name="deaths.csv", event="deaths")
    assert names["vital_index"](bank, "p").table["vital_index"].tolist() == [150, 80]
