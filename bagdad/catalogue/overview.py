"""What the bank holds, a few places at a time. It reads no rows and checks nothing, so it is quick in any bank."""

from dataclasses import dataclass
from itertools import groupby

from sqlalchemy import Connection, case, distinct, func, select

from bagdad.catalogue.holdings import load_holdings
from bagdad.coding.display import Displayed
from bagdad.coding.names import EVENTS
from bagdad.coding.spans import Span
from bagdad.series.gaps import Gap, load_gaps
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import Place
from bagdad.store.models.data import Series
from bagdad.store.ordering import PlainOrder
from bagdad.store.series import SeriesInfo, series_of_places
from bagdad.validation.checking import RULES_VERSION

_STATUSES = ("open", "unchecked", "validated")  # from the most pressing
_STATUS = case((Series.rules_version == RULES_VERSION, Series.status), else_="unchecked")
_URGENCY = case({status: rank for rank, status in enumerate(_STATUSES)}, value=_STATUS)


@dataclass(frozen=True)
class SeriesOverview:
    """`gaps` is empty while the series is unchecked."""

    info: SeriesInfo
    status: str
    spans: list[Span]
    gaps: list[Gap]


@dataclass(frozen=True)
class PlaceOverview:
    id: str
    name: str
    status: str  # the most pressing among its series
    series: list[SeriesOverview]


@dataclass(frozen=True)
class Overview(Displayed):
    """`places` are those asked for. `place_count` and `statuses`, which counts series, are of the whole bank."""

    places: list[PlaceOverview]
    place_count: int
    statuses: dict[str, int]


def overview(connection: Connection, skip: int, limit: int) -> Overview:
    standing = is_standing(Series.name)
    ranked = select(Place.slug).join(Series).where(standing).group_by(Place.slug)
    ranked = ranked.order_by(func.min(_URGENCY), PlainOrder(Place.slug))
    slugs = list(connection.scalars(ranked.offset(skip).limit(limit)))
    spans = {one.series: one.spans for one in load_holdings(connection, Place.slug.in_(slugs))}

    def rank(info: SeriesInfo) -> int:
        return slugs.index(info.name.partition("/")[0])

    places = []
    ordered = sorted(series_of_places(connection, slugs), key=lambda info: (rank(info), EVENTS.index(info.event)))
    for at, infos in groupby(ordered, rank):
        series = [_series(connection, info, spans[info.name]) for info in infos]
        status = min((one.status for one in series), key=_STATUSES.index)
        places.append(PlaceOverview(slugs[at], series[0].info.place, status, series))

    statuses = dict.fromkeys(_STATUSES, 0)
    tallies = select(Series.status, Series.rules_version, func.count()).where(standing)
    for status, rules, number in connection.execute(tallies.group_by(Series.status, Series.rules_version)):
        statuses[status if rules == RULES_VERSION else "unchecked"] += number
    place_count = connection.execute(select(func.count(distinct(Series.place_id))).where(standing)).scalar_one()
    return Overview(places, place_count, statuses)


def _series(connection: Connection, info: SeriesInfo, spans: list[Span]) -> SeriesOverview:
    status = info.status if info.rules_version == RULES_VERSION else "unchecked"
    return SeriesOverview(info, status, spans, [] if status == "unchecked" else load_gaps(connection, info.id))
