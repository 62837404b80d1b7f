"""Stable populations, and fertility from a census: `stable`, `own-children` and `own-children-factors`."""

from enum import StrEnum
from typing import Annotated

import typer

from bagdad.cli.common import Gate, open_bank
from bagdad.cli.filling import CorrectAgesOption, FilledSelection
from bagdad.cli.groups import expand_groups
from bagdad.cli.methods.shared import (
    ChildbearingOption,
    DisplayOptions,
    E0Option,
    FamilyOption,
    LevelOption,
    ModelOption,
    Q0Option,
    RateSeries,
    SeriesOption,
)
from bagdad.cli.output import Format

app = typer.Typer()

RateOption = Annotated[float | None, typer.Option(metavar="FRACTION", help="Yearly, as in 0.01.")]
WhoseOption = Annotated[str, typer.Option(metavar="WORD", help="Whose e0 or q0 it is: both or female.")]

_SPARE_OF_STABLE = (
    "mean_age",
    "whole_e0",
    "marriages_per_thousand",
    "last_year",
    "growth_per_thousand",
    "births_per_marriage",
)


class StablePart(StrEnum):
    PERIODS = "periods"
    AGES = "ages"


class CensusPart(StrEnum):
    YEARS = "years"
    RATES = "rates"
    SENSITIVITY = "sensitivity"


@app.command()
@expand_groups
def stable(
    context: typer.Context,
    place: Annotated[str | None, typer.Argument(metavar="[PLACE]", help="Without one, give the rates.")] = None,
    family: FamilyOption = "south",
    entry: Annotated[str | None, typer.Option(metavar="WORD", help="nuptiality, births or deaths.")] = None,
    period: Annotated[int, typer.Option(metavar="YEARS", help="The length of each period.")] = 5,
    growth_rate: RateOption = None,
    birth_rate: RateOption = None,
    death_rate: RateOption = None,
    marriage_rate: RateOption = None,
    births_per_marriage: Annotated[float | None, typer.Option(metavar="NUMBER", help="In the same years.")] = None,
    level: LevelOption = None,
    childbearing_age: ChildbearingOption = 32.0,
    marriages: SeriesOption = None,
    show: Annotated[StablePart, typer.Option(metavar="WORD", help="periods or ages.")] = StablePart.PERIODS,
    *,
    selection: FilledSelection,
    series: RateSeries,
    display: DisplayOptions,
) -> None:
    """The stable population that fits marriages, births or deaths (Sonnino)."""
    estimate = open_bank(context).stable(
        place,
        family=family,
        entry=entry,
        period=period,
        growth_rate=growth_rate,
        birth_rate=birth_rate,
        death_rate=death_rate,
        marriage_rate=marriage_rate,
        births_per_marriage=births_per_marriage,
        level=level,
        childbearing_age=childbearing_age,
        marriages=marriages or (),
        **selection,
        **series,
    )
    table = estimate.ages if show is StablePart.AGES else estimate.table
    if display.output.format is Format.TABLE:  # there, other methods' `level` is hidden as a detail
        table = table.rename(columns={"level": "exact_level"})
    decimals = dict.fromkeys(("births", "deaths", "whole"), 1) | {"births_per_marriage": 2, "share": 4}
    display.show(estimate, table, decimals=decimals, spare=_SPARE_OF_STABLE)


@app.command("own-children")
@expand_groups
def own_children(
    context: typer.Context,
    series: Annotated[str, typer.Argument(metavar="SERIES", help="A census with households, or its place.")],
    family: ModelOption = "west",
    e0: E0Option = None,
    q0: Q0Option = None,
    sex: WhoseOption = "both",
    year: Annotated[int | None, typer.Option("--year", metavar="YEAR", help="Which census, if several.")] = None,
    correct_ages: CorrectAgesOption = False,
    show: Annotated[CensusPart, typer.Option(metavar="WORD", help="years, rates or sensitivity.")] = CensusPart.YEARS,
    *,
    gate: Gate,
    display: DisplayOptions,
) -> None:
    """Fertility in the thirteen years before a census, from mothers and their children."""
    estimate = open_bank(context).own_children(
        series, family=family, e0=e0, q0=q0, sex=sex, year=year, correct_ages=correct_ages, **gate
    )
    tables = {
        CensusPart.YEARS: estimate.table,
        CensusPart.RATES: estimate.rates,
        CensusPart.SENSITIVITY: estimate.sensitivity,
    }
    decimals = {"children": 0, "unlinked": 0, "k": 3, "rate": 4, "change": 1, "unlinked_per_cent": 1}
    spare = (*reversed(estimate.table.columns[-4:]), "uncorrected", "years_back")
    display.show(estimate, tables[show], decimals=decimals, spare=spare)


@app.command("own-children-factors")
@expand_groups
def own_children_factors(
    family: ModelOption = "west",
    e0: E0Option = None,
    q0: Q0Option = None,
    sex: WhoseOption = "female",
    *,
    display: DisplayOptions,
) -> None:
    """De Santis's factors, which correct children per woman for mortality."""
    from bagdad.bank import Bank

    estimate = Bank.own_children_factors(family, e0=e0, q0=q0, sex=sex)
    display.show(estimate, decimals={"k": 4})
