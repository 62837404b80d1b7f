"""Finding each child's mother in a census."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from bagdad.engines.own_children import AGES_AT_BIRTH, YEARS_BACK

_PLAUSIBLE_GAPS = range(15, 51)
_POSSIBLE_GAPS = range(AGES_AT_BIRTH[0], AGES_AT_BIRTH[-1] + 1)
_MOTHERS_RELATIONS = {
    "child": ("spouse", "head"),
    "child of spouse only": ("spouse",),
    "child of head only": ("head",),
    "other kin": ("other kin", "child"),
    "lodger": ("lodger",),
}


class Person(NamedTuple):
    """What is not known is None. `mother` is her `person`: in the same household, or else in the whole census."""

    household: str | None
    person: str | None
    mother: str | None
    relation: str | None
    sex: str | None
    age: int | None
    marital_status: str | None


def link_mothers(people: Sequence[Person]) -> dict[int, int]:
    """Return the position of the mother of each child who has one. People are in the order of the census."""
    households = defaultdict(list)
    for position, one in enumerate(people):
        if one.household is not None and one.sex != "male":
            households[one.household].append(position)
    uses = Counter(one.person for one in people)
    numbered = {one.person: position for position, one in enumerate(people) if uses[one.person] == 1}
    links = {}
    for position, child in enumerate(people):
        if child.age is None or child.age > YEARS_BACK[-1]:
            continue
        women = households.get(child.household or "", [])
        if child.mother is not None:
            named = [other for other in women if people[other].person == child.mother]
            named = named or ([numbered[child.mother]] if child.mother in numbered else [])
            found = [other for other in named if _could_bear(people[other], child, _POSSIBLE_GAPS)]
        else:
            found = [other for other in women if _is_likely_mother(people[other], child)]
            if child.relation is None and len(found) > 1:
                found = []
        if found:  # children are listed after their mother
            links[position] = max((other for other in found if other < position), default=found[0])
    return links


def _could_bear(woman: Person, child: Person, gaps: range) -> bool:
    return woman.sex != "male" and woman.age is not None and child.age is not None and woman.age - child.age in gaps


def _is_likely_mother(woman: Person, child: Person) -> bool:
    if woman.sex != "female" or not _could_bear(woman, child, _PLAUSIBLE_GAPS):
        return False
    has_married = woman.relation in ("spouse", "head") or woman.marital_status in ("married", "widowed")
    return has_married and (child.relation is None or woman.relation in _MOTHERS_RELATIONS.get(child.relation, ()))
