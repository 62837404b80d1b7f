"""Which series a sitting works on, under which scheme and conventions."""

from dataclasses import dataclass, replace
from typing import Self

from sqlalchemy import Connection

from bagdad.coding.names import event_of, require_event_term, series_name, slug
from bagdad.coding.schemes import Scheme, default_scheme
from bagdad.entry.conventions import Conventions
from bagdad.entry.its_register import conventions_of_its_register
from bagdad.errors import ConflictError, NotFoundError, UsageError
from bagdad.ingest.registers import disagreements
from bagdad.store.files import files_of
from bagdad.store.links import Register, register_named
from bagdad.store.places import place_called
from bagdad.store.schemes import scheme_named
from bagdad.store.series import SeriesInfo, one_series


@dataclass(frozen=True)
class Target:
    """`series` is None if the bank does not hold it yet."""

    name: str
    place: str
    term: str
    label: str | None
    scheme: Scheme
    conventions: Conventions
    series: SeriesInfo | None = None
    register: Register | None = None  # named for this sitting, and linked by it
    notes: tuple[str, ...] = ()  # on where its conventions come from

    @classmethod
    def of(cls, series: SeriesInfo, conventions: Conventions) -> Self:
        return cls(series.name, series.place, series.term, series.label, series.scheme, conventions, series)

    @property
    def registers(self) -> list[Register]:
        return list(dict.fromkeys([*(self.series.registers if self.series else ()), *filter(None, [self.register])]))

    @property
    def event(self) -> str:
        return event_of(self.term)


def split_name(name: str) -> tuple[str, str, str | None]:
    """Return the place as it was typed, the event and the label."""
    parts = [part.strip() for part in name.split("/")]
    if len(parts) not in (2, 3) or not all(map(slug, parts)):
        raise UsageError(f'"{name}" is no series. Name it as place/event, such as "San Vito/burials".')
    return parts[0], require_event_term(parts[1]), parts[2] if len(parts) == 3 else None


def find_target(
    connection: Connection | None, name: str, scheme: str | None, given: Conventions, source: str | None
) -> Target:
    """A series goes on with its own scheme. Its conventions are its register's, or else those last used for it."""
    place, term, label = split_name(name)
    place = place_called(connection, place) if connection else place
    register = register_named(connection, source) if source is not None else None
    given = given.checked().over(Conventions.of(register.conventions if register else {}))
    try:
        series = one_series(connection, name) if connection else None
    except NotFoundError:
        series = None
    if connection is None or series is None:
        chosen = scheme_named(connection, scheme) if scheme else default_scheme(event_of(term), "records")
        if event_of(term) not in chosen.events:
            raise UsageError(f"The scheme {chosen.name} is for {', '.join(chosen.events)}, not {term}. Choose another.")
        new = Target(series_name(place, term, label), place, term, label, chosen, given, register=register)
        if connection is None or register or chosen.holds != "records":
            return new
        said, notes = conventions_of_its_register(connection, new.name, None, given)
        return replace(new, conventions=given.over(said), notes=tuple(notes))
    if series.estimated:
        raise ConflictError(
            f"{series.name} is an estimate, so nothing can be added to it. "
            f"Start a second series such as {series_name(place, term, 'second')}."
        )
    if scheme and slug(scheme) != series.scheme.name:
        wanted = scheme_named(connection, scheme)
        change = f"change it with `bagdad scheme apply {wanted.name} {series.name}`, " * (wanted.holds == series.holds)
        raise UsageError(
            f"{series.name} has the scheme {series.scheme.name}. Leave --scheme out, {change}"
            f"or start a second series such as {series_name(place, term, 'second')}."
        )
    earlier = _last_conventions(connection, series)
    notes = []
    if register:  # another book, so nothing of the last one's calendar holds
        earlier = Conventions(date_order=earlier.date_order)
        notes = disagreements(connection, series.name, [register])
    elif series.holds == "records":
        # What she said at the last sitting outweighs a card that she has never linked.
        chosen_by_her = given if series.registers else given.over(_last_typed(connection, series))
        said, notes = conventions_of_its_register(connection, series.name, series, chosen_by_her)
        earlier = chosen_by_her.over(said).over(earlier)
    return replace(Target.of(series, given.over(earlier)), register=register, notes=tuple(notes))


def _last_typed(connection: Connection, series: SeriesInfo) -> Conventions:
    files = files_of(connection, series.id)
    return Conventions.of(files[-1].settings) if files and not files[-1].digest else Conventions()


def _last_conventions(connection: Connection, series: SeriesInfo) -> Conventions:
    """The calendar is the register's. The order of day and month in a file was only its transcriber's."""
    files = files_of(connection, series.id)
    if not files:
        return Conventions()
    last = Conventions.of(files[-1].settings)
    return replace(last, date_order=None, century=None) if files[-1].digest else last
