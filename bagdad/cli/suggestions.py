"""The commands that messages suggest. Each names the bank that she named, so that it can be copied as it stands."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass

from bagdad.coding.phrases import quoted
from bagdad.errors import without_passwords

_NEED_NO_BANK = ("demo",)
# A command starts a line, or follows a backtick or a colon. Elsewhere, `bagdad` may be a place.
_COMMAND = re.compile(r"(?P<before>^ *|`|: +)bagdad (?P<name>[a-z]+)\b", re.MULTILINE)


@dataclass(frozen=True)
class _Naming:
    option: str
    commands: Collection[str]


_naming: ContextVar[_Naming | None] = ContextVar("naming", default=None)


@contextmanager
def suggesting_for(bank: str | None, commands: Collection[str]) -> Iterator[None]:
    """`bank` is as she gave it to --bank. If it is the default one, no command need name it."""
    naming = None
    if bank and bank != (os.environ.get("BAGDAD_BANK") or "bagdad.db"):
        naming = _Naming(f"--bank {quoted(without_passwords(bank))}", set(commands) - set(_NEED_NO_BANK))
    token = _naming.set(naming)
    try:
        yield
    finally:
        _naming.reset(token)


def naming_the_bank(text: str) -> str:
    naming = _naming.get()
    if naming is None:
        return text

    def named(command: re.Match[str]) -> str:
        if command["name"] not in naming.commands:
            return command[0]
        return f"{command['before']}bagdad {naming.option} {command['name']}"

    return _COMMAND.sub(named, text)
