"""Stable populations, and fertility from a census: `stable`, `own-children` and `own-children-factors`."""

from enum import StrEnum
from typing import Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.filling import CorrectAgesOption, FillAnywayOption, FillOption, filling
from bagdad.cli.methods import regions
from bagdad.cli.methods.models import LevelOption, ModelOption
from bagdad.cli.methods.shared import FamilyOption, PlotOption, SeriesOption, number_or_series, present
from bagdad.cli.output import FileOption, ForceOption, Format, FormatOption, Output

app = typer.Typer()
app.add_typer(regions.app)

RateOption = Annotated[float | None, typer.Option(metavar="FRACTION", help="Yearly, as in 0.01.")]
E0Option = Annotated[float | None, typer.Option(metavar="NUMBER", help="Life expectancy at birth.")]
Q0Option = Annotated[float | None, typer.Option(metavar="NUMBER", help="The probability of dying under 1.")]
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
def stable(
    context: typer.Context,
    place: Annotated[str | None, typer.Argument(metavar="[PLACE]", help="Without one, give the rates.")] = None,
    family: FamilyOption = "south",
    entry: Annotated[str | None, typer.Option(metavar="WORD", help="nuptiality, births or deaths.")] = None,
    period: Annotated[int, typer.Option(metavar="YEARS", help="The length of each period.")] = 5,
    first: FromOption = None,
    last: ToOption = None,
    growth_rate: RateOption = None,
    birth_rate: RateOption = None,
    death_rate: RateOption = None,
    marriage_rate: RateOption = None,
    births_per_marriage: Annotated[float | None, typer.Option(metavar="NUMBER", help="In the same years.")] = None,
    level: LevelOption = None,
    childbearing_age: Annotated[float, typer.Option(metavar="NUMBER", help="The mean age at childbearing.")] = 32.0,
    births: SeriesOption = None,
    deaths: SeriesOption = None,
    marriages: SeriesOption = None,
    population: Annotated[
        list[str] | None, typer.Option(metavar="N_OR_SERIES", help="The mean population, or its series.")
    ] = None,
    show: Annotated[StablePart, typer.Option(metavar="WORD", help="periods or ages.")] = StablePart.PERIODS,
    fill: FillOption = False,
    fill_anyway: FillAnywayOption = False,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """The stable population that fits marriages, births or deaths (Sonnino)."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).stable(
        place,
        family=family,
        entry=entry,
        period=period,
        first=first,
        last=last,
        growth_rate=growth_rate,
        birth_rate=birth_rate,
        death_rate=death_rate,
        marriage_rate=marriage_rate,
        births_per_marriage=births_per_marriage,
        level=level,
        childbearing_age=childbearing_age,
        births=births or (),
        deaths=deaths or (),
        marriages=marriages or (),
        population=number_or_series(population or []),
        fill=filling(fill, fill_anyway),
        unchecked=unchecked,
    )
    table = estimate.ages if show is StablePart.AGES else estimate.table
    if output.format is Format.TABLE:  # there, other methods' `level` is hidden as a detail
        table = table.rename(columns={"level": "exact_level"})
    decimals = dict.fromkeys(("births", "deaths", "whole"), 1) | {"births_per_marriage": 2, "share": 4}
    present(estimate, table, output, plot, decimals, _SPARE_OF_STABLE)


@app.command("own-children")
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
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Fertility in the thirteen years before a census, from mothers and their children."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).own_children(
        series, family=family, e0=e0, q0=q0, sex=sex, year=year, correct_ages=correct_ages, unchecked=unchecked
    )
    tables = {
        CensusPart.YEARS: estimate.table,
        CensusPart.RATES: estimate.rates,
        CensusPart.SENSITIVITY: estimate.sensitivity,
    }
    decimals = {"children": 0, "unlinked": 0, "k": 3, "rate": 4, "change": 1, "unlinked_per_cent": 1}
    spare = (*reversed(estimate.table.columns[-4:]), "uncorrected", "years_back")
    present(estimate, tables[show], output, plot, decimals, spare)


@app.command("own-children-factors")
def own_children_factors(
    family: ModelOption = "west",
    e0: E0Option = None,
    q0: Q0Option = None,
    sex: WhoseOption = "female",
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """De Santis's factors, which correct children per woman for mortality."""
    from bagdad.bank import Bank

    output = Output.chosen(form, file, force)
    estimate = Bank.own_children_factors(family, e0=e0, q0=q0, sex=sex)
    present(estimate, estimate.table, output, plot, {"k": 4})
