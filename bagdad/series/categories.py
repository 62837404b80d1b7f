"""The categories into which a variable sorts the rows."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from bagdad.coding.ages import Age
from bagdad.coding.codes import UNKNOWN_CODE
from bagdad.coding.column import Column
from bagdad.coding.words import is_unknown
from bagdad.engines.arrays import IntArray
from bagdad.errors import UsageError, did_you_mean
from bagdad.series.held import HeldSeries


@dataclass(frozen=True)
class AgeClass:
    """Completed years from `first` to `last`; `last` is None in an open class."""

    first: int
    last: int | None

    def __str__(self) -> str:
        if self.last is None:
            return f"{self.first}+"
        return str(self.first) if self.first == self.last else f"{self.first}-{self.last}"


@dataclass(frozen=True)
class Categories:
    """Row i is in `labels[index[i]]`. Under a `fixed` list, a category without events has a true zero."""

    labels: list[Any]
    index: IntArray
    fixed: bool


def groupable_variables(series: HeldSeries) -> list[str]:
    names = [variable.name for variable in series.info.scheme.variables]
    names += [f"{variable.name}_local" for variable in series.info.scheme.variables if variable.local_codes]
    return ["birth_year" if name == "birth_date" else name for name in names if name != "date"]


def categorise(series: HeldSeries, variable: str, age_classes: Sequence[int] | None) -> Categories:
    """Sort the rows by a variable. Ages go into the classes that start at `age_classes`, or else stay as stated."""
    allowed = groupable_variables(series)
    if variable not in allowed:
        raise UsageError(
            f'{series.info.name} has no variable "{variable}".{did_you_mean(variable, allowed)} '
            f"Choose from: {', '.join(['year', 'month', *allowed])}."
        )
    if variable == "birth_year":
        dates = series.rows.column("birth_date" if series.info.holds == "records" else "birth_year")
        years = dates.map(lambda date: date and date.year)
        return _categories(series, years, sorted({year for year in years.values if year}), None, fixed=False)

    if refined := variable.endswith("_local") and series.info.scheme.variable(variable.removesuffix("_local")):
        finest = series.rows.column(refined.name).map(lambda term: term and (term.local_code or term.code))
        return _categories(series, finest, [*refined.codes, *dict(refined.local_codes)], UNKNOWN_CODE, fixed=True)

    column = series.column(variable)
    definition = series.info.scheme.variable(variable)
    assert definition is not None
    if definition.kind == "age":
        classes = _classes_starting_at(age_classes) if age_classes else None
        labels = column.map(lambda age: age_class_of(age, classes))
        stated = sorted({label for label in labels.values if isinstance(label, AgeClass)}, key=_youngest_first)
        stillborn = ["stillborn"] if "stillborn" in labels.values else []
        return _categories(series, labels, [*stillborn, *(classes or stated)], UNKNOWN_CODE, fixed=bool(classes))
    if definition.kind == "code":
        codes = column.map(lambda term: term and term.code)
        used = any(code in definition.codes for code in codes.values)
        return _categories(series, codes, list(definition.codes) if used else [], UNKNOWN_CODE, fixed=True)
    texts = column.map(
        lambda term: None if term is None or is_unknown(term.written) else getattr(term, "code", None) or term.written
    )
    return _categories(series, texts, sorted({text for text in texts.values if text}), UNKNOWN_CODE, fixed=False)


def age_class_of(age: Age | None, classes: list[AgeClass] | None = None) -> AgeClass | str | None:
    """Return None for an unknown age, and for one that does not lie wholly in one of the classes."""
    if age is not None and age.stillborn:
        return "stillborn"
    if age is None or age.min_years is None:
        return None
    if classes is None:
        return AgeClass(age.min_years, age.max_years)
    found = classes[bisect_right(classes, age.min_years, key=lambda age_class: age_class.first) - 1]
    fits = found.last is None or (age.max_years is not None and age.max_years <= found.last)
    return found if fits else None


def _classes_starting_at(starts: Sequence[int]) -> list[AgeClass]:
    if list(starts) != sorted(set(starts)) or starts[0] < 0:
        raise UsageError("Give the first age of each class in rising order, as in 0,1,5,15,50.")
    firsts = sorted({0, *starts})
    return [AgeClass(first, last) for first, last in zip(firsts, [*(age - 1 for age in firsts[1:]), None], strict=True)]


def _youngest_first(age_class: AgeClass) -> tuple[int, float]:
    return age_class.first, float("inf") if age_class.last is None else age_class.last


def _categories(
    series: HeldSeries, column: Column[Any], known: list[Any], unknown: str | None, *, fixed: bool
) -> Categories:
    position = {label: number for number, label in enumerate(known)}
    index = column.array(lambda label: position.get(label, len(known)), "int64")
    has_unknown = not known or not fixed or (series.rows.value[series.rows.dated & (index == len(known))] > 0).any()
    return Categories([*known, unknown] if has_unknown else known, index, fixed)
