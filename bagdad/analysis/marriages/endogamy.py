"""Endogamy by birth and by residence, with the distances and directions of marriages."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from bagdad.analysis.estimate import Estimate
from bagdad.analysis.loader.account import Account
from bagdad.analysis.loader.gazetteer import Gazetteer, Locality
from bagdad.analysis.loader.marriages import SPOUSES, MarriageSelection, marriages_of
from bagdad.coding.notes import Note
from bagdad.coding.phrases import counted, listed
from bagdad.coding.words import fold, is_unknown_text, word_list
from bagdad.engines.arrays import FloatArray
from bagdad.engines.endogamy import DIRECTIONS, direction, distance_km, unions
from bagdad.errors import MethodError, UsageError
from bagdad.store.database import Database

_VARIABLES = {"birth": "birthplace", "residence": "residence"}
_PLACES = [f"{spouse}_{variable}" for variable in _VARIABLES.values() for spouse in SPOUSES]
_DISTANCE_CLASSES = (0.0, 5.0, 10.0, 20.0, 50.0, 100.0)
_ASSUMPTIONS = (
    Note(
        "unstated-place",
        "No place stated means the parish of the act, and one place stated serves for birth and residence.",
    ),
    Note(
        "straight-lines",
        "Distances are in a straight line between the spouses' places; "
        "directions lead from the parish to an outsider's.",
    ),
    Note(
        "married-elsewhere",
        "Marriages held in other parishes are not seen, so brides who married in are mostly missed.",
    ),
)


@dataclass(frozen=True)
class Endogamy(Estimate):
    distances: pd.DataFrame
    directions: pd.DataFrame
    origins: pd.DataFrame


def endogamy(
    database: Database, selection: MarriageSelection, local: Sequence[str], distance_classes: Sequence[float] | None
) -> Endogamy:
    classes = sorted({0.0, *map(float, distance_classes or _DISTANCE_CLASSES)})
    if classes[0] < 0 or not np.isfinite(classes).all():
        raise UsageError("Give the kilometres at which each class of distance starts, as in 0,5,10,20.")
    with marriages_of(database, selection) as (connection, marriages):
        acts = marriages.acts(*_PLACES)
        gazetteer = Gazetteer(connection, marriages.area, local)
    account = marriages.account
    account.assumptions += _ASSUMPTIONS
    if local:
        account.assume("also-local", f"Also local: {', '.join(local)}.")
    couples = _couples(acts, gazetteer, account)

    tables: dict[str, list[dict[str, Any]]] = {"rates": [], "distances": [], "directions": [], "origins": []}
    for period in marriages.labels:
        for by, every in couples.items():
            some = every[every["period"] == period]
            found = {
                "rates": [_rates(some)],
                "distances": _distances(some, classes),
                "directions": _directions(some),
                "origins": _origins(some),
            }
            for name, rows in found.items():
                tables[name] += [{"period": period, "by": by, **row} for row in rows]
    return Endogamy(
        "endogamy",
        f"{marriages.name}: endogamy",
        pd.DataFrame(tables["rates"]),
        *account.labels(),
        distances=pd.DataFrame(tables["distances"]),
        directions=pd.DataFrame(tables["directions"]),
        origins=pd.DataFrame(tables["origins"]),
    )


def _couples(acts: pd.DataFrame, gazetteer: Gazetteer, account: Account) -> dict[str, pd.DataFrame]:
    """Return, by birth and by residence, each couple's places, the distance between them and their directions."""
    stated = acts[_PLACES].map(cache(lambda text: not is_unknown_text(text)))
    for series, any_place in stated.any(axis=1).groupby(acts["series"]).any().items():
        if not any_place:
            raise MethodError(
                f"{series} gives no spouse's place in these years, so all would count as local. Record "
                f"{', '.join(_PLACES)}, or leave the place out.",
                code="no-places",
            )
    unread = acts[_PLACES].map(cache(lambda text: "?" in text or fold(text) in word_list("damaged")))
    for spouse in SPOUSES:
        own = [name for name in _PLACES if name.startswith(spouse)]
        lost = unread[own].any(axis=1) & ~stated[own].any(axis=1)
        if lost.any():
            text = f"{counted(lost.sum(), 'marriage')} left out: the {spouse}'s place is illegible."
            account.note("illegible-place", text)
        acts = acts[~lost]
        stated = stated[~lost]
        unread = unread[~lost]
    if acts.empty:
        raise MethodError(
            "No marriage in these years has places that can be read. Choose other years.", code="no-places"
        )
    for by, variable in _VARIABLES.items():
        if not stated.filter(like=variable).any(axis=None):
            account.note("one-kind-of-place", f"No act gives a {variable}, so the rows by {by} only repeat the others.")
    given = Counter(np.concatenate([stated.filter(like=spouse).sum(axis=1) for spouse in SPOUSES]).tolist())
    if given[0] or given[1]:
        text = f"Of {counted(2 * len(acts), 'spouse')}, {given[0]:,} have no place, {given[1]:,} one."
        account.note("places-not-stated", text)

    @cache
    def locality(text: str, series: str) -> Locality:
        return gazetteer.find(text, gazetteer.parish_of(series)) if text else gazetteer.parish_of(series)

    texts = acts[_PLACES].where(stated, "")
    parishes = _points([locality("", series) for series in acts["series"]])
    couples = {}
    for by, variable in _VARIABLES.items():
        (other,) = set(_VARIABLES.values()) - {variable}
        table = acts[["period"]].copy()
        places = {}
        for spouse in SPOUSES:
            words = zip(texts[f"{spouse}_{variable}"], texts[f"{spouse}_{other}"], acts["series"], strict=True)
            found = [locality(text or else_, series) for text, else_, series in words]
            places[spouse] = found
            table[spouse] = pd.Series(found, index=table.index, dtype=object)
            table[f"{spouse}_local"] = [place.local for place in found]
            table[f"{spouse}_direction"] = direction(parishes, _points(found))
        # Two spouses from "abroad" need not be from one place, so only a card or a local name makes them neighbours.
        same = [one is two and (one.local or one.number is not None) for one, two in zip(*places.values(), strict=True)]
        couples[by] = table.assign(km=np.where(same, 0.0, distance_km(*map(_points, places.values()))))
    _note_unlocated(pd.concat(couples.values()), gazetteer, account)
    return couples


def _points(places: Sequence[Locality]) -> FloatArray:
    return np.array([place.point for place in places])


def _note_unlocated(couples: pd.DataFrame, gazetteer: Gazetteer, account: Account) -> None:
    places = [place for place, _ in Counter([*couples["groom"], *couples["bride"]]).most_common()]
    if strangers := [place.name for place in places if place.number is None and not place.local]:
        account.note(
            "no-card",
            f"Taken to be outside, having no card of their own: {listed(strangers, '; ')}. "
            "Name any that is a hamlet or a spelling of the parish with --local.",
        )
    if unused := gazetteer.unused_local_names():
        text = f"no spouse is from {listed(unused, '; ')}, as given with --local. Check the spelling."
        account.warn("unused-local", text)
    if gazetteer.ambiguous:
        names = listed(sorted(gazetteer.ambiguous), "; ")
        account.note("several-cards", f"Several cards bear these names, so they are not located: {names}.")
    if unlocated := [place.name for place in places if np.isnan(place.point[0])]:
        account.note(
            "no-coordinates",
            f"No coordinates in the catalogue for: {listed(unlocated, '; ')}. Distances and directions leave them out, "
            "so mean_km and median_km are too low, or empty. Give their cards a latitude and a longitude.",
        )


def _rates(couples: pd.DataFrame) -> dict[str, Any]:
    found = unions(*(couples[f"{spouse}_local"].to_numpy() for spouse in SPOUSES))
    km = couples["km"].dropna()
    apart = km[km > 0]
    measured = km if len(apart) or len(km) == len(couples) else apart  # neighbours alone would give a false 0
    return {
        "marriages": len(couples),
        "both_local": found.both_local,
        "one_local": found.one_local,
        "neither_local": found.neither_local,
        "endogamy": found.share(found.both_local),
        "exogamy": found.share(found.one_local),
        "groom_outside": found.groom_outside,
        "bride_outside": found.bride_outside,
        "located": len(km),
        "mean_km": measured.mean(),
        "median_km": measured.median(),
        "mean_km_apart": apart.mean(),
        "median_km_apart": apart.median(),
    }


def _distances(couples: pd.DataFrame, classes: Sequence[float]) -> list[dict[str, Any]]:
    km = couples["km"].to_numpy()
    labels = [*(f"{start:g} to {stop:g} km" for start, stop in pairwise(classes)), f"{classes[-1]:g} km or more"]
    numbers = [(km == 0).sum(), *np.histogram(km[km > 0], [*classes, np.inf])[0], np.isnan(km).sum()]
    return [
        {"distance": label, "marriages": int(number), "share": number / len(km) if len(km) else np.nan}
        for label, number in zip(["same place", *labels, "unknown"], numbers, strict=True)
    ]


def _directions(couples: pd.DataFrame) -> list[dict[str, Any]]:
    outsiders = {one: Counter(couples[f"{one}_direction"][~couples[f"{one}_local"]]) for one in SPOUSES}
    return [
        {"direction": label, **{f"{spouse}s": outsiders[spouse][point] for spouse in SPOUSES}}
        for point, label in [*enumerate(DIRECTIONS), (-1, "unknown")]
    ]


def _origins(couples: pd.DataFrame) -> list[dict[str, Any]]:
    grooms, brides = (Counter(couples[spouse]) for spouse in SPOUSES)
    return [
        {"origin": place.name, "local": place.local, "grooms": grooms[place], "brides": brides[place]}
        | dict(zip(("latitude", "longitude"), place.point, strict=True))
        for place, _ in (grooms + brides).most_common()
    ]
