"""Mortality: life tables, their comparison, model tables, crude rates and lags."""

from enum import StrEnum
from typing import TYPE_CHECKING, Annotated

import typer

from bagdad.cli.common import open_bank
from bagdad.cli.filling import CompletenessOption, CorrectAgesOption, FilledSelection
from bagdad.cli.groups import Group, Keywords, expand_groups
from bagdad.cli.methods.shared import (
    DisplayOptions,
    E0Option,
    LevelOption,
    ModelOption,
    Q0Option,
    RateSeries,
    SeriesOption,
    SexOption,
    TableSeries,
    numbers,
)
from bagdad.cli.terminal import note
from bagdad.errors import UsageError

if TYPE_CHECKING:
    from bagdad.analysis.estimate import Estimate

app = typer.Typer()

PlaceArgument = Annotated[str, typer.Argument(metavar="PLACE", help="A place with deaths by age.")]
MethodOption = Annotated[
    str | None,
    typer.Option(
        metavar="WORD",
        help="rates, projection, deaths, necropolis, istat-regional, istat-provincial or becker. By default, the best.",
    ),
]
ClassesOption = Annotated[str | None, typer.Option(metavar="AGES", help="The first age of each class: 0,1,5,15,50.")]
StartOption = Annotated[int | None, typer.Option(metavar="AGE", help="The age at which the table starts.")]
GrowthOption = Annotated[
    str | None, typer.Option(metavar="RATES", help="For deaths: yearly growth, such as 0.005, or one for each class.")
]
StillbirthsOption = Annotated[bool, typer.Option("--stillbirths", help="Count the stillborn, as births and deaths.")]
PeriodOption = Annotated[int | None, typer.Option(metavar="YEARS", help="A result for every so many years.")]


class StandardPart(StrEnum):
    STANDARDS = "standards"
    LIFE_TABLES = "life-tables"
    PLACES = "places"
    INDICES = "indices"


class LagPart(StrEnum):
    TERMS = "terms"
    YEARS = "years"


def _table_options(
    selection: FilledSelection,
    method: MethodOption = None,
    sex: SexOption = "both",
    age_classes: ClassesOption = None,
    start_age: StartOption = None,
    growth_rate: GrowthOption = None,
    correct_ages: CorrectAgesOption = False,
    completeness: CompletenessOption = None,
) -> Keywords:
    return selection | {
        "method": method,
        "sex": sex,
        "age_classes": numbers(age_classes, int, "--age-classes", "0,1,5,15,50"),
        "start_age": start_age,
        "growth_rate": numbers(growth_rate, float, "--growth-rate", "0.005"),
        "correct_ages": correct_ages,
        "completeness": completeness,
    }


TableOptions = Annotated[Keywords, Group(_table_options)]


@app.command("life-table")
@expand_groups
def life_table(
    context: typer.Context,
    place: PlaceArgument,
    choices: TableOptions,
    series: TableSeries,
    period: PeriodOption = None,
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
    *,
    display: DisplayOptions,
) -> None:
    """A life table from whatever survives: deaths alone, skeletons, or deaths and a population by age."""
    bank = open_bank(context)
    choices |= series | {
        "a0": a0,
        "dying_under_5": dying_under_5,
        "small_area": small_area,
        "lexis_shares": numbers(lexis_shares, float, "--lexis-shares", "0.7,0.55"),
        "migration": migration,
        "stillbirths": stillbirths,
        "draws": draws,
        "seed": seed,
    }
    estimate: Estimate
    if period is None:
        estimate = bank.life_table(place, **choices)
    else:
        estimate = bank.life_tables(place, period=period, **choices)
    spare = ("Tx", "Px", "Lx", "dx", "lx_low", "lx_high", "deaths", "width")
    display.show(estimate, decimals={"e0": 2, "tfr": 1}, spare=spare)


@app.command("crude-rates")
@expand_groups
def crude_rates(
    context: typer.Context,
    place: Annotated[str, typer.Argument(metavar="PLACE", help="A place with deaths and a population.")],
    split_at: Annotated[str, typer.Option(metavar="AGES", help="Where to split the death rate, such as 1,10.")] = "1",
    period: PeriodOption = None,
    stillbirths: StillbirthsOption = False,
    completeness: CompletenessOption = None,
    *,
    selection: FilledSelection,
    series: RateSeries,
    display: DisplayOptions,
) -> None:
    """Crude rates, and each class of age's part in the death rate (Clerici and Rossi)."""
    estimate = open_bank(context).crude_rates(
        place,
        split_at=numbers(split_at, int, "--split-at", "1,10") or (),
        period=period,
        stillbirths=stillbirths,
        completeness=completeness,
        **selection,
        **series,
    )
    table = estimate.table
    if display.output.is_for_reading:  # the full names would leave no room for the figures
        table = table.rename(columns=lambda name: name.removesuffix("_per_1000"))
        note("The rates m and n are per thousand.")
    spare = ("years", "m_less_qn", "births", "deaths", "m_above_1", "population")
    display.show(estimate, table, decimals={"m": 1, "n": 1}, spare=spare)


@app.command()
@expand_groups
def decompose(
    context: typer.Context,
    place: PlaceArgument,
    against: Annotated[str | None, typer.Argument(metavar="[SECOND_PLACE]", help="By default, the same.")] = None,
    against_from: Annotated[int | None, typer.Option(metavar="YEAR", help="The second table's first year.")] = None,
    against_to: Annotated[int | None, typer.Option(metavar="YEAR", help="The second table's last year.")] = None,
    against_sex: Annotated[str | None, typer.Option(metavar="WORD", help="The second table's sex.")] = None,
    against_deaths: SeriesOption = None,
    *,
    choices: TableOptions,
    series: TableSeries,
    display: DisplayOptions,
) -> None:
    """Each age's part in a difference of life expectancy between places, periods or sexes (Arriaga)."""
    estimate = open_bank(context).decompose(
        place,
        against,
        against_first=against_from,
        against_last=against_to,
        against_sex=against_sex,
        against_deaths=against_deaths or (),
        **choices,
        **series,
    )
    display.show(estimate, decimals={"e0": 2})


@app.command("standard-table")
@expand_groups
def standard_table(
    context: typer.Context,
    places: Annotated[list[str], typer.Argument(metavar="PLACE...", help="Two or more.")],
    standard: Annotated[str, typer.Option(metavar="WORD", help="Compare with the median, mean or pooled.")] = "median",
    groups: Annotated[int | None, typer.Option(metavar="N", help="How many groups of like shape.")] = None,
    show: Annotated[
        StandardPart, typer.Option(help="Standard q, full tables, places, or their indices.")
    ] = StandardPart.STANDARDS,
    *,
    choices: TableOptions,
    display: DisplayOptions,
) -> None:
    """The typical life table of many places, and how each departs from it."""
    estimate = open_bank(context).standard_table(places, standard=standard, groups=groups, **choices)
    tables = {
        StandardPart.STANDARDS: estimate.table,
        StandardPart.LIFE_TABLES: estimate.life_tables,
        StandardPart.PLACES: estimate.places,
        StandardPart.INDICES: estimate.indices,
    }
    decimals = dict.fromkeys(estimate.table.columns, 4) | {"index": 0}
    display.show(estimate, tables[show], decimals=decimals, spare=("method", "deaths"))


@app.command("model-table")
@expand_groups
def model_table(
    family: ModelOption = "west",
    sex: SexOption = "both",
    level: LevelOption = None,
    e0: E0Option = None,
    q0: Q0Option = None,
    single_ages: Annotated[bool, typer.Option("--single-ages", help="Each year of age, not classes.")] = False,
    q40: Annotated[float | None, typer.Option(metavar="NUMBER", help="For Brass: that of dying at 40-49.")] = None,
    alpha: Annotated[float | None, typer.Option(metavar="NUMBER", help="Brass's level: 0 is the standard's.")] = None,
    beta: Annotated[float | None, typer.Option(metavar="NUMBER", help="Brass's slope: 1 is the standard's.")] = None,
    *,
    display: DisplayOptions,
) -> None:
    """A Coale-Demeny or Brass model life table, chosen by its level, e0 or q0."""
    from bagdad.bank import Bank

    estimate = Bank.model_table(
        family, sex, level=level, e0=e0, q0=q0, q40=q40, alpha=alpha, beta=beta, single_ages=single_ages
    )
    display.show(estimate)


@app.command()
@expand_groups
def brass(
    context: typer.Context,
    place: PlaceArgument,
    family: ModelOption = "brass",
    level: LevelOption = None,
    standard_place: Annotated[str | None, typer.Option(metavar="PLACE", help="Its table is the standard.")] = None,
    *,
    choices: TableOptions,
    series: TableSeries,
    display: DisplayOptions,
) -> None:
    """Fit Brass's two parameters to a place's life table, which smooths it."""
    estimate = open_bank(context).brass(
        place, family=family, level=level, standard_place=standard_place, **choices, **series
    )
    display.show(estimate, decimals={"logit": 3}, spare=("Tx", "Lx", "dx"))


@app.command()
@expand_groups
def lags(
    context: typer.Context,
    series: Annotated[str, typer.Argument(metavar="SERIES", help="Such as london/burials, or an indicator of rates.")],
    indicator: Annotated[str, typer.Argument(metavar="INDICATOR", help="Such as london/indicator/wheat.")],
    model: Annotated[
        int, typer.Option(metavar="1|2|3", help="Deviations from the mean; with crises; or error correction.")
    ] = 1,
    lags: Annotated[int, typer.Option(metavar="N", help="The earlier years of the indicator.")] = 3,
    own_lags: Annotated[int, typer.Option(metavar="N", help="Model 3: the earlier years of the series itself.")] = 1,
    crisis: Annotated[
        list[str] | None, typer.Option(metavar="YEARS", help="Model 2: a crisis, such as 1880-1900. Repeat it.")
    ] = None,
    ages: Annotated[str | None, typer.Option(metavar="CLASS", help="Only these deaths, such as 1-4 or 70+.")] = None,
    log: Annotated[bool, typer.Option("--log", help="Take the logarithms of both series.")] = False,
    show: Annotated[LagPart, typer.Option(help="The coefficients, or each year's figures and fit.")] = LagPart.TERMS,
    *,
    selection: FilledSelection,
    display: DisplayOptions,
) -> None:
    """Mortality against a price and its earlier years (Del Panta and Forini 1993)."""
    estimate = open_bank(context).lags(
        series,
        indicator,
        model=model,
        lags=lags,
        own_lags=own_lags,
        crisis=[_crisis_years(text) for text in crisis or ()],
        ages=ages,
        log=log,
        **selection,
    )
    # The units are the user's: a probability against calories has very small coefficients.
    small = max(0, -int(f"{estimate.table['std_error'].min():e}".partition("e")[2]) - 2)
    decimals = dict.fromkeys(("coefficient", "std_error", "low", "high", "slope"), 4 + small)
    decimals |= {"years": 0, "durbin_watson": 3, "r_squared": 3, "p_value": 4, "unit_root_p": 4}
    if estimate.years["y"].abs().max() < 100:
        decimals |= dict.fromkeys(("y", "z", "change", "fitted", "residual", "intercept"), 4)
    display.show(estimate, estimate.years if show is LagPart.YEARS else estimate.table, decimals=decimals)


def _crisis_years(text: str) -> tuple[int, int]:
    first, _, last = text.replace("–", "-").partition("-")
    try:
        return int(first), int(last or first)
    except ValueError:
        raise UsageError(f'--crisis cannot be "{text}". Write it as in 1880-1900.') from None
