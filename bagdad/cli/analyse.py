"""`analyse`: the estimation methods."""

from collections.abc import Mapping
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output
from bagdad.cli.terminal import note
from bagdad.errors import UsageError

if TYPE_CHECKING:
    import pandas as pd

    from bagdad.analysis.estimate import Estimate

app = typer.Typer(help="Estimate mortality, fertility and population.", no_args_is_help=True)

FamilyOption = Annotated[str, typer.Option(metavar="WORD", help="The Coale-Demeny family: west, north, east or south.")]
PlotOption = Annotated[Path | None, typer.Option(metavar="FILE", help="Draw the result, as .png, .pdf or .svg.")]

_DECIMALS = {
    **dict.fromkeys(("population", "births", "deaths", "net_migration", "lx", "dx", "Lx", "Tx"), 0),
    **dict.fromkeys(("e0", "mean_age"), 1),
    **dict.fromkeys(("tfr", "grr", "nrr", "ex"), 2),
    "q0": 3,
    "qx": 5,
}


class Part(StrEnum):
    YEARS = "years"
    AGES = "ages"
    LIFE_TABLES = "life-tables"


@app.command("model-table")
def model_table(
    family: FamilyOption = "west",
    sex: Annotated[str, typer.Option(metavar="WORD", help="female, male or both.")] = "both",
    level: Annotated[float | None, typer.Option(metavar="NUMBER", help="From 1 to 25; it may be fractional.")] = None,
    e0: Annotated[float | None, typer.Option(metavar="NUMBER", help="Life expectancy at birth.")] = None,
    q0: Annotated[float | None, typer.Option(metavar="NUMBER", help="The probability of dying under 1.")] = None,
    single_ages: Annotated[bool, typer.Option("--single-ages", help="Each year of age, not classes.")] = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """A Coale-Demeny model life table, chosen by its level, e0 or q0."""
    from bagdad.bank import Bank

    output = Output.chosen(form, file, force)
    estimate = Bank.model_table(family, sex, level=level, e0=e0, q0=q0, single_ages=single_ages)
    _present(estimate, estimate.table, output, plot, _DECIMALS)


@app.command("inverse-projection")
def inverse_projection(
    context: typer.Context,
    place: Annotated[str, typer.Argument(metavar="PLACE", help="A place with births, deaths and a population.")],
    first: FromOption = None,
    last: ToOption = None,
    family: FamilyOption = "west",
    population: Annotated[
        list[str] | None,
        typer.Option(metavar="N_OR_SERIES", help="The people on the first 1 January, or their series."),
    ] = None,
    births: Annotated[list[str] | None, typer.Option(metavar="SERIES", help="Repeat it to join series.")] = None,
    deaths: Annotated[list[str] | None, typer.Option(metavar="SERIES", help="Repeat it to join series.")] = None,
    closed: Annotated[bool, typer.Option("--closed", help="Assume no migration.")] = False,
    childbearing_age: Annotated[float, typer.Option(metavar="NUMBER", help="The mean age at childbearing.")] = 32.0,
    show: Annotated[
        Part, typer.Option(help="Yearly results, the population by age, or each year's life table.")
    ] = Part.YEARS,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Life expectancy, fertility and age structure from yearly births and deaths (Lee 1974)."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).inverse_projection(
        place,
        first=first,
        last=last,
        family=family,
        births=births or (),
        deaths=deaths or (),
        population=_number_or_series(population or []),
        closed=closed,
        childbearing_age=childbearing_age,
        unchecked=unchecked,
    )
    tables = {Part.YEARS: estimate.table, Part.AGES: estimate.population_by_age, Part.LIFE_TABLES: estimate.life_tables}
    _present(estimate, tables[show], output, plot, _DECIMALS | ({"population": 1} if show is Part.AGES else {}))


def _number_or_series(given: list[str]) -> float | list[str]:
    if all("/" in name for name in given):
        return given
    try:
        (number,) = map(float, given)
    except ValueError:
        raise UsageError(
            "Give --population one plain number, such as 1500, or series such as adria/population."
        ) from None
    return number


def _present(
    estimate: "Estimate", table: "pd.DataFrame", output: Output, plot: Path | None, decimals: Mapping[str, int]
) -> None:
    from bagdad.bank import Bank

    if plot is not None:
        Bank.plot(estimate, plot, force=output.force)
    about = {name: getattr(estimate, name) for name in ("method", "title", "inputs", "assumptions", "fallbacks")}
    output.show(table, about=about, decimals=decimals, hide=["level"] if "level" in table else [])
    for heading in ("inputs", "assumptions", "fallbacks"):
        if about[heading]:
            note("\n".join([f"{heading.title()}:", *(f"  - {line}" for line in about[heading])]))
    if plot is not None:
        note(f"Drew {plot}.")
