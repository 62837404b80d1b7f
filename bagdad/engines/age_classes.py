"""Classes of age: sharing vague ones out over single ages, and closing a table where the data runs out."""

import numpy as np

from bagdad.coding.notes import Note
from bagdad.engines.arrays import BoolArray, FloatArray, IntArray, in_any_table
from bagdad.errors import MethodError

OLDEST = 125
AGES = np.arange(OLDEST + 1)
OLD_AGE = 60  # from here on, a class with nobody in it is the data running out, and no hole


def shares_by_age(first: IntArray, last: IntArray, pattern: FloatArray) -> FloatArray:
    """Return, for each class of completed years, its share at each of `AGES`, in proportion to the pattern."""
    weights = pattern * ((first[:, None] <= AGES) & (last[:, None] >= AGES))
    return np.asarray(weights / weights.sum(axis=-1, keepdims=True))


def to_oldest_age(pattern: FloatArray, surviving: float) -> FloatArray:
    """Spread the last, open, figure of a pattern over the rest of `AGES`, with a share `surviving` each year."""
    tail = surviving ** np.arange(len(AGES) - len(pattern) + 1.0)
    return np.concatenate([pattern[:-1], pattern[-1] * tail / tail.sum()])


def grouped(by_single_age: FloatArray, age: IntArray) -> FloatArray:
    """Sum single ages into the classes that start at `age`. The last is open; ages before the first are left out."""
    return np.add.reduceat(by_single_age, age, axis=-1)


def classes_text(age: IntArray, which: BoolArray) -> str:
    """Return `0, 5-14, 90+` for the flagged classes, with neighbours joined."""
    edges = np.flatnonzero(np.diff(in_any_table(which), prepend=False, append=False)).tolist()
    texts = []
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        first, last = age[start], age[stop] - 1 if stop < len(age) else None
        texts.append(f"{first}+" if last is None else str(first) if first == last else f"{first}-{last}")
    return ", ".join(texts)


def closed_where_data_ends(age: IntArray, deaths: FloatArray, exposure: FloatArray) -> tuple[IntArray, list[str]]:
    """Return the classes of one table, with the oldest merged until the open class has a death and people at risk."""
    require_deaths(deaths, age)
    dying_later, living_later = (np.cumsum(values[::-1])[::-1] for values in (deaths, exposure))
    # A fraction of a death, shared out from a vague age, is too little to close a table on.
    can_be_open = (dying_later >= min(1.0, dying_later[0]) - 1e-9) & (living_later > 0)
    after_an_empty_class = np.append(False, np.cumsum((exposure <= 0) & (age >= OLD_AGE))[:-1] > 0)
    kept = max(1, int((can_be_open & ~after_an_empty_class).sum()))
    if kept == len(age):
        return age, []
    text = f"The oldest ages lack deaths or people, so they are merged into the class {age[kept - 1]}+."
    return age[:kept], [Note("oldest-merged", text)]


def require_counts(*arrays: FloatArray) -> None:
    if not all(values.min() >= 0 and values.max() < np.inf for values in arrays):
        raise MethodError(
            "Deaths, births and people must be numbers of zero or more. Check the figures.", code="negative-counts"
        )


def require_deaths(deaths: FloatArray, age: IntArray) -> None:
    require_counts(deaths)
    if not (deaths @ np.ones(deaths.shape[-1])).all():
        raise MethodError(
            f"Nobody died at age {age[0]} or over, so there is no life table. Take more years.", code="no-deaths"
        )


def require_people(age: IntArray, exposure: FloatArray) -> None:
    """Refuse a hole in the ages by name."""
    require_counts(exposure)
    if not exposure.all():
        raise MethodError(
            f"Nobody was at risk at ages {classes_text(age, exposure <= 0)}, so they have no death rate. "
            "Add the population of those ages, or use the rates method with wider --age-classes.",
            code="nobody-at-risk",
        )
