"""Simulated banks, formats that exist only here, and commands run in a process that may be crippled or killed."""

import gc
import os
import shlex
import shutil
import sys
import traceback
import warnings
from contextlib import contextmanager
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path
from textwrap import indent

import pytest
from sqlalchemy import NullPool, create_engine, inspect, make_url, text
from typer.main import get_command

from bagdad import Bank
from bagdad.bundled import MIGRATIONS
from bagdad.cli.app import app
from bagdad.store import database

# Rebuilds a parent that refers to itself and a clustered table that is both parent and child, and changes values.
REBUILDING = """
with op.batch_alter_table("batches", recreate="always" if on_sqlite else "auto") as batches:
    batches.add_column(sa.Column("remark", sa.Text))
with op.batch_alter_table(
    "records", recreate="always" if on_sqlite else "auto", table_kwargs={"sqlite_with_rowid": False}
) as records:
    records.add_column(sa.Column("page", sa.Integer))
op.execute("UPDATE records SET page = line / 20")
"""


@contextmanager
def _connected(location):
    """Behind BAGDAD's back: whatever the format, and with SQLite's foreign keys off."""
    url = make_url(location).set(drivername="postgresql+psycopg") if "://" in str(location) else f"sqlite:///{location}"
    with create_engine(url, poolclass=NullPool).begin() as connection:
        yield connection


@pytest.fixture
def tamper(location):
    def tamper(*statements, at=location):
        with _connected(at) as connection:
            results = [connection.execute(text(statement)) for statement in statements]
            return results[-1].all() if results[-1].returns_rows else None

    return tamper


@pytest.fixture(scope="session")
def content():
    """Return every row of every table, in a form that is the same on both databases; nothing, if there is no bank."""

    def content(location, *, but=()):
        if "://" not in str(location) and not Path(location).exists():
            return {}
        tables = {}
        with _connected(location) as connection:
            for name in inspect(connection).get_table_names():
                kinds = {column["name"]: str(column["type"]) for column in inspect(connection).get_columns(name)}
                casts = {"JSON": "CAST({} AS TEXT)", "BOOLEAN": "CAST({} AS INTEGER)"}
                names = sorted(kinds.keys() - set(but))
                columns = ", ".join(casts.get(kinds[column], "{}").format(f'"{column}"') for column in names)
                rows = connection.exec_driver_sql(f"SELECT {columns} FROM {name}")
                tables[name] = names, sorted(map(repr, map(tuple, rows)))
        return tables

    return content


@pytest.fixture(scope="session")
def burials():
    """Write a file of simulated acts."""

    def burials(name, acts, first_year=1700):
        lines = (
            f"{1 + act % 28}/{1 + act // 28 % 12}/{first_year + act // 336},{'mf'[act % 2]},{20 + act % 61},{act // 9}r"
            for act in range(acts)
        )
        Path(name).write_text("\n".join(["date,sex,age,folio", *lines]) + "\n")
        return name

    return burials


@pytest.fixture(scope="session")
def worked_in(root, tmp_path_factory):
    """The released dump, and then work that fills the tables which it leaves empty."""
    path = tmp_path_factory.mktemp("worked-in") / "bagdad.db"
    with _connected(path) as connection:
        connection.connection.executescript((root / "fixtures" / "banks" / "0001.sql").read_text(encoding="utf-8"))
    bank = Bank(path, author="Università di Forlì")
    bank.upgrade()
    bank.import_cards(root / "fixtures" / "catalogue" / "surveys.toml")
    bank.add_card("place", {"name": "Simulated valley", "latitude": 0.1 + 0.2, "longitude": -1e-7})
    bank.edit_card("place", "simulated-parish", {"parent": "simulated-valley"})  # a parent that came after its child
    bank.undo(bank.delete_records(5).batch)
    bank.check()
    return path


@pytest.fixture
def filled(worked_in, location, bank):
    """The default bank, with acts, counts, cards, decisions and history."""
    if "://" in location:
        Bank(worked_in).copy(location)
    else:
        shutil.copy(worked_in, location)
    return bank


@pytest.fixture
def later_format(tmp_path_factory, monkeypatch):
    """Make this BAGDAD one release newer, by a migration with the given body. No such format has been released."""

    def later_format(body=REBUILDING):
        folder = shutil.copytree(MIGRATIONS, tmp_path_factory.mktemp("later") / "migrations")
        version = f"{int(database.FORMAT_VERSION) + 1:04}"
        (folder / "versions" / f"{version}.py").write_text(
            "import sqlalchemy as sa\nfrom alembic import op\n"
            f"revision, down_revision = {version!r}, {database.FORMAT_VERSION!r}\n"
            "def upgrade():\n    on_sqlite = op.get_bind().dialect.name == 'sqlite'\n" + indent(body, "    ")
        )
        monkeypatch.setattr(database, "MIGRATIONS", folder)
        monkeypatch.setattr(database, "FORMAT_VERSION", version)
        return version

    return later_format


@dataclass
class Ended:
    status: int  # the signal, negated, if it was killed
    out: str
    err: str


@pytest.fixture(scope="session")
def forked():
    """Run a command line in a fork of this process, which has its modules loaded. `prepare` runs there first."""
    if not hasattr(os, "fork"):
        pytest.skip("this system cannot fork")
    main = get_command(app).main
    for module in (
        "alembic.command",
        "bagdad.entry.editing",
        "bagdad.export.formats",
        "bagdad.analysis.quality.crises",
    ):
        import_module(module)

    def forked(command, prepare=lambda: None):
        pipes = os.pipe(), os.pipe()  # not files, which a limit on the size of files would cut
        with warnings.catch_warnings(action="ignore", category=DeprecationWarning):  # of pytest-xdist's threads
            child = os.fork()
        if not child:
            status = 99
            try:
                gc.freeze()  # or the collector would copy all of the parent's memory
                sys.stdout, sys.stderr = (os.fdopen(end, "w", encoding="utf-8") for _, end in pipes)
                prepare()
                main(shlex.split(command), prog_name="bagdad")
            except SystemExit as end:
                status = end.code
            except BaseException:
                traceback.print_exc()
            finally:
                sys.stdout.flush()
                sys.stderr.flush()
                os._exit(status)
        texts = []
        for _, end in pipes:
            os.close(end)
        for end, _ in pipes:
            with os.fdopen(end, encoding="utf-8") as pipe:
                texts.append(pipe.read())
        return Ended(os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]), *texts)

    return forked


@pytest.fixture
def role(new_postgresql_url, location, tamper):
    """Return the default bank's URL for a new role, after running statements in which `{role}` is its name."""
    name = f"bagdad_test_{os.urandom(8).hex()}"

    def role(*statements, password="its-own"):
        tamper(f"CREATE ROLE {name} LOGIN PASSWORD '{password}'", *(one.format(role=name) for one in statements))
        return make_url(location).set(username=name, password=password).render_as_string(hide_password=False)

    yield role
    tamper(f"DROP OWNED BY {name}", f"DROP ROLE {name}")
