"""The later format here is a migration that exists in these tests alone."""

from pathlib import Path

import pytest

from bagdad import Bank
from bagdad.errors import BankBusyError, BankError
from bagdad.store.database import FORMAT_VERSION, Database

DEATHS = "simulated-parish/deaths"


def test_it_backs_up_first_says_where_and_keeps_every_row(filled, location, later_format, content, run, enter):
    before, exported = content(location), run(f"export {DEATHS} --records").out
    new = later_format()
    said = run("upgrade").err
    (backup,) = Path().glob(f"*-format-{FORMAT_VERSION}.db")
    assert str(backup.absolute()) in said
    assert f"from format {FORMAT_VERSION} to {new}" in said
    assert content(backup) == before
    assert "page" in content(location)["records"][0]
    assert content(location, but=["page", "remark"]) == before | {"bagdad_version": (["version_num"], [f"('{new}',)"])}
    assert run(f"export {DEATHS} --records").out == exported
    enter("4;", series=DEATHS)
    assert filled.doctor().sound


def test_a_bank_of_the_newest_format_is_left_alone(filled, stored, run):
    before = stored()
    assert "has the newest format" in run("upgrade").err
    assert stored() == before
    assert not list(Path().glob("*-format-*"))


@pytest.mark.parametrize(
    "command",
    [
        "init",
        "import in.csv --place P --event burials",
        "enter p/burials",
        "check",
        "history",
        "undo 1",
        "copy new.db",
        f"export {DEATHS}",
        "catalogue search",
        "catalogue add place name=Q",
        "scheme list",
        "records delete 5",
    ],
)
def test_no_other_command_changes_an_older_bank_on_a_server(
    filled, later_format, stored, run, command, new_postgresql_url
):
    Path("in.csv").write_text("date\n1700\n")
    before = stored()
    later_format()
    assert "Run `bagdad upgrade`" in run(command, status=1).err
    assert stored() == before


@pytest.mark.sqlite_only
@pytest.mark.parametrize("command", ["history", "catalogue search", "records delete 5", f"export {DEATHS}"])
def test_an_older_file_is_backed_up_and_upgraded_when_first_used(filled, later_format, content, run, command):
    before = content("bagdad.db")
    new = later_format()
    backup = Path(f"bagdad-format-{FORMAT_VERSION}.db").absolute()
    said = run(command).err
    assert f"from format {FORMAT_VERSION} to {new}" in said
    assert str(backup) in said
    assert content(backup) == before
    assert "Upgraded" not in run("history").err
    assert filled.doctor().sound


@pytest.mark.sqlite_only
def test_a_first_use_that_cannot_upgrade_changes_nothing(filled, later_format, stored, run):
    before = stored()
    later_format('op.execute("DELETE FROM gaps")')
    assert "taken back" in run("records delete 5", status=1).err
    assert stored() == before


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ('op.execute("DELETE FROM counts WHERE id > 10")', "counts had 10 rows instead of 12"),
        ('op.execute("INSERT INTO covered_spans VALUES (1, 1500, 1501)")', "covered_spans had"),
        ('op.execute("UPDATE records SET date_id = 9999 WHERE id = 5")', "to readings that leads|fk_records_date_id"),
        ("op.execute(\"UPDATE series SET event = 'comets'\")", "ck_series_event"),
        ('op.drop_index("ix_files_name")', "files lacks its index on name"),
        pytest.param(
            "op.execute('PRAGMA ignore_check_constraints = ON'); op.execute(\"UPDATE gaps SET state = 'odd'\")\n"
            "op.execute('PRAGMA ignore_check_constraints = OFF')",
            "CHECK constraint failed in gaps",
            marks=pytest.mark.sqlite_only,
        ),
        ('op.drop_table("keepers"); op.execute("SELECT no_such_column FROM series")', "no_such_column"),
    ],
)
def test_a_migration_that_does_harm_is_taken_back(filled, location, later_format, content, stored, body, message):
    before, rows = stored(), content(location)
    later_format('op.add_column("batches", sa.Column("remark", sa.Text))\n' + body)
    with pytest.raises(BankError, match=f"({message}).* The backup is first.db"):
        filled.upgrade(backup="first.db")
    assert stored() == before
    assert content(location) == content("first.db") == rows


def test_an_earlier_backup_is_never_overwritten(filled, later_format, stored):
    before = stored()
    later_format('op.execute("DELETE FROM gaps")')
    for _ in range(2):
        with pytest.raises(BankError, match="taken back"):
            filled.upgrade()
    first, _ = Path().glob(f"*-format-{FORMAT_VERSION}*.db")
    with pytest.raises(BankError, match=r"exists already\. Choose another name\.$"):
        filled.upgrade(backup=first)
    assert stored() == before


def test_nothing_is_upgraded_without_a_backup(filled, later_format, stored, run):
    before = stored()
    later_format()
    assert "cannot be written" in run("upgrade --backup no/such.db", status=1).err
    assert stored() == before


def test_nobody_can_write_between_the_backup_and_the_upgrade(filled, location, later_format):
    later_format()
    stages = []

    def try_to_write(doing, _):
        if doing.split()[0] not in stages:
            stages.append(doing.split()[0])
            with pytest.raises(BankBusyError), Database(location).write(wait=0, older=True):
                pass

    filled.upgrade(progress=try_to_write)
    assert {"Copying", "Upgrading"} <= set(stages)
    assert Bank().upgrade().backup is None
