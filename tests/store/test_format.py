import sqlite3
from contextlib import closing

from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import create_engine, inspect
from sqlalchemy.pool import NullPool

from bagdad.bundled import MIGRATIONS
from bagdad.store.database import FORMAT_VERSION, VERSION_TABLE, Database, migrate
from bagdad.store.models.base import Base


def definitions(path):
    """Each table's and index's SQL, as a set of lines. This sees checks, keys and options, which Alembic does not."""
    with closing(sqlite3.connect(path)) as connection:
        rows = connection.execute("SELECT name, sql FROM sqlite_master WHERE sql NOT NULL")
        return {name: {line.strip(", \t") for line in sql.splitlines()} for name, sql in rows}


def test_the_migrations_build_exactly_the_models(bank):
    bank.init()
    with create_engine("sqlite:///migrated.db", poolclass=NullPool).begin() as connection:
        migrate(connection)
    assert definitions("bagdad.db") == definitions("migrated.db")
    with Database("migrated.db").read() as connection:
        context = MigrationContext.configure(connection, opts={"version_table": VERSION_TABLE})
        assert compare_metadata(context, Base.metadata) == []


def test_the_format_version_is_the_newest_migration():
    assert ScriptDirectory(str(MIGRATIONS)).get_heads() == [FORMAT_VERSION]


def test_constraints_are_named_and_nothing_cascades_or_holds_an_sql_date(bank):
    bank.init()
    with Database("bagdad.db").read() as connection:
        found = inspect(connection)
        for table in found.get_table_names():
            constraints = [found.get_pk_constraint(table), *found.get_foreign_keys(table)]
            constraints += [*found.get_unique_constraints(table), *found.get_check_constraints(table)]
            assert all(constraint["name"] for constraint in constraints), table
    sql = " ".join(line for lines in definitions("bagdad.db").values() for line in lines)
    assert not any(word in sql for word in ("CASCADE", "TRIGGER", " DATE", "TIMESTAMP"))
