"""The scenario of a marriage cohort, as a user writes it in TOML."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import numpy as np
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError

from bagdad.engines.arrays import FloatArray
from bagdad.engines.marriage_cohort import END_OF_FERTILITY, LAST_AGE
from bagdad.errors import BagdadError, UsageError, did_you_mean
from bagdad.store.toml_files import read_toml

YOUNGEST_SPOUSE = 10


def _span(text: str) -> range:
    first, _, last = text.partition("-")
    if not (first.strip().isdecimal() and (last or first).strip().isdecimal()):
        raise ValueError("Write an age as 22, or a class as 20-24")
    if not YOUNGEST_SPOUSE <= int(first) <= int(last or first) < LAST_AGE:
        raise ValueError(f"Give ages from {YOUNGEST_SPOUSE} to {LAST_AGE - 1}, the younger first")
    return range(int(first), int(last or first) + 1)


def _in_quarters(months: int) -> int:
    if months % 3:
        raise ValueError("Give whole quarters, such as 15, 18 or 21 months")
    return months


Age = Annotated[int, Field(ge=0, le=LAST_AGE + 20)]
Ages = Annotated[str, AfterValidator(lambda text: _span(text) and text)]
Fraction = Annotated[float, Field(ge=0, le=1)]
Amount = Annotated[float, Field(ge=0, le=1e12)]


class _Part(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Mortality(_Part):
    """A model table by its `e0`, or each sex's probabilities of dying by the first age of each class."""

    family: str = "west"
    e0: float | None = None
    female: dict[Age, Annotated[float, Field(ge=0, le=1)]] = {}
    male: dict[Age, Annotated[float, Field(ge=0, le=1)]] = {}


class Remarriage(_Part):
    probability: Annotated[dict[Age, Fraction], Field(min_length=1)]
    months: Annotated[dict[Age, Annotated[float, Field(ge=0, le=600)]], Field(min_length=1)]


class Scenario(_Part):
    name: str | None = None
    size: Annotated[float, Field(gt=0, le=1e12)] = 100_000
    interval: Annotated[int, Field(ge=9, le=60), AfterValidator(_in_quarters)] = 18
    lift: Fraction = 0.6
    decay: Annotated[float, Field(ge=0, le=10)] = 0.6
    marriages: dict[Ages, dict[Ages, Amount]] = {}  # by the bride's age, then the groom's
    mortality: Mortality = Mortality()
    fertility: dict[Annotated[int, Field(ge=YOUNGEST_SPOUSE, le=END_OF_FERTILITY)], Fraction] = {}
    remarriage: Remarriage | None = None

    def couples(self) -> FloatArray:
        """Return the marriages by single ages. A class is spread evenly over its ages."""
        couples = np.zeros((LAST_AGE, LAST_AGE))
        for brides, by_groom in self.marriages.items():
            for grooms, number in by_groom.items():
                couples[np.ix_(_span(brides), _span(grooms))] += number / len(_span(brides)) / len(_span(grooms))
        return couples


def by_single_age(steps: Mapping[int, float], *, before: float | None = None) -> FloatArray:
    """Each figure holds from its age to the next one's. Younger ages have `before`, or else the first figure."""
    ages = sorted(steps)
    figures = np.array([steps[ages[0]] if before is None else before, *(steps[age] for age in ages)], dtype=np.float64)
    return figures[np.searchsorted(ages, np.arange(ages[-1] + 1), side="right")]


def scenario_from(source: Path | Mapping[str, Any] | None, options: Mapping[str, Any]) -> Scenario:
    """Read a scenario, and let the options that were given win over it."""
    where = str(source) if isinstance(source, Path) else "The scenario"
    content = read_toml(source) if isinstance(source, Path) else dict(source or {})
    given = {name: value for name, value in options.items() if value is not None}
    model = {name: given.pop(name) for name in ("family", "e0") if name in given}
    if model and isinstance(mortality := content.get("mortality", {}), Mapping):
        kept = {name: value for name, value in mortality.items() if "e0" not in model or name not in ("female", "male")}
        given["mortality"] = kept | model
    try:
        return Scenario.model_validate(content | given)
    except ValidationError as error:
        fault = error.errors()[0]
        key = ".".join(str(part) for part in fault["loc"] if part != "[key]")
        reason = fault["msg"].removeprefix("Value error, ")
        if options.get(key.removeprefix("mortality.")) is not None:
            raise UsageError(f"--{key.removeprefix('mortality.')} cannot be {fault['input']}. {reason}.") from None
        if fault["type"] == "extra_forbidden":
            keys = [name for part in (Scenario, Mortality, Remarriage) for name in part.model_fields]
            name = str(fault["loc"][-1])
            advice = " Move it under its own heading, or above the first." if name in keys else did_you_mean(name, keys)
            raise BagdadError(f'{where}: there is no setting "{key}".{advice}') from None
        if fault["type"] == "missing":
            raise BagdadError(f"{where}: {key} is missing. Add it.") from None
        raise BagdadError(f"{where}: {key} cannot be {fault['input']!r}. {reason}.") from None
