"""Simulating a cohort of marriages."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.filling import FillAnywayOption, FillOption, filling
from bagdad.cli.methods.shared import PlotOption, SeriesOption, present
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output

app = typer.Typer()

_RATIOS = {
    **dict.fromkeys(("rate", "orphaned", "orphans_per_widow", "widowed_by_65", "widows_remarrying"), 3),
    **dict.fromkeys(("brides_mean_age", "mean_duration_at_widowhood"), 1),
    "births_per_marriage": 2,
}


class Part(StrEnum):
    STATES = "states"
    FERTILITY = "fertility"
    WIDOWS = "widows"
    CHILDREN = "children"
    ORPHANS = "orphans"


@app.command("marriage-cohort")
def marriage_cohort(
    context: typer.Context,
    place: Annotated[
        str | None, typer.Argument(metavar="PLACE", help="Gives the ages and life tables that the scenario lacks.")
    ] = None,
    scenario: Annotated[Path | None, typer.Option(metavar="FILE", help="The inputs, in TOML.")] = None,
    first: FromOption = None,
    last: ToOption = None,
    e0: Annotated[
        float | None, typer.Option(metavar="YEARS", help="Take model tables of this life expectancy.")
    ] = None,
    family: Annotated[str | None, typer.Option(metavar="WORD", help="With --e0: west, north, east or south.")] = None,
    interval: Annotated[int | None, typer.Option(metavar="MONTHS", help="The least between births; 18.")] = None,
    lift: Annotated[float | None, typer.Option(metavar="A", help="The lift of potential fertility; 0.6.")] = None,
    decay: Annotated[float | None, typer.Option(metavar="K", help="Its decay with duration; 0.6.")] = None,
    size: Annotated[float | None, typer.Option(metavar="N", help="The number of marriages; 100000.")] = None,
    growth_rate: Annotated[
        float | None, typer.Option(metavar="RATE", help="For life tables from deaths alone, such as 0.005.")
    ] = None,
    show: Annotated[Part, typer.Option(metavar="WORD", help=f"{', '.join(Part)}.")] = Part.STATES,
    marriages: SeriesOption = None,
    deaths: SeriesOption = None,
    births: SeriesOption = None,
    population: SeriesOption = None,
    unchecked: UncheckedOption = False,
    fill: FillOption = False,
    fill_anyway: FillAnywayOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Simulate the births, widows and orphans of a cohort (Bertino, Grassi and Sonnino 1993)."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).marriage_cohort(
        place,
        scenario=scenario,
        first=first,
        last=last,
        family=family,
        e0=e0,
        interval=interval,
        lift=lift,
        decay=decay,
        size=size,
        growth_rate=growth_rate,
        marriages=marriages or (),
        deaths=deaths or (),
        births=births or (),
        population=population or (),
        unchecked=unchecked,
        fill=filling(fill, fill_anyway),
    )
    table = estimate.table if show is Part.STATES else getattr(estimate, show)
    decimals = dict.fromkeys(table.columns, 0 if estimate.table["couples"][0] > 999 else 3) | _RATIOS
    present(estimate, table, output, plot, decimals, ["children", "remarriages", "with_stepfather"])
