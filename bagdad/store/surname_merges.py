"""Spellings that a user has declared to be one surname. They live in the log, and no act is changed."""

from dataclasses import dataclass

from sqlalchemy import Connection, select

from bagdad.coding.words import fold
from bagdad.store.history import log_change, undone_batches
from bagdad.store.models.log import Change

_SURNAME_MERGES = "surname merges"  # as the log calls them


@dataclass(frozen=True)
class Merge:
    batch: int
    variant: str
    into: str


def save_merge(connection: Connection, merge: Merge) -> None:
    log_change(connection, merge.batch, _SURNAME_MERGES, {"id": merge.variant}, None, {"into": merge.into})


def merges_in_force(connection: Connection) -> list[Merge]:
    undone = undone_batches(connection)
    query = select(Change.batch_id, Change.row_key, Change.new).where(Change.table_name == _SURNAME_MERGES)
    saved = connection.execute(query.order_by(Change.id))
    return [Merge(batch, key["id"], new["into"]) for batch, key, new in saved if new and batch not in undone]


def standard_forms(merges: list[Merge]) -> dict[str, str]:
    """Return the folded form under which each merged spelling counts.

    A merge joins two whole families of spellings, so any of the merges can be undone without the others.
    """
    joined: dict[str, str] = {}

    def head(form: str) -> str:
        while form in joined:
            form = joined[form]
        return form

    for merge in merges:
        variant, into = head(fold(merge.variant)), head(fold(merge.into))
        if variant != into:
            joined[variant] = into
    return {form: head(form) for form in joined}
