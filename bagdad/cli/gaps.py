"""`gap list`, `confirm`, `dismiss` and `declare`."""

from collections.abc import Sequence
from typing import Annotated

import typer

from bagdad.cli.common import NamesArgument, SeriesArgument, open_bank
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import OutputOptions
from bagdad.cli.progress import progress_shown
from bagdad.cli.terminal import note
from bagdad.coding.phrases import counted
from bagdad.errors import UsageError

app = typer.Typer(help="List and settle gaps.", no_args_is_help=True)

AllOption = Annotated[bool, typer.Option("--all", help="Every suspected gap of the series.")]
AtOption = Annotated[str | None, typer.Option(metavar="YYYY-MM", help="The gap that this month or year falls in.")]
CauseOption = Annotated[
    str | None,
    typer.Option(metavar="TEXT", help="lost, illegible, not transcribed, under-registered, or your own words."),
]


@app.command("list")
@expand_groups
def list_gaps(context: typer.Context, names: NamesArgument = None, *, output: OutputOptions) -> None:
    """List gaps, with the events recorded and expected in each."""
    with progress_shown("Checking") as progress:
        table = open_bank(context).gaps(*names or (), progress=progress)
    output.show(table, decimals={"expected": 1}, hide=[] if table["reason"].notna().any() else ["reason"])


@app.command()
def confirm(
    context: typer.Context,
    series: SeriesArgument,
    every: AllOption = False,
    at: AtOption = None,
    reason: CauseOption = None,
) -> None:
    """Events are missing: export these months as missing."""
    _require_one_of(every, at)
    _report("Confirmed", series, open_bank(context).confirm_gaps(series, at=at, reason=reason))


@app.command()
def dismiss(
    context: typer.Context,
    series: SeriesArgument,
    every: AllOption = False,
    at: AtOption = None,
    reason: Annotated[str | None, typer.Option(metavar="TEXT", help="Why the figures stand.")] = None,
) -> None:
    """The figures stand, and a month without one is a true zero."""
    _require_one_of(every, at)
    _report("Dismissed", series, open_bank(context).dismiss_gaps(series, at=at, reason=reason))


@app.command()
def declare(
    context: typer.Context,
    series: SeriesArgument,
    first: Annotated[str, typer.Argument(metavar="FIRST", help="YYYY-MM, or a year.")],
    last: Annotated[str, typer.Argument(metavar="LAST", help="YYYY-MM, or a year.")],
    reason: CauseOption = None,
) -> None:
    """Add a gap that you know of."""
    _report("Declared", series, [open_bank(context).declare_gap(series, first, last, reason=reason)])


def _require_one_of(every: bool, at: str | None) -> None:
    if every == (at is not None):
        raise UsageError("Say which gaps: either --all, or --at and a month such as 1775-01.")


def _report(verb: str, series: str, gaps: Sequence[object]) -> None:
    if gaps:
        note(f"{verb} {counted(len(gaps), 'gap')} in {series}: {', '.join(map(str, gaps))}.")
    else:
        note(f"{series} has no suspected gap. Nothing changed.")
