"""Telling a caller how far long work has come."""

from collections.abc import Callable
from itertools import count

Progress = Callable[[str, float], None]  # is told what is being done, and the share of it that is done


def stepping(progress: Progress | None, task: str, steps: int) -> Callable[[], None]:
    """Return a function to call after each step."""
    done = count(1)
    return lambda: progress(task, next(done) / steps) if progress else None
