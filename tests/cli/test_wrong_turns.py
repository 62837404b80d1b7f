"""A new user's slips each get a way forward."""

from pathlib import Path

import pytest

from bagdad.entry.asking import LineAsker


@pytest.mark.parametrize(
    ("command", "advice"),
    [
        ("status --bank other.db", "bagdad --bank PATH_OR_URL status"),
        ("gap list --author=Anna", "bagdad --author NAME gap"),
        ("status --bnak other.db", "No such option"),
    ],
)
def test_an_option_of_the_program_is_sent_to_its_place(run, command, advice):
    assert advice in run(command, status=2).err


@pytest.mark.parametrize("command", ["check", "findings", "gap list"])
def test_an_empty_table_is_explained(bank, run, command):
    bank.init()
    assert "`bagdad status` says" in run(command).err


def test_a_new_place_that_is_nearly_an_old_one_is_pointed_out(load, run):
    load("year,count", "1700,10", place="Valfinta")
    Path("more.csv").write_text("year,count\n1700,12\n", encoding="utf-8")
    for place in ("Valfinta", "Adria"):
        assert "new place" not in run(f"import more.csv --event baptisms --place {place}").err
    said = run("import more.csv --event marriages --place Valfitna").err
    assert 'valfitna is a new place. Did you mean "valfinta"? If so, run `bagdad undo 4`' in said


def test_a_rules_question_shows_the_ways_out(bank):
    class Reader(LineAsker):
        def ask(self, question):
            if question.alert:
                shown.append(question.keys)
            return super().ask(question)

    shown = []
    bank.enter("P/burials", Reader(["14/5/1724", "", "x", ":drop"]))
    assert shown == ["Up back  Ctrl-C start again  Ctrl-D quit"]
