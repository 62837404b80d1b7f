"""Which series a name stands for."""

from collections.abc import Sequence

from sqlalchemy import Connection

from bagdad.coding.names import standard_name
from bagdad.errors import MethodError, UsageError
from bagdad.store.series import SeriesInfo, find_series, one_series


def choose_series(connection: Connection, place: str, event: str, named: Sequence[str]) -> list[SeriesInfo]:
    """Return the series named; or else the place's unlabelled series of the event, or its only one, if it has any."""
    if "/" in standard_name(place):
        raise UsageError(f'"{place}" is a series. Name its place, and choose series with --births and --deaths.')
    if named:
        chosen = [one_series(connection, name) for name in named]
        for series in chosen:
            if series.event != event:
                raise UsageError(f"--{event} needs a series of {event}, but {series.name} holds {series.term}.")
        return list({series.id: series for series in chosen}.values())
    candidates = [series for series in find_series(connection, [place]) if series.event == event]
    chosen = [series for series in candidates if series.label is None] or candidates
    if len(chosen) > 1:
        names = ", ".join(series.name for series in chosen)
        raise MethodError(
            f"{place} has several series of {event}: {names}. Name the one to use with --{event}.",
            code="several-series",
        )
    return chosen
