"""What the bank holds, and the commands to give next. Like the overview that it rests on, it checks nothing."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

import pandas as pd
from sqlalchemy import Connection

from bagdad.catalogue.overview import Overview, PlaceOverview, SeriesOverview, overview
from bagdad.coding.display import Displayed
from bagdad.validation.tables import open_findings

_PLACES_A_QUERY = 500
_FIGURES = ("first", "last", "errors", "warnings", "suspected_gaps")


class Step(NamedTuple):
    purpose: str
    command: str


FIRST_STEPS = (
    Step("To import a file", "bagdad import FILE --place NAME --event burials"),
    Step("To type acts", "bagdad enter PLACE/burials"),
    Step("To see an example", "bagdad demo"),
)


@dataclass(frozen=True)
class Status(Displayed):
    """`table` has a row for each series of the places asked for. `places` and `statuses` count the whole bank."""

    table: pd.DataFrame
    places: int
    statuses: dict[str, int]
    steps: tuple[Step, ...]


def status(connection: Connection, limit: int | None) -> Status:
    """`limit` is a number of places. Those that await a decision come first."""
    places: list[PlaceOverview] = []
    for skip in count(0, _PLACES_A_QUERY):
        wanted = _PLACES_A_QUERY if limit is None else min(_PLACES_A_QUERY, limit - skip)
        page = overview(connection, skip, wanted)
        places += page.places
        if skip + wanted >= min(page.place_count, limit or page.place_count):
            break
    series = [one for place in places for one in place.series]
    found = open_findings(connection, [one.info for one in series])
    table = pd.DataFrame([_row(one, found) for one in series], columns=["series", "status", *_FIGURES])
    table = table.astype(dict.fromkeys(_FIGURES, "Int64"))
    steps = tuple(_steps(page, places[0])) if places else FIRST_STEPS
    return Status(table, page.place_count, page.statuses, steps)


def _row(series: SeriesOverview, found: Counter[tuple[int, str]]) -> dict[str, object]:
    """What is open in an unchecked series is not known, and so is left empty."""
    row: dict[str, object] = {"series": series.info.name, "status": series.status}
    if series.spans:
        row["first"] = series.spans[0][0]
        row["last"] = series.spans[-1][1]
    if series.status != "unchecked":
        row["errors"] = found[series.info.id, "error"]
        row["warnings"] = found[series.info.id, "warning"]
        row["suspected_gaps"] = sum(gap.state == "suspected" for gap in series.gaps)
    return row


def _steps(bank: Overview, first: PlaceOverview) -> Iterator[Step]:
    if bank.statuses["unchecked"]:
        yield Step("To check what has changed", "bagdad check")
    if first.status == "open":
        yield Step("To settle what is open", f"bagdad check {first.id} --review")
    if first.status == "validated":
        yield from _results(first)
    yield Step("To see which years can be trusted", f"bagdad report {first.id} -o report.html")


def _results(place: PlaceOverview) -> Iterator[Step]:
    events = {one.info.event for one in place.series}
    if {"births", "deaths", "population"} <= events:
        yield Step("For its population history", f"bagdad analyse reconstruct {place.id}")
    elif {"births", "deaths"} <= events:
        command = f"bagdad analyse reconstruct {place.id} --population N"
        yield Step("For its population history, from N people at the start", command)
    elif "births" in events or "deaths" in events:
        lacking = "burials" if "births" in events else "baptisms"
        command = f"bagdad import FILE --place {place.id} --event {lacking}"
        yield Step(f"A population history needs the {lacking} too", command)
    yield Step("For yearly counts", f"bagdad export {place.series[0].info.name}")
