"""`history`, `records list` and `catalogue search`."""

from typing import Annotated

import typer

from bagdad.cli.common import FromOption, SeriesArgument, ToOption, open_bank
from bagdad.cli.output import FileOption, ForceOption, Format, FormatOption, Output
from bagdad.cli.terminal import note

records = typer.Typer(help="See the acts of a series.", no_args_is_help=True)
catalogue = typer.Typer(help="Find out which series exist.", no_args_is_help=True)

_ALWAYS_SHOWN = 8  # the leading columns of a list of acts; the others only if they say something
_SAYS_NOTHING = ("", "unknown", "False")


def history(
    context: typer.Context, form: FormatOption = None, file: FileOption = None, force: ForceOption = False
) -> None:
    """List every change to the bank, with its author."""
    Output.chosen(form, file, force).show(open_bank(context).history())


@records.command("list")
def list_records(
    context: typer.Context,
    series: SeriesArgument,
    first: FromOption = None,
    last: ToOption = None,
    form: FormatOption = None,
    file: FileOption = None,
    force: ForceOption = False,
) -> None:
    """List acts as written and as read, validated or not."""
    output = Output.chosen(form, file, force)
    table = open_bank(context).records(series, first=first, last=last)
    others = list(table.columns[_ALWAYS_SHOWN:]) if output.format is Format.TABLE else []
    output.show(table, hide=[name for name in others if table[name].dropna().astype(str).isin(_SAYS_NOTHING).all()])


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
