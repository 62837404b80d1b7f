"""A statement takes only so many parameters, so a long list of keys is asked for in parts."""

from collections.abc import Iterator, Sequence
from typing import TypeVar

T = TypeVar("T")

_KEYS_A_STATEMENT = 10_000


def in_chunks(keys: Sequence[T]) -> Iterator[Sequence[T]]:
    return (keys[start : start + _KEYS_A_STATEMENT] for start in range(0, len(keys), _KEYS_A_STATEMENT))
