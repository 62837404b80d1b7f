"""Searching the series that the bank holds. It reads summaries, never rows."""

import pandas as pd
from sqlalchemy import Connection, and_, exists, func, or_, select

from bagdad.coding.names import event_of, event_term, require_event_term, slug
from bagdad.coding.periods import years_asked
from bagdad.errors import one_of
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import Place
from bagdad.store.models.data import CoveredSpan, Series

_METHODS = {"records": "anonymous individual", "counts": "aggregate"}
_COLUMNS = ["series", "place", "event", "first", "last", "covered_years", "method", "held", "status", "recorded_as"]


def search_series(
    connection: Connection,
    text: str | None,
    *,
    place: str | None,
    event: str | None,
    first: int | None,
    last: int | None,
    status: str | None,
) -> pd.DataFrame:
    """Every word of `text` must be in the series' name or be its event. Years match if any of them is covered."""
    own_span = CoveredSpan.series_id == Series.id
    covered_years = select(func.sum(CoveredSpan.last_year - CoveredSpan.first_year + 1)).where(own_span)
    query = (
        select(
            Series.name,
            Place.name,
            Series.event,
            Series.first_month // 12,
            Series.last_month // 12,
            func.coalesce(covered_years.scalar_subquery(), 0),
            Series.holds,
            Series.status,
            Series.term,
        )
        .join(Place, Place.id == Series.place_id)
        .where(is_standing(Series.name))
    )

    for word in slug(text or "").split("-"):
        query = query.where(or_(Series.name.contains(word), Series.event == event_of(event_term(word) or "")))
    if place is not None:
        query = query.where(Place.slug == slug(place))
    if event is not None:
        query = query.where(Series.event == event_of(require_event_term(event)))
    if status is not None:
        query = query.where(Series.status == one_of(status, ("unchecked", "open", "validated"), "status"))
    if first is not None or last is not None:
        years = years_asked(first, last)
        in_range = and_(CoveredSpan.first_year <= years.last_year, CoveredSpan.last_year >= years.first_year)
        query = query.where(exists().where(own_span, in_range))

    rows = [
        (*leading, _METHODS[holds], True, series_status, term)
        for *leading, holds, series_status, term in connection.execute(query.order_by(Series.name))
    ]
    return pd.DataFrame(rows, columns=_COLUMNS).astype({"first": "Int64", "last": "Int64"})
