"""A researcher's own scheme, as she writes it in TOML."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from bagdad.coding.ages import read_age
from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.names import event_of, event_term, slug
from bagdad.coding.schemes import (
    PERIOD_VARIABLES,
    Scheme,
    Variable,
    assembled,
    standard_scheme,
    standard_scheme_names,
    standard_variables,
)
from bagdad.coding.words import fold, is_unknown, word_list
from bagdad.errors import SchemeError, did_you_mean

MOST_VARIABLES_OF_COUNTS = 4  # the year and the month among them (Breschi et al. 1993)

_NAME = re.compile(r"[a-z][a-z0-9_]{0,39}")
# Columns of files, listings, exports and tables, which a variable of the same name would be taken for.
_RESERVED = re.compile(
    r"id|series|batch|file|line|retired_in|day|last_year|month_unknown|value|count|period|place|event|label|total"
    r"|recorded|status|doubtful|low|high|.*_(id|written|years|months|weeks|days|local|start|width)"
)
_PERSONAL_NAME = re.compile(
    r"(.*_)?((fore|first|given|sur|last|family|maiden|nick|full)?names?|(cog|pre|sopran)?nom[ei]n?|(pre)?nom|nombre"
    r"|apellidos?|(vor|nach|familien)name)(_.*)?"
)


class OwnVariable(BaseModel):
    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True)

    kind: Literal["date", "age", "code", "text"]
    codes: list[str] = []


class SchemeFile(BaseModel):
    """Which variables a series has, in the order of entry."""

    model_config = ConfigDict(extra="forbid", coerce_numbers_to_str=True, str_strip_whitespace=True)

    name: str
    holds: Literal["records", "counts"] = "records"
    events: list[str] = Field(min_length=1)
    variables: list[str] = Field(min_length=1)
    own: dict[str, OwnVariable] = Field({}, description="Variables that are not standard")
    local_codes: dict[str, dict[str, str]] = Field({}, description="By variable: each local code, and its standard one")
    age_words: dict[str, str] = Field({}, description="Words for an age, each with its class")
    age_reckoning: Literal["completed", "running"] = "completed"
    classes: dict[str, list[str]] = Field({}, description="By variable: what a form of counts asks for")


def scheme_from(content: Mapping[str, Any], where: str) -> Scheme:
    """Return the scheme, or refuse it with all its faults."""
    content = dict(content)
    if "event" in content and "events" not in content:
        content["events"] = [content.pop("event")]
    try:
        file = _in_standard_spelling(SchemeFile.model_validate(content))
    except ValidationError as error:
        faults = [f"{'.'.join(map(str, fault['loc']))}: {fault['msg']}." for fault in error.errors()]
    else:
        faults = list(_faults_in_outline(file)) or list(_faults_in_codings(file, assembled(file.model_dump())))
    if faults:
        raise SchemeError("\n".join([*(f"{where}: {fault}" for fault in faults), "The scheme was not stored."]))
    return assembled(file.model_dump())


def file_of(scheme: Scheme) -> dict[str, Any]:
    """Return what `scheme_from` reads as the same scheme."""
    variables = scheme.variables
    own = {one.name: one for one in variables if one.name not in standard_variables()}
    content = {
        "name": scheme.name,
        "holds": scheme.holds,
        "events": list(scheme.events),
        "variables": scheme.variable_names,
        "age_reckoning": "running" if any(one.reckoning == "running" for one in variables) else None,
        "own": {
            name: {"kind": one.kind} | ({"codes": list(one.codes)} if one.codes else {}) for name, one in own.items()
        },
        "local_codes": {one.name: dict(one.local_codes) for one in variables if one.local_codes},
        "age_words": {word: years for one in variables for word, years in one.words},
        "classes": {one.name: list(one.classes) for one in variables if one.classes},
    }
    return {key: value for key, value in content.items() if value}


def variables_for(event: str, holds: str) -> list[str]:
    """Return the standard variables that a scheme may choose from."""
    schemes = [scheme for scheme in map(standard_scheme, standard_scheme_names()) if event in scheme.events]
    of_acts = dict.fromkeys(name for scheme in schemes if scheme.holds == "records" for name in scheme.variable_names)
    if holds == "records":
        return list(of_acts)
    countable = [name for name in of_acts if standard_variables()[name].kind in ("code", "age")]
    by_age = ["sex", "age", "birth_year"] if event != "indicator" else []
    return list(dict.fromkeys([*PERIOD_VARIABLES, *by_age, *countable]))


def variable_name(text: str) -> str:
    return fold(text).replace(" ", "_")


def _in_standard_spelling(file: SchemeFile) -> SchemeFile:
    variables = list(map(variable_name, file.variables))
    events = [event_of(event_term(event) or event) for event in file.events]
    if file.holds == "counts" and "year" not in variables:
        by_month = "month" not in variables and not {"population", "indicator"} & set(events)
        variables = ["year", *["month"] * by_month, *variables]
    tables = {
        key: {variable_name(name): value for name, value in getattr(file, key).items()}
        for key in ("own", "local_codes", "classes")
    }
    return file.model_copy(update={"name": slug(file.name), "events": events, "variables": variables, **tables})


def _faults_in_outline(file: SchemeFile) -> Iterator[str]:
    if not file.name or file.name in standard_scheme_names():
        yield f'the name "{file.name}" is {"that of a standard scheme" if file.name else "empty"}. Choose another.'
    if file.holds == "counts" and len(file.variables) > MOST_VARIABLES_OF_COUNTS:
        yield (
            f"counts by {', '.join(file.variables)} have {len(file.variables)} variables, and more than four make "
            "tallying slow and unsure. Enter individual acts instead: they can be counted by any variables afterwards."
        )
        return
    for event in file.events:
        if event_term(event) is None or (event == "indicator" and file.holds == "records"):
            yield f'"{event}" is no event of {file.holds}. Choose from births, deaths, marriages and population.'
            return
    if file.holds == "records" and "date" not in file.variables:
        yield 'acts need the variable "date". Add it.'
    if "population" in file.events and "month" in file.variables:
        yield 'a population is counted once a year. Take "month" out.'
    offered = [variables_for(event, file.holds) for event in file.events]
    allowed = [name for name in offered[0] if all(name in others for others in offered)]
    for name in dict.fromkeys(file.variables):
        if file.variables.count(name) > 1:
            yield f'the variable "{name}" is listed twice.'
        if name in file.own:
            yield from _faults_in_own(name, file.own[name])
        elif name not in allowed:
            yield (
                f'"{name}" is no standard variable of {file.holds} of {" and ".join(file.events)}.'
                f"{did_you_mean(name, allowed)} Choose from {', '.join(allowed)}; or define a variable of your own."
            )
    for name in sorted({*file.own, *file.local_codes, *file.classes} - (set(file.variables) - set(PERIOD_VARIABLES))):
        yield f'"{name}" is described, but is not among the variables. Add it to them.'


def _faults_in_own(name: str, own: OwnVariable) -> Iterator[str]:
    if _PERSONAL_NAME.fullmatch(name) and not name.startswith(("place_", "street_", "farm_", "house_", "parish_")):
        yield f'"{name}" would hold names, and the bank is anonymous. Only spouses have surnames.'
    elif name in (*standard_variables(), *PERIOD_VARIABLES) or _RESERVED.fullmatch(name) or not _NAME.fullmatch(name):
        yield f'"{name}" cannot name a variable of your own. Choose another word, of plain letters.'
    if (own.kind == "code") != bool(own.codes):
        yield f'"{name}" {"needs its codes" if own.kind == "code" else "has codes, so its kind must be code"}.'


def _faults_in_codings(file: SchemeFile, scheme: Scheme) -> Iterator[str]:
    for word, years in file.age_words.items():
        if read_age(years).min_days is None or not fold(word):
            yield f'the word "{word}" needs a class of ages, such as 1-14, not "{years}".'
    for variable in scheme.variables:
        yield from _faults_in_codes(variable)
        if variable.classes and scheme.holds == "records":
            yield f'"{variable.name}" has classes, which only counts have.'
        elif scheme.holds == "counts":
            yield from _faults_in_classes(variable)


def _faults_in_codes(variable: Variable) -> Iterator[str]:
    name, plain = variable.name, variable.model_copy(update={"local_codes": ()})
    if variable.local_codes and variable.kind != "code":
        yield f'"{name}" has no standard codes to refine.'
        return
    codes = [*variable.codes, *(local for local, _ in variable.local_codes)]
    for number, code in enumerate(codes):
        if not fold(code) or is_unknown(code) or fold(code) in map(fold, codes[:number]):
            yield f'the code "{code}" of "{name}" is there already, or means that nothing is known. Choose another.'
    for local, standard in variable.local_codes:
        known = getattr(plain.read(local), "code", None)
        if standard not in (*variable.codes, UNKNOWN_CODE):
            yield f'the local code "{local}" must refine one of these: {", ".join(variable.codes)}, {UNKNOWN_CODE}.'
        elif known not in (UNKNOWN_CODE, standard):
            yield f'the local code "{local}" is a standard word for "{known}". Choose another.'


def _faults_in_classes(variable: Variable) -> Iterator[str]:
    if variable.kind not in ("code", "age"):
        yield f'the form cannot count by "{variable.name}". Give it codes, or import these under the scheme counts.'
    elif variable.kind == "age" and not variable.classes:
        yield f'counts by "{variable.name}" need its classes, such as 0, 1-4, 5-14, 15+, unknown.'
    else:
        readings = [variable.read(text) for text in variable.classes]
        meanings = [replace(reading, written="") for reading in readings]
        for number, reading in enumerate(readings):
            if reading.problem or meanings[number] in meanings[:number] or fold(reading.written) in word_list("total"):
                yield f'the class "{reading.written}" of "{variable.name}" cannot be read, or is there twice.'
