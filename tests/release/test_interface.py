"""A program written against the release keeps working: its names, signatures, commands and flags are all still there.

To take the snapshot of a new release, run this file.
"""

import ast
import dataclasses
import importlib
import inspect
import json
import re
import typing
from pathlib import Path

import pytest
import typer.main

import bagdad
from bagdad.cli.app import app

SNAPSHOT = Path(__file__).with_name("interface.jsonl")
REQUIRED = "required"


def parameters(function):
    """Return `name: [kind, default]`. Keywords that came as `**choices` are listed one by one."""
    found = {}
    for name, parameter in inspect.signature(function).parameters.items():
        if typing.get_origin(parameter.annotation) is typing.Unpack:
            (choices,) = typing.get_args(parameter.annotation)
            found |= {keyword: ["KEYWORD_ONLY", "any"] for keyword in choices.__annotations__}
        else:
            found[name] = [parameter.kind.name, default_of(parameter)]
    return found


def default_of(parameter):
    if parameter.default is parameter.empty:
        return "any" if parameter.kind.name.startswith("VAR") else REQUIRED
    is_plain = isinstance(parameter.default, str | int | float | None) or repr(parameter.default) == "()"
    return repr(parameter.default) if is_plain else "any"


def is_ours(thing):
    return getattr(thing, "__module__", "").startswith("bagdad")


def described(thing):
    """Return the parameters of a function, or of a class and its public members."""
    if inspect.isclass(thing):
        ours = [base for base in thing.__mro__ if is_ours(base)]
        names = {name for base in ours for name in vars(base) if not name.startswith("_")}
        if hasattr(thing, "model_fields"):
            names |= set(thing.model_fields)
        members = {name: described(getattr(thing, name, None)) for name in sorted(names)}
        if dataclasses.is_dataclass(thing) or is_ours(thing.__init__):
            members["__init__"] = described(thing.__init__)
        return {"members": members}
    if inspect.isroutine(inspect.unwrap(thing)) and is_ours(thing):
        return {"parameters": parameters(thing)}
    return {}


def defined_names(path):
    names = []
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.append(node.name)
        elif isinstance(node, ast.Assign | ast.AnnAssign):
            targets = node.targets if isinstance(node, ast.Assign) else [node.target]
            names += [part.id for target in targets for part in ast.walk(target) if isinstance(part, ast.Name)]
    return [name for name in names if not name.startswith("_")]


def modules():
    found = {}
    root = Path(bagdad.__file__).parent
    for path in sorted(root.rglob("*.py")):
        name = ".".join(path.relative_to(root.parent).with_suffix("").parts).removesuffix(".__init__")
        if path.name != "__main__.py":
            module = importlib.import_module(name)
            public = [*defined_names(path), *getattr(module, "__all__", ())]
            found[name] = {one: described(getattr(module, one)) for one in public}
    return found


def commands(command=None, words=("bagdad",)):
    """Return each command's arguments and flags, with whether they take a value, are repeated, or are required."""
    command = command or typer.main.get_command(app)
    own = {}
    arguments = 0
    for parameter in command.params:
        shape = {
            "takes_a_value": not getattr(parameter, "is_flag", False),
            "repeats": parameter.multiple or parameter.nargs != 1,
            "default": REQUIRED if parameter.required else str(parameter.default),
        }
        if parameter.param_type_name == "argument":
            arguments += 1
            own[f"argument {arguments}"] = shape
        else:
            own |= dict.fromkeys([*parameter.opts, *parameter.secondary_opts], shape)
    found = {" ".join(words): own}
    for name, subcommand in getattr(command, "commands", {}).items():
        found |= commands(subcommand, (*words, name))
    return found


def callbacks(command=None):
    command = command or typer.main.get_command(app)
    own = {inspect.unwrap(command.callback)} if command.callback else set()
    return own.union(*map(callbacks, getattr(command, "commands", {}).values()))


def broken_parameters(old, new, *, by_keyword_alone=False):
    """Say what a call that was right for the `old` parameters would now get wrong."""
    positions = list(new)
    for position, (name, (kind, default)) in enumerate(old.items()):
        if name not in new:
            if kind != "VAR_KEYWORD":  # its keywords may be spelled out
                yield f"{name} is gone"
            continue
        new_kind, new_default = new[name]
        if kind != "KEYWORD_ONLY" and not by_keyword_alone and (new_kind != kind or positions[position] != name):
            yield f"{name} has moved"
        if default not in (REQUIRED, "any", new_default) or (new_default == REQUIRED and default != REQUIRED):
            yield f"{name} has another default"
    for name, (_, default) in new.items():
        if name not in old and default == REQUIRED:
            yield f"{name} is new and required"


def broken(where, old, thing, commands_functions):
    if "parameters" in old:
        # Typer calls a command's function by keyword, and the order of its options means nothing.
        is_command = inspect.unwrap(thing) in commands_functions
        faults = broken_parameters(old["parameters"], parameters(thing), by_keyword_alone=is_command)
        yield from (f"{where}: {fault}" for fault in faults)
    for name, member in old.get("members", {}).items():
        if hasattr(thing, name) or name in dir(thing) or name in getattr(thing, "model_fields", ()):
            yield from broken(f"{where}.{name}", member, getattr(thing, name, None), commands_functions)
        else:
            yield f"{where}.{name} is gone"


def with_enums_of(module, old):
    """Write a default such as `<Part.TERMS: 'terms'>` with the class that the module now gives for `Part`."""

    def todays_name(match):
        return getattr(module, match[0]).__name__ if hasattr(module, match[0]) else match[0]

    return json.loads(re.sub(r'(?<="<)\w+(?=\.\w+: )', todays_name, json.dumps(old)))


@pytest.fixture(scope="module")
def released():
    lines = (json.loads(line) for line in SNAPSHOT.read_text(encoding="utf-8").splitlines())
    return dict(lines)


def test_every_released_name_is_importable_and_takes_its_old_arguments(released):
    faults = []
    commands_functions = callbacks()
    for name, names in released.items():
        if name.split()[0] == "command":
            continue
        module = importlib.import_module(name)
        for one, old in names.items():
            if hasattr(module, one):
                faults += broken(f"{name}.{one}", with_enums_of(module, old), getattr(module, one), commands_functions)
            else:
                faults.append(f"{name}.{one} is gone")
    assert faults == []


def test_every_released_command_keeps_its_arguments_and_flags(released):
    today = commands()
    for name, old in released.items():
        if name.split()[0] != "command":
            continue
        new = today[name.removeprefix("command ")]
        for flag, shape in old.items():
            assert flag in new, f"{name} has lost {flag}"
            assert new[flag]["takes_a_value"] == shape["takes_a_value"], (name, flag)
            assert new[flag]["repeats"] >= shape["repeats"], (name, flag)
            assert shape["default"] in (REQUIRED, new[flag]["default"]), (name, flag)
        assert all(new[flag]["default"] != REQUIRED for flag in new.keys() - old.keys()), name


@pytest.mark.parametrize(
    ("changed", "fault"),
    [
        (lambda place, *, last=None: None, "first is gone"),
        (lambda first, place, *, last=None: None, "place has moved"),
        (lambda place, first=1700, *, last=None: None, "first has another default"),
        (lambda place, first=None, *, last=None, sex: None, "sex is new and required"),
    ],
)
def test_the_comparison_sees_a_break(changed, fault):
    old = parameters(lambda place, first=None, *, last=None: None)
    assert fault in broken_parameters(old, parameters(changed))


if __name__ == "__main__":
    entries = modules() | {f"command {name}": flags for name, flags in commands().items()}
    lines = (json.dumps(entry, separators=(",", ":")) for entry in entries.items())
    SNAPSHOT.write_text("".join(f"{line}\n" for line in lines), encoding="utf-8")
