"""Spellings that a user has declared to be one surname. No act is changed."""

from dataclasses import dataclass

from sqlalchemy import Connection, insert, select

from bagdad.coding.words import fold
from bagdad.store.history import log_change, undone_batches
from bagdad.store.models.choices import SurnameMerge

_SURNAME_MERGES = "surname merges"  # as the log calls them


@dataclass(frozen=True)
class Merge:
    batch: int
    variant: str
    into: str


def save_merge(connection: Connection, merge: Merge) -> None:
    values = {"batch_id": merge.batch, "variant": merge.variant, "standard": merge.into}
    connection.execute(insert(SurnameMerge), values)
    log_change(connection, merge.batch, _SURNAME_MERGES, {"id": merge.variant}, None, {"into": merge.into})


def merges_in_force(connection: Connection) -> list[Merge]:
    undone = undone_batches(connection)
    query = select(SurnameMerge.batch_id, SurnameMerge.variant, SurnameMerge.standard).order_by(SurnameMerge.id)
    return [Merge(*row) for row in connection.execute(query) if row.batch_id not in undone]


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
