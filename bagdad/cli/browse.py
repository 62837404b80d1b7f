"""`history`, `records list` and `catalogue search`."""

from typing import Annotated

import typer

from bagdad.cli.common import FromOption, ToOption, open_bank
from bagdad.cli.output import FileOption, ForceOption, FormatOption, Output
from bagdad.cli.terminal import note

catalogue = typer.Typer(help="Find out which series exist.", no_args_is_help=True)


@catalogue.command()
def search(
    context: typer.Context,
    words: Annotated[list[str] | None, typer.Argument(metavar="WORD", help="Parts of a place, event or label.")] = None,
    place: Annotated[str | None, typer.Option(metavar="NAME", help="Exactly this place.")] = None,
    event: Annotated[str | None, typer.Option(metavar="WORD", help="Such as burials.")] = None,
    first: FromOption = None,
    last: ToOption = None,
    status: Annotated[str | None, typer.Option(metavar="WORD", help="unchecked, open or validated.")] = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """List the series that the bank holds, with their years and status."""
    output = Output.chosen(form, file, force)
    table = open_bank(context).search(
        " ".join(words or ()), place=place, event=event, first=first, last=last, status=status
    )
    output.show(table, hide=["recorded_as"], spare=["held", "event", "place", "method"])
    if table.empty:
        note("No series matches. Without words or options, `bagdad catalogue search` lists them all.")
