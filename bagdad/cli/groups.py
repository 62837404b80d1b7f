"""Options that several commands share, declared once.

A group is a function. Its parameters are options or other groups, and its result is what the command receives:

    def _years(first: FromOption = None, last: ToOption = None) -> Keywords:
        return {"first": first, "last": last}

    Years = Annotated[Keywords, Group(_years)]

    @expand_groups
    def crises(context: typer.Context, place: str, *, years: Years) -> None:
        open_bank(context).crises(place, **years)
"""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import wraps
from inspect import Parameter, Signature, signature
from typing import Any

# Arguments for a call of the library.
Keywords = dict[str, Any]


@dataclass(frozen=True)
class Group:
    read: Callable[..., object]


def expand_groups(command: Callable[..., None]) -> Callable[..., None]:
    """Give a command the options of its groups. They are read before it starts, so a refusal precedes any work."""
    expanded = Signature(list(_options(command)))

    @wraps(command)
    def with_options(*arguments: Any, **keywords: Any) -> None:
        given = expanded.bind(*arguments, **keywords)
        given.apply_defaults()
        _call(command, given.arguments)

    # Typer reads both.
    with_options.__signature__ = expanded  # type: ignore[attr-defined]
    with_options.__annotations__ = {name: option.annotation for name, option in expanded.parameters.items()}
    return with_options


def _options(function: Callable[..., object]) -> Iterator[Parameter]:
    for parameter in signature(function).parameters.values():
        if group := _group_of(parameter):
            yield from _options(group.read)
        else:
            yield parameter.replace(kind=Parameter.POSITIONAL_OR_KEYWORD)


def _call(function: Callable[..., object], given: Mapping[str, Any]) -> object:
    keywords = {}
    for name, parameter in signature(function).parameters.items():
        group = _group_of(parameter)
        keywords[name] = _call(group.read, given) if group else given[name]
    return function(**keywords)


def _group_of(parameter: Parameter) -> Group | None:
    marks = getattr(parameter.annotation, "__metadata__", ())
    return next((mark for mark in marks if isinstance(mark, Group)), None)
