"""Keeping a spreadsheet from running a text of a CSV file as a formula, in a way that can be taken back."""

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def guarded(text: str) -> str:
    return f"'{text}" if _needs_a_guard(text) else text


def unguarded(text: str) -> str:
    return text[1:] if text.startswith("'") and _needs_a_guard(text[1:]) else text


def _needs_a_guard(text: str) -> bool:
    """A text that only looks guarded gets one too, or it would lose its own apostrophe on the way back."""
    return len(text) > 1 and text.lstrip("'").startswith(_FORMULA_STARTS)
