"""A place that a file calls by another of its names is the place of that card."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from bagdad.coding.column import Column
from bagdad.coding.names import slug
from bagdad.ingest.faults import refusal
from bagdad.ingest.layouts.sheet import Sheet
from bagdad.ingest.options import ImportOptions

_RENAMINGS_NAMED = 10


def place_meant(name: str, other_names: Mapping[str, Sequence[str]]) -> str:
    """Return the id of the place that has a name among its other names; or else the name itself."""
    places = other_names.get(slug(name), [name])
    if len(places) > 1:
        raise refusal(f'"{name}" is a name of several places: {", ".join(places)}. Call it by one of these.')
    return places[0]


def with_places_as_the_bank_calls_them(sheet: Sheet, options: ImportOptions) -> Sheet:
    """`--place` wins over what the file says, and `place_meant` is applied to it where it is used."""
    if not options.other_names:
        return sheet
    written = sheet.texts.get("place", Column.constant(sheet.place or "", len(sheet.lines)))
    names = written.values if options.place is None else [options.place]
    meant = {name: place for name in names if (place := place_meant(name, options.other_names)) != name}
    for name, place in list(meant.items())[:_RENAMINGS_NAMED]:
        sheet = sheet.noting(f'"{name}" is another name of the place {place}.')
    if len(meant) > _RENAMINGS_NAMED:
        sheet = sheet.noting(f"{len(meant) - _RENAMINGS_NAMED:,} more places were found by their other names.")
    if not meant or options.place is not None:
        return sheet
    return replace(sheet, texts=sheet.texts | {"place": written.map(lambda name: meant.get(name, name))})
