"""`dates list` and `dates accept`."""

from typing import Annotated

import typer

from bagdad.cli.common import NamesArgument, open_bank
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import OutputOptions
from bagdad.cli.progress import progress_shown
from bagdad.cli.terminal import note

app = typer.Typer(help="Mend dates that look like slips of the pen.", no_args_is_help=True)


@app.command("list")
@expand_groups
def list_dates(context: typer.Context, names: NamesArgument = None, *, output: OutputOptions) -> None:
    """List the dates that one digit or a swap would put between their neighbours."""
    with progress_shown("Checking") as progress:
        table = open_bank(context).proposed_dates(*names or (), progress=progress)
    output.show(table, hide=["row", "gap"], spare=["where", "series"])
    if len(table) and output.is_for_reading:
        note("")
        for number, gap in table[["id", "gap"]].dropna().itertuples(index=False):
            note(f"The suspected gap {gap} depends on no. {number}.")
        note(f"To take a proposed date: bagdad dates accept {table['id'][0]}")


@app.command()
def accept(
    context: typer.Context,
    ids: Annotated[list[int], typer.Argument(metavar="ID", help="As `bagdad dates list` lists them.")],
) -> None:
    """Count acts on their proposed dates. The text as written stays."""
    for correction in open_bank(context).accept_proposed_dates(ids):
        for change in correction.changes:
            note(f"{correction.series}: {change}")
        for finding in correction.findings:
            note(f"Now flagged: {finding}")
        note(f"To take it back: bagdad undo {correction.batch}")
