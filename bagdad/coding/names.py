"""Events, and the names of places and series."""

import zlib

from bagdad.coding.words import fold, meanings
from bagdad.errors import UsageError

EVENTS = ("births", "deaths", "marriages", "population", "indicator")
FLOW_EVENTS = ("births", "deaths", "marriages")  # counted over time, so they can have gaps

_EVENT_OF_TERM = {"baptisms": "births", "burials": "deaths"}
_LONGEST_FILE_NAME = 100  # bytes. Most disks allow 255, and Windows 260 letters for a whole path.


def event_term(word: str) -> str | None:
    """Return the event that a word names, keeping `baptisms` apart from `births` and `burials` from `deaths`."""
    return meanings("events").get(fold(word))


def require_event_term(word: str) -> str:
    term = event_term(word)
    if term is None:
        raise UsageError(f'"{word}" is no event. Choose from: {", ".join([*EVENTS, *_EVENT_OF_TERM])}.')
    return term


def event_of(term: str) -> str:
    return _EVENT_OF_TERM.get(term, term)


def slug(name: str) -> str:
    """Return `midsomer-norton` for `Midsomer Norton`."""
    return fold(name).replace(" ", "-")


def short_file_name(name: str) -> str:
    """Cut a name that might not fit on a disk, and keep it apart from others that start alike."""
    whole = name.encode(errors="backslashreplace")
    if len(whole) <= _LONGEST_FILE_NAME:
        return name
    digest = f"{zlib.crc32(whole):08x}"
    return f"{whole[: _LONGEST_FILE_NAME - len(digest) - 1].decode(errors='ignore')}-{digest}"


def series_name(place: str, term: str, label: str | None = None) -> str:
    return "/".join([slug(place), event_of(term), *([slug(label)] if label else [])])


def standard_name(name: str) -> str:
    """Return a place or a series as the bank spells it: `Midsomer Norton/burials` is `midsomer-norton/deaths`."""
    parts = [slug(part) for part in name.split("/")]
    if len(parts) > 1:
        parts[1] = event_of(event_term(parts[1]) or parts[1])
    return "/".join(parts)
