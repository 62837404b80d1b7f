"""The marriages of a place or a group of places, drawn through the gate and cut into periods."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

import numpy as np
import pandas as pd
from sqlalchemy import Connection, select

from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.choosing import choose_series
from bagdad.analysis.loader.register import Register, pass_together
from bagdad.analysis.loader.selection import Selection, periods_of, years_of
from bagdad.coding.codes import Term
from bagdad.coding.names import slug
from bagdad.coding.periods import Months, years_asked
from bagdad.coding.phrases import listed
from bagdad.errors import MethodError, UsageError
from bagdad.export.counts import refuse_years_without_data
from bagdad.store.database import Database
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import Place
from bagdad.store.models.data import Series
from bagdad.store.rows import Rows
from bagdad.store.series import SeriesInfo
from bagdad.validation.checking import freshly_checked

SPOUSES = ("groom", "bride")


@dataclass(frozen=True)
class MarriageSelection:
    """A place stands also for those under it in the catalogue. Without a `period`, the years make one."""

    places: Sequence[str]
    first: int | None = None
    last: int | None = None
    period: int | None = None
    marriages: Sequence[str] = ()
    unchecked: bool = False

    def __post_init__(self) -> None:
        years_asked(self.first, self.last)
        if not self.places:
            raise UsageError("Name at least one place.")


@dataclass(frozen=True)
class Marriages:
    """Row i of `rows` is from `series[source[i]]`."""

    series: Sequence[SeriesInfo]
    rows: Rows
    source: np.ndarray
    area: frozenset[int]  # the numbers of the places asked for, and of all under them
    periods: Sequence[Months]
    name: str
    account: Account

    @property
    def labels(self) -> list[str]:
        return [years_of(period) for period in self.periods]

    def acts(self, *variables: str) -> pd.DataFrame:
        """Return `series, id, place, year, period` and the text of some variables, which is empty if there is none."""
        if counts := [info.name for info in self.series if info.holds != "records"]:
            scheme = "marriages-surnames" if variables[0].endswith("surname") else "marriages"
            raise MethodError(
                f"{counts[0]} holds counts, and this method needs acts with {' and '.join(variables[:2])}. "
                f"Import or enter them with --scheme {scheme} as a series of their own, and name it with --marriages.",
                code="no-acts",
            )
        period = np.searchsorted([period.last_year for period in self.periods], self.rows.year)
        return pd.DataFrame(
            {
                "series": np.array([info.name for info in self.series])[self.source],
                "id": self.rows.id,
                "place": np.array([info.place for info in self.series])[self.source],
                "year": self.rows.year,
                "period": np.array(self.labels)[period],
                **{name: self.rows.column(name).array(_text, object) for name in variables},
            }
        )


@contextmanager
def marriages_of(database: Database, selection: MarriageSelection) -> Iterator[tuple[Connection, Marriages]]:
    with freshly_checked(database, lambda connection: _choose(connection, selection)) as (connection, chosen):
        asked = years_asked(selection.first, selection.last)
        refuse_years_without_data(chosen, asked)
        covered = [info.coverage for info in chosen if info.coverage]
        years = Months.of_years(
            selection.first or min(months.first_year for months in covered),
            selection.last or max(months.last_year for months in covered),
        )
        registers = _by_parish(connection, chosen, selection)
        pass_together(registers, years, Account())  # one refusal for all; each parish then has its own notes
        account = Account()
        parts = [rows for register in registers for rows in register.acts(years, account)]
        if not any(map(len, parts)):
            raise MethodError(
                f"{listed([info.name for info in chosen])}: no marriage in {years_of(years)}.", code="no-marriages"
            )
        query = select(Place.slug, Place.name).where(Place.slug.in_(map(slug, selection.places)))
        names = dict(connection.execute(query).all())
        name = listed(list(dict.fromkeys(names.get(slug(place), place) for place in selection.places)))
        marriages = Marriages(
            series=[info for register in registers for info in register.infos],
            rows=Rows.joined(parts),
            source=np.repeat(np.arange(len(parts)), list(map(len, parts))),
            area=frozenset(_area(connection, [*selection.places, *(info.name.partition("/")[0] for info in chosen)])),
            periods=[years] if selection.period is None else periods_of(years, selection.period),
            name=f"{name}, {years_of(years)}",
            account=account,
        )
        yield connection, marriages


def _by_parish(connection: Connection, chosen: Sequence[SeriesInfo], selection: MarriageSelection) -> list[Register]:
    parishes: dict[str, list[SeriesInfo]] = {}
    for info in chosen:
        parishes.setdefault(info.name.partition("/")[0], []).append(info)
    return [
        Register.load(connection, infos, Selection(parish, unchecked=selection.unchecked))
        for parish, infos in parishes.items()
    ]


def _text(term: Term | None) -> str:
    return (term.code or term.written).strip() if term else ""


def _area(connection: Connection, places: Sequence[str]) -> dict[int, str]:
    """Return the number and id of some places, and of all under them."""
    tree = select(Place.id, Place.slug).where(Place.slug.in_(map(slug, places))).cte(recursive=True)
    below = select(Place.id, Place.slug).join(tree, Place.parent_id == tree.c.id).where(is_standing(Place.slug))
    return dict(connection.execute(select(tree.union(below))).all())


def _choose(connection: Connection, selection: MarriageSelection) -> list[SeriesInfo]:
    with_marriages = set(
        connection.scalars(select(Series.place_id).where(Series.event == "marriages", is_standing(Series.name)))
    )
    chosen: list[SeriesInfo] = []
    for place in selection.places:
        if "/" in place:
            raise UsageError(f'"{place}" is a series. Name its place, and choose series with --marriages.')
        parishes = sorted(key for number, key in _area(connection, [place]).items() if number in with_marriages)
        found = [
            series
            for parish in parishes or [place]
            for series in choose_series(connection, parish, "marriages", selection.marriages)
        ]
        if not found:
            raise MethodError(
                f"{place} has no series of marriages. Import one, or name one with --marriages.", code="no-series"
            )
        chosen += found
    return list({series.id: series for series in chosen}.values())
