"""Which spellings may be one surname. Spellings come in lower case and without accents."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

import numpy as np
from rapidfuzz.distance import Levenshtein
from rapidfuzz.process import cdist

_DOUBLED = re.compile(r"([^\Waeiou\d])\1+")
_ROWS_AT_A_TIME = 500
_SHORTEST_STEM = 3  # Re and Rea are hardly one name


@dataclass(frozen=True)
class Likeness:
    first: str
    second: str
    rules: tuple[str, ...]  # none if they are merely similar
    similarity: float


def likely_variants(spellings: Sequence[str], least_similarity: float) -> list[Likeness]:
    """Return the pairs that differ only as the rules of Gueresi and others (1993) allow, or that are similar enough.

    Similarity is 1 less the Levenshtein distance over the longer spelling's length.
    """
    ordered = sorted(set(spellings))
    pairs = {*_pairs_by_rule(ordered), *_similar_pairs(ordered, least_similarity)}
    return [Likeness(*pair, _rules(*pair), Levenshtein.normalized_similarity(*pair)) for pair in sorted(pairs)]


def _skeleton(spelling: str) -> str:
    return _DOUBLED.sub(r"\1", spelling.replace(" ", ""))


def _stem(skeleton: str) -> str | None:
    """Return what is left without a final vowel."""
    return skeleton[:-1] if len(skeleton) > _SHORTEST_STEM and skeleton[-1] in "aeiou" else None


def _pairs_by_rule(ordered: Sequence[str]) -> Iterator[tuple[str, str]]:
    alike: dict[str | None, list[str]] = {}
    for spelling in ordered:
        alike.setdefault(_skeleton(spelling), []).append(spelling)
    for skeleton, spellings in alike.items():
        yield from combinations(spellings, 2)
        for shorter in alike.get(_stem(skeleton or ""), ()):
            yield from ((min(shorter, longer), max(shorter, longer)) for longer in spellings)


def _similar_pairs(ordered: Sequence[str], least: float) -> Iterator[tuple[str, str]]:
    for start in range(0, len(ordered), _ROWS_AT_A_TIME):
        rows, columns = ordered[start : start + _ROWS_AT_A_TIME], ordered[start:]
        scores = cdist(rows, columns, scorer=Levenshtein.normalized_similarity, dtype=np.float64)
        yield from ((rows[row], columns[column]) for row, column in np.argwhere(scores > least - 1e-9) if row < column)


def _rules(first: str, second: str) -> tuple[str, ...]:
    shorter, longer = sorted((first, second), key=lambda spelling: len(_skeleton(spelling)))
    vowel = _stem(_skeleton(longer)) == _skeleton(shorter)
    if not vowel and _skeleton(longer) != _skeleton(shorter):
        return ()
    longer = longer[:-1] if vowel else longer
    doubled = longer.replace(" ", "") != shorter.replace(" ", "")
    joined = [_skeleton(word) for word in longer.split()] != [_skeleton(word) for word in shorter.split()]
    found = {"doubled consonant": doubled, "final vowel": vowel, "joined words": joined}
    return tuple(rule for rule, applies in found.items() if applies)
