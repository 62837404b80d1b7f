"""Printing. Users' text is never taken for markup, and control characters in it never reach the terminal."""

import errno
import os
import re
import shutil
import stat
import sys
import textwrap
from collections.abc import Container, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import cache
from typing import TextIO

from bagdad.cli.suggestions import naming_the_bank
from bagdad.errors import BagdadError, without_passwords

_CONTROL = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")
_GUTTER = "  "
_PROSE = ("message", "reason", "detail", "variables", "codes", "lacks", "reference")
_NEVER_LEFT_OUT = ("verdict",)
_BARE_COMMAND = re.compile(r"(?<![`\w/\\-])bagdad (?:[a-z]|--)")


def harmless(text: str) -> str:
    return _CONTROL.sub(lambda match: repr(match[0])[1:-1], text)


def spelled_for(stream: TextIO, text: str) -> str:
    """Return a text as a console will show it, with a code for each letter that it lacks, so as to measure it."""
    return text if text.isascii() else text.encode(stream.encoding, "backslashreplace").decode(stream.encoding)


def note(text: str) -> None:
    """Say something on standard error. On a terminal, prose wraps at spaces, and a command stays whole."""
    sys.stdout.flush()
    for line in harmless(naming_the_bank(without_passwords(text))).split("\n"):
        if sys.stderr.isatty():
            line = fitted(spelled_for(sys.stderr, line), shutil.get_terminal_size().columns)
        print(line, file=sys.stderr)


def fitted(line: str, width: int) -> str:
    """Wrap a line of a message. A command at its end that does not fit goes on a line of its own."""
    if len(line) <= width:
        return line
    indent = " " * (len(line) - len(line.lstrip(" -")))
    command = _BARE_COMMAND.search(line)
    if command is None:
        return _wrapped(line, width, indent)
    prose = line[: command.start()]
    if not prose.strip(" $"):
        return _folded(line, width)
    return _wrapped(prose, width, indent) + "\n" + _folded(f"{indent}  {line[command.start() :]}", width)


@contextmanager
def warnings_as_notes() -> Iterator[None]:
    """Say once whatever the library logs as a warning."""
    import logging

    said = set()

    class Noting(logging.Handler):
        def emit(self, record: logging.LogRecord) -> None:
            if (text := record.getMessage()) not in said:
                said.add(text)
                note(text)

    logger, handler = logging.getLogger("bagdad"), Noting(logging.WARNING)
    logger.addHandler(handler)
    try:
        yield
    finally:
        logger.removeHandler(handler)


@contextmanager
def minding_a_full_disk() -> Iterator[None]:
    """Refuse if what was printed to a file did not fit, which Python would find out only as it exits."""
    try:
        try:
            yield
        finally:
            sys.stdout.flush()
    except OSError as error:
        if error.errno != errno.ENOSPC:
            raise
        try:
            sys.stdout.flush()
        except OSError:
            _discard_output()
        raise BagdadError("The disk is full, so the output is not complete. Free some space.") from error


@contextmanager
def minding_a_closed_pipe() -> Iterator[None]:
    """Stop quietly when the reader of a pipe has gone, as `more` does. Windows reports that as EINVAL, not EPIPE."""
    try:
        yield
    except OSError as error:
        if error.errno != errno.EINVAL or error.filename is not None or not _is_a_pipe(sys.stdout):
            raise
        _discard_output()
        raise SystemExit(1) from error


def _is_a_pipe(stream: TextIO) -> bool:
    try:
        return stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode)
    except OSError:
        return False


def _discard_output() -> None:
    """What is left in the buffer would fail again at every flush."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


@contextmanager
def working(what: str) -> Iterator[None]:
    """Show a spinner, on a terminal only."""
    if not sys.stderr.isatty():
        yield
        return
    from rich.console import Console

    with Console(stderr=True).status(what, spinner="line"):
        yield


def aligned(
    columns: Mapping[str, Sequence[str]], numeric: Container[str], width: int | None, spare: Sequence[str]
) -> str:
    """Lay out a table, within `width` if there is one.

    To fit, prose goes under its row, then headers break in two, then columns are left out: the `spare` ones first,
    then from the right. A verdict always stays, and so does a series' name, if need be as a heading over its rows.
    Rich's tables would cut figures instead, and take seconds over the acts of one parish.
    """
    from rich.cells import cell_len

    shown = cache(lambda cell: harmless(cell).replace("\n", " "))  # most columns repeat a few texts
    cells = {name: list(map(shown, column)) for name, column in columns.items()}
    widest = {name: max(map(cell_len, set(column)), default=0) for name, column in cells.items()}
    headers = {name: [name] for name in cells}

    def size(name: str) -> int:
        return max(widest[name], *map(len, headers[name]))

    def too_wide() -> bool:
        return width is not None and sum(map(size, headers)) + len(_GUTTER) * (len(headers) - 1) > width

    @cache
    def padded(name: str, text: str) -> str:
        """Only for use once the headers are settled."""
        space = " " * (size(name) - cell_len(text))
        return space + text if name in numeric else text + space

    def line(texts: Mapping[str, str]) -> str:
        return _GUTTER.join(map(padded, texts, texts.values())).rstrip()

    prose = [name for name in _PROSE if name in cells] if too_wide() else []
    for name in prose:
        del headers[name]
    if too_wide():
        headers = {name: name.replace("_", "_ ", 1).split() for name in headers}
    names_series = "series" in cells and "series" not in numeric
    _, *others = [name for name in headers if name != "series" or not names_series] or ["series"]
    if names_series:
        spare = [*spare, "series"]
    for name in (*spare, *reversed(others)):
        if too_wide() and name not in _NEVER_LEFT_OUT and len(headers) > 1:
            headers.pop(name, None)
    headed = names_series and "series" not in headers
    left_out = [name for name in cells if name not in (*headers, *prose) and not (headed and name == "series")]

    depth = max(map(len, headers.values()))
    lines = [line({name: ["", *parts][row - depth] for name, parts in headers.items()}) for row in range(depth)]
    lines.append(line({name: "-" * size(name) for name in headers}))
    indent = " " * min(4, size(next(iter(headers))) + len(_GUTTER))
    for row in range(len(next(iter(cells.values())))):
        if headed and (row == 0 or cells["series"][row] != cells["series"][row - 1]):
            lines.append(f"{cells['series'][row] or 'No series'}:")
        lines.append(line({name: cells[name][row] for name in headers}))
        lines += [_wrapped(indent + cells[name][row], width or 0, indent) for name in prose if cells[name][row]]
    if left_out:
        lines.append(
            _wrapped(f"Not shown: {', '.join(left_out)}. Widen the window, or add --format csv.", width or 0, "")
        )
    return "\n".join(lines) + "\n"


def _wrapped(line: str, width: int, indent: str) -> str:
    """A command in backticks stays on one line, to be copied. `harmless` has left no NUL to confuse with ours."""
    line = re.sub("`[^`]*`", lambda command: command[0].replace(" ", "\0"), line)
    wrapped = textwrap.fill(line, width, subsequent_indent=indent, break_long_words=False, break_on_hyphens=False)
    return "\n".join(_folded(part, width) for part in wrapped.replace("\0", " ").split("\n"))


def _folded(command: str, width: int) -> str:
    """Add spaces to a long command, so that the terminal folds it between words. Copied, it is still one line."""
    folded = ""
    for spaces, word in re.findall(r'( *)((?:"[^"]*"|[^ ])+)', command):
        folded += spaces
        room = width - len(folded) % width
        if room < len(word) <= width:
            folded += " " * room
        folded += word
    return folded
