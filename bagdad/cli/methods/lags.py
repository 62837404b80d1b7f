"""Mortality against prices."""

from enum import StrEnum
from typing import Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.filling import FillAnywayOption, FillOption, filling
from bagdad.cli.methods.shared import PlotOption, present
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output
from bagdad.errors import UsageError

app = typer.Typer()

_FIGURES = ("coefficient", "std_error", "low", "high")


class Part(StrEnum):
    TERMS = "terms"
    YEARS = "years"


@app.command()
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
    first: FromOption = None,
    last: ToOption = None,
    show: Annotated[Part, typer.Option(help="The coefficients, or each year's figures and fit.")] = Part.TERMS,
    unchecked: UncheckedOption = False,
    fill: FillOption = False,
    fill_anyway: FillAnywayOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Mortality against a price and its earlier years (Del Panta and Forini 1993)."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).lags(
        series,
        indicator,
        model=model,
        lags=lags,
        own_lags=own_lags,
        crisis=[_years(text) for text in crisis or ()],
        ages=ages,
        log=log,
        first=first,
        last=last,
        unchecked=unchecked,
        fill=filling(fill, fill_anyway),
    )
    # The units are the user's: a probability against calories has very small coefficients.
    small = max(0, -int(f"{estimate.table['std_error'].min():e}".partition("e")[2]) - 2)
    decimals = dict.fromkeys((*_FIGURES, "slope"), 4 + small) | {"years": 0, "durbin_watson": 3, "r_squared": 3}
    decimals |= dict.fromkeys(("p_value", "unit_root_p"), 4)
    if estimate.years["y"].abs().max() < 100:
        decimals |= dict.fromkeys(("y", "z", "change", "fitted", "residual", "intercept"), 4)
    present(estimate, estimate.years if show is Part.YEARS else estimate.table, output, plot, decimals)


def _years(text: str) -> tuple[int, int]:
    first, _, last = text.replace("–", "-").partition("-")
    try:
        return int(first), int(last or first)
    except ValueError:
        raise UsageError(f'--crisis cannot be "{text}". Write it as in 1880-1900.') from None
