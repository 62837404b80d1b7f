"""From a place as an act words it to a card of the catalogue."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np
from sqlalchemy import Connection, select

from bagdad.catalogue.names import name_key
from bagdad.store.models.base import is_standing
from bagdad.store.models.catalogue import Place, PlaceName

_THIS_PARISH = re.compile(
    r"\b(?:this (?:parish|place)|(?:questa|nostra) (?:parrocchia|cura|pieve)|questo comune|h[ua][ijn]?[uc]s? "
    r"(?:par[or]+[ce]+h?iae?|loci|curae?|plebis)|cette (?:paroisse|commune)|esta (?:parroquia|feligresia))\b"
    r"|^(?:b?otp|b? ?o t p|here|(?:di )?qui|(?:del )?luogo|d ici|(?:von )?hier|hierselbst|hiesig)$"
)
_FROM = re.compile(r"^(?:of|di|da|de|d|du|ex|von|aus) ")


@dataclass(frozen=True)
class Locality:
    """`number` is that of its card, if it has one. Coordinates that are not known are NaN."""

    name: str
    local: bool
    number: int | None = None
    point: tuple[float, float] = (np.nan, np.nan)


class Gazetteer:
    def __init__(self, connection: Connection, area: frozenset[int], local_names: Iterable[str]) -> None:
        self._local_names = {name_key(name): name for name in local_names}
        self._met: set[str] = set()
        self._cards: dict[str, dict[int, Locality]] = {}
        self._by_id: dict[str, Locality] = {}
        self._keys: dict[Locality, set[str]] = {}
        self._without_a_card: dict[str, Locality] = {}
        self.ambiguous: set[str] = set()
        other_names: dict[int, list[str]] = {}
        for number, name in connection.execute(select(PlaceName.place_id, PlaceName.name)):
            other_names.setdefault(number, []).append(name)
        query = select(Place.id, Place.slug, Place.name, Place.latitude, Place.longitude).where(is_standing(Place.slug))
        for number, card_id, name, latitude, longitude in connection.execute(query.order_by(Place.id)):
            keys = set(map(name_key, (card_id, name, *other_names.get(number, ()))))
            point = (np.nan, np.nan) if latitude is None or longitude is None else (latitude, longitude)
            card = Locality(name, number in area or not keys.isdisjoint(self._local_names), number, point)
            self._by_id[card_id] = card
            self._keys[card] = keys
            for key in keys:
                self._cards.setdefault(key, {})[number] = card

    def parish_of(self, series: str) -> Locality:
        return self._by_id[series.partition("/")[0]]

    def find(self, text: str, parish: Locality) -> Locality:
        """Try the whole text, then what stands before a comma. `Welton, in this parish` needs no card to be local."""
        whole = name_key(text)
        first, *wider = map(name_key, re.split("[,(]", text))
        keys = [whole, _FROM.sub("", whole), first, _FROM.sub("", first)]
        in_this_parish = bool(_THIS_PARISH.search(whole))
        cards = self._candidates(keys, parish)
        self._met.update(keys, *(self._keys[card] for card in cards))
        if len(cards) == 1 and (cards[0].local or not in_this_parish):
            return cards[0]
        if in_this_parish:
            return parish
        if cards:
            self.ambiguous.add(text)
        elif within := [card for card in self._candidates(wider, parish) if card.local]:
            return within[0]
        local = any(card.local for card in cards) or any(key in self._local_names for key in keys)
        return self._without_a_card.setdefault(keys[1], Locality(text, local))

    def unused_local_names(self) -> list[str]:
        return [name for key, name in self._local_names.items() if key not in self._met]

    def _candidates(self, keys: Sequence[str], parish: Locality) -> list[Locality]:
        """A keeper who writes a name and no more means the nearest place of that name."""
        cards = next((list(self._cards[key].values()) for key in keys if key in self._cards), [])
        if parish in cards:
            return [parish]
        return [card for card in cards if card.local] or cards
