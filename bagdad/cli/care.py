"""`backup`, `upgrade`, `doctor` and `copy`."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Annotated

import typer

from bagdad.cli.common import open_calls
from bagdad.cli.groups import expand_groups
from bagdad.cli.output import ForceOption, OutputOptions
from bagdad.cli.progress import progress_shown
from bagdad.cli.terminal import note
from bagdad.coding.phrases import counted

if TYPE_CHECKING:
    from bagdad.calls.care import CareCalls


def backup(
    context: typer.Context,
    file: Annotated[str, typer.Argument(metavar="FILE", help="The backup to write, such as backup.db.")],
    force: ForceOption = False,
) -> None:
    """Save the bank in one file, and verify it. Others may go on working."""
    bank = _open(context)
    with progress_shown("Backing up") as progress:
        made = bank.backup(file, force=force, progress=progress)
    note(f"Backed up {bank.location} to {made.path}, and verified it: {_held(made.rows)}, {made.size / 1e6:,.1f} MB.")
    _note_left_out(made.left_out)


def upgrade(
    context: typer.Context,
    backup: Annotated[
        str | None, typer.Option(metavar="FILE", help="Where to back up first. By default, a new file beside the bank.")
    ] = None,
) -> None:
    """Bring an older bank to the newest format, after a backup."""
    bank = _open(context)
    with progress_shown("Upgrading") as progress:
        done = bank.upgrade(backup=backup, progress=progress)
    if done.backup is None:
        note(f"{bank.location} has the newest format, {done.new_format}. Nothing was changed.")
        return
    note(f"Backed up {bank.location} to {done.backup.path}.")
    _note_left_out(done.backup.left_out)
    note(f"Upgraded it from format {done.old_format} to {done.new_format}, and verified its rows and constraints.")


@expand_groups
def doctor(context: typer.Context, output: OutputOptions) -> None:
    """Check that the bank is undamaged. Exits with 1 on a fault."""
    bank = _open(context)
    with progress_shown("Checking") as progress:
        examination = bank.doctor(progress=progress)
    output.show(examination.plain_table, hide=["remedy"])
    if examination.sound:
        note(f"No fault was found in {bank.location}.")
        if examination.older_format:
            note("It is of an older format. For the skipped checks, run `bagdad upgrade`, and then this again.")
        return
    note(f"\n{bank.location} is not sound. Nothing was changed.")
    for remedy in dict.fromkeys(fault.remedy for fault in examination.faults):
        checks = dict.fromkeys(fault.check for fault in examination.faults if fault.remedy == remedy)
        note(f"{', '.join(checks)}: {remedy}")
    raise typer.Exit(1)


def copy(
    context: typer.Context,
    target: Annotated[
        str,
        typer.Argument(metavar="PATH_OR_URL", help="A new file, or an empty database: postgresql://user@host/name."),
    ],
) -> None:
    """Copy the whole bank, history included, to or from PostgreSQL."""
    bank = _open(context)
    with progress_shown("Copying") as progress:
        made = bank.copy(target, progress=progress)
    note(f"Copied {bank.location} to {made.location}, and verified every table: {_held(made.rows)}.")
    _note_left_out(made.left_out)
    note("To work in the copy, name it with --bank or in BAGDAD_BANK. The two are not kept in step.")


def _open(context: typer.Context) -> "CareCalls":
    from bagdad.calls.care import CareCalls  # not at the top, so that `--help` is quick

    return open_calls(context, CareCalls)


def _held(rows: Mapping[str, int]) -> str:
    batches = f"{rows['batches']:,} {'batch' if rows['batches'] == 1 else 'batches'}"
    return f"{counted(rows['records'], 'record')}, {counted(rows['counts'], 'count')} and {batches}"


def _note_left_out(names: Sequence[str]) -> None:
    if names:
        note(f"Left out, since BAGDAD did not make them: {', '.join(names)}.")
