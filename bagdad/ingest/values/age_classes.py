"""What a column of age classes means as a whole. `1-5` ends at the fifth birthday if `5-10` follows it."""

import math
import re
from collections.abc import Callable, Collection
from itertools import pairwise

from bagdad.coding.age_forms import SLASHED
from bagdad.coding.ages import Age
from bagdad.coding.notes import Note

Classes = tuple[dict[str, str], Note | None]

_RANGE = re.compile(r"([^\d\[(]*[0-9]{1,3}[^\d.,]+)([0-9]{1,3})(\D*)")
_FEWEST_STEPS = 3
_STEPS = (5, 10)


def classes_meant(texts: Collection[str], read: Callable[[str], Age], *, of_counts: bool) -> Classes:
    """Return the class that each text stands for, where the column shows that it is not the usual one; and why."""
    if of_counts and (starts := _named_by_first_age(texts)):
        text, meant = list(starts.items())[-2]
        last = list(starts.values())[-1]
        said = f'The ages go up in steps, so each is read as the first of a class: "{text}" as {meant}, up to {last}.'
        return starts, Note.warning("age-classes", f"{said} If they are single ages, write them as {text}-{text}.")
    if not of_counts and any(text.isdecimal() for text in texts):
        return {}, None  # among single ages, `20-30` is one person's guess, and no class of a table
    slashed = _with_slashes_as_classes(texts, read)
    shortened, note = _without_shared_bounds({text: slashed.get(text, text) for text in texts}, read)
    return slashed | shortened, note


def _named_by_first_age(texts: Collection[str]) -> dict[str, str]:
    """An abridged table has 0, 1, 5, 10, 15 and so on. Its last class is open, unless an open one follows."""
    ages = {int(text): text for text in texts if text.isascii() and text.isdecimal() and len(text) <= 3}
    others = [text for text in texts if text not in ages.values() and re.search("[0-9]", text)]
    open_class = re.fullmatch(r"([0-9]{1,3}) ?\+", others[0]) if len(others) == 1 else None
    if others and not open_class:
        return {}
    bounds = sorted(ages) + ([int(open_class[1])] if open_class else [])
    steps = [later - earlier for earlier, later in pairwise(bounds) if earlier >= _STEPS[0]]
    is_round = all(age % _STEPS[0] == 0 for age in bounds if age >= _STEPS[0])
    if len(steps) < _FEWEST_STEPS or not is_round or not set(steps) <= set(_STEPS) or steps != sorted(steps):
        return {}
    classes = {ages[first]: f"{first}-{after - 1}" for first, after in pairwise(bounds) if after > first + 1}
    return classes if open_class else classes | {ages[bounds[-1]]: f"{bounds[-1]}+"}


def _with_slashes_as_classes(texts: Collection[str], read: Callable[[str], Age]) -> dict[str, str]:
    """`1/4` is a quarter of a year; but it is a class beside `5/9`, which starts where it ends."""
    pairs = {text: (int(match[1]), int(match[2])) for text in texts if (match := SLASHED.fullmatch(text))}
    classes = {pair for text, pair in pairs.items() if read(text).years is None and not read(text).problem}
    starts = {first for first, _ in classes}
    ends = {last for _, last in classes}
    return {
        text: f"{first}-{last}"
        for text, (first, last) in pairs.items()
        if first < last and (first, last) not in classes and ({last, last + 1} & starts or {first, first - 1} & ends)
    }


def _without_shared_bounds(forms: dict[str, str], read: Callable[[str], Age]) -> Classes:
    """`forms` gives each text as it is to be read."""
    ages = {text: read(form) for text, form in forms.items() if re.search("[0-9]", form)}
    ages = {text: age for text, age in ages.items() if age.min_days is not None}
    starts = {age.min_days for age in ages.values()}

    def is_followed(age: Age) -> bool:
        return age.max_days is not None and age.max_days + 1 in starts

    shorter = {text: form for text, age in ages.items() if (form := _one_less(forms[text], age, read))}
    shared = {text: form for text, form in shorter.items() if is_followed(read(form))}
    if not shared:
        return {}, None
    # In `0-1, 1-4, 5-9` only the first is so. In `0-1, 1-5, 5-10` the last is too, though nothing follows it.
    if not any(is_followed(ages[text]) for text in shorter.keys() - shared.keys()):
        shared = shorter
    example = min(shared, key=lambda text: (read(shared[text]).years is not None, ages[text].min_days))
    classes = (read(shared.get(text, forms[text])) for text in ages)
    chain = sorted({(age.min_days or 0, math.inf if age.max_days is None else age.max_days) for age in classes})
    if any(end >= start for (_, end), (start, _) in pairwise(chain)):
        said = f'The age classes overlap, as those of skeletons do, so "{example}" includes both its ends.'
        return {}, Note("age-classes", said)
    said = f'The age classes share their bounds, so each ends where the next begins: "{example}" is {shared[example]}.'
    return shared, Note("age-classes", said)


def _one_less(text: str, age: Age, read: Callable[[str], Age]) -> str | None:
    """Return a range without its last year or month, such as `1-4` for `1-5`; or None if the text is no range."""
    match = _RANGE.fullmatch(text)
    if not match or int(match[2]) == 0:
        return None
    form = f"{match[1]}{int(match[2]) - 1}{match[3]}"
    return form if read(form).min_days == age.min_days else None
