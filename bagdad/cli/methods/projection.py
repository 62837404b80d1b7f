"""Reconstructing a population."""

from enum import StrEnum
from typing import Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.methods.shared import FamilyOption, PlotOption, SeriesOption, number_or_series, present
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output

app = typer.Typer()


class Part(StrEnum):
    YEARS = "years"
    AGES = "ages"
    LIFE_TABLES = "life-tables"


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
    births: SeriesOption = None,
    deaths: SeriesOption = None,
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
        population=number_or_series(population or []),
        closed=closed,
        childbearing_age=childbearing_age,
        unchecked=unchecked,
    )
    tables = {Part.YEARS: estimate.table, Part.AGES: estimate.population_by_age, Part.LIFE_TABLES: estimate.life_tables}
    present(estimate, tables[show], output, plot, {"population": 1} if show is Part.AGES else {})
