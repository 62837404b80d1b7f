"""Showing how far a long task has come."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from bagdad.cli.terminal import harmless, note

_SECONDS_BETWEEN_LINES = 5.0


@contextmanager
def progress_shown(what: str) -> Iterator[Callable[[str, float], None]]:
    """Give a function that takes a task and the share done. A terminal gets a bar, and a log a line now and then."""
    if not sys.stderr.isatty():
        yield _lines()
        return
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn

    columns = (TextColumn("{task.description}", markup=False), BarColumn(), TaskProgressColumn(), TimeElapsedColumn())
    with Progress(*columns, console=Console(stderr=True), transient=True) as bar:
        task = bar.add_task(what, total=100)
        # Never quite complete, since Rich would stop the clock at the end of the first of several tasks.
        yield lambda doing, share: bar.update(task, description=harmless(doing), completed=min(100 * share, 99))


def _lines() -> Callable[[str, float], None]:
    last = time.monotonic()

    def say(doing: str, share: float) -> None:
        nonlocal last
        if time.monotonic() - last >= _SECONDS_BETWEEN_LINES:
            note(f"{doing}: {share:.0%}")
            last = time.monotonic()

    return say
