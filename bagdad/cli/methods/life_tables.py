"""A place's mortality: `life-table` and `crude-rates`."""

from typing import Annotated, Any

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.filling import CorrectAgesOption, FillAnywayOption, FillOption, filling
from bagdad.cli.methods.shared import PlotOption, SeriesOption, SexOption, number_or_series, numbers, present
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output
from bagdad.cli.terminal import note

app = typer.Typer()

PlaceArgument = Annotated[str, typer.Argument(metavar="PLACE", help="A place with deaths by age.")]
MethodOption = Annotated[
    str | None,
    typer.Option(
        metavar="WORD",
        help="rates, deaths, necropolis, istat-regional, istat-provincial or becker. By default, the best possible.",
    ),
]
ClassesOption = Annotated[str | None, typer.Option(metavar="AGES", help="The first age of each class: 0,1,5,15,50.")]
StartOption = Annotated[int | None, typer.Option(metavar="AGE", help="The age at which the table starts.")]
GrowthOption = Annotated[
    str | None, typer.Option(metavar="RATES", help="For deaths: yearly growth, such as 0.005, or one for each class.")
]
StillbirthsOption = Annotated[bool, typer.Option("--stillbirths", help="Count the stillborn, as births and deaths.")]
PeriodOption = Annotated[int | None, typer.Option(metavar="YEARS", help="A result for every so many years.")]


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
) -> dict[str, Any]:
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


def named_series(deaths: list[str] | None, births: list[str] | None, population: list[str] | None) -> dict[str, Any]:
    return {"deaths": deaths or (), "births": births or (), "population": population or ()}


@app.command("life-table")
def life_table(
    context: typer.Context,
    place: PlaceArgument,
    method: MethodOption = None,
    first: FromOption = None,
    last: ToOption = None,
    sex: SexOption = "both",
    period: PeriodOption = None,
    age_classes: ClassesOption = None,
    start_age: StartOption = None,
    growth_rate: GrowthOption = None,
    a0: Annotated[float | None, typer.Option(metavar="NUMBER", help="The years lived by infants who die.")] = None,
    dying_under_5: Annotated[
        float | None, typer.Option(metavar="NUMBER", help="For necropolis: the q at 0-4 behind its fertility.")
    ] = None,
    small_area: Annotated[
        bool, typer.Option("--small-area", help="For istat-regional: average three years' deaths at 1-39.")
    ] = False,
    lexis_shares: Annotated[
        str | None, typer.Option(metavar="SHARES", help="At ages 0 to 4, the deaths in the year of the birthday.")
    ] = None,
    migration: Annotated[
        bool | None, typer.Option("--migration/--closed", help="For becker: allow for migration, or assume none.")
    ] = None,
    stillbirths: StillbirthsOption = False,
    draws: Annotated[int, typer.Option(metavar="N", help="Add 95% intervals from so many resamplings.")] = 0,
    seed: Annotated[int, typer.Option(metavar="N", help="The same seed gives the same intervals.")] = 0,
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
    """A life table from whatever survives: deaths alone, skeletons, or deaths and a population by age."""
    output, bank = Output.chosen(form, file, force), open_bank(context)
    choices = table_choices(
        method, (first, last), sex, age_classes, start_age, growth_rate, unchecked, fill, fill_anyway, correct_ages
    )
    choices |= named_series(deaths, births, population)
    choices |= {
        "a0": a0,
        "dying_under_5": dying_under_5,
        "small_area": small_area,
        "lexis_shares": numbers(lexis_shares, float, "--lexis-shares", "0.7,0.55"),
        "migration": migration,
        "stillbirths": stillbirths,
        "draws": draws,
        "seed": seed,
    }
    estimate = (
        bank.life_table(place, **choices) if period is None else bank.life_tables(place, period=period, **choices)
    )
    spare = ("Tx", "Px", "Lx", "dx", "lx_low", "lx_high", "deaths", "width")
    present(estimate, estimate.table, output, plot, {"e0": 2, "tfr": 1}, spare)


@app.command("crude-rates")
def crude_rates(
    context: typer.Context,
    place: Annotated[str, typer.Argument(metavar="PLACE", help="A place with deaths and a population.")],
    split_at: Annotated[str, typer.Option(metavar="AGES", help="Where to split the death rate, such as 1,10.")] = "1",
    period: PeriodOption = None,
    first: FromOption = None,
    last: ToOption = None,
    deaths: SeriesOption = None,
    births: SeriesOption = None,
    population: Annotated[
        list[str] | None, typer.Option(metavar="N_OR_SERIES", help="The mean population, or its series.")
    ] = None,
    stillbirths: StillbirthsOption = False,
    fill: FillOption = False,
    fill_anyway: FillAnywayOption = False,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Crude rates, and each class of age's part in the death rate (Clerici and Rossi)."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).crude_rates(
        place,
        split_at=numbers(split_at, int, "--split-at", "1,10") or (),
        period=period,
        first=first,
        last=last,
        births=births or (),
        deaths=deaths or (),
        population=number_or_series(population or []),
        stillbirths=stillbirths,
        unchecked=unchecked,
        fill=filling(fill, fill_anyway),
    )
    table = estimate.table
    if output.is_for_reading:  # the full names would leave no room for the figures
        table = table.rename(columns=lambda name: name.removesuffix("_per_1000"))
        note("The rates m and n are per thousand.")
    spare = ("years", "m_less_qn", "births", "deaths", "m_above_1", "population")
    present(estimate, table, output, plot, {"m": 1, "n": 1}, spare)
