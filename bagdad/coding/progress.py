"""Telling a caller how far long work has come."""

from collections.abc import Callable, Collection, Iterator
from itertools import count
from typing import TypeVar

T = TypeVar("T")

Progress = Callable[[str, float], None]  # is told what is being done, and the share of it that is done


def silently(task: str, share: float) -> None:
    """Progress that nobody watches."""


def reporting(progress: Progress | None, task: str, items: Collection[T]) -> Iterator[T]:
    """Give the items, and tell before each how many are done."""
    for done, item in enumerate(items):
        if progress:
            progress(task, done / len(items))
        yield item


def as_a_part(progress: Progress | None, number: int, parts: int) -> Progress | None:
    """Return the progress of one of several equal parts, counted from 0, which tells the share of the whole."""
    return (lambda task, share: progress(task, (number + share) / parts)) if progress else None


def stepping(progress: Progress | None, task: str, steps: int) -> Callable[[], None]:
    """Return a function to call after each step."""
    done = count(1)
    return lambda: progress(task, next(done) / steps) if progress else None
