"""Reading what a form or an address gives, and answering a form."""

from collections.abc import Mapping

from flask import Response, jsonify, request

from bagdad.errors import UsageError

_MOST_DIGITS = 15


def text(name: str) -> str | None:
    return request.values.get(name, "").strip() or None


def number(name: str) -> int | None:
    given = text(name)
    return None if given is None else whole(given)


def whole(given: str) -> int:
    if not (given.isascii() and given.isdigit()) or len(given) > _MOST_DIGITS:
        raise UsageError(f'"{given[:40]}" is not a whole number. Type it in figures, such as 1724.', code="not-whole")
    return int(given)


def required_number(name: str, what: str) -> int:
    given = number(name)
    if given is None:
        raise UsageError(f"Give {what}.", code="field-empty")
    return given


def choice(name: str, choices: Mapping[str, str]) -> str:
    """Return one of a drop-down's values, by default the first."""
    given = text(name) or next(iter(choices))
    if given not in choices:
        raise UsageError(f'"{given[:40]}" is not on the list. Choose from: {", ".join(choices)}.', code="no-choice")
    return given


def done(message: str, *, then: str | None = None, download: str | None = None) -> Response:
    """The page's script goes on to `then`, or loads its own page again, and shows the message there."""
    return jsonify(message=message, then=then, download=download)
