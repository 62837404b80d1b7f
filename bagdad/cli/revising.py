"""`reread` and `redact`, which change the text of a whole series."""

import sys
from typing import Annotated

import typer

from bagdad.cli.common import SeriesArgument, open_bank
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import OutputOptions
from bagdad.cli.progress import progress_shown
from bagdad.cli.terminal import note, working
from bagdad.coding.phrases import counted
from bagdad.errors import BagdadError

_MOST_MOVES_SHOWN = 15


@expand_groups
def reread(
    context: typer.Context,
    series: SeriesArgument,
    calendar: Annotated[str | None, typer.Option(metavar="WORD", help="gregorian, julian or english.")] = None,
    year_start: Annotated[
        str | None, typer.Option(metavar="WORD", help="When the written year turns, such as florentine.")
    ] = None,
    year_start_until: Annotated[int | None, typer.Option(metavar="YEAR", help="The last year written so.")] = None,
    date_order: Annotated[
        str | None, typer.Option(metavar="WORD", help="dmy or mdy, for dates like 04/05/1700.")
    ] = None,
    language: Annotated[
        str | None, typer.Option(metavar="CODE", help="Of the dates, ages and codes, such as nl.")
    ] = None,
    source: Annotated[str | None, typer.Option(metavar="ID", help="Read as this register's card says.")] = None,
    batch: Annotated[int | None, typer.Option(metavar="NUMBER", help="Only one import or sitting.")] = None,
    dry_run: Annotated[bool, typer.Option("--dry-run", help="Show what would move, and change nothing.")] = False,
    *,
    output: OutputOptions,
) -> None:
    """Read the stored text again under another calendar, year start or language. By default, its register's."""
    with progress_shown("Reading again") as progress:
        done = open_bank(context).reread(
            series,
            calendar=calendar,
            year_start=year_start,
            year_start_until=year_start_until,
            date_order=date_order,
            language=language,
            source=source,
            batch=batch,
            dry_run=dry_run,
            progress=progress,
        )
    if not output.is_for_reading:
        output.show(done.table)
    elif len(done.table):
        output.show(done.table.head(_MOST_MOVES_SHOWN))
    if output.is_for_reading and len(done.table) > _MOST_MOVES_SHOWN:
        note(f"And {len(done.table) - _MOST_MOVES_SHOWN:,} more. --format csv lists them all.")
    note(f"{done.series}: {counted(done.acts, 'act')} read otherwise, {done.other_year:,} of them in another year.")
    for text in done.notes:
        note(text)
    if dry_run:
        note("This was a dry run: nothing was written.")
    else:
        note(f"To take this back: bagdad undo {done.batch}" if done.batch else "Nothing changed.")


def redact(
    context: typer.Context,
    series: SeriesArgument,
    variable: Annotated[str, typer.Argument(metavar="VARIABLE", help="Such as note or occupation.")],
    containing: Annotated[
        str | None, typer.Option(metavar="TEXT", help="Only the values that have this in them.")
    ] = None,
    yes: Annotated[bool, typer.Option("--yes", help="Do not ask for confirmation.")] = False,
) -> None:
    """Erase a variable's text from the rows, the history and the file. It cannot be undone."""
    bank = open_bank(context)
    told: tuple[str, ...] = ()
    if not yes:
        planned = bank.redact(series, variable, containing=containing, dry_run=True)
        what = f"{counted(planned.texts, 'distinct text')} of {planned.variable} in {planned.series}"
        told = planned.notes
        note("\n".join([f"This erases {what}, from the rows, the history and the free space.", *told]))
        _confirm()
    with working("Erasing"):
        done = bank.redact(series, variable, containing=containing, yes=True)
    if done.batch:
        note(f"Erased {counted(done.texts, 'text')} of {done.variable} in {done.series}, as batch {done.batch}.")
    else:
        note(f"{done.series} has no such text in {done.variable}. Nothing was erased.")
    for text in done.notes:
        if text not in told:
            note(text)
    if any(getattr(text, "code", None) == "not-wiped" for text in done.notes):
        raise typer.Exit(1)


def _confirm() -> None:
    print("Type yes to erase it: ", end="", file=sys.stderr, flush=True)
    if sys.stdin is None or sys.stdin.readline().strip().lower() not in ("y", "yes"):
        raise BagdadError("\nNothing was erased. A script confirms with --yes.")
