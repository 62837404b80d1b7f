"""Linking a series to the card of a register, or to a sheet of a survey."""

import logging
from typing import Any

from sqlalchemy import Connection

from bagdad.catalogue.card_editing import find
from bagdad.catalogue.card_reading import load_card
from bagdad.catalogue.lookup import cards_matching, no_such
from bagdad.coding.names import slug
from bagdad.errors import NotFoundError, UsageError
from bagdad.store.history import start_batch
from bagdad.store.links import links_of, register_named, set_links
from bagdad.store.series import SeriesInfo


def link(connection: Connection, author: str, series: SeriesInfo, name: str, *, remove: bool) -> int | None:
    """`name` is the id of a source, of a survey, or of a sheet. Return the batch, or None if nothing changes."""
    links, key = links_of(connection, series.id), slug(name.partition("/")[0])
    changes: dict[str, Any]
    if "/" not in name and load_card(connection, "source", key):
        changes = {"sources": sorted(set(links["sources"]) - {key} if remove else {*links["sources"], key})}
    elif not load_card(connection, "survey", key):
        kind = "survey" if cards_matching(connection, "survey", name) else "source"
        raise NotFoundError(f"{no_such(connection, kind, name)} Give the id of a source or of a survey.")
    elif remove:
        changes = {"sheet": None} if (links["sheet"] or "").startswith(f"{key}/") else {}
    else:
        sheet, _ = find(connection, "sheet", name if "/" in name else f"{key}/{series.event}")
        if sheet.split("/")[1] != series.event:
            raise UsageError(f"The sheet {sheet} is not of {series.event}, as {series.name} is. Name another.")
        changes = {"sheet": sheet}
    if links | changes == links:
        return None
    if "sources" in changes and not remove:
        from bagdad.ingest.registers import disagreements  # it loads pandas, which a search does without

        for warning in disagreements(connection, series.name, [register_named(connection, key)]):
            logging.getLogger(__name__).warning(warning)
    batch = start_batch(connection, author, f"catalogue {'unlink' if remove else 'link'}", 1, f"{series.name}, {name}")
    set_links(connection, batch, series.id, changes)
    return batch
