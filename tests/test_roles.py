"""The team's set-up, run from docs/guides/teams.md, and what each of its roles can and cannot do."""

import re
import secrets
from pathlib import Path

import psycopg
import pytest

from bagdad import Bank

LOGINS = ("curator", "typist", "student")
ROLES = (*LOGINS, "bank_writers", "bank_readers")


@pytest.fixture
def team(server, new_postgresql_url, blocks, command_lines, load, monthly, run, monkeypatch):
    """Follow the page, with a suffix to each name and the passwords in a file. Return each login's URL."""
    suffix, password, address = secrets.token_hex(6), secrets.token_hex(12), server.url

    def here(text):
        text = re.sub(rf"\b({'|'.join(ROLES)}|parishes)\b", rf"\1_{suffix}", text)
        return text.replace("@localhost/", f"@{address.host}:{address.port or 5432}/")

    urls = {login: here(f"postgresql://{login}@localhost/parishes") for login in LOGINS}
    line = blocks("docs/guides/teams.md", "text")[0].replace("localhost:5432", f"{address.host}:{address.port or 5432}")
    passwords = Path("passwords").absolute()
    passwords.write_text("".join(here(line.replace("typist", login)).replace("PASSWORD", password) for login in LOGINS))
    passwords.chmod(0o600)
    monkeypatch.setenv("PGPASSFILE", str(passwords))
    making, granting, _ = map(here, blocks("docs/guides/teams.md", "sql"))
    copying, *using = (here(line) for line, _ in command_lines("docs/guides/teams.md") if "postgresql://" in line)

    load(*monthly())
    with server.connect() as administrator:
        try:
            for statement in making.splitlines():
                administrator.exec_driver_sql(statement)
            for login in LOGINS:
                administrator.exec_driver_sql(here(f"ALTER ROLE {login} PASSWORD '{password}'"))
            run(copying.removeprefix("bagdad "))
            with psycopg.connect(urls["curator"]) as owner:
                owner.execute(granting)
            *_, searched = (run(line.removeprefix("bagdad "), typed="3 May 1724;\n") for line in using)
            assert "adria/deaths" in searched.out
            yield urls
        finally:
            administrator.exec_driver_sql(here("DROP DATABASE IF EXISTS parishes WITH (FORCE)"))
            administrator.exec_driver_sql(here(f"DROP ROLE IF EXISTS {', '.join(ROLES)}"))


CHANGES = [
    "import acts.csv --place Adria --event burials",
    "records edit 1 cause=fever",
    "records edit 1 cause=-",
    "records delete 1",
    "counts edit 1 count=11",
    "gap declare p/deaths 1710 1710",
    "check p --set extreme_age=99",
    "scheme new short --event burials --variables date,sex",
    "catalogue add source id=book place=adria",
    "catalogue edit place adria diocese=Adria",
    "catalogue delete source book",
]


def forbidden(url, statement):
    with psycopg.connect(url) as connection:
        try:
            connection.execute(statement)
        except psycopg.errors.InsufficientPrivilege:
            return True
    return False


def test_a_reader_can_read_in_every_way_and_change_nothing(team, run, stored):
    Path("acts.csv").write_text("date\n4 May 1724\n")
    run("--bank", team["typist"], "catalogue", "add", "source", "id=book", "place=p")
    before, student = stored(team["curator"]), f"--bank {team['student']}"
    assert "unchecked" in run(f"{student} catalogue search").out
    assert run(f"{student} export p/deaths").table["count"].tolist() == [120] * 30
    for command in ("check", "history", "export --all -o all", "analyse seasonality p", "report p -o p.html", "doctor"):
        run(f"{student} {command}")
    run(f"{student} backup mine.db")
    assert len(Bank("mine.db").counts("p/deaths")) == 360

    for command in (*CHANGES, "enter adria/burials", "undo 1"):
        if command != "records edit 1 cause=-":  # which has nothing to change
            assert "read-only" in run(f"{student} {command}", status=1, typed="5;\n").err, command
    for statement in ("UPDATE counts SET value = 0", "DELETE FROM gaps", "CREATE TABLE mine (a int)"):
        assert forbidden(team["student"], statement), statement
    assert stored(team["curator"]) == before


def test_a_writer_can_do_the_daily_work_and_erase_nothing(team, run):
    Path("acts.csv").write_text("date,age,marital_status\n4 May 1724,3,married\n")
    typist, bank = f"--bank {team['typist']}", Bank(team["typist"])
    for command in CHANGES:
        run(f"{typist} {command}")
    assert bank.accept(bank.findings(severity="error")["id"], reason="so written") == 1
    assert bank.check().validated
    Path("acts.csv").write_text("date\n5 May 1724\n")
    bank.undo(bank.import_files("acts.csv", place="Adria", event="burials", replace=True).batch)
    assert bank.records("adria")["day"].tolist() == [4]
    assert len(bank.history()) == 2 + len(CHANGES) + 3
    run(f"{typist} doctor")

    erasing = [f"DELETE FROM {table}" for table in ("records", "counts", "readings", "files", "batches", "changes")]
    for statement in (*erasing, "TRUNCATE gaps", "DROP TABLE gaps", "UPDATE bagdad_version SET version_num = '9'"):
        assert forbidden(team["typist"], statement), statement
    assert not forbidden(team["curator"], "ALTER TABLE gaps ADD COLUMN more int")
