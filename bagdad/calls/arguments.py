"""The edge of the library: arrays and NumPy's numbers come in, and plain lists and numbers go on."""

import inspect
from collections.abc import Callable, Mapping
from dataclasses import fields
from functools import wraps
from itertools import zip_longest
from typing import Any, TypeVar, get_args

from bagdad.calls.glossary import with_shared_parameters
from bagdad.errors import UsageError

T = TypeVar("T")

_LISTS_OF_AGES = ("age_classes", "death_classes", "split_at")
_BEYOND_ANY_AGE = 1000


def public_calls(group: type[T]) -> type[T]:
    """Make each public call of a class take arrays, and complete its docstring from the glossary."""
    for name, member in list(vars(group).items()):
        if inspect.isroutine(member) and not name.startswith("_"):
            call = _taking_arrays(getattr(group, name))
            call.__doc__ = with_shared_parameters(call)
            setattr(group, name, staticmethod(call) if isinstance(member, staticmethod) else call)
    return group


def plain(value: Any) -> Any:
    """Return an array, a Series, an Index or a range as a list, and a NumPy scalar as Python's own."""
    if hasattr(type(value), "tolist"):
        value = value.tolist()
    if type(value) in (list, range):
        return [plain(item) for item in value]
    if type(value) is tuple:
        return tuple(plain(item) for item in value)
    if type(value) is dict:
        return {key: plain(item) for key, item in value.items()}
    return value


def built(kind: type[T], arguments: Mapping[str, Any], **others: Any) -> T:
    """Build a dataclass from those of a call's `locals()` that are named as its fields. `others` win over them."""
    names = {field.name for field in fields(kind)}  # type: ignore[arg-type]
    return kind(**{name: value for name, value in arguments.items() if name in names} | others)


def _taking_arrays(function: Callable[..., T]) -> Callable[..., T]:
    takes_many_names = bool(inspect.getfullargspec(function).varargs)
    parameters = inspect.signature(function).parameters
    integers = {name for name, one in parameters.items() if _number_types(one.annotation) == {int}}

    @wraps(function)
    def call(*arguments: Any, **keywords: Any) -> T:
        arguments = plain(arguments)
        if takes_many_names:
            arguments = _one_by_one(arguments)
        else:
            named = zip_longest(list(parameters)[: len(arguments)], arguments)
            arguments = tuple(_whole(name, value) if name in integers else value for name, value in named)
        keywords = {name: _whole(name, value) if name in integers else value for name, value in plain(keywords).items()}
        return function(*arguments, **keywords)

    return call


def _one_by_one(arguments: tuple[Any, ...]) -> tuple[Any, ...]:
    """Let `check(["a", "b"])` be `check("a", "b")`."""
    names: list[Any] = []
    for argument in arguments:
        if type(argument) not in (list, tuple):
            names.append(argument)
        elif argument:
            names += argument
        else:  # a filter that matched nothing must not come to mean the whole bank
            raise UsageError("The list of names is empty. Name at least one series or place.", code="no-names")
    return tuple(names)


def _number_types(annotation: Any) -> set[type]:
    if annotation in (int, float):
        return {annotation}
    return {kind for part in get_args(annotation) for kind in _number_types(part)}


def _whole(name: str, value: Any) -> Any:
    """Return 1800.0 as 1800. A year turns into a float in a DataFrame's row, or in a column with a blank."""
    if type(value) in (list, tuple):
        return type(value)(_whole(name, item) for item in value)
    if name in _LISTS_OF_AGES and isinstance(value, int | float) and abs(value) >= _BEYOND_ANY_AGE:
        raise UsageError(f"{value} is no age. Give the first age of each class, as in 0,1,5.", code="no-age")
    if not isinstance(value, float):
        return value
    if not value.is_integer():
        raise UsageError(f"{name}= takes whole numbers, and {value} is not one.", code="not-whole")
    return int(value)
