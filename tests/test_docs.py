import re
import runpy
import shutil
from pathlib import Path

import pytest
from typer.main import get_command

from bagdad.bundled import DEMO
from bagdad.cli.app import app
from bagdad.store.models.base import Base


@pytest.fixture
def pages(root):
    return {path: path.read_text(encoding="utf-8") for path in [root / "README.md", *(root / "docs").glob("*.md")]}


@pytest.fixture
def block(root):
    shutil.copytree(DEMO, ".", dirs_exist_ok=True)
    return lambda page, language: re.search(
        f"```{language}\n(.*?)```", (root / page).read_text(encoding="utf-8"), re.DOTALL
    )[1]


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
    page = pages[root / "docs" / "checks.md"]
    assert runpy.run_path(root / "docs" / "generate.py")["regenerated"](page) == page, "run `make docs`"


def test_the_readmes_commands_work_and_so_does_the_query(block, run, sql):
    for line in block("README.md", "console").splitlines():
        run(line.removeprefix("$ bagdad "), status=int(line == "$ bagdad check"))
    assert Path("burials-by-year.csv").exists()
    assert Path("population.png").exists()
    Path("sample.csv").write_text(block("README.md", "csv"))
    run("import sample.csv")
    assert ("adria/deaths", "May 1724", 1724, "infant") in sql(block("docs/storage.md", "sql"))


@pytest.mark.sqlite_only  # the example names its file
def test_the_librarys_example_works(block):
    names = {}
    exec(block("docs/library.md", "python"), names)
    assert len(names["burials"]) == 42
    assert len(names["result"].table) == 50
