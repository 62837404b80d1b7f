"""Reconstructing a population: `reconstruct` and `inverse-projection`."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bagdad.cli.common import open_bank
from bagdad.cli.filling import CompletenessOption, FilledSelection
from bagdad.cli.groups import expand_groups
from bagdad.cli.methods.shared import (
    ChildbearingOption,
    DisplayOptions,
    ModelOption,
    VitalSeries,
    number_or_series,
    numbers,
)
from bagdad.cli.progress import progress_shown

app = typer.Typer()

_PopulationOption = Annotated[
    list[str] | None, typer.Option(metavar="N_OR_SERIES", help="The people on the first 1 January, or their series.")
]
_SPARE_OF_A_HISTORY = (
    *("deaths_completeness", "births_completeness", "deaths", "births"),
    *(f"{name}_{end}" for name in ("q0", "completeness", "population", "tfr") for end in ("low", "high")),
    *("q0", "status"),
)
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


@app.command()
@expand_groups
def reconstruct(
    context: typer.Context,
    place: Annotated[str, typer.Argument(metavar="PLACE", help="A place with births, deaths and a population.")],
    selection: FilledSelection,
    series: VitalSeries,
    period: Annotated[int, typer.Option(metavar="YEARS", help="The years in each row.")] = 10,
    completeness: CompletenessOption = None,
    population: _PopulationOption = None,
    family: ModelOption = "west",
    childbearing_age: ChildbearingOption = 32.0,
    draws: Annotated[int, typer.Option(metavar="N", help="The draws for the 95% intervals.")] = 200,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of the draws.")] = 0,
    *,
    display: DisplayOptions,
) -> None:
    """The best population history that the data allows. Start here.

    It fills confirmed gaps, uses ages and censuses, corrects for under-registration, and judges each period.
    """
    selection["fill"] = selection["fill"] or True
    with progress_shown("Loading") as progress:
        estimate = open_bank(context).reconstruct(
            place,
            period=period,
            completeness=completeness,
            population=number_or_series(population or []),
            family=family,
            childbearing_age=childbearing_age,
            draws=draws,
            seed=seed,
            progress=progress,
            **selection,
            **series,
        )
    decimals = dict.fromkeys(("births_completeness", "deaths_completeness"), 2)
    display.show(estimate, decimals=decimals, spare=_SPARE_OF_A_HISTORY)


@app.command("inverse-projection")
@expand_groups
def inverse_projection(
    context: typer.Context,
    place: Annotated[str, typer.Argument(metavar="PLACE", help="A place with births, deaths and a population.")],
    selection: FilledSelection,
    series: VitalSeries,
    family: ModelOption = "west",
    population: _PopulationOption = None,
    closed: Annotated[bool, typer.Option("--closed", help="Assume no migration.")] = False,
    childbearing_age: ChildbearingOption = 32.0,
    show: Annotated[
        Part | None, typer.Option(metavar="WORD", help="years, periods, ages, pyramids or life-tables.")
    ] = None,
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
    completeness: CompletenessOption = None,
    *,
    display: DisplayOptions,
) -> None:
    """Life expectancy, fertility and age structure from yearly births and deaths (Lee, Rosina)."""
    classes = death_classes if death_classes == "single" else numbers(death_classes, int, "--death-classes", "0,5,50")
    years = numbers(pyramid_years, int, "--pyramid-years", "1750,1800")
    if show is None and years:
        show = Part.PYRAMIDS
    elif show is None:
        show = Part.YEARS if period is None else Part.PERIODS
    estimate = open_bank(context).inverse_projection(
        place,
        family=family,
        population=number_or_series(population or []),
        closed=closed,
        childbearing_age=childbearing_age,
        death_classes=classes,
        structure=structure,
        life_table=life_table,
        standard_place=standard_place,
        period=5 if period is None else period,
        draws=draws,
        seed=seed,
        completeness=completeness,
        **selection,
        **series,
    )
    decimals = dict.fromkeys(("mean", "births_per_thousand", "deaths_per_thousand", "men", "women"), 1)
    if show in (Part.AGES, Part.PYRAMIDS):
        decimals["population"] = 1
    if show is Part.PYRAMIDS:
        display.show(estimate.pyramids(years), decimals=decimals)
        return
    tables = {
        Part.YEARS: estimate.table,
        Part.PERIODS: estimate.periods,
        Part.AGES: estimate.population_by_age,
        Part.LIFE_TABLES: estimate.life_tables,
    }
    display.show(estimate, tables[show], decimals=decimals, spare=_SPARE if draws or show is Part.PERIODS else ())
