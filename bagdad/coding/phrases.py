"""Pieces of the product's own messages."""

import os
import re
import shlex
from collections.abc import Sequence

_MOST_NAMED = 10


def counted(number: float, noun: str) -> str:
    """Return `1 gap` or `1,200 gaps`."""
    figure = f"{number:,.0f}"
    return f"{figure} {noun}{'' if figure == '1' else 's'}"


def quoted(word: str) -> str:
    """Write a word of a suggested command. Double quotes are the ones that cmd.exe, PowerShell and sh all read."""
    on_windows = os.name == "nt"
    if re.fullmatch(r"[\w./:\\-]+" if on_windows else r"[\w./:-]+", word):
        return word
    if not on_windows and re.search(r'["$`\\!]', word):  # sh acts on these even within double quotes
        return shlex.quote(word)
    return '"' + word.replace('"', '""') + '"'


def listed(names: Sequence[str], separator: str = ", ") -> str:
    """Join names, leaving out those that are too many to read."""
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return separator.join(names[:_MOST_NAMED]) + more
