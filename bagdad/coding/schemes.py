"""Schemes: which variables a series has, in which order, and with which codes."""

import tomllib
from functools import cache
from typing import Literal

from pydantic import BaseModel, ConfigDict

from bagdad.bundled import SCHEMAS
from bagdad.errors import one_of

_DEFAULT_FOR_RECORDS = {"births": "baptisms", "deaths": "burials", "marriages": "marriages", "population": "census"}


class Variable(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    kind: Literal["date", "age", "code", "text"]
    code_list: str | None = None
    codes: tuple[str, ...] = ()


class Scheme(BaseModel):
    """Complete in itself, so that the copy stored with a series never changes its meaning."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    holds: Literal["records", "counts"]
    events: tuple[str, ...]
    variables: tuple[Variable, ...]

    def variable(self, name: str) -> Variable | None:
        return next((variable for variable in self.variables if variable.name == name), None)


@cache
def standard_variables() -> dict[str, Variable]:
    file = tomllib.loads((SCHEMAS / "variables.toml").read_text(encoding="utf-8"))
    return {
        name: Variable(name=name, codes=file["code_lists"].get(entry.get("code_list"), ()), **entry)
        for name, entry in file["variables"].items()
    }


@cache
def standard_scheme(name: str) -> Scheme:
    files = {path.stem: path for path in sorted((SCHEMAS / "schemes").glob("*.toml"))}
    file = tomllib.loads(files[one_of(name, files, "scheme")].read_text(encoding="utf-8"))
    variables = [standard_variables()[variable] for variable in file["variables"]]
    return Scheme.model_validate(file | {"variables": variables})


def default_scheme(event: str, holds: str) -> Scheme:
    if event == "indicator":
        return standard_scheme("indicator")
    return standard_scheme("counts" if holds == "counts" else _DEFAULT_FOR_RECORDS[event])
