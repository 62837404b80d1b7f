"""Pieces of the product's own messages."""

from collections.abc import Sequence

_MOST_NAMED = 10


def counted(number: float, noun: str) -> str:
    """Return `1 gap` or `1,200 gaps`."""
    figure = f"{number:,.0f}"
    return f"{figure} {noun}{'' if figure == '1' else 's'}"


def listed(names: Sequence[str], separator: str = ", ") -> str:
    """Join names, leaving out those that are too many to read."""
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return separator.join(names[:_MOST_NAMED]) + more
