"""Answers an import of an old path with the names from their new homes. Nothing is loaded until it is asked for."""

import sys
from collections.abc import Sequence
from importlib import import_module
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import module_from_spec
from types import ModuleType
from typing import Any

from bagdad.released.moves import HOMES, RENAMED


class OldPaths:
    """An import hook, which is its own loader."""

    def find_spec(self, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if not name.startswith("bagdad.") or name.removeprefix("bagdad.") not in HOMES:
            return None
        # The path may still be in use, for a package or a module that has only lost some names.
        still_there = PathFinder.find_spec(name, path)
        return ModuleSpec(name, self, loader_state=still_there)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        assert module.__spec__ is not None
        name = module.__name__
        homes = [f"bagdad.{home}" for home in HOMES[name.removeprefix("bagdad.")]]
        if still_there := module.__spec__.loader_state:
            sys.modules[name] = module = module_from_spec(still_there)
            still_there.loader.exec_module(module)
        elif len(homes) == 1:
            sys.modules[name] = import_module(homes[0])  # the very module, so that a setting changed in it holds
            return
        vars(module)["__getattr__"] = lambda wanted: _from_its_home(module, wanted, homes)


def _from_its_home(module: ModuleType, name: str, homes: Sequence[str]) -> Any:
    if name == "__all__":
        every = [module, *map(import_module, homes)]
        return sorted({one for home in every for one in vars(home) if not one.startswith("_")})
    # `from package import module` asks here first, and must not load the homes.
    is_a_submodule = PathFinder.find_spec(f"{module.__name__}.{name}", vars(module).get("__path__", []))
    if not name.startswith("__") and not is_a_submodule:
        new_name = RENAMED.get(f"{module.__name__.removeprefix('bagdad.')}.{name}", name)
        for home in map(import_module, homes):
            if hasattr(home, new_name):
                return getattr(home, new_name)
    raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")


def keep_old_paths() -> None:
    sys.meta_path.insert(0, OldPaths())
