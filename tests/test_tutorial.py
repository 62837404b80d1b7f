"""The tutorial, followed from its own page: every command, every line of output and every table that it shows."""

import re
import runpy
import shutil
from pathlib import Path

import openpyxl
import pandas as pd
import pytest

PAGE = "docs/guides/tutorial.md"
WORKBOOK = "fixtures/tutorial/valfinta.xlsx"


@pytest.fixture(scope="module")
def simulation(root):
    return runpy.run_path(root / "fixtures" / "make_tutorial.py")


@pytest.fixture(scope="module")
def tables(root):
    """The rows of each table of the page, by its first header."""
    found = {}
    for table in re.findall(r"(?:^\|.*\n)+", (root / PAGE).read_text(encoding="utf-8"), re.MULTILINE):
        header, _, *rows = ([cell.strip(" `") for cell in row.split("|")[1:-1]] for row in table.splitlines())
        found[header[0]] = rows
    return found


def cells(path):
    return {sheet.title: list(sheet.values) for sheet in openpyxl.load_workbook(path)}


def keystrokes(acts):
    """The lines that answer the form. Nothing is typed after the `;` that finishes an act."""
    return "".join("\n".join(act).rstrip() + "\n" for act in acts)


def test_the_workbook_is_what_its_script_writes(root, simulation):
    simulation["write_workbook"](Path("again.xlsx"))
    assert cells("again.xlsx") == cells(root / WORKBOOK)


def test_the_page_shows_the_simulated_burials(simulation, tables):
    burials = [[cell or "" for cell in row] for row in simulation["burials"]()]
    assert [row for row in tables["Date"] if row not in burials] == []
    typed = [(day, sex.upper(), age.rstrip(";")) for day, _, sex, age, _ in tables["date"]]
    assert typed == [(date[-2:], sex, age) for date, _, sex, age, _ in burials[-3:]]


@pytest.mark.trial
def test_the_tutorial_goes_from_a_workbook_to_a_population_history(root, run, command_lines, simulation, tables):
    shutil.copy(root / WORKBOOK, ".")
    is_open = True
    for line, shown in command_lines(PAGE):
        command = line.removeprefix("bagdad ")
        outcome = run(command, status=int(command == "check" and is_open), typed=keystrokes(tables["date"]))
        assert set(shown) <= set((outcome.out + outcome.err).splitlines()), outcome
        if command == "findings":
            findings = run("findings --format csv").table[["id", "code", "where", "message", "row"]]
            assert findings.astype(str).to_numpy().tolist() == tables["id"]
            is_open = False

    assert pd.read_excel("burials.xlsx", engine="openpyxl")["recorded"].sum() == len(simulation["burials"]())
    assert Path("history.png").exists()
    history = pd.read_excel("history.xlsx", engine="openpyxl")
    true_e0 = simulation["PARISH"].e0.reshape(-1, 10).mean(axis=1)
    assert ((history["e0_low"] < true_e0) & (true_e0 < history["e0_high"])).all()
    assert tables["Years"] == [
        [
            f"{row.year}-{row.last_year}",
            f"{row.population:.0f}",
            f"{row.e0:.1f} ({row.e0_low:.1f} to {row.e0_high:.1f})",
            f"{true:.1f}",
            f"{row.tfr:.1f}",
            "sound" if row.verdict == "sound" else f"{row.verdict}: {row.reason}",
        ]
        for row, true in zip(history.itertuples(), true_e0, strict=True)
    ]
