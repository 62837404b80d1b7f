"""The commands of the manual, taken from its pages and run. Those that install are in trials/test_installing.py."""

import os
import re
import shlex
import shutil
from pathlib import Path

import duckdb
import openpyxl
import pandas as pd
import pytest

from bagdad.bundled import DEMO

DOCS = Path(__file__).parent.parent / "docs"
WITH_A_CONSOLE = {
    path.relative_to(DOCS).as_posix() for path in DOCS.rglob("*.md") if "```console" in path.read_text(encoding="utf-8")
}
WITH_THEIR_OWN_TEST = {"guides/tutorial.md", "guides/region-tutorial.md", "guides/teams.md"}


@pytest.fixture
def follow(run):
    """Run a page's commands, and require the output that it shows. Only its first check may find something open."""

    def follow(commands, typed=""):
        said, checked = {}, False
        for line, shown in commands:
            program, *arguments = shlex.split(line)
            if program != "bagdad":
                {"mkdir": os.mkdir, "cd": os.chdir}[program](*arguments)
                continue
            outcome = run("", *arguments, status=int(line == "bagdad check" and not checked), typed=typed)
            said[line], checked = outcome.out + outcome.err, checked or line == "bagdad check"
            assert set(shown) <= set(said[line].splitlines()), said[line]
        assert said
        return said

    return follow


@pytest.fixture
def settled_demo(bank):
    bank.import_files(sorted(DEMO.glob("*.csv")))
    bank.accept(bank.findings(severity="error")["id"], reason="so in the register")
    bank.confirm_gaps("simulated-parish/burials")
    return bank


@pytest.mark.trial
def test_the_readmes_commands_work_and_so_does_the_query(blocks, command_lines, follow, run, sql):
    shutil.copytree(DEMO, ".", dirs_exist_ok=True)
    commands = [(line, shown) for line, shown in command_lines("README.md") if line.startswith("bagdad ")]
    follow(commands, typed="3 May 1724\n\nf\n40;\n")
    assert all(Path(name).exists() for name in ("bagdad-demo/report.html", "burials-by-year.csv", "population.png"))
    Path("sample.csv").write_text(blocks("README.md", "csv")[0])
    run("import sample.csv")
    acts = sql(blocks("docs/reference/storage.md", "sql")[0])
    assert {("adria/deaths", "3 May 1724", 1724, "40"), ("adria/deaths", "May 1724", 1724, "infant")} <= set(acts)


@pytest.mark.parametrize("page", sorted(WITH_A_CONSOLE - WITH_THEIR_OWN_TEST))
def test_the_manuals_examples_print_what_it_shows(root, blocks, command_lines, follow, request, page):
    shutil.copytree(root / "fixtures", "fixtures")
    consoles = "".join(blocks(DOCS / page, "console"))
    if "bagdad import" not in consoles:
        request.getfixturevalue("settled_demo")
    follow((line, shown) for line, shown in command_lines(DOCS / page) if f"$ {line}" in consoles)


@pytest.mark.usefixtures("settled_demo")
@pytest.mark.parametrize("page", ["reference/cards.md", "guides/entering.md", "guides/schemes.md"])
def test_the_pages_that_need_no_data_of_the_readers_can_be_followed(command_lines, follow, page):
    follow(command_lines(DOCS / page))


def test_the_query_for_duckdb_gives_the_burials_and_the_missing_months(settled_demo, blocks, run):
    (console,) = blocks("docs/guides/teams.md", "console")
    run(console.removeprefix("$ bagdad "))
    with duckdb.connect() as connection:
        found = connection.sql(blocks("docs/guides/teams.md", "sql")[-1]).df().set_index("year")
    whole = settled_demo.export("simulated-parish/burials").table.set_index("year")["count"].dropna()
    assert found["burials"][whole.index].tolist() == whole.tolist()
    assert found.query("months_missing > 0")["months_missing"].to_dict() == dict.fromkeys(range(1774, 1778), 12)
    assert found["burials"].isna().sum() == 4


@pytest.mark.trial
def test_the_italian_guide_can_be_followed(root, command_lines, follow, run):
    page = (DOCS / "guides" / "guida-rapida.md").read_text(encoding="utf-8")
    keys, *sheets = (
        [[cell.strip(" `") for cell in row.split("|")[1:-1]] for row in table.splitlines() if "---" not in row]
        for table in re.findall(r"(?:^\|.*\n)+", page, re.MULTILINE)
    )
    commands = command_lines("docs/guides/guida-rapida.md")
    commands = commands[commands.index(("bagdad demo", [])) :]
    importing = next(at for at, (line, _) in enumerate(commands) if line.startswith("bagdad import"))
    follow(commands[:importing], typed="".join(f"{typed}\n" for _, typed, _ in keys[1:]))
    for name, rows in zip(("sepolture.xlsx", "battesimi.xlsx"), sheets, strict=True):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append([cell or None for cell in row])
        book.save(name)
    shutil.copy(root / "fixtures" / "tutorial" / "valfinta.xlsx", ".")
    said = follow(commands[importing:])

    assert "married-child" in said["bagdad findings"]
    assert re.search("san-vito/births +1723-03 +1723-05 +suspected", said["bagdad gap list"])
    acts = run("--bank copia-1.db records list san-vito/deaths --format csv").table
    assert acts[["day", "month", "age_years"]].to_numpy().tolist() == [
        [3, 5, 1],
        [14, 5, 62],
        [2, 6, 70],
        [19, 7, 0],
        [7, 8, 50],
    ]
    months = pd.read_excel("battesimi-per-mese.xlsx", engine="openpyxl").set_index(["year", "month"])
    assert months.index[months["count"].isna()].tolist() == [(1723, 3), (1723, 4), (1723, 5)]
    assert months["count"][1722, 6] == 0
    assert run("findings valfinta --format csv").table.empty
    history = pd.read_excel("storia.xlsx", engine="openpyxl").set_index("year")
    assert history.index[history["verdict"] != "sound"].tolist() == [1770]


@pytest.mark.trial
def test_the_methods_examples_run_on_the_data_that_the_index_names(root, blocks, command_lines, follow, run):
    shutil.copytree(root / "fixtures", "fixtures")
    Path("bagdad-demo").mkdir()
    os.chdir("bagdad-demo")
    run("import", *sorted(DEMO.glob("*.csv")))
    run("check", status=1)
    run("accept 1 --reason 'so in the register'")
    follow(command_lines("docs/README.md"))
    Path("italy.toml").write_text(blocks("docs/methods/marriage-cohort.md", "toml")[0], encoding="utf-8")
    lines = [line for page in sorted(DOCS.glob("methods/*.md")) for line, _ in command_lines(page)]
    examples = [line for line in lines if re.search("simulated-parish|parish-a|parishes.csv|italy.toml", line)]
    assert len(examples) > 30
    follow((line, []) for line in examples)
