"""What the commands of `analyse` called before their options came in groups."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

from bagdad.cli.filling import filling
from bagdad.cli.groups import Keywords
from bagdad.cli.methods.shared import Display, numbers
from bagdad.cli.output import Output

if TYPE_CHECKING:
    import pandas as pd

    from bagdad.analysis.estimate import Estimate


def table_choices(
    method: str | None,
    years: tuple[int | None, int | None],
    sex: str,
    age_classes: str | None,
    start_age: int | None,
    growth_rate: str | None,
    unchecked: bool,
    fill: bool,
    fill_anyway: bool,
    correct_ages: bool,
) -> Keywords:
    """Return the options that every command with a life table in it has."""
    return {
        "method": method,
        "first": years[0],
        "last": years[1],
        "sex": sex,
        "age_classes": numbers(age_classes, int, "--age-classes", "0,1,5,15,50"),
        "start_age": start_age,
        "growth_rate": numbers(growth_rate, float, "--growth-rate", "0.005"),
        "unchecked": unchecked,
        "fill": filling(fill, fill_anyway),
        "correct_ages": correct_ages,
    }


def named_series(deaths: list[str] | None, births: list[str] | None, population: list[str] | None) -> Keywords:
    return {"deaths": deaths or (), "births": births or (), "population": population or ()}


def present(
    estimate: "Estimate",
    table: "pd.DataFrame",
    output: Output,
    plot: Path | None,
    decimals: Mapping[str, int] | None = None,
    spare: Sequence[str] = (),
) -> None:
    Display(output, plot).show(estimate, table, decimals=decimals, spare=spare)
