"""What the registers themselves show: `crises`, `seasonality` and `heaping`."""

from enum import StrEnum
from typing import Annotated

import typer

from bagdad.cli.common import Selection, open_bank
from bagdad.cli.filling import FilledSelection
from bagdad.cli.groups import expand_groups
from bagdad.cli.methods.shared import DisplayOptions, FamilyOption, SeriesOption, SexOption, numbers
from bagdad.cli.terminal import note

app = typer.Typer()


class HeapingTable(StrEnum):
    AGES = "ages"
    DIGITS = "digits"
    CLASSES = "classes"


@app.command()
@expand_groups
def crises(
    context: typer.Context,
    place: Annotated[str, typer.Argument(metavar="PLACE", help="A place with deaths by year, or that series.")],
    excess: Annotated[float, typer.Option(metavar="SHARE", help="A crisis is this far above normal.")] = 0.5,
    deaths: SeriesOption = None,
    *,
    selection: FilledSelection,
    display: DisplayOptions,
) -> None:
    """Each year's deaths against the normal, and the years of crisis."""
    estimate = open_bank(context).crises(place, deaths=deaths or (), excess=excess, **selection)
    table = estimate.table
    if display.output.is_for_reading:
        table = table[table["crisis"].fillna(False) | (table["status"] == "filled")]
        note("Only crises and filled years are shown. Every year is in --format csv.")
    decimals = {"normal": 1, "intensity": 1, "chance": 3, "low": 0, "high": 0}
    display.show(estimate, table, decimals=decimals, spare=["chance"])


@app.command()
@expand_groups
def seasonality(
    context: typer.Context,
    names: Annotated[list[str], typer.Argument(metavar="SERIES_OR_PLACE", help="Births, deaths or marriages.")],
    conceptions: Annotated[bool, typer.Option("--conceptions", help="Births, moved back nine months.")] = False,
    *,
    selection: Selection,
    display: DisplayOptions,
) -> None:
    """Each month's index, allowing for its length. 100 is the mean."""
    estimate = open_bank(context).seasonality(*names, conceptions=conceptions, **selection)
    display.show(estimate, decimals=dict.fromkeys(("events", "index", "low", "high"), 0))


@app.command()
@expand_groups
def heaping(
    context: typer.Context,
    series: Annotated[str, typer.Argument(metavar="SERIES", help="Deaths or a population, by single age.")],
    correct: Annotated[bool, typer.Option("--correct", help="Add the ages as Rossi's method corrects them.")] = False,
    sex: SexOption = "both",
    show: Annotated[
        HeapingTable, typer.Option(help="By age, final digit, or class around a round age.")
    ] = HeapingTable.AGES,
    age_classes: Annotated[
        str | None, typer.Option(metavar="AGES", help="The classes whose totals are kept. By default 8,18,28...")
    ] = None,
    family: FamilyOption = "west",
    births: SeriesOption = None,
    *,
    selection: Selection,
    display: DisplayOptions,
) -> None:
    """The preference for round ages (Whipple, Myers), and its correction (Rossi)."""
    estimate = open_bank(context).heaping(
        series,
        sex=sex,
        correct=correct,
        births=births or (),
        age_classes=numbers(age_classes, int, "--age-classes", "8,18,28"),
        family=family,
        **selection,
    )
    table = {HeapingTable.DIGITS: estimate.digits, HeapingTable.CLASSES: estimate.classes}.get(show, estimate.table)
    display.show(estimate, table, decimals={"count": 0, "corrected": 1, "ages": 0})
