import re
import shlex
from pathlib import Path

import pytest

from bagdad.cli.suggestions import naming_the_bank, suggesting_for

pytestmark = pytest.mark.sqlite_only  # they name a file


def test_following_the_advice_stays_in_the_bank_that_she_named(run, monthly):
    Path("in.csv").write_text("\n".join(monthly({1710: 0})), encoding="utf-8")
    said = run("--bank 'my bank.db' import in.csv --place Bagdad --event burials").err
    assert 'Next: `bagdad --bank "my bank.db" check`.' in said
    said = run("--bank 'my bank.db' check", status=1).err
    confirm = re.search("if missing: +bagdad (.*)", said)[1]
    run("", *shlex.split(confirm))
    assert "1 validated" in run("--bank 'my bank.db' status").err
    assert not Path("bagdad.db").exists()


@pytest.mark.parametrize(
    ("command", "status", "advice"),
    [
        ("--bank absent.db status", 1, "bagdad --bank absent.db import FILE"),
        ("--bank absent.db status", 1, ": bagdad demo"),
        ("--bank absent.db list", 2, "bagdad --bank absent.db status"),
        ("--bank bagdad.db status", 1, ": bagdad import FILE"),
    ],
)
def test_refusals_name_it_too_where_that_matters(run, command, status, advice):
    assert advice in run(command, status=status).err


def test_a_place_called_bagdad_and_a_password_are_left_out_of_it():
    with suggesting_for("postgresql://anna:secret@server/bank", ["check"]):
        said = naming_the_bank("Next: bagdad check bagdad check. Not in bagdad check.")
    assert said == 'Next: bagdad --bank "postgresql://anna:***@server/bank" check bagdad check. Not in bagdad check.'
    assert naming_the_bank("`bagdad check`") == "`bagdad check`"
