"""A census with a row for each person."""

from dataclasses import replace

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.place import PlaceData, load_place, series_named
from bagdad.analysis.loader.selection import Selection
from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.free_text import ERASED
from bagdad.coding.periods import UNKNOWN
from bagdad.engines.mothers import Person
from bagdad.errors import MethodError
from bagdad.series.aged_rows import AgedRows
from bagdad.series.population import PopulationCount
from bagdad.store.database import Database


def load_census(database: Database, selection: Selection) -> tuple[PlaceData, PopulationCount]:
    """The selection's `place` may be a series, and its `first` year chooses among several censuses."""
    name = selection.place
    refusal = MethodError(
        f"{name} is no census of persons. Import one with a row for each person, "
        "and the variables household, relation (or person and mother), sex and age.",
        code="no-census",
    )
    if "/" in name:
        info = series_named(database, name)
        if info.event != "population":
            raise refusal
        selection = replace(selection, place=info.name.partition("/")[0], population=[info.name])
    events = ("population", "births") if selection.correct_ages else ("population",)
    data = load_place(database, selection, events=events, needed=())
    census = data.series["population"]
    if not census or census[0].info.holds != "records":
        raise refusal
    chosen = [count for count in data.counts if selection.first in (None, count.year)]
    if len(chosen) != 1:
        held = ", ".join(str(count.year) for count in data.counts) or "no year"
        raise MethodError(f"{census.names} has a census for {held}. Choose one with --year.", code="which-census")
    return data, chosen[0]


def persons_of(data: PlaceData, count: PopulationCount, account: Account) -> tuple[list[Person], AgedRows]:
    """Return the persons and their rows, in one order, with ages that are not corrected."""
    data.total(count, account)
    series = data.series_of(count)
    rows = series.rows.take(series.rows.year == count.year)
    aged = AgedRows.of(series).take(series.rows.year == count.year)

    def values(variable: str, part: str) -> list[str | None]:
        texts = rows.column(variable).array(lambda term: term and getattr(term, part).strip(), object)
        return [None if text in ("", UNKNOWN_CODE, ERASED) else text for text in texts]

    known = (aged.first != UNKNOWN) & (aged.first == aged.last)
    columns = (
        *(values(variable, "written") for variable in ("household", "person", "mother")),
        *(values(variable, "code") for variable in ("relation", "sex")),
        [age if exact else None for age, exact in zip(aged.first.tolist(), known, strict=True)],
        values("marital_status", "code"),
    )
    return [Person(*person) for person in zip(*columns, strict=True)], aged
