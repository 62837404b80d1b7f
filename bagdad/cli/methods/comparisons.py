"""Life tables side by side: `decompose` and `standard-table`."""

from enum import StrEnum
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


class Part(StrEnum):
    STANDARDS = "standards"
    LIFE_TABLES = "life-tables"
    PLACES = "places"
    INDICES = "indices"


@app.command()
def decompose(
    context: typer.Context,
    place: PlaceArgument,
    against: Annotated[str | None, typer.Argument(metavar="[SECOND_PLACE]", help="By default, the same.")] = None,
    method: MethodOption = None,
    first: FromOption = None,
    last: ToOption = None,
    sex: SexOption = "both",
    against_from: Annotated[int | None, typer.Option(metavar="YEAR", help="The second table's first year.")] = None,
    against_to: Annotated[int | None, typer.Option(metavar="YEAR", help="The second table's last year.")] = None,
    against_sex: Annotated[str | None, typer.Option(metavar="WORD", help="The second table's sex.")] = None,
    against_deaths: SeriesOption = None,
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
    """Each age's part in a difference of life expectancy between places, periods or sexes (Arriaga)."""
    output = Output.chosen(form, file, force)
    choices = table_choices(
        method, (first, last), sex, age_classes, start_age, growth_rate, unchecked, fill, fill_anyway, correct_ages
    )
    estimate = open_bank(context).decompose(
        place,
        against,
        against_first=against_from,
        against_last=against_to,
        against_sex=against_sex,
        against_deaths=against_deaths or (),
        **choices | named_series(deaths, births, population),
    )
    present(estimate, estimate.table, output, plot, {"e0": 2})


@app.command("standard-table")
def standard_table(
    context: typer.Context,
    places: Annotated[list[str], typer.Argument(metavar="PLACE...", help="Two or more.")],
    method: MethodOption = None,
    first: FromOption = None,
    last: ToOption = None,
    sex: SexOption = "both",
    standard: Annotated[str, typer.Option(metavar="WORD", help="Compare with the median, mean or pooled.")] = "median",
    groups: Annotated[int | None, typer.Option(metavar="N", help="How many groups of like shape.")] = None,
    show: Annotated[Part, typer.Option(help="Standard q, full tables, places, or their indices.")] = Part.STANDARDS,
    age_classes: ClassesOption = None,
    start_age: StartOption = None,
    growth_rate: GrowthOption = None,
    correct_ages: CorrectAgesOption = False,
    fill: FillOption = False,
    fill_anyway: FillAnywayOption = False,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """The typical life table of many places, and how each departs from it."""
    output = Output.chosen(form, file, force)
    choices = table_choices(
        method, (first, last), sex, age_classes, start_age, growth_rate, unchecked, fill, fill_anyway, correct_ages
    )
    estimate = open_bank(context).standard_table(places, standard=standard, groups=groups, **choices)
    tables = {
        Part.STANDARDS: estimate.table,
        Part.LIFE_TABLES: estimate.life_tables,
        Part.PLACES: estimate.places,
        Part.INDICES: estimate.indices,
    }
    decimals = dict.fromkeys(estimate.table.columns, 4) | {"index": 0}
    present(estimate, tables[show], output, plot, decimals, spare=("method", "deaths"))
