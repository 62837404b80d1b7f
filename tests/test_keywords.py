"""A user of the library is told its keywords, and a user of the command line its flags."""

import ast
import inspect
import re
from dataclasses import fields

import pandas as pd
import pytest

from bagdad import BagdadError, Bank
from bagdad.analysis.estimate import Estimate
from bagdad.catalogue.filters import Search
from bagdad.coding.notes import Note
from bagdad.export.result import Export
from bagdad.keywords import KEYWORDS, PHRASES, as_the_caller_spells, keeping_flags


@pytest.mark.parametrize(
    ("written", "read"),
    [
        ("Choose with --from and --to.", "Choose with first= and last=."),
        ("Add --fill, or --fill-anyway.", 'Add fill=True, or fill="anyway".'),
        ("Give one with --population N.", "Give one with population=N."),
        ("Add --start-age 0. Or --method rates.", 'Add start_age=0. Or method="rates".'),
        ("Give --lags from 0 to 9.", "Give lags= from 0 to 9."),
        ("Leave --scheme out, or add --scheme own-1.", 'Leave scheme= out, or add scheme="own-1".'),
        ('Add --ignore-column "--to".', 'Add ignore_columns="--to".'),
        ("Export --by year,month.", 'Export by="year,month".'),
        ("  bagdad export p --to 1700\nOr --unchecked.", "  bagdad export p --to 1700\nOr unchecked=True."),
    ],
)
def test_flags_become_keywords(written, read):
    assert str(BagdadError(written)) == read
    assert as_the_caller_spells(read) == read  # one refusal may quote another
    with keeping_flags():
        assert str(BagdadError(written)) == written


@pytest.mark.parametrize(
    "text",
    [
        "See `bagdad export p --from 1700`.",
        "    If missing:  bagdad gap confirm x --at 1700-01 --reason lost",
        'line 2: "see --from the start" is no date',
        "--fill.csv, a--to and old/--from cannot be read",
        "Nobody knows --north",
    ],
)
def test_commands_and_the_users_own_text_are_left_alone(text):
    assert str(BagdadError(text)) == text


def test_a_note_keeps_its_code():
    note = Note.warning("filled", "Leave out --fill.")
    (spelled,) = Estimate("m", "t", pd.DataFrame(), (), (), (note,)).fallbacks
    assert (spelled, spelled.code, spelled.is_warning) == ("Warning: Leave out fill=True.", "filled", True)
    assert Export(pd.DataFrame(), ("Leave --records out.",)).notes == ("Leave records=True out.",)


def test_one_refusal_is_told_to_each_in_their_own_words(bank, load, run):
    load("year,count", "1700,5")
    assert "give one with --population N." in run("analyse crude-rates p", status=1).err
    with pytest.raises(BagdadError, match="give one with population=N"):
        bank.crude_rates("p")


def test_the_bank_stores_the_same_text_whoever_asks(bank, load, run, sql):
    load("date,age", *["1/5/1700,40"] * 300, "14/5/1200,300", "31/2/1700,?", keep_unread=True)
    run("import in.csv --place Q --event burials --keep-unread")
    bank.check("p")
    run("check q", status=1)
    ours, theirs = (bank.findings(place)["message"].tolist() for place in "pq")
    assert ours
    assert ours == theirs


def test_each_keyword_is_one_that_a_call_has():
    calls = [call for name, call in inspect.getmembers(Bank, inspect.isfunction) if not name.startswith("_")]
    parameters = [one for call in [*calls, Bank, Export.write] for one in inspect.signature(call).parameters.values()]
    names = {one.name for one in parameters} | {one.name for one in fields(Search)}
    switches = {one.name for one in parameters if "bool" in str(one.annotation)}
    phrases = " ".join(PHRASES.values())
    assert set(KEYWORDS.values()) | set(re.findall(r"(\w+)=", phrases)) <= names
    assert set(re.findall(r"(\w+)=(?:True|False)", phrases)) <= switches


def messages(path):
    """The texts of a module that are no docstrings, with X for whatever is filled in."""
    nodes = list(ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    parts = {part for node in nodes if isinstance(node, ast.JoinedStr) for part in node.values}
    for node in nodes:
        if isinstance(node, ast.JoinedStr):
            yield "".join(part.value if isinstance(part, ast.Constant) else "X" for part in node.values)
        elif isinstance(node, ast.Constant) and node not in docstrings and node not in parts:
            yield str(node.value)


def test_each_flag_in_a_message_has_a_keyword(root):
    in_commands_only = {"accepted", "at", "code", "help", "review", "show"}
    package = root / "bagdad"
    paths = [path for path in package.rglob("*.py") if path.relative_to(package).parts[0] != "cli"]
    texts = [re.sub("`.*?`", "", text) for path in paths for text in messages(path)]
    flags = {flag for text in texts for flag in re.findall(r"(?<!\S)--([a-z][a-z0-9-]*)", text)}
    assert "from" in flags
    assert flags - in_commands_only <= {*KEYWORDS, *PHRASES}, "Add the flag to bagdad/keywords.py."
