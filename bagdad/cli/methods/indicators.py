"""The standard measures: `indicators`."""

from typing import Annotated

import typer

from bagdad.cli.common import open_bank
from bagdad.cli.filling import FilledSelection
from bagdad.cli.groups import expand_groups
from bagdad.cli.methods.shared import DisplayOptions, SeriesOption, TableSeries

app = typer.Typer()


@app.command()
@expand_groups
def indicators(
    context: typer.Context,
    places: Annotated[list[str], typer.Argument(metavar="PLACE...", help="A parent stands for all under it.")],
    period: Annotated[int | None, typer.Option(metavar="YEARS", help="By default the years make one period.")] = None,
    only: Annotated[list[str] | None, typer.Option(metavar="NAMES", help="Some of them, as in birth_rate,q0.")] = None,
    marriages: SeriesOption = None,
    *,
    series: TableSeries,
    selection: FilledSelection,
    display: DisplayOptions,
) -> None:
    """Crude rates, infant mortality, ages at marriage and other standard measures, with intervals."""
    estimate = open_bank(context).indicators(
        places, period=period, only=only or (), marriages=marriages or (), **series, **selection
    )
    table = estimate.table
    if display.output.is_for_reading:
        usual = {"place": table["place"].iloc[0], "status": "observed", "doubt": ""}
        table = table.drop(columns=[name for name, value in usual.items() if (table[name] == value).all()])
    decimals = {"value": 3, "low": 3, "high": 3, "events": 0, "unstated": 0}
    display.show(estimate, table, decimals=decimals, spare=["unstated"])
