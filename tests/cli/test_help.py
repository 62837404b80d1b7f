import shlex

import pytest
import typer
from typer.main import get_command

from bagdad.cli.app import app
from bagdad.cli.contents import CONTENTS
from bagdad.cli.listing import UNSORTED, ListedGroup


def groups(group, words=""):
    yield words, group
    for name, command in group.commands.items():
        if hasattr(command, "commands"):
            yield from groups(command, f"{words} {name}".strip())


def examples(words):
    return [line for lines in CONTENTS.get(words, {}).values() for line in lines]


def test_every_command_has_one_place_in_the_help():
    for words, group in groups(get_command(app)):
        listed = [line.split()[0] for line in examples(words)]
        assert sorted(listed) == sorted(group.commands), "Give each command an example in cli/contents.py."


def test_a_command_without_a_place_is_still_listed(run):
    other = typer.Typer(cls=ListedGroup, rich_markup_mode=None, add_completion=False)
    for name in ("demo", "novel"):
        other.command(name, help="Do it.")(lambda: None)
    program = get_command(other)
    assert f"{UNSORTED}:\n  novel  Do it." in program.get_help(typer.Context(program))


def test_every_example_is_understood():
    program, called = get_command(app), []
    for _, group in groups(program):
        for command in group.commands.values():
            command.callback = None if hasattr(command, "commands") else lambda **_: called.append(True)
    lines = [f"{words} {line}" for words in CONTENTS for line in examples(words)]
    for line in lines:
        program.main(shlex.split(line), "bagdad", standalone_mode=False)
    assert len(called) == len(lines)


@pytest.mark.parametrize("words", CONTENTS)
def test_a_list_has_whole_sentences_and_examples_that_fit_the_screen(run, words):
    lines = run(f"{words} --help").out.splitlines()[1:]
    assert [line for line in lines if line.endswith("...") or len(line) > 80] == []
    assert sum(line.startswith("      bagdad ") for line in lines) == len(examples(words))


def test_the_first_step_comes_first(run):
    assert "Start:\n  demo " in run("--help").out
    said = run("analyse --help").out
    assert next(line for line in said.splitlines() if line.startswith("      bagdad")).split()[2] == "reconstruct"


def test_a_commands_own_help_ends_with_its_example(run):
    assert run("gap declare --help").out.endswith("bagdad gap declare san-vito/burials 1630-06 1630-08\n")


@pytest.mark.parametrize(
    ("asked", "words"),
    [("help", ""), ("help import", "import"), ("help gap list", "gap list"), ("gap help list", "gap list")],
)
def test_help_is_a_word_too(run, asked, words):
    assert run(asked).out == run(f"{words} --help").out


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("list", "bagdad status"),
        ("list", "bagdad records list"),
        ("search adria", "bagdad catalogue search"),
        ("reconstruct adria", "bagdad analyse reconstruct"),
        ("analyse report adria", "bagdad report"),
    ],
)
def test_a_command_in_the_wrong_place_points_to_the_right_one(run, typed, meant):
    assert f"\n  {meant}" in run(typed, status=2).err


@pytest.mark.parametrize("command", ["analyse regional-total", "analyse surnames merge", "catalogue import"])
def test_the_help_says_that_workbooks_are_read(run, command):
    assert "workbook" in run(f"{command} --help").out
