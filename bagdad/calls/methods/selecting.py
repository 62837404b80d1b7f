"""From the keywords that the methods share to the loader's `Selection`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from bagdad.calls.arguments import built
from bagdad.calls.base import Names, several
from bagdad.coding.completeness import read_completeness

if TYPE_CHECKING:
    from bagdad.analysis.loader.selection import Selection


def selection_of(place: str, arguments: Mapping[str, Any], **others: Any) -> "Selection":
    """`arguments` are a call's `locals()`. A population that is a number names no series."""
    from bagdad.analysis.loader.selection import Selection

    given = {event: arguments.get(event, ()) for event in ("births", "deaths", "marriages", "population")}
    series = {event: several(names) if isinstance(names, str | Sequence) else () for event, names in given.items()}
    completeness = read_completeness(arguments.get("completeness"))
    return built(
        Selection,
        arguments,
        place=place,
        fill_from=several(arguments.get("fill_from", ())),
        completeness=completeness,
        **series,
        **others,
    )


def people_of(population: float | Names) -> float | None:
    return None if isinstance(population, str | Sequence) else float(population)
