"""Schemes: which variables a series has, in which order, and with which codes."""

import tomllib
from functools import cache
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

from bagdad.bundled import SCHEMAS
from bagdad.coding.ages import Age, read_age
from bagdad.coding.codes import Term, read_code
from bagdad.coding.words import fold, is_doubtful
from bagdad.errors import one_of

PERIOD_VARIABLES = ("year", "month")  # a scheme of counts lists these among its variables

_DEFAULT_FOR_RECORDS = {"births": "baptisms", "deaths": "burials", "marriages": "marriages", "population": "census"}

Pairs = tuple[tuple[str, str], ...]


class Variable(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    kind: Literal["date", "age", "code", "text"]
    code_list: str | None = None  # None for the codes of a researcher's own variable
    codes: tuple[str, ...] = ()
    local_codes: Pairs = ()  # each with the standard code that it refines
    words: Pairs = ()  # words for an age, each with the class that it stands for here
    reckoning: Literal["completed", "running"] = "completed"  # of an age; in running years a newborn is 1
    classes: tuple[str, ...] = ()  # what a form of counts asks for, if not the codes

    @property
    def label(self) -> str:
        return self.name.replace("_", " ")

    def read(self, text: str) -> Age | Term:
        """Read an age, a code or free text. Dates need a `DateReader`, which knows the register's calendar."""
        if self.kind == "age":
            return read_age(text, words=self.words, reckoning=self.reckoning)
        word = fold(text)
        if self.kind != "code":
            return Term(text)
        for local, standard in self.local_codes:
            if fold(local) == word:
                return Term(text, standard, is_doubtful(text), local_code=local)
        own = None if self.code_list else next((code for code in self.codes if fold(code) == word), None)
        return Term(text, own, is_doubtful(text)) if own else read_code(text, self.code_list or "", self.codes)


class Scheme(BaseModel):
    """Complete in itself, so that the copy stored with a series never changes its meaning."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    name: str
    holds: Literal["records", "counts"]
    events: tuple[str, ...]
    variables: tuple[Variable, ...]
    periods: Literal["months", "years"] | None = None  # of a form of counts; None follows the series' last year

    def variable(self, name: str) -> Variable | None:
        return next((variable for variable in self.variables if variable.name == name), None)

    def is_age(self, name: str) -> bool:
        return any(variable.name == name and variable.kind == "age" for variable in self.variables)

    @property
    def variable_names(self) -> list[str]:
        periods = {None: (), "years": PERIOD_VARIABLES[:1], "months": PERIOD_VARIABLES}[self.periods]
        return [*periods, *(variable.name for variable in self.variables)]


@cache
def standard_variables() -> dict[str, Variable]:
    file = tomllib.loads((SCHEMAS / "variables.toml").read_text(encoding="utf-8"))
    return {
        name: Variable(name=name, codes=file["code_lists"].get(entry.get("code_list"), ()), **entry)
        for name, entry in file["variables"].items()
    }


@cache
def standard_scheme_names() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in (SCHEMAS / "schemes").glob("*.toml")))


@cache
def standard_scheme(name: str) -> Scheme:
    path = SCHEMAS / "schemes" / f"{one_of(name, standard_scheme_names(), 'scheme')}.toml"
    return assembled(tomllib.loads(path.read_text(encoding="utf-8")))


def default_scheme(event: str, holds: str) -> Scheme:
    if event == "indicator":
        return standard_scheme("indicator")
    return standard_scheme("counts" if holds == "counts" else _DEFAULT_FOR_RECORDS[event])


def assembled(file: dict[str, Any]) -> Scheme:
    """Return the scheme that a sound scheme file describes, with each standard variable spelled out."""
    variables = []
    for name in (name for name in file["variables"] if name not in PERIOD_VARIABLES):
        own = file.get("own", {}).get(name)
        fields = {"name": name, **own} if own else standard_variables()[name].model_dump()
        fields["local_codes"] = tuple(file.get("local_codes", {}).get(name, {}).items())
        if fields["kind"] == "age":
            fields["words"] = tuple(file.get("age_words", {}).items())
            fields["reckoning"] = file.get("age_reckoning", "completed")
        fields["classes"] = file.get("classes", {}).get(name, ())
        variables.append(Variable.model_validate(fields))
    periods = "months" if "month" in file["variables"] else "years" if "year" in file["variables"] else None
    described = {key: file[key] for key in ("name", "holds", "events")}
    return Scheme.model_validate(described | {"variables": variables, "periods": periods})
