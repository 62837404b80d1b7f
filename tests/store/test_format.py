import sqlite3
from contextlib import closing

import pytest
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
        # SQLite quotes the name of a table that has been rebuilt.
        return {
            name: {line.strip(", \t") for line in sql.replace(f'"{name}"', name).splitlines()} for name, sql in rows
        }


@pytest.mark.sqlite_only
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


@pytest.mark.sqlite_only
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


_ON_POSTGRESQL = """
    SELECT concat_ws(' ', table_name, column_name, data_type, character_maximum_length, is_nullable, column_default)
    FROM information_schema.columns WHERE table_schema = 'public'
    UNION ALL SELECT concat_ws(' ', conrelid::regclass, conname, pg_get_constraintdef(oid))
    FROM pg_constraint WHERE connamespace = 'public'::regnamespace
    UNION ALL SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
    UNION ALL SELECT concat_ws(' ', sequencename, data_type, start_value) FROM pg_sequences
    ORDER BY 1
"""


def test_the_migrations_build_exactly_the_models_on_postgresql(bank, new_postgresql_url, tamper):
    bank.init()
    with Database(url := new_postgresql_url()).bare() as connection:
        migrate(connection)
    from_models = tamper(_ON_POSTGRESQL)
    assert any(line.startswith("gaps ck_gaps_state CHECK") for (line,) in from_models)
    assert from_models == tamper(_ON_POSTGRESQL, at=url)
