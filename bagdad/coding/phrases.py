"""Pieces of the product's own messages."""


def counted(number: float, noun: str) -> str:
    """Return `1 gap` or `1,200 gaps`."""
    figure = f"{number:,.0f}"
    return f"{figure} {noun}{'' if figure == '1' else 's'}"
