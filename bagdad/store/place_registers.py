"""The registers of a place that may hold an event, whether or not they are linked to its series."""

from dataclasses import fields

from sqlalchemy import Connection, select

from bagdad.coding.names import event_of, event_term
from bagdad.coding.words import fold
from bagdad.store.links import Register
from bagdad.store.models.catalogue import Place, SeriesSource, Source, SourceItem
from bagdad.store.models.data import Series

_FIELDS = [getattr(Source, "slug" if field.name == "id" else field.name) for field in fields(Register)]


def registers_for(connection: Connection, series: str) -> list[list[Register]]:
    """Return the candidates for a series, which need not exist yet, in three ranks, the likeliest first.

    First come those that name its event or are linked to a series of it; then those that say nothing; and last
    those that are linked only to other events, since one book can hold several. One that names another is left out.
    """
    place, event, *_ = series.split("/")
    ranks: list[list[Register]] = [[], [], []]
    query = select(Source.id, Source.title, *_FIELDS).join(Place, Place.id == Source.place_id)
    for number, title, *values in connection.execute(query.where(Place.slug == place)).all():
        register = Register(*values)
        items = connection.scalars(select(SourceItem.event).where(SourceItem.source_id == number))
        terms = map(event_term, [*fold(f"{title or ''} {register.id}").split(), *filter(None, items)])
        named = {event_of(term) for term in terms if term}
        linked = set(connection.scalars(select(Series.event).join(SeriesSource).filter_by(source_id=number)))
        if event in named | linked:
            ranks[0].append(register)
        elif not named:
            ranks[2 if linked else 1].append(register)
    return [sorted(rank, key=lambda register: register.id) for rank in ranks]
