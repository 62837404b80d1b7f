"""Reconstructing a population."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.filling import FillAnywayOption, FillOption, filling
from bagdad.cli.methods.shared import PlotOption, SeriesOption, number_or_series, numbers, present
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output
from bagdad.errors import UsageError

app = typer.Typer()

_SPARE = (
    *(f"{name}_{end}" for name in ("mean_age", "nrr", "grr", "q0") for end in ("low", "high")),
    *("births_per_thousand", "deaths_per_thousand", "grr", "mean_age", "nrr", "net_migration", "q0"),
)


class Part(StrEnum):
    YEARS = "years"
    AGES = "ages"
    LIFE_TABLES = "life-tables"
    PERIODS = "periods"
    PYRAMIDS = "pyramids"


@app.command("inverse-projection")
def inverse_projection(
    context: typer.Context,
    place: Annotated[str, typer.Argument(metavar="PLACE", help="A place with births, deaths and a population.")],
    first: FromOption = None,
    last: ToOption = None,
    family: Annotated[str, typer.Option(metavar="WORD", help="west, north, east, south or brass.")] = "west",
    population: Annotated[
        list[str] | None,
        typer.Option(metavar="N_OR_SERIES", help="The people on the first 1 January, or their series."),
    ] = None,
    births: SeriesOption = None,
    deaths: SeriesOption = None,
    closed: Annotated[bool, typer.Option("--closed", help="Assume no migration.")] = False,
    childbearing_age: Annotated[float, typer.Option(metavar="NUMBER", help="The mean age at childbearing.")] = 32.0,
    show: Annotated[
        Part | None, typer.Option(metavar="WORD", help="years, periods, ages, pyramids or life-tables.")
    ] = None,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
    death_classes: Annotated[
        str | None, typer.Option(metavar="AGES", help="A level for each class, as in 0,5,50; or single.")
    ] = None,
    life_table: Annotated[Path | None, typer.Option(metavar="FILE", help="Your own model: age, and lx or qx.")] = None,
    standard_place: Annotated[str | None, typer.Option(metavar="PLACE", help="Its life table is the model.")] = None,
    structure: Annotated[
        str, typer.Option(metavar="WORD", help="The source of the ages: auto, census, deaths or stable.")
    ] = "auto",
    period: Annotated[int | None, typer.Option(metavar="YEARS", help="Sum up every so many years.")] = None,
    pyramid_years: Annotated[str | None, typer.Option(metavar="YEARS", help="As in 1750,1800.")] = None,
    draws: Annotated[int, typer.Option(metavar="N", help="Add 95% intervals from so many draws.")] = 0,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the draws.")] = 0,
    fill: FillOption = False,
    fill_anyway: FillAnywayOption = False,
) -> None:
    """Life expectancy, fertility and age structure from yearly births and deaths (Lee, Rosina)."""
    output = Output.chosen(form, file, force)
    if life_table and standard_place:
        raise UsageError("Give either --life-table or --standard-place.")
    classes = death_classes if death_classes == "single" else numbers(death_classes, int, "--death-classes", "0,5,50")
    years = numbers(pyramid_years, int, "--pyramid-years", "1750,1800")
    show = show or (Part.PYRAMIDS if years else Part.YEARS if period is None else Part.PERIODS)
    bank = open_bank(context)
    estimate = bank.inverse_projection(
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
        death_classes=classes,
        structure=structure,
        life_table=bank.life_table(standard_place, unchecked=unchecked) if standard_place else life_table,
        period=5 if period is None else period,
        draws=draws,
        seed=seed,
        fill=filling(fill, fill_anyway),
    )
    decimals = dict.fromkeys(("mean", "births_per_thousand", "deaths_per_thousand", "men", "women"), 1)
    if show is Part.PYRAMIDS:
        pyramids = estimate.pyramids(years)
        return present(pyramids, pyramids.table, output, plot, decimals | {"population": 1})
    tables = {
        Part.YEARS: estimate.table,
        Part.PERIODS: estimate.periods,
        Part.AGES: estimate.population_by_age,
        Part.LIFE_TABLES: estimate.life_tables,
    }
    decimals |= {"population": 1} if show is Part.AGES else {}
    return present(estimate, tables[show], output, plot, decimals, _SPARE if draws or show is Part.PERIODS else ())
