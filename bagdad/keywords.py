"""Messages are written with the command line's flags. A user of the library reads its keywords instead."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_NAMESAKES = """
    across a0 against-sex age-classes age-reckoning ages alpha beta birth-rate births births-per-marriage by calendar
    century completeness childbearing-age correlation covers crisis cv date-order death-classes death-rate deaths decay
    decimal design draws dying-under-5 e0 encoding event excess family fill-from groups growth-rate interval label lags
    language layout level lexis-shares life-table lift like local mapping marriage-rate marriages method min-share
    model near own-lags parish-cv period periods permutations place population q0 q40 ready-for reason scenario scheme
    seed sex sheet similarity size source standard-place start-age store strata variable variables within year
    year-start year-start-until leave-out batch containing
"""
_SWITCHES = """
    absent-is-zero correct correct-ages fill force infer-sex keep-unread log migration records replace small-area
    stillbirths unchecked verify
"""

# Flags that take a value, and the keyword of each.
KEYWORDS = {flag: flag.replace("-", "_") for flag in _NAMESAKES.split()} | {
    "against-from": "against_first",
    "against-to": "against_last",
    "format": "form",
    "from": "first",
    "ignore-column": "ignore_columns",
    "list": "listing",
    "to": "last",
}
# Flags that are said in the same way, whatever follows them.
PHRASES = {flag: f"{flag.replace('-', '_')}=True" for flag in _SWITCHES.split()} | {
    "bank": "Bank(location=...)",
    "closed": "migration=False",  # of a life table
    "fill-anyway": 'fill="anyway"',
    "show unread": "The result's `unread`",
    "wait": "Bank(wait=...)",
}
# After any other flag, a word in lower case is the rest of the sentence.
_WORD_VALUES = {
    "across": "place|year|month|event|sex|age",
    "by": r"year(,\w+)*",
    "date-order": "dmy|mdy",
    "decimal": "point|comma",
    "event": "burials",
    "family": "brass",
    "language": "nl",
    "leave-out": "free-text",
    "layout": "grid|spouses|records",
    "fill-from": "all",
    "method": "chain|deaths|rates|projection|istat-provincial",
    "periods": "months|spans",
    "scheme": r"(?!out\b)\w[\w-]*",
}

_QUOTED = r'"[^"\n]*"'
_COMMAND = r"`[^`\n]*`|(?:^ *|: +)bagdad [^\n]*"
_END_OF_WORD = r"(?![\w/\\=-]|[.,]\w)"  # so a file may be called --fill.csv
_FLAG = "|".join(sorted([*KEYWORDS, *PHRASES], key=len, reverse=True))
_PIECE = re.compile(rf"{_QUOTED}|{_COMMAND}|(?<![^\s(])--(?P<flag>{_FLAG}){_END_OF_WORD}", re.MULTILINE)
_VALUE = re.compile(rf" ({_QUOTED}|(?:-?\d+(?:\.\d+)?|N|YEAR){_END_OF_WORD})")

_on_the_command_line = ContextVar("on_the_command_line", default=False)


@contextmanager
def keeping_flags() -> Iterator[None]:
    """Leave messages as they are written, while the command line runs."""
    token = _on_the_command_line.set(True)
    try:
        yield
    finally:
        _on_the_command_line.reset(token)


def as_the_caller_spells(text: str) -> str:
    """Say `first=` for `--from`, unless the command line is running. Quotations and whole commands are left alone."""
    if _on_the_command_line.get() or "--" not in text:
        return text
    pieces = []
    done = 0
    while found := _PIECE.search(text, done):
        pieces.append(text[done : found.start()])
        done = found.end()
        flag = found["flag"]
        if flag in KEYWORDS:
            value, done = _value(flag, text, done)
            pieces.append(f"{KEYWORDS[flag]}={value}")
        else:
            pieces.append(PHRASES[flag] if flag else found[0])
    return "".join(pieces) + text[done:]


def _value(flag: str, text: str, start: int) -> tuple[str, int]:
    """Return any value that follows a flag, as Python writes it, and where it ends."""
    if found := _VALUE.match(text, start):
        return found[1], found.end()
    if flag in _WORD_VALUES and (found := re.compile(f" ({_WORD_VALUES[flag]}){_END_OF_WORD}").match(text, start)):
        return f'"{found[1]}"', found.end()
    return "", start
