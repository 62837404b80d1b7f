"""Holdings: the series in the bank, and the sheets that describe data held elsewhere."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, and_, select

from bagdad.coding.names import event_of
from bagdad.coding.spans import Span, spans_without
from bagdad.store.chunks import in_chunks
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import Compiler, Place, Sheet, SheetSpan, Survey
from bagdad.store.models.data import CoveredSpan, Series

ESTIMATE = "estimate"

_METHODS = {"records": "anonymous individual", "counts": "aggregate"}


@dataclass(frozen=True)
class Holding:
    """For a series, the years, method and status come from its data, whatever its sheet says."""

    place_id: str
    place: str
    position: tuple[float, float] | None
    term: str | None  # None for a survey without sheets
    first: int | None
    last: int | None
    spans: list[Span]
    method: str | None
    series: str | None
    series_number: int | None
    status: str | None
    survey: str | None
    sheet: str | None
    sheet_number: int | None
    compiler_id: str | None
    compiler: str | None
    medium: str | None

    @property
    def event(self) -> str | None:
        return self.term and event_of(self.term)

    @property
    def held(self) -> bool:
        return self.series is not None

    @property
    def name(self) -> str:
        return self.series or self.sheet or self.survey or ""


_COLUMNS = (
    *(Place.slug.label("place_id"), Place.name.label("place"), Place.latitude, Place.longitude),
    *(Series.id.label("series_number"), Series.name.label("series"), Series.term, Series.holds, Series.status),
    *(Series.first_month, Series.last_month, Series.estimated),
    *(Sheet.id.label("sheet_number"), Sheet.event, Sheet.number, Sheet.method, Sheet.medium),
    *(Survey.slug.label("survey"), Compiler.slug.label("compiler_id"), Compiler.name.label("compiler")),
)
_OF_SERIES = (
    select(*_COLUMNS)
    .select_from(Series)
    .join(Place, Place.id == Series.place_id)
    .outerjoin(Sheet, Sheet.series_id == Series.id)
    .outerjoin(Survey, Survey.id == Sheet.survey_id)
    .outerjoin(Compiler, Compiler.id == Survey.compiler_id)
    .where(is_standing(Series.name))
)
_OF_SHEETS = (
    select(*_COLUMNS)
    .select_from(Survey)
    .join(Place, Place.id == Survey.place_id)
    .outerjoin(Sheet, Sheet.survey_id == Survey.id)
    .outerjoin(Series, and_(Series.id == Sheet.series_id, is_standing(Series.name)))
    .outerjoin(Compiler, Compiler.id == Survey.compiler_id)
    .where(Series.id.is_(None))
)


def load_holdings(connection: Connection, *conditions: ColumnElement[bool]) -> list[Holding]:
    """The conditions may be on the place, the series, the sheet, the survey and the compiler. No rows are read."""
    rows = [row for query in (_OF_SERIES, _OF_SHEETS) for row in connection.execute(query.where(*conditions))]
    covered = _spans(connection, CoveredSpan.series_id, [row.series_number for row in rows if row.series])
    sheets = [row.sheet_number for row in rows if not row.series and row.sheet_number]
    surveyed, gaps = (_spans(connection, SheetSpan.sheet_id, sheets, SheetSpan.is_gap == gap) for gap in (False, True))
    holdings = []
    for row in rows:
        if row.series:
            spans = covered[row.series_number]
            first, last = (month and month // 12 for month in (row.first_month, row.last_month))
        else:
            whole = surveyed[row.sheet_number]
            spans = spans_without(whole, gaps[row.sheet_number])
            first, last = (whole[0][0], whole[-1][1]) if whole else (None, None)
        holdings.append(
            Holding(
                place_id=row.place_id,
                place=row.place,
                position=None if row.latitude is None else (row.latitude, row.longitude),
                term=row.term or row.event,
                first=first,
                last=last,
                spans=spans,
                method=(ESTIMATE if row.estimated else _METHODS[row.holds]) if row.series else row.method,
                series=row.series,
                series_number=row.series_number,
                status=row.status,
                survey=row.survey,
                sheet=row.event and f"{row.survey}/{event_of(row.event)}/{row.number}",
                sheet_number=row.sheet_number,
                compiler_id=row.compiler_id,
                compiler=row.compiler,
                medium=row.medium,
            )
        )
    return sorted(holdings, key=lambda one: (f"{one.place_id}/", one.event or "", not one.held, one.name))


def _spans(connection: Connection, owner: Any, numbers: list[int], *conditions: Any) -> dict[int, list[Span]]:
    table, spans = owner.class_, defaultdict(list)
    query = (
        select(owner, table.first_year, table.last_year).where(*conditions).order_by(table.first_year, table.last_year)
    )
    for chunk in in_chunks(numbers):
        for number, first, last in connection.execute(query.where(owner.in_(chunk))):
            spans[number].append((first, last))
    return spans
