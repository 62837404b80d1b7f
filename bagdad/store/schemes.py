"""The schemes stored in a bank. A stored scheme is never updated: a changed one is a new row."""

import hashlib

from sqlalchemy import Connection, insert, select

from bagdad.coding.names import slug
from bagdad.coding.schemes import Scheme, standard_scheme, standard_scheme_names
from bagdad.errors import UsageError, did_you_mean
from bagdad.store.history import log_change, undone_batches
from bagdad.store.models.choices import OwnScheme
from bagdad.store.models.data import StoredScheme


def scheme_id(connection: Connection, scheme: Scheme) -> int:
    digest = hashlib.sha256(scheme.model_dump_json().encode()).hexdigest()
    found = connection.scalar(select(StoredScheme.id).where(StoredScheme.digest == digest))
    if found is not None:
        return found
    values = {"name": scheme.name, "digest": digest, "definition": scheme.model_dump(mode="json")}
    return connection.execute(insert(StoredScheme).returning(StoredScheme.id), values).scalar_one()


def scheme_numbered(connection: Connection, number: int) -> Scheme:
    return Scheme.model_validate(connection.scalar(select(StoredScheme.definition).where(StoredScheme.id == number)))


def save_own_scheme(connection: Connection, batch: int, scheme: Scheme) -> None:
    """From now on the scheme's name means this version."""
    before = own_schemes(connection).get(scheme.name)
    old = {"scheme_id": scheme_id(connection, before)} if before else None
    new = {"scheme_id": scheme_id(connection, scheme)}
    connection.execute(insert(OwnScheme), {"batch_id": batch, "name": scheme.name} | new)
    log_change(connection, batch, StoredScheme.__tablename__, {"name": scheme.name}, old, new)


def own_schemes(connection: Connection) -> dict[str, Scheme]:
    """Return, for each name, the version saved by the latest batch that is not undone."""
    undone = undone_batches(connection)
    saved = connection.execute(select(OwnScheme.batch_id, OwnScheme.name, OwnScheme.scheme_id).order_by(OwnScheme.id))
    latest = {name: number for batch, name, number in saved if batch not in undone}
    return {name: scheme_numbered(connection, number) for name, number in sorted(latest.items())}


def scheme_named(connection: Connection | None, name: str) -> Scheme:
    """Return a standard scheme, which needs no bank, or one of the bank's own."""
    own = own_schemes(connection) if connection else {}
    if slug(name) in own:
        return own[slug(name)]
    if slug(name) in standard_scheme_names():
        return standard_scheme(slug(name))
    near = did_you_mean(name, [*standard_scheme_names(), *own])
    raise UsageError(f'There is no scheme "{name}".{near} `bagdad scheme list` lists them.')
