"""Model life tables: `model-table` and `brass`."""

from typing import Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.filling import CorrectAgesOption, FillAnywayOption, FillOption
from bagdad.cli.methods.life_tables import (
    ClassesOption,
    GrowthOption,
    MethodOption,
    PlaceArgument,
    StartOption,
    named_series,
    table_choices,
)
from bagdad.cli.methods.shared import PlotOption, SeriesOption, SexOption, present
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output

app = typer.Typer()

ModelOption = Annotated[str, typer.Option("--family", metavar="WORD", help="west, north, east, south or brass.")]
LevelOption = Annotated[float | None, typer.Option(metavar="NUMBER", help="From 1 to 25; it may be fractional.")]


@app.command("model-table")
def model_table(
    family: ModelOption = "west",
    sex: SexOption = "both",
    level: LevelOption = None,
    e0: Annotated[float | None, typer.Option(metavar="NUMBER", help="Life expectancy at birth.")] = None,
    q0: Annotated[float | None, typer.Option(metavar="NUMBER", help="The probability of dying under 1.")] = None,
    single_ages: Annotated[bool, typer.Option("--single-ages", help="Each year of age, not classes.")] = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
    q40: Annotated[float | None, typer.Option(metavar="NUMBER", help="For Brass: that of dying at 40-49.")] = None,
    alpha: Annotated[float | None, typer.Option(metavar="NUMBER", help="Brass's level: 0 is the standard's.")] = None,
    beta: Annotated[float | None, typer.Option(metavar="NUMBER", help="Brass's slope: 1 is the standard's.")] = None,
) -> None:
    """A Coale-Demeny or Brass model life table, chosen by its level, e0 or q0."""
    from bagdad.bank import Bank

    output = Output.chosen(form, file, force)
    estimate = Bank.model_table(
        family, sex, level=level, e0=e0, q0=q0, q40=q40, alpha=alpha, beta=beta, single_ages=single_ages
    )
    present(estimate, estimate.table, output, plot)


@app.command()
def brass(
    context: typer.Context,
    place: PlaceArgument,
    family: ModelOption = "brass",
    level: LevelOption = None,
    standard_place: Annotated[str | None, typer.Option(metavar="PLACE", help="Its table is the standard.")] = None,
    method: MethodOption = None,
    first: FromOption = None,
    last: ToOption = None,
    sex: SexOption = "both",
    age_classes: ClassesOption = None,
    start_age: StartOption = None,
    growth_rate: GrowthOption = None,
    deaths: SeriesOption = None,
    births: SeriesOption = None,
    population: SeriesOption = None,
    correct_ages: CorrectAgesOption = False,
    fill: FillOption = False,
    fill_anyway: FillAnywayOption = False,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Fit Brass's two parameters to a place's life table, which smooths it."""
    output = Output.chosen(form, file, force)
    choices = table_choices(
        method, (first, last), sex, age_classes, start_age, growth_rate, unchecked, fill, fill_anyway, correct_ages
    )
    choices |= named_series(deaths, births, population)
    estimate = open_bank(context).brass(place, family=family, level=level, standard_place=standard_place, **choices)
    present(estimate, estimate.table, output, plot, {"logit": 3}, spare=("Tx", "Lx", "dx"))
