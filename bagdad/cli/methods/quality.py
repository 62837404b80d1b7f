"""What the registers themselves show: `crises`, `seasonality` and `heaping`."""

from enum import StrEnum
from typing import Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, UncheckedOption, open_bank
from bagdad.cli.filling import FillAnywayOption, FillOption, filling
from bagdad.cli.methods.shared import FamilyOption, PlotOption, SeriesOption, SexOption, numbers, present
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output
from bagdad.cli.terminal import note

app = typer.Typer()


class HeapingTable(StrEnum):
    AGES = "ages"
    DIGITS = "digits"
    CLASSES = "classes"


@app.command()
def crises(
    context: typer.Context,
    place: Annotated[str, typer.Argument(metavar="PLACE", help="A place with deaths by year, or that series.")],
    first: FromOption = None,
    last: ToOption = None,
    excess: Annotated[float, typer.Option(metavar="SHARE", help="A crisis is this far above normal.")] = 0.5,
    deaths: SeriesOption = None,
    fill: FillOption = False,
    fill_anyway: FillAnywayOption = False,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Each year's deaths against the normal, and the years of crisis."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).crises(
        place,
        first=first,
        last=last,
        deaths=deaths or (),
        excess=excess,
        fill=filling(fill, fill_anyway),
        unchecked=unchecked,
    )
    table = estimate.table
    if output.is_for_reading:
        table = table[table["crisis"].fillna(False) | (table["status"] == "filled")]
        note("Only crises and filled years are shown. Every year is in --format csv.")
    present(estimate, table, output, plot, {"normal": 1, "intensity": 1, "chance": 3, "low": 0, "high": 0}, ["chance"])


@app.command()
def seasonality(
    context: typer.Context,
    names: Annotated[list[str], typer.Argument(metavar="SERIES_OR_PLACE", help="Births, deaths or marriages.")],
    first: FromOption = None,
    last: ToOption = None,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """Each month's index, allowing for its length. 100 is the mean."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).seasonality(*names, first=first, last=last, unchecked=unchecked)
    present(estimate, estimate.table, output, plot, dict.fromkeys(("events", "index", "low", "high"), 0))


@app.command()
def heaping(
    context: typer.Context,
    series: Annotated[str, typer.Argument(metavar="SERIES", help="Deaths or a population, by single age.")],
    correct: Annotated[bool, typer.Option("--correct", help="Add the ages as Rossi's method corrects them.")] = False,
    first: FromOption = None,
    last: ToOption = None,
    sex: SexOption = "both",
    show: Annotated[
        HeapingTable, typer.Option(help="By age, final digit, or class around a round age.")
    ] = HeapingTable.AGES,
    age_classes: Annotated[
        str | None, typer.Option(metavar="AGES", help="The classes whose totals are kept. By default 8,18,28...")
    ] = None,
    family: FamilyOption = "west",
    births: SeriesOption = None,
    unchecked: UncheckedOption = False,
    plot: PlotOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """The preference for round ages (Whipple, Myers), and its correction (Rossi)."""
    output = Output.chosen(form, file, force)
    estimate = open_bank(context).heaping(
        series,
        first=first,
        last=last,
        sex=sex,
        correct=correct,
        births=births or (),
        age_classes=numbers(age_classes, int, "--age-classes", "8,18,28"),
        family=family,
        unchecked=unchecked,
    )
    table = {HeapingTable.DIGITS: estimate.digits, HeapingTable.CLASSES: estimate.classes}.get(show, estimate.table)
    present(estimate, table, output, plot, {"count": 0, "corrected": 1, "ages": 0})
