"""Printing. Users' text is never taken for markup, and control characters in it never reach the terminal."""

import re
import shutil
import sys
import textwrap
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_GUTTER = "  "


def harmless(text: str) -> str:
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def note(text: str) -> None:
    """Say something on standard error. On a terminal, prose wraps at spaces; a line with a command stays whole."""
    sys.stdout.flush()
    for line in harmless(text).split("\n"):
        if sys.stderr.isatty() and not re.search(r"(?<!`)bagdad [a-z]", line):
            indent = " " * (len(line) - len(line.lstrip(" -")))
            line = _wrapped(line, shutil.get_terminal_size().columns, indent)
        print(line, file=sys.stderr)


@contextmanager
def working(what: str) -> Iterator[None]:
    """Show a spinner, on a terminal only."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console

    with Console(stderr=True).status(what, spinner="line"):
        yield


def aligned(header: Sequence[str], rows: Sequence[Sequence[str]], numeric: Sequence[bool], width: int | None) -> str:
    """Lay out a table. If it is wider than `width`, its `message` column goes under each row.

    Rich's tables would cut or fold figures to fit, and take seconds over the thousands of acts of one parish.
    """
    from rich.cells import cell_len

    lines = [[harmless(cell).replace("\n", " ") for cell in row] for row in (header, *rows)]
    widths = [max(map(cell_len, column)) for column in zip(*lines, strict=True)]
    too_wide = width is not None and sum(widths) + len(_GUTTER) * (len(widths) - 1) > width
    below = header.index("message") if too_wide and "message" in header else None
    lines.insert(1, ["-" * size for size in widths])

    text = []
    for number, line in enumerate(lines):
        padded = [
            " " * (size - cell_len(cell)) + cell if right else cell + " " * (size - cell_len(cell))
            for position, (cell, size, right) in enumerate(zip(line, widths, numeric, strict=True))
            if position != below
        ]
        text.append(_GUTTER.join(padded).rstrip())
        if below is not None and width is not None and number > 1:
            indent = " " * widths[0] + _GUTTER
            text.append(_wrapped(indent + line[below], width, indent))
    return "\n".join(text) + "\n"


def _wrapped(line: str, width: int, indent: str) -> str:
    return textwrap.fill(line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
