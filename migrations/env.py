"""Alembic's entry point. BAGDAD passes its own connection; the `alembic` command works on `BAGDAD_BANK`."""

import os

from alembic import context
from sqlalchemy import Connection, create_engine

from bagdad.store.database import VERSION_TABLE
from bagdad.store.models.base import Base


def run(connection: Connection) -> None:
    context.configure(connection, target_metadata=Base.metadata, version_table=VERSION_TABLE, render_as_batch=True)
    with context.begin_transaction():
        context.run_migrations()


if "connection" in context.config.attributes:
    run(context.config.attributes["connection"])
else:
    with create_engine(f"sqlite:///{os.environ['BAGDAD_BANK']}").begin() as own_connection:
        run(own_connection)
